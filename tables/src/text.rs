//! Users' text: read in whatever encoding it was saved, and shown as text alone.

use std::io::Read;
use std::path::Path;

/// The text of a file; none if it has more than `limit` bytes.
pub fn read(path: &Path, limit: u64) -> std::io::Result<Option<String>> {
    let file = std::fs::File::open(path)?;
    if file.metadata()?.len() > limit {
        return Ok(None);
    }
    // A pipe does not tell its length, so the reading has the limit too.
    let mut bytes = Vec::new();
    let length = file.take(limit + 1).read_to_end(&mut bytes)?;
    if length as u64 > limit {
        return Ok(None);
    }
    Ok(Some(decode(&bytes)))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
fn decode(bytes: &[u8]) -> String {
    const JUDGED_BYTES: usize = 4096;
    // In UTF-16, one of the two bytes of each Latin letter and each digit is zero.
    let start = &bytes[..bytes.len().min(JUDGED_BYTES)];
    let even_zeros = start.iter().step_by(2).filter(|&&byte| byte == 0).count();
    let odd_zeros = start.iter().skip(1).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = if 4 * odd_zeros > start.len() {
        encoding_rs::UTF_16LE
    } else if 4 * even_zeros > start.len() {
        encoding_rs::UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    // A byte-order mark overrides that guess.
    let (text, _, _) = encoding.decode(bytes);
    text.into_owned()
}

/// `text` with each character that would command a terminal, or reverse its line, spelled out as
/// TOML and JSON spell it.
pub fn printable(text: &str) -> String {
    let mut printable = String::new();
    for letter in text.chars() {
        let reverses = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let commands = letter.is_control() && !matches!(letter, '\n' | '\t');
        if reverses || commands {
            printable += &format!("\\u{:04x}", u32::from(letter));
        } else {
            printable.push(letter);
        }
    }
    printable
}
