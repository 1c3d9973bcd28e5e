//! The history files of Nek5000 and Nektar++, which have a row for each probe at each time.

use crate::Error;
use crate::line::Line;
use crate::number::is_number;

/// Fortran's free format parts numbers by spaces or commas, and ignores what follows them.
fn leading_numbers<'a>(line: &Line<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    let words = line.text.split([' ', '\t', ',', '!', '#']).filter(|word| !word.is_empty());
    let is_remark = line.is_comment();
    words.take_while(move |word| !is_remark && is_number(word))
}

/// Nek5000's history starts with the number of probes, and a line with the place of each.
pub fn declared_probes(lines: &[Line]) -> Option<usize> {
    let (first, rest) = lines.split_first()?;
    let before_remark = first.text.split(['!', '#']).next()?.trim();
    let digits = before_remark.split([' ', '\t', ',']).next()?;
    let count: usize = digits.parse().ok().filter(|&count| count > 0)?;
    if leading_numbers(&Line { text: before_remark, ..*first }).count() > 1 {
        return None;
    }
    let (places, rest) = rest.split_at_checked(count)?;
    let first_rows = rest.get(..count)?;
    let numbers =
        |line: &Line| line.text.split_whitespace().take_while(|cell| is_number(cell)).count();
    let is_place = |line: &Line| {
        let uncommented = Line { text: line.text.split(['!', '#']).next().unwrap_or(""), ..*line };
        [numbers(line), leading_numbers(&uncommented).count()].iter().any(|n| (2..=3).contains(n))
    };
    let time = |line: &Line<'_>| line.text.split_whitespace().next().map(str::to_owned);
    let is_row = |line: &Line| numbers(line) >= 2 && time(line) == time(&first_rows[0]);
    // "1 Hz forcing", above rows of as many numbers as the next line, is a title.
    let is_title =
        count == 1 && digits != before_remark && numbers(&places[0]) == numbers(&first_rows[0]);
    (places.iter().all(is_place) && first_rows.iter().all(is_row) && !is_title).then_some(count)
}

/// Takes out the copies of Nek5000's `header` that joined files have.
pub fn without_headers<'a>(body: &[Line<'a>], header: &[Line]) -> Result<Vec<Line<'a>>, Error> {
    let (mut kept, mut rest) = (Vec::with_capacity(body.len()), body);
    while let Some(line) = rest.first() {
        let Some(probes) = declared_probes(rest) else {
            kept.push(*line);
            rest = &rest[1..];
            continue;
        };
        let mut places = rest[1..=probes].iter().zip(&header[1..]);
        if probes + 1 != header.len() || !places.all(|(new, old)| new.reads_as(old)) {
            let error = Error::new("a new header changes the probes", "split the file there");
            return Err(error.on(line.number));
        }
        rest = &rest[probes + 1..];
    }
    Ok(kept)
}

/// The columns of Nektar++'s `# History data for variables (:u,v,p,) at points:`.
pub fn nektar_names(line: &str) -> Option<Vec<String>> {
    let (_, list) = line.split_once("History data for variables")?;
    let list = list.split_once('(')?.1.rsplit_once(')')?.0;
    let variables = list.split([':', ',', ' ']).filter(|name| !name.is_empty());
    Some(std::iter::once("time").chain(variables).map(String::from).collect())
}

/// Whether a comment is Nektar++'s list of variables, or a probe's number and place.
pub fn is_nektar_header(line: &Line) -> bool {
    let place = Line { text: line.text.trim_start_matches('#'), ..*line };
    line.is_comment() && (nektar_names(line.text).is_some() || leading_numbers(&place).count() > 1)
}
