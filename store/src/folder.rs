//! Where each file of a run or a sweep lies.

use std::fs;
use std::path::{Path, PathBuf};

use crate::files::is_partial;
use crate::{Error, Lock, Result, SweepManifest, names, read_json};

/// A sweep's manifest that lists more points than this is taken to be damaged.
const MOST_POINTS: usize = 1_000_000;

/// The folder of one run.
#[derive(Clone, Debug)]
pub struct RunFolder(pub PathBuf);

/// The folder of one policy of a run.
#[derive(Clone, Debug)]
pub struct PolicyFolder(pub PathBuf);

/// The folder of a sweep. Its case, figures and report lie where a run's do.
#[derive(Clone, Debug)]
pub struct SweepFolder(pub RunFolder);

/// For each line `method = "name";`, declares a method that gives the path of `name` in the folder.
macro_rules! paths {
    ($($(#[$doc:meta])* $method:ident = $name:literal;)*) => {
        $($(#[$doc])* pub fn $method(&self) -> PathBuf { self.path().join($name) })*
    };
}

/// What a folder holds, but for locks and half-written files, in order of name.
pub(crate) fn contents(folder: &Path) -> Result<Vec<PathBuf>> {
    if !folder.exists() {
        return Ok(Vec::new());
    }
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| Error::read(folder, error))? {
        let path = entry.map_err(|error| Error::read(folder, error))?.path();
        if !is_partial(&path) && !name_of(&path).starts_with(Lock::PREFIX) {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

fn name_of(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

fn remove_partials(folder: &Path) -> std::io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            remove_partials(&entry.path())?;
        } else if is_partial(&entry.path()) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

impl RunFolder {
    /// The folder itself.
    pub fn path(&self) -> &Path {
        &self.0
    }

    paths! {
        /// The case, with its defaults filled in.
        case = "case.toml";
        /// The [`Origin`](crate::Origin).
        origin = "origin.json";
        /// The [`Manifest`](crate::Manifest).
        manifest = "run.json";
        /// The results.
        summary = "summary.json";
        /// The [`Verification`](crate::Verification).
        verification = "verification.json";
        /// The report.
        report = "report.html";
        /// The folder of figures.
        figures = "figures";
        /// The folder of work in progress.
        checkpoints = "checkpoints";
        /// The folder of copies of `saved` controllers' files.
        saved = "saved";
        /// Why a sweep's point failed.
        failure = "failure.json";
        /// The steady flow's and the eigenmodes' fields.
        stability_fields = "stability.h5";
        /// The [`Stability`](crate::Stability). It is written after the fields.
        stability = "stability.json";
        /// The linear model's matrices.
        linear_model = "linear-model.h5";
        /// The responses that the model is fitted and tested on. It is written after the matrices.
        linear_fit = "linear-model.json";
        /// A recorded signal's evenly spaced samples.
        signal = "signal.h5";
        /// Where that signal comes from. It is written after the samples.
        recording = "signal.json";
    }

    /// Whether the folder holds no results, or is not there.
    pub fn is_empty(&self) -> Result<bool> {
        Ok(contents(&self.0)?.is_empty())
    }

    /// Removes the checkpoints, and whatever a killed process left half written.
    pub fn tidy(&self) -> Result<()> {
        if self.checkpoints().exists() {
            fs::remove_dir_all(self.checkpoints())
                .map_err(|error| Error::write(&self.checkpoints(), error))?;
        }
        remove_partials(&self.0).map_err(|error| Error::write(&self.0, error))
    }

    /// A name that is safe on every file system, and differs for names that differ.
    pub fn file_stem(policy: &str) -> String {
        names::file_stem(policy)
    }

    /// The run's own copy of the policy file at the absolute path `original`.
    pub fn saved_copy(&self, original: &Path) -> PathBuf {
        let name = names::hash(original.to_string_lossy().as_bytes());
        self.saved().join(name).with_extension("json")
    }

    /// The folder of the policy of this name.
    pub fn policy(&self, name: &str) -> PolicyFolder {
        let policies = self.0.join("policies");
        // Release 0.1.0 wrote a device's name as it is, on the systems that allow that.
        if names::is_device(name) && policies.join(name).is_dir() {
            return PolicyFolder(policies.join(name));
        }
        PolicyFolder(policies.join(Self::file_stem(name)))
    }
}

impl PolicyFolder {
    /// The folder itself.
    pub fn path(&self) -> &Path {
        &self.0
    }

    paths! {
        /// The [`Record`](crate::Record). It is the last file of a policy's run to be written.
        record = "series.h5";
        /// The record's samples, as CSV.
        csv = "series.csv";
        /// The policy that `kind = "saved"` replays.
        policy = "policy.json";
        /// How the policy was learned.
        training = "training.json";
        /// The policy's score against the learning effort.
        learning_curve = "learning-curve.json";
        /// Every constant action that was tried. Only ORA has this file.
        constants = "constants.json";
        /// The mean fields, the Reynolds stresses and the modes of the snapshots.
        statistics = "statistics.h5";
        /// The energies and frequencies of those modes.
        modes = "modes.json";
        /// ParaView's index of the snapshots.
        xdmf = "snapshots.xdmf";
        /// The points and cells that the index refers to.
        mesh = "mesh.h5";
    }

    /// The batch of snapshots with this number.
    pub fn snapshots(&self, batch: usize) -> PathBuf {
        self.0.join(format!("snapshots-{batch:05}.h5"))
    }

    /// Every file.
    pub fn files(&self) -> Result<Vec<PathBuf>> {
        contents(&self.0)
    }

    /// Every batch of snapshots, in order of time.
    pub fn snapshot_files(&self) -> Result<Vec<PathBuf>> {
        let mut files = self.files()?;
        files.retain(|path| {
            name_of(path).starts_with("snapshots-") && name_of(path).ends_with(".h5")
        });
        for (batch, file) in files.iter().enumerate() {
            let expected = self.snapshots(batch);
            if *file != expected {
                return Err(Error::read(&expected, "this batch of snapshots is missing"));
            }
        }
        Ok(files)
    }
}

impl SweepFolder {
    /// The folder itself.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    paths! {
        /// The [`SweepManifest`].
        manifest = "sweep.json";
        /// The results.
        csv = "sweep.csv";
        /// The results averaged over seeds.
        means_csv = "sweep-means.csv";
        /// Where the steady flow turns unstable.
        boundary_csv = "stability-boundary.csv";
        /// The folder of what points have in common.
        shared = "shared";
        /// The folder of Slurm's scripts and logs.
        slurm = "slurm";
    }

    /// Reads the manifest.
    pub fn read_manifest(&self) -> Result<SweepManifest> {
        let manifest: SweepManifest = read_json(&self.manifest())?;
        let points = manifest.points();
        if !(1..=MOST_POINTS).contains(&points) {
            return Err(Error::damaged(&self.manifest(), format!("it lists {points} points")));
        }
        Ok(manifest)
    }

    /// Removes what a sweep writes before any work begins, and nothing else.
    pub fn abandon(&self) -> Result<()> {
        let written =
            [self.slurm(), self.0.saved(), self.manifest(), self.0.origin(), self.0.case()];
        for path in written {
            if !path.exists() {
                continue;
            }
            let removed =
                if path.is_dir() { fs::remove_dir_all(&path) } else { fs::remove_file(&path) };
            removed.map_err(|error| Error::write(&path, error))?;
        }
        Ok(())
    }

    /// Tidies the shared runs. No shard may still be at work on them.
    pub fn tidy_shared(&self) -> Result<()> {
        for path in contents(&self.shared())? {
            if path.is_dir() {
                RunFolder(path).tidy()?;
            }
        }
        Ok(())
    }

    /// The run of a point. Folders count from 1, and `point` from 0.
    pub fn point(&self, point: usize) -> RunFolder {
        RunFolder(self.path().join("points").join(format!("{:05}", point + 1)))
    }
}
