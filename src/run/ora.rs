//! ORA's part of a run: the search for the best constant action, and the other policies' challenge.

use wakelab_controller::{
    self as controller, ConstantSearch, ConstantTrial, ExpectedConstants, Plant as _, Policy,
    Stage, is_clearly_lower,
};
use wakelab_postprocess::PolicySummary;
use wakelab_store::{Constants, Manifest, Record, write_json};

use super::any_policy::AnyPolicy;
use super::policies::{Policies, Search};
use super::stored_policy::read_constants;
use crate::case::Method;
use crate::checkpoint::fingerprint;
use crate::plant;
use crate::trouble::Result;

/// A mean action within this share of each range of ORA's own is not worth a run.
const NEAR: f64 = 1.0 / 64.0;

/// A policy's mean action, as a constant one.
struct Challenger {
    action: Vec<f64>,
    /// Whether the policy holds that action, and yet scores above ORA.
    outscores_ora: bool,
}

impl Policies<'_> {
    /// Searches for ORA, and evaluates it.
    pub fn find_ora(&self) -> Result<()> {
        let ConstantSearch { mut trials, gain_between_steps, .. } = self.search_constants()?;
        // If every action leaves the plant's bounds, the evaluation of the best one will say how.
        let best = trials[0].action.clone();
        trials.retain(|trial| trial.action == best || !trial.score.is_out_of_bounds());
        let constants = Constants { trials, joint: true, gain_between_steps };
        write_json(&self.folder.policy("ora").constants(), &constants)?;
        self.evaluate("ora", &AnyPolicy::constant(best))
    }

    fn search_constants(&self) -> Result<ConstantSearch> {
        let settings = self.settings();
        let problem = settings.problem();
        let episode = settings.episode();
        let ExpectedConstants { searched, confirmed } = controller::expected_constants(&problem);
        let search = |stage, title, actions: usize, task| Search {
            stage,
            title,
            samples: actions * episode.samples(&problem),
            checkpoint: self.checkpoint(task, "ora"),
        };
        if !plant::screens_constants(plant::kind_of(settings), settings) {
            return self.search(
                search(Stage::Evaluation, "trying constant actions", searched, "search"),
                |journal| controller::best_constant(journal, &problem, &episode),
            );
        }
        let screened = self.search(
            search(Stage::Training, "screening constant actions", searched, "screen"),
            |journal| controller::best_constant(journal, &problem, &episode),
        )?;
        self.search(
            search(Stage::Evaluation, "trying the best constant actions", confirmed, "confirm"),
            |journal| controller::confirm_constants(journal, &problem, &episode, screened),
        )
    }

    /// Tries each evaluated policy's mean action as a constant, and makes it ORA if it is better.
    /// So no policy that is steady in effect can beat ORA.
    pub fn challenge_ora(&self, manifest: &mut Manifest) -> Result<()> {
        if manifest.policies.iter().all(|policy| policy.name != "ora") {
            return Ok(());
        }
        let mut constants = read_constants(self.folder)?;
        // An earlier try may have stopped between finding a better action and evaluating it.
        let ora = self.evaluate_best(manifest, &constants)?;
        let challengers = self.challengers(manifest, &constants, ora)?;
        if !challengers.is_empty() {
            let trials = self.try_challengers(&challengers)?;
            rank_challengers(&mut constants, &challengers, trials, ora);
            write_json(&self.folder.policy("ora").constants(), &constants)?;
            self.evaluate_best(manifest, &constants)?;
        }

        let problem = self.settings().problem();
        let mut allowed = constants.trials[0].action.clone();
        problem.allow(&mut allowed);
        if problem.distance(&allowed, &constants.trials[0].action) > 1e-9 {
            manifest.warnings.push(
                "ORA's action is an open-loop controller's mean, which lies between the actuator's steps, and \
                 another there may be better. Set actuator.continuous = true to search them all."
                    .into(),
            );
        }
        Ok(())
    }

    fn results(&self, name: &str, manifest: &Manifest) -> Result<PolicySummary> {
        let folder = self.folder.policy(name);
        let record = Record::read(&folder.record())?;
        Ok(wakelab_postprocess::measure(manifest, folder, record)?)
    }

    /// Evaluates ORA again if its record is of another action than the best one. Returns its objective.
    fn evaluate_best(&self, manifest: &Manifest, constants: &Constants) -> Result<f64> {
        let best = constants.trials[0].action.clone();
        let recorded = self.results("ora", manifest)?;
        if self.settings().problem().distance(recorded.action_mean.values(), &best) <= 1e-12 {
            return Ok(recorded.objective);
        }
        let task = format!("again-{}", fingerprint(&format!("{best:?}")));
        self.evaluate_as(&task, "ora", &AnyPolicy::constant(best))?;
        Ok(self.results("ora", manifest)?.objective)
    }

    /// The mean actions that are worth a run, given the objective of ORA.
    fn challengers(
        &self,
        manifest: &Manifest,
        constants: &Constants,
        ora: f64,
    ) -> Result<Vec<Challenger>> {
        let settings = self.settings();
        let problem = settings.problem();
        let best = &constants.trials[0].action;
        let mut challengers: Vec<Challenger> = Vec::new();
        for entry in &manifest.policies {
            // The baselines have no method, and are no challengers.
            let Some(method) = settings.method(&entry.name) else { continue };
            let results = self.results(&entry.name, manifest)?;
            let mut action = results.action_mean.values().to_vec();
            // Only an open loop may act between an actuator's steps.
            if !matches!(method, Method::Given(Policy::Constant { .. } | Policy::Sine { .. })) {
                problem.allow(&mut action);
            }
            let outscores_ora = results.is_steady() && results.objective < ora && action != *best;
            let is_new = constants.trials.iter().all(|trial| trial.action != action)
                && problem.distance(&action, best) > NEAR;
            if let Some(same) = challengers.iter_mut().find(|other| other.action == action) {
                same.outscores_ora |= outscores_ora;
            } else if is_new || outscores_ora {
                challengers.push(Challenger { action, outscores_ora });
            }
        }
        Ok(challengers)
    }

    fn try_challengers(&self, challengers: &[Challenger]) -> Result<Vec<ConstantTrial>> {
        let problem = self.settings().problem();
        let episode = self.settings().episode();
        let actions: Vec<Vec<f64>> =
            challengers.iter().map(|challenger| challenger.action.clone()).collect();
        let policies: Vec<Policy> =
            actions.iter().map(|action| Policy::Constant { action: action.clone() }).collect();
        let task = format!("challenge-{}", fingerprint(&format!("{actions:?}")));
        let search = Search {
            stage: Stage::Evaluation,
            title: "trying the policies' mean actions",
            samples: actions.len() * episode.samples(&problem),
            checkpoint: self.checkpoint(&task, "ora"),
        };
        let scores =
            self.search(search, |journal| journal.try_policies(&policies, &episode, &problem))?;
        let mut trials = Vec::new();
        for (action, score) in actions.into_iter().zip(scores) {
            trials.push(ConstantTrial { action, score, screened: false });
        }
        Ok(trials)
    }
}

/// Puts the challengers' `trials` among the search's, with the winner first. `ora` is the objective
/// of the best action so far.
fn rank_challengers(
    constants: &mut Constants,
    challengers: &[Challenger],
    trials: Vec<ConstantTrial>,
    ora: f64,
) {
    let mut to_beat = ora;
    for (challenger, trial) in challengers.iter().zip(trials) {
        let objective = trial.score.objective;
        let wins = is_clearly_lower(objective, to_beat)
            || (challenger.outscores_ora && objective < to_beat);
        constants.trials.retain(|known| known.action != trial.action);
        if wins {
            constants.trials.insert(0, trial);
            to_beat = objective;
        } else if !trial.score.is_out_of_bounds() {
            constants.trials.push(trial);
        }
    }
    constants.trials[1..].sort_by(|a, b| a.score.objective.total_cmp(&b.score.objective));
    constants.gain_between_steps = (constants.gain_between_steps - (ora - to_beat)).max(0.0);
}
