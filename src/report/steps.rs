//! The steps of a report, which name variables as the original's file does.

use compact_str::CompactString;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

type Spelled = SmallVec<[String; 1]>;

/// One step. A rule is a condition for each level from 1 up, in the report's
/// [`notation`](super::notation); the highest that holds decides.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StepEntry {
    pub(crate) pass: StepKind,
    /// The variable that goes, or the one that is made.
    pub(crate) variable: CompactString,
    /// The level of a fixed or constant variable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) level: Option<u8>,
    /// Whether a fixed or constant variable is still in the model.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) stays: bool,
    /// What replaces the variable, or what a fused one is of its members.
    #[serde(default, skip_serializing_if = "SmallVec::is_empty")]
    pub(crate) rule: Spelled,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) members: Vec<CompactString>,
    /// The rule of each fused member, which reads the new variable in place of the members.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) member_rules: Vec<Spelled>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StepKind {
    Fix,
    /// The variable cannot influence an observed one.
    Observe,
    Merge,
    Constant,
    Unread,
    Steady,
    Dependent,
    Fuse,
    Eliminate,
    Certified,
}

impl StepEntry {
    /// Its conditions, in the order in which they are read.
    pub(super) fn conditions(&self) -> impl Iterator<Item = &String> {
        self.rule.iter().chain(self.member_rules.iter().flatten())
    }

    pub(super) fn new(pass: StepKind, variable: &str) -> Self {
        let (rule, members, member_rules) = Default::default();
        Self {
            pass,
            variable: variable.into(),
            level: None,
            stays: false,
            rule,
            members,
            member_rules,
        }
    }
}

impl StepKind {
    /// Whether the step cuts the model down to the question, before any pass.
    pub(crate) fn is_of_scope(self) -> bool {
        matches!(self, Self::Fix | Self::Observe)
    }

    /// As the report spells it.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
