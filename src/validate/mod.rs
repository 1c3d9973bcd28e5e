//! `wakelab validate`: the whole chain from case to summary, against outside references and,
//! apart from them, against wakelab's own regression values.

mod runs;
mod stability;
mod table;
mod vibration;

use wakelab_store::RunFolder;

use crate::progress::Progress;
use crate::run::{Run, in_order};
use crate::trouble::{Result, gather};
use crate::{Case, Summary};
use table::Tables;

fn execute(case: &str, folder: &RunFolder, progress: &Progress) -> Result<Summary> {
    Run {
        settings: &Case::from_text(case)?.settings,
        folder,
        starts: &folder.checkpoints(),
        progress,
    }
    .execute()?;
    Ok(wakelab_postprocess::summarise(folder)?)
}

/// Runs every flow on the standard resolution.
pub fn run(progress: &Progress) -> Result<Tables> {
    let scratch = tempfile::tempdir()
        .map_err(|error| wakelab_store::Error::write(&std::env::temp_dir(), error))?;
    let folder = |name: String| RunFolder(scratch.path().join(name));
    let flows: Vec<_> = runs::flows().into_iter().chain(vibration::flows()).collect();
    let silent = progress.silent();
    let task = progress.task(&format!("running {} flows", flows.len()), flows.len());
    let in_time = gather(in_order(flows.len(), |index| {
        let rows = runs::check(&flows[index], &folder(format!("run-{index}")), &silent);
        task.advance(1);
        rows.map_err(|error| error.during(&flows[index].title))
    }))?;
    task.finish();

    let flows = stability::FLOWS;
    let task = progress.task(&format!("analysing {} steady flows", flows.len()), flows.len());
    let steady = gather(in_order(flows.len(), |index| {
        let (reynolds, modes) = flows[index];
        let case = format!(
            "analyses = ['stability']\nplant.reynolds = {reynolds}\nstability.modes = {modes}"
        );
        let summary = execute(&case, &folder(format!("steady-{index}")), &silent);
        task.advance(1);
        summary.map_err(|error| error.during(&format!("Re={reynolds}, steady")))
    }))?;
    task.finish();
    Ok(Tables::new(in_time.into_iter().flatten().chain(stability::rows(&steady))))
}
