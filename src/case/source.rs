//! A case as the user wrote it, with the changes from the command line.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use wakelab_store::{RunFolder, SweepFolder};

use super::document::{canonical, suggest};
use super::fault::Fault;
use super::key::Key;
pub use super::place::Place;
use super::place::{COMMAND_LINE, Text};
use super::syntax::{self, DEEPEST_KEY, Parsed};
use super::{builtin, edit};
use crate::trouble::{Result, Trouble, TroubleKind};

/// The largest case file, in bytes.
pub const LARGEST_FILE: u64 = 1 << 20;

/// A case as it was written: no defaults, and nothing checked but its syntax.
#[derive(Clone, Debug)]
pub struct Source {
    pub document: Value,
    /// The runs whose copies of saved policies are read in place of the originals. The first wins.
    pub homes: Vec<RunFolder>,
    /// The folder that relative paths count from.
    folder: PathBuf,
    /// What messages call the case.
    name: String,
    /// Where each key stands in the text.
    places: Arc<HashMap<Key, Place>>,
    /// The keys that were set afterwards, in order. Later ones win over earlier ones and the text.
    overridden: Vec<(Key, Place)>,
}

impl Source {
    /// Reads a file or a built-in case. A file wins over a built-in case of the same name.
    pub fn load(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        if let Some(text) = builtin::text(&name)
            && !path.is_file()
        {
            return Self::parse(&name, text.into(), PathBuf::new());
        }
        match crate::text::read(path, LARGEST_FILE) {
            Ok(Some(text)) => Self::of_file(path, text),
            Ok(None) => Err(Trouble::new(
                TroubleKind::Input,
                format!("{name} is past the limit of 1 MB for a case; is it the right file?"),
            )),
            Err(error) => {
                let hint = suggest(&name, &builtin::names());
                Err(Trouble::input(
                    format!("cannot read the case {name}: {error}"),
                    format!("give a TOML file or a built-in case; {hint}"),
                ))
            }
        }
    }

    /// The case that the file at `path` would be, if it held `text`.
    pub fn of_file(path: &Path, text: String) -> Result<Self> {
        let folder = RunFolder(path.parent().unwrap_or(Path::new("")).into());
        let mut source = Self::parse(&path.display().to_string(), text, folder.path().into())?;
        // The case that a run or a sweep has stored must find the same files as that did.
        if path == folder.case() {
            let sweep = SweepFolder(folder.clone());
            if sweep.manifest().exists()
                && let Some(origin) = sweep.read_manifest()?.origin
            {
                source.folder = origin;
            }
            source.homes.push(folder);
        }
        Ok(source)
    }

    /// Reads a case from its text. Relative paths in it count from `folder`.
    pub fn parse(name: &str, content: String, folder: PathBuf) -> Result<Self> {
        let Parsed { document, places } = syntax::parse(name, &content)?;
        Ok(Self {
            document,
            homes: Vec::new(),
            folder,
            name: name.into(),
            places: Arc::new(places),
            overridden: Vec::new(),
        })
    }

    /// Applies each `KEY=VALUE`.
    pub fn with_overrides(mut self, overrides: &[String]) -> Result<Self> {
        for assignment in overrides {
            let text = Arc::new(Text { name: COMMAND_LINE.into(), content: assignment.clone() });
            let place = Place { text, span: 0..assignment.len() };
            let Some((key, value)) = parse_assignment(assignment) else {
                let remedy = "write, for one, --set plant.reynolds=100";
                return Err(place.trouble("this is not KEY=VALUE", remedy));
            };
            self.set(&key, value, Some(place))?;
        }
        Ok(self)
    }

    /// Changes one value, which comes from `place`.
    pub fn set(&mut self, key: &Key, value: Value, place: Option<Place>) -> Result<()> {
        let full_key = match edit::set(&mut self.document, key, value) {
            Ok(full_key) => full_key,
            Err(problem) => {
                let remedy = "`wakelab check CASE` lists every key";
                return Err(self.trouble_at(place, &problem, remedy));
            }
        };
        if let Some(place) = place {
            self.overridden.push((full_key, place));
        }
        Ok(())
    }

