//! Quantities that take several columns under one name.

/// How many cells each quantity of a row has, where vectors stand in brackets. "0.1 (1 2 3)" has 1 and 3.
pub fn group_sizes(row: &str) -> Vec<usize> {
    let mut sizes = Vec::new();
    for piece in row.split_inclusive(['(', ')']) {
        let cells = piece.trim_end_matches(['(', ')']).split_whitespace().count();
        if !piece.ends_with(')') {
            sizes.extend(vec![1; cells]);
        } else if cells > 0 {
            sizes.push(cells);
        }
    }
    sizes
}

/// The names of the columns of a quantity with `size` components.
pub fn components(name: &str, size: usize) -> Vec<String> {
    match size {
        1 => vec![name.into()],
        3 => vec![format!("{name}_x"), format!("{name}_y"), format!("{name}_z")],
        _ => numbered(name, size),
    }
}

/// The names `stem_1`, `stem_2` and so on.
pub fn numbered(stem: &str, count: usize) -> Vec<String> {
    (1..=count).map(|index| format!("{stem}_{index}")).collect()
}
