//! The stability boundary: where the leading growth rate changes its sign along a swept key.

use std::path::Path;

use wakelab_store::{BASE_FLOW, Result, write_csv};

use super::cells::number_text;
use super::means::Means;
use super::metric::GROWTH_RATE;
use crate::draw::{Figure, INK, Scale, Stroke, rounded};

const STABLE_COLOUR: &str = "#0072b2";
const UNSTABLE_COLOUR: &str = "#d55e00";

/// A steady flow: its place on the axes, and its growth rate if it has a shedding mode.
#[derive(Clone, Copy)]
struct Point<'a> {
    place: &'a [usize],
    growth: Option<f64>,
}

impl Point<'_> {
    fn is_unstable(&self) -> bool {
        self.growth.is_some_and(|growth| growth > 0.0)
    }

    /// The place without one axis. It is the same for all points of a line along that axis.
    fn line_along(&self, axis: usize) -> Vec<usize> {
        let mut line = self.place.to_vec();
        line.remove(axis);
        line
    }
}

/// Neighbouring points on either side of the boundary.
struct Crossing<'a> {
    stable: Point<'a>,
    unstable: Point<'a>,
}

pub struct Boundary<'a> {
    means: &'a Means,
    /// The numeric axis with the most values, along which the boundary is sought.
    along: usize,
    /// The numeric axis with the next most values, against which the boundary is drawn.
    across: Option<usize>,
    points: Vec<Point<'a>>,
    crossings: Vec<Crossing<'a>>,
}

impl<'a> Boundary<'a> {
    /// There is none unless the sweep has steady flows and a numeric key.
    pub fn of(means: &'a Means) -> Option<Self> {
        let policy = means.policies.iter().position(|name| name == BASE_FLOW)?;
        let mut numeric = means.longest_axes();
        numeric.retain(|&axis| means.axes[axis].is_numeric());
        let along = *numeric.first()?;
        let across = numeric.get(1).copied();

        let mut points = Vec::new();
        for (group, runs) in &means.groups {
            let growth = runs.mean(GROWTH_RATE).map(|mean| mean.value);
            let is_known = growth.is_some() || means.without_mode.contains(&group.place);
            if group.policy == policy && is_known {
                points.push(Point { place: &group.place, growth });
            }
        }
        if points.is_empty() {
            return None;
        }
        let mut boundary = Self { means, along, across, points, crossings: Vec::new() };
        boundary.crossings = boundary.find_crossings();
        Some(boundary)
    }

