//! ORA's search against an exhaustive one, on plants that are formulas.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use wakelab_controller::*;
use wakelab_numerics::dot;

use crate::toy_plants::{self, Formula};

/// Channels that are all alike, and run from −1 to 1.
fn problem(channels: usize, step: Option<f64>, penalty: f64, lift_penalty: f64) -> Problem {
    let channels = vec![Channel { min: -1.0, max: 1.0, step, penalty }; channels];
    Problem { wait: 0, lift_penalty, ..toy_plants::problem(&channels, 1) }
}

fn episode() -> Episode {
    Episode { seeds: vec![0], settle: 0, average: 1 }
}

fn search(outcome: impl Fn(&[f64]) -> Outcome, problem: &Problem) -> ConstantSearch {
    best_constant(&mut Formula::new(outcome), problem, &episode()).unwrap()
}

/// A drag near 1.3 and a lift, with coupled terms and waves that no quadratic follows.
fn random_flow(channels: usize, rng: &mut ChaCha8Rng) -> impl Fn(&[f64]) -> Outcome + use<> {
    let mut directions: [Vec<f64>; 6] = Default::default();
    for direction in &mut directions {
        *direction = (0..channels).map(|_| rng.random_range(-1.0..1.0)).collect();
    }
    move |action| {
        let [slope, valley, saddle, wave, lift, bend] = &directions;
        let drag = 0.08 * dot(slope, action) + 0.06 * dot(valley, action).powi(2)
            - 0.03 * dot(saddle, action).powi(2);
        Outcome {
            performance: 1.3 + drag + 0.03 * (2.0 * dot(wave, action) + 1.0).sin(),
            lift: dot(lift, action) + 0.15 * dot(bend, action).sin().powi(2),
        }
    }
}

/// The least objective over a full grid with this many levels of each channel.
fn exhaustive(flow: impl Fn(&[f64]) -> Outcome, problem: &Problem, levels: usize) -> f64 {
    let mut action = problem.zero();
    let mut least = f64::INFINITY;
    for point in 0..levels.pow(action.len() as u32) {
        for (channel, value) in action.iter_mut().enumerate() {
            let level = point / levels.pow(channel as u32) % levels;
            *value = 2.0 * level as f64 / (levels - 1) as f64 - 1.0;
        }
        let Outcome { performance, lift } = flow(&action);
        least =
            least.min(performance + problem.penalty(&action) + problem.lift_penalty * lift.abs());
    }
    least
}

