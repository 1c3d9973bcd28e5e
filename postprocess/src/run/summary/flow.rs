//! From a flow's stored series to its forces, its wake and its body's motion.

use wakelab_controller::smooth_mean;
use wakelab_store::Result;

use super::PolicySummary;
use crate::analysis::drift::{drifts, spread};
use crate::analysis::measures::{amplitude, rms};
use crate::analysis::oscillation::{phase_lead, shedding_frequency};
use crate::analysis::wake::separation_angle;
use crate::run::doubts;
use crate::run::stored::{StoredPolicy, StoredRun};

impl PolicySummary {
    pub(super) fn measure_flow(&mut self, run: &StoredRun, policy: &StoredPolicy) -> Result<()> {
        let drag = policy.mean("cd")?;
        let lift = policy.trace("cl")?;
        self.cd = Some(drag);
        self.cd_pressure = Some(policy.mean("cd_pressure")?);
        self.cd_viscous = Some(policy.mean("cd_viscous")?);
        self.cl_mean = Some(policy.mean("cl")?);
        self.cl_amplitude = Some(amplitude(lift.values));
        self.cl_rms = Some(spread(lift.values));
        self.strouhal = Some(shedding_frequency(lift.times, lift.values));
        if policy.moves() {
            self.measure_motion(policy)?;
        } else {
            self.recirculation_length = Some(policy.axis_profile()?.recirculation_length());
            let doubt = doubts::of_recirculation(policy, self, run.resolved_length());
            self.recirculation_reliable = Some(doubt.is_none());
        }
        self.settled = Some(has_settled(policy));
        self.separation_angle =
            separation_angle(policy.column("wall", "angle")?, policy.column("wall", "cf")?);
        // Release 0.1 did not store the torque.
        if let Ok(torque) = policy.mean("cm") {
            self.cm = Some(torque);
            self.cm_rms = Some(spread(policy.trace("cm")?.values));
        }
        self.power_spent = Some(policy.mean("power")?);
        if let Some(null) = run.find("null") {
            let uncontrolled = null.mean("cd")?;
            self.drag_reduction = Some(1.0 - drag / uncontrolled);
            self.power_saved = Some(uncontrolled - drag);
        }
        Ok(())
    }

    fn measure_motion(&mut self, policy: &StoredPolicy) -> Result<()> {
        let along = policy.trace("x")?;
        let times = along.times;
        let x = along.values;
        let y = policy.trace("y")?.values;
        self.y_amplitude = Some(amplitude(y));
        self.y_rms = Some(rms_from_rest(y));
        self.x_amplitude = Some(amplitude(x));
        self.x_mean = Some(smooth_mean(x));

        let (force_name, motion) = if amplitude(y) > 0.0 { ("cl", y) } else { ("cd", x) };
        let force = policy.trace(force_name)?.values;
        self.vibration_frequency = Some(shedding_frequency(times, motion));
        if let Some(Some(frequency)) = self.vibration_frequency {
            self.force_phase = Some(phase_lead(times, force, motion, frequency));
            if let Some(Some(of_lift)) = self.strouhal
                && is_third_harmonic(of_lift, frequency, amplitude(y))
            {
                self.strouhal = Some(Some(frequency));
            }
        }
        self.power_harvested = Some(policy.mean("power_harvested")?);
        Ok(())
    }
}

/// Whether the lift's main frequency is only the third harmonic of the body's. That harmonic can
/// outgrow the shedding itself where the force's phase jumps.
fn is_third_harmonic(lift_frequency: f64, body_frequency: f64, y_amplitude: f64) -> bool {
    let is_threefold = (lift_frequency / body_frequency - 3.0).abs() < 0.05;
    let is_too_fast_for_shedding = lift_frequency > 0.3;
    let vibrates_strongly = y_amplitude > 0.1;
    is_threefold && is_too_fast_for_shedding && vibrates_strongly
}

fn rms_from_rest(displacements: &[f64]) -> f64 {
    rms(displacements, 0.0)
}

/// How much a measure of one column may still change in a flow that has settled.
struct DriftLimit {
    column: &'static str,
    measure: fn(&[f64]) -> f64,
    absolute: f64,
    relative: f64,
}

const DRIFT_LIMITS: [DriftLimit; 5] = [
    DriftLimit { column: "cd", measure: smooth_mean, absolute: 0.0, relative: 0.003 },
    DriftLimit { column: "cl", measure: spread, absolute: 0.005, relative: 0.03 },
    DriftLimit { column: "x", measure: smooth_mean, absolute: 0.005, relative: 0.003 },
    DriftLimit { column: "x", measure: spread, absolute: 1e-4, relative: 0.03 },
    DriftLimit { column: "y", measure: rms_from_rest, absolute: 1e-4, relative: 0.01 },
];

fn has_settled(policy: &StoredPolicy) -> bool {
    for DriftLimit { column, measure, absolute, relative } in DRIFT_LIMITS {
        // A fixed body has no x and y.
        if let Ok(values) = policy.averaged(column)
            && drifts(values, measure, [absolute, relative])
        {
            return false;
        }
    }
    true
}
