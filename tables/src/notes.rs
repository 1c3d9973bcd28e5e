//! What the reader tells its user: notes and warnings.

/// What was done to a file, and what puts its signal in doubt.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// All that was mended, left out or assumed, in sentences.
    pub all: Vec<String>,
    /// Those of them that put the result in doubt.
    pub warnings: Vec<String>,
}

impl Notes {
    /// Adds a note.
    pub fn push(&mut self, note: String) {
        self.all.push(note);
    }

    /// Adds a note that is also a warning.
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning.clone());
        self.push(warning);
    }

    /// Adds a note, which is also a warning if it is grave.
    pub(crate) fn push_or_warn(&mut self, is_grave: bool, note: String) {
        if is_grave {
            self.warn(note);
        } else {
            self.push(note);
        }
    }

    /// Tells of any lines that were left out, and warns if they are more than `harmless`.
    pub(crate) fn left_out(&mut self, lines: Tally, what: &str, harmless: usize) {
        let Tally { count, first_line } = lines;
        if count > 0 {
            let note = format!("Left out: {count} {what}, the first on line {first_line}.");
            self.push_or_warn(count > harmless, note);
        }
    }
}

/// How many of so many rows can be lost without a warning: one in fifty.
pub fn harmless_among(rows: usize) -> usize {
    rows / 50
}

/// A count of the lines of one kind.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub count: usize,
    pub first_line: usize,
}

impl Tally {
    pub fn add(&mut self, line: usize) {
        if self.count == 0 {
            self.first_line = line;
        }
        self.count += 1;
    }
}
