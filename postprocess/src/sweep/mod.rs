//! Merging a sweep's points into `sweep.csv` and a report.

mod all_points;
mod boundary;
mod cells;
mod figures;
pub mod means;
mod means_table;
mod merged;
mod metric;
mod point;
pub mod response;

use wakelab_store::{Error, Result, SweepFolder, write_bytes};

use crate::draw;
use boundary::Boundary;
pub use merged::Merged;

/// Writes `sweep.csv`, `sweep-means.csv`, the figures and the report from the points that are there.
pub fn merge(folder: &SweepFolder) -> Result<Merged> {
    // Reading all the points first meets any damaged file before a table is replaced.
    let merged = Merged::read(folder)?;
    all_points::write_csv(folder, &merged.manifest)?;
    means_table::write_csv(&merged.means, &folder.means_csv())?;

    let mut figures = Vec::new();
    if let Some(boundary) = Boundary::of(&merged.means) {
        boundary.write_csv(&folder.boundary_csv())?;
        if let Some(figure) = boundary.figure() {
            figures.push(figure);
        }
    }
    if let Some(figure) = response::draw(&merged.means, &merged.manifest.published) {
        figures.push(figure);
    }
    figures.extend(figures::draw(&merged.means));
    draw::save_all(figures.iter().collect(), &folder.0.figures())?;

    let case_path = folder.0.case();
    let case = std::fs::read(&case_path).map_err(|error| Error::read(&case_path, error))?;
    let page = merged.page(&figures).finish(Some(&String::from_utf8_lossy(&case)));
    write_bytes(&folder.0.report(), page)?;
    Ok(merged)
}
