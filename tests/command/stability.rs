//! `wakelab stability`, alone, beside a run, and in sweeps. `wakelab validate` has its accuracy.

use crate::desk::Desk;
use crate::numbers::assert_near;

const COARSE: &str = "[stability]\nrings = 56\nangles = 72\nouter_radius = 60\nmodes = 1\n";

#[test]
fn a_bare_plant_gives_the_published_flow_and_its_case_repeats_it() {
    let desk = Desk::with("[plant]\nreynolds = 60\nresolution = 'draft'");
    assert!(
        desk.expect(0, "stability case.toml --out one --jobs 1").stdout.contains("is unstable")
    );
    let leading = &desk.json("one/summary.json")["eigenvalues"][0];
    assert!((leading["growth_rate"].as_f64().unwrap() - 0.0468).abs() < 0.003, "{leading}");
    assert_near(&leading["angular_frequency"], 0.745, 1.5);
    desk.expect(0, "run one/case.toml --out two --jobs 2");
    std::fs::remove_dir_all(desk.path("two/figures")).unwrap();
    desk.expect(0, "post two");
    desk.assert_same("one", "two");
    assert!(
        desk.path("one/figures/eigenmode-1.png").exists() && !desk.path("one/policies").exists()
    );
}

#[test]
fn a_stable_flow_is_the_one_that_a_run_settles_to() {
    let desk = Desk::with(format!(
        "analyses = ['control', 'stability']\nplant.reynolds = 30\noutput.snapshots = false\n\
         evaluation.baselines = ['null']\nactuator.kind = 'rotation'\ncontrollers.constant.action = 0.5\n{}",
        COARSE.replace("outer_radius = 60", "outer_radius = 150")
    ));
    desk.expect(0, "run case.toml --out run");
    let summary = desk.json("run/summary.json");
    for (steady, in_time) in [("cd", "cd"), ("cl", "cl_mean")] {
        assert_near(
            &summary["base_flow"][steady],
            summary["policies"]["constant"][in_time].as_f64().unwrap(),
            1.0,
        );
    }
    assert!(summary["eigenvalues"][0]["growth_rate"].as_f64().unwrap() < 0.0);
    assert!(
        desk.text("run/figures/time-series.svg")
            .contains("Cd of the steady flow under the action 0.5")
    );
}

#[test]
fn a_flow_with_no_shedding_mode_left_says_so() {
    let desk = Desk::with("plant.resolution = 'draft'\ncontrollers.constant.action = -0.2");
    assert!(desk.expect(0, "stability case.toml --out run").stdout.contains("No shedding mode"));
    let summary = desk.json("run/summary.json");
    assert_near(&summary["base_flow"]["cd"], 1.332, 1.0);
    assert_eq!(summary["eigenvalues"][0]["isolated"], false);
}

#[test]
fn a_solve_that_does_not_converge_reports_no_value() {
    let desk = Desk::with(format!(
        "plant.reynolds = 1000\nactuator.max = 0.4\ncontrollers.constant.action = 0.4\n{COARSE}"
    ));
    let failed = desk.expect(1, "stability case.toml --out run");
    failed.says(&["did not converge", "help:"]);
    assert_eq!(failed.stdout, "");
    assert_eq!(desk.files("run").len(), 3, "only the case, its origin and its lock");

    let few_angles = "--set plant.reynolds=100 --set controllers={} --set stability.angles=36";
    desk.expect(1, &format!("stability case.toml {few_angles}")).says(&["36 angles are too few"]);

    desk.expect(2, "stability lorenz").says(&["only the cylinder"]);
    let second = "--set controllers.other.kind=constant";
    desk.expect(2, &format!("stability case.toml {second}"))
        .says(&["`stability.controller`: constant, other"]);
    desk.expect(2, "stability case.toml --set stability.controller=absent")
        .says(&["no constant controller"]);
}

#[test]
fn a_sweep_finds_the_boundary() {
    let sweep =
        "[sweep]\n'plant.reynolds' = [55, 40, 48]\n'controllers.constant.action' = [0, -0.1]";
    let desk =
        Desk::with(format!("analyses = ['stability']\n[controllers.constant]\n{COARSE}{sweep}"));
    desk.expect(0, "sweep case.toml --out sweep");
    let table = desk.text("sweep/sweep.csv");
    assert!(
        table.contains("growth_rate,angular_frequency")
            && table.matches("base-flow,ok").count() == 6
    );
    let boundary = desk.text("sweep/stability-boundary.csv");
    let onset: Vec<&str> = boundary.lines().nth(1).unwrap().split(',').collect();
    assert_eq!(onset[1..4], ["0", "40", "48"]);
    assert_near(&onset[0].parse::<f64>().unwrap().into(), 46.7, 3.0);
    assert!(desk.path("sweep/figures/stability-boundary.png").exists());
}

#[test]
fn the_far_wakes_eigenvalue_is_not_joined_to_the_shedding_mode() {
    let desk = Desk::with(format!(
        "analyses = ['stability']\nplant.reynolds = 60\nactuator.min = -0.4\n\
         [controllers.constant]\n{COARSE}[sweep]\n'controllers.constant.action' = [-0.4, 0]"
    ));
    let printed = desk.expect(0, "sweep case.toml --out sweep").stdout;
    assert!(printed.contains("1 steady flow(s) have no shedding mode"), "{printed}");
    assert!(desk.text("sweep/stability-boundary.csv").contains("\n,-0.4,0,"));
}

#[test]
fn a_report_says_that_the_shedding_stopped() {
    let desk = Desk::with(
        "plant = { reynolds = 60, resolution = 'draft' }\nevaluation.baselines = ['null']\n\
         output.snapshots = false\ncontrollers.constant.action = -0.2",
    );
    desk.expect(0, "run case.toml --out run");
    assert!(desk.text("run/report.html").contains("constant stops the shedding"));
}
