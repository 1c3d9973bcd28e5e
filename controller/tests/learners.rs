//! The learners on small plants whose best policy is known.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use wakelab_controller::*;

fn problem(min: f64, max: f64, step: Option<f64>, penalty: f64, sensors: usize) -> Problem {
    Problem {
        channels: vec![Channel { min, max, step, penalty }],
        sensors,
        interval: 1.0,
        wait: 14,
        lift_penalty: 0.0,
        confined: false,
        mirror: None,
    }
}

fn score(plant: &mut dyn Plant, policy: &Policy, problem: &Problem) -> f64 {
    let episode = Episode { seeds: vec![77, 78], settle: 50, average: 4000 };
    plant.try_policies(std::slice::from_ref(policy), &episode, problem).unwrap()[0].objective
}

/// Three states in a row, read directly. Action 1 tries to move right, and action 0 goes back to
/// the left. The left costs 1, the middle 2 and the right 0, so the way to the best state is uphill.
struct Chain {
    state: [f64; 1],
    action: f64,
    rng: ChaCha8Rng,
}

const CHAIN_COSTS: [f64; 3] = [1.0, 2.0, 0.0];
const CHAIN_SUCCESS: f64 = 0.8;

impl Plant for Chain {
    fn reset(&mut self, seed: u64) -> Result<()> {
        (self.state, self.rng) = ([0.5], stream(seed, "chain"));
        Ok(())
    }
    fn observe(&self) -> &[f64] {
        &self.state
    }
    fn act(&mut self, action: &[f64]) {
        self.action = action[0];
    }
    fn step(&mut self) -> Result<Outcome> {
        let moved = f64::from(self.rng.random_bool(CHAIN_SUCCESS));
        self.state[0] = if self.action == 0.0 { 0.5 } else { (self.state[0] + moved).min(2.5) };
        Ok(Outcome { performance: CHAIN_COSTS[self.state[0] as usize], lift: 0.0 })
    }
}

/// The chain's Q-factors by value iteration on its true probabilities.
fn exact_q_factors(discount: f64) -> [[f64; 2]; 3] {
    (0..2000).fold([[0.0_f64; 2]; 3], |q, _| {
        let arrive = |state: usize| discount * q[state][0].max(q[state][1]) - CHAIN_COSTS[state];
        [0, 1, 2].map(|state| {
            [
                arrive(0),
                CHAIN_SUCCESS * arrive((state + 1).min(2)) + (1.0 - CHAIN_SUCCESS) * arrive(state),
            ]
        })
    })
}

#[test]
fn q_learning_finds_the_optimum_of_a_markov_process() {
    for (seed, discount, best) in
        [(1, 0.9, [1.0, 1.0, 1.0]), (2, 0.9, [1.0, 1.0, 1.0]), (3, 0.2, [0.0, 1.0, 1.0])]
    {
        let mut learner = QLearning::default();
        (learner.hash.delays, learner.hash.test_vectors, learner.hash.quantisation_length) =
            (Delays::Count(1), 1, Some(1.0));
        (learner.samples, learner.discount) = (20_000, discount);
        let mut chain = Chain { state: [0.5], action: 0.0, rng: stream(0, "chain") };
        let training =
            learner.learn(&mut chain, &problem(0.0, 1.0, Some(1.0), 0.0, 1), seed).unwrap();
        let Policy::Table(table) = &training.policy else { panic!("Q-learning gives a table") };
        assert_eq!(table.actions.concat(), best);
        let model = training.model.unwrap();
        for ((learned, exact), value) in
            model.q_factors.iter().zip(exact_q_factors(discount)).zip(model.values)
        {
            assert!(
                learned
                    .iter()
                    .zip(exact)
                    .all(|(learned, exact)| (learned.unwrap() - exact).abs() < 0.1),
                "{learned:?} against {exact:?}"
            );
            assert!((value - exact[0].max(exact[1])).abs() < 0.1);
        }
    }
}

/// A phase that turns steadily, read by two sensors of unlike size. An action pays off 12 samples
/// later, by `cos(phase)` times itself, so under a penalty of ½ the best cost is −¼.
#[derive(Clone, Default)]
struct LatePayoff {
    phase: f64,
    readings: [f64; 2],
    action: f64,
    owed: [f64; 12],
    steps: usize,
}

