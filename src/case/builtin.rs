//! The cases that ship inside the program.

/// Pairs each name with the text of `cases/NAME.toml`.
macro_rules! cases {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../cases/", $name, ".toml")))),*]
    };
}

/// Each case's name and text. The text's first line says what the case is.
pub const CASES: [(&str, &str); 14] = cases![
    "cylinder",
    "cylinder-gusts",
    "cylinder-jets",
    "cylinder-rotation",
    "cylinder-array",
    "cylinder-adjoint",
    "cylinder-stabilise",
    "cylinder-lqg",
    "viv-sweep",
    "viv-control",
    "lorenz",
    "lorenz-chaotic",
    "suction-sweep",
    "stability-sweep"
];

pub fn names() -> Vec<&'static str> {
    CASES.iter().map(|(name, _)| *name).collect()
}

/// The text of the built-in case of this name, in whatever letter case.
pub fn text(name: &str) -> Option<&'static str> {
    CASES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, text)| *text)
}
