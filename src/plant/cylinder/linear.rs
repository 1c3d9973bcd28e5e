//! A linear model about the steady flow, from the solver's responses to small actions.

use rand::RngExt;
use rayon::prelude::*;
use wakelab_controller::{self as controller, LinearModel, Plant as _, Response, stream};
use wakelab_solver::polar::Flow;
use wakelab_store::{Eigenvalue, LinearFit, RunFolder, write_json, write_model};

use super::layout::Layout;
use super::sensors::wake_probes;
use super::simulation::CylinderPlant;
use crate::case::{Cylinder, OneOrMany, Settings};
use crate::plant::kind::Role;
use crate::plant::wired::{WiredPlant, kept_by_lag};
use crate::progress::Progress;
use crate::trouble::{Result, Trouble, gather};

/// The size of the actions, as a fraction of their range: far above round-off, and still linear.
const SMALL: f64 = 1e-5;
/// The time for which a response is followed once it has reached the sensors, in D/U.
const DURATION: f64 = 60.0;
/// But it ends when it has grown by about this factor.
const MOST_GROWTH: f64 = 2000.0;
/// A stable flow's steady gain is tested by an action that is held for so many of those times.
const HELD_DURATIONS: usize = 4;
/// A model whose error is greater than this is not stored.
const WORST_ERROR: f64 = 0.02;
/// By how much a pole may outgrow the flow's leading mode, in U/D.
const GROWTH_MARGIN: f64 = 0.003;
/// A pole this near an eigenvalue is that mode.
const SAME_MODE: f64 = 0.01;
/// The shortest and the longest control interval that a model is made for.
pub const INTERVALS: [f64; 2] = [0.05, 2.0];

/// The case without noise, and with room for a small action on either side of any other.
fn ideal(settings: &Settings) -> Settings {
    let mut ideal = settings.clone();
    let mut actuators = settings.actuator.to_vec();
    for actuator in &mut actuators {
        (actuator.noise, actuator.min, actuator.max) = (0.0, -f64::MAX, f64::MAX);
    }
    ideal.actuator = OneOrMany::Many(actuators);
    ideal.sensors.iter_mut().for_each(|sensor| sensor.noise = 0.0);
    ideal
}

/// About the simulated time of each response.
pub fn duration(settings: &Settings, growth_rate: f64) -> f64 {
    let delay = settings.sensors.iter().map(|sensor| sensor.delay).fold(0.0, f64::max);
    let distance = wake_probes(settings).map(|(_, distance)| distance).fold(0.0, f64::max);
    DURATION.min(MOST_GROWTH.ln() / growth_rate.max(0.0)) + delay + distance
}

/// Whether a pole, as growth rate and frequency, fits a flow with these leading `modes`. One that is
/// less stable than the last of them must be among them, or a design would fight a mode that is not there.
fn may_have(modes: &[Eigenvalue], [growth, frequency]: [f64; 2]) -> bool {
    let stays_under = |mode: Option<&Eigenvalue>| {
        growth <= mode.map_or(0.0, |mode| mode.growth_rate.max(0.0)) + GROWTH_MARGIN
    };
    let is_near = |mode: &Eigenvalue| {
        (growth - mode.growth_rate).hypot(frequency - mode.angular_frequency) < SAME_MODE
    };
    stays_under(modes.last()) || stays_under(modes.first()) && modes.iter().any(is_near)
}

/// The answers of a `plant` that is steady under `action` to a small multiple of each of `inputs`.
fn respond(
    plant: &WiredPlant,
    action: &[f64],
    inputs: Vec<Vec<Vec<f64>>>,
    progress: &Progress,
) -> Result<Vec<Response>> {
    // The difference of opposite actions has neither the even terms nor the steady flow's own drift.
    let samples = 2 * inputs.iter().map(Vec::len).sum::<usize>();
    let task = progress.task("following small actions", samples);
    let follow = |job: usize| -> Result<Vec<Vec<f64>>> {
        let (mut plant, size) = (plant.for_task(&task), [SMALL, -SMALL][job % 2]);
        let mut readings = Vec::new();
        for input in &inputs[job / 2] {
            let shifted = action.iter().zip(input).map(|(steady, u)| steady + size * u);
            plant.act(&shifted.collect::<Vec<_>>());
            plant.step()?;
            readings.push(plant.observe().to_vec());
        }
        Ok(readings)
    };
    let readings =
        gather((0..2 * inputs.len()).into_par_iter().with_max_len(1).map(follow).collect())?;
    task.finish();
    let response = |(inputs, pair): (Vec<Vec<f64>>, &[Vec<Vec<f64>>])| {
        let slope = |(above, below): (&Vec<f64>, &Vec<f64>)| {
            above.iter().zip(below).map(|(above, below)| (above - below) / (2.0 * SMALL)).collect()
        };
        Response { inputs, outputs: pair[0].iter().zip(&pair[1]).map(slope).collect() }
    };
    Ok(inputs.into_iter().zip(readings.chunks(2)).map(response).collect())
}

