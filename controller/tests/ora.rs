//! ORA's search against an exhaustive one, on plants that are formulas.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use wakelab_controller::*;

/// Its performance and its lift are functions of the action.
struct Formula<F> {
    outcome: F,
    action: Vec<f64>,
}

impl<F: Fn(&[f64]) -> [f64; 2]> Plant for Formula<F> {
    fn reset(&mut self, _: u64) -> Result<()> {
        Ok(())
    }
    fn observe(&self) -> &[f64] {
        &[0.0]
    }
    fn act(&mut self, action: &[f64]) {
        self.action = action.into();
    }
    fn step(&mut self) -> Result<Outcome> {
        let [performance, lift] = (self.outcome)(&self.action);
        if performance.is_nan() {
            return Err(Error::OutOfBounds("too far".into()));
        }
        Ok(Outcome { performance, lift })
    }
}

fn formula<F: Fn(&[f64]) -> [f64; 2]>(outcome: F) -> Formula<F> {
    Formula { outcome, action: Vec::new() }
}

fn problem(channels: usize, step: Option<f64>, penalty: f64, lift_penalty: f64) -> Problem {
    Problem {
        channels: vec![Channel { min: -1.0, max: 1.0, step, penalty }; channels],
        sensors: 1,
        interval: 1.0,
        wait: 0,
        lift_penalty,
        confined: false,
        mirror: None,
    }
}

fn episode() -> Episode {
    Episode { seeds: vec![0], settle: 0, average: 1 }
}

fn search(outcome: impl Fn(&[f64]) -> [f64; 2], problem: &Problem) -> ConstantSearch {
    best_constant(&mut formula(outcome), problem, &episode()).unwrap()
}

/// A drag near 1.3 and a lift, with coupled terms and waves that no quadratic follows.
fn random_flow(channels: usize, rng: &mut ChaCha8Rng) -> impl Fn(&[f64]) -> [f64; 2] + use<> {
    let mut row = || -> Vec<f64> { (0..channels).map(|_| rng.random_range(-1.0..1.0)).collect() };
    let rows = [(); 6].map(|()| row());
    move |action| {
        let [slope, valley, saddle, wave, lift, bend]: [f64; 6] =
            rows.each_ref().map(|row| row.iter().zip(action).map(|(a, b)| a * b).sum());
        let drag = 0.08 * slope + 0.06 * valley.powi(2) - 0.03 * saddle.powi(2);
        [1.3 + drag + 0.03 * (2.0 * wave + 1.0).sin(), lift + 0.15 * bend.sin().powi(2)]
    }
}

/// The least objective over a full grid with this many levels of each channel.
fn exhaustive(flow: impl Fn(&[f64]) -> [f64; 2], problem: &Problem, levels: usize) -> f64 {
    let (channels, mut least) = (problem.channels.len() as u32, f64::INFINITY);
    for point in 0..levels.pow(channels) {
        let level = |channel| (point / levels.pow(channel) % levels) as f64;
        let action: Vec<f64> =
            (0..channels).map(|channel| 2.0 * level(channel) / (levels - 1) as f64 - 1.0).collect();
        let [performance, lift] = flow(&action);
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
            let (lift_penalty, penalty) = ([0.0, 0.3][trial % 2], [0.0, 0.03, 0.1][trial % 3]);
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
                misses.push((channels, trial, excess, found.len()));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:?}");
}

#[test]
fn actuators_move_together_where_the_lift_penalty_stops_each_alone() {
    for channels in [2, 6, 12] {
        let flow = |action: &[f64]| {
            let sides = action.iter().zip([1.0, -2.0].into_iter().cycle());
            [2.0 + 0.05 * action.iter().sum::<f64>(), sides.map(|(value, arm)| arm * value).sum()]
        };
        let best = &search(flow, &problem(channels, None, 0.0, 0.3)).trials[0];
        // Each pair does best at (−1, −½), where its lifts cancel.
        let exact = 2.0 - 0.05 * 0.75 * channels as f64;
        assert!(best.score.objective < exact + 1e-3, "{best:?} against {exact}");
    }
}

#[test]
fn ora_is_the_best_constant_under_both_penalties() {
    let bowl = |action: &[f64]| [(action[0] - 0.3).powi(2) + (action[1] + 0.6).powi(2), action[0]];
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
    let nearly_symmetric = |action: &[f64]| [1.3 + action[0].powi(2), 5.0 * action[0] + 1e-4];
    assert_eq!(search(nearly_symmetric, &problem(1, None, 0.0, 0.2)).trials[0].action, [0.0]);
}

#[test]
fn actions_that_leave_the_bounds_only_lose() {
    let cliff = |action: &[f64]| [if action[0] < -0.4 { f64::NAN } else { 1.0 + action[0] }, 0.0];
    let best = search(cliff, &problem(1, None, 0.0, 0.0)).trials[0].action[0];
    assert!((-0.4..-0.33).contains(&best), "{best}");
}

fn parabola(centre: f64, level: f64) -> impl Fn(&[f64]) -> [f64; 2] {
    move |action| [level + (action[0] - centre).powi(2), 0.0]
}

#[test]
fn what_the_steps_cost_is_measured() {
    let gain = |centre| search(parabola(centre, 1.0), &problem(1, Some(0.5), 0.0, 0.0));
    assert!((gain(0.3).gain_between_steps - 0.04).abs() < 1e-6);
    assert_eq!(gain(0.49).gain_between_steps, 0.0);
}

#[test]
fn ora_is_the_plants_own_best_though_a_cheaper_model_screens_it() {
    let confirm = |problem: &Problem, centre, level| {
        let screened = search(parabola(centre, level), problem);
        confirm_constants(&mut formula(parabola(0.3, 10.0)), problem, &episode(), screened).unwrap()
    };
    let discrete = problem(1, Some(0.1), 0.0, 0.0);
    // A model within 1% spares most of the runs. One that is far out is seen to be.
    for (centre, level, most_runs) in [(0.24, 10.05, 21 / 2), (-0.5, 10.0, 21), (0.9, 12.0, 21)] {
        let trials = confirm(&discrete, centre, level).trials;
        assert_eq!(trials[0], search(parabola(0.3, 10.0), &discrete).trials[0]);
        let runs = trials.iter().filter(|trial| !trial.screened).count();
        assert!(trials.len() == 21 && runs <= most_runs, "{runs} runs for {centre}");

        let best = &confirm(&problem(1, None, 0.0, 0.0), centre, level - 0.1).trials[0];
        assert!(!best.screened && (best.action[0] - 0.3).abs() < 0.02, "{best:?}");
    }
}
