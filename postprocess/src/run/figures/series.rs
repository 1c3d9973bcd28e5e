//! Time series: drag or X₁ and the action, the gusts, and Lorenz's attractor.

use wakelab_store::{PlantKind, Result};

use super::{MARK, action_label, channel_colour, colour};
use crate::draw::{Figure, INK, Scale, Stroke};
use crate::run::stored::{StoredRun, label};

/// The samples of the close view: four shedding periods at the usual interval.
const CLOSE_SAMPLES: usize = 56;

pub fn draw(run: &StoredRun) -> Result<Vec<Figure>> {
    if run.manifest.plant == PlantKind::Lorenz {
        let caption =
            "X₁ and the action on the first start. Results are averaged over the shaded time.";
        return Ok(vec![
            history(run, Figure::new("time-series", caption), ["x1", "X₁", "time"], usize::MAX)?,
            attractor(run)?,
        ]);
    }
    let is_flow = run.manifest.plant == PlantKind::Cylinder;
    let (subject, labels) = match is_flow {
        true => ("Total drag", ["cd", "Cd", "time (D/U)"]),
        false => ("The performance", ["performance", "performance", "time"]),
    };
    let whole = format!(
        "{subject} and the action, for each control interval, or each slice of a long one. Results are averaged over the shaded time."
    );
    let mut figures = vec![history(run, Figure::new("time-series", whole), labels, usize::MAX)?];
    if run.policies[0].series("time")?.len() > 2 * CLOSE_SAMPLES {
        figures.push(history(
            run,
            Figure::new("time-series-close", "The end of the same series, close up."),
            labels,
            CLOSE_SAMPLES,
        )?);
    }
    if !is_flow {
        return Ok(figures);
    }

    let (times, angles) =
        (run.policies[0].series("time")?, run.policies[0].series("stream_angle")?);
    if angles.iter().any(|&angle| angle != 0.0) {
        let mut figure = Figure::new(
            "gusts",
            "The inflow angle. Every policy meets the same gusts; training met others.",
        );
        let (frame, x) =
            (figure.row(1, 150.0, 0.0)[0], Scale::exact([0.0, times[times.len() - 1]], labels[2]));
        let y = Scale::around(angles.iter().copied(), "angle (°)");
        figure.axes(frame, "Gusts", &x, &y).series(times, angles, false, &Stroke::new(INK, 0.9));
        figures.push(figure);
    }
    Ok(figures)
}

/// A row for each policy, over its `last` samples, on scales that all rows share.
fn history(
    run: &StoredRun,
    mut figure: Figure,
    [column, name, time_label]: [&str; 3],
    last: usize,
) -> Result<Figure> {
    let mut rows = Vec::new();
    for policy in &run.policies {
        let end = |name: &str| {
            policy.series(name).map(|values| &values[values.len().saturating_sub(last)..])
        };
        let actions =
            policy.numbered("action").iter().map(|name| end(name)).collect::<Result<Vec<_>>>()?;
        rows.push((policy, end("time")?, end(column)?, actions));
    }
    let times = rows[0].1;
    let x = Scale::exact(
        [if last == usize::MAX { 0.0 } else { times[0] }, times[times.len() - 1]],
        time_label,
    );
    let steady =
        run.stability.as_ref().map(|stability| &stability.base_flow).filter(|_| last == usize::MAX);
    if let Some(steady) = steady {
        figure.legend(&[(
            format!("Cd of the {}", crate::run::stability::name(steady)),
            Stroke::dashed(MARK),
        )]);
    }
    let y = Scale::around(
        rows.iter().flat_map(|row| row.2).copied().chain(steady.map(|flow| flow.cd)),
        name,
    );
    let action_name = action_label(run, &mut figure);
    let action_scale = Scale::around(
        rows.iter().flat_map(|row| &row.3).flat_map(|values| *values).copied(),
        "action",
    );
    let width = if last == usize::MAX { 0.7 } else { 1.5 };
    for (index, (policy, times, values, actions)) in rows.iter().enumerate() {
        let (frames, is_last) = (figure.row(2, 105.0, 0.0), index + 1 == rows.len());
        let x = if is_last { x.clone() } else { x.without_label() };
        let shaded =
            if last == usize::MAX { [policy.averaging_start()?, x.range[1]] } else { [0.0; 2] };
        let mut axes = figure.axes(frames[0], &label(&policy.name), &x, &y);
        axes.shade(shaded);
        steady.inspect(|flow| axes.level(flow.cd, &Stroke::dashed(MARK)));
        axes.series(times, values, false, &Stroke::new(colour(run, policy), width));
        drop(axes);
        let mut axes =
            figure.axes(frames[1], if index == 0 { action_name } else { "" }, &x, &action_scale);
        axes.shade(shaded);
        for (channel, values) in actions.iter().enumerate() {
            axes.series(
                times,
                values,
                true,
                &Stroke::new(&channel_colour(run, policy, channel), width),
            );
        }
        drop(axes);
        if !is_last {
            figure.close_up();
        }
    }
    Ok(figure)
}

fn attractor(run: &StoredRun) -> Result<Figure> {
    const MOST_POINTS: usize = 20_000;
    let mut figure = Figure::new(
        "attractor",
        "The first start's path: pale until averaging starts, and bold after. The dot is its end.",
    );
    let path = |policy: &crate::run::stored::StoredPolicy| -> Result<Vec<[f64; 2]>> {
        Ok(policy.series("x1")?.iter().zip(policy.series("x3")?).map(|(&x, &z)| [x, z]).collect())
    };
    let paths = run.policies.iter().map(path).collect::<Result<Vec<_>>>()?;
    let [x, y] = [(0, "X₁"), (1, "X₃")]
        .map(|(axis, name)| Scale::around(paths.iter().flatten().map(|point| point[axis]), name));
    for (policies, paths) in run.policies.chunks(2).zip(paths.chunks(2)) {
        for ((frame, policy), path) in
            figure.row(2, 250.0, 0.0).into_iter().zip(policies).zip(paths)
        {
            let (before, after) = path.split_at(policy.first_averaged);
            let mut axes = figure.axes(frame, &label(&policy.name), &x, &y);
            axes.line(before.iter().take(MOST_POINTS).copied(), &Stroke::new("#cccccc", 0.7));
            axes.line(
                after.iter().take(MOST_POINTS).copied(),
                &Stroke::new(colour(run, policy), 1.1),
            );
            axes.dot(after[after.len() - 1], 3.5, colour(run, policy), "#fff");
        }
    }
    Ok(figure)
}
