//! A fixed cylinder: steady and shedding wakes, suction, rotation, jets and the impulsive start.

use crate::validate::flow::{CONTROLLER, Flow, Source};
use crate::validate::quantity::Quantity::*;
use crate::validate::table::Origin::{Outside, Own};
use crate::validate::table::Tolerance::Percent;

/// A source of exact figures, with the usual tolerances.
const fn outside(name: &'static str) -> Source {
    Source { origin: Outside(name), lift: Percent(2.0), length: Percent(2.0), others: Percent(1.0) }
}

const FORNBERG: Source = outside("Fornberg 1980");
const GAUTIER: Source = outside("Gautier et al. 2013");
const QU: Source = outside("Qu et al. 2013");
const MITTAL: Source =
    Source::within(Percent(3.0), Outside("Mittal and Kumar 2003, from a figure"));
const KOUMOUTSAKOS: Source = Source::within(Percent(4.0), Outside("Koumoutsakos and Leonard 1995"));
const OPENFOAM: Source = outside("OpenFOAM, 192 × 256 cells");
const OWN: Source =
    Source { origin: Own, lift: Percent(1.0), length: Percent(2.0), others: Percent(0.5) };

/// The case of a flow under a constant action. `actuator` holds the keys of that section.
fn constant_case(reynolds: u32, action: f64, actuator: &str) -> String {
    format!(
        "plant.reynolds = {reynolds}\n\
         output.snapshots = false\n\
         evaluation = {{ baselines = [], settle = 250, average = 100 }}\n\
         controllers.{CONTROLLER} = {{ kind = 'constant', action = {action} }}\n\
         [actuator]\n\
         {actuator}"
    )
}

fn uncontrolled(reynolds: u32) -> Flow {
    Flow::new(format!("Re={reynolds}"), constant_case(reynolds, 0.0, ""))
}

fn transpiration(reynolds: u32, action: f64) -> Flow {
    Flow::new(format!("Re={reynolds}, a={action}"), constant_case(reynolds, action, ""))
}

/// A flow whose actuator is of this `kind`, and stays at the end of its range.
fn actuated(reynolds: u32, kind: &str, action: f64) -> Flow {
    let actuator = format!("kind = '{kind}'\nmin = -{action}\nmax = {action}");
    Flow::new(format!("Re={reynolds}, {kind} {action}"), constant_case(reynolds, action, &actuator))
}

fn oscillating_jets() -> Flow {
    // The action is held over an interval, so that is one time step long.
    let case = format!(
        "control.interval = 0.005\n\
         output.snapshots = false\n\
         actuator = {{ kind = 'jets', min = -0.04, max = 0.04 }}\n\
         evaluation = {{ baselines = [], settle = 100, average = 50 }}\n\
         controllers.{CONTROLLER} = {{ kind = 'sine', amplitude = 0.04, frequency = 0.65 }}"
    );
    Flow::new("Re=200, jets 0.04 sin(2π·0.65t)", case)
}

fn impulsive_start() -> Flow {
    let case = format!(
        "plant = {{ reynolds = 550, start = 'impulsive' }}\n\
         output.snapshots = false\n\
         evaluation = {{ baselines = [], average = 2.25 }}\n\
         controllers.{CONTROLLER}.kind = 'constant'"
    );
    Flow::new("Re=550, impulsive", case)
}