#[test]
fn ora_is_within_a_fifth_of_a_percent_of_an_exhaustive_search() {
    let mut rng = stream(1, "flows");
    let mut misses = Vec::new();
    for (channels, levels) in [(1, 2001), (2, 201), (3, 41), (4, 17), (6, 7)] {
        for trial in 0..24 {
            let flow = random_flow(channels, &mut rng);
            let lift_penalty = [0.0, 0.3][trial % 2];
            let penalty = [0.0, 0.03, 0.1][trial % 3];
            // The last trials are discrete, with too many actions to try them all.
            let (step, levels) = match trial {
                0..16 => (None, levels),
                _ if channels == 1 => (Some(0.02), 101),
                _ if channels < 4 => (Some(0.2), 11),
                _ => (Some(0.5), 5),
            };
            let problem = problem(channels, step, penalty, lift_penalty);
            let found = search(&flow, &problem).trials;
            let excess = found[0].score.objective / exhaustive(&flow, &problem, levels) - 1.0;
            if excess > 0.002 {
                let tried = found.len();
                misses.push(format!("{channels} channels, trial {trial}: {excess} after {tried}"));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:?}");
}

/// Every channel lowers the drag alike. In each pair, the second gives twice the first's lift, downwards.
fn levers(action: &[f64]) -> Outcome {
    let lift = action.iter().zip([1.0, -2.0].iter().cycle()).map(|(value, arm)| arm * value).sum();
    Outcome { performance: 2.0 + 0.05 * action.iter().sum::<f64>(), lift }
}

#[test]
fn actuators_move_together_where_the_lift_penalty_stops_each_alone() {
    for channels in [2, 6, 12] {
        let best = &search(levers, &problem(channels, None, 0.0, 0.3)).trials[0];
        // Each pair does best at (−1, −½), where its lifts cancel.
        let exact = 2.0 - 0.05 * 0.75 * channels as f64;
        assert!(best.score.objective < exact + 1e-3, "{best:?} against {exact}");
    }
}

#[test]
fn ora_is_the_best_constant_under_both_penalties() {
    let bowl = |action: &[f64]| Outcome {
        performance: (action[0] - 0.3).powi(2) + (action[1] + 0.6).powi(2),
        lift: action[0],
    };
    for (step, lift_penalty, best) in
        [(Some(0.4), 0.0, [0.2, -0.2]), (None, 0.0, [0.15, -0.3]), (None, 1.0, [0.0, -0.3])]
    {
        let found = &search(bowl, &problem(2, step, 1.0, lift_penalty)).trials[0].action;
        let is_near = found.iter().zip(best).all(|(found, best)| (found - best).abs() < 0.02);
        assert!(is_near, "{found:?} against {best:?}");
    }
}

#[test]
fn a_gain_that_an_average_cannot_tell_leaves_ora_idle() {
    let nearly_symmetric = |action: &[f64]| Outcome {
        performance: 1.3 + action[0].powi(2),
        lift: 5.0 * action[0] + 1e-4,
    };
    assert_eq!(search(nearly_symmetric, &problem(1, None, 0.0, 0.2)).trials[0].action, [0.0]);
}

#[test]
fn actions_that_leave_the_bounds_only_lose() {
    let cliff = |action: &[f64]| Outcome {
        performance: if action[0] < -0.4 { f64::NAN } else { 1.0 + action[0] },
        lift: 0.0,
    };
    let best = search(cliff, &problem(1, None, 0.0, 0.0)).trials[0].action[0];
    assert!((-0.4..-0.33).contains(&best), "{best}");
}

fn parabola(centre: f64, level: f64) -> impl Fn(&[f64]) -> Outcome {
    move |action| Outcome { performance: level + (action[0] - centre).powi(2), lift: 0.0 }
}

#[test]
fn what_the_steps_cost_is_measured() {
    let halves = problem(1, Some(0.5), 0.0, 0.0);
    assert!((search(parabola(0.3, 1.0), &halves).gain_between_steps - 0.04).abs() < 1e-6);
    assert_eq!(search(parabola(0.49, 1.0), &halves).gain_between_steps, 0.0);
}

/// The trials on a parabola about 0.3 at the level 10, after a search of a cheaper `model` of it.
fn confirmed(model: impl Fn(&[f64]) -> Outcome, problem: &Problem) -> Vec<ConstantTrial> {
    let mut plant = Formula::new(parabola(0.3, 10.0));
    confirm_constants(&mut plant, problem, &episode(), search(model, problem)).unwrap().trials
}

#[test]
fn ora_is_the_plants_own_best_though_a_cheaper_model_screens_it() {
    let discrete = problem(1, Some(0.1), 0.0, 0.0);
    let continuous = problem(1, None, 0.0, 0.0);
    // A model within 1% spares most of the runs. One that is far out is seen to be.
    for (centre, level, most_runs) in [(0.24, 10.05, 21 / 2), (-0.5, 10.0, 21), (0.9, 12.0, 21)] {
        let trials = confirmed(parabola(centre, level), &discrete);
        assert_eq!(trials[0], search(parabola(0.3, 10.0), &discrete).trials[0]);
        let runs = trials.iter().filter(|trial| !trial.screened).count();
        assert!(trials.len() == 21 && runs <= most_runs, "{runs} runs for {centre}");

        let best = &confirmed(parabola(centre, level - 0.1), &continuous)[0];
        assert!(!best.screened && (best.action[0] - 0.3).abs() < 0.02, "{best:?}");
    }
}
