//! The evolution strategy CMA-ES (Hansen and Ostermeier 2001), as the searches of this crate set it up.

use fcmaes_core::{Cmaes, CmaesParams, Fitness};

/// A minimiser with no bounds, and no limit on its evaluations: its caller decides when to stop.
pub struct Evolution(Cmaes);

impl Evolution {
    /// Each generation has `population` candidates. The first lie about `spread` from `start`.
    pub fn new(start: &[f64], spread: f64, population: usize, seed: u64) -> Self {
        let options = CmaesParams {
            popsize: population as i32,
            max_evaluations: u64::MAX / 2,
            seed,
            ..CmaesParams::default()
        };
        let unbounded = Fitness::new(start.len(), 1, Vec::new(), Vec::new());
        Self(Cmaes::new(unbounded, start, &[spread], &options))
    }

    /// The candidates of the next generation.
    pub fn ask(&mut self) -> Vec<Vec<f64>> {
        self.0.ask()
    }

    /// Takes those candidates' values, and returns whether the search has come to its end.
    pub fn tell(&mut self, values: &[f64]) -> bool {
        self.0.tell(values) != 0
    }
}
