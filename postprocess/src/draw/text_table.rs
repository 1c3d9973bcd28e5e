//! Tables for the terminal.

/// The rows as a Markdown table whose columns line up. The first row is the header.
pub fn align(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let mut lines: Vec<String> = rows
        .iter()
        .map(|row| {
            line(row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect())
        })
        .collect();
    lines.insert(1.min(lines.len()), line(widths.iter().map(|&width| "-".repeat(width)).collect()));
    lines.concat()
}

/// `digits` decimals, and no minus sign on a zero.
pub fn fixed(value: f64, digits: usize) -> String {
    let text = format!("{value:.digits$}");
    if text.parse() == Ok(0.0) { text.trim_start_matches('-').into() } else { text }
}

/// Four decimals, or a power of ten where they would leave under two digits.
pub fn legible(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-3 { format!("{value:.2e}") } else { fixed(value, 4) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_cost_keeps_its_digits() {
        assert_eq!([1.31824, 3.512e-6, 0.0].map(legible), ["1.3182", "3.51e-6", "0.0000"]);
    }
}