impl Plant for LatePayoff {
    fn reset(&mut self, seed: u64) -> Result<()> {
        *self = Self { phase: TAU * stream(seed, "phase").random::<f64>(), ..Self::default() };
        self.step().map(drop)
    }
    fn observe(&self) -> &[f64] {
        &self.readings
    }
    fn act(&mut self, action: &[f64]) {
        self.action = action[0];
    }
    fn step(&mut self) -> Result<Outcome> {
        self.owed.rotate_left(1);
        let performance = std::mem::replace(&mut self.owed[11], self.action * self.phase.cos());
        (self.phase, self.steps) = (self.phase + 0.4577, self.steps + 1);
        self.readings = [3.0 + self.phase.sin(), 100.0 * (self.phase + 1.0).cos()];
        Ok(Outcome { performance, lift: self.action })
    }
    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        try_in_parallel(self, policies, episode, problem)
    }
}

#[test]
fn repeated_policies_get_the_scores_that_they_get_in_turn() {
    let policies = [0.5, 0.5, -1.0, 0.5, 0.25, 0.25].map(|a| Policy::Constant { action: vec![a] });
    let episode = Episode { seeds: vec![1, 2, 3], settle: 5, average: 20 };
    let (mut plant, problem) = (LatePayoff::default(), problem(-1.0, 1.0, None, 0.5, 2));
    assert_eq!(
        try_in_parallel(&plant, &policies, &episode, &problem).unwrap(),
        try_in_turn(&mut plant, &policies, &episode, &problem).unwrap()
    );
}

#[test]
fn the_stronger_learners_find_a_payoff_that_comes_late() {
    let mut table_search = PolicySearch::default();
    (table_search.form, table_search.samples, table_search.average) =
        (PolicyForm::Table, 600_000, 300.0);
    (table_search.hash.centred, table_search.hash.test_vectors) = (true, 2);
    let mut filter_search = PolicySearch::default();
    filter_search.average = 100.0;
    let learners: [&dyn Learner; 3] = [&PolicyIteration::default(), &filter_search, &table_search];
    for (learner, step) in
        learners.into_iter().flat_map(|learner| [(learner, Some(0.25)), (learner, None)])
    {
        let problem = problem(-1.5, 1.5, step, 0.5, 2);
        let training = learner.learn(&mut LatePayoff::default(), &problem, 1).unwrap();
        let cost = score(&mut LatePayoff::default(), &training.policy, &problem);
        assert!((-0.2501..-0.22).contains(&cost), "{cost} with steps of {step:?}");
        assert!(
            training.samples <= learner.samples()
                && training.is_sound(1)
                && training.policy.fits(2, 1)
        );
        assert_eq!(training, learner.learn(&mut LatePayoff::default(), &problem, 1).unwrap());
    }
}

#[test]
fn policy_iteration_needs_no_penalty_and_keeps_to_its_samples() {
    let (mut plant, problem) = (LatePayoff::default(), problem(-1.0, 1.0, Some(0.25), 0.0, 2));
    let training = PolicyIteration::default().learn(&mut plant, &problem, 1).unwrap();
    // One step belongs to the reset.
    assert_eq!((plant.steps, training.samples), (10_001, 10_000));
    // Bang-bang control earns the mean of |cos|, 2/π.
    assert!(score(&mut plant, &training.policy, &problem) < -0.6);
}

/// Any action at all is ruinous, and the more so the smaller it is, which leads a search astray.
#[derive(Clone, Default)]
struct Trap(LatePayoff);

impl Plant for Trap {
    fn reset(&mut self, seed: u64) -> Result<()> {
        self.0.reset(seed)
    }
    fn observe(&self) -> &[f64] {
        self.0.observe()
    }
    fn act(&mut self, action: &[f64]) {
        self.0.act(action);
    }
    fn step(&mut self) -> Result<Outcome> {
        let size = self.0.step()?.lift.abs();
        Ok(Outcome { performance: if size == 0.0 { 0.0 } else { 5.0 - size }, lift: 0.0 })
    }
}

#[test]
fn a_filter_search_that_loses_its_way_does_no_harm() {
    let problem = problem(-1.0, 1.0, None, 0.0, 2);
    let training = PolicySearch::default().learn(&mut Trap::default(), &problem, 1).unwrap();
    assert_eq!(score(&mut Trap::default(), &training.policy, &problem), 0.0);
}

