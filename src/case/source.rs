//! The text of a case, and where in it each key stands.

use std::collections::HashMap;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use toml::de::{DeTable, DeValue};
use wakelab_store::{RunFolder, SweepFolder};

use super::document::{canonical, suggest};
use super::fault::Fault;
use super::key::Key;
use super::{builtin, spaces};
use crate::trouble::{Result, Trouble, TroubleKind};

/// The largest case file, in bytes.
pub const LARGEST_FILE: u64 = 1 << 20;
/// The most parts of a key.
const DEEPEST_KEY: usize = 8;

#[derive(Debug)]
struct Text {
    name: String,
    content: String,
}

/// A piece of a file or of the command line.
#[derive(Clone, Debug)]
pub struct Place {
    text: Arc<Text>,
    span: Range<usize>,
}

/// A case as it was written: no defaults, and nothing checked but its syntax.
#[derive(Clone, Debug)]
pub struct Source {
    pub document: Value,
    /// The runs whose copies of saved policies are read in place of the originals. The first wins.
    pub homes: Vec<RunFolder>,
    /// Where relative paths count from.
    folder: PathBuf,
    name: String,
    places: Arc<HashMap<Key, Place>>,
    /// Later ones win, over each other and over `places`.
    overridden: Vec<(Key, Place)>,
}

impl Place {
    fn error(&self, problem: &str, remedy: &str) -> Trouble {
        let Text { name, content } = &*self.text;
        let line =
            content[..content.floor_char_boundary(self.span.start)].matches('\n').count() + 1;
        let place = if name == "--set" { name.clone() } else { format!("{name}, line {line}") };
        let start = content.floor_char_boundary(self.span.start);
        let before = content[..start].rsplit('\n').next().unwrap_or_default();
        let rest = content[start..].lines().next().unwrap_or_default();
        let marked = &rest[..rest.floor_char_boundary(self.span.end.saturating_sub(start))];
        let quote = format!("{before}{rest}").replace('\t', " ");
        let underline =
            " ".repeat(before.chars().count()) + &"^".repeat(marked.chars().count().max(1));
        // A line of any length would flood the terminal.
        let shown = if quote.len() > 400 {
            String::new()
        } else {
            format!("\n  | {quote}\n  | {underline}")
        };
        Trouble::input(format!("{place}: {problem}"), remedy).with_details(shown)
    }
}

fn convert(
    value: &DeValue,
    key: &Key,
    text: &Arc<Text>,
    places: &mut HashMap<Key, Place>,
) -> Result<Value> {
    let mut child = |part: String, span: Range<usize>, value: &DeValue| {
        let (key, place) = (key.join(part), Place { text: text.clone(), span });
        if key.0.len() > DEEPEST_KEY {
            return Err(place.error(
                "this is nested too deeply",
                "see `wakelab cases cylinder` for the layout",
            ));
        }
        places.insert(key.clone(), place);
        convert(value, &key, text, places)
    };
    let number = match value {
        DeValue::String(string) => return Ok(string.as_ref().into()),
        DeValue::Boolean(truth) => return Ok((*truth).into()),
        DeValue::Datetime(datetime) => return Ok(datetime.to_string().into()),
        DeValue::Array(list) => {
            return list
                .iter()
                .enumerate()
                .map(|(index, item)| child(index.to_string(), item.span(), item.get_ref()))
                .collect();
        }
        DeValue::Table(table) => {
            let entry =
                |(name, item): (&toml::Spanned<toml::de::DeString>, &toml::Spanned<DeValue>)| {
                    let span = name.span().start..item.span().end.max(name.span().end);
                    Ok((
                        name.get_ref().to_string(),
                        child(name.get_ref().to_string(), span, item.get_ref())?,
                    ))
                };
            return table.iter().map(entry).collect::<Result<_, _>>().map(Value::Object);
        }
        DeValue::Integer(integer) => {
            i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(Value::from)
        }
        DeValue::Float(float) => {
            float.as_str().parse().ok().filter(|value: &f64| value.is_finite()).map(Value::from)
        }
    };
    number.ok_or_else(|| {
        places[key]
            .error(&format!("`{key}` is too large, or not a number"), "write a finite number")
    })
}

impl Source {
    /// A file wins over a built-in case of the same name.
    pub fn load(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        if let Some(text) = builtin::text(&name).filter(|_| !path.is_file()) {
            return Self::parse(&name, text.into(), PathBuf::new());
        }
        let text = crate::text::read(path, LARGEST_FILE).map_err(|error| {
            let hint = suggest(&name, &builtin::names());
            Trouble::input(
                format!("cannot read the case {name}: {error}"),
                format!("give a TOML file or a built-in case; {hint}"),
            )
        })?;
        let text = text.ok_or_else(|| {
            Trouble::new(
                TroubleKind::Input,
                format!("{name} is past the limit of 1 MB for a case; is it the right file?"),
            )
        })?;
        Self::of_file(path, text)
    }

    /// The case that the file at `path` would be, if it held `text`.
    pub fn of_file(path: &Path, text: String) -> Result<Self> {
        let name = path.display().to_string();
        let beside = SweepFolder(RunFolder(path.parent().unwrap_or(Path::new("")).into()));
        let mut source = Self::parse(&name, text, beside.path().into())?;
        // A stored case repeats its run, so it finds its files as that did.
        if path == beside.0.case() {
            if beside.manifest().exists()
                && let Some(origin) = beside.read_manifest()?.origin
            {
                source.folder = origin;
            }
            source.homes.push(beside.0);
        }
        Ok(source)
    }

