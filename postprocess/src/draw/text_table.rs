//! Tables for the terminal.

/// What a cell without a value holds.
pub const NO_VALUE: &str = "–";

/// The rows as a Markdown table whose columns line up. The first row is the header.
pub fn align(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.first().map_or(0, Vec::len)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    let mut lines: Vec<String> = rows.iter().map(|row| padded_line(row, &widths)).collect();
    let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
    lines.insert(rows.len().min(1), padded_line(&rule, &widths));
    lines.concat()
}

fn padded_line(cells: &[String], widths: &[usize]) -> String {
    let padded: Vec<String> =
        cells.iter().zip(widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
    format!("| {} |\n", padded.join(" | "))
}

/// The value with `digits` decimals, and with no minus sign on a zero.
pub fn fixed(value: f64, digits: usize) -> String {
    let text = format!("{value:.digits$}");
    if text.parse() == Ok(0.0) { text.trim_start_matches('-').into() } else { text }
}

/// The value with four decimals, or with a power of ten where they would leave under two digits.
pub fn legible(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-3 { format!("{value:.2e}") } else { fixed(value, 4) }
}
