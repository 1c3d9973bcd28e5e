//! A linear model about the steady flow, from the solver's responses to small actions.

use rand::RngExt;
use rayon::prelude::*;
use wakelab_controller::{self as controller, LinearModel, Plant as _, Response, Stage, stream};
use wakelab_solver::polar::Flow;
use wakelab_store::{Eigenvalue, LinearFit, RunFolder, write_json, write_model};

use super::layout::{Layout, conditions, farthest_wake_probe};
use super::solver::PolarFlow;
use crate::case::{Cylinder, OneOrMany, Settings};
use crate::plant::flow::simulation::FlowPlant;
use crate::plant::wired::WiredPlant;
use crate::plant::wiring::kept_by_lag;
use crate::progress::{Progress, Task};
use crate::trouble::{Result, Trouble, gather};

/// The size of the actions, as a fraction of their range: far above round-off, and still linear.
const SMALL: f64 = 1e-5;
/// The time for which a response is followed once it has reached the sensors, in D/U.
const DURATION: f64 = 60.0;
/// An unstable flow's response ends sooner, when it has grown by about this factor.
const MOST_GROWTH: f64 = 2000.0;
/// A stable flow's steady gain is tested by an action that is held for this many durations.
const HELD_DURATIONS: usize = 4;
/// A model whose error is greater than this is not stored.
const WORST_ERROR: f64 = 0.02;
/// By how much a pole may outgrow the flow's leading mode, in U/D.
const GROWTH_MARGIN: f64 = 0.003;
/// A pole this near an eigenvalue is that mode.
const SAME_MODE: f64 = 0.01;
/// The control intervals that a model is made for.
pub const SHORTEST_INTERVAL: f64 = 0.05;
pub const LONGEST_INTERVAL: f64 = 2.0;

/// A row for each control interval, with a number for each actuator or each sensor.
type Signal = Vec<Vec<f64>>;

/// What the model is made about.
pub struct OperatingPoint<'a> {
    /// A flow that is steady under `action`.
    pub flow: Flow,
    pub action: Vec<f64>,
    /// The flow's leading eigenvalues, the least stable first.
    pub modes: &'a [Eigenvalue],
}

/// Fits a model to the flow's impulse responses, tests it on a random input, and stores both.
pub fn fit_and_store(
    cylinder: &Cylinder,
    settings: &Settings,
    OperatingPoint { flow, action, modes }: OperatingPoint,
    folder: &RunFolder,
    progress: &Progress,
) -> Result<()> {
    let layout = Layout::new(settings, cylinder, Stage::Evaluation);
    let flow = PolarFlow::new(flow, layout, settings, cylinder);
    let mut system = FlowPlant::new(settings, conditions(cylinder), flow);
    system.assume_steady_under(&action);
    let plant = WiredPlant::steady_under(&ideal(settings), system, &action);
    let growth_rate = modes.first().map_or(0.0, |mode| mode.growth_rate);
    let LinearFit { impulses, test, held } =
        measure_responses(&plant, settings, &action, growth_rate, progress)?;

    let without_states = LinearModel {
        a: Default::default(),
        b: Default::default(),
        c: Default::default(),
        interval: settings.control.interval,
        action,
        readings: plant.observe().to_vec(),
    };
    let fitted =
        controller::fit(&without_states, &impulses, |pole| may_have(modes, pole.re, pole.im));
    let Some(model) = fitted else {
        return Err(Trouble::failed(
            "no sensor responds to a small action, so there is no model",
            "move the sensors; for one, drag does not respond to opposed jets, nor lift to \
             transpiration",
        ));
    };

    // The lags are added only now. They are known exactly, and a long one could not be told from so
    // short a response.
    let kept: Vec<f64> =
        settings.actuator.iter().map(|actuator| kept_by_lag(actuator, settings)).collect();
    let model = model.behind_lags(&kept);
    let mut lagged_impulses = Vec::new();
    for (impulse, &kept) in impulses.into_iter().zip(&kept) {
        lagged_impulses.push(impulse.behind_lag(kept));
    }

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
    write_json(&folder.linear_fit(), &LinearFit { impulses: lagged_impulses, test, held })?;
    Ok(())
}

/// The case without noise, and with room for a small action on either side of any other.
fn ideal(settings: &Settings) -> Settings {
    let mut ideal = settings.clone();
    let mut actuators = settings.actuator.to_vec();
    for actuator in &mut actuators {
        actuator.noise = 0.0;
        actuator.min = -f64::MAX;
        actuator.max = f64::MAX;
    }
    ideal.actuator = OneOrMany::Many(actuators);
    for sensor in &mut ideal.sensors {
        sensor.noise = 0.0;
    }
    ideal
}

/// About the simulated time of each response. The flow carries it to a probe at about U.
pub fn duration(settings: &Settings, growth_rate: f64) -> f64 {
    let delay = settings.sensors.iter().map(|sensor| sensor.delay).fold(0.0, f64::max);
    DURATION.min(MOST_GROWTH.ln() / growth_rate.max(0.0)) + delay + farthest_wake_probe(settings)
}

