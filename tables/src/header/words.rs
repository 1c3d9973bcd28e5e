//! The ways in which a text falls into names.

use crate::meaning::without_unit;
use crate::table::MOST_COLUMNS;
use crate::vectors::numbered;

/// A line without the marks that make it a comment.
pub fn uncommented(line: &str) -> &str {
    line.trim_start_matches([' ', '#', '%', '!', '/'])
}

/// The names between separators, without the empty ones.
pub fn parted(line: &str, separator: &str) -> Vec<String> {
    line.split(separator).map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

/// The words of a line, without any commas after them. Spaces between quotes part nothing.
fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut start = 0;
    let mut in_quotes = false;
    for (at, letter) in line.char_indices() {
        if letter == '"' {
            in_quotes = !in_quotes;
        } else if letter.is_whitespace() && !in_quotes {
            words.push(line[start..at].trim_end_matches(','));
            start = at + letter.len_utf8();
        }
    }
    words.push(line[start..].trim_end_matches(','));
    words.retain(|word| !word.is_empty());
    words
}

/// Takes each word for a name; but a unit stays with its name, and `force(a b)` gives `force_a` and
/// `force_b`.
pub fn spaced_names(line: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    // This is "force" between the brackets of `force(a b)`, and otherwise empty.
    let mut stem = "";
    for word in words(line) {
        // Some programs number their columns: "1:t 2:cd".
        let mut word = word.strip_prefix(&format!("{}:", names.len() + 1)).unwrap_or(word);

        let is_unit = word.starts_with(['[', '(']) && word.ends_with([']', ')']);
        if is_unit && let Some(name) = names.last_mut() {
            *name += &format!(" {word}");
            continue;
        }

        let opened = word.matches('(').count();
        let closed = word.matches(')').count();
        if opened > closed
            && let Some((before, after)) = word.split_once('(')
        {
            stem = before;
            word = after;
        }
        if closed > opened {
            word = word.trim_end_matches(')');
        }
        let word = word.trim_start_matches('(').trim_matches('"');
        if stem.is_empty() {
            names.push(word.into());
        } else {
            names.push(format!("{stem}_{word}"));
        }
        if closed > opened {
            stem = "";
        }
    }
    names
}

/// Spells out the names that stand for several columns: `taps(6)`, `taps[6]` and `taps(1:6)` each name six.
pub fn with_counts_expanded(names: &[String]) -> Vec<String> {
    let mut expanded = Vec::new();
    for name in names {
        let stem = without_unit(name);
        let inside = name[stem.len()..].trim().trim_matches(['(', ')', '[', ']']);
        match inside.strip_prefix("1:").unwrap_or(inside).parse() {
            Ok(count @ 2..=MOST_COLUMNS) => expanded.extend(numbered(stem, count)),
            _ => expanded.push(name.clone()),
        }
    }
    expanded
}
