//! The lines of a file.

/// A file's layout is judged from at most this many lines, spread through it.
const SAMPLED_LINES: usize = 400;
const BYTE_ORDER_MARK: char = '\u{feff}';
/// The character with which DOS ends a file.
pub const END_OF_FILE: char = '\u{1a}';

/// A line that is not blank, and its number from 1.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl Line<'_> {
    pub fn is_comment(&self) -> bool {
        let text = self.text.trim_start().trim_start_matches('"');
        let is_marked = text.starts_with(['#', '%', '!']) || text.starts_with("//");
        // A spreadsheet writes "#N/A" for a missing value.
        is_marked && !text.starts_with("#N/A")
    }

    /// Whether two lines differ in their spaces at most.
    pub fn reads_as(&self, other: &Line) -> bool {
        self.text.split_whitespace().eq(other.text.split_whitespace())
    }
}

/// The lines of a text that hold more than spaces, delimiters and quotes.
pub fn lines(text: &str) -> Vec<Line<'_>> {
    // A file from an old Mac has no line feed.
    let ending = if text.trim_end().contains('\n') { '\n' } else { '\r' };
    let mut lines = Vec::new();
    for (index, text) in text.split(ending).enumerate() {
        let text = text.trim_matches(['\r', BYTE_ORDER_MARK, END_OF_FILE]);
        let is_blank =
            text.chars().all(|letter| letter.is_whitespace() || ",;|\"".contains(letter));
        if !is_blank {
            lines.push(Line { number: index + 1, text });
        }
    }
    lines
}

/// A few hundred of the items, evenly spread.
pub fn spread<T>(items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(SAMPLED_LINES).max(1))
}
