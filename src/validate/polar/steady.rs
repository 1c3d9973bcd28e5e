//! Steady flows by Newton's method, their leading eigenvalues, and the onset of shedding.

use crate::validate::table::Tolerance::{self, Absolute, Percent};
use crate::validate::table::{Origin, Row};
use crate::{Eigenvalue, Summary};

pub struct SteadyFlow {
    pub reynolds: u32,
    /// The number of eigenmodes that are needed.
    modes: usize,
}

/// The flows that take longest come first, so that the threads end together.
pub const FLOWS: [SteadyFlow; 8] = [
    SteadyFlow { reynolds: 200, modes: 0 },
    SteadyFlow { reynolds: 100, modes: 1 },
    SteadyFlow { reynolds: 60, modes: 1 },
    SteadyFlow { reynolds: 50, modes: 1 },
    SteadyFlow { reynolds: 47, modes: 1 },
    SteadyFlow { reynolds: 46, modes: 1 },
    SteadyFlow { reynolds: 40, modes: 0 },
    SteadyFlow { reynolds: 20, modes: 0 },
];

const FORNBERG: &str = "Fornberg 1980";
const GAUTIER: &str = "Gautier et al. 2013";
const STABFEM: &str = "StabFem";

impl SteadyFlow {
    pub fn case(&self) -> String {
        let Self { reynolds, modes } = self;
        format!("analyses = ['stability']\nplant.reynolds = {reynolds}\nstability.modes = {modes}")
    }
}

pub fn title(reynolds: u32) -> String {
    format!("Re={reynolds}, steady")
}

#[derive(Clone, Copy)]
enum Quantity {
    Drag,
    /// The length of the recirculation behind the body.
    Length,
    /// The real part of the leading eigenvalue.
    GrowthRate,
    /// The imaginary part of the leading eigenvalue.
    AngularFrequency,
}

impl Quantity {
    fn name(self) -> &'static str {
        match self {
            Self::Drag => "Cd",
            Self::Length => "recirculation",
            Self::GrowthRate => "growth rate",
            Self::AngularFrequency => "angular frequency",
        }
    }

    /// Its value at this Reynolds number, if that flow has it.
    fn measure(self, summaries: &[Summary], reynolds: u32) -> Option<f64> {
        let summary = summary_at(summaries, reynolds)?;
        Some(match self {
            Self::Drag => summary.base_flow.as_ref()?.cd,
            Self::Length => summary.base_flow.as_ref()?.recirculation_length,
            Self::GrowthRate => summary.eigenvalues.first()?.growth_rate,
            Self::AngularFrequency => summary.eigenvalues.first()?.angular_frequency,
        })
    }
}

/// Each reference: the Reynolds number, the quantity, its value, its tolerance and its source.
const REFERENCES: [(u32, Quantity, f64, Tolerance, &str); 17] = [
    (20, Quantity::Drag, 2.000, Percent(1.5), FORNBERG),
    (20, Quantity::Length, 0.91, Percent(3.0), FORNBERG),
    (40, Quantity::Drag, 1.498, Percent(1.5), FORNBERG),
    (40, Quantity::Length, 2.24, Percent(3.0), FORNBERG),
    (40, Quantity::Drag, 1.493, Percent(1.5), GAUTIER),
    (40, Quantity::Length, 2.236, Percent(3.0), GAUTIER),
    (100, Quantity::Drag, 1.058, Percent(1.5), FORNBERG),
    (100, Quantity::Drag, 1.065, Percent(1.5), STABFEM),
    (100, Quantity::Length, 6.15, Percent(3.0), STABFEM),
    // This drag has a wider tolerance, since StabFem's mesh was fitted at Re = 60.
    (200, Quantity::Drag, 0.836, Percent(3.0), STABFEM),
    (200, Quantity::Length, 12.5, Percent(3.0), STABFEM),
    (50, Quantity::GrowthRate, 0.0131, Absolute(0.003), STABFEM),
    (50, Quantity::AngularFrequency, 0.738, Percent(1.5), STABFEM),
    (60, Quantity::GrowthRate, 0.0468, Absolute(0.003), STABFEM),
    (60, Quantity::AngularFrequency, 0.745, Percent(1.5), STABFEM),
    (100, Quantity::GrowthRate, 0.1224, Absolute(0.003), STABFEM),
    (100, Quantity::AngularFrequency, 0.725, Percent(1.5), STABFEM),
];

/// A row for each reference. `summaries` are those of [`FLOWS`], in order.
pub fn rows(summaries: &[Summary]) -> Vec<Row> {
    let mut rows = Vec::new();
    for (reynolds, quantity, reference, tolerance, source) in REFERENCES {
        rows.push(Row {
            flow: title(reynolds),
            quantity: quantity.name().into(),
            computed: quantity.measure(summaries, reynolds),
            reference,
            tolerance,
            origin: Origin::Outside(source),
        });
    }
    let onset = onset(summaries);
    rows.push(Row {
        flow: "Onset".into(),
        quantity: "Re".into(),
        computed: onset.map(|onset| onset.reynolds),
        reference: 46.5,
        tolerance: Absolute(0.5),
        origin: Origin::Outside("a range round StabFem's 46.7"),
    });
    rows.push(Row {
        flow: "Onset".into(),
        quantity: Quantity::AngularFrequency.name().into(),
        computed: onset.map(|onset| onset.angular_frequency),
        reference: 0.733,
        tolerance: Percent(1.5),
        origin: Origin::Outside(STABFEM),
    });
    rows
}

fn summary_at(summaries: &[Summary], reynolds: u32) -> Option<&Summary> {
    summaries.get(FLOWS.iter().position(|flow| flow.reynolds == reynolds)?)
}

/// Where shedding begins.
#[derive(Clone, Copy)]
struct Onset {
    reynolds: f64,
    angular_frequency: f64,
}

/// Interpolates the leading eigenvalue between Re = 46 and 47, to where its growth rate is zero.
fn onset(summaries: &[Summary]) -> Option<Onset> {
    let below: &Eigenvalue = summary_at(summaries, 46)?.eigenvalues.first()?;
    let above: &Eigenvalue = summary_at(summaries, 47)?.eigenvalues.first()?;
    let share = below.growth_rate / (below.growth_rate - above.growth_rate);
    let rise = above.angular_frequency - below.angular_frequency;
    Some(Onset {
        reynolds: 46.0 + share,
        angular_frequency: below.angular_frequency + share * rise,
    })
}
