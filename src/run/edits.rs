//! Catching a stored case that was edited after its run began. To simulate from it would mix the
//! results of two cases.

use wakelab_store::RunFolder;

use crate::Case;
use crate::case::key::Key;
use crate::case::source::{LARGEST_FILE, Source};
use crate::trouble::{Result, Trouble};

/// The keys in which a case differs from an earlier one.
pub type Differences = fn(&Case, &Case) -> Result<Vec<Key>>;

/// What a sweep leaves out of the case of the baselines that its points share.
const NOT_OF_BASELINES: [&str; 4] =
    ["controllers", "analyses", "training", "evaluation.learning_curves"];

pub fn of_runs(case: &Case, earlier: &Case) -> Result<Vec<Key>> {
    Ok(case.settings.changed_keys(&earlier.settings))
}

/// The text of the folder's `case.toml`, in whatever encoding it has; empty if there is none.
pub fn stored_text(folder: &RunFolder) -> String {
    match crate::text::read(&folder.case(), LARGEST_FILE) {
        Ok(Some(text)) => text,
        Ok(None) | Err(_) => String::new(),
    }
}

/// Refuses a folder whose `case.toml` is no longer the case that its results come from.
pub fn check(folder: &RunFolder, differences: Differences) -> Result<()> {
    // Earlier releases stored no origin, but each result holds its case.
    let (original, is_of_baseline) = if let Some(origin) = folder.read_origin()? {
        (origin.case, false)
    } else if let Some(recorded) = folder.recorded_case()? {
        (recorded.text, recorded.is_of_baseline)
    } else {
        return Ok(());
    };
    if stored_text(folder) == original {
        return Ok(());
    }
    let original = Case::from_source(Source::of_file(&folder.case(), original)?)?;
    let mut keys = differences(&Case::stored_in(folder)?, &original)?;
    if is_of_baseline {
        keys.retain(|key| !NOT_OF_BASELINES.iter().any(|part| Key::from(*part).covers(key)));
    }
    refuse_any(folder, &keys)
}

/// An error that names the edited `keys`, if there are any.
pub fn refuse_any(folder: &RunFolder, keys: &[Key]) -> Result<()> {
    if keys.is_empty() {
        return Ok(());
    }
    Err(Trouble::input(
        format!(
            "{} has been edited since its run began; these keys differ: {}",
            folder.case().display(),
            listed(keys)
        ),
        "change them back, or run the edited case into a new folder",
    ))
}

pub fn listed(keys: &[Key]) -> String {
    keys.iter().map(Key::to_string).collect::<Vec<_>>().join(", ")
}
