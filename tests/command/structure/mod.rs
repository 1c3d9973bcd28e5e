//! The shape of the source, in every crate of the workspace.

mod imports;
mod tokens;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::walk;
use imports::{Module, circles, imports};
use tokens::tokens;

/// The words that only the polar grid has.
const POLAR_WORDS: [&str; 6] = ["ring", "rings", "radii", "theta", "thetas", "RADIUS"];
/// Released fields of `stability.json` and of `wakelab::BaseFlow` tell the steady flow's grid.
const WITH_RELEASED_FIELDS: [&str; 1] = ["store/src/stability.rs"];

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn manifest(folder: &Path) -> toml::Table {
    std::fs::read_to_string(folder.join("Cargo.toml")).unwrap().parse().unwrap()
}

/// The folder of each crate.
fn crates() -> Vec<PathBuf> {
    let mut folders = vec![workspace().to_path_buf()];
    for member in manifest(workspace())["workspace"]["members"].as_array().unwrap() {
        folders.push(workspace().join(member.as_str().unwrap()));
    }
    folders
}

/// The text of each module of the crate in `folder`.
fn modules(folder: &Path) -> BTreeMap<Module, String> {
    let source = folder.join("src");
    let mut modules = BTreeMap::new();
    for path in walk(&source) {
        let relative = path.strip_prefix(&source).unwrap().with_extension("");
        let mut module: Module = relative.iter().map(|name| name.display().to_string()).collect();
        if relative.ends_with("mod") || relative.ends_with("lib") {
            module.pop();
        }
        modules.insert(module, std::fs::read_to_string(path).unwrap());
    }
    modules
}

fn module(path: &str) -> Module {
    path.split_terminator("::").map(String::from).collect()
}

#[test]
fn no_file_imports_one_that_imports_it_back() {
    for folder in crates() {
        let found = circles(&imports(&modules(&folder)));
        assert!(found.is_empty(), "{} has these circles: {found:?}", folder.display());
    }
}

#[test]
fn no_folder_of_the_command_imports_one_that_imports_it_back() {
    let mut between_folders = imports::Imports::new();
    for (importer, imported) in imports(&modules(workspace())) {
        let Some(top) = importer.first() else { continue };
        let others = between_folders.entry(module(top)).or_default();
        for other in imported {
            if let Some(other_top) = other.first()
                && other_top != top
            {
                others.insert(module(other_top));
            }
        }
    }
    for earlier in ["case", "plan", "plant"] {
        assert!(between_folders[&module("run")].contains(&module(earlier)), "{between_folders:?}");
    }
    assert_eq!(circles(&between_folders), BTreeSet::new());
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let circles_with = |last_file: &str| {
        let files = [
            ("", "mod a; mod b; pub use a::First;"),
            ("a", "use crate::b::{self, inner::Second as Other}; pub struct First(Other);"),
            ("b", "pub mod inner;"),
            ("b::inner", last_file),
        ];
        let files = files.map(|(path, text)| (module(path), text.to_string()));
        Vec::from_iter(circles(&imports(&files.into())))
    };
    for closing in ["use crate::First;", "use super::super::a::*;", "fn f(_: crate::a::First) {}"] {
        assert_eq!(circles_with(closing), [["a", "b::inner"]], "{closing}");
    }
    for harmless in ["/// See [`crate::First`].\n", "const NAME: &str = \"crate::First\";"] {
        assert!(circles_with(harmless).is_empty(), "{harmless}");
    }
}

#[test]
fn only_the_polar_folders_and_the_mesh_name_the_polar_grid() {
    let mut found = BTreeSet::new();
    let mut polar_files = 0;
    for folder in crates() {
        for path in walk(&folder.join("src")) {
            let relative = path.strip_prefix(workspace()).unwrap();
            let mut words = BTreeSet::new();
            for token in tokens(&std::fs::read_to_string(&path).unwrap()) {
                words.extend(token.split('_').map(String::from));
            }
            if !POLAR_WORDS.iter().any(|&word| words.contains(word)) {
                continue;
            }
            let is_polar =
                relative.with_extension("").iter().any(|name| name == "polar" || name == "mesh");
            if is_polar {
                polar_files += 1;
            } else if !WITH_RELEASED_FIELDS.iter().any(|file| relative == Path::new(file)) {
                found.insert(relative.to_path_buf());
            }
        }
    }
    assert!(polar_files > 10, "the words were found in only {polar_files} polar files");
    assert_eq!(found, BTreeSet::new());
}

/// Such crates keep their tests in `tests/`, so that they are compiled only once.
#[test]
fn a_crate_whose_unit_tests_are_not_run_has_none() {
    for folder in crates() {
        let manifest = manifest(&folder);
        let runs_unit_tests = manifest.get("lib").and_then(|lib| lib.get("test"));
        if runs_unit_tests == Some(&toml::Value::Boolean(false)) {
            for (module, text) in modules(&folder) {
                assert!(!text.contains("#[test]"), "{module:?} in {}", folder.display());
            }
        }
    }
}
