//! The options that are one of a few words.

use std::fmt;

/// The operation by which the members of a block are merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Monoid {
    /// All members are on. On a multi-valued network this is [`Min`](Self::Min).
    And,
    /// Some member is on. On a multi-valued network this is [`Max`](Self::Max).
    Or,
    /// An odd number of members are on. For Boolean networks only.
    Xor,
    /// The lowest level. On a Boolean network this is [`And`](Self::And).
    Min,
    /// The highest level. On a Boolean network this is [`Or`](Self::Or).
    Max,
    /// The sum, for real-valued systems.
    Plus,
    /// The product, for real-valued systems.
    Times,
}

impl Monoid {
    pub(crate) const ALL: [Self; 7] =
        [Self::And, Self::Or, Self::Xor, Self::Min, Self::Max, Self::Plus, Self::Times];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Min => "min",
            Self::Max => "max",
            Self::Plus => "plus",
            Self::Times => "times",
        }
    }
}

impl fmt::Display for Monoid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A built-in initial partition. Variables in different initial blocks are never merged.
///
/// An *input* keeps its value. An *output* is any other variable on which no rule but its own
/// depends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Grouping {
    /// The outputs in one block, the rest in another.
    Outputs,
    /// Each output alone, the rest in one block.
    EachOutput,
    /// The inputs in one block, the rest in another.
    Inputs,
    /// Each input alone, the rest in one block.
    EachInput,
    /// All variables in one block.
    Single,
}

impl Grouping {
    pub(crate) const ALL: [Self; 5] =
        [Self::Outputs, Self::EachOutput, Self::Inputs, Self::EachInput, Self::Single];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Outputs => "outputs",
            Self::EachOutput => "each-output",
            Self::Inputs => "inputs",
            Self::EachInput => "each-input",
            Self::Single => "single",
        }
    }
}

/// What a reduction must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preserve {
    /// Synchronous trajectories, as seen through merged variables. This is the default.
    Trajectories,
    /// The asynchronous attractors, one to one. These are the ones that AEON finds.
    AsyncAttractors,
    /// The synchronous attractors, one to one and with their lengths.
    SyncAttractors,
    /// The fixed points, one to one.
    FixedPoints,
}

impl Preserve {
    pub(crate) const ALL: [Self; 4] =
        [Self::AsyncAttractors, Self::SyncAttractors, Self::FixedPoints, Self::Trajectories];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Trajectories => "trajectories",
            Self::AsyncAttractors => "async-attractors",
            Self::SyncAttractors => "sync-attractors",
            Self::FixedPoints => "fixed-points",
        }
    }
}

impl fmt::Display for Preserve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Which variables change in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Update {
    /// All of them, each to the level that its rule gives.
    Synchronous,
    /// Any one of them, by one level towards the level that its rule gives.
    Asynchronous,
}

impl Update {
    pub(crate) const ALL: [Self; 2] = [Self::Synchronous, Self::Asynchronous];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Synchronous => "sync",
            Self::Asynchronous => "async",
        }
    }
}

/// Whether a real-valued system moves in steps or flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Time {
    /// x(t+1) = f(x(t)).
    Discrete,
    /// dx/dt = f(x).
    Continuous,
}

impl Time {
    pub(crate) const ALL: [Self; 2] = [Self::Discrete, Self::Continuous];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Discrete => "discrete",
            Self::Continuous => "continuous",
        }
    }
}
