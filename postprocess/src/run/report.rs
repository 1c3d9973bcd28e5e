//! `report.html` of a run: the verdict first, then the figures, then the details.

use wakelab_store::PlantKind;

use super::{linear, stability, verification};
use crate::draw::Figure;
use crate::draw::page::Page;
use crate::draw::text_table::{NO_VALUE, fixed};
use crate::run::figures::Section;
use crate::run::film::{self, Film};
use crate::run::headline::headline;
use crate::run::stored::{StoredRun, label};
use crate::run::summary::{PolicySummary, StateValues, Summary};

/// What a report shows beside its tables.
pub struct Pictures {
    pub film: Option<Film>,
    pub sections: Vec<Section>,
    pub stability: Vec<Figure>,
    pub linear: Vec<Figure>,
}

impl Pictures {
    /// Every figure, which is all but the film.
    pub fn figures(&self) -> Vec<&Figure> {
        let mut figures = Vec::new();
        for section in &self.sections {
            figures.extend(&section.figures);
        }
        figures.extend(&self.stability);
        figures.extend(&self.linear);
        figures
    }
}

/// The text of the report.
pub fn page(run: &StoredRun, summary: &Summary, pictures: &Pictures) -> String {
    let mut page = Page::new(&run.manifest.title);
    add_opening(&mut page, run, summary);
    if let Some(film) = &pictures.film {
        page.image(film::FILE_NAME, "gif", &film.gif, &film.caption);
    }
    if let Some(tested) = &run.verification {
        page.heading("Verification");
        page.table(&verification::table(tested, summary));
        page.note(&verification::method(tested));
    }
    for section in &pictures.sections {
        page.heading(&section.heading);
        add_figures(&mut page, &section.figures);
    }
    if summary.linear_model.is_some() {
        page.heading("The linear model");
        page.table(&linear::table(&summary.poles));
        add_figures(&mut page, &pictures.linear);
    }
    if let Some(flow) = &summary.base_flow {
        page.heading("The steady flow and its stability");
        if !summary.eigenvalues.is_empty() {
            page.table(&stability::table(&summary.eigenvalues));
        }
        for note in stability::notes(flow, &summary.eigenvalues) {
            page.note(&note);
        }
        add_figures(&mut page, &pictures.stability);
    }
    add_forces(&mut page, summary);
    add_motion(&mut page, summary);
    add_training(&mut page, summary);
    if !summary.failures.is_empty() {
        page.heading("What failed");
        for (name, reason) in &summary.failures {
            page.listing(&label(name), reason);
        }
    }
    page.finish(Some(&run.case))
}

fn add_figures(page: &mut Page, figures: &[Figure]) {
    for figure in figures {
        page.figure(figure);
    }
}

/// Adds all that comes before the first heading: the warnings, the verdicts and the notes.
fn add_opening(page: &mut Page, run: &StoredRun, summary: &Summary) {
    for warning in &summary.warnings {
        page.warning(warning);
    }
    if !summary.policies.is_empty() {
        if let Some(headline) = headline(summary) {
            page.lead(&headline);
        }
        page.table(&summary.verdict());
        let legend = summary.legend().join(" ");
        page.note(&format!("NULL is no control, and ORA the best constant action. {legend}"));
        if let Some(tested) = &run.verification {
            page.lead(&verification::verdict(tested));
        } else if can_be_verified(run.manifest.plant) {
            page.note("These policies have not been tested on a finer grid or from other starts: `wakelab verify` does that.");
        }
    }
    if let Some(verdict) = summary.steady_verdict() {
        page.lead(&verdict);
    }
    if let Some(model) = summary.linear_model {
        page.lead(&linear::verdict(model));
    }
    for sentence in linear::margins(summary) {
        page.lead(&sentence);
    }
    for note in &run.manifest.notes {
        page.note(note);
    }
}

fn can_be_verified(plant: PlantKind) -> bool {
    match plant {
        PlantKind::Cylinder | PlantKind::Lorenz => true,
        PlantKind::External => false,
    }
}

