//! What a learner found: its states, its rewards and Q-factors, and its policy.

use wakelab_controller::{Filter, LookupTable, Policy, QLearningModel};

use super::style::{action_label, channel_colour, colour, policy_figure};
use crate::analysis::measures::extent;
use crate::draw::{
    ColourScale, Figure, Frame, GREY, INK, Scale, Stroke, WHITE, key_colour, number, states,
};
use crate::run::stored::{StoredPolicy, StoredRun};

/// Tables of more states than this are not drawn.
const MOST_STATES: usize = 128;

pub fn draw(run: &StoredRun, policy: &StoredPolicy) -> Vec<Figure> {
    let mut figures = Vec::new();
    let Some(training) = &policy.training else { return figures };
    if let Some(states) = &training.states
        && states.transitions.len() <= MOST_STATES
    {
        figures.extend(states::draw(states, |name, caption| policy_figure(policy, name, caption)));
        if let Some(model) = &training.model {
            figures.push(reward_tables(policy, model));
            figures.push(commonest_transition(run, policy, model));
        }
    }
    if let Policy::Table(table) = &training.policy {
        figures.push(table_policy(run, policy, table));
    }
    if let Policy::Filter(filter) = &training.policy {
        figures.push(filter_policy(run, policy, filter));
    }
    figures
}

/// One actuator's actions are shown by their values, and those of several by their numbers.
fn action_axis(model: &QLearningModel) -> Scale {
    if model.actions[0].len() == 1 {
        Scale::named(model.actions.iter().map(|action| number(action[0])).collect(), "action")
    } else {
        Scale::counted(model.actions.len(), "action's number")
    }
}

/// The action with the greatest Q-factor among those that were tried; of equals, the last.
fn best_action(q_factors: &[Option<f64>]) -> Option<usize> {
    let mut best = None;
    let mut best_factor = f64::NEG_INFINITY;
    for (action, factor) in q_factors.iter().enumerate() {
        if let Some(factor) = *factor
            && factor.total_cmp(&best_factor).is_ge()
        {
            best = Some(action);
            best_factor = factor;
        }
    }
    best
}

fn reward_tables(policy: &StoredPolicy, model: &QLearningModel) -> Figure {
    let caption = "The mean reward and the Q-factor of each state and action; dots mark the policy, and grey was never tried.";
    let mut figure = policy_figure(policy, "rewards", caption);
    let x = action_axis(model);
    let y = Scale::counted(model.rewards.len(), "state");
    let panels = [("Rewards", &model.rewards), ("Q-factors", &model.q_factors)];
    for (frame, (title, rows)) in figure.row(2, 290.0, 0.0).into_iter().zip(panels) {
        let frame = frame.with_room_for_colour_bar();
        let known_values = rows.concat().into_iter().flatten();
        let colours = ColourScale::sequential(extent(known_values));
        let mut axes = figure.axes(frame, title, &x, &y);
        axes.cells(rows, &colours);
        for (state, q_factors) in model.q_factors.iter().enumerate() {
            if let Some(action) = best_action(q_factors) {
                axes.dot([action as f64, state as f64], 2.8, INK, WHITE);
            }
        }
        drop(axes);
        figure.colour_bar(frame, &colours, "");
    }
    figure
}

fn commonest_transition(run: &StoredRun, policy: &StoredPolicy, model: &QLearningModel) -> Figure {
    let caption =
        "The mean reward of the commonest change of state, against the action that led to it.";
    let mut figure = policy_figure(policy, "reward-by-action", caption);
    let mut points = Vec::new();
    for (action, reward) in model.commonest_rewards.iter().enumerate() {
        if let Some(reward) = *reward {
            points.push([action as f64, reward]);
        }
    }
    let [from, to] = model.commonest_transition;
    let title = format!("From state {from} to state {to}");
    let y = Scale::around(points.iter().map(|&[_, reward]| reward), "reward");
    let frame = figure.wide_frame(180.0);
    let mut axes = figure.axes(frame, &title, &action_axis(model), &y);
    axes.line(points.clone(), &Stroke::new(colour(run, policy), 1.5));
    for point in points {
        axes.dot(point, 3.5, colour(run, policy), WHITE);
    }
    drop(axes);
    figure
}

