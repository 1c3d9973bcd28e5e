//! The odd characters that web pages, PDFs and word processors put into a pasted case.

/// What begins a string or a comment in TOML, longest first.
const OPENINGS: [&str; 5] = ["\"\"\"", "'''", "\"", "'", "#"];

/// Whether this is a soft hyphen, a mark of direction or of joining, or a byte order mark.
fn has_no_width(letter: char) -> bool {
    matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// The length of the string or comment that `text` starts with; 0 if it starts with neither.
fn quoted_length(text: &str) -> usize {
    let Some(open) = OPENINGS.into_iter().find(|open| text.starts_with(open)) else { return 0 };
    let close = if open == "#" { "\n" } else { open };
    let mut letters = text.char_indices().skip(open.len());
    while let Some((at, letter)) = letters.next() {
        if text[at..].starts_with(close) {
            let mut rest = &text[at + close.len()..];
            // A string in triple quotes may end in quotes of its own.
            if open.len() == 3 {
                rest = rest.trim_start_matches(letter);
            }
            return text.len() - rest.len();
        }
        // Only double quotes know escapes.
        if letter == '\\' && open.starts_with('"') {
            letters.next();
        }
    }
    text.len()
}

/// TOML with plain spaces for odd ones, and without invisible marks. Its strings stay as they are.
pub fn plain(mut toml: &str) -> String {
    let mut plain = String::with_capacity(toml.len());
    while let Some(letter) = toml.chars().next() {
        // A string or a comment is taken whole, and anything else letter by letter.
        let (piece, rest) = toml.split_at(quoted_length(toml).max(letter.len_utf8()));
        if letter.is_whitespace() && !letter.is_ascii() {
            plain.push(' ');
        } else if !has_no_width(letter) {
            plain.push_str(piece);
        }
        toml = rest;
    }
    plain
}

/// Names the first character of `text` that is not ASCII: it may only look like one that is.
pub fn name_non_ascii(text: &str) -> Option<String> {
    let letter = text.chars().find(|letter| !letter.is_ascii())?;
    Some(format!("`{letter}` is U+{:04X}, which may stand only within quotes", u32::from(letter)))
}
