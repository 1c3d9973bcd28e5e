//! The cylinder's `[plant]` section as a flow.

use wakelab_controller::Stage;
use wakelab_solver::Precision;
use wakelab_solver::polar::Discretisation;
use wakelab_store::{PlantKind, Published};

use super::layout::{self, Layout};
use super::solver::PolarFlow;
use super::{limits, published, warnings};
use crate::case::{Cylinder, Fault, Point, Settings};
use crate::plant::flow::section::{Conditions, FlowSection, GridPlan};
use crate::plant::kind::StabilityAnalysis;
use crate::plant::stages::stages_of_run;
use crate::trouble::Result;

/// About what a desktop core takes for one node and time step in single precision.
const SECONDS_PER_NODE: f64 = 3e-9;

impl FlowSection for Cylinder {
    type Solver = PolarFlow;
    const KIND: PlantKind = PlantKind::Cylinder;

    fn name(&self) -> String {
        "Cylinder".into()
    }

    fn conditions(&self) -> Conditions {
        layout::conditions(self)
    }

    fn may_shed(&self) -> bool {
        self.reynolds >= warnings::NEAR_ONSET.start
    }

    fn check_limits(&self, settings: &Settings) -> Result<(), Fault> {
        limits::check(self, settings, stages_of_run(self, settings))
    }

    fn grid_warnings(&self, settings: &Settings) -> Vec<String> {
        warnings::of_grid(self, settings)
    }

    fn plan_grid(&self, settings: &Settings, stage: Stage) -> GridPlan {
        let layout = Layout::new(settings, self, stage);
        let Discretisation { grid, time_step, precision, .. } = layout.discretisation;
        let nodes = grid.rings * grid.angles;
        let slowdown = if precision == Precision::Double { 2.0 } else { 1.0 };
        let has_slots = layout.actuation.slot_width.is_some();
        GridPlan {
            description: layout.to_string(),
            nodes,
            time_step,
            sample_seconds: (nodes * layout.steps_in_interval) as f64 * slowdown * SECONDS_PER_NODE,
            resolved_length: layout.resolved_length,
            resolved_actions: layout.resolved_actions(),
            wake_identity: format!("{} {:?} {has_slots}", self.reynolds, layout.discretisation),
        }
    }

    fn reaches(&self, settings: &Settings, stage: Stage, probes: &[Point]) -> bool {
        let reach = Layout::new(settings, self, stage).sponge_radius();
        probes.iter().all(|at| at.x.hypot(at.y) <= reach)
    }

    fn flow_at_rest(&self, settings: &Settings, stage: Stage) -> Result<PolarFlow> {
        let layout = Layout::new(settings, self, stage);
        let flow = layout.flow_at_rest()?;
        Ok(PolarFlow::new(flow, layout, settings, self))
    }

    fn published(&self) -> Vec<Published> {
        published::responses(self)
    }

    fn steady_analysis(&self) -> Option<&dyn StabilityAnalysis> {
        Some(self)
    }
}
