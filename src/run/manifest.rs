//! `run.json`: what post-processing is told of a case.

use wakelab_store::{Manifest, PlantKind, PolicyEntry};

use crate::case::{Drag, Plant, Settings};

pub fn manifest(settings: &Settings, saturated: bool) -> Manifest {
    let (plant, title, performance) = match &settings.plant {
        Plant::Lorenz(lorenz) => (
            PlantKind::Lorenz,
            format!("Lorenz 63 at r = {}", lorenz.r),
            "distance to the left fixed point",
        ),
        Plant::External(external) => (
            PlantKind::External,
            format!("External plant: {}", external.command.join(" ")),
            "performance",
        ),
        Plant::Cylinder(cylinder) => {
            let gusts = cylinder
                .gusts
                .map_or(String::new(), |gusts| format!(", in gusts of ±{}°", gusts.angle));
            let drag = match settings.cost.drag {
                Drag::Total => "total drag",
                Drag::Pressure => "pressure drag",
                Drag::Wake => "wake drag",
            };
            (PlantKind::Cylinder, format!("Cylinder at Re = {}{gusts}", cylinder.reynolds), drag)
        }
    };
    let mut notes = settings.notes();
    if !saturated {
        notes.push("The uncontrolled wake's lift was still changing in size when control began; check the time series.".into());
    }
    Manifest {
        plant,
        title,
        performance: performance.into(),
        actions: settings.actuator.iter().map(|actuator| actuator.kind.describe()).collect(),
        first_averaged: settings.problem().wait + settings.episode().settle,
        lift_penalty: settings.cost.lift_penalty,
        policies: settings
            .policies()
            .into_iter()
            .map(|(name, kind)| PolicyEntry { name: name.into(), kind: kind.into() })
            .collect(),
        notes,
    }
}
