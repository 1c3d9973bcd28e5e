//! Cases as people write them, and cases that nobody would.

use proptest::prelude::*;
use proptest::sample::select;

use wakelab::Case;

use crate::desk::Desk;
use crate::schema::keys;
use crate::small_cases::SMALL;

/// The case as `wakelab check` prints it.
fn check(case: impl AsRef<[u8]>) -> String {
    Desk::with(case).expect(0, "check case.toml").stdout
}

#[test]
fn encodings_line_endings_and_spellings_give_the_same_case() {
    let clean = "# Ré = 200°\n[plant]\nreynolds = 200.0\n[controllers.'né']\nkind = 'q-learning'\nsamples = 2000\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{clean}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for variant in [
        format!("\u{feff}{clean}").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        clean.chars().map(|latin| latin as u8).collect(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\u{a0}").chars().map(|latin| latin as u8).collect(),
        clean
            .replace(" = ", "\u{202f}=\u{3000}")
            .replace('\n', "\u{200b}\n\u{feff}\u{2003}")
            .into(),
        clean.replace("200.0", "200").replace("2000", "2e3").into(),
        clean
            .replace("q-learning", "Q_Learning")
            .replace("[plant]", "[PLANT]")
            .replace("kind", "Kind")
            .into(),
    ] {
        assert_eq!(check(variant), check(clean));
    }
}

#[test]
fn odd_spaces_stay_within_strings_and_other_odd_characters_are_named() {
    let case = r#"# it's
plant.kind~=~'external'
plant.command = ['a~\',~"b\"~#",~"""c"~"""",~'''d'~''']~# "
seed~= 2"#;
    let printed: toml::Table = check(case.replace('~', "\u{a0}")).parse().unwrap();
    let words = ["a~\\", "b\"~#", "c\"~\"", "d'~"].map(|word| word.replace('~', "\u{a0}"));
    assert_eq!(printed["plant"]["command"], words.to_vec().into());

    for (case, named) in [
        ("actuator.min = −0.1", "U+2212"),
        ("plant.kind = “lorenz”", "U+201C"),
        ("plant.resolution = 'dr\u{200b}aft'", r"\u{200b}"),
    ] {
        Desk::with(case).expect(2, "check case.toml").says(&[named]);
    }
}

#[test]
fn the_defaults_are_the_papers_case() {
    let desk = Desk::with(
        "[controllers.q-learning]\n[controllers.policy-iteration]\n[evaluation]\naverage = 150\nlearning_curves = 3",
    );
    assert_eq!(desk.expect(0, "check case.toml").stdout, desk.expect(0, "check cylinder").stdout);
}

#[test]
fn every_built_in_case_survives_printing_and_checking() {
    let desk = Desk::with("");
    let list = desk.expect(0, "cases").stdout;
    assert!(list.lines().count() >= 7);
    for name in list.lines().map(|line| line.split(' ').next().unwrap()) {
        let filled = desk.expect(0, &format!("check {name}")).stdout;
        assert_eq!(check(desk.expect(0, &format!("cases {name}")).stdout), filled);
        assert_eq!(check(&filled), filled);
    }
}

#[test]
fn set_reaches_lists_and_swaps_step_for_continuous() {
    let desk = Desk::with("");
    let set = "--set Sensors.Angle=150 --set actuator.0.min=-0.1 --set sensors[1].kind=lift --set controllers={} --set actuator.continuous=true";
    let case = desk.expect(0, &format!("check cylinder {set}")).stdout;
    for line in ["angle = 150.0", "min = -0.1", "kind = \"lift\"", "continuous = true"] {
        assert!(case.contains(line), "no {line:?} in:\n{case}");
    }
    assert!(!case.contains("step ="), "{case}");
}

/// Any key of the schema, set to any of some ordinary and some extreme values.
fn assignment() -> impl Strategy<Value = String> {
    let schema = serde_json::from_str(include_str!("../../docs/case.schema.json")).unwrap();
    let words = "0 1 2 3 -1 0.5 0.01 24 64 200 1000 1e5 1e-300 1e300 9223372036854775807 true [] [1,2] [{},{}] {} 2026-01-01 auto \
                 lorenz jets slot rotation velocity state constant sine saved q-learning policy-iteration policy-search table fine impulsive";
    (select(keys(&schema, "")), select(words.split_whitespace().collect::<Vec<_>>()))
        .prop_map(|(key, value)| format!("{key}={value}"))
}

/// Whatever is accepted must come back the same from its own print.
fn round_trip(case: Result<Case, wakelab::Error>) {
    match case {
        Ok(case) => assert_eq!(Case::parse(&case.to_toml()).unwrap().to_toml(), case.to_toml()),
        Err(error) => assert_eq!(error.exit_status(), 2),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_values_panic(
        base in select(vec!["cylinder", "lorenz", "cylinder-jets", "cylinder-gusts"]),
        kind in select(vec!["constant", "sine", "q-learning", "policy-iteration", "policy-search"]),
        assignments in prop::collection::vec(assignment(), 1..4),
    ) {
        // Each assignment that is accepted stays, so that unusual values meet.
        let mut kept = vec![format!("controllers.c.kind={kind}")];
        for assignment in assignments {
            kept.push(assignment);
            let case = Case::load(base, &kept);
            if case.is_err() {
                kept.pop();
            }
            round_trip(case);
        }
    }

    #[test]
    fn no_text_panics(at in 0..SMALL.len(), cut in 0..30_usize, patch in "(?s).{0,6}|[\\[\\]{}=.\"'\n#0-9eé-]{0,6}") {
        round_trip(Case::parse(&format!("{}{patch}{}", &SMALL[..at], &SMALL[(at + cut).min(SMALL.len())..])));
    }
}
