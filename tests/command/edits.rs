//! Stored work that a user edits, protects or interrupts.

use crate::desk::Desk;
use crate::small_cases::TINY;

fn edit(desk: &Desk, file: &str, old: &str, new: &str) {
    let text = desk.text(file);
    assert!(text.contains(old), "{text}");
    desk.write(file, text.replace(old, new));
}

/// Leaves a run as it was before its last policy ended.
fn unfinish(desk: &Desk, run: &str, policy: &str) {
    std::fs::remove_dir_all(desk.path(&format!("{run}/policies/{policy}"))).unwrap();
    std::fs::remove_file(desk.path(&format!("{run}/run.json"))).unwrap();
}

#[test]
fn every_command_that_would_simulate_from_an_edited_case_refuses_it() {
    let desk = Desk::with(TINY);
    desk.expect(0, "run case.toml --out run");
    edit(&desk, "run/case.toml", "r = 20.0", "r = 28.0");
    let refused = ["has been edited", "these keys differ: plant.r"];
    desk.expect(2, "verify run").says(&refused);
    desk.expect(2, "extend run --average 30").says(&refused);
    desk.expect(0, "post run");
    assert!(desk.text("run/report.html").contains("r = 20.0"));
    unfinish(&desk, "run", "constant");
    for case in ["run/case.toml", "case.toml"] {
        desk.expect(2, &format!("run {case} --out run --resume")).says(&refused);
    }
    desk.expect(0, "run run/case.toml --out other");

    // A deleted case comes back as it was.
    std::fs::remove_file(desk.path("run/case.toml")).unwrap();
    desk.expect(2, "run other/case.toml --out run --resume").says(&["a different case"]);
    desk.expect(0, "run case.toml --out run --resume");
}

#[test]
fn a_comment_a_line_ending_or_an_encoding_is_no_edit() {
    let desk = Desk::with(TINY);
    desk.expect(0, "run case.toml --out run");
    let whole = desk.policies("run");
    let text =
        format!("# Mine\n\n{}", desk.text("run/case.toml").replace("r = 20.0", "R = 20 # same"));
    let wide = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let bytes: Vec<u8> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    desk.write("run/case.toml", bytes);
    unfinish(&desk, "run", "constant");
    std::fs::remove_file(desk.path("run/origin.json")).unwrap();
    desk.expect(0, "run run/case.toml --out run --resume");
    desk.expect(0, "verify run");
    assert_eq!(desk.policies("run"), whole);
}

#[test]
fn an_edited_sweep_or_point_is_refused() {
    let desk = Desk::with(format!("{TINY}[sweep]\ncontrollers.constant.action = [-2, 2]"));
    desk.expect(0, "sweep case.toml --out sweep --shard 1/2");
    edit(&desk, "sweep/points/00001/case.toml", "seed = 1", "seed = 2");
    desk.expect(2, "verify sweep/points/00001").says(&["has been edited", "seed"]);
    edit(&desk, "sweep/case.toml", "starts = 3", "starts = 4");
    for more in ["--resume", "--shard 2/2"] {
        desk.expect(2, &format!("sweep sweep/case.toml --out sweep {more}"))
            .says(&["has been edited", "evaluation.starts"]);
    }
}

#[test]
fn an_edit_is_caught_in_the_folders_of_earlier_releases() {
    let desk = Desk::with_fixtures("release-0.2");
    for run in ["network", "stopped-adjoint"] {
        edit(&desk, &format!("{run}/case.toml"), "reynolds = 100.0", "reynolds = 150.0");
        desk.expect(2, &format!("run {run}/case.toml --out {run} --resume"))
            .says(&["has been edited", "plant.reynolds"]);
    }
    let desk = Desk::with_fixtures("format-1");
    edit(&desk, "sweep/case.toml", "kind = \"lorenz\"", "kind = \"lorenz\"\nsigma = 11");
    desk.expect(2, "sweep sweep/case.toml --out sweep --resume").says(&["plant.sigma"]);
    Desk::with_fixtures("format-1").expect(0, "sweep sweep/case.toml --out sweep --resume");
}

#[test]
fn an_extension_has_copies_of_its_own_even_of_a_protected_run() {
    let desk = Desk::with(format!("{TINY}[controllers.q-learning]\nsamples = 6000"));
    desk.run_undrawn("case.toml", "run");
    let source = desk.path("run/policies/q-learning/policy.json");
    let mut permissions = source.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&source, permissions).unwrap();
    let before = desk.files("run");

    desk.expect(0, "extend run --average 30 --out longer");
    let copy = desk.path("longer/policies/q-learning/policy.json");
    assert!(!copy.metadata().unwrap().permissions().readonly());
    std::fs::write(copy, "edited").unwrap();
    assert!(desk.files("run") == before);
}

#[test]
fn a_killed_extension_is_sent_back_to_extend() {
    let desk = Desk::with(TINY);
    desk.expect(0, "run case.toml --out run");
    desk.expect(0, "extend run --average 30 --out longer");
    let whole = desk.files("longer");
    unfinish(&desk, "longer", "constant");
    for command in ["post longer", "verify longer", "run longer/case.toml --out longer --resume"] {
        desk.expect(2, command)
            .says(&["wakelab extend ", "run --average 30 --out longer --resume"]);
    }
    desk.expect(0, "extend run --average 30 --out longer --resume");
    assert!(desk.files("longer") == whole);
}
