//! The case of each point of a sweep.

use wakelab_store::{BASE_FLOW, Published, RunFolder, SweepManifest};

use super::checked::Case;
use super::forecast::Forecast;
use crate::case::axes::{self, Axis};
use crate::case::document::{add_missing, print};
use crate::case::key::{Key, differences};
use crate::case::saved::{self, SavedFiles};
use crate::case::source::{Place, Source};
use crate::case::{Analysis, Fault, Settings};
use crate::trouble::Result;

const MOST_WARNINGS: usize = 10;

/// A case with its swept keys.
pub struct Sweep<'a> {
    pub case: &'a Case,
    pub manifest: SweepManifest,
    /// The document that each point starts from.
    source: Source,
    /// For each axis, where the user wrote its values.
    places: Vec<Option<Place>>,
    /// The saved policies that any point reads.
    saved: SavedFiles,
    pub forecast: Forecast,
    /// The first few different warnings of the points.
    pub warnings: Vec<String>,
}

fn published(settings: &Settings) -> Vec<Published> {
    crate::plant::kind_of(settings).describe(settings).published
}

impl<'a> Sweep<'a> {
    /// Checks every point, before any runs.
    pub fn new(case: &'a Case) -> Result<Self> {
        let explain = |fault| case.source.explain(fault);
        let axes = axes::swept(&case.settings).map_err(explain)?;
        let mut places = Vec::new();
        let mut named_axes = Vec::new();
        for Axis { written_at, key: swept, values } in axes {
            if let Some(set) = case.source.overridden_keys().find(|set| swept.covers(set)) {
                return Err(explain(Fault::new(
                    set.clone(),
                    format!("`{swept}` is swept, so this would have no effect"),
                    format!("to pin it, write --set 'sweep.{swept}=[VALUE]'"),
                )));
            }
            places.push(case.source.place_of(&written_at));
            named_axes.push((swept.to_string(), values));
        }
        let mut sweep = Self {
            case,
            manifest: SweepManifest {
                axes: named_axes.into_iter().collect(),
                policies: Vec::new(),
                origin: None,
                published: published(&case.settings),
            },
            source: case.source.clone(),
            places,
            saved: saved::files(&case.settings),
            forecast: Forecast::default(),
            warnings: Vec::new(),
        };
        for point in 0..sweep.manifest.points() {
            let point = sweep.point(point)?;
            point.check_is_whole()?;
            sweep.take_in(&point.settings);
            sweep.forecast.check("sweep").map_err(explain)?;
        }
        // Such a case names files, which count from the folder that it was read in.
        if sweep.forecast.has_rig || !sweep.saved.is_empty() {
            sweep.manifest.origin = case.source.origin();
        }
        Ok(sweep)
    }

    /// Adds what one point brings to the whole sweep.
    fn take_in(&mut self, point: &Settings) {
        for warning in super::warnings::of(point) {
            if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        // Only a response that was published for every point's plant is drawn.
        if !self.manifest.published.is_empty() {
            let of_point = published(point);
            self.manifest.published.retain(|response| of_point.contains(response));
        }
        self.saved.extend(saved::files(point));
        self.forecast = self.forecast.plus(Forecast::of_run(point));
        let mut names: Vec<&str> = point.policies().into_iter().map(|(name, _)| name).collect();
        if point.does(Analysis::Stability) {
            names.push(BASE_FLOW);
        }
        for name in names {
            if !self.manifest.policies.iter().any(|known| known == name) {
                self.manifest.policies.push(name.into());
            }
        }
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
            let of_point = self.point(point)?.settings.to_document();
            for key in differences(&filled, &of_point, &Key::default()) {
                key.remove(&mut common);
            }
        }
        // What the user wrote stands, whether or not a point replaces it.
        let mut written = self.case.source.document.clone();
        add_missing(&mut written, common);
        Ok(print(&written))
    }

    /// The case of one point. Defaults are filled in after the swept values, since some depend on them.
    pub fn point(&self, point: usize) -> Result<Case> {
        let mut source = self.source.clone();
        if let Some(table) = source.document.as_object_mut() {
            table.shift_remove("sweep");
        }
        let indices = self.manifest.indices(point);
        for (axis, (key, values)) in self.manifest.axes.iter().enumerate() {
            let value = values[indices[axis]].clone();
            source.set(&Key::from(key.as_str()), value, self.places[axis].clone())?;
        }
        Case::from_source(source)
    }
}
