//! Finds a steady flow by continuation: the Reynolds number and the actuation rise in steps, and each
//! step's flow is the guess for the next.

use faer::Mat;

use super::equations::Equations;
use super::newton::newton;
use super::problem::{LONGEST_BUBBLE, SteadyProblem, Watcher};
use crate::boundary::Boundary;
use crate::error::Error;
use crate::polar::discretisation::Discretisation;
use crate::polar::flow::Flow;
use crate::polar::grid::{Grid, RADIUS};

/// Newton's method reaches a steady flow from potential flow up to this Reynolds number.
const EASY_REYNOLDS: f64 = 20.0;
/// Newton's last correction, relative to the state, on the way.
const CONTINUATION_TOLERANCE: f64 = 1e-3;
/// The same at the continuation's end.
const COARSE_TOLERANCE: f64 = 1e-5;
/// The same on the final grid.
const FINAL_TOLERANCE: f64 = 1e-9;
const MOST_CONTINUATION_STEPS: usize = 40;
/// The first step of the continuation parameter, which runs from 0 to 1.
const FIRST_STRIDE: f64 = 0.25;
/// The least such step.
const LEAST_STRIDE: f64 = 0.01;
/// A step that took at most this many factorisations was easy.
const EASY_FACTORISATIONS: usize = 2;
/// The step after an easy one is this many times as long.
const STRIDE_GROWTH: f64 = 1.4;
/// Continuation runs on this fraction of the final number of angles.
const COARSE: f64 = 0.7;
/// The fraction of the work that is reported as done at the continuation's end.
const DONE_AFTER_CONTINUATION: f64 = 0.6;
/// The fraction that is reported on the final grid.
const DONE_ON_FINAL_GRID: f64 = 0.7;

/// A solution of the steady equations.
pub struct SteadyFlow<'a> {
    pub(super) problem: SteadyProblem<'a>,
    pub(super) state: Mat<f64>,
    /// The same flow on fewer angles, which tells the error of the grid.
    pub coarser: Flow,
}

impl<'a> SteadyProblem<'a> {
    /// Follows the steady flow from a low Reynolds number without actuation. Where there are several
    /// steady flows, this finds the one that is joined to that.
    pub fn solve(self, watch: Watcher) -> Result<SteadyFlow<'a>, Error> {
        // A grid that is too large is refused before any work.
        self.equations(self.family())?;
        let mut state = Mat::new();
        let mut bubble = RADIUS;
        // The continuation parameter of `state`, once there is one.
        let mut reached: Option<f64> = None;
        let mut stride = FIRST_STRIDE;
        for _ in 0..MOST_CONTINUATION_STEPS {
            let fraction = match reached {
                Some(reached) => (reached + stride).min(1.0),
                None => 0.0,
            };
            let reynolds = self.reynolds_at(fraction);
            // A bubble grows in step with the Reynolds number.
            let expected_bubble = bubble * reynolds / self.reynolds_at(reached.unwrap_or(0.0));
            let equations = self.equations_at(fraction, expected_bubble)?;
            let tolerance = if fraction == 1.0 { COARSE_TOLERANCE } else { CONTINUATION_TOLERANCE };
            let go_on = || watch(DONE_AFTER_CONTINUATION * fraction * fraction);
            let Some(solution) = newton(&equations, &state, tolerance, &go_on)? else {
                let Some(reached) = reached else { break };
                stride = 0.5 * stride.min(1.0 - reached);
                if stride < LEAST_STRIDE {
                    break;
                }
                continue;
            };
            if solution.factorisations <= EASY_FACTORISATIONS && reached.is_some() {
                stride *= STRIDE_GROWTH;
            }
            state = solution.state;
            bubble = equations.bubble(&state);
            reached = Some(fraction);
            if bubble > LONGEST_BUBBLE {
                return Err(Error::WakeTooLong { reynolds, limit: LONGEST_BUBBLE });
            }
            if fraction == 1.0 {
                return self.refine(&equations, &state, watch);
            }
        }
        let share = reached.unwrap_or(0.0);
        Err(Error::NoSteadyFlow { reynolds: self.reynolds_at(share), share })
    }

    /// The Reynolds number at this fraction of the way. It rises geometrically.
    fn reynolds_at(&self, fraction: f64) -> f64 {
        let start = self.reynolds.min(EASY_REYNOLDS);
        start * (self.reynolds / start).powf(fraction)
    }

    /// The equations at this fraction of the way, on a coarse grid for a bubble of this radius.
    fn equations_at(&self, fraction: f64, bubble: f64) -> Result<Equations, Error> {
        let rates: Vec<f64> = self.boundary.slot_rates.iter().map(|rate| fraction * rate).collect();
        let on_the_way = SteadyProblem {
            reynolds: self.reynolds_at(fraction),
            grid: self.grid_for(bubble, COARSE),
            boundary: Boundary {
                transpiration: fraction * self.boundary.transpiration,
                surface_speed: fraction * self.boundary.surface_speed,
                slot_rates: &rates,
                ..self.boundary
            },
            ..*self
        };
        on_the_way.equations(self.family())
    }

    /// Goes from the continuation's coarse solution to that on the final number of angles.
    fn refine(
        self,
        coarse: &Equations,
        state: &Mat<f64>,
        watch: Watcher,
    ) -> Result<SteadyFlow<'a>, Error> {
        let reynolds = self.reynolds;
        let mut grid = self.grid_for(coarse.bubble(state), 1.0);
        // The coarser flow tells the grid's error only if it is well below this one.
        if self.angles_per_length > 0.0 {
            grid.angles = grid.angles.max(Grid::allowed_angles(coarse.flow.grid().angles * 5 / 4));
        }
        let problem = Self { grid, ..self };
        let equations = problem.equations(self.family())?;
        let coarser = coarse.to_flow(state, &self.boundary);
        let go_on = || watch(DONE_ON_FINAL_GRID);
        let Some(solution) = newton(&equations, state, FINAL_TOLERANCE, &go_on)? else {
            return Err(Error::NoSteadyFlow { reynolds, share: 1.0 });
        };
        if equations.bubble(&solution.state) > LONGEST_BUBBLE {
            return Err(Error::WakeTooLong { reynolds, limit: LONGEST_BUBBLE });
        }
        Ok(SteadyFlow { problem, state: solution.state, coarser })
    }
}

impl SteadyFlow<'_> {
    /// The flow, for its forces and fields, or to step on from.
    pub fn flow(&self) -> Flow {
        let equations = self.problem.equations(self.problem.family()).expect("it has been solved");
        equations.to_flow(&self.state, &self.problem.boundary)
    }

    /// The same flow, with a time step that divides `interval`.
    pub fn flow_dividing(&self, interval: f64) -> Result<Flow, Error> {
        let SteadyProblem { reynolds, slots, boundary, .. } = self.problem;
        let mut equations = self.problem.equations(self.problem.family())?;
        let own = equations.flow.scheme.discretisation;
        let time_step = interval / (interval / own.time_step).ceil();
        equations.flow = Flow::new(reynolds, Discretisation { time_step, ..own }, slots)?;
        equations.flow.impose(&boundary);
        Ok(equations.to_flow(&self.state, &boundary))
    }
}
