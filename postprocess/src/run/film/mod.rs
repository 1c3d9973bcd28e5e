//! A GIF of the vorticity: NULL and a controlled flow, with the action drawn on the wall.
//!
//! The film has a panel for each policy, and a frame for each of their last snapshots.

mod palette;

use std::borrow::Cow;
use std::path::Path;

use rayon::prelude::*;
use wakelab_store::{Error, Result, SnapshotLimits, Snapshots, write_bytes};

use crate::analysis::measures::extent;
use crate::analysis::region::Region;
use crate::draw::wake::{LEAST_WALL_SPEED, WakePainter, Window, wall_velocity};
use crate::draw::{ColourScale, Figure, Frame, Scale, rasterise};
use crate::run::stored::{StoredPolicy, StoredRun, label};
use crate::run::summary::Summary;
use palette::Palette;

/// The film's name among the figures.
pub const FILE_NAME: &str = "film.gif";

/// The snapshots that are filmed. Each field of them takes about 32 MB at most.
const FILMED: SnapshotLimits = SnapshotLimits { fewest: 2, most: 48, numbers: 1 << 23 };
/// The film reaches no farther than this, in D.
const FARTHEST: f64 = 22.5;
/// Wakes that are resolved less far than this, in D, stand side by side.
const SHORT_WAKE: f64 = 7.0;
/// The pixels to the left of a row of panels, across that row, and between two of its panels.
const LEFT_MARGIN: f64 = 59.0;
const ROW_WIDTH: f64 = 768.0;
const GAP: f64 = 46.0;
/// The film shows this many D/U in a second, unless it would then flicker or jerk.
const PACE: f64 = 6.0;

pub struct Film {
    pub gif: Vec<u8>,
    pub caption: String,
}

/// Writes the film, as far as the wake is resolved. There is none unless the policies have several
/// snapshots, at the same times and on one mesh.
pub fn write(run: &StoredRun, summary: &Summary, path: &Path) -> Result<Option<Film>> {
    let policies = filmed_policies(run, summary);
    let mut flows = Vec::new();
    for policy in &policies {
        let Some(snapshots) = Snapshots::last(&policy.folder, FILMED)? else { return Ok(None) };
        flows.push(snapshots);
    }
    let Some(Snapshots { times, mesh, .. }) = flows.first() else { return Ok(None) };
    if times.len() < 2 || flows.iter().any(|flow| flow.times != *times || flow.mesh != *mesh) {
        return Ok(None);
    }

    let resolved_length = run.resolved_length();
    let columns = if resolved_length < SHORT_WAKE { policies.len() } else { 1 };
    let panel_width = (ROW_WIDTH + GAP) / columns as f64 - GAP;
    let window = Window::around(mesh, travel(&flows), resolved_length.min(FARTHEST), panel_width);
    let painter = WakePainter::new(mesh, window);
    let (figure, panels) = backdrop(&policies, columns, window, &painter.colours);
    let pixels = rasterise(&figure, 1.0).map_err(|error| Error::write(path, error))?;
    let palette = Palette::new(&painter.colours);
    let layout = Layout {
        width: pixels.width() as u16,
        height: pixels.height() as u16,
        backdrop: palette.numbers_of(pixels.data()),
        panels,
        painter,
        palette,
        fastest: fastest_on_wall(&flows),
    };
    let gif = layout.encode(&flows).map_err(|error| Error::write(path, error))?;
    write_bytes(path, &gif)?;
    Ok(Some(Film { gif, caption: caption(times, layout.fastest, resolved_length) }))
}

/// NULL and the best other policy, where the run has them.
fn filmed_policies<'a>(run: &'a StoredRun, summary: &Summary) -> Vec<&'a StoredPolicy> {
    let mut names = vec!["null"];
    if let Some((best, _)) = summary.best()
        && best != "null"
    {
        names.push(best);
    }
    names.into_iter().filter_map(|name| run.find(name)).collect()
}

/// The greatest speed on any wall, at any instant.
fn fastest_on_wall(flows: &[Snapshots]) -> f64 {
    let mut fastest = 0.0_f64;
    for flow in flows {
        for instant in 0..flow.times.len() {
            for point in wall_velocity(flow, instant).iter().flatten() {
                fastest = fastest.max(point.speed());
            }
        }
    }
    fastest
}

