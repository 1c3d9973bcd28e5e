//! External plants, written in `sh` so that these tests need no Python.

use std::process::Stdio;
use std::time::Duration;

use crate::desk::Desk;
use crate::numbers::assert_near;
use crate::running::send_signal;

/// Its sensor is a sawtooth. It logs each request, starts a child of its own, refuses to run twice
/// at once, and does what the file `fault` says in place of its 260th answer.
const RIG: &str = r#"
mkdir running || exit 9
sleep 600 >/dev/null 2>&1 &
echo $$ $! >> pids
while read -r request; do
    echo "$request" >> requests
    case "$request" in *close*) rmdir running; exit ;; esac
    count=$((count + 1))
    if [ $count = 260 ] && [ -f fault ]; then . ./fault; continue; fi
    printf '{"observation": [%d, 1.%d], "performance": 2.5}\r\n' $((count % 7)) $((count % 5))
done
"#;

const CASE: &str = r#"
plant = { kind = "external", command = ["sh", "rig.sh"], timeout = 2 }
actuator = { min = 0.1, max = 0.3, step = 0.1, noise = 0.2, lag = 0.5 }
cost.penalty = 10
controllers.policy-iteration = { samples = 400, hash_samples = 100, rounds = 2 }
evaluation = { settle = 3, average = 6 }
"#;

/// The case and its program lie in a folder that is not the working one.
fn desk() -> Desk {
    let desk = Desk::with("");
    std::fs::create_dir(desk.path("lab")).unwrap();
    desk.write("lab/case.toml", CASE);
    desk.write("lab/rig.sh", RIG);
    desk
}

