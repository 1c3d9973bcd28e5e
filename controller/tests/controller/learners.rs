//! The learners on small plants whose best policy is known.

use wakelab_controller::*;

use crate::toy_plants::{Brittle, Chain, LatePayoff, SWITCH, Trap, continuous, problem};

fn objective(plant: &mut dyn Plant, policy: &Policy, problem: &Problem) -> f64 {
    let episode = Episode { seeds: vec![77, 78], settle: 50, average: 4000 };
    plant.try_policies(std::slice::from_ref(policy), &episode, problem).unwrap()[0].objective
}

/// Q-learning whose states are the whole parts of one sensor's present reading.
fn q_learning_on_whole_readings() -> QLearning {
    let mut learner = QLearning::default();
    learner.hash.delays = Delays::Count(1);
    learner.hash.test_vectors = 1;
    learner.hash.quantisation_length = Some(1.0);
    learner
}

/// The chain's Q-factors, by state and then action, by value iteration on its true probabilities.
fn exact_q_factors(discount: f64) -> [[f64; 2]; 3] {
    let mut factors = [[0.0_f64; 2]; 3];
    for _ in 0..2000 {
        let mut on_arrival = [0.0; 3];
        for (state, [left, right]) in factors.iter().enumerate() {
            on_arrival[state] = discount * left.max(*right) - Chain::COSTS[state];
        }
        for (state, [left, right]) in factors.iter_mut().enumerate() {
            *left = on_arrival[0];
            *right = Chain::SUCCESS * on_arrival[(state + 1).min(2)]
                + (1.0 - Chain::SUCCESS) * on_arrival[state];
        }
    }
    factors
}

#[test]
fn q_learning_finds_the_optimum_of_a_markov_process() {
    for (seed, discount, best) in
        [(1, 0.9, [1.0, 1.0, 1.0]), (2, 0.9, [1.0, 1.0, 1.0]), (3, 0.2, [0.0, 1.0, 1.0])]
    {
        let mut learner = q_learning_on_whole_readings();
        learner.samples = 20_000;
        learner.discount = discount;
        let training = learner.learn(&mut Chain::new(), &problem(&[SWITCH], 1), seed).unwrap();
        let Policy::Table(table) = &training.policy else { panic!("Q-learning gives a table") };
        assert_eq!(table.actions.concat(), best);
        let model = training.model.unwrap();
        for (state, exact) in exact_q_factors(discount).into_iter().enumerate() {
            let learned = &model.q_factors[state];
            for action in 0..2 {
                let error = learned[action].unwrap() - exact[action];
                assert!(error.abs() < 0.1, "{learned:?} against {exact:?}");
            }
            assert!((model.values[state] - exact[0].max(exact[1])).abs() < 0.1);
        }
    }
}

#[test]
fn q_learning_goes_on_after_leaving_the_bounds_and_learns_not_to() {
    let mut plant = Brittle::default();
    let problem = problem(&[SWITCH], 1);
    let training = q_learning_on_whole_readings().learn(&mut plant, &problem, 1).unwrap();
    assert!(plant.breaks > 10);
    assert!((objective(&mut plant, &training.policy, &problem) - 0.5).abs() < 1e-3);
}

#[test]
fn repeated_policies_get_the_scores_that_they_get_in_turn() {
    let policies = [0.5, 0.5, -1.0, 0.5, 0.25, 0.25].map(|a| Policy::Constant { action: vec![a] });
    let episode = Episode { seeds: vec![1, 2, 3], settle: 5, average: 20 };
    let mut plant = LatePayoff::default();
    let problem = problem(&[Channel { penalty: 0.5, ..continuous(1.0) }], 2);
    assert_eq!(
        try_in_parallel(&plant, &policies, &episode, &problem).unwrap(),
        try_in_turn(&mut plant, &policies, &episode, &problem).unwrap()
    );
}

#[test]
fn the_stronger_learners_find_a_payoff_that_comes_late() {
    let mut table_search = PolicySearch::default();
    table_search.form = PolicyForm::Table;
    table_search.samples = 600_000;
    table_search.average = 300.0;
    table_search.hash.centred = true;
    table_search.hash.test_vectors = 2;
    let mut filter_search = PolicySearch::default();
    filter_search.average = 100.0;
    let learners: [&dyn Learner; 3] = [&PolicyIteration::default(), &filter_search, &table_search];
    for learner in learners {
        for step in [Some(0.25), None] {
            let problem = problem(&[Channel { min: -1.5, max: 1.5, step, penalty: 0.5 }], 2);
            let training = learner.learn(&mut LatePayoff::default(), &problem, 1).unwrap();
            let cost = objective(&mut LatePayoff::default(), &training.policy, &problem);
            assert!((-0.2501..-0.22).contains(&cost), "{cost} with steps of {step:?}");
            assert!(training.samples <= learner.samples());
            assert!(training.is_sound(1));
            assert!(training.policy.fits(2, 1));
            assert_eq!(training, learner.learn(&mut LatePayoff::default(), &problem, 1).unwrap());
        }
    }
}

#[test]
fn policy_iteration_needs_no_penalty_and_keeps_to_its_samples() {
    let mut plant = LatePayoff::default();
    let problem = problem(&[Channel { step: Some(0.25), ..continuous(1.0) }], 2);
    let training = PolicyIteration::default().learn(&mut plant, &problem, 1).unwrap();
    assert_eq!(training.samples, 10_000);
    // One step belongs to the reset.
    assert_eq!(plant.steps, 10_001);
    // Bang-bang control earns the mean of |cos|, 2/π.
    assert!(objective(&mut plant, &training.policy, &problem) < -0.6);
}

#[test]
fn a_filter_search_that_loses_its_way_does_no_harm() {
    let problem = problem(&[continuous(1.0)], 2);
    let training = PolicySearch::default().learn(&mut Trap::default(), &problem, 1).unwrap();
    assert_eq!(objective(&mut Trap::default(), &training.policy, &problem), 0.0);
}
