//! One made-up signal, and tables that hold it.

use std::f64::consts::TAU;

pub const FREQUENCY: f64 = 0.21;
pub const STEP: f64 = 0.25;
pub const ROWS: usize = 400;

/// The signal, and another that a wrong column would give.
fn signals(time: f64) -> [f64; 2] {
    [0.5 + 0.3 * (TAU * FREQUENCY * time).sin(), (TAU * 0.67 * time).cos()]
}

/// A table of `header`, and then `row` for each time. In the row, `{n}` becomes its index, `{t}` the
/// time, `{a}` the signal and `{b}` the other one. `{clock}` and `{day}` tell the time from half a
/// minute before the midnight that ends day 28.
pub fn table_at(times: impl Iterator<Item = f64>, header: &str, row: &str) -> String {
    const MINUTES_IN_A_DAY: u32 = 24 * 60;
    let mut table = header.to_owned();
    for (index, time) in times.enumerate() {
        let [signal, other] = signals(time);
        let minute = MINUTES_IN_A_DAY - 1 + (time + 30.0) as u32 / 60;
        let second = (time + 30.0) % 60.0;
        let clock = format!("{:02}:{:02}:{second:05.2}", minute / 60 % 24, minute % 60);
        table += &row
            .replace("{n}", &index.to_string())
            .replace("{t}", &format!("{time:.4}"))
            .replace("{clock}", &clock)
            .replace("{day}", &(28 + minute / MINUTES_IN_A_DAY).to_string())
            .replace("{a}", &format!("{signal:.6}"))
            .replace("{b}", &format!("{other:.6}"));
        table += "\n";
    }
    table
}

pub fn times(rows: std::ops::Range<usize>) -> impl Iterator<Item = f64> {
    rows.map(|row| STEP * row as f64)
}

pub fn table(header: &str, row: &str) -> String {
    table_at(times(0..ROWS), header, row)
}

/// The plainest table, whose column `lift` is the signal.
pub fn clean() -> String {
    table("time,other,lift\n", "{t},{b},{a}")
}

/// A Nek5000 history, whose second probe is at this place.
pub fn nek(rows: std::ops::Range<usize>, place: &str) -> String {
    table_at(times(rows), &format!("2 !probes\n1 0\n{place}\n"), " {t} {b} {b}\n {t} {b} {a}")
}

/// Bursts of rows, far apart.
pub fn bursts(count: usize) -> String {
    let rows = (0..count).flat_map(|burst| times(4000 * burst..4000 * burst + ROWS));
    table_at(rows, "time,lift\n", "{t},{a}")
}
