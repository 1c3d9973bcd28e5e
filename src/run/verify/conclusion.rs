//! Whether what a run says of a policy survives a test.

/// A policy must keep this fraction of its gain over NULL.
pub const KEPT_GAIN: f64 = 0.75;
/// Objectives that differ by less than this fraction of NULL's count as equal.
const TIE: f64 = 5e-4;
/// NULL gains nothing, so its own objective is held to this fraction on a finer grid.
const NULL_CHANGE: f64 = 0.02;

/// The objectives of a policy and of the baselines, which all met one start on one grid.
#[derive(Clone, Copy)]
pub struct Standing {
    pub policy: f64,
    pub null: f64,
    pub ora: Option<f64>,
}

impl Standing {
    pub fn gain(&self) -> f64 {
        self.null - self.policy
    }

    /// None unless ORA beats NULL.
    pub fn eta(&self) -> Option<f64> {
        let ora = self.ora?;
        if ora < self.null { Some(self.gain() / (self.null - ora)) } else { None }
    }

    fn lead_over_ora(&self) -> Option<f64> {
        Some(self.ora? - self.policy)
    }

    /// What `test` takes away from this standing, if anything.
    pub fn lost_in(&self, test: &Self) -> Option<String> {
        let claimed = self.gain();
        let found = test.gain();
        let tie = TIE * self.null.abs();
        if claimed > tie && found <= 0.0 {
            return Some("it is no better than NULL".into());
        }
        if claimed < -tie && found > tie {
            return Some("it beats NULL, which it does not in the run".into());
        }
        if found < claimed - (1.0 - KEPT_GAIN) * claimed.abs() - tie {
            if claimed > tie {
                let percent = 100.0 * found / claimed;
                return Some(format!("it keeps only {percent:.0}% of its gain over NULL"));
            }
            return Some("it falls further behind NULL".into());
        }
        if let (Some(before), Some(now)) = (self.lead_over_ora(), test.lead_over_ora())
            && before > tie
            && now <= 0.0
        {
            return Some("it no longer beats ORA".into());
        }
        None
    }

    /// The change of NULL itself on a finer grid, if that is large.
    pub fn null_moves_in(&self, finer: &Self) -> Option<String> {
        let change = finer.null / self.null - 1.0;
        if change.abs() > NULL_CHANGE {
            Some(format!("its cost changes by {:+.1}%", 100.0 * change))
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_to_lose_a_conclusion_is_named() {
        let standing = |policy| Standing { policy, null: 1.0, ora: Some(0.9) };
        for (run, test, reason) in [
            (0.8, 0.84, ""),
            (0.8, 0.5, ""),
            (1.0, 1.0001, ""),
            (0.8, 0.86, "it keeps only 70% of its gain over NULL"),
            (0.8, 2.0, "it is no better than NULL"),
            (0.89, 0.905, "it no longer beats ORA"),
            (1.2, 0.8, "it beats NULL, which it does not in the run"),
            (1.2, 2.0, "it falls further behind NULL"),
        ] {
            assert_eq!(standing(run).lost_in(&standing(test)).unwrap_or_default(), reason);
        }
    }
}
