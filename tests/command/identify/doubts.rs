//! A number that may be wrong comes with a warning, and no advice leads to a wrong one.

use std::f64::consts::TAU;

use super::made_up::{FREQUENCY, bursts, table};
use super::summaries::{assert_reads_as_clean, assert_warns, column, identify};
use crate::desk::Desk;
use crate::numbers::assert_near;

#[test]
fn a_warning_reaches_the_terminal_the_summary_and_the_top_of_the_report() {
    let desk = Desk::with(bursts(2));
    for command in ["identify case.toml --column lift --out out", "post out"] {
        desk.expect(0, command).says(&["warning: The times have 1 long gap"]);
        assert_warns(&desk.json("out/summary.json"), "1 long gap");
        let report = desk.text("out/report.html");
        assert!(report.find("1 long gap").unwrap() < report.find("<table").unwrap());
    }
}

#[test]
fn escape_codes_do_not_reach_the_terminal() {
    let code = "\u{1b}[2J\u{9b}\u{7}\u{202e}";
    let file = table(&format!("time,lift{code},note\n"), &format!("{{t}},{{a}},{code}"));
    for (status, name) in [(0, "2"), (2, "lift"), (2, "3")] {
        let told = Desk::with(&file).expect(status, &format!("identify case.toml --column {name}"));
        let text = told.stdout + &told.stderr;
        assert!(text.contains("\\u001b[2J") || text.contains("\\u{1b}[2J"), "{text}");
        assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{7}', '\u{202e}']), "{text:?}");
    }
}

#[test]
fn a_few_dying_cycles_are_not_cut_down_to_their_ripple() {
    for (frequency, decay) in [(2.0, 1.3), (1.2, 0.8), (2.9, 1.0), (0.8, 0.0)] {
        let row = |time: f64| {
            let slow = (0.3 + 4.0 * (-decay * time).exp()) * (TAU * frequency * time).sin();
            format!("{time:.3},{:.6}\n", slow + 0.02 * (TAU * 43.0 * time).sin())
        };
        let rows: String = (0..500).map(|n| row(0.005 * f64::from(n))).collect();
        let summary = identify("time,lift\n".to_owned() + &rows, "--column lift");
        assert_near(&summary["dominant_frequency"], frequency, 3.0);
        assert_warns(&summary, "few cycles");
    }
}

/// Rest up to `start`, then waves of amplitude 2 about `shift` up to `end`, and then a ripple.
fn run_and_rests([start, end]: [f64; 2], shift: f64) -> String {
    let row = |time: f64| {
        let size = ((time - start) / 2.0).clamp(0.0, 1.0) * ((end - time) / 2.0).clamp(0.0, 1.0);
        let ripple = 0.05 * (TAU * 5.5 * time).sin();
        format!("{time:.4},{:.6}\n", size * (shift + 2.0 * (TAU * 1.6 * time).sin()) + ripple)
    };
    "time,lift\n".to_owned() + &(0..1800).map(|n| row(f64::from(n) / 30.0)).collect::<String>()
}

#[test]
fn a_run_between_rests_is_not_cut_as_a_start_up() {
    for (span, shift) in [([8.0, 36.0], 0.0), ([3.0, 53.0], 0.0), ([20.0, 38.0], 30.0)] {
        let summary = identify(run_and_rests(span, shift), "--column lift");
        assert_near(&summary["dominant_frequency"], 1.6, 0.3);
        assert_near(&summary["rms"], 2_f64.sqrt(), 1.0);
        assert_warns(&summary, "starts and ends at rest");
    }

    let file = run_and_rests([-2.0, 30.0], 0.0);
    assert_warns(&identify(&file, "--column lift"), "If that is the run");
    for flags in ["--to 28", "--from 5 --to 20"] {
        let summary = identify(&file, &format!("--column lift {flags}"));
        assert_near(&summary["peaks"][0]["power"], 2.0, 1.0);
        assert_near(&summary["peaks"][1]["frequency"], 5.5, 0.1);
        assert_eq!(summary["warnings"], serde_json::json!([]));
    }
    let refused = Desk::with(file).expect(2, "identify case.toml --column lift --from 9 --to 8");
    refused.says(&["--from 9 with --to 8 leaves fewer"]);
}

#[test]
fn a_start_up_that_overshoots_is_no_run_between_rests() {
    let row = |time: f64| {
        let size = 0.1 + 3.0 * (-((time - 40.0) / 15.0).powi(2)).exp();
        format!("{time:.2},{:.6}\n", size * (time / 20.0).min(1.0) * (TAU * time).sin())
    };
    let rows: String = (0..4000).map(|n| row(0.05 * f64::from(n))).collect();
    let summary = identify("time,lift\n".to_owned() + &rows, "--column lift");
    assert_near(&summary["rms"], 0.1 / 2_f64.sqrt(), 3.0);
}

#[test]
fn a_header_that_does_not_fit_misnames_no_column() {
    for header in ["t, lift, taps(3)\n", "t, taps[2], lift, last\n", "t, lift, taps\n"] {
        let row =
            if header.contains("last") { "{t},{b},{b},{a},{b}" } else { "{t},{a},{b},{b},{b}" };
        let summary = identify(table(header, row), "--column lift");
        assert_near(&summary["dominant_frequency"], FREQUENCY, 0.05);
        let is_guess = summary["warnings"].to_string().contains("too few names");
        assert_eq!(is_guess, header.ends_with("taps\n"));
    }
    for header in [
        "% Version: Solver 9.9\n% A B C D E\n",
        "% Made by me\n% Time (s)  Force along x Force along y\n",
    ] {
        assert_eq!(identify(table(header, "{t} {b} {a}"), "--column 3")["column"], "column 3");
    }
    let probes = table("2\n2.5 0.5\n6 0\n", " {t} {b}\n {t} {a}");
    assert_reads_as_clean(probes, &column("probe2_1"));

    let log = table("", "Time = {t}\n    Centre of mass: (0 {a} 0)\nExecutionTime = {n} s");
    for file in [log, table("", "t:{t}, ay:{a}")] {
        Desk::with(file)
            .expect(2, "identify case.toml --column 5")
            .says(&["table", "for each instant"]);
    }
}
