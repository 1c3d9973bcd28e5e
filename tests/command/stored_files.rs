//! Files of every released format must open in every later release. Never write the fixtures again.

use serde_json::Value;

use crate::desk::Desk;
use crate::numbers::{assert_near, number};

/// Everything in `old` is still in `new`, but for round-off and the writer's version.
fn assert_kept(old: &Value, new: &Value, key: &str) {
    if key == "wakelab" {
        return;
    }
    match old {
        Value::Object(fields) => {
            for (key, field) in fields {
                assert_kept(field, &new[key], key);
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                assert_kept(item, &new[index], key);
            }
        }
        Value::Number(_) => {
            assert!((number(old) - number(new)).abs() < 1e-9, "{key}: {old} became {new}")
        }
        _ => assert_eq!(old, new, "{key}"),
    }
}

#[test]
fn format_1_opens_whole() {
    let desk = Desk::with_fixtures("format-1");
    for run in ["cylinder", "lorenz", "sweep/points/00001"] {
        let stored = desk.policies(run);
        desk.expect(0, &format!("post {run}"));
        assert_kept(&stored, &desk.policies(run), run);
        desk.expect(0, &format!("run {run}/case.toml --out {run} --resume"));
    }
    for folder in ["stability", "signal", "external"] {
        let stored = desk.json(&format!("{folder}/summary.json"));
        desk.expect(0, &format!("post {folder}"));
        assert_kept(&stored, &desk.json(&format!("{folder}/summary.json")), folder);
    }
    assert!(desk.path("cylinder/figures/mean-pressure.png").exists());
    let rows = desk.text("sweep/sweep.csv").lines().count();
    desk.expect(0, "post sweep");
    assert_eq!(desk.text("sweep/sweep.csv").lines().count(), rows);
    desk.expect(0, "run stopped/case.toml --out stopped --resume");
    for (run, policy) in
        [("cylinder", "policy-iteration"), ("cylinder", "policy-search"), ("lorenz", "q-learning")]
    {
        let saved = format!(
            "--set controllers={{}} --set controllers.saved.path={run}/policies/{policy}/policy.json"
        );
        desk.run_undrawn(&format!("{run}/case.toml {saved}"), &format!("{policy}-again"));
    }
}

#[test]
fn release_0_2_opens_whole() {
    let desk = Desk::with_fixtures("release-0.2");
    for run in ["network", "lqg", "moving", "verified"] {
        let mut stored = desk.json(&format!("{run}/summary.json"));
        let warnings = stored["warnings"].take();
        desk.expect(0, &format!("post {run}"));
        let mut summary = desk.json(&format!("{run}/summary.json"));
        let now = summary["warnings"].take();
        assert_kept(&stored, &summary, run);
        assert_eq!(now.as_array().unwrap().first(), warnings.as_array().unwrap().first());
        assert!(now.as_array().unwrap().len() >= warnings.as_array().unwrap().len());
        desk.expect(0, &format!("run {run}/case.toml --out {run} --resume"));
    }
    assert!(desk.text("verified/report.html").contains("worst start"));
    assert!(desk.path("moving/policies/pid/snapshots.xdmf").exists());

    for (run, policy) in [("network", "adjoint"), ("lqg", "lqg")] {
        let saved = format!(
            "--set controllers={{}} --set controllers.saved.path={run}/policies/{policy}/policy.json"
        );
        desk.run_undrawn(&format!("{run}/case.toml {saved}"), &format!("{run}-again"));
        let cost = desk.policies(run)[policy]["cost"].as_f64().unwrap();
        assert_near(&desk.policies(&format!("{run}-again"))["saved"]["cost"], cost, 0.05);
    }
    desk.expect(0, "extend moving --average 20 --out longer");
    desk.expect(0, "verify network");

    let null = desk.files("stopped-adjoint/policies/null");
    desk.expect(0, "run stopped-adjoint/case.toml --out stopped-adjoint --resume");
    assert!(desk.files("stopped-adjoint/policies/null") == null);
    assert!(desk.policies("stopped-adjoint")["adjoint"]["drag_reduction"].as_f64() > Some(0.0));
}

/// Without `origin.json`, the table `actions` and `resolved_actions`, a run is as release 0.2 stored it.
#[test]
fn an_earlier_releases_known_faults_are_warned_of() {
    Desk::with_fixtures("format-1")
        .expect(0, "post sweep")
        .says(&["An earlier release made these results"]);

    let desk = Desk::with(
        "plant = { resolution = 'draft', grid.rings = 64 }\noutput.snapshots = false\n\
         actuator = { kind = 'slot', angle = 90, width = 40, min = -0.25, max = 0 }\n\
         controllers.constant.action = -0.25\nevaluation = { baselines = ['null'], settle = 1, average = 5 }",
    );
    desk.run_undrawn("case.toml", "run");
    let folder = wakelab_store::RunFolder(desk.path("run"));
    std::fs::remove_file(folder.origin()).unwrap();
    let mut manifest = desk.json("run/run.json");
    manifest.as_object_mut().unwrap().remove("resolved_actions").unwrap();
    std::fs::write(folder.manifest(), manifest.to_string()).unwrap();
    // As under the actuator's noise, NULL spends power.
    let mut record = wakelab_store::Record::read(&folder.policy("constant").record()).unwrap();
    record.tables.retain(|name, _| name != "actions");
    record.write(&folder.policy("null").record(), "null", &desk.text("run/case.toml")).unwrap();
    desk.expect(0, "post run").says(&["thinner than the grid", "gave NULL the actuator's noise"]);
}

#[test]
fn a_cut_foreign_or_newer_file_gets_a_clear_error() {
    let desk = Desk::with_fixtures("format-1");
    let policy = "cylinder/policies/policy-iteration";
    for name in [
        "cylinder/run.json".into(),
        format!("{policy}/training.json"),
        format!("{policy}/series.h5"),
        format!("{policy}/snapshots-00000.h5"),
    ] {
        let whole = std::fs::read(desk.path(&name)).unwrap();
        let cuts = (0..8).map(|eighths| whole[..whole.len() * eighths / 8].to_vec());
        for damaged in cuts.chain([b"{\"another\": \"program\"}".into()]) {
            desk.write(&name, damaged);
            desk.expect(2, "post cylinder")
                .says(&[&name, "cut short, or was not written by wakelab"]);
        }
        desk.write(&name, whole);
    }
    std::fs::copy(
        desk.path(&format!("{policy}/snapshots-00000.h5")),
        desk.path(&format!("{policy}/series.h5")),
    )
    .unwrap();
    desk.expect(2, "post cylinder").says(&["does not hold series"]);
    std::fs::write(
        desk.path("lorenz/run.json"),
        desk.text("lorenz/run.json").replace("\"format\": 1", "\"format\": 99"),
    )
    .unwrap();
    desk.expect(2, "post lorenz").says(&["format 99", "upgrade wakelab"]);
}

#[test]
fn a_checkpoint_with_one_wrong_bit_is_refused() {
    let desk = Desk::with_fixtures("format-1");
    let path = desk.path("stopped/checkpoints/search-ora.cbor");
    let mut bytes = std::fs::read(&path).unwrap();
    bytes[5000] ^= 1;
    std::fs::write(path, bytes).unwrap();
    desk.expect(2, "run stopped/case.toml --out stopped --resume")
        .says(&["search-ora.cbor", "delete this checkpoint"]);
}
