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
    let actuators = if trial < 2 { 2 } else { 4 + usize::from(body.starts_with("spring")) };
    let actuators = devices(&ACTUATORS[..actuators], "lag");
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

/// The weight on each of a step's readings and on its cost.
type Weights = (Vec<f64>, f64);

fn objective(start: &Environment, actions: &[Vec<f64>], weights: &[Weights]) -> f64 {
    let mut plant = Differentiable::new(start.clone());
    let term = |(action, (on_readings, on_cost)): (&Vec<f64>, &Weights)| {
        let cost = on_cost * plant.step(action).unwrap().cost;
        cost + plant.observation().iter().zip(on_readings).map(|(a, b)| a * b).sum::<f64>()
    };
    actions.iter().zip(weights).map(term).sum()
}

/// Holds each output's derivative, along a random change of each actuator's actions, to 1e-6.
fn assert_exact(text: &str, intervals: usize, rng: &mut ChaCha8Rng) {
    let start = environment(text);
    let (sensors, ranges) = (start.observation().len(), start.actions());
    let mut random = || -> Vec<Vec<f64>> {
        let mut action =
            || ranges.iter().map(|one| 0.7 * rng.random_range(one.range.clone())).collect();
        (0..intervals).map(|_| action()).collect()
    };
    let (actions, direction) = (random(), random());
    // Each sensor alone and the cost alone with all actuators, then each actuator alone.
    let pairs = (0..=sensors).map(|output| (Some(output), None));
    for (output, actuator) in pairs.chain((0..ranges.len()).map(|index| (None, Some(index)))) {
        let mut weight = |index| match output.is_none_or(|only| only == index) {
            true => rng.random_range(0.2..1.0),
            false => 0.0,
        };
        let weights: Vec<Weights> = (0..intervals)
            .map(|_| ((0..sensors).map(&mut weight).collect(), weight(sensors)))
            .collect();
        let along = |step: usize, index: usize| match actuator.is_none_or(|only| only == index) {
            true => direction[step][index],
            false => 0.0,
        };

        let mut plant = Differentiable::new(start.clone());
        actions.iter().for_each(|action| plant.step(action).map(drop).unwrap());
        let (mut slope, mut size) = (0.0, 0.0);
        for (step, (on_readings, on_cost)) in weights.iter().enumerate().rev() {
            for (index, part) in plant.step_back(on_readings, *on_cost).unwrap().iter().enumerate()
            {
                slope += part * along(step, index);
                size += (part * along(step, index)).powi(2);
            }
        }
        let [above, below] = [1e-4, -1e-4].map(|shift| {
            let mut shifted = actions.clone();
            for (step, action) in shifted.iter_mut().enumerate() {
                (0..action.len()).for_each(|index| action[index] += shift * along(step, index));
            }
            objective(&start, &shifted, &weights)
        });
        let difference = (above - below) / 2e-4;
        assert!(
            (slope - difference).abs() <= 1e-6 * size.sqrt() + 1e-15,
            "output {output:?}, actuator {actuator:?}: {slope} against {difference} in\n{text}"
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
    let greatest = double.iter().fold(0.0, |most, slope| slope.abs().max(most));
    assert!(
        single.iter().zip(&double).all(|(a, b)| (a - b).abs() < 1e-3 * greatest),
        "{single:?} {double:?}"
    );
}

const TURNING: &str = "actuator = { kind = 'rotation', min = -0.3, max = 0.3 }\nsensors = [{}]\n\
                       plant = { reynolds = 100, resolution = 'draft', spring = {} }";

#[test]
fn the_gradient_is_linear_in_weights_of_any_size() {
    let start = environment(TURNING);
    let gradient = |weights: [f64; 3]| {
        let mut plant = Differentiable::new(start.clone());
        for _ in weights {
            plant.step(&[0.1]).unwrap();
        }
        weights.map(|weight| plant.step_back(&[weight], weight).unwrap()[0])[2]
    };
    for pattern in [[1.0, 1.0, 1.0], [0.0, 1.0, 0.0], [1e-30, 0.0, 1.0], [1e-7, 1.0, 0.5]] {
        let usual = gradient(pattern);
        for size in [1e-100, 1e-17, 1e5, 1e60] {
            let found = gradient(pattern.map(|weight| size * weight)) / size;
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