    pub fn overridden_keys(&self) -> impl Iterator<Item = &Key> {
        self.overridden.iter().map(|(key, _)| key)
    }

    /// The absolute form of the folder, with the very text that anchored paths start with.
    pub fn origin(&self) -> Option<PathBuf> {
        Some(absolute(&self.folder.join(".")).into())
    }

    /// Makes every path absolute, so that a stored case runs from anywhere.
    pub fn anchor_paths(&mut self) {
        if self.document["plant"]["kind"] == "external" {
            let folder = &mut self.document["plant"]["folder"];
            let given = folder.as_str().unwrap_or_default();
            *folder = absolute(&self.folder.join(given).join(".")).into();
        }
        let Some(Value::Object(controllers)) = self.document.get_mut("controllers") else { return };
        for controller in controllers.values_mut() {
            if let Some(path) = controller.get_mut("path") {
                let given = path.as_str().unwrap_or_default();
                *path = absolute(&self.folder.join(given)).into();
            }
        }
    }

    /// The place that best explains the value of `key`. Letter case is ignored.
    ///
    /// That is the first of: an override of the key or of a table around it, the key in the text, an
    /// override of something within the key, and the nearest table around it in the text.
    pub fn place_of(&self, key: &Key) -> Option<Place> {
        for (overridden, place) in self.overridden.iter().rev() {
            if leads_to(overridden, key) {
                return Some(place.clone());
            }
        }
        let around = self.places.iter().filter(|(written, _)| leads_to(written, key));
        // Of two spellings at one depth, the exact one wins, and then the later one.
        let nearest = around
            .max_by_key(|(written, place)| (written.0.len(), *written == key, place.span.start));
        if let Some((written, place)) = nearest
            && written.0.len() == key.0.len()
        {
            return Some(place.clone());
        }
        for (overridden, place) in self.overridden.iter().rev() {
            if leads_to(key, overridden) {
                return Some(place.clone());
            }
        }
        nearest.map(|(_, place)| place.clone())
    }

    /// The message for a fault, which points to where its key is written.
    pub fn explain(&self, fault: Fault) -> Trouble {
        self.trouble_at(self.place_of(&fault.key), &fault.problem, &fault.remedy)
    }

    fn trouble_at(&self, place: Option<Place>, problem: &str, remedy: &str) -> Trouble {
        match place {
            Some(place) => place.trouble(problem, remedy),
            None => Trouble::input(format!("{}: {problem}", self.name), remedy),
        }
    }
}

/// The key and the value of `KEY=VALUE`; none if the text is not of that form.
fn parse_assignment(assignment: &str) -> Option<(Key, Value)> {
    let (key, value) = assignment.split_once('=')?;
    let mut key = Key::from(key);
    if key.0.is_empty() || key.0.len() > DEEPEST_KEY {
        return None;
    }

    // A value that is not TOML is text, so that text needs no quotes.
    let value = value.trim();
    let mut value = match syntax::parse(COMMAND_LINE, &format!("value = {value}")) {
        Ok(mut parsed) => parsed.document["value"].take(),
        Err(_) => value.into(),
    };
    // A path on the command line counts from the working folder, and not from the case's.
    let name = key.0.last()?;
    if (name == "path" || name == "folder")
        && let Some(path) = value.as_str()
    {
        value = absolute(Path::new(path)).into();
    }
    // Under [sweep], a whole dotted key is one name.
    if key.0[0] == "sweep" && key.0.len() > 2 {
        let swept = Key(key.0.split_off(1));
        key = key.join(swept);
    }
    Some((key, value))
}

/// Whether `inner` is `outer` or lies under it, in whatever letter case.
fn leads_to(outer: &Key, inner: &Key) -> bool {
    outer.0.len() <= inner.0.len()
        && outer.0.iter().zip(&inner.0).all(|(a, b)| canonical(a) == canonical(b))
}

fn absolute(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    path.to_string_lossy().into_owned()
}
