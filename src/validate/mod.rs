//! `wakelab validate`: the whole chain from case to summary, against outside references and,
//! apart from them, against wakelab's own regression values.

mod flow;
mod polar;
mod quantity;
mod table;

use std::path::Path;

use wakelab_store::{Record, RunFolder};

use crate::progress::Progress;
use crate::run::{Run, in_order};
use crate::trouble::{Result, gather};
use crate::{Case, Summary};
use flow::{CONTROLLER, Flow};
use polar::steady;
use table::{Row, Tables};

/// Runs every flow on the standard resolution.
pub fn run(progress: &Progress) -> Result<Tables> {
    let scratch = tempfile::tempdir()
        .map_err(|error| wakelab_store::Error::write(&std::env::temp_dir(), error))?;
    let mut rows = check_flows_in_time(&polar::flows(), scratch.path(), progress)?;
    rows.extend(check_steady_flows(scratch.path(), progress)?);
    Ok(Tables::new(rows))
}

fn check_flows_in_time(flows: &[Flow], scratch: &Path, progress: &Progress) -> Result<Vec<Row>> {
    let task = progress.task(&format!("running {} flows", flows.len()), flows.len());
    let rows = gather(in_order(flows.len(), |index| {
        let folder = RunFolder(scratch.join(format!("run-{index}")));
        let rows = check_flow(&flows[index], &folder, &progress.silent());
        task.advance(1);
        rows.map_err(|trouble| trouble.during(&flows[index].title))
    }))?;
    task.finish();
    Ok(rows.into_iter().flatten().collect())
}

fn check_flow(flow: &Flow, folder: &RunFolder, progress: &Progress) -> Result<Vec<Row>> {
    let summary = run_case(&flow.case, folder, progress)?;
    let record = Record::read(&folder.policy(CONTROLLER).record())?;
    Ok(flow.rows(&summary.policies[CONTROLLER], &record))
}

fn check_steady_flows(scratch: &Path, progress: &Progress) -> Result<Vec<Row>> {
    let flows = steady::FLOWS;
    let task = progress.task(&format!("analysing {} steady flows", flows.len()), flows.len());
    let summaries = gather(in_order(flows.len(), |index| {
        let folder = RunFolder(scratch.join(format!("steady-{index}")));
        let summary = run_case(&flows[index].case(), &folder, &progress.silent());
        task.advance(1);
        summary.map_err(|trouble| trouble.during(&steady::title(flows[index].reynolds)))
    }))?;
    task.finish();
    Ok(steady::rows(&summaries))
}

fn run_case(text: &str, folder: &RunFolder, progress: &Progress) -> Result<Summary> {
    let case = Case::from_text(text)?;
    Run { settings: &case.settings, folder, starts: &folder.checkpoints(), progress }.execute()?;
    Ok(wakelab_postprocess::summarise(folder)?)
}
