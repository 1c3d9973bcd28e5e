//! Bad input is refused with its place and its remedy, and a hostile name does no harm.

use serde_json::{Value, json};

use crate::desk::Desk;
use crate::outcome::Outcome;
use crate::small_cases::{SMALL, TINY};

#[test]
fn a_fault_is_named_with_its_line_and_its_remedy_before_any_work() {
    for (case, phrases) in [
        ("[plant]\n\nreynold = 100", &["case.toml, line 3", "did you mean `reynolds`"][..]),
        ("[plant]\nreynolds = \"high\"", &["line 2", "a number"]),
        ("[plant]\nreynolds = 5000", &["line 2", "from 10 to 1000"]),
        ("[plant]\nreynolds = nan", &["line 2", "finite"]),
        ("[plant]\nreynolds = 200,5", &["line 2", "decimals have a point"]),
        ("[plant]\nreynolds = 100\nReynolds = 200", &["twice"]),
        ("[plant]\nresolution = 'draught'", &["line 2", "did you mean `draft`"]),
        ("[plant.grid]\nangles = 70", &["line 2", "use 72"]),
        ("[plant.grid]\nrings = 1e6", &["line 2", "2048"]),
        ("[actuator]\nmin = 0.1", &["line 2", "less than `max`"]),
        ("[actuator]\nmin = -3", &["limit is 0.5"]),
        ("[actuator]\nstep = -0.02", &["line 2", "out of range"]),
        ("[actuator]\nstep = 0.02\ncontinuous = true", &["line 3", "in its place"]),
        ("[actuator]\nwidth = 10", &["line 2", "for kind \"transpiration\""]),
        ("[sensors]\nangle = 10", &["line 1", "[[sensors]]"]),
        (
            "[[sensors]]\n[[sensors]]\nkind = 'velocity'\nx = 0.2\ny = 0",
            &["line 4", "outside the simulated fluid"],
        ),
        ("[[sensors]]\nkind = 'pressure'\nx = 500", &["line 3", "outside the simulated fluid"]),
        ("[cost]\npenalty = -1", &["line 2", "0 or more"]),
        ("[controllers.mine]\nsamples = 5000", &["line 1", "has no `kind`"]),
        ("[controllers.NULL]\nkind = 'constant'", &["line 1", "baseline"]),
        ("[controllers.constant]\naction = -0.3", &["line 2", "widen the range"]),
        ("[controllers.q-learning]\nsamples = 400", &["line 2", "hash_samples"]),
        ("[controllers.q-learning]\nsamples = 1000.5", &["line 2", "whole number"]),
        ("[actuator]\nkind = 'jets'\n[controllers.q-learning]", &["line 3", "discrete actions"]),
        ("[controllers.saved]\npath = 'nowhere.json'", &["line 2", "nowhere.json"]),
        ("[evaluation]\naverage = 1e9", &["line 2", "100000"]),
        ("[evaluation]\nbaselines = []", &["nothing to run"]),
        (
            "plant.grid = { rings = 2048, angles = 2048 }\noutput.snapshot_span = 1e4\nevaluation.average = 1e4",
            &["limit is 1 TB"],
        ),
        ("format = 2\nnovelty = 1", &["line 1", "upgrade wakelab"]),
    ] {
        let desk = Desk::with(case);
        desk.expect(2, "run case.toml").says(phrases);
        assert!(!desk.path("runs").exists());
    }
}

#[test]
fn a_fault_on_the_command_line_is_named_too() {
    let desk = Desk::with("#".repeat(2 << 20));
    for (arguments, phrase) in [
        ("run case.toml", "limit of 1 MB"),
        ("run cylindr", "did you mean `cylinder`"),
        ("run .", "cannot read the case"),
        ("cases lorentz", "did you mean `lorenz`"),
        ("check cylinder --set plant.reynolds=high", "--set: `plant.reynolds` cannot be \"high\""),
        ("check cylinder --set plant.reynolds", "KEY=VALUE"),
        ("check cylinder --set sensors.4.angle=1", "list of 1"),
        ("check cylinder --set seed.x=1", "single value"),
        ("run cylinder --jobs 0", "from 1 to"),
        ("run lorenz --out case.toml", "is a file"),
        ("run lorenz --out . --resume", "holds other files"),
        ("sweep cylinder", "sweeps nothing"),
        ("sweep suction-sweep --out s --shard 0/2", "from 1 to N"),
        ("sweep suction-sweep --set sweep.plant.reynolds=[100,5000]", "from 10 to 1000"),
        ("sweep suction-sweep --set sweep.seed={from=1,to=1e9,step=1}", "limit is 100000"),
        ("post .", "not finished"),
        ("post nowhere", "holds no run"),
    ] {
        desk.expect(2, arguments).says(&[phrase]);
    }
    assert_eq!(desk.files("").len(), 1);
}

