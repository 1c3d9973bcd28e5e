//! The steady flow, and each eigenmode with its adjoint and its structural sensitivity.

use wakelab_store::{Error, FieldSet, Result, RunFolder};

use super::fields::{VORTICITY_BOUND, draw_streamlines};
use crate::analysis::measures::RADIUS;
use crate::analysis::polar::{PolarFields, field};
use crate::draw::{Axes, ColourScale, Figure, INK, View};
use wakelab_store::Stability;

/// The most modes that are drawn.
const MOST_MODES: usize = 4;

pub fn draw(
    folder: &RunFolder,
    Stability { base_flow, eigenvalues }: &Stability,
) -> Result<Vec<Figure>> {
    let (path, length) = (folder.stability_fields(), base_flow.recirculation_length);
    let set = FieldSet::read(&path)?;
    let read = |name: &str| -> Result<Vec<f64>> {
        let values =
            set.get(name).ok_or_else(|| Error::damaged(&path, format!("it has no {name}")))?;
        Ok(values.iter().copied().map(f64::from).collect())
    };
    let flow = [read("u")?, read("v")?, read("vorticity")?].concat();
    let flow = PolarFields::with_angles(
        &crate::analysis::polar::polar(&set.mesh).radii,
        crate::analysis::polar::polar(&set.mesh).thetas.len(),
        flow,
    );
    let right = (1.25 * length + 1.5).max(6.0);
    let view = View::new([-0.25 * right, right], 0.36, 1);
    let caption = "The vorticity and streamlines of the steady flow. The dot marks the end of the recirculation on the x axis.";
    let mut steady = Figure::new("base-flow", caption);
    let (maps, colours) = (
        [("Steady flow".into(), view.sample(&flow, field::VORTICITY))],
        ColourScale::diverging(VORTICITY_BOUND),
    );
    view.draw_all(&mut steady, &maps, &colours, "vorticity (U/D)", |_, axes| {
        draw_streamlines(axes, &flow, length, &view)
    });

    let mut figures = vec![steady];
    // The far wake's modes show only the domain.
    for (number, value) in
        (1..).zip(eigenvalues).filter(|(_, value)| value.isolated).take(MOST_MODES)
    {
        let reach = (1.5 * length).max(2.0 * value.wavemaker[0]).max(3.0) + 7.0;
        let view = View::new([-0.25 * reach, reach], 0.25, 1);
        let of_mode = |name: &str| read(&format!("mode{number}_{name}"));
        let map = |values: Vec<f64>| {
            view.sample(
                &PolarFields::new(&crate::analysis::polar::polar(&set.mesh).radii, values),
                0,
            )
        };
        let mut adjoint_speed = vec![0.0; flow.values.len() / 3];
        for part in ["u_real", "u_imag", "v_real", "v_imag"] {
            adjoint_speed
                .iter_mut()
                .zip(of_mode(&format!("adjoint_{part}"))?)
                .for_each(|(speed, part)| *speed = part.hypot(*speed));
        }
        let caption = format!(
            "Mode {number}, with the eigenvalue {:.4} + {:.4}i. A sensor sees it best where the direct mode is large, and a force \
             drives it best where the adjoint is. Feedback at one place moves the eigenvalue most where their product, the structural \
             sensitivity, is large: a ring marks its peak. The dot marks the end of the recirculation.",
            value.growth_rate, value.angular_frequency
        );
        let mut figure = Figure::new(format!("eigenmode-{number}"), caption);
        let signed = ColourScale::diverging as fn(f64) -> ColourScale;
        let sized = |most: f64| ColourScale::from_white(most).in_bands(16);
        for (title, unit, values, scale) in [
            ("cross-stream velocity, real part", "U", map(of_mode("v_real")?), signed),
            ("speed of the adjoint", "1/(U·D²)", map(adjoint_speed), sized),
            ("structural sensitivity", "1/D²", map(of_mode("sensitivity")?), sized),
        ] {
            let colours = scale(values.greatest_size());
            let mark = |_, axes: &mut Axes| {
                axes.dot([RADIUS + length, 0.0], 3.2, INK, "#fff");
                axes.dot(value.wavemaker, 5.0, "none", "#e69f00");
            };
            view.draw_all(
                &mut figure,
                &[(format!("Mode {number}: {title}"), values)],
                &colours,
                unit,
                mark,
            );
        }
        figures.push(figure);
    }
    Ok(figures)
}
