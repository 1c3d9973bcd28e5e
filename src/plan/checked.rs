//! A case that its plant can run, within the limits.

use std::path::{Path, PathBuf};

use wakelab_store::RunFolder;

use super::forecast::Forecast;
use crate::Error;
use crate::case::document::inline;
use crate::case::source::Source;
use crate::case::{self, Analysis, Baseline, Controller, Fault, Own, Settings, saved};
use crate::plant::{self, Starts};
use crate::trouble::{Result, Trouble};

/// A case that has been checked, with its defaults filled in.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) settings: Settings,
    pub(crate) source: Source,
}

/// Refuses what the case's plant cannot run, and what would cost too much.
fn check(settings: &Settings) -> Result<(), Fault> {
    let kind = plant::kind_of(settings);
    kind.check(settings)?;
    kind.sine_sampling(settings).check(settings)?;
    if settings.evaluation.starts != 1 && kind.starts() != Starts::Many {
        let problem = "this plant is evaluated on one start";
        return Err(Fault::new("evaluation.starts", problem, "sweep `seed` for more"));
    }
    if settings.does(Analysis::Stability) && kind.stability().is_none() {
        return Err(Fault::new(
            "plant.kind",
            "only the cylinder has a steady flow to analyse, or to design an LQG controller on",
            "use kind = \"cylinder\"",
        ));
    }
    Forecast::of_run(settings).check("evaluation")
}

impl Case {
    /// Reads a TOML file or a built-in case, and applies each `KEY=VALUE` of `overrides`.
    pub fn load(name_or_path: impl Into<PathBuf>, overrides: &[String]) -> Result<Self, Error> {
        Self::load_into(name_or_path, overrides, None)
    }

    /// As [`Self::load`], for going on in the folder `out`, whose copies of saved policies count.
    #[doc(hidden)]
    pub fn load_into(
        name_or_path: impl Into<PathBuf>,
        overrides: &[String],
        out: Option<PathBuf>,
    ) -> Result<Self, Error> {
        Ok(Self::read(&name_or_path.into(), overrides, out)?)
    }

    /// [`Self::load_into`], for use inside the crate.
    pub(crate) fn read(
        name_or_path: &Path,
        overrides: &[String],
        out: Option<PathBuf>,
    ) -> Result<Self> {
        let mut source = Source::load(name_or_path)?.with_overrides(overrides)?;
        if let Some(out) = out {
            source.homes.insert(0, RunFolder(out));
        }
        Self::from_source(source)
    }

    /// The case that a run or a sweep has stored in `folder`.
    pub(crate) fn stored_in(folder: &RunFolder) -> Result<Self> {
        Self::read(&folder.case(), &[], None)
    }

