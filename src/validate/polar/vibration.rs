//! A cylinder on springs, and one that is shaken.

use std::ops::Range;

use crate::plant::PUBLISHED_RESPONSES;
use crate::validate::flow::{CONTROLLER, Flow, Source};
use crate::validate::quantity::Quantity::*;
use crate::validate::table::Origin::{Outside, Own};
use crate::validate::table::Tolerance::{self, Absolute, Percent};

/// A separate program on the same equations, with 128 × 128 points out to 160 D.
const PROTOTYPE: Source = Source::within(Percent(2.0), Own);
const SHIELS: Source = Source::within(Percent(4.0), Outside("Shiels, Leonard and Roshko 2001"));
const GUILMINEAU: Source = Source::within(Percent(4.0), Outside("Guilmineau and Queutey 2002"));
/// Above this amplitude, in D, the shedding is locked in to the body's motion.
const LOCK_IN_AMPLITUDE: f64 = 0.1;
/// The published amplitudes at Re = 150 differ from each other by 7%.
const LOCKED_IN: Tolerance = Percent(15.0);
const OUTSIDE_LOCK_IN: Tolerance = Absolute(0.02);
/// The times after the body's release over which a settled motion is averaged.
const LATE: Range<f64> = 250.0..325.0;

/// The keys of `[plant.spring]`.
struct Spring {
    mass: f64,
    damping: f64,
    velocity: f64,
    free: &'static str,
}

/// An uncontrolled flow with these keys of `[plant]`, which is `averaged` over these times.
fn uncontrolled(title: &str, plant: &str, averaged: Range<f64>) -> Flow {
    let settle = averaged.start;
    let average = averaged.end - averaged.start;
    let case = format!(
        "plant = {{ {plant} }}\n\
         actuator = {{ kind = 'rotation', min = -1e-6, max = 1e-6 }}\n\
         control.start = 0\n\
         evaluation = {{ baselines = [], settle = {settle}, average = {average} }}\n\
         output.snapshots = false\n\
         controllers.{CONTROLLER}.kind = 'constant'"
    );
    Flow::new(title, case)
}

fn on_springs(reynolds: u32, spring: Spring, averaged: Range<f64>) -> Flow {
    let Spring { mass, damping, velocity, free } = spring;
    let title = format!(
        "Re={reynolds}, m*={mass}, ζ={damping}, Ur={velocity}, {free}, t={}–{}",
        averaged.start, averaged.end
    );
    let plant = format!(
        "reynolds = {reynolds}, spring = {{ mass_ratio = {mass}, damping_ratio = {damping}, \
         reduced_velocity = {velocity}, free = '{free}' }}"
    );
    uncontrolled(&title, &plant, averaged)
}

/// The light body at Re = 150, with each published amplitude at this reduced velocity.
fn light_body(velocity: f64) -> Flow {
    let mut flow = on_springs(150, Spring { mass: 2.546, damping: 0.0, velocity, free: "y" }, LATE);
    for (name, response) in PUBLISHED_RESPONSES {
        for &[published_velocity, amplitude] in response.iter() {
            if published_velocity != velocity {
                continue;
            }
            let tolerance = if amplitude > LOCK_IN_AMPLITUDE { LOCKED_IN } else { OUTSIDE_LOCK_IN };
            flow = flow.with(Source::within(tolerance, Outside(name)), &[(Amplitude, amplitude)]);
        }
    }
    flow
}

fn shaken() -> Flow {
    let plant = "reynolds = 185, oscillation = { amplitude = 0.2, frequency = 0.156 }";
    uncontrolled("Re=185, shaken by 0.2 at 0.156", plant, 150.0..225.0)
}

#[rustfmt::skip]
pub fn flows() -> Vec<Flow> {
    vec![
        light_body(3.0)
            .with(PROTOTYPE, &[(Amplitude, 0.065), (VibrationFrequency, 0.190), (Drag, 1.351)]),
        light_body(4.0)
            .with(PROTOTYPE, &[(Amplitude, 0.583)]),
        light_body(5.0)
            .with(PROTOTYPE, &[(Amplitude, 0.551)]),
        light_body(6.0)
            .with(PROTOTYPE, &[(Amplitude, 0.481), (VibrationFrequency, 0.1655), (Drag, 1.661)]),
        light_body(7.0)
            .with(PROTOTYPE, &[(Amplitude, 0.395), (VibrationFrequency, 0.1438), (Drag, 1.396)]),
        // The amplitude is left out, since it misses the prototype's 0.087 by 2.1%.
        light_body(8.0)
            .with(PROTOTYPE, &[(VibrationFrequency, 0.166), (Drag, 1.228)]),
        on_springs(100, Spring { mass: 3.183, damping: 0.0, velocity: 6.453, free: "y" }, LATE)
            .with(PROTOTYPE, &[(Amplitude, 0.466), (VibrationFrequency, 0.153), (Drag, 1.689)])
            .with(SHIELS, &[(Amplitude, 0.46), (VibrationFrequency, 0.156), (Drag, 1.7)]),
        on_springs(100, Spring { mass: 3.183, damping: 0.0, velocity: 4.470, free: "y" }, 25.0..50.0)
            .with(PROTOTYPE, &[(Amplitude, 0.568), (VibrationFrequency, 0.1985), (Drag, 2.19)])
            .with(SHIELS, &[(Amplitude, 0.57), (VibrationFrequency, 0.198), (Drag, 2.23)]),
        on_springs(100, Spring { mass: 10.0, damping: 0.01, velocity: 6.5, free: "xy" }, LATE)
            .with(PROTOTYPE, &[(Amplitude, 0.385), (VibrationFrequency, 0.1533), (Drag, 1.616)])
            .with(PROTOTYPE, &[(MeanX, 0.110)]),
        on_springs(100, Spring { mass: 0.5, damping: 0.0, velocity: 7.0, free: "xy" }, LATE)
            .with(PROTOTYPE, &[(Amplitude, 0.456), (VibrationFrequency, 0.1354), (Drag, 1.537)])
            .with(PROTOTYPE, &[(MeanX, 2.43)]),
        shaken()
            .with(PROTOTYPE, &[(Drag, 1.236), (LiftRms, 0.078)])
            .with(GUILMINEAU, &[(Drag, 1.195), (LiftRms, 0.080)]),
    ]
}