fn four_decimals(value: Option<f64>) -> Option<String> {
    Some(fixed(value?, 4))
}

/// Adds a table under its heading, without the policies that have nothing in it, unless none has.
fn add_details(page: &mut Page, heading: &str, mut table: Vec<Vec<String>>) {
    table.retain(|row| row[1..].iter().any(|cell| cell != NO_VALUE));
    if !table.is_empty() {
        page.heading(heading);
        page.table(&table);
    }
}

fn add_forces(page: &mut Page, summary: &Summary) {
    let table = summary.table(&[
        ("Pressure Cd", &|policy| four_decimals(policy.cd_pressure)),
        ("Viscous Cd", &|policy| four_decimals(policy.cd_viscous)),
        ("Mean CL", &|policy| four_decimals(policy.cl_mean)),
        ("CL amplitude", &|policy| four_decimals(policy.cl_amplitude)),
        ("Mean Cm", &|policy| four_decimals(policy.cm)),
        ("St", &|policy| four_decimals(policy.strouhal.flatten())),
        ("Separation", &|policy| Some(format!("{:.1}°", policy.separation_angle?))),
        ("Power spent", &|policy| four_decimals(policy.power_spent)),
        ("Power saved", &|policy| four_decimals(policy.power_saved)),
        ("Settled", &|policy| Some(if policy.settled? { "yes" } else { "NO" }.into())),
    ]);
    add_details(page, "Forces and power", table);
    if summary.policies.values().any(|policy| policy.power_spent.is_some()) {
        page.note(
            "Powers are coefficients of ½ρU³D. The actuator is ideal, and recovers nothing. Its power leaves out the \
             pressure (da/dt)·ln r of a changing net flux a, which has no bound in two dimensions. The lift's amplitude \
             is of its instant values, so it holds the spikes of a switching actuator; series.csv has interval means.",
        );
    }
}

fn add_motion(page: &mut Page, summary: &Summary) {
    let table = summary.table(&[
        ("y amplitude", &|policy| four_decimals(policy.y_amplitude)),
        ("y rms", &|policy| four_decimals(policy.y_rms)),
        ("x amplitude", &|policy| four_decimals(policy.x_amplitude)),
        ("Mean x", &|policy| four_decimals(policy.x_mean)),
        ("Frequency", &|policy| four_decimals(policy.vibration_frequency.flatten())),
        ("Phase of the force", &|policy| Some(fixed(policy.force_phase?, 1) + "°")),
        ("Dampers' power", &|policy| four_decimals(policy.power_harvested)),
    ]);
    add_details(page, "The body's motion", table);
}

fn state_values(policy: &PolicySummary) -> Option<&StateValues> {
    policy.training.as_ref()?.state_values.as_ref()
}

/// A policy without a hash has no keys to show.
fn keys_cell(policy: &PolicySummary) -> Option<String> {
    let keys = policy.training.as_ref()?.keys;
    if keys > 0 { Some(keys.to_string()) } else { None }
}

fn add_training(page: &mut Page, summary: &Summary) {
    let table = summary.table(&[
        ("Samples", &|policy| Some(policy.training.as_ref()?.samples.to_string())),
        ("Keys", &keys_cell),
        ("Correlation dimension", &|policy| {
            Some(fixed(policy.training.as_ref()?.correlation_dimension?, 2))
        }),
        ("Value of NULL", &|policy| four_decimals(state_values(policy)?.null)),
        ("Value of ORA", &|policy| four_decimals(state_values(policy)?.ora)),
        ("Value learned", &|policy| Some(fixed(state_values(policy)?.learned, 4))),
        ("Ratio", &|policy| Some(fixed(state_values(policy)?.ratio?, 2))),
    ]);
    add_details(page, "Training", table);
    if summary.policies.values().any(|policy| state_values(policy).is_some()) {
        page.note(
            "Values come from Bellman's equation in Q-learning's own Markov model, averaged over the states; \
             the ratio is (learned − NULL)/(ORA − NULL). They say what the learner believes, and η says what is so.",
        );
    }
}
