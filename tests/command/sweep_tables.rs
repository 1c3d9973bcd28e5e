//! What `sweep.csv` and `sweep-means.csv` hold, and what is said of them.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::desk::Desk;
use crate::small_cases::{SMALL, TINY};

/// The rows of a table that has no commas in its cells.
fn rows(desk: &Desk, name: &str) -> Vec<BTreeMap<String, String>> {
    let text = desk.text(name);
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let header = lines.next().unwrap();
    lines.map(|cells| header.clone().zip(cells).collect()).collect()
}

/// Asserts that the row has this value under `name`. A nested field is under its dotted path.
fn assert_in_row(value: &Value, name: &str, row: &BTreeMap<String, String>) {
    match value {
        Value::Object(fields) => {
            for (key, field) in fields {
                assert_in_row(field, format!("{name}.{key}").trim_start_matches('.'), row);
            }
        }
        Value::Null => assert_eq!(row[name], ""),
        _ => assert_eq!(row.get(name), Some(&value.to_string()), "{name}"),
    }
}

#[test]
fn the_table_has_every_field_of_a_policy() {
    let desk = Desk::with(format!("{SMALL}[sweep]\nseed = [1]"));
    desk.expect(0, "sweep case.toml --out sweep --set output.snapshots=false");
    let policies = desk.policies("sweep/points/00001");
    let rows = rows(&desk, "sweep/sweep.csv");
    assert_eq!(rows.len(), 4);
    for row in &rows {
        assert_in_row(&policies[&row["policy"]], "", row);
    }
}

#[test]
fn no_label_reads_as_a_missing_value() {
    let more = "[controllers.NA]\nkind = 'constant'\n[controllers.'no control']\nkind = 'constant'";
    let desk = Desk::with(format!("{TINY}{more}\n[sweep]\nseed = [1]"));
    desk.expect(0, "sweep case.toml --out sweep");
    for table in ["sweep/sweep.csv", "sweep/sweep-means.csv"] {
        let rows = rows(&desk, table);
        let column = |name: &str| rows.iter().map(|row| &row[name]).collect::<Vec<_>>();
        assert_eq!(column("policy"), ["null", "constant", "NA", "no control"]);
        assert_eq!(
            column("label"),
            ["no control", "constant", "controller NA", "controller no control"]
        );
    }
}

#[test]
fn a_mean_counts_the_seeds_that_have_its_value() {
    let desk = Desk::with(format!("{TINY}[sweep]\nseed = [1, 2, 3]"));
    assert!(!desk.expect(0, "sweep case.toml --out sweep").stdout.contains("of 3)"));
    for (point, eta) in [(1, 1.0), (3, 2.0)] {
        let name = format!("sweep/points/0000{point}/summary.json");
        let mut summary = desk.json(&name);
        summary["policies"]["constant"]["eta"] = eta.into();
        desk.write(&name, summary.to_string());
    }
    for shown in [desk.expect(0, "post sweep").stdout, desk.text("sweep/report.html")] {
        assert!(shown.contains("1.5000 ± 6.3531 (2 of 3)") && shown.contains("may bias it"));
    }
    let row = &rows(&desk, "sweep/sweep-means.csv")[1];
    let counts = ["seeds", "cost_seeds", "eta_seeds", "cd_seeds"].map(|name| &row[name]);
    assert_eq!(counts, ["3", "3", "2", "0"]);

    std::fs::remove_dir_all(desk.path("sweep/points/00001")).unwrap();
    assert!(desk.expect(1, "post sweep").stdout.contains("2.0000 (1 of 3)"));
}