    fn find_crossings(&self) -> Vec<Crossing<'a>> {
        let along = self.along;
        let mut points = self.points.clone();
        points.sort_by(|a, b| {
            let by_line = a.line_along(along).cmp(&b.line_along(along));
            by_line.then(self.value(a, along).total_cmp(&self.value(b, along)))
        });
        let mut crossings = Vec::new();
        for pair in points.windows(2) {
            let (first, second) = (pair[0], pair[1]);
            if first.line_along(along) != second.line_along(along) {
                continue;
            }
            if first.is_unstable() && !second.is_unstable() {
                crossings.push(Crossing { stable: second, unstable: first });
            } else if second.is_unstable() && !first.is_unstable() {
                crossings.push(Crossing { stable: first, unstable: second });
            }
        }
        crossings
    }

    /// A point's value on a numeric axis.
    fn value(&self, point: &Point, axis: usize) -> f64 {
        self.means.axes[axis].values[point.place[axis]].as_f64().unwrap_or_default()
    }

    /// The value on the axis `along` where the growth rate is zero, if both sides have a growth rate.
    fn zero(&self, crossing: &Crossing) -> Option<f64> {
        let stable_growth = crossing.stable.growth?;
        let unstable_growth = crossing.unstable.growth?;
        let from = self.value(&crossing.stable, self.along);
        let to = self.value(&crossing.unstable, self.along);
        Some(from + (to - from) * stable_growth / (stable_growth - unstable_growth))
    }

    fn header(&self, stable: &str, unstable: &str) -> Vec<String> {
        let mut header: Vec<String> = self.means.axes.iter().map(|axis| axis.key.clone()).collect();
        header.push(stable.into());
        header.push(unstable.into());
        header
    }

    /// The swept values at a crossing, with `zero` for the axis `along`, and then the values on that
    /// axis of the stable and the unstable point.
    fn row(&self, crossing: &Crossing, zero: String) -> Vec<String> {
        let mut row = Vec::new();
        for (axis, &index) in self.means.axes.iter().zip(crossing.stable.place) {
            row.push(axis.text(index));
        }
        row[self.along] = zero;
        let axis = &self.means.axes[self.along];
        row.push(axis.text(crossing.stable.place[self.along]));
        row.push(axis.text(crossing.unstable.place[self.along]));
        row
    }

    /// A sentence on the flows' stability. If there are crossings, it leads to their table.
    pub fn verdict(&self) -> &'static str {
        let unstable = self.points.iter().filter(|point| point.is_unstable()).count();
        if unstable == 0 {
            "Every steady flow that was found is stable."
        } else if unstable == self.points.len() {
            "Every steady flow that was found is unstable."
        } else if self.crossings.is_empty() {
            "Some of the steady flows are unstable."
        } else {
            "The growth rate is zero, by linear interpolation, at:"
        }
    }

    /// A header and a row for each crossing, or nothing if there are no crossings.
    pub fn table(&self) -> Vec<Vec<String>> {
        if self.crossings.is_empty() {
            return Vec::new();
        }
        let mut table = vec![self.header("stable at", "unstable at")];
        for crossing in &self.crossings {
            let zero = match self.zero(crossing) {
                Some(zero) => rounded(zero, 3).to_string(),
                None => "–".into(),
            };
            table.push(self.row(crossing, zero));
        }
        table
    }

    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let rows = self
            .crossings
            .iter()
            .map(|crossing| self.row(crossing, number_text(self.zero(crossing))));
        write_csv(path, self.header("stable_at", "unstable_at"), rows)
    }

    /// The boundary in the plane of two numeric keys, if there are two. Any others have their first values.
    pub fn figure(&self) -> Option<Figure> {
        let across = self.across?;
        let caption = "Where the steady flow is stable. Rings mark a growth rate of zero, by linear interpolation between the points.";
        let mut figure = Figure::new("stability-boundary", caption);
        figure.legend(&[
            ("stable".into(), Stroke::new(STABLE_COLOUR, 1.5)),
            ("unstable".into(), Stroke::new(UNSTABLE_COLOUR, 1.5)),
            ("boundary".into(), Stroke::new(INK, 1.5)),
        ]);
        let frame = figure.wide_frame(300.0);
        let x = self.scale(across);
        let y = self.scale(self.along);
        let mut axes = figure.axes(frame, "Stability boundary", &x, &y);
        for point in &self.points {
            if self.is_in_plane(point) {
                let colour = if point.is_unstable() { UNSTABLE_COLOUR } else { STABLE_COLOUR };
                let position = [self.value(point, across), self.value(point, self.along)];
                axes.dot(position, 4.0, colour, "none");
            }
        }

        let mut zeros = Vec::new();
        for crossing in &self.crossings {
            if self.is_in_plane(&crossing.stable)
                && let Some(zero) = self.zero(crossing)
            {
                zeros.push([self.value(&crossing.stable, across), zero]);
            }
        }
        zeros.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // A boundary with several branches cannot be joined up in this order.
        if zeros.windows(2).all(|pair| pair[0][0] < pair[1][0]) {
            axes.line(zeros.iter().copied(), &Stroke::new(INK, 1.5));
        }
        for zero in zeros {
            axes.dot(zero, 3.5, "#fff", INK);
        }
        drop(axes);
        Some(figure)
    }

    /// Whether every key but the two of the figure has its first value.
    fn is_in_plane(&self, point: &Point) -> bool {
        let is_drawn = |axis| axis == self.along || Some(axis) == self.across;
        (0..point.place.len()).all(|axis| is_drawn(axis) || point.place[axis] == 0)
    }

    fn scale(&self, axis: usize) -> Scale {
        let values = self.points.iter().map(|point| self.value(point, axis));
        Scale::around(values, &self.means.axes[axis].key)
    }
}
