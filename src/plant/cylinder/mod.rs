//! The flow past a cylinder as a kind of plant.

mod actuators;
mod backward;
mod body;
mod develop;
mod errors;
mod gusts;
mod layout;
mod limits;
mod linear;
mod means;
mod published;
mod recorder;
mod sensors;
mod simulation;
mod stability;
mod warnings;

use wakelab_solver::Precision;
use wakelab_solver::polar::{Discretisation, Grid, NEAR_WAKE_LENGTH};
use wakelab_store::{GridQuality, PlantKind, Published};

use super::kind::*;
use super::sine::SineSampling;
use crate::case::{Analysis, Cylinder, Fault, PlantSection, Resolution, Settings, Start};
use crate::checkpoint::Checkpoint;
use crate::trouble::Result;
use body::Mount;
use develop::{TYPICAL_TIME, develop};
use layout::Layout;
pub use published::RESPONSES as PUBLISHED_RESPONSES;
use recorder::{SnapshotPlan, trace_interval};
use simulation::CylinderPlant;

/// About what a desktop core takes for one grid point and step in single precision.
const SECONDS_PER_POINT: f64 = 3e-9;
/// About what a policy's mean fields and modes take for each grid point, and its pictures in all.
const STATISTICS_BYTES: f64 = 300.0;
const PICTURE_BYTES: f64 = 3.5e6;

impl Kind for Cylinder {
    fn check(&self, settings: &Settings) -> Result<(), Fault> {
        limits::check(self, settings)
    }

    fn describe(&self, settings: &Settings) -> Description {
        let gusts =
            self.gusts.map_or(String::new(), |gusts| format!(", in gusts of ±{}°", gusts.angle));
        let mut notes = Vec::new();
        if self.reynolds > 190.0 {
            notes.push(
                "Real wakes are three-dimensional above Re ≈ 190; this flow is two-dimensional."
                    .into(),
            );
        }
        if self.gusts.is_some() && settings.does(Analysis::Stability) {
            notes.push(
                "The steady flow is that of a steady stream, without the case's gusts.".into(),
            );
        }
        if self.start == Start::Impulsive && settings.does(Analysis::Control) {
            notes.push("The first interval's mean forces hold the impulse of the start; the finer trace begins after it.".into());
        }
        if self.oscillation.is_some() {
            notes.push("St is the lift's main frequency. The added mass can make that the shaking's own even where the wake is not locked in; a probe in the wake tells.".into());
        }
        if Mount::of(self).moves() && settings.output.snapshots {
            notes.push("The body starts to move at t = 0. Mean fields and modes are the laboratory's, with x and y counted from the body's mean position.".into());
        }
        let layout = Layout::new(settings, self, Role::Evaluation);
        Description {
            kind: PlantKind::Cylinder,
            title: format!("Cylinder at Re = {}{}{gusts}", self.reynolds, body::describe(self)),
            performance: settings.cost.describe(),
            notes,
            warnings: warnings::of(self, settings),
            grid: Some(GridQuality {
                resolved_length: layout.resolved_length,
                is_draft: self.resolution == Resolution::Draft,
            }),
            resolved_actions: layout.resolved_actions(),
        }
    }

    fn sample_seconds(&self, settings: &Settings, role: Role) -> f64 {
        let layout = Layout::new(settings, self, role);
        let Discretisation { grid, precision, .. } = layout.discretisation;
        let width = if precision == Precision::Double { 2.0 } else { 1.0 };
        (grid.rings * grid.angles * layout.steps) as f64 * width * SECONDS_PER_POINT
    }

    fn build(&self, settings: &Settings, role: Role, site: Site) -> Result<Box<dyn System>> {
        let layout = Layout::new(settings, self, role);
        let (start, saturated) = if self.start == Start::Impulsive {
            (layout.flow_at_rest()?, true)
        } else {
            let title = match role {
                Role::Training => "developing the wake for training",
                Role::Evaluation => "developing the wake",
                Role::Verification => "developing the wake on the finer grid",
            };
            let task = site.progress.task(title, TYPICAL_TIME as usize);
            let file = site.starts.map(|folder| folder.join(layout.start_name()));
            let checkpoint = Checkpoint::new(file, settings.output.checkpoint_seconds);
            develop(&layout, checkpoint, &task)
                .inspect(|_| task.finish())
                .map_err(|error| error.during(title))?
        };
        let doubt = "The uncontrolled wake's lift was still changing in size when control began. \
                     Check the time series, and raise control.start if it drifts.";
        let doubts = Vec::from_iter((!saturated).then(|| doubt.into()));
        Ok(Box::new(CylinderPlant::new(settings, self, layout, start, doubts)))
    }

