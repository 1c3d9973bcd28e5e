//! What a column's name says of its numbers.
//!
//! Each list of words is one text, in lower case and parted by spaces.

const TIME_WORDS: &str = "t time flowtime timestamp datetime seconds zeit temps tiempo tempo";
/// A solver's log also has the time that the computer took, and the length of the step.
const OTHER_TIME_WORDS: &str = "cpu wall clock execution compute delta dt";
const COUNTER_WORDS: &str = "step steps timestep iter iteration index sample row id n";
const ITERATION_WORDS: &str = "iter iters iteration inner outer subiter subiteration niter pseudo";
const PLACE_WORDS: &str = "x y z r theta angle coord coordinate pos position location depth height";
const PROBE_WORDS: &str =
    "probe sensor channel ch point node station gauge tap id name label tag body zone";
/// Words of a sentence, which a column's name seldom has.
const PROSE_WORDS: &str = "the from by with version generated created written";
const SECONDS: &str = "s sec secs second seconds ms us µs μs ns";
const LONG_TIME_UNITS: &str = "min h ts -";
const OTHER_UNITS: &str = "v mv uv µv volt volts a ma amp ampere amperes n kn nm pa kpa bar psi \
                           m mm m/s m/s^2 g k °c deg rad hz w watt db % -";

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// A name without its letter case, and with `-`, `_` and a space alike.
pub fn canonical(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', ' '], "-")
}

/// Whether a name has one of these words. "simTime" and "sim_time" both have the word "time".
fn has_word(name: &str, words: &str) -> bool {
    let mut parted = String::new();
    for letter in without_unit(name).chars() {
        if letter.is_uppercase() && parted.ends_with(char::is_lowercase) {
            parted.push(' ');
        }
        parted.push(letter);
    }
    let parted = parted.to_lowercase();
    parted.split(|letter: char| !letter.is_alphabetic()).any(|word| is_among(word, words))
}

/// Gives "Lift" for "Lift [N]" or "Lift (N)".
pub fn without_unit(name: &str) -> &str {
    match name.find(['[', '(']) {
        Some(bracket) if bracket > 0 => name[..bracket].trim_end(),
        _ => name,
    }
}

pub fn means_counter(name: &str) -> bool {
    has_word(name, COUNTER_WORDS)
}

pub fn means_time(name: &str) -> bool {
    // LabVIEW calls its times "X_Value".
    canonical(name) == "x-value" || (has_word(name, TIME_WORDS) && !means_counter(name))
}

/// Whether a name is a word for time and no more, as "Time [s]" is and "time series" is not.
pub fn is_just_time(name: &str) -> bool {
    is_among(&canonical(without_unit(name)), TIME_WORDS)
}

/// Whether, among these `names`, one may mean a time that is not the signal's.
pub fn may_mean_other_time(name: &str, names: &[String]) -> bool {
    let is_su2_wall_time = name == "Time(sec)" && names.iter().any(|name| name == "Inner_Iter");
    is_su2_wall_time || has_word(name, OTHER_TIME_WORDS)
}

pub fn means_iteration(name: &str) -> bool {
    has_word(name, ITERATION_WORDS)
}

pub fn means_place(name: &str) -> bool {
    has_word(name, PLACE_WORDS)
}

pub fn means_probe(name: &str) -> bool {
    has_word(name, PROBE_WORDS)
}

pub fn is_prose(name: &str) -> bool {
    name.contains(' ') && has_word(name, PROSE_WORDS)
}

fn bare_unit(unit: &str) -> String {
    unit.trim_matches(['[', ']', '(', ')']).to_lowercase()
}

/// Whether a unit is the second, or a fraction of it.
pub fn is_seconds(unit: &str) -> bool {
    is_among(&bare_unit(unit), SECONDS)
}

/// Whether this could stand below the name of a column of times.
pub fn may_be_time_unit(unit: &str) -> bool {
    let is_long = unit.is_empty() || is_among(&bare_unit(unit), LONG_TIME_UNITS);
    is_seconds(unit) || is_long || unit.contains(['[', '(', ':'])
}

pub fn is_unit(unit: &str) -> bool {
    let is_marked = unit.is_empty() || unit.starts_with(['[', '(']);
    is_marked || is_seconds(unit) || is_among(&bare_unit(unit), OTHER_UNITS)
}
