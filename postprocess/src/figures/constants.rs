//! Cost against constant action: the search for ORA.

use super::{colour, legend};
use crate::Summary;
use crate::draw::{Figure, GREY, INK, Scale, Stroke};
use crate::stored::StoredRun;

pub fn draw(run: &StoredRun, summary: &Summary) -> Vec<Figure> {
    let constants = run.find("ora").and_then(|ora| ora.constants.as_ref());
    let Some((trials, best)) =
        constants.and_then(|constants| Some((&constants.trials, constants.trials.first()?)))
    else {
        return Vec::new();
    };
    let cost = if run.manifest.lift_penalty > 0.0 { "cost with the lift penalty" } else { "cost" };
    let caption = format!(
        "The {cost} under each constant action that was tried; the ring marks ORA, and the lines the other policies. \
         Right: the {} alone.",
        run.manifest.performance
    );
    let mut figure = Figure::new("constant-actions", caption);
    let others: Vec<_> = run.policies.iter().filter(|policy| policy.name != "ora").collect();
    figure.legend(&legend(run, others.iter().copied()));
    for (channel, name) in run.manifest.actions.iter().enumerate() {
        let mut trials: Vec<_> = trials.iter().collect();
        trials.sort_by(|a, b| a.action[channel].total_cmp(&b.action[channel]));
        let x = Scale::around(trials.iter().map(|trial| trial.action[channel]), name);
        for (panel, frame) in figure.row(2, 250.0, 0.0).into_iter().enumerate() {
            let value = |trial: &wakelab_controller::ConstantTrial| {
                [trial.score.objective, trial.score.performance][panel]
            };
            let levels = others
                .iter()
                .filter(|_| panel == 0)
                .map(|policy| (summary.policies[&policy.name].objective, colour(run, policy)));
            let y = Scale::around(
                trials
                    .iter()
                    .map(|trial| value(trial))
                    .chain(levels.clone().map(|(level, _)| level)),
                ["cost", "performance"][panel],
            );
            let mut axes = figure.axes(frame, [cost, &run.manifest.performance][panel], &x, &y);
            levels.for_each(|(level, colour)| axes.level(level, &Stroke::new(colour, 1.2)));
            let points = trials.iter().map(|trial| [trial.action[channel], value(trial)]);
            if run.manifest.actions.len() == 1 {
                axes.line(points.clone(), &Stroke::new(GREY, 1.2));
            }
            points.for_each(|point| axes.dot(point, 3.5, GREY, "#fff"));
            axes.dot([best.action[channel], value(best)], 7.0, "none", INK);
        }
    }
    vec![figure]
}