/// Whether a flow with these leading `modes` may have a pole with this growth rate and frequency.
/// A pole that is less stable than the last mode must be one of the modes, or a design would fight
/// a mode that is not there.
fn may_have(modes: &[Eigenvalue], growth_rate: f64, frequency: f64) -> bool {
    let grows_no_faster_than = |mode: Option<&Eigenvalue>| {
        growth_rate <= mode.map_or(0.0, |mode| mode.growth_rate.max(0.0)) + GROWTH_MARGIN
    };
    let is_a_mode = modes.iter().any(|mode| {
        (growth_rate - mode.growth_rate).hypot(frequency - mode.angular_frequency) < SAME_MODE
    });
    grows_no_faster_than(modes.last()) || (grows_no_faster_than(modes.first()) && is_a_mode)
}

/// The plant's responses to an impulse of each actuator without its lag, to a random input, and if
/// the flow is stable, to each actuator being held.
fn measure_responses(
    plant: &WiredPlant,
    settings: &Settings,
    action: &[f64],
    growth_rate: f64,
    progress: &Progress,
) -> Result<LinearFit> {
    let length = settings.samples_in(duration(settings, growth_rate));
    let ranges: Vec<f64> =
        settings.actuator.iter().map(|actuator| actuator.max - actuator.min).collect();
    let actuators = ranges.len();

    let mut inputs = Vec::new();
    for channel in 0..actuators {
        inputs.push(pulse_without_lag(settings, channel, 1, length));
    }
    let mut rng = stream(settings.seed, "linear model");
    let mut random = Signal::new();
    for _ in 0..length {
        random.push(ranges.iter().map(|range| range * rng.random_range(-0.5..0.5)).collect());
    }
    inputs.push(random);
    if growth_rate < 0.0 {
        let long = HELD_DURATIONS * length;
        for channel in 0..actuators {
            inputs.push(pulse_without_lag(settings, channel, long, long));
        }
    }

    let mut responses = respond(plant, action, inputs, progress)?;
    let held = responses.split_off(actuators + 1);
    let test = responses.pop().expect("the random input follows the impulses");
    let mut impulses = responses;
    // The model is fitted to the plain impulses that reached the flow.
    for (channel, impulse) in impulses.iter_mut().enumerate() {
        impulse.inputs = vec![vec![0.0; actuators]; length];
        impulse.inputs[0][channel] = ranges[channel];
    }
    Ok(LinearFit { impulses, test, held })
}

/// The commands that give the flow a square pulse in spite of an actuator's lag. The pulse is as high
/// as the actuator's range, and lasts `intervals` of the signal's `length`.
fn pulse_without_lag(
    settings: &Settings,
    channel: usize,
    intervals: usize,
    length: usize,
) -> Signal {
    let actuator = &settings.actuator[channel];
    let kept = kept_by_lag(actuator, settings);
    let mut commands = vec![vec![0.0; settings.actuator.len()]; length];
    for (index, command) in commands.iter_mut().enumerate().take(intervals + 1) {
        let now = if index < intervals { 1.0 } else { 0.0 };
        let before = if index > 0 { 1.0 } else { 0.0 };
        command[channel] = (actuator.max - actuator.min) * (now - kept * before) / (1.0 - kept);
    }
    commands
}

/// The linear response to each of `inputs`, of a `plant` that is steady under `action`.
///
/// It is the difference between the answers to a small multiple of the input and to its opposite,
/// which has neither the even terms nor the steady flow's own drift.
fn respond(
    plant: &WiredPlant,
    action: &[f64],
    inputs: Vec<Signal>,
    progress: &Progress,
) -> Result<Vec<Response>> {
    let mut runs = Vec::new();
    for input in &inputs {
        runs.push((input, SMALL));
        runs.push((input, -SMALL));
    }
    let samples = runs.iter().map(|(input, _)| input.len()).sum();
    let task = progress.task("following small actions", samples);
    let results = runs
        .into_par_iter()
        .with_max_len(1)
        .map(|(input, factor)| readings_under(plant, action, input, factor, &task))
        .collect();
    let readings = gather(results)?;
    task.finish();

    let mut responses = Vec::new();
    for (input, pair) in inputs.into_iter().zip(readings.chunks(2)) {
        let mut outputs = Signal::new();
        for (above, below) in pair[0].iter().zip(&pair[1]) {
            outputs.push(above.iter().zip(below).map(|(a, b)| (a - b) / (2.0 * SMALL)).collect());
        }
        responses.push(Response { inputs: input, outputs });
    }
    Ok(responses)
}

/// The readings of a copy of `plant`, under `action` plus `factor` times `input`.
fn readings_under(
    plant: &WiredPlant,
    action: &[f64],
    input: &Signal,
    factor: f64,
    task: &Task,
) -> Result<Signal> {
    let mut plant = plant.for_task(task);
    let mut readings = Signal::new();
    for row in input {
        let shifted: Vec<f64> =
            action.iter().zip(row).map(|(steady, change)| steady + factor * change).collect();
        plant.act(&shifted);
        plant.step()?;
        readings.push(plant.observe().to_vec());
    }
    Ok(readings)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mode(growth_rate: f64, angular_frequency: f64) -> Eigenvalue {
        let mut mode = Eigenvalue::default();
        mode.growth_rate = growth_rate;
        mode.angular_frequency = angular_frequency;
        mode
    }

    #[test]
    fn an_unstable_pole_must_be_one_of_the_flows_modes() {
        let modes = [mode(0.12, 0.73), mode(-0.05, 0.6)];
        assert!(may_have(&modes, 0.121, 0.731));
        assert!(may_have(&modes, -0.3, 2.0));
        assert!(!may_have(&modes, 0.05, 2.0));
        assert!(!may_have(&modes, 0.125, 0.73));
    }
}
