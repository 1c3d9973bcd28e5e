//! The stability boundary: where the leading growth rate changes its sign along a swept key.

use std::path::Path;

use wakelab_store::{Result, write_csv};

use super::means::{GROWTH_RATE, Means};
use super::text;
use crate::BASE_FLOW;
use crate::draw::{Figure, INK, Scale, Stroke, rounded};

const STABLE: &str = "#0072b2";
const UNSTABLE: &str = "#d55e00";

pub struct Boundary<'a> {
    means: &'a Means,
    /// The numeric key with the most values, along which the boundary is sought, and the next.
    along: usize,
    across: Option<usize>,
    /// Each point's place on the axes, with its growth rate.
    points: Vec<(&'a [usize], f64)>,
    /// A neighbouring point, and the value of the key `along` where the growth rate is zero.
    crossings: Vec<(&'a [usize], f64)>,
}

impl<'a> Boundary<'a> {
    pub fn of(means: &'a Means) -> Option<Self> {
        let policy = means.policies.iter().position(|name| name == BASE_FLOW)?;
        let mut numeric: Vec<usize> = (0..means.axes.len())
            .filter(|&axis| means.axes[axis].1.iter().all(|value| value.is_number()))
            .collect();
        numeric.sort_by_key(|&axis| std::cmp::Reverse(means.axes[axis].1.len()));
        let points = means
            .places(policy)
            .filter_map(|place| Some((place, means.get(place, policy, GROWTH_RATE)?.0)));
        let (along, across) = (*numeric.first()?, numeric.get(1).copied());
        let mut boundary =
            Self { means, along, across, points: points.collect(), crossings: Vec::new() };

        let others = |place: &[usize]| [&place[..along], &place[along + 1..]].concat();
        let mut points = boundary.points.clone();
        points.sort_by(|a, b| {
            others(a.0)
                .cmp(&others(b.0))
                .then(boundary.value(a.0, along).total_cmp(&boundary.value(b.0, along)))
        });
        for pair in points.windows(2) {
            let [(before, low), (after, high)] = [pair[0], pair[1]];
            if others(before) == others(after) && (low > 0.0) != (high > 0.0) {
                let [from, to] = [before, after].map(|place| boundary.value(place, along));
                boundary.crossings.push((before, from + (to - from) * low / (low - high)));
            }
        }
        (!points.is_empty()).then_some(boundary)
    }

    fn value(&self, place: &[usize], axis: usize) -> f64 {
        self.means.axes[axis].1[place[axis]].as_f64().unwrap_or_default()
    }

    /// A header of the swept keys, and their values at each crossing.
    fn rows(&self, spell: fn(f64) -> String) -> Vec<Vec<String>> {
        let row = |&(place, zero): &(&[usize], f64)| {
            let cell = |(axis, (_, values)): (usize, &(String, Vec<_>))| {
                if axis == self.along { spell(zero) } else { text(&values[place[axis]]) }
            };
            self.means.axes.iter().enumerate().map(cell).collect()
        };
        let header = self.means.axes.iter().map(|(key, _)| key.clone()).collect();
        std::iter::once(header).chain(self.crossings.iter().map(row)).collect()
    }

    /// None if the sign never changes.
    pub fn table(&self) -> Option<Vec<Vec<String>>> {
        (!self.crossings.is_empty()).then(|| self.rows(|zero| rounded(zero, 3).to_string()))
    }

    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let mut rows = self.rows(|zero| zero.to_string()).into_iter();
        write_csv(path, rows.next().unwrap_or_default(), rows)
    }

    /// In the plane of two keys; any others have their first values.
    pub fn figure(&self) -> Option<Figure> {
        let plane = [self.across?, self.along];
        let in_plane = |(place, _): &&(&[usize], f64)| {
            (0..place.len()).all(|axis| plane.contains(&axis) || place[axis] == 0)
        };
        let caption = "Where the steady flow is stable. Rings mark a growth rate of zero, by linear interpolation between the points.";
        let mut figure = Figure::new("stability-boundary", caption);
        figure.legend(
            &[("stable", STABLE), ("unstable", UNSTABLE), ("boundary", INK)]
                .map(|(name, colour)| (name.into(), Stroke::new(colour, 1.5))),
        );
        let [x, y] = plane.map(|axis| {
            Scale::around(
                self.points.iter().map(|(place, _)| self.value(place, axis)),
                &self.means.axes[axis].0,
            )
        });
        let frame = figure.row(1, 300.0, 0.0)[0];
        let mut axes = figure.axes(frame, "Stability boundary", &x, &y);
        for (place, growth) in self.points.iter().filter(in_plane) {
            axes.dot(
                plane.map(|axis| self.value(place, axis)),
                4.0,
                if *growth > 0.0 { UNSTABLE } else { STABLE },
                "none",
            );
        }
        let mut zeros: Vec<[f64; 2]> = self
            .crossings
            .iter()
            .filter(in_plane)
            .map(|(place, zero)| [self.value(place, plane[0]), *zero])
            .collect();
        zeros.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // A boundary with several branches cannot be joined up in this order.
        if zeros.windows(2).all(|pair| pair[0][0] < pair[1][0]) {
            axes.line(zeros.iter().copied(), &Stroke::new(INK, 1.5));
        }
        zeros.iter().for_each(|&zero| axes.dot(zero, 3.5, "#fff", INK));
        drop(axes);
        Some(figure)
    }
}
