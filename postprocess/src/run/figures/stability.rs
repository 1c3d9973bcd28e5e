//! The steady flow, and each eigenmode with its adjoint and its structural sensitivity.

use std::path::PathBuf;

use wakelab_store::{Eigenvalue, Error, FieldSet, Result, RunFolder, Stability};

use super::fields::{VORTICITY_BOUND, draw_streamlines, mark_recirculation};
use crate::analysis::mesh::Bodies;
use crate::analysis::streamlines::Velocity;
use crate::draw::{ColourScale, Figure, Map, View, greatest_size};

/// The most modes that are drawn.
const MOST_MODES: usize = 4;
const WAVEMAKER_COLOUR: &str = "#e69f00";

/// `stability.h5`.
struct StoredFields {
    path: PathBuf,
    set: FieldSet,
}

impl StoredFields {
    fn get(&self, name: &str) -> Result<Vec<f64>> {
        let Some(values) = self.set.get(name) else {
            return Err(Error::damaged(&self.path, format!("it has no {name}")));
        };
        Ok(values.iter().copied().map(f64::from).collect())
    }

    /// The size of the complex velocity of a mode's adjoint.
    fn adjoint_speed(&self, number: usize) -> Result<Vec<f64>> {
        let mut speeds = vec![0.0; self.set.mesh.node_count()];
        for part in ["u_real", "u_imag", "v_real", "v_imag"] {
            let values = self.get(&format!("mode{number}_adjoint_{part}"))?;
            for (speed, value) in speeds.iter_mut().zip(values) {
                *speed = value.hypot(*speed);
            }
        }
        Ok(speeds)
    }
}

pub fn draw(folder: &RunFolder, stability: &Stability) -> Result<Vec<Figure>> {
    let path = folder.stability_fields();
    let fields = StoredFields { set: FieldSet::read(&path)?, path };
    let length = stability.base_flow.recirculation_length;
    let mut figures = vec![steady_flow(&fields, length)?];
    // The far wake's modes show only the domain.
    let isolated = (1..).zip(&stability.eigenvalues).filter(|(_, value)| value.isolated);
    for (number, eigenvalue) in isolated.take(MOST_MODES) {
        figures.push(eigenmode(&fields, number, eigenvalue, length)?);
    }
    Ok(figures)
}

/// `length` is that of the recirculation.
fn steady_flow(fields: &StoredFields, length: f64) -> Result<Figure> {
    let mesh = &fields.set.mesh;
    let velocity = Velocity { mesh, u: &fields.get("u")?, v: &fields.get("v")? };
    let right = (Bodies::of(mesh).rear() + 1.0 + 1.25 * length).max(6.0);
    let view = View::new(mesh, 0.25 * right, right, 0.36, 1);
    let maps = [view.map("Steady flow".into(), mesh, &fields.get("vorticity")?)];
    let colours = ColourScale::diverging(VORTICITY_BOUND);

    let caption = "The vorticity and streamlines of the steady flow. The dot marks the end of the recirculation on the x axis.";
    let mut figure = Figure::new("base-flow", caption);
    view.draw_with_marks(&mut figure, &maps, &colours, "vorticity (U/D)", |_, axes| {
        draw_streamlines(axes, velocity, length, view.region);
    });
    Ok(figure)
}

/// `length` is that of the steady flow's recirculation.
fn eigenmode(
    fields: &StoredFields,
    number: usize,
    eigenvalue: &Eigenvalue,
    length: f64,
) -> Result<Figure> {
    let mesh = &fields.set.mesh;
    // The view holds the bubble and the wavemaker, and some of the wake behind them.
    let [wavemaker_x, _] = eigenvalue.wavemaker;
    let right = (1.5 * length).max(2.0 * wavemaker_x).max(3.0) + 7.0;
    let view = View::new(mesh, 0.25 * right, right, 0.25, 1);
    let map = |title: &str, values: Vec<f64>| {
        [view.map(format!("Mode {number}: {title}"), mesh, &values)]
    };
    let adjoint = map("speed of the adjoint", fields.adjoint_speed(number)?);
    let direct =
        map("cross-stream velocity, real part", fields.get(&format!("mode{number}_v_real"))?);
    let sensitivity =
        map("structural sensitivity", fields.get(&format!("mode{number}_sensitivity"))?);

    let caption = format!(
        "Mode {number}, with the eigenvalue {:.4} + {:.4}i. A sensor sees it best where the direct mode is large, and a force \
         drives it best where the adjoint is. Feedback at one place moves the eigenvalue most where their product, the structural \
         sensitivity, is large: a ring marks its peak. The dot marks the end of the recirculation.",
        eigenvalue.growth_rate, eigenvalue.angular_frequency
    );
    let mut figure = Figure::new(format!("eigenmode-{number}"), caption);
    let recirculation_end = Bodies::of(mesh).rear() + length;
    for (maps, colours, unit) in [
        (&direct, ColourScale::diverging(greatest_size(&direct)), "U"),
        (&adjoint, colours_of_size(&adjoint), "1/(U·D²)"),
        (&sensitivity, colours_of_size(&sensitivity), "1/D²"),
    ] {
        view.draw_with_marks(&mut figure, maps, &colours, unit, |_, axes| {
            mark_recirculation(axes, recirculation_end);
            axes.dot(eigenvalue.wavemaker, 5.0, "none", WAVEMAKER_COLOUR);
        });
    }
    Ok(figure)
}

/// The colours of a field that is never negative.
fn colours_of_size(maps: &[Map]) -> ColourScale {
    ColourScale::from_white(greatest_size(maps)).in_bands(16)
}
