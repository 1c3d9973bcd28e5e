//! `report.html` of a run: the verdict first, then the figures, then the details.

use wakelab_store::PlantKind;

use super::{linear, stability, verification};
use crate::analysis::measures::LEAST_SHEDDING;
use crate::draw::Figure;
use crate::draw::page::Page;
use crate::draw::text_table::fixed;
use crate::run::figures::Section;
use crate::run::film::Film;
use crate::run::stored::{StoredRun, label};
use crate::{PolicySummary, Summary};

/// The film's name among the figures.
pub const FILM: &str = "film.gif";

/// One sentence on the best controller, or on the best baseline if there is no controller.
fn headline(summary: &Summary) -> Option<String> {
    let (name, best) = summary.best()?;
    let sheds = |policy: &PolicySummary| policy.cl_amplitude >= Some(LEAST_SHEDDING);
    let stops_shedding = summary.policies.get("null").is_some_and(sheds) && !sheds(best);
    let mut claims = Vec::from_iter(stops_shedding.then(|| "stops the shedding".to_owned()));
    claims.extend(summary.vibration_axis().and_then(|axis| match name == "null" {
        true => {
            let amplitude = if axis == "y" { best.y_amplitude } else { best.x_amplitude };
            Some(format!("vibrates in {axis} with an amplitude of {:.3} D", amplitude?))
        }
        false => {
            let measure = if axis == "y" { "rms" } else { "amplitude" };
            let change = 100.0 * summary.vibration_change(best)?;
            let verb = if change > 0.0 { "raises" } else { "lowers" };
            // No policy changes a shaken body's motion.
            (change != 0.0)
                .then(|| format!("{verb} the {measure} of {axis} by {:.1}%", change.abs()))
        }
    }));
    claims.extend(best.drag_reduction.filter(|_| name != "null").map(|reduction| {
        format!(
            "{} the drag by {:.1}%",
            if reduction < 0.0 { "raises" } else { "lowers" },
            100.0 * reduction.abs()
        )
    }));
    claims.extend(
        best.left_wing_share
            .map(|share| format!("keeps {:.0}% of the starts on the left wing", 100.0 * share)),
    );
    claims.extend(best.eta.filter(|_| name != "ora").map(|eta| format!("reaches η = {eta:.2}")));
    claims.extend(summary.recirculation_change(best).filter(|_| name != "null").map(|change| {
        format!(
            "{} the recirculation by {:.0}%",
            if change < 0.0 { "shortens" } else { "lengthens" },
            100.0 * change.abs()
        )
    }));
    let last = claims.pop()?;
    let seeds = best.seed_range().map_or(String::new(), |(range, seeds)| {
        format!(" Over {seeds} seeds, on the plant that they trained on: {range}.")
    });
    let powers = best.power_spent.zip(best.power_saved).filter(|&(_, saved)| saved > 0.0);
    let power = powers.map_or(String::new(), |(spent, saved)| {
        format!(" It spends a power of {spent:.4}, and saves {saved:.4}.")
    });
    Some(format!(
        "{} {}{}{last}.{power}{seeds}",
        label(name),
        claims.join(", "),
        if claims.is_empty() { "" } else { " and " }
    ))
}

/// What a report shows beside its tables.
pub struct Pictures {
    pub film: Option<Film>,
    pub sections: Vec<Section>,
    pub stability: Vec<Figure>,
    pub linear: Vec<Figure>,
}

pub fn page(run: &StoredRun, summary: &Summary, pictures: &Pictures) -> String {
    let mut page = Page::new(&run.manifest.title);
    summary.warnings.iter().for_each(|warning| page.warning(warning));
    if !summary.policies.is_empty() {
        verdict(&mut page, summary);
        match &run.verification {
            Some(tested) => page.lead(&verification::verdict(tested)),
            None if run.manifest.plant == PlantKind::External => {}
            None => page.note("These policies have not been tested on a finer grid or from other starts: `wakelab verify` does that."),
        }
    }
    summary.steady_verdict().inspect(|verdict| page.lead(verdict));
    summary.linear_model.inspect(|&model| page.lead(&linear::verdict(model)));
    linear::margins(summary).iter().for_each(|sentence| page.lead(sentence));
    run.manifest.notes.iter().for_each(|note| page.note(note));
    if let Some(film) = &pictures.film {
        page.image(FILM, "gif", &film.gif, &film.caption);
    }
    if let Some(tested) = &run.verification {
        page.heading("Verification");
        page.table(&verification::table(tested, summary));
        page.note(&verification::method(tested));
    }
    for (heading, figures) in &pictures.sections {
        page.heading(heading);
        figures.iter().for_each(|figure| page.figure(figure));
    }
    if summary.linear_model.is_some() {
        page.heading("The linear model");
        page.table(&linear::table(&summary.poles));
        pictures.linear.iter().for_each(|figure| page.figure(figure));
    }
    if let Some(flow) = &summary.base_flow {
        page.heading("The steady flow and its stability");
        if !summary.eigenvalues.is_empty() {
            page.table(&stability::table(&summary.eigenvalues));
        }
        stability::notes(flow, &summary.eigenvalues).iter().for_each(|note| page.note(note));
        pictures.stability.iter().for_each(|figure| page.figure(figure));
    }
    details(&mut page, summary);
    if !summary.failures.is_empty() {
        page.heading("What failed");
        summary.failures.iter().for_each(|(name, reason)| page.listing(&label(name), reason));
    }
    page.finish(Some(&run.case))
}

