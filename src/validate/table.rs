//! Computed values beside their references.

use std::fmt;

use crate::Error;

#[derive(Clone, Copy)]
pub enum Tolerance {
    Percent(f64),
    Absolute(f64),
}

pub struct Row {
    pub flow: String,
    pub quantity: String,
    pub computed: Option<f64>,
    pub reference: f64,
    pub tolerance: Tolerance,
    pub source: &'static str,
}

impl Row {
    /// In the tolerance's own measure.
    fn error(&self) -> Option<f64> {
        self.computed.map(|computed| match self.tolerance {
            Tolerance::Percent(_) => 100.0 * (computed / self.reference - 1.0),
            Tolerance::Absolute(_) => computed - self.reference,
        })
    }

    fn holds(&self) -> bool {
        let (Tolerance::Percent(most) | Tolerance::Absolute(most)) = self.tolerance;
        self.error().is_some_and(|error| error.abs() <= most)
    }
}

pub struct Table(pub Vec<Row>);

impl Table {
    pub fn verdict(&self) -> Result<(), Error> {
        match self.0.iter().filter(|row| !row.holds()).count() {
            0 => Ok(()),
            out => {
                Err(Error::Failed(format!("{out} of {} values are out of tolerance", self.0.len())))
            }
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![
            [
                "Flow",
                "Quantity",
                "Computed",
                "Reference",
                "Error",
                "Tolerance",
                "Verdict",
                "Source",
            ]
            .map(String::from)
            .to_vec(),
        ];
        lines.extend(self.0.iter().map(|row| {
            let (most, digits, unit) = match row.tolerance {
                Tolerance::Percent(most) => (most, 2, "%"),
                Tolerance::Absolute(most) => (most, 4, ""),
            };
            vec![
                row.flow.clone(),
                row.quantity.clone(),
                row.computed.map_or("none".into(), |value| format!("{value:.4}")),
                row.reference.to_string(),
                row.error().map_or(String::new(), |error| format!("{error:+.digits$}{unit}")),
                format!("{most}{unit}"),
                if row.holds() { "ok" } else { "OUT" }.into(),
                row.source.into(),
            ]
        }));
        write!(formatter, "{}", wakelab_postprocess::align(&lines))?;
        writeln!(
            formatter,
            "\nThe journals' figures were read in other people's transcriptions, not in the journals."
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_is_out_or_missing_fails_the_table() {
        for tolerance in [Tolerance::Percent(1.0), Tolerance::Absolute(0.02)] {
            let holds = |computed| {
                let (flow, quantity) = Default::default();
                Table(vec![Row {
                    flow,
                    quantity,
                    computed,
                    reference: -2.0,
                    tolerance,
                    source: "",
                }])
                .verdict()
                .is_ok()
            };
            assert!(holds(Some(-2.019)));
            assert!(![Some(-2.021), Some(2.0), Some(f64::NAN), None].into_iter().any(holds));
        }
    }
}
