//! Computed values beside their references.

use std::fmt;

use crate::trouble::{Result, Trouble, TroubleKind};

#[derive(Clone, Copy)]
pub enum Tolerance {
    Percent(f64),
    Absolute(f64),
}

/// Where a reference value comes from.
#[derive(Clone, Copy)]
pub enum Origin {
    /// A journal or another code, by name.
    Outside(&'static str),
    /// An earlier result of wakelab's, which catches a change but proves no accuracy.
    Own,
}

pub struct Row {
    pub flow: String,
    pub quantity: String,
    pub computed: Option<f64>,
    pub reference: f64,
    pub tolerance: Tolerance,
    pub origin: Origin,
}

impl Row {
    /// The error, in percent if the tolerance is.
    fn error(&self) -> Option<f64> {
        let computed = self.computed?;
        match self.tolerance {
            Tolerance::Percent(_) => Some(100.0 * (computed / self.reference - 1.0)),
            Tolerance::Absolute(_) => Some(computed - self.reference),
        }
    }

    fn holds(&self) -> bool {
        let (Tolerance::Percent(most) | Tolerance::Absolute(most)) = self.tolerance;
        self.error().is_some_and(|error| error.abs() <= most)
    }

    fn cells(&self) -> Vec<String> {
        let computed = match self.computed {
            Some(value) => format!("{value:.4}"),
            None => "none".into(),
        };
        let error = match (self.error(), self.tolerance) {
            (Some(error), Tolerance::Percent(_)) => format!("{error:+.2}%"),
            (Some(error), Tolerance::Absolute(_)) => format!("{error:+.4}"),
            (None, _) => String::new(),
        };
        let tolerance = match self.tolerance {
            Tolerance::Percent(most) => format!("{most}%"),
            Tolerance::Absolute(most) => most.to_string(),
        };
        let verdict = if self.holds() { "ok" } else { "OUT" };
        let mut cells = vec![
            self.flow.clone(),
            self.quantity.clone(),
            computed,
            self.reference.to_string(),
            error,
            tolerance,
            verdict.into(),
        ];
        if let Origin::Outside(source) = self.origin {
            cells.push(source.into());
        }
        cells
    }
}

pub struct Tables {
    outside: Vec<Row>,
    own: Vec<Row>,
}

impl Tables {
    pub fn new(rows: impl IntoIterator<Item = Row>) -> Self {
        let (own, outside) = rows.into_iter().partition(|row| matches!(row.origin, Origin::Own));
        Self { outside, own }
    }

    /// Tells how many rows of each table `is_counted` holds for.
    fn counts(&self, is_counted: fn(&Row) -> bool) -> String {
        let outside = self.outside.iter().filter(|row| is_counted(row)).count();
        let own = self.own.iter().filter(|row| is_counted(row)).count();
        format!(
            "{outside} of {} outside references and {own} of {} regression values",
            self.outside.len(),
            self.own.len()
        )
    }

    /// Fails if any value is out of its tolerance, or missing.
    pub fn verdict(&self) -> Result<()> {
        if self.outside.iter().chain(&self.own).all(Row::holds) {
            return Ok(());
        }
        Err(Trouble::new(
            TroubleKind::Failed,
            format!("{} are out of tolerance", self.counts(|row| !row.holds())),
        ))
    }
}

fn align(header: &[&str], rows: &[Row]) -> String {
    let mut lines = vec![header.iter().map(ToString::to_string).collect()];
    lines.extend(rows.iter().map(Row::cells));
    wakelab_postprocess::align(&lines)
}

impl fmt::Display for Tables {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header = ["Flow", "Quantity", "Computed", "Reference", "Error", "Tolerance", "Verdict"];
        writeln!(
            formatter,
            "Outside references: journals and other codes.\n\
             The journals' figures were read in other people's transcriptions, not in the journals.\n\n\
             {}\n\
             Regression values: wakelab's own earlier results. They catch a change, and prove no accuracy.\n\n\
             {}\n\
             {} are within tolerance.",
            align(&[&header[..], &["Source"]].concat(), &self.outside),
            align(&header, &self.own),
            self.counts(Row::holds),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const JOURNAL: Origin = Origin::Outside("a journal");

    fn row(flow: &str, computed: Option<f64>, origin: Origin) -> Row {
        let (flow, quantity, tolerance) = (flow.into(), "Cd".into(), Tolerance::Percent(1.0));
        Row { flow, quantity, computed, reference: -2.0, tolerance, origin }
    }

    #[test]
    fn a_value_that_is_out_or_missing_fails_either_table() {
        for tolerance in [Tolerance::Percent(1.0), Tolerance::Absolute(0.02)] {
            for origin in [JOURNAL, Origin::Own] {
                let holds = |computed| {
                    Tables::new([Row { tolerance, ..row("", computed, origin) }]).verdict().is_ok()
                };
                assert!(holds(Some(-2.019)));
                assert!(![Some(-2.021), Some(2.0), Some(f64::NAN), None].into_iter().any(holds));
            }
        }
    }

    #[test]
    fn regression_values_are_listed_and_counted_apart() {
        let tables = Tables::new([
            row("mine", Some(-2.0), Origin::Own),
            row("theirs", Some(-2.0), JOURNAL),
            row("mine", None, Origin::Own),
        ]);
        let text = tables.to_string();
        let (outside, own) = text.split_once("Regression values").unwrap();
        assert!(outside.contains("theirs") && !outside.contains("mine"), "{text}");
        assert!(own.contains("mine") && !own.contains("theirs"), "{text}");
        assert!(own.contains("1 of 1 outside references and 1 of 2 regression values are within"));
        let failure = tables.verdict().unwrap_err().to_string();
        assert!(failure.contains("0 of 1 outside references and 1 of 2 regression values are out"));
    }
}
