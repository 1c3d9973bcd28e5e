//! A `saved` controller is the policy that its file held at the start.

use std::fs;

use crate::desk::Desk;
use crate::small_cases::TINY;

/// `lab/case.toml` replays `lab/a.json`; `lab/b.json` is another policy that fits it.
fn desk(sweep: &str) -> Desk {
    let desk =
        Desk::with(format!("{TINY}[controllers.q-learning]\nsamples = 3000\nhash_samples = 500"));
    desk.run_undrawn("case.toml", "learned");
    fs::create_dir(desk.path("lab")).unwrap();
    let mut policy = desk.json("learned/policies/q-learning/policy.json");
    desk.write("lab/a.json", policy.to_string());
    for action in policy["policy"]["actions"].as_array_mut().unwrap() {
        action[0] = (-1.0).into();
    }
    desk.write("lab/b.json", policy.to_string());
    let case = format!("{TINY}[controllers.saved]\npath = 'a.json'\n{sweep}");
    desk.write("lab/case.toml", case);
    desk
}

#[test]
fn later_shards_have_the_policy_that_the_first_had() {
    let desk = desk("[sweep]\nseed = [1, 2, 3]");
    desk.expect(0, "sweep lab/case.toml --out whole");
    let shard = "sweep lab/case.toml --out shards --shard";
    assert!(!desk.expect(0, &format!("{shard} 1/3")).stderr.contains("has changed"));
    fs::copy(desk.path("lab/b.json"), desk.path("lab/a.json")).unwrap();
    desk.expect(0, &format!("{shard} 2/3")).says(&["a.json has changed"]);
    desk.expect(0, "sweep lab/case.toml --out changed");
    fs::remove_file(desk.path("lab/a.json")).unwrap();
    desk.expect(0, "sweep lab/case.toml --out shards --resume");
    assert_eq!(desk.text("shards/sweep.csv"), desk.text("whole/sweep.csv"));
    assert_ne!(desk.text("changed/sweep.csv"), desk.text("whole/sweep.csv"));
    desk.expect(0, "run shards/points/00002/case.toml --out again");
    assert_eq!(desk.policies("again"), desk.policies("whole/points/00002"));
}

#[test]
fn a_run_copies_its_policy_before_any_other_work() {
    let desk = desk("");
    desk.expect(0, "run lab/case.toml");
    let results = desk.policies("runs/case-1");
    // What a kill at the very start leaves.
    fs::remove_dir_all(desk.path("runs/case-1/policies")).unwrap();
    fs::remove_file(desk.path("runs/case-1/run.json")).unwrap();
    desk.write("lab/a.json", "{ \"half");
    desk.expect(0, "run lab/case.toml --resume").says(&["a.json has changed"]);
    assert_eq!(desk.policies("runs/case-1"), results);
    desk.expect(2, "run lab/case.toml").says(&["a.json"]);
}

/// Slurm's jobs run the stored case.
#[test]
fn swept_paths_in_a_stored_case_count_from_the_original() {
    let desk = desk("[sweep]\ncontrollers.saved.path = ['a.json', 'b.json']");
    desk.expect(0, "sweep lab/case.toml --out whole");
    desk.expect(0, "sweep lab/case.toml --out shards --shard 1/2");
    fs::remove_dir_all(desk.path("lab")).unwrap();
    desk.expect(0, "sweep shards/case.toml --out shards --resume");
    assert_eq!(desk.text("shards/sweep.csv"), desk.text("whole/sweep.csv"));
}
