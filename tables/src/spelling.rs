//! Which of a table's names a user has meant.

use crate::meaning::{canonical, without_unit};

/// A name is offered in place of a misspelled one if their Jaro-Winkler similarity is above this.
const LEAST_SIMILARITY: f64 = 0.8;

/// The places of the names that are `wanted`. If none is exactly that, the letter case and the
/// separators do not count, and then neither does a unit.
pub fn places_of(wanted: &str, names: &[String]) -> Vec<usize> {
    let exact = places_where(names, |name| name == wanted);
    if !exact.is_empty() {
        return exact;
    }
    let wanted = canonical(wanted);
    let alike = places_where(names, |name| canonical(name) == wanted);
    if !alike.is_empty() {
        return alike;
    }
    places_where(names, |name| canonical(without_unit(name)) == wanted)
}

fn places_where(names: &[String], is_match: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..names.len()).filter(|&at| is_match(&names[at])).collect()
}

/// The name that is most like `wanted`, which is in its canonical form, if any is near enough.
pub fn most_similar<'a>(wanted: &str, names: &'a [String]) -> Option<&'a str> {
    let wanted_digits = digits(wanted);
    let mut best = None;
    let mut best_similarity = 0.0;
    for name in names {
        // A name with another number is another probe or channel, and no slip in spelling.
        if !wanted_digits.is_empty() && digits(name) != wanted_digits {
            continue;
        }
        let similarity = strsim::jaro_winkler(wanted, &canonical(name));
        if similarity > LEAST_SIMILARITY && similarity >= best_similarity {
            best = Some(name.as_str());
            best_similarity = similarity;
        }
    }
    best
}

fn digits(name: &str) -> String {
    name.matches(char::is_numeric).collect()
}
