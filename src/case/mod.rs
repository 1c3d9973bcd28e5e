//! A case: from the text that a user wrote to whole settings.

mod actuator;
pub mod axes;
pub mod builtin;
mod checks;
mod conform;
mod controller;
mod defaults;
pub mod document;
mod edit;
mod fault;
mod flow;
pub mod key;
mod mirror;
mod own;
mod place;
mod plant;
mod polar;
mod policy_file;
pub mod saved;
pub mod schema;
mod sections;
mod sensor;
mod settings;
pub mod source;
mod spaces;
mod syntax;

pub use actuator::{Actuator, ActuatorKind};
pub use checks::add_own;
pub use controller::Method;
pub use fault::Fault;
pub use flow::{Freedom, Gusts, LONGEST_WAKE, Oscillation, Spring, Start};
pub use own::{Controller, ControllerError, Own};
pub use plant::{External, Lorenz, PlantSection};
pub use polar::{Cylinder, GridOverrides};
pub use policy_file::SavedPolicy;
pub use sections::*;
pub use sensor::{Component, Point, Reference, SensorKind};
pub use settings::Settings;
pub use wakelab_solver::Resolution;

/// Checks a document against the schema, fills in its defaults, and checks what spans several keys.
pub fn resolve(source: &mut source::Source) -> Result<Settings, Fault> {
    checks::check_format(&source.document)?;
    defaults::fill_kinds(&mut source.document);
    conform::to_schema(&mut source.document)?;
    checks::check_required_keys(&source.document)?;
    source.anchor_paths();
    let mut document = source.document.clone();
    defaults::fill(&mut document);
    let mut settings: Settings = serde_json::from_value(document)
        .map_err(|error| Fault::new("", error, "compare with `wakelab cases cylinder`"))?;
    saved::use_copies(&mut settings, &source.homes);
    checks::check(&settings)?;
    Ok(settings)
}