/// The region within which the body's displacement stays, in all the flows.
fn travel(flows: &[Snapshots]) -> Region {
    let mut all_x = Vec::new();
    let mut all_y = Vec::new();
    for flow in flows {
        for instant in 0..flow.times.len() {
            let [x, y, ..] = flow.body_at(instant);
            all_x.push(x);
            all_y.push(y);
        }
    }
    Region { x: extent(all_x), y: extent(all_y) }
}

/// The figure of the empty panels with their axes and colour bars, and where each panel lies.
fn backdrop(
    policies: &[&StoredPolicy],
    columns: usize,
    window: Window,
    colours: &ColourScale,
) -> (Figure, Vec<Frame>) {
    let mut figure = Figure::new("film", "");
    let mut panels = Vec::new();
    let [width, height] = window.size().map(f64::from);
    for row in policies.chunks(columns) {
        let top = figure.wide_frame(height).top;
        let is_last_row = panels.len() + row.len() == policies.len();
        let x = Scale::exact(window.region.x, if is_last_row { "x/D" } else { "" });
        for (column, policy) in row.iter().enumerate() {
            let left = LEFT_MARGIN + column as f64 * (width + GAP);
            let panel = Frame { left, top, width, height };
            let y = Scale::exact(window.region.y, if column == 0 { "y/D" } else { "" });
            drop(figure.axes(panel, &label(&policy.name), &x, &y));
            panels.push(panel);
        }
        figure.colour_bar(panels[panels.len() - 1], colours, "vorticity (U/D)");
        if !is_last_row {
            figure.close_up();
        }
    }
    (figure, panels)
}

/// What all frames have in common.
struct Layout {
    width: u16,
    height: u16,
    /// The number in the palette of each pixel of a frame whose panels are empty.
    backdrop: Vec<u8>,
    /// Where each flow is painted.
    panels: Vec<Frame>,
    painter: WakePainter,
    palette: Palette,
    /// The speed that gets the longest arrow.
    fastest: f64,
}

impl Layout {
    /// The bytes of the GIF. Its frames are painted and compressed on all threads.
    fn encode(&self, flows: &[Snapshots]) -> Result<Vec<u8>, gif::EncodingError> {
        let times = &flows[0].times;
        // A GIF counts time in hundredths of a second.
        let delay = (100.0 * (times[1] - times[0]) / PACE).clamp(4.0, 25.0) as u16;
        let frames: Vec<gif::Frame> = (0..times.len())
            .into_par_iter()
            .map(|instant| self.frame(flows, instant, delay))
            .collect();

        let colours = self.palette.colours.as_flattened();
        let mut encoder = gif::Encoder::new(Vec::new(), self.width, self.height, colours)?;
        encoder.set_repeat(gif::Repeat::Infinite)?;
        for frame in &frames {
            encoder.write_lzw_pre_encoded_frame(frame)?;
        }
        encoder.into_inner()
    }

    fn frame(&self, flows: &[Snapshots], instant: usize, delay: u16) -> gif::Frame<'static> {
        let Self { width, height, .. } = *self;
        let mut canvas = self.backdrop.clone();
        for (flow, panel) in flows.iter().zip(&self.panels) {
            let picture = self.painter.paint(flow, instant, self.fastest);
            let painted = self.palette.numbers_of(picture.data());
            let canvas_rows = canvas.chunks_mut(width.into()).skip(panel.top as usize);
            let left = panel.left as usize;
            for (row, painted_row) in canvas_rows.zip(painted.chunks(picture.width() as usize)) {
                row[left..left + painted_row.len()].copy_from_slice(painted_row);
            }
        }
        let buffer = Cow::Owned(canvas);
        let mut frame = gif::Frame { width, height, delay, buffer, ..Default::default() };
        frame.make_lzw_pre_encoded();
        frame
    }
}

fn caption(times: &[f64], fastest: f64, resolved_length: f64) -> String {
    let [start, end] = [times[0], times[times.len() - 1]];
    let mut caption = format!("The vorticity from t = {start:.1} to {end:.1} D/U.");
    if fastest > LEAST_WALL_SPEED {
        caption +=
            &format!(" Green arrows show the velocity on the wall; the longest is {fastest:.3} U.");
    }
    caption += &format!(
        " The grid resolves the wake out to {resolved_length:.1} D, and no more is shown; plant.wake_length extends it."
    );
    caption
}
