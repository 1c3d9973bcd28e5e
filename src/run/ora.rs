//! ORA's part of a run: the search for the best constant action, and the other policies' challenge.

use wakelab_controller::{self as controller, ConstantTrial, Plant as _, Policy, is_clearly_lower};
use wakelab_postprocess::PolicySummary;
use wakelab_store::{Constants, Manifest, Record, write_json};

use super::law::Law;
use super::policies::{Policies, read_constants};
use crate::case::Method;
use crate::checkpoint::fingerprint;
use crate::plant::{self, Role};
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
        self.evaluate("ora", || {
            let action = self.search_constants()?;
            Ok(Law::Frozen(Policy::Constant { action }))
        })
    }

    fn search_constants(&self) -> Result<Vec<f64>> {
        let settings = self.settings();
        let (problem, episode) = (settings.problem(), settings.episode());
        let [searched, confirmed] =
            controller::expected_constants(&problem).map(|count| count * episode.samples(&problem));
        let search = |role, title, name| {
            self.journalled(
                role,
                (title, searched),
                self.checkpoint(name, "ora", true),
                |journal| controller::best_constant(journal, &problem, &episode),
            )
        };
        let found = if plant::kind_of(settings).screens_constants(settings) {
            let screened = search(Role::Training, "screening constant actions", "screen")?;
            self.journalled(
                Role::Evaluation,
                ("trying the best constant actions", confirmed),
                self.checkpoint("confirm", "ora", true),
                |journal| controller::confirm_constants(journal, &problem, &episode, screened),
            )?
        } else {
            search(Role::Evaluation, "trying constant actions", "search")?
        };
        // If every action leaves the plant's bounds, the evaluation of the best one will say how.
        let (mut trials, gain_between_steps) = (found.trials, found.gain_between_steps);
        let action = trials[0].action.clone();
        trials.retain(|trial| trial.action == action || !trial.score.is_out_of_bounds());
        let constants = Constants { trials, joint: true, gain_between_steps };
        write_json(&self.folder.policy("ora").constants(), &constants)?;
        Ok(action)
    }

    /// Tries each evaluated policy's mean action as a constant, and makes it ORA if it is better.
    /// So no policy that is steady in effect can beat ORA.
    pub fn challenge_ora(&self, manifest: &mut Manifest) -> Result<()> {
        if manifest.policies.iter().all(|policy| policy.name != "ora") {
            return Ok(());
        }
        let (problem, mut constants) = (self.settings().problem(), read_constants(self.folder)?);
        // An earlier try may have stopped between finding a better action and evaluating it.
        self.keep_ora_current(manifest, &constants)?;
        let ora = self.results("ora", manifest)?.objective;
        let challengers = self.challengers(manifest, &constants, ora)?;
        if !challengers.is_empty() {
            let mut to_beat = ora;
            for (challenger, trial) in challengers.iter().zip(self.try_challengers(&challengers)?) {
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
            constants.gain_between_steps =
                (constants.gain_between_steps - (ora - to_beat)).max(0.0);
            write_json(&self.folder.policy("ora").constants(), &constants)?;
            self.keep_ora_current(manifest, &constants)?;
        }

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

    /// Evaluates ORA again if its record is of another action than the best one.
    fn keep_ora_current(&self, manifest: &Manifest, constants: &Constants) -> Result<()> {
        let action = constants.trials[0].action.clone();
        let recorded = self.results("ora", manifest)?.action_mean;
        if self.settings().problem().distance(recorded.values(), &action) <= 1e-12 {
            return Ok(());
        }
        let task = format!("again-{}", fingerprint(&format!("{action:?}")));
        self.record("ora", &Law::Frozen(Policy::Constant { action }), &task)
    }

    /// The mean actions that are worth a run, given the objective of ORA.
    fn challengers(
        &self,
        manifest: &Manifest,
        constants: &Constants,
        ora: f64,
    ) -> Result<Vec<Challenger>> {
        let (settings, problem) = (self.settings(), self.settings().problem());
        let best = &constants.trials[0].action;
        let mut challengers: Vec<Challenger> = Vec::new();
        for entry in &manifest.policies {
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
        let (problem, episode) = (self.settings().problem(), self.settings().episode());
        let actions: Vec<Vec<f64>> = challengers.iter().map(|one| one.action.clone()).collect();
        let policies: Vec<Policy> =
            actions.iter().map(|action| Policy::Constant { action: action.clone() }).collect();
        let task = format!("challenge-{}", fingerprint(&format!("{actions:?}")));
        let scores = self.journalled(
            Role::Evaluation,
            ("trying the policies' mean actions", actions.len() * episode.samples(&problem)),
            self.checkpoint(&task, "ora", true),
            |journal| journal.try_policies(&policies, &episode, &problem),
        )?;
        let trial = |(action, score)| ConstantTrial { action, score, screened: false };
        Ok(actions.into_iter().zip(scores).map(trial).collect())
    }
}