#[test]
fn a_flow_that_blows_up_names_the_time_and_the_setting() {
    let desk = Desk::with(SMALL);
    desk.expect(1, "run case.toml --out run --set plant.grid.time_step=0.375")
        .says(&["blew up at t = ", "plant.grid.time_step"]);
    assert!(!desk.path("run/summary.json").exists());
}

#[test]
fn a_name_stays_inside_the_folder_and_stays_text() {
    let desk = Desk::with(format!(
        "{TINY}[controllers.'=1+1,\"../../../<script>é']\nkind = 'sine'\n[controllers.Constant]\n[sweep]\nseed = [1]"
    ));
    desk.expect(0, "run case.toml --out deep/run");
    desk.expect(0, "sweep case.toml --out deep/sweep");
    assert_eq!(desk.policies("deep/run").as_object().unwrap().len(), 4);
    assert_eq!(desk.path("deep/run/policies").read_dir().unwrap().count(), 4);
    for (path, bytes) in desk.files("") {
        if path.as_os_str() == "case.toml" {
            continue;
        }
        assert!(
            path.starts_with("deep/run") || path.starts_with("deep/sweep"),
            "{}",
            path.display()
        );
        if path.extension().is_some_and(|ending| ending == "html" || ending == "svg") {
            assert!(!String::from_utf8(bytes).unwrap().contains("<script"));
        }
    }
    assert!(desk.text("deep/sweep/sweep.csv").contains("1,\"'=1+1,\"\"../../../<script>é\",ok,"));
}

/// Adds each value that a `kind` may take anywhere in a part of the schema.
fn collect_kinds(schema: &Value, kinds: &mut Vec<String>) {
    if let Some(kind) = schema["properties"]["kind"]["const"].as_str() {
        kinds.push(kind.into());
        return;
    }
    let parts: Vec<&Value> = match schema {
        Value::Object(table) => table.values().collect(),
        Value::Array(list) => list.iter().collect(),
        _ => Vec::new(),
    };
    for part in parts {
        collect_kinds(part, kinds);
    }
}

#[test]
fn a_section_with_nothing_but_its_kind_is_filled_in_or_refused() {
    let desk = Desk::with("");
    let schema: Value = serde_json::from_str(&desk.expect(0, "schema").stdout).unwrap();
    for (section, heading) in [
        ("plant", "[plant]"),
        ("actuator", "[actuator]"),
        ("sensors", "[[sensors]]"),
        ("controllers", "[controllers.mine]"),
    ] {
        let mut kinds = Vec::new();
        collect_kinds(&schema["properties"][section], &mut kinds);
        assert!(kinds.len() >= 3, "{section} has the kinds {kinds:?}");
        for kind in kinds {
            desk.write("case.toml", format!("{heading}\nkind = '{kind}'"));
            let outcome = Outcome::of(&mut desk.command("check case.toml"));
            assert!(matches!(outcome.status, Some(0 | 2)), "{kind}: {}", outcome.stderr);
        }
    }
}

#[test]
fn an_action_that_is_not_a_number_is_not_blamed_on_the_time_step() {
    let desk = Desk::with(
        "plant = { reynolds = 100, resolution = 'draft' }
        actuator = { min = -0.1, max = 0.1, continuous = true }
        sensors = [{ angle = 90, reference = 'front' }]
        evaluation.baselines = []
        controllers.wild = { kind = 'saved', path = 'wild.json' }",
    );
    // The reading is about −2, so the filter subtracts one infinity from another.
    let policy = json!({
        "format": 1, "wakelab": "0.1.0", "interval": 0.375,
        "sensors": [{ "kind": "wall-pressure", "angle": 90, "reference": "front" }],
        "actuators": [{ "kind": "transpiration" }],
        "channels": [{ "min": -0.1, "max": 0.1, "step": null, "penalty": 0 }],
        "policy": { "kind": "filter", "on_readings": [[1.7e308, -1.7e308]], "on_actions": [[]] },
    });
    desk.write("wild.json", policy.to_string());
    let outcome = desk.expect(1, "run case.toml --out run");
    outcome.says(&["the policy's action is not finite", "help:"]);
    assert!(!outcome.stderr.contains("time step"), "{}", outcome.stderr);
}