    /// Reads a case from its text. Paths in it count from the working folder.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self::from_text(text)?)
    }

    /// [`Self::parse`], for use inside the crate.
    pub(crate) fn from_text(text: &str) -> Result<Self> {
        Self::from_source(Source::parse("case", text.into(), PathBuf::new())?)
    }

    pub(crate) fn from_source(mut source: Source) -> Result<Self> {
        let settings = case::resolve(&mut source).map_err(|fault| source.explain(fault))?;
        check(&settings).map_err(|fault| source.explain(fault))?;
        Ok(Self { settings, source })
    }

    /// The case with a controller of one's own, which a run evaluates beside the others.
    ///
    /// ```
    /// let case = wakelab::Case::parse("plant.kind = 'lorenz'\nevaluation.starts = 3")?;
    /// let case = case.with_controller("mine", Box::new(|readings: &[f64]| vec![-readings[0]]))?;
    /// let folder = tempfile::tempdir()?;
    /// let summary = wakelab::run(&case, folder.path(), &wakelab::Options::default())?;
    /// assert!(summary.policies["mine"].action_rms.values()[0] > 0.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_controller(
        mut self,
        name: &str,
        controller: Box<dyn Controller>,
    ) -> Result<Self, Error> {
        self.add_controller(name, controller)?;
        Ok(self)
    }

    /// [`Self::with_controller`], for use inside the crate.
    pub(crate) fn add_controller(
        &mut self,
        name: &str,
        controller: Box<dyn Controller>,
    ) -> Result<()> {
        let refuse = |Fault { problem, remedy, .. }| {
            Trouble::input(format!("the controller {name:?} cannot be added: {problem}"), remedy)
        };
        case::add_own(&mut self.settings, name, Own::new(controller)).map_err(refuse)
    }

    /// Refuses a case that has nothing to run. Reading it cannot, since a program may still add a
    /// controller.
    pub(crate) fn check_has_work(&self) -> Result<()> {
        if self.settings.does(Analysis::Control) && self.settings.policies().is_empty() {
            return Err(self.source.explain(Fault::new(
                "evaluation.baselines",
                "there are no baselines and no controllers, so nothing to run",
                "add \"null\", or a controller",
            )));
        }
        Ok(())
    }

    /// Refuses a case that has nothing to run, or names a controller which only a program can give.
    pub(crate) fn check_is_whole(&self) -> Result<()> {
        self.check_has_work()?;
        match self.settings.absent_controllers().first() {
            None => Ok(()),
            Some(name) => Err(Trouble::input(
                format!("the controller {name:?} is a program's own, and has not been given"),
                "run the case from Python with controllers={...}, or from Rust with \
                 `Case::with_controller`",
            )),
        }
    }

    /// Each actuator's least and greatest action, and its discrete ones.
    #[doc(hidden)]
    pub fn actions(&self) -> Vec<(f64, f64, Vec<f64>)> {
        let channels = self.settings.problem().channels;
        channels.iter().map(|channel| (channel.min, channel.max, channel.levels())).collect()
    }

    /// The number of sensors; 0 for an external plant that tells it only when it starts.
    #[doc(hidden)]
    pub fn sensors(&self) -> usize {
        self.settings.sensors.len()
    }

    /// What a controller's numbers mean in this case: each part's name, and the part as text.
    #[doc(hidden)]
    pub fn interface(&self) -> Vec<(&'static str, String)> {
        let settings = &self.settings;
        let sensors: Vec<_> = settings.sensors.iter().map(|sensor| sensor.kind).collect();
        let actuators: Vec<_> = settings.actuator.iter().map(|actuator| actuator.kind).collect();
        let ranges: Vec<_> =
            settings.actuator.iter().map(|actuator| [actuator.min, actuator.max]).collect();
        vec![
            ("sensors", inline(&sensors)),
            ("actuators", inline(&actuators)),
            ("action ranges", inline(&ranges)),
            ("control.interval", settings.control.interval.to_string()),
        ]
    }

    /// The value of `plant.kind`.
    #[doc(hidden)]
    pub fn plant_kind(&self) -> String {
        self.settings.to_document()["plant"]["kind"].as_str().unwrap_or_default().into()
    }

    /// The case as TOML, with its defaults filled in. Reading that back gives the same case.
    pub fn to_toml(&self) -> String {
        self.settings.to_toml()
    }

    /// What would put the results of a run in doubt, such as a grid that is too coarse.
    pub fn warnings(&self) -> Vec<String> {
        super::warnings::of(&self.settings)
    }

    /// The case without its controllers and its sweep.
    pub(crate) fn plant_alone(&self) -> Self {
        let mut case = self.clone();
        case.settings.controllers.clear();
        case.settings.sweep.clear();
        case.settings.analyses = vec![Analysis::Control];
        case.settings.evaluation.baselines = vec![Baseline::Null];
        case
    }

    /// Copies the case's saved policies into the run in `home`. Returns the case that reads those
    /// copies, and [`saved::keep`]'s notes for the user.
    pub(crate) fn kept_in(&self, home: &RunFolder) -> Result<(Self, Vec<String>)> {
        let mut case = self.clone();
        // A finished run has no more use for a file, which may have changed since.
        if home.manifest().exists() {
            return Ok((case, Vec::new()));
        }
        let notes = saved::keep(&saved::files(&case.settings), home)?;
        case.source.homes.insert(0, home.clone());
        saved::use_copies(&mut case.settings, &case.source.homes);
        Ok((case, notes))
    }
}