/// `flow` is steady under `action`, and has these leading `modes`.
pub fn store(
    (cylinder, settings): (&Cylinder, &Settings),
    (flow, action, modes): (Flow, Vec<f64>, &[Eigenvalue]),
    folder: &RunFolder,
    progress: &Progress,
) -> Result<()> {
    let layout = Layout::new(settings, cylinder, Role::Evaluation);
    let system = CylinderPlant::new(settings, cylinder, layout, flow, Vec::new()).resting(&action);
    let plant = WiredPlant::resting(&ideal(settings), Box::new(system), &action);
    let growth_rate = modes.first().map_or(0.0, |mode| mode.growth_rate);
    let length = settings.samples_in(duration(settings, growth_rate));
    let ranges: Vec<f64> = settings.actuator.iter().map(|one| one.max - one.min).collect();
    let kept: Vec<f64> = settings.actuator.iter().map(|one| kept_by_lag(one, settings)).collect();
    // The flow answers each of these inputs as it would the same one without a lag.
    let undoing_lag = |channel: usize, intervals: usize, length: usize| {
        let mut inputs = vec![vec![0.0; ranges.len()]; length];
        for (index, input) in inputs.iter_mut().enumerate().take(intervals + 1) {
            let [now, before] = [index < intervals, index > 0].map(f64::from);
            input[channel] =
                ranges[channel] * (now - kept[channel] * before) / (1.0 - kept[channel]);
        }
        inputs
    };

    let mut inputs: Vec<_> = (0..ranges.len()).map(|one| undoing_lag(one, 1, length)).collect();
    let mut rng = stream(settings.seed, "linear model");
    let mut random = |_| ranges.iter().map(|range| range * rng.random_range(-0.5..0.5)).collect();
    inputs.push((0..length).map(&mut random).collect());
    if growth_rate < 0.0 {
        let long = HELD_DURATIONS * length;
        inputs.extend((0..ranges.len()).map(|channel| undoing_lag(channel, long, long)));
    }
    let mut impulses = respond(&plant, &action, inputs, progress)?;
    let held = impulses.split_off(ranges.len() + 1);
    let test = impulses.pop().expect("the test follows the impulses");
    for (channel, impulse) in impulses.iter_mut().enumerate() {
        impulse.inputs = vec![vec![0.0; ranges.len()]; length];
        impulse.inputs[0][channel] = ranges[channel];
    }

    let (a, b, c) = Default::default();
    let (interval, readings) = (settings.control.interval, plant.observe().to_vec());
    let blank = LinearModel { a, b, c, interval, action, readings };
    let Some(model) =
        controller::fit(&blank, &impulses, |pole| may_have(modes, [pole.re, pole.im]))
    else {
        return Err(Trouble::failed(
            "no sensor responds to a small action, so there is no model",
            "move the sensors; for one, drag does not respond to opposed jets, nor lift to \
             transpiration",
        ));
    };
    // A lag is known exactly, and a long one could not be told from so short a response.
    let model = model.behind_lags(&kept);
    let lagged = impulses.into_iter().zip(&kept).map(|(impulse, &kept)| impulse.behind_lag(kept));
    let impulses = lagged.collect();
    let error = test.error_of(&model);
    if error > WORST_ERROR {
        return Err(Trouble::failed(
            format!(
                "the best model, of order {}, misses the solver's response by {:.1}%, and the \
                 limit is {}%",
                model.order(),
                100.0 * error,
                100.0 * WORST_ERROR
            ),
            "use fewer sensors or nearer ones, a shorter delay, or a lower `plant.reynolds`",
        ));
    }
    write_model(&folder.linear_model(), &model, &settings.to_toml())?;
    Ok(write_json(&folder.linear_fit(), &LinearFit { impulses, test, held })?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unstable_pole_must_be_one_of_the_flows_modes() {
        let modes = [[0.12, 0.73], [-0.05, 0.6]].map(|values| {
            let mut mode = Eigenvalue::default();
            [mode.growth_rate, mode.angular_frequency] = values;
            mode
        });
        assert!(may_have(&modes, [0.121, 0.731]) && may_have(&modes, [-0.3, 2.0]));
        assert!(!may_have(&modes, [0.05, 2.0]) && !may_have(&modes, [0.125, 0.73]));
    }
}
