//! The mean pressure and skin friction around the wall.

use wakelab_store::Result;

use super::style::{colour, legend};
use crate::draw::{Figure, GREY, Scale, Stroke};
use crate::run::stored::StoredRun;

pub fn draw(run: &StoredRun) -> Result<Figure> {
    let caption = "Means around the wall, from the front over the top. The upper side separates where its friction turns negative.";
    let mut figure = Figure::new("wall", caption);
    figure.legend(&legend(run, &run.policies));
    let x = Scale::exact([0.0, 360.0], "angle from the front (°)");
    let panels = [("cp", "Pressure", "mean Cp"), ("cf", "Skin friction", "mean Cf")];
    for (frame, (column, title, y_label)) in figure.row(2, 240.0, 0.0).into_iter().zip(panels) {
        let mut curves = Vec::new();
        for policy in &run.policies {
            curves.push(policy.column("wall", column)?);
        }
        let mut axes = figure.axes(frame, title, &x, &Scale::around(curves.concat(), y_label));
        axes.level(0.0, &Stroke::dashed(GREY));
        for (policy, values) in run.policies.iter().zip(curves) {
            let angles = policy.column("wall", "angle")?;
            axes.series(angles, values, &Stroke::new(colour(run, policy), 1.4));
        }
    }
    Ok(figure)
}
