//! A GIF of the vorticity: NULL and a controlled flow, with the action drawn on the wall.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;
use wakelab_store::{Error, Result, SnapshotLimits, Snapshots, write_bytes};

use crate::analysis::measures::extent;
use crate::draw::picture::{ACTION, BODY, WakePainter, Window, wall_velocity};
use crate::draw::{Figure, Frame, Scale};
use crate::run::stored::{StoredPolicy, label};

const MOST_FRAMES: usize = 48;
/// The most numbers of each field that are in memory.
const MOST_NUMBERS: usize = 1 << 23;
/// The film reaches no farther than this, in D.
const FARTHEST: f64 = 22.5;
/// Wakes that are resolved less far than this stand side by side.
const SHORT: f64 = 7.0;
/// The pixels across that the pictures have, and those between two in a row.
const ROOM: f64 = 768.0;
const GAP: f64 = 46.0;
/// The film shows this many D/U in a second, unless its frames would then be too far apart.
const PACE: f64 = 6.0;

pub struct Film {
    pub gif: Vec<u8>,
    pub caption: String,
}

/// The vorticity's colours, greys for the text, and the arrows' edges.
fn palette(painter: &WakePainter) -> Vec<[u8; 3]> {
    let blend = |from: [u8; 3], to: [u8; 3], steps: u16| {
        (0..=steps).map(move |step| {
            std::array::from_fn(|at| {
                ((u16::from(from[at]) * (steps - step) + u16::from(to[at]) * step) / steps) as u8
            })
        })
    };
    let blends =
        blend([255; 3], [34; 3], 17).chain(blend(BODY, ACTION, 8)).chain(blend([34; 3], ACTION, 4));
    painter.colours.palette().into_iter().chain(blends).collect()
}

/// For each pixel of four bytes, the number of the palette's nearest colour.
fn nearest_colours(pixels: &[u8], palette: &[[u8; 3]]) -> Vec<u8> {
    let (mut known, mut numbers) = (HashMap::new(), Vec::with_capacity(pixels.len() / 4));
    for run in pixels.as_chunks::<4>().0.chunk_by(|a, b| a == b) {
        let distance = |at: &usize| -> u32 {
            palette[*at].iter().zip(run[0]).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
        };
        let nearest = || (0..palette.len()).min_by_key(distance).unwrap_or(0) as u8;
        numbers
            .extend(std::iter::repeat_n(*known.entry(run[0]).or_insert_with(nearest), run.len()));
    }
    numbers
}

/// The frames with their axes and the colour bar, and where each picture goes.
fn backdrop(
    policies: &[&StoredPolicy],
    columns: usize,
    window: Window,
    painter: &WakePainter,
) -> (Figure, Vec<Frame>) {
    let (mut figure, mut frames) = (Figure::new("film", ""), Vec::new());
    let ([width, height], [across, up]) = (window.size().map(f64::from), window.ranges);
    for row in policies.chunks(columns) {
        let (top, is_last) =
            (figure.row(1, height, 0.0)[0].1, frames.len() + row.len() == policies.len());
        let x = Scale::exact(across, if is_last { "x/D" } else { "" });
        for (column, policy) in row.iter().enumerate() {
            let frame = Frame(59.0 + column as f64 * (width + GAP), top, width, height);
            let y = Scale::exact(up, if column == 0 { "y/D" } else { "" });
            drop(figure.axes(frame, &label(&policy.name), &x, &y));
            frames.push(frame);
        }
        figure.colour_bar(frames[frames.len() - 1], &painter.colours, "vorticity (U/D)");
        if !is_last {
            figure.close_up();
        }
    }
    (figure, frames)
}

/// Writes the film of these policies, as far as their wake is resolved. There is none without snapshots.
pub fn shoot(
    policies: &[&StoredPolicy],
    resolved_length: f64,
    path: &Path,
) -> Result<Option<Film>> {
    let read = |policy: &&StoredPolicy| {
        Snapshots::last(
            &policy.folder,
            SnapshotLimits { fewest: 2, most: MOST_FRAMES, numbers: MOST_NUMBERS },
        )
    };
    let Some(reels) = policies.iter().map(read).collect::<Result<Option<Vec<_>>>>()? else {
        return Ok(None);
    };
    let alike = |reel: &Snapshots| (&reel.times, &reel.mesh) == (&reels[0].times, &reels[0].mesh);
    let Some(Snapshots { times, .. }) =
        reels.first().filter(|first| first.times.len() > 1 && reels.iter().all(alike))
    else {
        return Ok(None);
    };
    let on_wall = reels
        .iter()
        .flat_map(|reel| (0..times.len()).flat_map(|instant| wall_velocity(reel, instant)));
    let fastest = on_wall.map(|[u, v]| u.hypot(v)).fold(0.0, f64::max);
    let columns = if resolved_length < SHORT { policies.len() } else { 1 };
    let centres =
        || reels.iter().flat_map(|reel| (0..times.len()).map(|instant| reel.body_at(instant)));
    let path_ranges = [0, 1].map(|axis| extent(centres().map(|body| body[axis])));
    let window = Window::around(
        path_ranges,
        resolved_length.min(FARTHEST),
        (ROOM + GAP) / columns as f64 - GAP,
    );
    let painter = WakePainter::new(&reels[0], window);
    let (figure, frames) = backdrop(policies, columns, window, &painter);
    let backdrop = figure.rasterise(1.0).map_err(|error| Error::write(path, error))?;
    let (palette, [width, height]) =
        (palette(&painter), [backdrop.width(), backdrop.height()].map(|size| size as u16));
    let delay = (100.0 * (times[1] - times[0]) / PACE).clamp(4.0, 25.0) as u16;

    let still = nearest_colours(backdrop.data(), &palette);
    let frame = |instant: usize| {
        let mut canvas = still.clone();
        for (reel, frame) in reels.iter().zip(&frames) {
            let picture = painter.paint(reel, instant, fastest);
            let rows = canvas.chunks_mut(width.into()).skip(frame.1 as usize);
            let painted = nearest_colours(picture.data(), &palette);
            for (row, painted) in rows.zip(painted.chunks(picture.width() as usize)) {
                row[frame.0 as usize..][..painted.len()].copy_from_slice(painted);
            }
        }
        let buffer = Cow::Owned(canvas);
        let mut frame = gif::Frame { width, height, delay, buffer, ..Default::default() };
        frame.make_lzw_pre_encoded();
        frame
    };
    let encode = |frames: Vec<gif::Frame>| {
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, palette.as_flattened())?;
        encoder.set_repeat(gif::Repeat::Infinite)?;
        frames.iter().try_for_each(|frame| encoder.write_lzw_pre_encoded_frame(frame))?;
        encoder.into_inner()
    };
    let gif = encode((0..times.len()).into_par_iter().map(frame).collect())
        .map_err(|error| Error::write(path, error))?;
    write_bytes(path, &gif)?;
    let arrows = if fastest > 1e-4 {
        format!(" Green arrows show the velocity on the wall; the longest is {fastest:.3} U.")
    } else {
        String::new()
    };
    let caption = format!(
        "The vorticity from t = {:.1} to {:.1} D/U.{arrows} The grid resolves the wake out to {resolved_length:.1} D, and no more is shown; plant.wake_length extends it.",
        times[0],
        times[times.len() - 1]
    );
    Ok(Some(Film { gif, caption }))
}