#[test]
fn a_pid_follows_its_formula_and_does_not_wind_up() {
    let problem = Problem { interval: 0.5, wait: 10, ..problem(-100.0, 100.0, None, 0.0, 2) };
    let pid = |gains| Policy::Pid(Pid { sensor: 1, gains: vec![gains], delay: 1.2, setpoint: 3.0 });
    let (mut agent, mut integral) = (Agent::new(&pid([0.3, 0.02, 0.7]), &problem), 0.0);
    for sample in 0..30 {
        let time = 0.5 * f64::from(sample);
        let (action, error) = (agent.act(&[9.0, 2.0 * time])[0], 2.0 * (time - 1.2) - 3.0);
        integral += if sample < 10 { 0.0 } else { 0.5 * error };
        let expected = if sample < 10 { 0.0 } else { 0.3 * error + 0.02 * integral + 0.7 * 2.0 };
        assert!((action - expected).abs() < 1e-12, "{action} at {time}");
    }

    let mut agent = Agent::new(&pid([0.0, 10.0, 0.0]), &problem);
    assert_eq!((0..1000).map(|_| agent.act(&[0.0, 4.0])[0]).last(), Some(100.0));
    assert!((0..5).map(|_| agent.act(&[0.0, 2.0])[0]).last().unwrap() < 100.0);
}

/// An unstable oscillation behind a slow lag, with two inputs and two outputs.
fn unstable_model() -> LinearModel {
    let (sin, cos) = 0.3_f64.sin_cos();
    LinearModel {
        a: vec![
            vec![1.03 * cos, -1.03 * sin, 0.2],
            vec![1.03 * sin, 1.03 * cos, 0.0],
            vec![0.0, 0.0, 0.8],
        ],
        b: vec![vec![0.0, 0.1], vec![0.0, 0.0], vec![1.0, -0.5]],
        c: vec![vec![1.0, 0.0, 0.0], vec![0.0, 300.0, 100.0]],
        interval: 0.5,
        action: vec![0.1, 0.0],
        readings: vec![2.0, -1.0],
    }
}

#[test]
fn a_model_is_found_again_from_its_impulse_responses() {
    let truth = unstable_model();
    let respond = |input: &dyn Fn(usize) -> Vec<f64>| {
        let inputs: Vec<_> = (0..120).map(input).collect();
        Response { outputs: truth.respond(&inputs), inputs }
    };
    let impulses = [[2.0, 0.0], [0.0, 0.5]]
        .map(|size| respond(&|k| size.map(|one| one * f64::from(k == 0)).into()));
    let blank = LinearModel { a: vec![], b: vec![], c: vec![], ..truth.clone() };
    let model = fit(&blank, &impulses, |pole| pole.re < 0.1).unwrap();
    let poles = model.poles().unwrap();
    assert_eq!(model.order(), 3);
    assert!((poles[0].re - 2.0 * 1.03_f64.ln()).hypot(poles[0].im - 0.6) < 1e-9, "{poles:?}");
    let unseen = respond(&|k| vec![(k as f64).sin(), (0.1 * k as f64).cos()]);
    assert!(unseen.error_of(&model) < 1e-9);
    assert!(unseen.error_of(&LinearModel { b: vec![vec![0.0; 2]; 3], ..model }) > 0.99);
}

#[test]
fn lqg_has_the_gains_of_the_scalar_riccati_equation() {
    let (a, b, c) = (1.2, 0.5, 2.0);
    let model = LinearModel {
        a: vec![vec![a]],
        b: vec![vec![b]],
        c: vec![vec![c]],
        interval: 1.0,
        action: vec![0.0],
        readings: vec![0.0],
    };
    let (weights, problem) = (Lqg::default(), problem(-1.0, 1.0, None, 0.0, 1));
    let regulator = weights.design(&model, &problem.channels).unwrap();
    let gain = |b: f64, c: f64, weight: f64| {
        let x = (0..1000).fold(0.0, |x, _| c * c + a * a * x * weight / (weight + b * b * x));
        b * x / (weight + b * b * x)
    };
    assert!((regulator.feedback[0][0] - a * gain(b, c, weights.action_weight)).abs() < 1e-9);
    assert!((regulator.observer[0][0] - gain(c, b, weights.noise_ratio)).abs() < 1e-9);
    let unreachable = LinearModel { b: vec![vec![0.0]], ..model };
    assert!(weights.design(&unreachable, &problem.channels).is_err());
}

#[test]
fn lqg_comes_to_rest_though_its_steady_readings_are_wrong() {
    let model = LinearModel { action: vec![0.0; 2], ..unstable_model() };
    let one = problem(-50.0, 50.0, None, 0.0, 2);
    let problem =
        Problem { channels: [one.channels.clone(), one.channels.clone()].concat(), ..one };
    let regulator = Lqg::default().design(&model, &problem.channels).unwrap();
    let mut agent = Agent::new(&Policy::Regulator(regulator), &problem);
    let (mut inputs, mut departures) = (Vec::new(), vec![0.0; 2]);
    for _ in 0..600 {
        let readings = [2.05 + departures[0], -1.3 + departures[1]];
        inputs.push(agent.act(&readings).to_vec());
        departures = model.respond(&inputs).pop().unwrap();
    }
    let size = |inputs: &[Vec<f64>]| inputs.concat().iter().fold(0.0, |most, u| u.abs().max(most));
    assert!(size(&inputs[590..]) < 1e-4 * size(&inputs), "{:?}", inputs[599]);
}

