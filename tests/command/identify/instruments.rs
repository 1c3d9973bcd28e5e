//! The files of solvers and instruments, in which a plain reader would take the wrong numbers.

use super::made_up::{FREQUENCY, ROWS, STEP, nek, table, table_at, times};
use super::summaries::{assert_notes, assert_reads_as_clean, assert_warns, column, identify};
use crate::desk::Desk;
use crate::numbers::assert_near;

/// SU2's history, in which each step closes in on its value.
fn inner_iterations() -> String {
    let rows = "{n}, 0, 0, {b}\n{n}, 0, 1, 0.1\n{n}, 0, 2, {a}";
    table("\"Time_Iter\",\"Outer_Iter\",\"Inner_Iter\",\"CL\"\n", rows)
}

const NEKTAR: &str = "# History data for variables (:u,v,p,) at points:\n# 0 1.5e+00 0 0\n";

#[test]
fn each_gives_the_signal_that_was_asked_for() {
    let settings = ["Record Length,400,", "Sample Interval,0.25,", ",,", "Source,CH1,"];
    let beside =
        |(row, line): (usize, &str)| format!("{}{line}\n", settings.get(row).unwrap_or(&",,"));
    let lost_probe =
        "# Probe 0 (9 9 9)  # Not Found\n# Probe 1 (1 0 0)\n# Probe 2 (2 0 0)\n# Time 1 2\n";
    let files = [
        (table(NEKTAR, "{t} {b} {a} {b}"), "v"),
        (table(&format!("{NEKTAR}# 1 3 0 0\n"), "{t} {b} {b} 1\n{t} {b} {a} 1"), "probe1_v"),
        (table("t,x,y,v\n", "{t},1.5,0,{b}\n{t},3.0,0,{a}"), "probe2_v"),
        (nek(0..ROWS, "2 0").replace("!probes", "points in all"), "probe2_2"),
        (table(lost_probe, "{t} ({a} 0 0) ({b} 0 0)"), "probe1_x"),
        (table("time,lift\n", "2024-02-{day} {clock}0000000000,{a}"), "lift"),
        (table("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-2,0.25\n", "{n},{b},{a},"), "CH2"),
        (table("", ",{t},{a},").lines().enumerate().map(beside).collect(), "5"),
        (table("# Lift, from run 3, version 2\n\n# time, cl (400 points)\n", "{t},{a},"), "cl"),
        (table("# | time | drag force | lift force |\n", "{t} {b} {a}"), "lift-force"),
        (table("", "{n} {a} {t}"), "2"),
    ];
    for (file, name) in files {
        assert_reads_as_clean(file, &column(name));
    }
    let summary = identify(table("time,v\n", "{t},{b}\n{t},{a}"), "--column probe2_v --probes 2");
    assert_eq!(summary["samples"], ROWS);
    assert_near(&summary["dominant_frequency"], FREQUENCY, 0.05);
}

#[test]
fn a_step_counts_by_its_last_iteration() {
    let summary = identify(inner_iterations(), "--column CL --time Time_Iter");
    assert_near(&summary["dominant_frequency"], FREQUENCY * STEP, 0.05);
    assert_notes(&summary, "only the last row");
}

#[test]
fn an_interval_never_interleaves_rows_in_silence() {
    let summary = identify(inner_iterations(), "--column CL --interval 0.25");
    assert_near(&summary["dominant_frequency"], FREQUENCY, 0.05);

    let desk = Desk::with(table("time,v\n", "{t},{b}\n{t},{a}"));
    let refusal = desk.expect(2, "identify case.toml --column v");
    refusal.says(&["--probes 2"]);
    assert!(!refusal.stderr.contains("--interval"), "{}", refusal.stderr);
    desk.expect(0, "identify case.toml --column v --interval 0.125").says(&["frequency is false"]);
}

#[test]
fn a_number_that_also_names_a_channel_is_pointed_out() {
    let summary = identify(table("x-axis,1,2\nsecond,Volt,Volt\n", "{t},{a},{b}"), "--column 2");
    assert_near(&summary["dominant_frequency"], FREQUENCY, 0.05);
    assert_warns(&summary, "column 3");
}

#[test]
fn labview_clocks_keep_their_pauses_however_many_digits_they_have() {
    let segment = |from: f64| {
        let clock = format!("10:{:02}:{:022.19}", (from / 60.0).floor(), from % 60.0);
        let header =
            format!("Time\t{clock}\nX0\t0\nDelta_X\t0.25\n***End_of_Header***\nX_Value\tlift\n");
        table_at(times(0..100).map(|time| from + time), &header, "\t{a}")
    };
    let summary = identify([0.0, 27.0, 54.0, 81.0].map(segment).concat(), "--column lift");
    assert_near(&summary["dominant_frequency"], FREQUENCY, 0.5);
}
