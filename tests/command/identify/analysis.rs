//! The dimension of a signal, and the report of it.

use std::f64::consts::TAU;

use super::made_up::{clean, table};
use super::summaries::{assert_notes, identify};
use crate::desk::Desk;
use crate::numbers::assert_near;

#[test]
fn lorenz_has_its_published_dimension_and_post_repeats_the_report() {
    let desk = Desk::with(
        "plant = { kind = 'lorenz', r = 28 }\nevaluation = { baselines = ['null'], starts = 1, average = 1000 }",
    );
    desk.run_undrawn("case.toml", "run");
    desk.expect(0, "identify run/policies/null/series.csv --column x1 --out signal");
    assert_near(&desk.json("signal/summary.json")["correlation_dimension"], 2.05, 8.0);
    let whole = desk.files("signal");
    std::fs::remove_file(desk.path("signal/report.html")).unwrap();
    desk.expect(0, "post signal");
    desk.assert_holds("signal", &whole);
    desk.expect(2, "identify run/policies/null/series.csv --column x1 --out run")
        .says(&["not an empty"]);
}

#[test]
fn a_sine_has_one_dimension_whatever_its_period_and_a_spike_is_pointed_out() {
    for period in [8.0, 20.0, 50.0, 31.7] {
        let row = |n: i32| format!("{n},{:.6}\n", (TAU * f64::from(n) / period).sin());
        let rows: String = (0..1500).map(row).collect();
        let file = format!("t,x\n{rows}");
        assert_near(&identify(&file, "--column x")["correlation_dimension"], 1.0, 12.0);
    }
    assert_notes(&identify(clean() + "100,0,9.9e37\n", "--column lift"), "far outside");
}

#[test]
fn a_name_stays_text_in_the_report() {
    let desk = Desk::with(table("time,<script>&\n", "{t},{a}"));
    desk.expect(0, "identify case.toml --column 2 --out out");
    for file in ["out/report.html", "out/figures/signal.svg"] {
        assert!(!desk.text(file).contains("<script"), "{file}");
    }
}
