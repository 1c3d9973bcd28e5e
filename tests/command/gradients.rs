//! The adjoint against central differences, in double precision, on cases that are drawn at random.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wakelab::{Case, Differentiable, Environment, Options};

const ACTUATORS: [&str; 5] = [
    "kind = 'transpiration', min = -0.1, max = 0.1",
    "kind = 'rotation', min = -0.6, max = 0.6",
    "kind = 'jets', angle = 110, width = 50, min = -0.08, max = 0.08",
    "kind = 'slot', angle = 200, width = 60",
    "kind = 'force', component = 'y'",
];
const SENSORS: [&str; 12] = [
    "kind = 'wall-pressure', angle = 105",
    "kind = 'wall-pressure', angle = 190, reference = 'front'",
    "kind = 'wall-pressure', reference = 'wall-mean'",
    "kind = 'wall-shear', angle = 120",
    "kind = 'lift'",
    "kind = 'drag'",
    "kind = 'velocity', x = 1.7, y = 0.3, component = 'x'",
    "kind = 'velocity', x = 2.5, y = -0.4",
    "kind = 'pressure', x = 0.4, y = 1.1",
    "kind = 'vorticity', x = 1.5, y = -0.6",
    "kind = 'displacement', component = 'x'",
    "kind = 'body-velocity'",
];
const BODIES: [&str; 4] = [
    "",
    "spring = { mass_ratio = 0.3, reduced_velocity = 2, damping_ratio = 0.1, free = 'xy' }",
    "oscillation = { amplitude = 0.2, frequency = 0.3 }",
    "spring = { mass_ratio = 3, free = 'y' }",
];

fn environment(text: &str) -> Environment {
    let case = Case::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    Environment::new(&case, &Options::default()).unwrap()
}

/// Every actuator and sensor that suits this body, with lag, delay and noise at random.
fn cylinder(trial: usize, rng: &mut ChaCha8Rng) -> String {
    let body = BODIES[trial % BODIES.len()];
    let mut devices = |kinds: &[&str], key: &str| {
        let device = |kind| {
            let time = rng.random_range(-0.5..0.9_f64).max(0.0);
            format!("{{ {kind}, {key} = {time}, noise = 0.001 }}")
        };
        kinds.iter().map(device).collect::<Vec<_>>().join(", ")
    };
    // The first trials have no slot, and so only mode 0 of the wall's velocity.
    // Only a body on springs can take the force, which is the last actuator.
    let actuators = if trial < 2 {
        2
    } else if body.starts_with("spring") {
        5
    } else {
        4
    };
    let actuators = devices(&ACTUATORS[..actuators], "lag");
    // The last two sensors need a body that moves.
    let sensors = devices(&SENSORS[..if body.is_empty() { 10 } else { 12 }], "delay");
    format!(
        "actuator = [{actuators}]\nsensors = [{sensors}]\ncontrol = {{ interval = 0.25, start = 1 }}\n\
         cost = {{ drag = '{}', drag_weight = 0.8, vibration_weight = {} }}\n\
         [plant]\nreynolds = {}\nstart = 'impulsive'\ngusts = {{ correlation_time = 3 }}\n{body}\n\
         grid = {{ rings = {}, angles = {}, outer_radius = 20, precision = 'double' }}",
        ["total", "pressure", "wake"][trial % 3],
        if body.is_empty() { 0 } else { 3 },
        rng.random_range(40..120),
        rng.random_range(36..50),
        [36, 40, 48, 50, 54, 60][trial % 6],
    )
}

/// The derivatives of the objective with respect to one step's outputs.
struct Cotangents {
    readings: Vec<f64>,
    cost: f64,
}

/// Random cotangents for one step. With `only`, all are zero but that of one output, where the
/// sensors come first and the cost last.
fn random_cotangents(sensors: usize, only: Option<usize>, rng: &mut ChaCha8Rng) -> Cotangents {
    let mut outputs = vec![0.0; sensors + 1];
    for (index, output) in outputs.iter_mut().enumerate() {
        if only.is_none() || only == Some(index) {
            *output = rng.random_range(0.2..1.0);
        }
    }
    Cotangents { readings: outputs[..sensors].to_vec(), cost: outputs[sensors] }
}

