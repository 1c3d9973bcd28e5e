//! What the flow plant needs of the `[plant]` section that chooses a solver.

use wakelab_controller::Stage;
use wakelab_store::{PlantKind, Published};

use super::solver::Solver;
use crate::case::{Fault, Gusts, Oscillation, Point, Resolution, Settings, Spring, Start};
use crate::plant::kind::StabilityAnalysis;
use crate::trouble::Result;

/// The `[plant]` section of a flow. Implementing this makes it a [`Kind`](crate::plant::Kind).
pub trait FlowSection {
    type Solver: Solver;
    const KIND: PlantKind;

    /// What is in the stream, for the start of a title.
    fn name(&self) -> String;
    fn conditions(&self) -> Conditions;
    /// Whether the uncontrolled wake may shed vortices.
    fn may_shed(&self) -> bool;
    /// Refuses what this solver cannot run.
    fn check_limits(&self, settings: &Settings) -> Result<(), Fault>;
    /// Why this solver's numbers for the case may be wrong.
    fn grid_warnings(&self, settings: &Settings) -> Vec<String>;
    fn plan_grid(&self, settings: &Settings, stage: Stage) -> GridPlan;
    /// Whether this stage's grid reaches as far as each of `probes`.
    fn reaches(&self, settings: &Settings, stage: Stage, probes: &[Point]) -> bool;
    fn flow_at_rest(&self, settings: &Settings, stage: Stage) -> Result<Self::Solver>;

    /// Published responses of this flow.
    fn published(&self) -> Vec<Published> {
        Vec::new()
    }

    /// None for a solver that cannot find steady flows.
    fn steady_analysis(&self) -> Option<&dyn StabilityAnalysis> {
        None
    }
}

/// The keys of `[plant]` that mean the same for every solver.
#[derive(Clone, Copy)]
pub struct Conditions {
    pub reynolds: f64,
    pub resolution: Resolution,
    pub start: Start,
    pub gusts: Option<Gusts>,
    pub spring: Option<Spring>,
    pub oscillation: Option<Oscillation>,
}

/// What is known of a stage's grid before any flow is made on it.
pub struct GridPlan {
    /// The grid and its time step, in words.
    pub description: String,
    pub nodes: usize,
    pub time_step: f64,
    /// About the processor time of one control interval.
    pub sample_seconds: f64,
    /// How far downstream the grid carries the vortex street, in D.
    pub resolved_length: f64,
    /// For each actuator, the least and the greatest action that the grid resolves, if it has limits.
    pub resolved_actions: Vec<[f64; 2]>,
    /// All that the uncontrolled flow depends on besides the kind of plant, its geometry included.
    /// Cases with the same text share a developed wake.
    pub wake_identity: String,
}