#[rustfmt::skip]
pub fn flows() -> Vec<Flow> {
    vec![
        uncontrolled(20)
            .with(FORNBERG, &[(Drag, 2.000), (Length, 0.91)]),
        uncontrolled(40)
            .with(FORNBERG, &[(Drag, 1.498), (Length, 2.24)])
            .with(GAUTIER, &[(Drag, 1.493), (Length, 2.236), (Separation, 126.4)]),
        uncontrolled(60)
            .with(QU, &[(Drag, 1.377), (LiftRms, 0.0871), (Strouhal, 0.1354)]),
        uncontrolled(100)
            .with(QU, &[(Drag, 1.317), (LiftRms, 0.2224), (Strouhal, 0.1649)])
            .with(Source::within(Percent(2.0), QU.origin), &[(BaseSuction, 0.705)])
            .with(OWN, &[(Drag, 1.3200), (LiftAmplitude, 0.3173), (Strouhal, 0.1642)])
            .with(OWN, &[(Length, 1.426)]),
        uncontrolled(150)
            .with(QU, &[(Drag, 1.301), (LiftRms, 0.3529), (Strouhal, 0.1837)])
            .with(OWN, &[(Drag, 1.3076), (LiftAmplitude, 0.5070), (Strouhal, 0.1833)])
            .with(OWN, &[(Length, 1.061)]),
        uncontrolled(200)
            .with(QU, &[(Drag, 1.316), (LiftRms, 0.4678), (Strouhal, 0.1958)])
            .with(QU, &[(PressureDrag, 1.068)])
            .with(OWN, &[(Drag, 1.3191), (LiftAmplitude, 0.6687), (Strouhal, 0.1949)])
            .with(OWN, &[(Length, 0.854)]),
        transpiration(200, 0.02)
            .with(OWN, &[(Drag, 1.337), (LiftAmplitude, 0.608), (Strouhal, 0.1895)])
            .with(OWN, &[(Length, 0.929), (PressureDrag, 1.123)]),
        transpiration(200, -0.04)
            .with(OWN, &[(Drag, 1.265), (LiftAmplitude, 0.740), (Strouhal, 0.2037)])
            .with(OWN, &[(Length, 0.749), (PressureDrag, 0.919)]),
        transpiration(200, -0.06)
            .with(OWN, &[(Drag, 1.231), (LiftAmplitude, 0.736), (Strouhal, 0.2070)])
            .with(OWN, &[(Length, 0.718), (PressureDrag, 0.826)])
            .with(OPENFOAM, &[(Drag, 1.235), (PressureDrag, 0.828)])
            .with(OPENFOAM, &[(LiftAmplitude, 0.746), (Strouhal, 0.2059)]),
        transpiration(200, -0.12)
            .with(OWN, &[(Drag, 1.131), (LiftAmplitude, 0.494), (Strouhal, 0.2141)])
            .with(OWN, &[(Length, 0.707), (PressureDrag, 0.501)]),
        transpiration(200, -0.14)
            .with(OWN, &[(Drag, 1.115), (LiftAmplitude, 0.295), (Strouhal, 0.2155)])
            .with(OWN, &[(Length, 0.755), (PressureDrag, 0.390)]),
        transpiration(200, -0.2)
            .with(OWN, &[(Drag, 1.332), (PressureDrag, 0.210), (Length, 0.405)]),
        actuated(100, "rotation", 1.0)
            .with(OWN, &[(Drag, 1.092), (MeanLift, -2.498)])
            .with(OWN, &[(LiftAmplitude, 0.352), (Strouhal, 0.1648)]),
        actuated(200, "rotation", 2.5)
            .with(MITTAL, &[(MeanLift, -7.6)]),
        actuated(200, "jets", 0.02)
            .with(OWN, &[(Drag, 1.2995), (MeanLift, -0.460)])
            .with(OWN, &[(LiftAmplitude, 0.654), (Strouhal, 0.1964)])
            .with(OPENFOAM, &[(Drag, 1.3070), (MeanLift, -0.4617)])
            .with(OPENFOAM, &[(LiftAmplitude, 0.6590), (Strouhal, 0.1966)]),
        oscillating_jets()
            .with(OPENFOAM, &[(Drag, 1.3225), (LiftRms, 0.5276)]),
        impulsive_start()
            .with(KOUMOUTSAKOS, &[(DragAt(0.397), 0.703), (DragAt(0.776), 0.930)])
            .with(KOUMOUTSAKOS, &[(DragAt(1.007), 1.119), (DragAt(1.447), 1.287)])
            .with(KOUMOUTSAKOS, &[(DragAt(1.976), 1.212)]),
    ]
}