    pub fn parse(name: &str, content: String, folder: PathBuf) -> Result<Self> {
        let content = content.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n");
        let text = Arc::new(Text { name: name.into(), content: spaces::plain(&content) });
        let table = DeTable::parse(&text.content).map_err(|error| {
            let rules = "in TOML, text stands in straight quotes, decimals have a point, and each key appears once";
            let span = error.span().unwrap_or(0..0);
            let stranger = text.content.get(span.clone()).and_then(spaces::stranger);
            let remedy = stranger.map_or(rules.into(), |stranger| format!("{stranger}; {rules}"));
            Place { text: text.clone(), span }.error(error.message(), &remedy)
        })?;
        let mut places = HashMap::new();
        let document =
            convert(&DeValue::Table(table.into_inner()), &Key::default(), &text, &mut places)?;
        Ok(Self {
            document,
            homes: Vec::new(),
            name: name.into(),
            folder,
            places: Arc::new(places),
            overridden: Vec::new(),
        })
    }

    /// Applies each `KEY=VALUE`. A value that is not TOML is text, so it needs no quotes.
    pub fn with_overrides(mut self, overrides: &[String]) -> Result<Self> {
        for assignment in overrides {
            let text = Arc::new(Text { name: "--set".into(), content: assignment.clone() });
            let place = Place { text, span: 0..assignment.len() };
            let (key, value) = assignment
                .split_once('=')
                .map_or((Key::default(), ""), |(key, value)| (key.into(), value.trim()));
            if key.0.is_empty() || key.0.len() > DEEPEST_KEY {
                return Err(place
                    .error("this is not KEY=VALUE", "write, for one, --set plant.reynolds=100"));
            }
            let parsed = Self::parse("--set", format!("value = {value}"), PathBuf::new());
            let mut value =
                parsed.map_or_else(|_| value.into(), |mut parsed| parsed.document["value"].take());
            if let (Some("path" | "folder"), Some(path)) =
                (key.0.last().map(String::as_str), value.as_str())
            {
                value = absolute(Path::new(path));
            }
            // A swept key is one name, dots and all.
            let key = match &key.0[..] {
                [sweep, rest @ ..] if sweep == "sweep" && rest.len() > 1 => {
                    Key(vec![sweep.clone(), Key(rest.into()).to_string()])
                }
                _ => key,
            };
            self.set(&key, value, Some(place))?;
        }
        Ok(self)
    }

    /// Changes one value, which comes from `place`.
    pub fn set(&mut self, key: &Key, value: Value, place: Option<Place>) -> Result<()> {
        match key.set(&mut self.document, value) {
            Ok(full) => self.overridden.extend(place.map(|place| (full, place))),
            Err(problem) => {
                return Err(self.error(
                    place.as_ref(),
                    &problem,
                    "`wakelab check CASE` lists every key",
                ));
            }
        }
        Ok(())
    }

    /// The absolute form of the folder, with the very text that anchored paths start with.
    pub fn origin(&self) -> Option<PathBuf> {
        absolute(&self.folder.join(".")).as_str().map(PathBuf::from)
    }

    pub fn overridden_keys(&self) -> impl Iterator<Item = &Key> {
        self.overridden.iter().map(|(key, _)| key)
    }

    /// Makes every path absolute, so that a stored case runs from anywhere.
    pub fn anchor_paths(&mut self) {
        if self.document["plant"]["kind"] == "external" {
            let folder = &mut self.document["plant"]["folder"];
            *folder = absolute(&self.folder.join(folder.as_str().unwrap_or_default()).join("."));
        }
        let controllers = self.document.get_mut("controllers").and_then(Value::as_object_mut);
        for path in controllers
            .into_iter()
            .flat_map(|table| table.values_mut())
            .filter_map(|table| table.get_mut("path"))
        {
            *path = absolute(&self.folder.join(path.as_str().unwrap_or_default()));
        }
    }

    /// Where a key is written, or else the nearest table around it. Letter case is ignored.
    pub fn place_of(&self, key: &Key) -> Option<Place> {
        let leads_to = |head: &Key, key: &Key| {
            head.0.len() <= key.0.len()
                && head.0.iter().zip(&key.0).all(|(a, b)| canonical(a) == canonical(b))
        };
        let changed = self.overridden.iter().rev().find(|(set, _)| leads_to(set, key));
        let written = self.places.iter().filter(|(head, _)| leads_to(head, key));
        let written =
            written.max_by_key(|(head, place)| (head.0.len(), *head == key, place.span.start));
        let within = self.overridden.iter().rev().find(|(set, _)| leads_to(key, set));
        let exact = written.filter(|(head, _)| head.0.len() == key.0.len());
        (changed.map(|(_, place)| place).or(exact.map(|(_, place)| place)))
            .or(within.map(|(_, place)| place))
            .or(written.map(|(_, place)| place))
            .cloned()
    }

    pub fn explain(&self, fault: Fault) -> Trouble {
        self.error(self.place_of(&fault.key).as_ref(), &fault.problem, &fault.remedy)
    }

    fn error(&self, place: Option<&Place>, problem: &str, remedy: &str) -> Trouble {
        match place {
            Some(place) => place.error(problem, remedy),
            None => Trouble::input(format!("{}: {problem}", self.name), remedy),
        }
    }
}

fn absolute(path: &Path) -> Value {
    std::path::absolute(path).unwrap_or_else(|_| path.into()).to_string_lossy().into()
}
