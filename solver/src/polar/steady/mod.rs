//! Steady flows, stable or not, by Newton's method on the time step's own equations.

mod arnoldi;
mod blocks;
mod dual;
mod eigenmode;
mod eigenvalues;
mod equations;

use faer::{Mat, Scale};

use crate::polar::{Actuation, Boundary, Discretisation, Flow, Grid, RADIUS, Slot};
use crate::{Error, Precision, Resolution};
pub use eigenmode::Eigenmode;
use equations::{Equations, Family};

/// Newton's method reaches a steady flow from potential flow up to this Reynolds number.
const EASY_REYNOLDS: f64 = 20.0;
/// Newton's last correction, relative to the state: during continuation in Re and the actuation, at
/// its end, and on the final grid.
const CONTINUATION_TOLERANCE: f64 = 1e-3;
const COARSE_TOLERANCE: f64 = 1e-5;
const FINAL_TOLERANCE: f64 = 1e-9;
/// The most factorisations of the Jacobian for one flow.
const MOST_FACTORISATIONS: usize = 6;
const MOST_CONTINUATION_STEPS: usize = 40;
/// The least step of the continuation parameter, which runs from 0 to 1.
const LEAST_STRIDE: f64 = 0.01;
/// Continuation runs on this fraction of the final Nθ.
const COARSE: f64 = 0.7;
/// The longest bubble that is resolved, as a radius in D. Memory grows as its square.
const LONGEST_BUBBLE: f64 = 18.0;
/// The dense blocks that the factors have for each ring, and the most memory that they may take.
const BLOCKS_PER_RING: usize = 26;
const MOST_GIGABYTES: f64 = 8.0;

/// A flow to be found.
#[derive(Clone, Copy, Debug)]
pub struct SteadyProblem<'a> {
    /// U·D/ν.
    pub reynolds: f64,
    /// The grid, with the fewest angles that it may have.
    pub grid: Grid,
    /// The angles for each D that the bubble reaches: the longer a wake, the smaller its angle.
    pub angles_per_length: f64,
    /// The slots in the wall.
    pub slots: &'a [Slot],
    /// What the wall does. The stream is the default one.
    pub boundary: Boundary<'a>,
    /// The size of that actuation, which sets the time step of [`SteadyFlow::flow`].
    pub actuation: Actuation,
}

/// A solution of the steady equations.
pub struct SteadyFlow<'a> {
    problem: SteadyProblem<'a>,
    state: Mat<f64>,
    /// The same flow on fewer angles, which tells the error of the grid.
    pub coarser: Flow,
}

/// Is told the fraction of the work that is done, and returns false to stop it.
pub type Watcher<'a> = &'a (dyn Fn(f64) -> bool + Sync);

impl<'a> SteadyProblem<'a> {
    /// With a grid that suits the level of accuracy, the Reynolds number and the actuation.
    pub fn preset(
        resolution: Resolution,
        reynolds: f64,
        slots: &'a [Slot],
        boundary: Boundary<'a>,
        actuation: Actuation,
    ) -> Self {
        let standard = Grid::preset(Resolution::Standard, reynolds, actuation);
        let (factor, outer_radius) = match resolution {
            Resolution::Draft => (0.7, 80.0),
            Resolution::Standard => (1.0, 120.0),
            Resolution::Fine | Resolution::Finest => (1.3, 160.0),
        };
        // Eigenmodes are waves along the whole bubble. Too few rings there can make one unstable.
        let rings = (standard.rings as f64).max(80.0 * (reynolds.min(250.0) / 50.0).sqrt());
        let grid = Grid {
            rings: (f64::sqrt(factor) * rings) as usize,
            angles: Grid::allowed_angles((factor * standard.angles.max(128) as f64) as usize),
            outer_radius,
            ..standard
        };
        Self { reynolds, grid, angles_per_length: factor * 35.0, slots, boundary, actuation }
    }

    /// A grid with this fraction of the Nθ that a recirculation bubble of this radius needs.
    fn grid_for(&self, bubble: f64, fraction: f64) -> Grid {
        let needed =
            (self.angles_per_length * bubble.min(LONGEST_BUBBLE)).max(self.grid.angles as f64);
        Grid { angles: Grid::allowed_angles((fraction * needed) as usize), ..self.grid }
    }

    /// Whether the flow is its own mirror image, which makes it far cheaper to analyse.
    pub fn is_symmetric(&self) -> bool {
        let Boundary { surface_speed, slot_rates, .. } = self.boundary;
        let lopsided = |k: usize| -> f64 {
            self.slots
                .iter()
                .zip(slot_rates)
                .map(|(slot, rate)| rate * slot.coefficient(k).im)
                .sum()
        };
        surface_speed == 0.0 && (0..self.grid.modes()).all(|k| lopsided(k).abs() < 1e-14)
    }

    fn family(&self) -> Family {
        if self.is_symmetric() { Family::Symmetric } else { Family::All }
    }

    fn equations(&self, family: Family) -> Result<Equations, Error> {
        let discretisation = Discretisation {
            grid: self.grid,
            time_step: self.grid.stable_time_step(self.reynolds, self.actuation),
            precision: Precision::Double,
            wall_speed: self.actuation.wall_speed(),
        };
        let equations = Equations::new(
            Flow::new(self.reynolds, discretisation, self.slots)?,
            &self.boundary,
            family,
        );
        let gigabytes =
            8e-9 * (BLOCKS_PER_RING * self.grid.rings * equations.entries.len().pow(2)) as f64;
        if gigabytes > MOST_GIGABYTES {
            return Err(Error::TooLarge { gigabytes, limit: MOST_GIGABYTES });
        }
        Ok(equations)
    }

