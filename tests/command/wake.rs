//! The grid follows the probes, and what is drawn or decomposed is resolved.

use wakelab_store::{FieldSet, Mesh};

use crate::desk::Desk;
use crate::numbers::assert_near;

const PROBES: &str = "
sensors = [
    { kind = 'velocity', x = 1.5, y = 0 }, { kind = 'velocity', x = 3, y = 0 },
    { kind = 'velocity', x = 5, y = 0 }, { kind = 'velocity', x = 8, y = 0 },
    { kind = 'velocity', x = 12, y = 0 },
]
evaluation = { baselines = ['null'], settle = 20 }
output.snapshots = false
";

/// The rms of v at those probes, on 313 × 192 points with rings 0.11 D apart.
const CONVERGED: [f64; 5] = [0.605, 0.605, 0.559, 0.519, 0.470];

#[test]
fn probes_in_the_wake_read_the_converged_street() {
    let desk = Desk::with(PROBES);
    for (resolution, percent) in [("draft", 12.0), ("standard", 3.0)] {
        desk.expect(
            0,
            &format!("run case.toml --out {resolution} --set plant.resolution={resolution}"),
        )
        .has_no_warning();
        let rms = &desk.policies(resolution)["null"]["sensor_rms"];
        for (probe, converged) in CONVERGED.into_iter().enumerate() {
            assert_near(&rms[probe], converged, percent);
        }
    }
}

#[test]
fn a_probe_beyond_a_length_or_a_grid_set_by_hand_gets_a_warning() {
    let desk = Desk::with(PROBES);
    desk.expect(0, "check case.toml --set plant.wake_length=6")
        .says(&["only to 6.0 D", "sensor 3, 4."]);
    desk.expect(0, "check case.toml --set plant.grid.rings=80").says(&["smeared vortices"]);
    desk.expect(0, "check case.toml --set plant.wake_length=20").has_no_warning();
}

#[test]
fn modes_say_their_region_and_come_with_their_coefficients_and_weights() {
    let desk = Desk::with(
        "plant = { reynolds = 100, resolution = 'draft' }\nevaluation.baselines = ['null']",
    );
    desk.expect(0, "run case.toml --out near");
    desk.expect(0, "run case.toml --out far --set plant.wake_length=9");
    let [near, far] =
        ["near", "far"].map(|run| desk.json(&format!("{run}/policies/null/modes.json")));
    assert!(near["radius"].as_f64().unwrap() < 6.0);
    assert_near(&far["radius"], 9.0, 1e-9);

    let set = FieldSet::read(&desk.path("far/policies/null/statistics.h5")).unwrap();
    let field = |name| -> Vec<f64> {
        set.get(name).unwrap().iter().map(|&value| f64::from(value)).collect()
    };
    let [area, u, v] = ["cell_area", "pod1_u", "pod1_v"].map(field);
    let Mesh::Polar(polar) = &set.mesh;
    let disc = std::f64::consts::PI * (polar.radii.last().unwrap().powi(2) - 0.25);
    assert_near(&area.iter().sum::<f64>().into(), disc, 1e-3);
    let norm: f64 = (0..area.len()).map(|at| area[at] * (u[at].powi(2) + v[at].powi(2))).sum();
    assert_near(&norm.into(), 1.0, 1e-3);
    let coefficient = set.series.column("pod1_coefficient").unwrap();
    let energy =
        coefficient.iter().map(|value| value * value).sum::<f64>() / coefficient.len() as f64;
    assert_near(&far["pod"][0]["energy"], energy, 1e-3);
}
