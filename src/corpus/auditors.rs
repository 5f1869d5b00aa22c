//! One auditor for each policy. While files are being edited, what the auditors have read outlasts a pass.

use std::ffi::OsString;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::audit::Auditor;
use crate::files::Clock;
use crate::settings::Policy;
use crate::xml::KnownMembers;

/// By the fingerprint of their policy.
#[derive(Default)]
pub struct Auditors {
    current: FxHashMap<u64, Arc<Auditor>>,
    /// These may remember files that have changed since, so only their schemas are of use.
    retired: FxHashMap<u64, Arc<Auditor>>,
}

impl Auditors {
    pub fn get(
        &mut self,
        policy: &Arc<Policy>,
        clock: Clock,
        known_members: &Arc<KnownMembers>,
    ) -> anyhow::Result<Arc<Auditor>> {
        if let Some(auditor) = self.current.get(&policy.fingerprint) {
            return Ok(auditor.clone());
        }
        let earlier = self.retired.remove(&policy.fingerprint);
        let auditor = Arc::new(Auditor::after(earlier.as_deref(), policy.clone(), clock, known_members.clone())?);
        self.current.insert(policy.fingerprint, auditor.clone());
        Ok(auditor)
    }

    /// Whether none is in use.
    pub fn is_empty(&self) -> bool {
        self.current.is_empty()
    }

    /// Whether any of them has read one of these files for the sake of another.
    pub fn remember_any(&self, files: &FxHashSet<OsString>) -> bool {
        self.current.values().any(|auditor| files.iter().any(|file| auditor.remembers(file.as_ref())))
    }

    /// Makes them forget all but their schemas, and drops those whose policy is not among these.
    pub fn retire<'a>(&mut self, policies: impl Iterator<Item = &'a Arc<Policy>>) {
        let in_force: FxHashSet<u64> = policies.map(|policy| policy.fingerprint).collect();
        self.retired.extend(self.current.drain());
        self.retired.retain(|fingerprint, _| in_force.contains(fingerprint));
    }
}