    fn sine_sampling(&self, settings: &Settings) -> SineSampling {
        let every = Layout::new(settings, self, Role::Evaluation).discretisation.time_step;
        SineSampling { every, key: "plant.grid.time_step" }
    }

    fn finer(&self, settings: &Settings) -> Option<String> {
        Some(Layout::new(settings, self, Role::Verification).to_string())
    }

    /// That release had no rings for the wake, and no rule for the steps of an impulsive start.
    fn as_in_version_0_1(&self, settings: &Settings) -> Settings {
        let mut earlier = settings.clone();
        let wake_length = Some(NEAR_WAKE_LENGTH);
        earlier.plant =
            PlantSection::Cylinder(Self { wake_length, start: Start::Developed, ..self.clone() });
        earlier
    }

    fn resolved_actions_before_0_3(&self, settings: &Settings) -> Vec<[f64; 2]> {
        Layout::of_release_0_1(settings, self).resolved_actions()
    }

    fn trains_apart(&self, settings: &Settings) -> bool {
        self.resolution != settings.training.resolution
    }

    fn sensors_fit_training(&self, settings: &Settings) -> bool {
        let reach = Layout::new(settings, self, Role::Training).sponge_radius();
        let mut probes =
            settings.sensors.iter().filter_map(|one| sensors::sensor(one.kind)?.position);
        probes.all(|at| at.x.hypot(at.y) <= reach)
    }

    /// The seed picks the phase of the shedding, which a start from rest and a steady wake lack.
    fn has_random_start(&self) -> bool {
        let sheds = self.reynolds >= warnings::NEAR_ONSET.start;
        self.gusts.is_some() || (self.start == Start::Developed && sheds)
    }

    fn grids(&self, settings: &Settings) -> Vec<String> {
        let line = |&role: &Role| {
            let verb = match (role, settings.learners().next()) {
                (Role::Evaluation, _) => "Evaluated",
                (_, Some(_)) => "Trained",
                (_, None) => "Constant actions are screened",
            };
            format!("{verb} on {}.", Layout::new(settings, self, role))
        };
        let steady = settings.does(Analysis::Stability).then(|| {
            let Grid { rings, angles, outer_radius, .. } = stability::steady_grid(self, settings);
            format!("The steady flow has {rings} rings × at least {angles} angles out to {outer_radius} D.")
        });
        self.roles(settings).iter().map(line).chain(steady).collect()
    }

    fn start_up_time(&self) -> f64 {
        TYPICAL_TIME
    }

    fn start_name(&self, settings: &Settings, role: Role) -> Option<String> {
        Some(Layout::new(settings, self, role).start_name())
    }

    fn recorded_bytes(&self, settings: &Settings) -> f64 {
        let Discretisation { grid, time_step, .. } =
            Layout::new(settings, self, Role::Evaluation).discretisation;
        let duration =
            settings.control.start + settings.evaluation.settle + settings.evaluation.average;
        let moves = Mount::of(self).moves();
        let longest = if moves { recorder::MOVING_STRIDE } else { f64::MAX };
        let apart = trace_interval(settings.control.interval).clamp(time_step, longest * time_step);
        let trace = if moves { 50.0 } else { 35.0 } * duration / apart;
        if !settings.output.snapshots {
            return trace;
        }
        // A moving body's mesh for ParaView is as large as its fields.
        let snapshots = if moves { 32.0 } else { 16.0 } * SnapshotPlan::new(settings).count as f64;
        trace + (snapshots + STATISTICS_BYTES) * (grid.rings * grid.angles) as f64 + PICTURE_BYTES
    }

    fn worst_performance(&self, settings: &Settings) -> f64 {
        Mount::of(self).worst_performance(&settings.cost)
    }

    fn published(&self) -> Vec<Published> {
        published::responses(self)
    }

    fn stability(&self) -> Option<&dyn StabilityAnalysis> {
        Some(self)
    }
}
