//! The case of each point of a sweep.

use wakelab_store::{BASE_FLOW, RunFolder, SweepManifest};

use super::checked::Case;
use super::forecast::Forecast;
use crate::case::document::{add_missing, print};
use crate::case::key::{Key, differences};
use crate::case::saved::{self, SavedFiles};
use crate::case::source::{Place, Source};
use crate::case::{Analysis, Fault, axes};
use crate::trouble::Result;

const MOST_WARNINGS: usize = 10;

/// A case with its swept keys.
pub struct Sweep<'a> {
    pub case: &'a Case,
    pub manifest: SweepManifest,
    /// What each point starts from.
    source: Source,
    places: Vec<Option<Place>>,
    saved: SavedFiles,
    pub forecast: Forecast,
    /// The first few different warnings of the points.
    pub warnings: Vec<String>,
}

impl<'a> Sweep<'a> {
    /// Checks every point, before any runs.
    pub fn new(case: &'a Case) -> Result<Self> {
        let explain = |fault| case.source.explain(fault);
        let axes = axes::of(&case.settings).map_err(explain)?;
        for (_, swept, _) in &axes {
            if let Some(set) = case.source.overridden_keys().find(|set| swept.covers(set)) {
                let remedy = format!("to pin it, write --set 'sweep.{swept}=[VALUE]'");
                return Err(explain(Fault::new(
                    set.clone(),
                    format!("`{swept}` is swept, so this would have no effect"),
                    remedy,
                )));
            }
        }
        let places = axes.iter().map(|(at, ..)| case.source.place_of(at)).collect();
        let axes = axes.into_iter().map(|(_, key, values)| (key.to_string(), values)).collect();
        let published = crate::plant::kind_of(&case.settings).published();
        let manifest = SweepManifest { axes, policies: Vec::new(), origin: None, published };
        let (source, saved) = (case.source.clone(), saved::files(&case.settings));
        let mut sweep = Self {
            case,
            manifest,
            source,
            places,
            saved,
            forecast: Forecast::default(),
            warnings: Vec::new(),
        };
        for point in 0..sweep.manifest.points() {
            let case = sweep.point(point)?;
            case.check_is_whole()?;
            for warning in case.warnings() {
                if sweep.warnings.len() < MOST_WARNINGS && !sweep.warnings.contains(&warning) {
                    sweep.warnings.push(warning);
                }
            }
            let settings = case.settings;
            let published = crate::plant::kind_of(&settings).published();
            sweep.manifest.published.retain(|one| published.contains(one));
            sweep.saved.extend(saved::files(&settings));
            sweep.forecast = sweep.forecast.plus(Forecast::of_run(&settings));
            sweep.forecast.check("sweep").map_err(explain)?;
            let steady = settings.does(Analysis::Stability).then_some(BASE_FLOW);
            for name in settings.policies().into_iter().map(|(name, _)| name).chain(steady) {
                if !sweep.manifest.policies.iter().any(|known| known == name) {
                    sweep.manifest.policies.push(name.into());
                }
            }
        }
        if sweep.forecast.has_rig || !sweep.saved.is_empty() {
            sweep.manifest.origin = case.source.origin();
        }
        Ok(sweep)
    }

    /// Has every point read its saved policies from copies in `home`. Returns [`saved::keep`]'s notes.
    pub fn keep_in(&mut self, home: &RunFolder) -> Result<Vec<String>> {
        self.source.homes.insert(0, home.clone());
        saved::keep(&self.saved, home)
    }

    /// The case as TOML, with those defaults filled in that hold at every point.
    pub fn to_toml(&self) -> Result<String> {
        let filled = self.case.settings.to_document();
        let mut common = filled.clone();
        for point in 0..self.manifest.points() {
            let varying =
                differences(&filled, &self.point(point)?.settings.to_document(), &Key::default());
            varying.iter().for_each(|key| key.remove(&mut common));
        }
        // What the user wrote stands, whether or not a point replaces it.
        let mut written = self.case.source.document.clone();
        add_missing(&mut written, common);
        Ok(print(&written))
    }

    /// Defaults are filled in after the swept values, since some depend on them.
    pub fn point(&self, point: usize) -> Result<Case> {
        let mut source = self.source.clone();
        source.document.as_object_mut().map(|table| table.shift_remove("sweep"));
        for (((key, values), index), place) in
            self.manifest.axes.iter().zip(self.manifest.indices(point)).zip(&self.places)
        {
            source.set(&key.as_str().into(), values[index].clone(), place.clone())?;
        }
        Case::from_source(source)
    }
}
