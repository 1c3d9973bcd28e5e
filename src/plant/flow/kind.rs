//! Any [`FlowSection`] as a kind of plant.

use wakelab_controller::Stage;
use wakelab_store::GridQuality;

use super::actuators::Effect;
use super::develop::{self, TYPICAL_TIME};
use super::mount::{self, Mount};
use super::section::{Conditions, FlowSection, GridPlan};
use super::simulation::FlowPlant;
use super::{recorder, sensors, snapshots};
use crate::case::{Analysis, Fault, Point, Resolution, Settings, Start};
use crate::checkpoint::{Checkpoint, fingerprint};
use crate::plant::kind::{
    Description, Expense, Grids, Kind, Site, StabilityAnalysis, Starts, check_devices,
};
use crate::plant::sine::SineSampling;
use crate::plant::system::Built;
use crate::trouble::Result;

/// The Reynolds number above which a real cylinder's wake is three-dimensional.
const THREE_DIMENSIONAL: f64 = 190.0;

impl<F: FlowSection> Kind for F {
    fn check(&self, settings: &Settings) -> Result<(), Fault> {
        check_devices(
            settings,
            |_, actuator| Effect::of(actuator).is_some(),
            sensors::is_of_flow,
            "\"forcing\" and \"state\" are for Lorenz, and \"signal\" and \"reading\" for an external plant",
        )?;
        let conditions = self.conditions();
        mount::check(&conditions, settings)?;
        self.check_limits(settings)?;
        if settings.learners().next().is_some() && conditions.start != Start::Developed {
            return Err(Fault::new(
                "plant.start",
                "a learner needs a developed wake",
                "use \"developed\", or replay a saved policy",
            ));
        }
        Ok(())
    }

    fn describe(&self, settings: &Settings) -> Description {
        let conditions = self.conditions();
        let mut title = format!("{} at Re = {}", self.name(), conditions.reynolds);
        title += &mount::describe(&conditions);
        if let Some(gusts) = conditions.gusts {
            title += &format!(", in gusts of ±{}°", gusts.angle);
        }
        let grid = self.plan_grid(settings, Stage::Evaluation);
        Description {
            kind: F::KIND,
            title,
            performance: settings.cost.describe(),
            notes: notes(&conditions, settings),
            warnings: warnings(self, settings),
            grid: Some(GridQuality {
                resolved_length: grid.resolved_length,
                is_draft: conditions.resolution == Resolution::Draft,
            }),
            resolved_actions: grid.resolved_actions,
            published: self.published(),
        }
    }

    /// The seed picks the gusts, and the phase of the shedding in a developed wake.
    fn starts(&self) -> Starts {
        let conditions = self.conditions();
        let has_phase = conditions.start == Start::Developed && self.may_shed();
        if has_phase || conditions.gusts.is_some() { Starts::OneIsEnough } else { Starts::AllAlike }
    }

    fn sine_sampling(&self, settings: &Settings) -> SineSampling {
        let every = self.plan_grid(settings, Stage::Evaluation).time_step;
        SineSampling { every, key: "plant.grid.time_step" }
    }

    fn expense(&self, settings: &Settings, stage: Stage) -> Expense {
        let GridPlan { sample_seconds, time_step, nodes, .. } = self.plan_grid(settings, stage);
        let mount = Mount::of(&self.conditions());
        let recorded_bytes = recorder::expected_bytes(settings, &mount, time_step)
            + snapshots::expected_bytes(settings, &mount, nodes);
        Expense { sample_seconds, start_up_time: TYPICAL_TIME, recorded_bytes }
    }

    fn build(&self, settings: &Settings, stage: Stage, site: Site) -> Result<Built> {
        let conditions = self.conditions();
        let mut flow = self.flow_at_rest(settings, stage)?;
        let mut doubts = Vec::new();
        if conditions.start == Start::Developed {
            let title = match stage {
                Stage::Training => "developing the wake for training",
                Stage::Evaluation => "developing the wake",
                Stage::Verification => "developing the wake on the finer grid",
            };
            let task = site.progress.task(title, TYPICAL_TIME as usize);
            let file = site.starts.map(|folder| folder.join(self.start_name(settings, stage)));
            let checkpoint = Checkpoint::new(file, settings.output.checkpoint_seconds);
            let has_settled = develop::develop(&mut flow, conditions.reynolds, checkpoint, &task)
                .map_err(|trouble| trouble.during(title))?;
            task.finish();
            if !has_settled {
                doubts.push(
                    "The uncontrolled wake's lift was still changing in size when control began. \
                     Check the time series, and raise control.start if it drifts."
                        .into(),
                );
            }
        }
        Ok(Built { doubts, ..Built::new(FlowPlant::new(settings, conditions, flow)) })
    }

    fn grids(&self) -> Option<&dyn Grids> {
        Some(self)
    }

    fn stability(&self) -> Option<&dyn StabilityAnalysis> {
        self.steady_analysis()
    }
}

impl<F: FlowSection> Grids for F {
    fn describe_grid(&self, settings: &Settings, stage: Stage) -> String {
        self.plan_grid(settings, stage).description
    }

    fn trains_apart(&self, settings: &Settings) -> bool {
        self.conditions().resolution != settings.training.resolution
    }

    fn holds_probes(&self, settings: &Settings, stage: Stage) -> bool {
        let probes: Vec<Point> = sensors::probes(settings).iter().map(|probe| probe.at).collect();
        self.reaches(settings, stage, &probes)
    }

    fn start_name(&self, settings: &Settings, stage: Stage) -> String {
        let identity = self.plan_grid(settings, stage).wake_identity;
        format!("wake-{}", fingerprint(&format!("{:?} {identity}", F::KIND)))
    }
}

fn notes(conditions: &Conditions, settings: &Settings) -> Vec<String> {
    let mut notes = Vec::new();
    if conditions.reynolds > THREE_DIMENSIONAL {
        notes
            .push("Real wakes are three-dimensional above Re ≈ 190; this flow is two-dimensional.");
    }
    if conditions.gusts.is_some() && settings.does(Analysis::Stability) {
        notes.push("The steady flow is that of a steady stream, without the case's gusts.");
    }
    if conditions.start == Start::Impulsive && settings.does(Analysis::Control) {
        notes.push(
            "The first interval's mean forces hold the impulse of the start; the finer trace \
             begins after it.",
        );
    }
    if conditions.oscillation.is_some() {
        notes.push(
            "St is the lift's main frequency. The added mass can make that the shaking's own even \
             where the wake is not locked in; a probe in the wake tells.",
        );
    }
    if Mount::of(conditions).moves() && settings.output.snapshots {
        notes.push(
            "The body starts to move at t = 0. Mean fields and modes are the laboratory's, with x \
             and y counted from the body's mean position.",
        );
    }
    notes.into_iter().map(String::from).collect()
}

fn warnings(section: &impl FlowSection, settings: &Settings) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(analysis) = section.steady_analysis() {
        warnings.extend(analysis.doubts(settings));
    }
    if !settings.does(Analysis::Control) {
        return warnings;
    }
    warnings.extend(mount::warnings(&section.conditions(), settings));
    warnings.extend(section.grid_warnings(settings));
    for (name, controller) in &settings.controllers {
        let ignores_lift =
            controller.learner().is_some_and(|learner| !learner.heeds_lift_penalty());
        if ignores_lift && settings.cost.lift_penalty > 0.0 {
            warnings.push(format!(
                "{name} does not heed cost.lift_penalty while it learns, but is scored with it. \
                 Use kind = \"policy-search\", or set the penalty to 0."
            ));
        }
    }
    warnings
}
