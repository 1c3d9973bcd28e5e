//! The history files of Nek5000 and Nektar++, which have a row for each probe at each time.

use crate::error::Error;
use crate::line::Line;
use crate::number::is_number;

fn without_remark(text: &str) -> &str {
    text.split(['!', '#']).next().unwrap_or_default()
}

/// How many numbers a line starts with in Fortran's free format, which parts them by spaces or commas
/// and ignores what follows them.
fn free_format_numbers(line: &Line) -> usize {
    if line.is_comment() {
        return 0;
    }
    let words = line.text.split([' ', '\t', ',', '!', '#']).filter(|word| !word.is_empty());
    words.take_while(|word| is_number(word)).count()
}

/// How many numbers a line starts with, if only spaces part them.
fn spaced_numbers(line: &Line) -> usize {
    line.text.split_whitespace().take_while(|word| is_number(word)).count()
}

fn first_word<'a>(line: &Line<'a>) -> Option<&'a str> {
    line.text.split_whitespace().next()
}

/// Whether a line holds the two or three coordinates of a probe.
fn is_place(line: &Line) -> bool {
    let uncommented = Line { text: without_remark(line.text), ..*line };
    matches!(spaced_numbers(line), 2 | 3) || matches!(free_format_numbers(&uncommented), 2 | 3)
}

/// The number of probes, if `lines` start as Nek5000's history does: with that number, a line with the
/// place of each probe, and a row for each at the first time.
pub fn declared_probes(lines: &[Line]) -> Option<usize> {
    let (first, rest) = lines.split_first()?;
    let first = Line { text: without_remark(first.text).trim(), ..*first };
    let digits = first.text.split([' ', '\t', ',']).next()?;
    let count: usize = digits.parse().ok()?;
    if count == 0 || free_format_numbers(&first) > 1 {
        return None;
    }
    let (places, rest) = rest.split_at_checked(count)?;
    let first_rows = rest.get(..count)?;
    // "1 Hz forcing", above rows of as many numbers as the next line, is a title.
    let is_title = count == 1
        && digits != first.text
        && spaced_numbers(&places[0]) == spaced_numbers(&first_rows[0]);
    let first_time = first_word(&first_rows[0]);
    let is_first_row = |line: &Line| spaced_numbers(line) >= 2 && first_word(line) == first_time;
    if !is_title && places.iter().all(is_place) && first_rows.iter().all(is_first_row) {
        Some(count)
    } else {
        None
    }
}

/// Takes out the copies of Nek5000's `header` that joined files have.
pub fn without_headers<'a>(body: &[Line<'a>], header: &[Line]) -> Result<Vec<Line<'a>>, Error> {
    let places = &header[1..];
    let mut kept = Vec::with_capacity(body.len());
    let mut rest = body;
    while let Some(line) = rest.first() {
        let Some(probes) = declared_probes(rest) else {
            kept.push(*line);
            rest = &rest[1..];
            continue;
        };
        let new_places = &rest[1..=probes];
        let are_same = new_places.len() == places.len()
            && new_places.iter().zip(places).all(|(new, old)| new.reads_as(old));
        if !are_same {
            let error = Error::new("a new header changes the probes", "split the file there");
            return Err(error.on_line(line.number));
        }
        rest = &rest[probes + 1..];
    }
    Ok(kept)
}

/// The columns of Nektar++'s `# History data for variables (:u,v,p,) at points:`.
pub fn nektar_names(line: &str) -> Option<Vec<String>> {
    let (_, rest) = line.split_once("History data for variables")?;
    let (_, rest) = rest.split_once('(')?;
    let (list, _) = rest.rsplit_once(')')?;
    let mut names = vec![String::from("time")];
    for name in list.split([':', ',', ' ']) {
        if !name.is_empty() {
            names.push(name.into());
        }
    }
    Some(names)
}

/// Whether a comment is Nektar++'s list of variables, or a probe's number and place.
pub fn is_nektar_header(line: &Line) -> bool {
    let place = Line { text: line.text.trim_start_matches('#'), ..*line };
    line.is_comment() && (nektar_names(line.text).is_some() || free_format_numbers(&place) > 1)
}
