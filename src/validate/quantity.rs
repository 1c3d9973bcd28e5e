//! The quantities of a run in time that are compared with references.

use wakelab_store::Record;

use crate::PolicySummary;

/// The wall's table has a row for each degree from the front, so this one is at the rear.
const REAR_ROW: usize = 180;

#[derive(Clone, Copy)]
pub enum Quantity {
    Drag,
    PressureDrag,
    MeanLift,
    LiftAmplitude,
    LiftRms,
    Strouhal,
    /// The length of the recirculation behind the body.
    Length,
    /// The angle at which the flow separates.
    Separation,
    /// −Cp at the rear of the body.
    BaseSuction,
    /// The amplitude of a moving body across the stream.
    Amplitude,
    VibrationFrequency,
    /// The mean drift of a moving body along the stream.
    MeanX,
    /// The drag at this time.
    DragAt(f64),
}

impl Quantity {
    pub fn name(self) -> String {
        match self {
            Self::Drag => "Cd".into(),
            Self::PressureDrag => "pressure Cd".into(),
            Self::MeanLift => "mean CL".into(),
            Self::LiftAmplitude => "CL amplitude".into(),
            Self::LiftRms => "CL rms".into(),
            Self::Strouhal => "St".into(),
            Self::Length => "recirculation".into(),
            Self::Separation => "separation angle".into(),
            Self::BaseSuction => "base −Cp".into(),
            Self::Amplitude => "y amplitude".into(),
            Self::VibrationFrequency => "frequency".into(),
            Self::MeanX => "mean x".into(),
            Self::DragAt(time) => format!("Cd at t={time}"),
        }
    }

    /// Its value in a policy's results, if they have it.
    pub fn measure(self, summary: &PolicySummary, record: &Record) -> Option<f64> {
        match self {
            Self::Drag => summary.cd,
            Self::PressureDrag => summary.cd_pressure,
            Self::MeanLift => summary.cl_mean,
            Self::LiftAmplitude => summary.cl_amplitude,
            Self::LiftRms => summary.cl_rms,
            Self::Strouhal => summary.strouhal.flatten(),
            Self::Length => summary.recirculation_length,
            Self::Separation => summary.separation_angle,
            Self::BaseSuction => Some(-record.tables.get("wall")?.column("cp")?[REAR_ROW]),
            Self::Amplitude => summary.y_amplitude,
            Self::VibrationFrequency => summary.vibration_frequency.flatten(),
            Self::MeanX => summary.x_mean,
            Self::DragAt(time) => drag_at(time, record),
        }
    }
}

/// Interpolates linearly between the two samples around `time`.
fn drag_at(time: f64, record: &Record) -> Option<f64> {
    let trace = record.tables.get("trace")?;
    let times = trace.column("time")?;
    let drag = trace.column("cd")?;
    let after = times.partition_point(|&sample| sample < time);
    let share = (time - times[after - 1]) / (times[after] - times[after - 1]);
    Some(drag[after - 1] + share * (drag[after] - drag[after - 1]))
}