/// Each margin against a run of the loop in time, with the actuators just inside it and just outside.
#[test]
fn a_regulators_gain_margins_are_where_its_loop_turns_unstable() {
    let model = LinearModel { action: vec![0.0; 2], readings: vec![0.0; 2], ..unstable_model() };
    let one = problem(-1e300, 1e300, None, 0.0, 2);
    let problem = Problem { channels: vec![one.channels[0]; 2], wait: 0, ..one };
    let ranges = [Channel { min: -1.0, max: 1.0, step: None, penalty: 0.0 }; 2];
    let regulator = Lqg::default().design(&model, &ranges).unwrap();
    let grows = |gain: f64| {
        let mut agent = Agent::new(&Policy::Regulator(regulator.clone()), &problem);
        let (mut inputs, mut readings) = (vec![vec![1.0, 1.0]], Vec::new());
        for _ in 0..1500 {
            readings = model.respond(&inputs).pop().unwrap();
            inputs.push(agent.act(&readings).iter().map(|action| gain * action).collect());
            if readings[0].abs() > 1e6 || readings[0].abs().max(readings[1].abs()) < 1e-6 {
                break;
            }
        }
        readings[0].abs() > 1.0
    };
    let [least, greatest] = regulator.margins(&model).unwrap().gains;
    assert!(
        !grows(1.1 * least) && !grows(0.9 * greatest) && grows(1.1 * greatest),
        "{least} {greatest}"
    );
}

/// With perfect readings, `x′ = a·x + c·b·u` and `u = −k·x` are stable while `|a − c·b·k| < 1`.
#[test]
fn a_scalar_loop_has_the_margins_of_its_formula() {
    let (a, b, k): (f64, f64, f64) = (1.2, 0.5, 1.6);
    let model = LinearModel {
        a: vec![vec![a]],
        b: vec![vec![b]],
        c: vec![vec![1.0]],
        interval: 1.0,
        action: vec![0.0],
        readings: vec![0.0],
    };
    let regulator =
        Regulator { model: model.clone(), observer: vec![vec![1.0]], feedback: vec![vec![k]] };
    let Margins { gains: [least, greatest], phase } = regulator.margins(&model).unwrap();
    let exact_phase = ((a * a + (b * k).powi(2) - 1.0) / (2.0 * a * b * k)).acos().to_degrees();
    for (found, exact) in
        [(least, (a - 1.0) / (b * k)), (greatest, (a + 1.0) / (b * k)), (phase, exact_phase)]
    {
        assert!((found / exact - 1.0).abs() < 1e-3, "{found} against {exact}");
    }
}

/// Each action lowers the cost at once, but adds to a load that breaks the plant at 4.
#[derive(Default)]
struct Brittle {
    load: [f64; 1],
    action: f64,
    breaks: usize,
}

impl Plant for Brittle {
    fn reset(&mut self, _: u64) -> Result<()> {
        (self.load, self.action) = ([0.5], 0.0);
        Ok(())
    }
    fn observe(&self) -> &[f64] {
        &self.load
    }
    fn act(&mut self, action: &[f64]) {
        self.action = action[0];
    }
    fn step(&mut self) -> Result<Outcome> {
        self.load[0] = (self.load[0] + 2.0 * self.action - 1.0).max(0.5);
        if self.load[0] > 4.0 {
            self.breaks += 1;
            return Err(Error::OutOfBounds("broken".into()));
        }
        Ok(Outcome { performance: 1.0 - self.action, lift: 0.0 })
    }
}

#[test]
fn q_learning_goes_on_after_leaving_the_bounds_and_learns_not_to() {
    let mut learner = QLearning::default();
    (learner.hash.delays, learner.hash.test_vectors, learner.hash.quantisation_length) =
        (Delays::Count(1), 1, Some(1.0));
    let (mut plant, problem) = (Brittle::default(), problem(0.0, 1.0, Some(1.0), 0.0, 1));
    let training = learner.learn(&mut plant, &problem, 1).unwrap();
    assert!(plant.breaks > 10);
    assert!((score(&mut plant, &training.policy, &problem) - 0.5).abs() < 1e-3);
}
