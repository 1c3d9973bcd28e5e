//! The numbers do not depend on the instructions, the threads, or a stop on the way.

use wakelab_solver::polar::{Boundary, Discretisation, Flow};
use wakelab_solver::{Error, ForceCotangent, InstructionSet, Motion, Precision};

use crate::{JETS, busy, double, run};

#[test]
fn every_instruction_set_gives_the_portable_bits() {
    assert_eq!(
        InstructionSet::available().contains(&InstructionSet::Neon),
        cfg!(target_arch = "aarch64")
    );
    for (precision, rings, angles) in
        [(Precision::Single, 48, 60), (Precision::Single, 37, 50), (Precision::Double, 41, 72)]
    {
        let state = |set| {
            let discretisation = Discretisation { precision, ..double(rings, angles, 0.01) };
            let mut flow = Flow::with_instructions(100.0, discretisation, &JETS, set).unwrap();
            run(&mut flow, 1.5, busy);
            let mut adjoint = flow.adjoint();
            let turning = Boundary { surface_speed: 0.3, ..Boundary::default() };
            for _ in 0..20 {
                flow.step_with(&turning, &Motion::Fixed, Some(&mut adjoint)).unwrap();
            }
            adjoint.add_force_cotangent(ForceCotangent {
                drag: 1.0,
                pressure_drag: 0.0,
                lift: 0.5,
            });
            let mut gradient = Vec::new();
            for _ in 0..20 {
                let (boundary, _) = adjoint.step_back();
                gradient.push(boundary.slot_rates[0]);
            }
            assert!(gradient[19] != 0.0);
            (flow.save(), gradient)
        };
        let portable = state(InstructionSet::Portable);
        for set in InstructionSet::available() {
            assert!(state(set) == portable, "{set:?} differs in {precision:?} precision");
        }
    }
}

/// This flow is so smooth that a few more modes change nothing, so grids of different numbers of
/// angles set the transforms of different radices against each other.
#[test]
fn transforms_of_every_radix_agree() {
    for pair in [
        [30, 32],
        [48, 50],
        [54, 60],
        [64, 72],
        [80, 90],
        [96, 100],
        [108, 120],
        [128, 144],
        [150, 162],
    ] {
        let drag = pair.map(|angles| {
            let mut flow = Flow::new(20.0, double(32, angles, 0.001), &[]).unwrap();
            run(&mut flow, 1.0, busy);
            flow.forces().drag
        });
        assert!((drag[0] - drag[1]).abs() < 1e-6, "{pair:?} gives {drag:?}");
    }
}

#[test]
fn single_precision_follows_double() {
    let drag = [Precision::Single, Precision::Double].map(|precision| {
        let mut flow =
            Flow::new(200.0, Discretisation { precision, ..double(80, 96, 0.01) }, &JETS).unwrap();
        run(&mut flow, 10.0, busy);
        flow.forces().drag
    });
    assert!((drag[0] - drag[1]).abs() < 3e-4, "{drag:?}");
}

#[test]
fn threads_and_a_restored_state_change_no_bit() {
    let new = || Flow::new(100.0, double(50, 90, 0.01), &JETS).unwrap();
    let (mut plain, mut threaded) = (new(), new());
    // A state brings its own grid.
    let mut restored = Flow::new(100.0, double(32, 48, 0.02), &JETS).unwrap();
    threaded.set_threads(3);
    run(&mut threaded, 1.0, busy);
    restored.restore(&threaded.save()).unwrap();
    assert_eq!(restored.wall().pressure(1.0), threaded.wall().pressure(1.0));
    for flow in [&mut plain, &mut threaded, &mut restored] {
        run(flow, 2.0, busy);
    }
    assert!(plain.save() == threaded.save() && plain.save() == restored.save());
    let without_slots = Flow::new(100.0, double(50, 90, 0.01), &[]).unwrap();
    assert_eq!(plain.restore(&without_slots.save()), Err(Error::State));
}

#[test]
fn bad_settings_and_a_blow_up_are_errors() {
    assert_eq!(
        Flow::new(100.0, double(48, 70, 0.01), &[]).err(),
        Some(Error::TransformLength { name: "angles", count: 70, nearest: 72 })
    );
    assert!(Flow::new(100.0, double(3, 72, 0.01), &[]).is_err());
    assert!(Flow::new(f64::NAN, double(48, 72, 0.01), &[]).is_err());
    let mut flow = Flow::new(200.0, double(64, 96, 0.2), &[]).unwrap();
    let error = (0..1000)
        .find_map(|_| flow.step(&Boundary { surface_speed: 1.0, ..Boundary::default() }).err());
    assert!(matches!(error, Some(Error::BlownUp { .. })));
}

#[test]
fn a_step_and_its_forces_allocate_nothing() {
    let mut flow = Flow::new(100.0, double(48, 60, 0.01), &JETS).unwrap();
    let stepping = allocation_counter::measure(|| {
        run(&mut flow, 1.0, busy);
        assert!(flow.forces().drag.is_finite());
    });
    assert_eq!(stepping.count_total, 0);
}
