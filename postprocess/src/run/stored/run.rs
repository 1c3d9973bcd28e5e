//! The stored files of a whole run.

use wakelab_store::{
    Constants, Error, Manifest, Result, RunFolder, Stability, Verification, read_json,
    read_json_if_there,
};

use super::linear::StoredModel;
use super::policy::StoredPolicy;

/// Every preset of every release resolves the wake this far, in D.
const ALWAYS_RESOLVED: f64 = 3.2;

pub struct StoredRun {
    pub manifest: Manifest,
    /// The text of the case.
    pub case: String,
    pub policies: Vec<StoredPolicy>,
    pub stability: Option<Stability>,
    pub linear: Option<StoredModel>,
    pub verification: Option<Verification>,
}

impl StoredRun {
    pub fn read(folder: &RunFolder) -> Result<Self> {
        let manifest: Manifest = read_json(&folder.manifest())?;
        let stability = read_json_if_there(&folder.stability())?;
        if manifest.policies.is_empty() && stability.is_none() {
            let reason = "it lists no policy, and there is no stability.json";
            return Err(Error::damaged(&folder.manifest(), reason));
        }
        let case = read_case(folder)?;
        let mut policies = Vec::new();
        for entry in &manifest.policies {
            policies.push(StoredPolicy::read(entry, folder.policy(&entry.name), &manifest)?);
        }
        let verification = read_json_if_there(&folder.verification())?;
        let linear = StoredModel::read(folder)?;
        Ok(Self { manifest, case, policies, stability, linear, verification })
    }

    /// A run of one policy, which need not be on disk.
    pub fn of_one(manifest: &Manifest, policy: StoredPolicy) -> Self {
        Self {
            manifest: manifest.clone(),
            case: String::new(),
            policies: vec![policy],
            stability: None,
            linear: None,
            verification: None,
        }
    }

    pub fn is_flow(&self) -> bool {
        self.manifest.plant.is_flow()
    }

    /// How far from the origin the flow is shown, in D.
    pub fn resolved_length(&self) -> f64 {
        self.manifest.grid.map_or(ALWAYS_RESOLVED, |grid| grid.resolved_length)
    }

    /// The policy of this name.
    pub fn find(&self, name: &str) -> Option<&StoredPolicy> {
        self.policies.iter().find(|policy| policy.name == name)
    }

    /// The constant actions that ORA's search tried, if the run has one.
    pub fn constants(&self) -> Option<&Constants> {
        self.find("ora")?.constants.as_ref()
    }
}

/// The case as it was run. `case.toml` may have been edited since, so it serves only for a folder of
/// an early release, which has no origin.
fn read_case(folder: &RunFolder) -> Result<String> {
    if let Some(origin) = folder.read_origin()? {
        return Ok(origin.case);
    }
    let bytes = std::fs::read(folder.case()).map_err(|error| Error::read(&folder.case(), error))?;
    Ok(String::from_utf8_lossy(&bytes).into())
}
