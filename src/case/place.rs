//! Where something stands in the text of a case, and the message that points there.

use std::ops::Range;
use std::sync::Arc;

use crate::trouble::Trouble;

/// The name of a text that comes from the command line, and so has no line numbers.
pub const COMMAND_LINE: &str = "--set";
/// The longest line that a message quotes, in bytes. A longer one would flood the terminal.
const LONGEST_QUOTE: usize = 400;

/// The content of a case file, or of one `--set`.
#[derive(Debug)]
pub struct Text {
    pub name: String,
    pub content: String,
}

/// A piece of a file or of the command line.
#[derive(Clone, Debug)]
pub struct Place {
    pub text: Arc<Text>,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

impl Place {
    /// A message that names this place, quotes its line and underlines it.
    pub fn trouble(&self, problem: &str, remedy: &str) -> Trouble {
        let Text { name, content } = &*self.text;
        let start = content.floor_char_boundary(self.span.start);
        let problem = if name == COMMAND_LINE {
            format!("{name}: {problem}")
        } else {
            let line_number = content[..start].matches('\n').count() + 1;
            format!("{name}, line {line_number}: {problem}")
        };
        let trouble = Trouble::input(problem, remedy);

        let before = content[..start].rsplit('\n').next().unwrap_or_default();
        let rest_of_line = content[start..].lines().next().unwrap_or_default();
        let line = format!("{before}{rest_of_line}").replace('\t', " ");
        if line.len() > LONGEST_QUOTE {
            return trouble;
        }
        let marked_bytes = rest_of_line.floor_char_boundary(self.span.end.saturating_sub(start));
        let indent = " ".repeat(before.chars().count());
        let underline = "^".repeat(rest_of_line[..marked_bytes].chars().count().max(1));
        trouble.with_details(format!("\n  | {line}\n  | {indent}{underline}"))
    }
}
