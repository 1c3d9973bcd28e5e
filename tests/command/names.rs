//! Users' names and text, on their way to file names and the terminal.

use crate::desk::Desk;
use crate::small_cases::TINY;

fn with_controllers(names: &[&str]) -> Desk {
    let mut case = TINY.to_owned();
    for name in names {
        case += &format!("[controllers.'{name}']\nkind = 'constant'\n");
    }
    Desk::with(case)
}

#[test]
fn long_names_and_those_of_windows_devices_get_folders_of_their_own() {
    let long = ["а", "б"].map(|last| "я".repeat(179) + last);
    let desk = with_controllers(&["con", "nul", "com1", &"ж".repeat(32), &long[0], &long[1]]);
    desk.expect(0, "run case.toml --out run");
    assert_eq!(desk.path("run/policies").read_dir().unwrap().count(), 8);
    assert!(desk.path("run/policies/+63on").is_dir() && desk.policies("run")[&long[1]].is_object());
    with_controllers(&[&"я".repeat(181)]).expect(2, "check case.toml").says(&["180 letters"]);
}

#[cfg(unix)]
#[test]
fn the_releases_folder_under_a_devices_name_opens() {
    let desk = with_controllers(&["con"]);
    desk.expect(0, "run case.toml --out run");
    let summary = desk.text("run/summary.json");
    std::fs::rename(desk.path("run/policies/+63on"), desk.path("run/policies/con")).unwrap();
    desk.expect(0, "post run");
    assert_eq!(desk.text("run/summary.json"), summary);
}

#[test]
fn escape_codes_stay_text() {
    let desk = Desk::with("# \x1b[2J\nseed = 1");
    let swept = format!("{TINY}[sweep]\nseed = [1]");
    desk.write("sweep.toml", swept);
    for (status, arguments, spelled) in [
        (2, "check case.toml", r"\u001b[2J"),
        (2, "check lorenz --set \u{9b}2J=1", "9b"),
        (2, "post \x1b]0;title\x07", r"\u001b]0;title\u0007"),
        (2, "run lorenz --jobs \u{9b}2J", r"\u009b2J"),
        (0, "sweep sweep.toml --out \u{9b}2J\u{202e}", r"\u009b2J\u202e"),
    ] {
        let outcome = desk.expect(status, arguments);
        let shown = outcome.stdout + &outcome.stderr;
        assert!(shown.contains(spelled), "{shown:?}");
        assert!(!shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{shown:?}");
    }
}