fn verdict(page: &mut Page, summary: &Summary) {
    headline(summary).inspect(|headline| page.lead(headline));
    page.table(&summary.verdict());
    page.note(&format!(
        "NULL is no control, and ORA the best constant action. {}",
        summary.legend().join(" ")
    ));
}

fn details(page: &mut Page, summary: &Summary) {
    let four = |value: Option<f64>| value.map(|value| fixed(value, 4));
    let values = |policy: &PolicySummary| policy.training.as_ref()?.state_values.clone();
    let forces = summary.table(&[
        ("Pressure Cd", &|policy| four(policy.cd_pressure)),
        ("Viscous Cd", &|policy| four(policy.cd_viscous)),
        ("Mean CL", &|policy| four(policy.cl_mean)),
        ("CL amplitude", &|policy| four(policy.cl_amplitude)),
        ("Mean Cm", &|policy| four(policy.cm)),
        ("St", &|policy| four(policy.strouhal.flatten())),
        ("Separation", &|policy| Some(format!("{:.1}°", policy.separation_angle?))),
        ("Power spent", &|policy| four(policy.power_spent)),
        ("Power saved", &|policy| four(policy.power_saved)),
        ("Settled", &|policy| Some(if policy.settled? { "yes" } else { "NO" }.into())),
    ]);
    let motion = summary.table(&[
        ("y amplitude", &|policy| four(policy.y_amplitude)),
        ("y rms", &|policy| four(policy.y_rms)),
        ("x amplitude", &|policy| four(policy.x_amplitude)),
        ("Mean x", &|policy| four(policy.x_mean)),
        ("Frequency", &|policy| four(policy.vibration_frequency.flatten())),
        ("Phase of the force", &|policy| Some(fixed(policy.force_phase?, 1) + "°")),
        ("Dampers' power", &|policy| four(policy.power_harvested)),
    ]);
    let training = summary.table(&[
        ("Samples", &|policy| Some(policy.training.as_ref()?.samples.to_string())),
        ("Keys", &|policy| {
            Some(policy.training.as_ref()?.keys)
                .filter(|&keys| keys > 0)
                .map(|keys| keys.to_string())
        }),
        ("Correlation dimension", &|policy| {
            Some(fixed(policy.training.as_ref()?.correlation_dimension?, 2))
        }),
        ("Value of NULL", &|policy| four(values(policy)?.null)),
        ("Value of ORA", &|policy| four(values(policy)?.ora)),
        ("Value learned", &|policy| four(Some(values(policy)?.learned))),
        ("Ratio", &|policy| Some(fixed(values(policy)?.ratio?, 2))),
    ]);
    let notes = [
        "Powers are coefficients of ½ρU³D. The actuator is ideal, and recovers nothing. Its power leaves out the \
         pressure (da/dt)·ln r of a changing net flux a, which has no bound in two dimensions. The lift's amplitude \
         is of its instant values, so it holds the spikes of a switching actuator; series.csv has interval means.",
        "",
        "Values come from Bellman's equation in Q-learning's own Markov model, averaged over the states; \
         the ratio is (learned − NULL)/(ORA − NULL). They say what the learner believes, and η says what is so.",
    ];
    for ((heading, mut table), note) in
        [("Forces and power", forces), ("The body's motion", motion), ("Training", training)]
            .into_iter()
            .zip(notes)
    {
        table.retain(|row| row[1..].iter().any(|cell| cell != "–"));
        if !table.is_empty() {
            page.heading(heading);
            page.table(&table);
            if table[0].iter().any(|title| title.starts_with("Value") || title.starts_with("Power"))
            {
                page.note(note);
            }
        }
    }
}
