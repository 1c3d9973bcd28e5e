//! The published schema and the manual agree with the program.

use crate::desk::Desk;
use crate::schema::keys;

fn page(name: &str) -> String {
    std::fs::read_to_string(format!("{}/docs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn published_keys() -> Vec<String> {
    keys(&serde_json::from_str(&page("case.schema.json")).unwrap(), "")
}

/// Whether the manual describes a key.
///
/// A key inside a table, such as `plant.r`, must stand in backticks in the section whose heading
/// names that table, `[plant]`. A table may stand in its brackets, as `[plant.grid]` does.
fn describes(manual: &str, key: &str) -> bool {
    let as_table = format!("[{key}]");
    let Some((table, _)) = key.split_once('.') else {
        let as_named_tables = format!("[{key}.NAME]");
        return [format!("`{key}`"), as_table, as_named_tables]
            .iter()
            .any(|form| manual.contains(form));
    };
    let name = key.rsplit('.').next().unwrap();
    let forms = [format!("`{name}`"), format!("`{key}`"), as_table];
    for section in manual.split("\n## ") {
        let heading = section.lines().next().unwrap_or_default();
        let is_of_table =
            heading.contains(&format!("[{table}]")) || heading.contains(&format!("[{table}.NAME]"));
        if is_of_table && forms.iter().any(|form| section.contains(form)) {
            return true;
        }
    }
    false
}

#[test]
fn the_published_schema_is_the_programs() {
    let schema = Desk::with("").expect(0, "schema").stdout;
    assert!(
        schema == page("case.schema.json"),
        "write it again: wakelab schema > docs/case.schema.json"
    );
}

#[test]
fn every_key_is_in_its_section_of_the_manual() {
    let manual = page("cases.md");
    let mut missing = published_keys();
    missing.retain(|key| !describes(&manual, key));
    assert!(missing.is_empty(), "docs/cases.md lacks {missing:?}");
}

#[test]
fn a_key_is_not_found_in_prose_or_in_another_section() {
    let manual = "# Cases\n## [plant]\nIt has an order. See `b`.\n## [[sensors]]\n`r` and `y`";
    assert!(describes(manual, "plant.b") && describes(manual, "sensors.y"));
    assert!(!describes(manual, "plant.r") && !describes(manual, "plant.y"));
}
