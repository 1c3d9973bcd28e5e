//! Runs in time: steady and shedding wakes, suction, rotation, jets and the impulsive start.

use wakelab_store::{Record, RunFolder};

use super::execute;
use super::table::Origin::{self, Outside, Own};
use super::table::Row;
use super::table::Tolerance::{self, Percent};
use crate::PolicySummary;
use crate::progress::Progress;
use crate::trouble::Result;

#[derive(Clone, Copy)]
pub enum Quantity {
    Drag,
    PressureDrag,
    MeanLift,
    LiftAmplitude,
    LiftRms,
    Strouhal,
    Length,
    Separation,
    BaseSuction,
    /// Of a moving body.
    Amplitude,
    VibrationFrequency,
    MeanX,
    /// The drag at this time.
    DragAt(f64),
}
use Quantity::*;

/// Who gave a value, and its tolerances: for drag and frequency, for lift, for lengths.
#[derive(Clone, Copy)]
pub struct Source(pub Origin, pub [Tolerance; 3]);

const PUBLISHED: [Tolerance; 3] = [Percent(1.0), Percent(2.0), Percent(2.0)];
const FORNBERG: Source = Source(Outside("Fornberg 1980"), PUBLISHED);
const GAUTIER: Source = Source(Outside("Gautier et al. 2013"), PUBLISHED);
const QU: Source = Source(Outside("Qu et al. 2013"), PUBLISHED);
const MITTAL: Source = Source(Outside("Mittal and Kumar 2003, from a figure"), [Percent(3.0); 3]);
const KOUMOUTSAKOS: Source = Source(Outside("Koumoutsakos and Leonard 1995"), [Percent(4.0); 3]);
const OPENFOAM: Source = Source(Outside("OpenFOAM, 192 × 256 cells"), PUBLISHED);
const OWN: Source = Source(Own, [Percent(0.5), Percent(1.0), Percent(2.0)]);

pub struct Flow {
    pub title: String,
    pub case: String,
    pub references: Vec<(Source, Quantity, f64)>,
}

impl Flow {
    pub fn with(mut self, source: Source, values: &[(Quantity, f64)]) -> Self {
        self.references.extend(references(&[(source, values)]));
        self
    }
}

fn flow(
    reynolds: u32,
    actuator: &str,
    action: f64,
    sources: &[(Source, &[(Quantity, f64)])],
) -> Flow {
    let (title, range) = match actuator {
        "" => (format!("Re={reynolds}"), String::new()),
        "transpiration" => (format!("Re={reynolds}, a={action}"), String::new()),
        _ => (
            format!("Re={reynolds}, {actuator} {action}"),
            format!("kind = '{actuator}'\nmin = -{action}\nmax = {action}"),
        ),
    };
    let case = format!(
        "plant.reynolds = {reynolds}\noutput.snapshots = false\nevaluation = {{ baselines = [], settle = 250, average = 100 }}\n\
         controllers.forced = {{ kind = 'constant', action = {action} }}\n[actuator]\n{range}"
    );
    Flow { title, case, references: references(sources) }
}

fn references(sources: &[(Source, &[(Quantity, f64)])]) -> Vec<(Source, Quantity, f64)> {
    let rows = sources.iter().flat_map(|&(source, values)| {
        values.iter().map(move |&(quantity, value)| (source, quantity, value))
    });
    rows.collect()
}

