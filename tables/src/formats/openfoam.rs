//! The header of OpenFOAM's probes.

use crate::line::Line;
use crate::vectors::{components, group_sizes};

/// What OpenFOAM writes for a probe outside the mesh.
pub const NO_VALUE: f64 = -1e300;

/// The words of a comment. Any other line has none.
fn words<'a>(line: &Line<'a>) -> Vec<&'a str> {
    line.text.strip_prefix('#').unwrap_or_default().split_whitespace().collect()
}

/// The probes that the header marks as outside the mesh.
pub fn lost_probes(above: &[Line]) -> Vec<usize> {
    let mut lost = Vec::new();
    for line in above {
        if let ["Probe", number, ..] = words(line)[..]
            && line.text.contains("Not Found")
            && let Ok(number) = number.parse()
        {
            lost.push(number);
        }
    }
    lost
}

/// The probes that have a line such as `# Probe 0 (1 0 0)`.
fn placed_probes(lines: &[Vec<&str>]) -> Vec<usize> {
    let mut placed = Vec::new();
    for words in lines {
        if let ["Probe", number, _, ..] = words[..]
            && let Ok(number) = number.parse()
        {
            placed.push(number);
        }
    }
    placed
}

/// The words as numbers, if they are whole numbers that rise.
fn rising_numbers(words: &[&str]) -> Option<Vec<usize>> {
    let mut numbers: Vec<usize> = Vec::new();
    for word in words {
        numbers.push(word.parse().ok()?);
    }
    if numbers.is_sorted_by(|a, b| a < b) { Some(numbers) } else { None }
}

/// The sets of probes that the rows may hold, the surest first.
fn possible_probes(above: &[Line]) -> Vec<Vec<usize>> {
    let mut lines: Vec<Vec<&str>> = above.iter().map(words).collect();
    let mut listed = None;
    if let Some(time_line) = lines.iter().rposition(|words| words.first() == Some(&"Time"))
        && time_line > 0
    {
        match (&lines[time_line - 1][..], &lines[time_line][..]) {
            // The oldest versions give the places as lines of x, y and z.
            (["z", places @ ..], ["Time"]) => return vec![(0..places.len()).collect()],
            // Older versions list the columns on the line before "Time". That line places no probe.
            (["Probe", list @ ..], ["Time"]) => {
                listed = rising_numbers(list);
                if listed.is_some() {
                    lines.truncate(time_line - 1);
                }
            }
            (["Probe", ..], ["Time", list @ ..]) => listed = rising_numbers(list),
            _ => {}
        }
    }
    if let Some(listed) = listed
        && !listed.is_empty()
    {
        return vec![listed];
    }
    let placed = placed_probes(&lines);
    let lost = lost_probes(above);
    let found = placed.iter().copied().filter(|probe| !lost.contains(probe)).collect();
    vec![placed, found]
}

/// The names of `width` columns in rows like `row`, if the header's probes fit them.
pub fn probe_names(above: &[Line], width: usize, row: &str) -> Option<Vec<String>> {
    // The first column holds the times.
    let values = width - 1;
    for probes in possible_probes(above) {
        if probes.is_empty() || values == 0 || !values.is_multiple_of(probes.len()) {
            continue;
        }
        if row.contains('(') && group_sizes(row).len() != 1 + probes.len() {
            continue;
        }
        let mut names = vec![String::from("Time")];
        for probe in &probes {
            names.extend(components(&format!("probe{probe}"), values / probes.len()));
        }
        return Some(names);
    }
    None
}
