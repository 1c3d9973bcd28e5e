//! The PID controller, against its formula.

use wakelab_controller::*;

use crate::toy_plants::{continuous, problem};

/// A PID on the second sensor, which waits for 10 samples of half a unit of time.
fn agent(gains: [f64; 3]) -> Agent {
    let problem = Problem { interval: 0.5, wait: 10, ..problem(&[continuous(100.0)], 2) };
    let pid = Pid { sensor: 1, gains: vec![gains], delay: 1.2, setpoint: 3.0 };
    Agent::new(&Policy::Pid(pid), &problem)
}

/// The action after the sensor has read one value for so many samples.
fn hold(agent: &mut Agent, reading: f64, samples: usize) -> f64 {
    let mut action = 0.0;
    for _ in 0..samples {
        action = agent.act(&[0.0, reading])[0];
    }
    action
}

#[test]
fn a_pid_follows_its_formula_on_a_ramp() {
    let [p, i, d] = [0.3, 0.02, 0.7];
    let slope = 2.0;
    let mut agent = agent([p, i, d]);
    let mut integral = 0.0;
    for sample in 0..30 {
        let time = 0.5 * f64::from(sample);
        let action = agent.act(&[9.0, slope * time])[0];
        let mut expected = 0.0;
        if sample >= 10 {
            let error = slope * (time - 1.2) - 3.0;
            integral += 0.5 * error;
            expected = p * error + i * integral + d * slope;
        }
        assert!((action - expected).abs() < 1e-12, "{action} at {time}");
    }
}

#[test]
fn a_pid_does_not_wind_up() {
    let mut agent = agent([0.0, 10.0, 0.0]);
    assert_eq!(hold(&mut agent, 4.0, 1000), 100.0);
    assert!(hold(&mut agent, 2.0, 5) < 100.0);
}