#[rustfmt::skip]
pub fn flows() -> Vec<Flow> {
    let shedding = |reynolds, [drag, rms, strouhal]: [f64; 3], more: &[(Source, &[(Quantity, f64)])]| {
        flow(reynolds, "", 0.0, &[&[(QU, &[(Drag, drag), (LiftRms, rms), (Strouhal, strouhal)][..])], more].concat())
    };
    let own = |[drag, amplitude, strouhal, length]: [f64; 4]| [(Drag, drag), (LiftAmplitude, amplitude), (Strouhal, strouhal), (Length, length)];
    let suction = |action, pressure, values, more: &[(Source, &[(Quantity, f64)])]| {
        flow(200, "transpiration", action, &[&[(OWN, &own(values)[..]), (OWN, &[(PressureDrag, pressure)])], more].concat())
    };
    let impulsive = [(0.397, 0.703), (0.776, 0.930), (1.007, 1.119), (1.447, 1.287), (1.976, 1.212)];
    vec![
        flow(20, "", 0.0, &[(FORNBERG, &[(Drag, 2.000), (Length, 0.91)])]),
        flow(40, "", 0.0, &[(FORNBERG, &[(Drag, 1.498), (Length, 2.24)]), (GAUTIER, &[(Drag, 1.493), (Length, 2.236), (Separation, 126.4)])]),
        shedding(60, [1.377, 0.0871, 0.1354], &[]),
        shedding(100, [1.317, 0.2224, 0.1649], &[(Source(QU.0, [Percent(2.0); 3]), &[(BaseSuction, 0.705)]), (OWN, &own([1.3200, 0.3173, 0.1642, 1.426]))]),
        shedding(150, [1.301, 0.3529, 0.1837], &[(OWN, &own([1.3076, 0.5070, 0.1833, 1.061]))]),
        shedding(200, [1.316, 0.4678, 0.1958], &[(QU, &[(PressureDrag, 1.068)]), (OWN, &own([1.3191, 0.6687, 0.1949, 0.854]))]),
        suction(0.02, 1.123, [1.337, 0.608, 0.1895, 0.929], &[]),
        suction(-0.04, 0.919, [1.265, 0.740, 0.2037, 0.749], &[]),
        suction(-0.06, 0.826, [1.231, 0.736, 0.2070, 0.718], &[(OPENFOAM, &[(Drag, 1.235), (PressureDrag, 0.828), (LiftAmplitude, 0.746), (Strouhal, 0.2059)])]),
        suction(-0.12, 0.501, [1.131, 0.494, 0.2141, 0.707], &[]),
        suction(-0.14, 0.390, [1.115, 0.295, 0.2155, 0.755], &[]),
        flow(200, "transpiration", -0.2, &[(OWN, &[(Drag, 1.332), (PressureDrag, 0.210), (Length, 0.405)])]),
        flow(100, "rotation", 1.0, &[(OWN, &[(Drag, 1.092), (MeanLift, -2.498), (LiftAmplitude, 0.352), (Strouhal, 0.1648)])]),
        flow(200, "rotation", 2.5, &[(MITTAL, &[(MeanLift, -7.6)])]),
        flow(200, "jets", 0.02, &[(OWN, &[(Drag, 1.2995), (MeanLift, -0.460), (LiftAmplitude, 0.654), (Strouhal, 0.1964)]),
            (OPENFOAM, &[(Drag, 1.3070), (MeanLift, -0.4617), (LiftAmplitude, 0.6590), (Strouhal, 0.1966)])]),
        Flow {
            title: "Re=200, jets 0.04 sin(2π·0.65t)".into(),
            // The action is held over an interval, so that is one time step long.
            case: "control.interval = 0.005\noutput.snapshots = false\nactuator = { kind = 'jets', min = -0.04, max = 0.04 }\n\
                   evaluation = { baselines = [], settle = 100, average = 50 }\n\
                   controllers.forced = { kind = 'sine', amplitude = 0.04, frequency = 0.65 }".into(),
            references: references(&[(OPENFOAM, &[(Drag, 1.3225), (LiftRms, 0.5276)])]),
        },
        Flow {
            title: "Re=550, impulsive".into(),
            case: "plant = { reynolds = 550, start = 'impulsive' }\noutput.snapshots = false\n\
                   evaluation = { baselines = [], average = 2.25 }\ncontrollers.forced.kind = 'constant'".into(),
            references: impulsive.map(|(time, drag)| (KOUMOUTSAKOS, DragAt(time), drag)).into(),
        },
    ]
}

impl Quantity {
    /// Its name, which of a source's tolerances it has, and its value.
    fn measure(self, summary: &PolicySummary, record: &Record) -> (String, usize, Option<f64>) {
        let column = |table: &str, name| record.tables.get(table)?.column(name);
        let (name, tolerance, value) = match self {
            Drag => ("Cd", 0, summary.cd),
            PressureDrag => ("pressure Cd", 0, summary.cd_pressure),
            MeanLift => ("mean CL", 1, summary.cl_mean),
            LiftAmplitude => ("CL amplitude", 1, summary.cl_amplitude),
            LiftRms => ("CL rms", 1, summary.cl_rms),
            Strouhal => ("St", 0, summary.strouhal.flatten()),
            Length => ("recirculation", 2, summary.recirculation_length),
            Separation => ("separation angle", 0, summary.separation_angle),
            BaseSuction => ("base −Cp", 0, column("wall", "cp").map(|pressure| -pressure[180])),
            Amplitude => ("y amplitude", 2, summary.y_amplitude),
            VibrationFrequency => ("frequency", 0, summary.vibration_frequency.flatten()),
            MeanX => ("mean x", 2, summary.x_mean),
            DragAt(time) => {
                let drag =
                    column("trace", "time").zip(column("trace", "cd")).map(|(times, drag)| {
                        let after = times.partition_point(|&sample| sample < time);
                        let share = (time - times[after - 1]) / (times[after] - times[after - 1]);
                        drag[after - 1] + share * (drag[after] - drag[after - 1])
                    });
                return (format!("Cd at t={time}"), 0, drag);
            }
        };
        (name.into(), tolerance, value)
    }
}

pub fn check(flow: &Flow, folder: &RunFolder, progress: &Progress) -> Result<Vec<Row>> {
    let summary = execute(&flow.case, folder, progress)?;
    let record = Record::read(&folder.policy("forced").record())?;
    let row = |&(Source(origin, tolerances), quantity, reference): &(Source, Quantity, f64)| {
        let (quantity, kind, computed) = quantity.measure(&summary.policies["forced"], &record);
        Row {
            flow: flow.title.clone(),
            quantity,
            computed,
            reference,
            tolerance: tolerances[kind],
            origin,
        }
    };
    Ok(flow.references.iter().map(row).collect())
}
