//! Means and Reynolds stresses of a made-up oscillation.

use wakelab_postprocess::analysis::field;
use wakelab_postprocess::analysis::mean_flow::RunningMean;
use wakelab_store::Snapshots;

use crate::polar::annulus;

#[test]
fn the_stresses_of_a_sine_are_half_its_squares_across_batches() {
    let mesh = annulus(0.5, 2.0, 4, 24);
    let mut running = RunningMean::new(mesh.clone(), 200);
    for instants in [0..70, 70..200] {
        let mut batch = Snapshots::new(mesh.clone());
        for instant in instants {
            batch.times.push(f64::from(instant));
            let wave = f64::from(instant).sin() as f32;
            for (stored, value) in
                batch.fields.iter_mut().zip([1.0 + 0.2 * wave, -0.4 * wave, 0.0, 0.0])
            {
                stored.extend(vec![value; mesh.node_count()]);
            }
        }
        running.add(&batch);
    }
    let mean = running.finish();
    assert!(mean.fields[field::U].iter().all(|u| (u - 1.0).abs() < 1e-5));
    for (stress, exact) in mean.stresses.iter().zip([0.02, 0.08, -0.04]) {
        assert!(stress.iter().all(|value| (value - exact).abs() < 1e-5));
    }
}
