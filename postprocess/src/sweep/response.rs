//! The response of a body on springs, against the reduced velocity.

use wakelab_store::Published;

use super::means::{Group, Means};
use super::metric::{DRAG, FORCE_PHASE, Metric, POWER_HARVESTED, VIBRATION_FREQUENCY, Y_AMPLITUDE};
use crate::draw::{Figure, Frame, GREY, Scale, Stroke, key_colour, number, policy_colour};
use crate::label;

const REDUCED_VELOCITY: &str = "plant.spring.reduced_velocity";
/// The vibration is locked in where its amplitude is over this fraction of the greatest, and over
/// this many diameters.
const LOCKED_FRACTION: f64 = 1.0 / 3.0;
const LOCKED_AMPLITUDE: f64 = 0.1;
/// The first policy's results set the horizontal scale and the range of lock-in.
const FIRST_POLICY: usize = 0;

/// There is a figure if the reduced velocity is swept, and the body moves across the stream. Any
/// other key is at its first value.
pub fn draw(means: &Means, published: &[Published]) -> Option<Figure> {
    let along = means.axes.iter().position(|axis| axis.key == REDUCED_VELOCITY)?;
    let amplitudes = points(&curve(means, along, FIRST_POLICY, Y_AMPLITUDE));
    if !amplitudes.iter().any(|&[_, amplitude]| amplitude > 0.0) {
        return None;
    }
    let response = Response {
        means,
        published,
        along,
        x: Scale::around(amplitudes.iter().map(|&[velocity, _]| velocity), "reduced velocity"),
        locked: lock_in(&amplitudes),
    };
    let mut figure = Figure::new("response", response.caption());
    figure.legend(&response.legend());

    let top = figure.row(2, 200.0, 0.0);
    response.panel(&mut figure, top[0], Y_AMPLITUDE, "Amplitude (D)");
    response.panel(&mut figure, top[1], VIBRATION_FREQUENCY, "Frequency (U/D)");
    let bottom = figure.row(2, 200.0, 0.0);
    response.panel(&mut figure, bottom[0], FORCE_PHASE, "Phase of the lift (°)");
    if curve(means, along, FIRST_POLICY, POWER_HARVESTED).iter().any(|dot| dot.mean > 0.0) {
        response.panel(&mut figure, bottom[1], POWER_HARVESTED, "Dampers' power");
    } else {
        response.panel(&mut figure, bottom[1], DRAG, "Cd");
    }
    Some(figure)
}

/// A metric's mean at one reduced velocity.
struct Dot {
    velocity: f64,
    mean: f64,
    has_settled: bool,
}

/// A policy's means on the axis `along`, by rising reduced velocity.
fn curve(means: &Means, along: usize, policy: usize, metric: Metric) -> Vec<Dot> {
    let mut dots = Vec::new();
    let mut group = Group { place: means.first_place(), policy };
    for (index, value) in means.axes[along].values.iter().enumerate() {
        group.place[along] = index;
        if let Some(velocity) = value.as_f64()
            && let Some(mean) = means.get(&group, metric)
        {
            let has_settled = !means.unsettled.contains(&group);
            dots.push(Dot { velocity, mean: mean.value, has_settled });
        }
    }
    dots.sort_by(|a, b| a.velocity.total_cmp(&b.velocity));
    dots
}

fn points(dots: &[Dot]) -> Vec<[f64; 2]> {
    dots.iter().map(|dot| [dot.velocity, dot.mean]).collect()
}

/// The range of lock-in, given the points of the amplitude against the reduced velocity. It runs from
/// halfway before the first locked-in point of the peak to halfway after the last.
pub fn lock_in(points: &[[f64; 2]]) -> Option<[f64; 2]> {
    let velocities: Vec<f64> = points.iter().map(|&[velocity, _]| velocity).collect();
    let amplitudes: Vec<f64> = points.iter().map(|&[_, amplitude]| amplitude).collect();
    let peak = (0..points.len()).max_by(|&a, &b| amplitudes[a].total_cmp(&amplitudes[b]))?;
    let threshold = LOCKED_AMPLITUDE.max(LOCKED_FRACTION * amplitudes[peak]);
    let is_locked = |&at: &usize| amplitudes[at] > threshold;
    let first = (0..=peak).rev().take_while(is_locked).last()?;
    let last = (peak..points.len()).take_while(is_locked).last()?;
    let before = first.saturating_sub(1);
    let after = (last + 1).min(points.len() - 1);
    Some([
        0.5 * (velocities[before] + velocities[first]),
        0.5 * (velocities[last] + velocities[after]),
    ])
}