/// Upright lines from zero in one colour, with one at each whole x.
struct Stems {
    heights: Vec<f64>,
    colour: String,
}

/// Draws a panel of stems. Where there are several sets, they stand side by side about each whole x.
fn draw_stems(
    figure: &mut Figure,
    frame: Frame,
    title: &str,
    x: &Scale,
    y_label: &str,
    sets: &[Stems],
) {
    let mut all_heights = vec![0.0];
    for set in sets {
        all_heights.extend_from_slice(&set.heights);
    }
    let mut axes = figure.axes(frame, title, x, &Scale::around(all_heights, y_label));
    axes.level(0.0, &Stroke::dashed(GREY));
    let radius = if sets.len() > 2 { 2.0 } else { 4.0 };
    for (place, Stems { heights, colour }) in sets.iter().enumerate() {
        let offset = 0.7 * ((place as f64 + 0.5) / sets.len() as f64 - 0.5);
        for (index, &height) in heights.iter().enumerate() {
            let x = index as f64 + offset;
            axes.line([[x, 0.0], [x, height]], &Stroke::new(colour, 1.5));
            axes.dot([x, height], radius, colour, "none");
        }
    }
}

fn table_policy(run: &StoredRun, policy: &StoredPolicy, table: &LookupTable) -> Figure {
    let mut figure = policy_figure(policy, "policy", "The action in each state.");
    let y_label = action_label(run, &mut figure);
    let mut sets = Vec::new();
    for channel in 0..run.manifest.actions.len() {
        let heights = table.actions.iter().map(|action| action[channel]).collect();
        sets.push(Stems { heights, colour: channel_colour(run, policy, channel) });
    }
    let frame = figure.wide_frame(180.0);
    let states = Scale::counted(table.actions.len(), "state");
    draw_stems(&mut figure, frame, "Policy", &states, y_label, &sets);
    figure
}

/// A row for each actuator, with its weights on the readings and on its own past actions.
fn filter_policy(run: &StoredRun, policy: &StoredPolicy, filter: &Filter) -> Figure {
    let mut figure = policy_figure(policy, "policy", "The filter's weights.");
    let own_colour = colour(run, policy);
    let sensors = policy.numbered("sensor").len().max(1);
    if sensors > 1 {
        let mut entries = Vec::new();
        for sensor in 0..sensors {
            entries.push((format!("sensor {sensor}"), Stroke::new(&key_colour(sensor), 1.5)));
        }
        figure.legend(&entries);
    }
    let weights = filter.reading_weights.iter().zip(&filter.action_weights);
    for (name, (reading_weights, action_weights)) in run.manifest.actions.iter().zip(weights) {
        let frames = figure.row(2, 180.0, 0.0);

        // The weights on the readings come by age, and then by sensor.
        let mut sets = Vec::new();
        for sensor in 0..sensors {
            let heights = reading_weights.iter().skip(sensor).step_by(sensors).copied().collect();
            let colour = if sensors > 1 { key_colour(sensor) } else { own_colour.into() };
            sets.push(Stems { heights, colour });
        }
        let ages = Scale::counted(reading_weights.len() / sensors, "samples ago");
        let title = format!("From readings to {name}");
        draw_stems(&mut figure, frames[0], &title, &ages, "weight", &sets);

        let sets = [Stems { heights: action_weights.clone(), colour: own_colour.into() }];
        let ages = (1..=action_weights.len()).map(|age| age.to_string()).collect();
        let ages = Scale::named(ages, "samples ago");
        draw_stems(&mut figure, frames[1], "From past actions", &ages, "weight", &sets);
    }
    figure
}
