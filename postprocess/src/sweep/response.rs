//! The response of a body on springs, against the reduced velocity.

use wakelab_store::Published;

use super::means::{Means, metric};
use crate::draw::{Figure, GREY, Scale, Stroke, key_colour, number, policy_colour};
use crate::run::stored::label;

const REDUCED_VELOCITY: &str = "plant.spring.reduced_velocity";
/// The vibration is locked in where its amplitude is over this fraction of the greatest, and over
/// this many diameters.
const LOCKED_FRACTION: f64 = 1.0 / 3.0;
const LOCKED_AMPLITUDE: f64 = 0.1;

/// From halfway before the first locked-in point of the peak to halfway after the last.
fn lock_in(amplitudes: &[[f64; 2]]) -> Option<[f64; 2]> {
    let peak =
        (0..amplitudes.len()).max_by(|&a, &b| amplitudes[a][1].total_cmp(&amplitudes[b][1]))?;
    let is_locked = |at: &usize| {
        amplitudes[*at][1] > LOCKED_AMPLITUDE.max(LOCKED_FRACTION * amplitudes[peak][1])
    };
    let first = (0..=peak).rev().take_while(is_locked).last()?;
    let last = (peak..amplitudes.len()).take_while(is_locked).last()?;
    let between = |a: usize, b: usize| 0.5 * (amplitudes[a][0] + amplitudes[b][0]);
    Some([
        between(first.saturating_sub(1), first),
        between(last, (last + 1).min(amplitudes.len() - 1)),
    ])
}

/// There is a figure if the reduced velocity is swept. Any other key is at its first value.
pub fn draw(means: &Means, published: &[Published]) -> Option<Figure> {
    let along = means.axes.iter().position(|(key, _)| key == REDUCED_VELOCITY)?;
    // Each point, and whether it has settled.
    let dots = |policy: usize, name: &str| {
        let dot = |(step, value): (usize, &serde_json::Value)| {
            let mut place = vec![0; means.axes.len()];
            place[along] = step;
            let point = [value.as_f64()?, means.get(&place, policy, metric(name))?.0];
            Some((point, !means.unsettled.contains(&(place, policy))))
        };
        let mut dots: Vec<_> = means.axes[along].1.iter().enumerate().filter_map(dot).collect();
        dots.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        dots
    };
    let curve = |policy, name| -> Vec<[f64; 2]> {
        dots(policy, name).into_iter().map(|(point, _)| point).collect()
    };
    let amplitudes = Some(curve(0, "y_amplitude"))
        .filter(|points| points.iter().any(|[_, size]| *size > 0.0))?;
    let locked = lock_in(&amplitudes);
    let range = locked.map_or(String::new(), |[low, high]| {
        format!(
            " Lock-in is shaded, from {} to {}: there {}'s amplitude is over a third of its greatest.",
            number(low),
            number(high),
            label(&means.policies[0])
        )
    });
    let held =
        if means.axes.len() > 1 { " Every other swept key has its first value." } else { "" };
    let hollow =
        if means.unsettled.is_empty() { "" } else { " Hollow dots on a curve have not settled." };
    let caption = format!(
        "The response across the stream. The dashed line is the natural frequency in vacuum, and the phase is \
         the lift's lead over the displacement.{range}{hollow}{held}"
    );
    let mut figure = Figure::new("response", caption);
    let stroke = |name: &String| {
        Stroke::new(policy_colour(name, means.policies.iter().map(String::as_str)), 1.5)
    };
    let policies = means.policies.iter().map(|name| (label(name), stroke(name)));
    let sources = published
        .iter()
        .enumerate()
        .map(|(index, one)| (format!("○ {}", one.source), Stroke::new(&key_colour(index), 1.5)));
    figure.legend(&policies.chain(sources).collect::<Vec<_>>());

    let x = Scale::around(amplitudes.iter().map(|point| point[0]), "reduced velocity");
    let harvests = curve(0, "power_harvested").iter().any(|[_, power]| *power > 0.0);
    let last = if harvests { ("power_harvested", "Dampers' power") } else { ("cd", "Cd") };
    let panels = [
        [("y_amplitude", "Amplitude (D)"), ("vibration_frequency", "Frequency (U/D)")],
        [("force_phase", "Phase of the lift (°)"), last],
    ];
    for row in panels {
        for (frame, (name, title)) in figure.row(2, 200.0, 0.0).into_iter().zip(row) {
            let curves: Vec<_> =
                (0..means.policies.len()).map(|policy| curve(policy, name)).collect();
            let shown = if name == "y_amplitude" { published } else { &[] };
            let points =
                curves.iter().flatten().chain(shown.iter().flat_map(|one| &one.amplitudes));
            let mut axes =
                figure.axes(frame, title, &x, &Scale::around(points.map(|point| point[1]), ""));
            locked.inspect(|&range| axes.shade(range));
            if name == "vibration_frequency" {
                let velocities = (0..=100)
                    .map(|step| x.range[0] + 0.01 * f64::from(step) * (x.range[1] - x.range[0]));
                axes.line(
                    velocities.filter(|&at| at > 0.0).map(|at| [at, 1.0 / at]),
                    &Stroke::dashed(GREY),
                );
            }
            for (index, policy) in means.policies.iter().enumerate() {
                let stroke = stroke(policy);
                axes.line(curves[index].iter().copied(), &stroke);
                for (point, has_settled) in dots(index, name) {
                    match has_settled {
                        true => axes.dot(point, 2.8, &stroke.colour, "#fff"),
                        false => axes.dot(point, 2.4, "#fff", &stroke.colour),
                    }
                }
            }
            for (index, one) in shown.iter().enumerate() {
                one.amplitudes
                    .iter()
                    .for_each(|&point| axes.dot(point, 4.5, "none", &key_colour(index)));
            }
        }
    }
    Some(figure)
}

#[cfg(test)]
mod tests {
    use super::lock_in;

    #[test]
    fn lock_in_is_the_stretch_of_large_amplitudes_around_the_peak() {
        let curve = |sizes: &[f64]| {
            (3..).zip(sizes).map(|(at, &size)| [at.into(), size]).collect::<Vec<_>>()
        };
        assert_eq!(lock_in(&curve(&[0.07, 0.56, 0.5, 0.3, 0.08, 0.3])), Some([3.5, 6.5]));
        assert_eq!(lock_in(&curve(&[0.5, 0.4])), Some([3.0, 4.0]));
        assert_eq!(lock_in(&curve(&[0.01, 0.05, 0.02])), None);
    }
}