/// Whether the process has ended, or does so within two seconds.
fn ends_soon(pid: &str) -> bool {
    for _ in 0..200 {
        let Ok(stat) = std::fs::read_to_string(format!("/proc/{pid}/stat")) else { return true };
        // Where nothing reaps orphans, the dead stay listed, as zombies.
        if stat.contains(") Z") {
            return true;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    false
}

fn assert_no_process_is_left(desk: &Desk) {
    for pid in desk.text("lab/pids").split_whitespace() {
        assert!(ends_soon(pid), "process {pid} is still there");
    }
}

/// The action of each request that the rig has logged.
fn actions(desk: &Desk) -> Vec<f64> {
    let mut actions = Vec::new();
    for line in desk.text("lab/requests").lines() {
        let request: serde_json::Value = serde_json::from_str(line).unwrap();
        if let Some(action) = request["action"][0].as_f64() {
            actions.push(action);
        }
    }
    actions
}

#[test]
fn a_rig_gets_actions_in_range_and_one_process_and_is_closed() {
    let desk = desk();
    assert!(desk.expect(0, "check lab/case.toml").stdout.contains("starts the program"));
    assert!(!desk.path("lab/pids").exists());
    desk.expect(0, "run lab/case.toml --out run --jobs 4").says(&["starts the program"]);
    assert!(actions(&desk).len() > 500 && actions(&desk).iter().all(|a| (0.1..=0.3).contains(a)));
    assert!(desk.text("lab/requests").ends_with("{\"op\":\"close\"}\n"));
    assert_eq!(desk.text("lab/pids").lines().count(), 1);
    assert_near(&desk.policies("run")["null"]["cost"], 2.5 + 10.0 * 0.1 * 0.1, 1e-9);
    assert!(desk.text("run/policies/null/series.csv").contains("sensor_1"));
    desk.expect(0, "post run");

    desk.expect(0, "run run/case.toml --out again");
    desk.assert_same("run", "again");
    let saved = "--set controllers={saved={path='../run/policies/policy-iteration/policy.json'}}";
    desk.expect(
        0,
        &format!("sweep lab/case.toml --out sweep --jobs 4 --set sweep.seed=[1,2,3] {saved}"),
    );
    desk.expect(2, "sweep lab/case.toml --out x --set sweep.seed=[1,2] --shard 1/2")
        .says(&["one rig"]);
    assert_no_process_is_left(&desk);
}

/// Runs a rig that has this `fault`, and then resumes the run without it.
fn assert_quoted_and_resumed(fault: &str, phrases: &[&str]) {
    let desk = desk();
    desk.write("lab/fault", fault);
    let failed = desk.expect(1, "run lab/case.toml --out run");
    failed.says(phrases);
    failed.says(&["rig.sh", "--resume"]);
    assert_no_process_is_left(&desk);

    std::fs::remove_file(desk.path("lab/fault")).unwrap();
    std::fs::remove_file(desk.path("lab/requests")).unwrap();
    // A rig that was closed has removed this folder itself.
    let _ = std::fs::remove_dir(desk.path("lab/running"));
    desk.expect(0, "run lab/case.toml --out run --resume --set plant.timeout=30");
    // Six runs of 38 samples are evaluated, and 257 of the learner's 400 were kept.
    assert!(actions(&desk).len() <= 6 * 38 + 143, "{fault}: {}", actions(&desk).len());
}

#[test]
fn each_failure_is_quoted_and_loses_nothing() {
    let answer = |text: &str| format!("echo '{text}'");
    let faults = [
        ("echo 'valve stuck' >&2; exit 3".into(), vec!["ended", "3", "valve stuck"]),
        ("trap '' TERM; sleep 600".into(), vec!["time-out of 2 s", "\"op\":\"step\""]),
        (answer("Segmentation fault"), vec!["not JSON", "Segmentation fault"]),
        (
            answer(r#"{"observation": [NaN, 1], "performance": 1}"#),
            vec!["NaN or infinity", "[NaN, 1]"],
        ),
        (answer(r#"{"observation": [1, 1], "performance": null}"#), vec!["`performance`", "null"]),
        (
            answer(r#"{"observation": [1, 2, 3], "performance": 1}"#),
            vec!["length 3, for 2", "[1, 2, 3]"],
        ),
        (
            r#"while :; do echo '{"observation": [1, 2], "performance": 1}'; done"#.into(),
            vec!["not asked for"],
        ),
    ];
    // The rigs run side by side, since most of their time is spent waiting.
    std::thread::scope(|scope| {
        for (fault, phrases) in &faults {
            scope.spawn(|| assert_quoted_and_resumed(fault, phrases));
        }
    });
}

/// Sends Ctrl-C each time that the rig, given this `fault`, has made one of the files `cues`.
fn interrupt(desk: &Desk, fault: &str, cues: &[&str]) {
    desk.write("lab/fault", fault);
    let mut command = desk.command("run lab/case.toml --out run --set plant.timeout=600");
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    for cue in cues {
        while !desk.path("lab").join(cue).exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(10));
        }
        send_signal(&child, "INT");
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_no_process_is_left(desk);
}

#[test]
fn ctrl_c_closes_a_rig_that_is_slow_to_answer() {
    let desk = desk();
    interrupt(&desk, "touch waiting", &["waiting"]);
    assert!(desk.text("lab/requests").ends_with("{\"op\":\"close\"}\n"));
}

#[test]
fn a_second_ctrl_c_does_not_leave_a_hung_rig_behind() {
    let fault = "touch waiting; read -r request; touch closing; sleep 600";
    interrupt(&desk(), fault, &["waiting", "closing"]);
}

#[test]
fn a_plant_that_is_one_line_ahead_is_caught_and_one_that_closes_badly_is_reported() {
    let desk = desk();
    let answer = r#"echo '{"observation": [1], "performance": 1}'"#;
    let script = format!("{answer}\nwhile read -r request; do sleep 0.01; {answer}; done");
    desk.write("lab/rig.sh", script);
    let brief = "--set controllers={} --set evaluation.baselines=['null']";
    desk.expect(1, &format!("run lab/case.toml {brief}")).says(&["not asked for"]);
    desk.write("lab/rig.sh", RIG.replace("; exit ;;", "; exit 3 ;;"));
    desk.expect(0, &format!("run lab/case.toml {brief}")).says(&["did not close cleanly"]);
    desk.expect(0, &format!("sweep lab/case.toml {brief} --set sweep.seed=[1]"))
        .says(&["did not close cleanly"]);
}

#[test]
fn a_plants_escape_codes_stay_text() {
    let desk = desk();
    desk.write("lab/rig.sh", r"printf 'a\033[2J\rb\n' >&2");
    let failed = desk.expect(1, "run lab/case.toml");
    failed.says(&[r"plant: a\u001b[2J\u000db", r"its standard error: a\u001b[2J\u000db"]);
    assert!(!failed.stderr.contains(['\x1b', '\r']));
}

#[test]
fn a_missing_program_is_bad_input() {
    let desk = desk();
    desk.expect(2, "run lab/case.toml --set plant.command=['./absent']")
        .says(&["cannot start", "absent"]);
    desk.expect(2, "check case.toml --set plant.kind=external").says(&["no `command`"]);
    desk.expect(2, "check lab/case.toml --set controllers.constant.action=0").says(&["range"]);
}
