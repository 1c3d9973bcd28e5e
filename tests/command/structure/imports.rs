//! Which files of a crate import which, read from their text.

use std::collections::{BTreeMap, BTreeSet};

use super::tokens::{is_word, tokens};

/// A module's path from its crate's root, such as `plant::flow`. The root's is empty.
pub type Module = Vec<String>;

/// For each module, the modules that define the names which it uses.
pub type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// What one file says of other files.
#[derive(Default)]
struct Names {
    /// The path behind each name that a `use` brings in.
    brought_in: BTreeMap<String, Vec<String>>,
    /// The paths that the file relies on. A name that it only exports again is not among them.
    used: Vec<Vec<String>>,
}

/// The imports among the files of one crate, given the text of each.
pub fn imports(files: &BTreeMap<Module, String>) -> Imports {
    let mut names = BTreeMap::new();
    for (module, text) in files {
        names.insert(module.clone(), read_names(&tokens(text)));
    }
    let mut imports = Imports::new();
    for (module, own) in &names {
        let imported = imports.entry(module.clone()).or_default();
        for path in &own.used {
            let home = home_of(path, module, &names);
            if home != *module {
                imported.insert(home);
            }
        }
    }
    imports
}

/// Each group of modules that import one another, directly or not.
pub fn circles(imports: &Imports) -> BTreeSet<Vec<String>> {
    let mut circles = BTreeSet::new();
    for start in imports.keys() {
        let mut circle = Vec::new();
        for other in reached_from(start, imports) {
            if reached_from(other, imports).contains(start) {
                circle.push(other.join("::"));
            }
        }
        if !circle.is_empty() {
            circles.insert(circle);
        }
    }
    circles
}

fn reached_from<'a>(start: &Module, imports: &'a Imports) -> BTreeSet<&'a Module> {
    let mut reached = BTreeSet::new();
    let mut waiting = Vec::from_iter(&imports[start]);
    while let Some(module) = waiting.pop() {
        if reached.insert(module) {
            waiting.extend(&imports[module]);
        }
    }
    reached
}

/// The module that defines what `path` names in `module`. For another crate's name, it is the
/// module that brings the name in.
fn home_of(path: &[String], module: &Module, names: &BTreeMap<Module, Names>) -> Module {
    let Some((first, rest)) = path.split_first() else {
        return module.clone();
    };
    let child = [module.as_slice(), &path[..1]].concat();
    if first == "crate" {
        return home_of(rest, &Module::new(), names);
    }
    if first == "super" && !module.is_empty() {
        return home_of(rest, &module[..module.len() - 1].to_vec(), names);
    }
    if first == "self" {
        return home_of(rest, module, names);
    }
    if names.contains_key(&child) {
        return home_of(rest, &child, names);
    }
    match names[module].brought_in.get(first) {
        Some(origin) if origin[0] != *first => home_of(&[origin, rest].concat(), module, names),
        _ => module.clone(),
    }
}

fn read_names(tokens: &[String]) -> Names {
    let mut names = Names::default();
    let mut index = 0;
    while index < tokens.len() {
        let previous = if index == 0 { "" } else { &tokens[index - 1] };
        if tokens[index] == "use" && tokens[index + 1] != "<" {
            let is_export = previous == "pub" || previous == ")";
            index += 1;
            for (name, path) in read_use_tree(tokens, &mut index, &[]) {
                if !is_export {
                    names.used.push(path.clone());
                }
                names.brought_in.insert(name, path);
            }
        } else if is_word(&tokens[index]) && !["mod", ".", "fn"].contains(&previous) {
            let path = read_path(tokens, &mut index);
            let is_visibility = path == ["crate"] || path == ["super"] || path == ["self"];
            // A lone word may be a variable that is named like a module.
            let is_type = path[0].starts_with(char::is_uppercase);
            let is_call = tokens.get(index).is_some_and(|next| next == "(");
            if !is_visibility && (path.len() > 1 || is_type || is_call) {
                names.used.push(path);
            }
        } else {
            index += 1;
        }
    }
    names
}

/// The words of `a::b::c`.
fn read_path(tokens: &[String], index: &mut usize) -> Vec<String> {
    let mut path = vec![tokens[*index].clone()];
    *index += 1;
    while tokens.get(*index).is_some_and(|next| next == "::") && is_word(&tokens[*index + 1]) {
        path.push(tokens[*index + 1].clone());
        *index += 2;
    }
    path
}

/// Each name of `a::{b, c::d as e}`, with its whole path.
fn read_use_tree(
    tokens: &[String],
    index: &mut usize,
    prefix: &[String],
) -> Vec<(String, Vec<String>)> {
    let mut path = [prefix, &read_path(tokens, index)].concat();
    if tokens[*index] == "::" && tokens[*index + 1] == "{" {
        *index += 2;
        let mut leaves = Vec::new();
        while tokens[*index] != "}" {
            leaves.extend(read_use_tree(tokens, index, &path));
            if tokens[*index] == "," {
                *index += 1;
            }
        }
        *index += 1;
        return leaves;
    }
    if path[path.len() - 1] == "self" {
        path.pop();
    }
    let mut name = path[path.len() - 1].clone();
    if tokens[*index] == "as" {
        name = tokens[*index + 1].clone();
        *index += 2;
    }
    vec![(name, path)]
}