/// An action for each interval, well within each actuator's range.
fn random_actions(plant: &Environment, intervals: usize, rng: &mut ChaCha8Rng) -> Vec<Vec<f64>> {
    let ranges = plant.actions();
    let mut actions = Vec::new();
    for _ in 0..intervals {
        actions.push(
            ranges.iter().map(|action| 0.7 * rng.random_range(action.range.clone())).collect(),
        );
    }
    actions
}

/// The actions, moved by `shift` along `direction`.
fn shifted(actions: &[Vec<f64>], direction: &[Vec<f64>], shift: f64) -> Vec<Vec<f64>> {
    let mut shifted = actions.to_vec();
    for (action, change) in shifted.iter_mut().zip(direction) {
        for (value, change) in action.iter_mut().zip(change) {
            *value += shift * change;
        }
    }
    shifted
}

/// The sum of every output of every step, each times its cotangent.
fn objective(start: &Environment, actions: &[Vec<f64>], cotangents: &[Cotangents]) -> f64 {
    let mut plant = Differentiable::new(start.clone());
    let mut sum = 0.0;
    for (action, cotangent) in actions.iter().zip(cotangents) {
        let cost = cotangent.cost * plant.step(action).unwrap().cost;
        let readings: f64 =
            plant.observation().iter().zip(&cotangent.readings).map(|(a, b)| a * b).sum();
        sum += cost + readings;
    }
    sum
}

/// Holds the adjoint's slope of the objective along `direction` to that of central differences.
fn assert_slope(
    start: &Environment,
    actions: &[Vec<f64>],
    direction: &[Vec<f64>],
    cotangents: &[Cotangents],
    label: &str,
) {
    const SHIFT: f64 = 1e-4;
    let mut plant = Differentiable::new(start.clone());
    for action in actions {
        plant.step(action).unwrap();
    }
    let mut slope = 0.0;
    let mut squared_terms = 0.0;
    for (cotangent, change) in cotangents.iter().zip(direction).rev() {
        let gradient = plant.step_back(&cotangent.readings, cotangent.cost).unwrap();
        for (part, change) in gradient.iter().zip(change) {
            slope += part * change;
            squared_terms += (part * change).powi(2);
        }
    }
    let above = objective(start, &shifted(actions, direction, SHIFT), cotangents);
    let below = objective(start, &shifted(actions, direction, -SHIFT), cotangents);
    let difference = (above - below) / (2.0 * SHIFT);
    assert!(
        (slope - difference).abs() <= 1e-6 * squared_terms.sqrt() + 1e-15,
        "{slope} against {difference} for {label}"
    );
}

/// Holds each output's derivative, along a random change of each actuator's actions, to 1e-6.
fn assert_exact(text: &str, intervals: usize, rng: &mut ChaCha8Rng) {
    let start = environment(text);
    let sensors = start.observation().len();
    let actions = random_actions(&start, intervals, rng);
    let direction = random_actions(&start, intervals, rng);

    // Each sensor alone, and then the cost alone, as all the actuators change.
    for output in 0..=sensors {
        let cotangents: Vec<_> =
            (0..intervals).map(|_| random_cotangents(sensors, Some(output), rng)).collect();
        assert_slope(
            &start,
            &actions,
            &direction,
            &cotangents,
            &format!("output {output} in\n{text}"),
        );
    }

    // All the outputs, as each actuator changes alone.
    let actuators = start.actions().len();
    for actuator in 0..actuators {
        let cotangents: Vec<_> =
            (0..intervals).map(|_| random_cotangents(sensors, None, rng)).collect();
        let mut alone = vec![vec![0.0; actuators]; intervals];
        for step in 0..intervals {
            alone[step][actuator] = direction[step][actuator];
        }
        assert_slope(
            &start,
            &actions,
            &alone,
            &cotangents,
            &format!("actuator {actuator} in\n{text}"),
        );
    }
}

#[test]
fn the_cylinders_gradient_is_that_of_central_differences() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for trial in 0..8 {
        assert_exact(&cylinder(trial, &mut rng), 6, &mut rng);
    }
}

