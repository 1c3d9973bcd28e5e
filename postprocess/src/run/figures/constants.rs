//! Cost against constant action: the search for ORA.

use wakelab_controller::ConstantTrial;

use super::style::{colour, legend};
use crate::draw::{Axes, Figure, Frame, GREY, INK, Scale, Stroke, WHITE};
use crate::run::stored::{StoredPolicy, StoredRun};
use crate::run::summary::Summary;

/// The close view holds so many of the best trials.
const NEAR_BEST: usize = 5;

pub fn draw(run: &StoredRun, summary: &Summary) -> Vec<Figure> {
    let Some(constants) = run.constants() else { return Vec::new() };
    let trials = &constants.trials;
    if trials.is_empty() {
        return Vec::new();
    }
    let cost = if run.manifest.lift_penalty > 0.0 { "cost with the lift penalty" } else { "cost" };
    let mut caption = format!(
        "The {cost} under each constant action that was tried; the ring marks ORA, and the lines the other policies. \
         Right: the {} alone.",
        run.manifest.performance
    );
    if trials.iter().any(|trial| trial.screened) {
        caption += " Hollow dots were run only on the training grid.";
    }
    let mut figure = Figure::new("constant-actions", caption);
    figure.legend(&legend(run, other_policies(run)));
    for channel in 0..run.manifest.actions.len() {
        let row = Row::new(run, trials, channel);
        let frames = figure.row(3, 230.0, 0.0);
        row.draw_every_trial(&mut figure, frames[0], "Cost", objective);
        row.draw_near_best(&mut figure, frames[1], summary);
        row.draw_every_trial(&mut figure, frames[2], "Performance alone", performance);
    }
    vec![figure]
}

fn other_policies(run: &StoredRun) -> impl Iterator<Item = &StoredPolicy> {
    run.policies.iter().filter(|policy| policy.name != "ora")
}

/// What a panel shows of each trial.
type Measure = fn(&ConstantTrial) -> f64;

fn objective(trial: &ConstantTrial) -> f64 {
    trial.score.objective
}

fn performance(trial: &ConstantTrial) -> f64 {
    trial.score.performance
}

/// The panels that show the trials against the action of one actuator.
struct Row<'a> {
    run: &'a StoredRun,
    channel: usize,
    best_first: &'a [ConstantTrial],
    by_action: Vec<&'a ConstantTrial>,
}

impl<'a> Row<'a> {
    fn new(run: &'a StoredRun, best_first: &'a [ConstantTrial], channel: usize) -> Self {
        let mut by_action: Vec<&ConstantTrial> = best_first.iter().collect();
        by_action.sort_by(|a, b| a.action[channel].total_cmp(&b.action[channel]));
        Self { run, channel, best_first, by_action }
    }

    fn points(&self, measure: Measure) -> Vec<[f64; 2]> {
        self.by_action.iter().map(|trial| [trial.action[self.channel], measure(trial)]).collect()
    }

    fn action_name(&self) -> &str {
        &self.run.manifest.actions[self.channel]
    }

    fn draw_every_trial(&self, figure: &mut Figure, frame: Frame, title: &str, measure: Measure) {
        let points = self.points(measure);
        let x = Scale::around(points.iter().map(|&[action, _]| action), self.action_name());
        let y = Scale::around(points.iter().map(|&[_, value]| value), "");
        self.draw_marks(&mut figure.axes(frame, title, &x, &y), measure);
    }

    /// A penalty makes the far actions so dear that the near ones need a panel of their own. It also
    /// has a line at each other policy's objective.
    fn draw_near_best(&self, figure: &mut Figure, frame: Frame, summary: &Summary) {
        let points = self.points(objective);
        let worst_shown = objective(&self.best_first[self.best_first.len().min(NEAR_BEST) - 1]);
        // The best few may differ by next to nothing, which no axis could label. So the axis has at
        // least a tenth of the actions' range.
        let best_action = self.best_first[0].action[self.channel];
        let margin = 0.05 * (points[points.len() - 1][0] - points[0][0]);
        let mut actions = vec![best_action - margin, best_action + margin];
        let mut objectives = Vec::new();
        for [action, objective] in points {
            if objective <= worst_shown {
                actions.push(action);
                objectives.push(objective);
            }
        }
        for policy in other_policies(self.run) {
            objectives.push(summary.policies[&policy.name].objective);
        }

        let x = Scale::around(actions, self.action_name());
        let y = Scale::around(objectives, "");
        let mut axes = figure.axes(frame, "Cost, near the best", &x, &y);
        for policy in other_policies(self.run) {
            let level = summary.policies[&policy.name].objective;
            axes.level(level, &Stroke::new(colour(self.run, policy), 1.2));
        }
        self.draw_marks(&mut axes, objective);
    }

    /// Draws a dot for each trial, and a ring round ORA's.
    fn draw_marks(&self, axes: &mut Axes, measure: Measure) {
        let points = self.points(measure);
        // With several actuators, the trials lie on no one curve.
        if self.run.manifest.actions.len() == 1 {
            axes.line(points.clone(), &Stroke::new(GREY, 1.2));
        }
        for (point, trial) in points.into_iter().zip(&self.by_action) {
            if trial.screened {
                axes.dot(point, 3.5, WHITE, GREY);
            } else {
                axes.dot(point, 3.5, GREY, WHITE);
            }
        }
        let best = &self.best_first[0];
        axes.dot([best.action[self.channel], measure(best)], 7.0, "none", INK);
    }
}