/// What the figure's panels share.
struct Response<'a> {
    means: &'a Means,
    published: &'a [Published],
    /// The axis of the reduced velocity.
    along: usize,
    x: Scale,
    /// The reduced velocities between which the vibration is locked in.
    locked: Option<[f64; 2]>,
}

impl Response<'_> {
    fn caption(&self) -> String {
        let mut caption = String::from(
            "The response across the stream. The dashed line is the natural frequency in vacuum, and the phase is \
             the lift's lead over the displacement.",
        );
        if let Some([low, high]) = self.locked {
            caption += &format!(
                " Lock-in is shaded, from {} to {}: there {}'s amplitude is over a third of its greatest.",
                number(low),
                number(high),
                label(&self.means.policies[FIRST_POLICY])
            );
        }
        if !self.means.unsettled.is_empty() {
            caption += " Hollow dots on a curve have not settled.";
        }
        if self.means.axes.len() > 1 {
            caption += " Every other swept key has its first value.";
        }
        caption
    }

    fn legend(&self) -> Vec<(String, Stroke)> {
        let mut entries = Vec::new();
        for policy in &self.means.policies {
            entries.push((label(policy), self.stroke(policy)));
        }
        for (index, study) in self.published.iter().enumerate() {
            entries.push((format!("○ {}", study.source), Stroke::new(&key_colour(index), 1.5)));
        }
        entries
    }

    fn stroke(&self, policy: &str) -> Stroke {
        Stroke::new(policy_colour(policy, self.means.policies.iter().map(String::as_str)), 1.5)
    }

    fn panel(&self, figure: &mut Figure, frame: Frame, metric: Metric, title: &str) {
        let policies = &self.means.policies;
        let curves: Vec<Vec<Dot>> = (0..policies.len())
            .map(|policy| curve(self.means, self.along, policy, metric))
            .collect();
        let published = if metric == Y_AMPLITUDE { self.published } else { &[] };
        let mut heights: Vec<f64> = curves.iter().flatten().map(|dot| dot.mean).collect();
        for study in published {
            heights.extend(study.amplitudes.iter().map(|&[_, amplitude]| amplitude));
        }

        let mut axes = figure.axes(frame, title, &self.x, &Scale::around(heights, ""));
        if let Some(range) = self.locked {
            axes.shade(range);
        }
        if metric == VIBRATION_FREQUENCY {
            axes.line(self.natural_frequency(), &Stroke::dashed(GREY));
        }
        for (policy, dots) in policies.iter().zip(&curves) {
            let stroke = self.stroke(policy);
            axes.line(points(dots), &stroke);
            for dot in dots {
                if dot.has_settled {
                    axes.dot([dot.velocity, dot.mean], 2.8, &stroke.colour, "#fff");
                } else {
                    axes.dot([dot.velocity, dot.mean], 2.4, "#fff", &stroke.colour);
                }
            }
        }
        for (index, study) in published.iter().enumerate() {
            for &point in &study.amplitudes {
                axes.dot(point, 4.5, "none", &key_colour(index));
            }
        }
    }

    /// The curve of the natural frequency, which in units of U/D is one over the reduced velocity.
    fn natural_frequency(&self) -> Vec<[f64; 2]> {
        let [low, high] = self.x.range;
        let mut points = Vec::new();
        for percent in 0..=100 {
            let velocity = low + 0.01 * f64::from(percent) * (high - low);
            if velocity > 0.0 {
                points.push([velocity, 1.0 / velocity]);
            }
        }
        points
    }
}
