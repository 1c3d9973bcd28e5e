//! `wakelab sweep`: its points, its shards, and the work that they share.

use std::process::Stdio;

use crate::desk::Desk;
use crate::files::walk;
use crate::numbers::assert_near;
use crate::small_cases::{SMALL, TINY};

const GRID: &str = "[sweep]\n'plant.r' = [20, 28]\ncontrollers.constant.action = { from = -6, to = 2, step = 4 }\nseed = [1, 2, 3]";

#[test]
fn jobs_and_shards_give_the_same_table_and_a_point_is_a_run() {
    let desk = Desk::with(format!("{TINY}{GRID}"));
    desk.expect(0, "sweep case.toml --out one --jobs 1");
    desk.expect(0, "sweep one/case.toml --out two --jobs 2");
    desk.expect(0, "sweep case.toml --out shards --shard 3/3");
    desk.expect(1, "post shards").says(&[
        "12 are missing",
        "point 1 (plant.r=20, controllers.constant.action=-6, seed=1): missing",
    ]);
    let shards = ["1/3", "2/3"].map(|shard| {
        desk.command(&format!("sweep case.toml --out shards --shard {shard}"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    });
    for shard in shards {
        assert!(shard.wait_with_output().unwrap().status.success());
    }
    desk.expect(0, "post shards");
    let table = desk.text("one/sweep.csv");
    assert!(table == desk.text("two/sweep.csv") && table == desk.text("shards/sweep.csv"));
    assert!(
        table.starts_with("plant.r,controllers.constant.action,seed,policy,status,cost,")
            && table.lines().count() == 1 + 18 * 2
    );

    desk.expect(0, "run case.toml --out single --set plant.r=28 --set seed=2");
    assert!(table.contains(&format!(
        "\n28,-2,2,constant,ok,{},",
        desk.policies("single")["constant"]["cost"]
    )));
    desk.expect(2, "sweep case.toml --out one --resume --set sweep.seed=[1,2]")
        .says(&["sweep.seed"]);
}

/// Each shard finds the locks on a pipe of its own, as if they held on one node only.
#[cfg(target_os = "linux")]
#[test]
fn shards_without_locks_spare_each_others_files() {
    let desk = Desk::with(format!("{TINY}[sweep]\ncontrollers.constant.action = [-6, -4, -2, 0]"));
    let sweep = "sweep case.toml --set evaluation.baselines=['null','ora'] --out";
    desk.expect(0, &format!("{sweep} one"));
    std::fs::create_dir_all(desk.path("shards/shared")).unwrap();
    std::fs::copy(desk.path("one/case.toml"), desk.path("shards/case.toml")).unwrap();
    let mut half_written = Vec::new();
    for entry in desk.path("one/shared").read_dir().unwrap().flatten() {
        let twin = desk.path("shards/shared").join(entry.file_name());
        if entry.path().is_dir() {
            // What a fifth, slower shard is writing.
            std::fs::create_dir(&twin).unwrap();
            half_written.push(twin.join("run.json.1-2.wakelab-partial"));
        } else {
            std::os::unix::fs::symlink("/dev/stdout", twin).unwrap();
        }
    }
    std::fs::write(&half_written[0], "half").unwrap();

    let shards = [1, 2, 3, 4].map(|shard| {
        let mut command = desk.command(&format!("{sweep} shards --shard {shard}/4"));
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    });
    for output in shards.map(|shard| shard.wait_with_output().unwrap()) {
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    assert!(half_written[0].exists());
    desk.expect(0, "post shards");
    assert_eq!(desk.text("shards/sweep.csv"), desk.text("one/sweep.csv"));
    assert!(!half_written[0].exists() && !half_written[0].with_file_name("checkpoints").exists());
}

#[test]
fn means_over_seeds_have_students_interval() {
    let desk = Desk::with(format!("{TINY}[sweep]\nseed = [1, 2]"));
    desk.expect(0, "sweep case.toml --out sweep");
    let costs = ["00001", "00002"].map(|point| {
        desk.policies(&format!("sweep/points/{point}"))["null"]["cost"].as_f64().unwrap()
    });
    let means = desk.text("sweep/sweep-means.csv");
    let row: Vec<&str> =
        means.lines().find(|line| line.starts_with("null,2,")).unwrap().split(',').collect();
    assert_near(&row[2].parse::<f64>().unwrap().into(), 0.5 * (costs[0] + costs[1]), 1e-9);
    // Student's t for one degree of freedom is 12.706 at 95%.
    assert_near(
        &row[3].parse::<f64>().unwrap().into(),
        12.706 * 0.5 * (costs[0] - costs[1]).abs(),
        0.01,
    );
}

#[test]
fn a_failed_point_is_recorded_while_the_others_share_their_baselines() {
    let desk = Desk::with(format!(
        "{SMALL}[sweep]\nplant.grid.time_step = [0.375, 0.025]\ncontrollers.q-learning.hold = [1, 5]"
    ));
    desk.expect(1, "sweep case.toml --out sweep --set output.snapshots=false")
        .says(&["2 of 4 points are done, 2 failed", "blew up"]);
    let table = desk.text("sweep/sweep.csv");
    assert_eq!(table.matches(",ok,").count(), 8);
    assert_eq!(table.matches("failed: developing the wake: the flow blew up").count(), 8);
    assert_eq!(
        walk(&desk.path("sweep/shared")).iter().filter(|path| path.ends_with("series.h5")).count(),
        2
    );
    // Both points hold the very file that was computed once.
    let written = ["00003", "00004"].map(|point| {
        desk.path(&format!("sweep/points/{point}/policies/ora/series.h5"))
            .metadata()
            .unwrap()
            .modified()
            .unwrap()
    });
    assert_eq!(written[0], written[1]);
}

#[test]
fn defaults_follow_the_swept_kind() {
    let base = "plant = { reynolds = 20, resolution = 'draft' }\nevaluation = { baselines = ['null'], settle = 0, average = 1 }";
    let desk =
        Desk::with(format!("{base}\n[sweep]\n'actuator.kind' = ['transpiration', 'rotation']"));
    desk.expect(0, "sweep case.toml --out sweep");
    desk.expect(2, "sweep case.toml --out sweep --shard 1/2 --set cost.penalty=23")
        .says(&["cost.penalty"]);
    desk.write("checked.toml", desk.expect(0, "check sweep/case.toml").stdout);
    desk.expect(0, "sweep checked.toml --out again");
    assert!(
        desk.text("sweep/points/00001/case.toml").contains("penalty = 23.0")
            && desk.text("again/points/00002/case.toml").contains("max = 2.0")
    );
}

#[test]
fn a_sweep_stays_the_sweep_that_was_asked_for() {
    let desk = Desk::with(format!("{TINY}[sweep]\n'plant.r' = [20, 28]"));
    for (change, reason) in [
        ("Plant.R=25", "is swept, so this would have no effect"),
        ("sweep.plant=[{kind='lorenz'}]", "overlaps another swept key"),
        ("sweep.seed=[1,1.0]", "twice"),
    ] {
        desk.expect(2, &format!("sweep case.toml --set {change}")).says(&[reason]);
    }
    desk.expect(0, "sweep case.toml");
    let table = desk.text("runs/case-1/sweep.csv");
    desk.expect(2, "run case.toml --resume").says(&["holds a sweep"]);
    desk.write("runs/case-1/points/00002/summary.json", "{ \"form");
    desk.expect(0, "post runs/case-1");
    assert_eq!(desk.text("runs/case-1/sweep.csv"), table);
}