    /// Follows the steady flow from a low Reynolds number without actuation. Where there are several
    /// steady flows, this finds the one that is joined to that.
    pub fn solve(self, watch: Watcher) -> Result<SteadyFlow<'a>, Error> {
        let family = self.family();
        // A grid that is too large is refused before any work.
        self.equations(family)?;
        let reynolds_at = |fraction: f64| {
            let start = self.reynolds.min(EASY_REYNOLDS);
            start * (self.reynolds / start).powf(fraction)
        };
        let (mut state, mut reached, mut stride) = (Mat::new(), None::<f64>, 0.25_f64);
        let mut bubble = RADIUS;
        for _ in 0..MOST_CONTINUATION_STEPS {
            let fraction = reached.map_or(0.0, |reached| (reached + stride).min(1.0));
            let rates: Vec<f64> =
                self.boundary.slot_rates.iter().map(|rate| fraction * rate).collect();
            let boundary = Boundary {
                transpiration: fraction * self.boundary.transpiration,
                surface_speed: fraction * self.boundary.surface_speed,
                slot_rates: &rates,
                ..self.boundary
            };
            // A bubble grows in step with the Reynolds number.
            let reynolds = reynolds_at(fraction);
            let grid =
                self.grid_for(bubble * reynolds / reynolds_at(reached.unwrap_or(0.0)), COARSE);
            let equations = SteadyProblem { reynolds, grid, boundary, ..self }.equations(family)?;
            let tolerance = if fraction == 1.0 { COARSE_TOLERANCE } else { CONTINUATION_TOLERANCE };
            let Some((found, factorisations)) =
                newton(&equations, &state, tolerance, &|| watch(0.6 * fraction * fraction))?
            else {
                stride = 0.5 * stride.min(1.0 - reached.unwrap_or(1.0));
                if stride < LEAST_STRIDE { break } else { continue }
            };
            stride *= if factorisations <= 2 && reached.is_some() { 1.4 } else { 1.0 };
            (bubble, state, reached) = (equations.bubble(&found), found, Some(fraction));
            if bubble > LONGEST_BUBBLE {
                return Err(Error::WakeTooLong { reynolds, limit: LONGEST_BUBBLE });
            }
            if fraction == 1.0 {
                return self.refine(&equations, &state, watch);
            }
        }
        let fraction = reached.unwrap_or(0.0);
        Err(Error::NoSteadyFlow { reynolds: reynolds_at(fraction), share: fraction })
    }

    /// From the continuation's coarse solution to that on the final Nθ.
    fn refine(
        self,
        coarse: &Equations,
        state: &Mat<f64>,
        watch: Watcher,
    ) -> Result<SteadyFlow<'a>, Error> {
        let (reynolds, needed) = (self.reynolds, self.grid_for(coarse.bubble(state), 1.0));
        // The coarser flow tells the grid's error only if it is well below this one.
        let least =
            if self.angles_per_length > 0.0 { coarse.flow.grid().angles * 5 / 4 } else { 0 };
        let angles = needed.angles.max(Grid::allowed_angles(least));
        let problem = Self { grid: Grid { angles, ..needed }, ..self };
        let (equations, coarser) =
            (problem.equations(self.family())?, coarse.to_flow(state, &self.boundary));
        let found = newton(&equations, state, FINAL_TOLERANCE, &|| watch(0.7))?;
        let (state, _) = found.ok_or(Error::NoSteadyFlow { reynolds, share: 1.0 })?;
        if equations.bubble(&state) > LONGEST_BUBBLE {
            return Err(Error::WakeTooLong { reynolds, limit: LONGEST_BUBBLE });
        }
        Ok(SteadyFlow { problem, state, coarser })
    }
}

/// The solution from `guess`, which may have fewer modes, and the factorisations that it took. A
/// step is halved until the next correction is smaller, and factors are kept while they serve.
fn newton(
    equations: &Equations,
    guess: &Mat<f64>,
    tolerance: f64,
    go_on: &dyn Fn() -> bool,
) -> Result<Option<(Mat<f64>, usize)>, Error> {
    let mut state = equations.at_rest();
    let shared = guess.nrows().min(state.nrows());
    state.submatrix_mut(0, 0, shared, guess.ncols()).copy_from(guess.subrows(0, shared));
    for factorisations in 1..=MOST_FACTORISATIONS {
        if !go_on() {
            return Err(Error::Stopped);
        }
        let factors = equations.factorise(&state, 0.0);
        let correction_at =
            |state: &Mat<f64>| equations.widen(&factors.solve(equations.residual(state)));
        let (mut correction, mut moved) = (correction_at(&state), false);
        loop {
            let size = correction.norm_l2();
            if size <= tolerance * state.norm_l2() {
                return Ok(Some((state - correction, factorisations)));
            }
            let better =
                [1.0, 0.5, 0.25].into_iter().take(if moved { 1 } else { 3 }).find_map(|fraction| {
                    let trial = &state - Scale(fraction) * &correction;
                    let next = correction_at(&trial);
                    (next.norm_l2() < (1.0 - 0.25 * fraction) * size).then_some((trial, next))
                });
            match better {
                Some(better) => ((state, correction), moved) = (better, true),
                None if moved => break,
                None => return Ok(None),
            }
            if correction.norm_l2() > 0.6 * size {
                break;
            }
        }
    }
    Ok(None)
}

impl SteadyFlow<'_> {
    /// The flow, for its forces and fields, or to step on from.
    pub fn flow(&self) -> Flow {
        let equations = self.problem.equations(self.problem.family()).expect("it has been solved");
        equations.to_flow(&self.state, &self.problem.boundary)
    }

    /// The same, with a time step that divides `interval`.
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
