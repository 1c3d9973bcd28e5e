//! Cost against constant action: the search for ORA.

use wakelab_controller::ConstantTrial;

use super::{colour, legend};
use crate::Summary;
use crate::draw::{Figure, GREY, INK, Scale, Stroke};
use crate::run::stored::StoredRun;

pub fn draw(run: &StoredRun, summary: &Summary) -> Vec<Figure> {
    let constants = run.find("ora").and_then(|ora| ora.constants.as_ref());
    let Some((trials, best)) =
        constants.and_then(|constants| Some((&constants.trials, constants.trials.first()?)))
    else {
        return Vec::new();
    };
    let cost = if run.manifest.lift_penalty > 0.0 { "cost with the lift penalty" } else { "cost" };
    let has_screened = trials.iter().any(|trial| trial.screened);
    let screened =
        if has_screened { " Hollow dots were run only on the training grid." } else { "" };
    let caption = format!(
        "The {cost} under each constant action that was tried; the ring marks ORA, and the lines the other policies. \
         Right: the {} alone.{screened}",
        run.manifest.performance
    );
    let mut figure = Figure::new("constant-actions", caption);
    let others: Vec<_> = run.policies.iter().filter(|policy| policy.name != "ora").collect();
    figure.legend(&legend(run, others.iter().copied()));
    for (channel, name) in run.manifest.actions.iter().enumerate() {
        let mut trials: Vec<_> = trials.iter().collect();
        trials.sort_by(|a, b| a.action[channel].total_cmp(&b.action[channel]));

        // A penalty makes the far actions so dear that the near ones need a panel of their own.
        let fifth_best =
            constants.map_or(0.0, |all| all.trials[4.min(trials.len() - 1)].score.objective);
        // The best few may differ by next to nothing, which no axis could label.
        let span = trials[trials.len() - 1].action[channel] - trials[0].action[channel];
        let near = [-0.05, 0.05].map(|share| best.action[channel] + share * span);
        let titles = ["Cost", "Cost, near the best", "Performance alone"];
        for (panel, frame) in figure.row(3, 230.0, 0.0).into_iter().enumerate() {
            let value = |trial: &ConstantTrial| {
                if panel < 2 { trial.score.objective } else { trial.score.performance }
            };
            let points = trials.iter().map(|trial| [trial.action[channel], value(trial)]);
            let shown = points.clone().filter(|point| panel != 1 || point[1] <= fifth_best);
            let levels = others
                .iter()
                .filter(|_| panel == 1)
                .map(|policy| (summary.policies[&policy.name].objective, colour(run, policy)));
            let mut actions: Vec<f64> = shown.clone().map(|point| point[0]).collect();
            if panel == 1 {
                actions.extend(near);
            }
            let x = Scale::around(actions, name);
            let y = Scale::around(
                shown.map(|point| point[1]).chain(levels.clone().map(|(level, _)| level)),
                "",
            );
            let mut axes = figure.axes(frame, titles[panel], &x, &y);
            levels.for_each(|(level, colour)| axes.level(level, &Stroke::new(colour, 1.2)));
            if run.manifest.actions.len() == 1 {
                axes.line(points.clone(), &Stroke::new(GREY, 1.2));
            }
            for (point, trial) in points.zip(&trials) {
                let [fill, edge] = if trial.screened { ["#fff", GREY] } else { [GREY, "#fff"] };
                axes.dot(point, 3.5, fill, edge);
            }
            axes.dot([best.action[channel], value(best)], 7.0, "none", INK);
        }
    }
    vec![figure]
}