#[test]
fn checkpoints_change_nothing_over_a_long_horizon() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let text = "actuator = { kind = 'jets', width = 60, lag = 0.1 }\nsensors = [{ delay = 0.33 }]\n\
                control.interval = 0.05\n[plant]\nreynolds = 60\nstart = 'impulsive'\n\
                grid = { rings = 32, angles = 36, outer_radius = 20, precision = 'double' }";
    assert_exact(text, 107, &mut rng);
}

#[test]
fn lorenzs_gradient_is_that_of_central_differences() {
    let text = "plant.kind = 'lorenz'\nactuator.lag = 0.03\n\
                sensors = [{ index = 1, delay = 0.04 }, { index = 2 }, { index = 3 }]";
    assert_exact(text, 60, &mut ChaCha8Rng::seed_from_u64(3));
}

#[test]
fn single_precision_gives_the_gradient_of_double_and_leaves_the_state() {
    let actions: Vec<f64> = (0..30).map(|step| 0.03 * (0.5 * f64::from(step)).sin()).collect();
    let [single, double] = ["single", "double"].map(|precision| {
        let start = environment(&format!(
            "actuator.kind = 'jets'\n[plant]\nreynolds = 100\nresolution = 'draft'\nstart = 'impulsive'\n\
             grid.precision = '{precision}'"
        ));
        let plant = Differentiable::new(start.clone());
        let (cost, gradient) = plant.cost_and_gradient(&actions, &Options::default()).unwrap();
        assert_eq!(plant.observation(), start.observation());
        let mut forward = start;
        let costs = actions.iter().map(|&action| forward.step(&[action]).unwrap().cost);
        assert!((costs.sum::<f64>() / 30.0 - cost).abs() < 1e-12);
        gradient
    });
    let greatest = double.iter().map(|slope| slope.abs()).fold(0.0, f64::max);
    assert!(
        single.iter().zip(&double).all(|(a, b)| (a - b).abs() < 1e-3 * greatest),
        "{single:?} {double:?}"
    );
}

const TURNING: &str = "actuator = { kind = 'rotation', min = -0.3, max = 0.3 }\nsensors = [{}]\n\
                       plant = { reynolds = 100, resolution = 'draft', spring = {} }";

#[test]
fn the_gradient_is_linear_in_cotangents_of_any_size() {
    let start = environment(TURNING);
    // The cotangents are those of the last step first, and the gradient is the first action's.
    let gradient = |cotangents: [f64; 3]| {
        let mut plant = Differentiable::new(start.clone());
        for _ in cotangents {
            plant.step(&[0.1]).unwrap();
        }
        let mut gradient = 0.0;
        for cotangent in cotangents {
            gradient = plant.step_back(&[cotangent], cotangent).unwrap()[0];
        }
        gradient
    };
    for pattern in [[1.0, 1.0, 1.0], [0.0, 1.0, 0.0], [1e-30, 0.0, 1.0], [1e-7, 1.0, 0.5]] {
        let usual = gradient(pattern);
        for size in [1e-100, 1e-17, 1e5, 1e60] {
            let found = gradient(pattern.map(|cotangent| size * cotangent)) / size;
            assert!((found / usual - 1.0).abs() < 1e-3, "{found} against {usual} at {size}");
        }
    }
    assert_eq!(gradient([0.0; 3]), 0.0);
}

#[test]
fn a_limit_that_was_rounded_to_single_precision_keeps_its_gradient() {
    let plant = Differentiable::new(environment(TURNING));
    let gradient = |action| plant.cost_and_gradient(&[action; 4], &Options::default()).unwrap().1;
    assert!(f64::from(0.3_f32) > 0.3);
    assert_eq!(gradient(f64::from(0.3_f32)), gradient(0.3));
    assert_eq!(gradient(0.301), [0.0; 4]);
}

#[test]
fn gradients_run_through_the_slices_of_a_long_interval() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    assert_exact(&cylinder(1, &mut rng).replace("interval = 0.25", "interval = 0.9"), 3, &mut rng);
    assert_exact("plant.kind = 'lorenz'\ncontrol.interval = 0.11", 10, &mut rng);
}
