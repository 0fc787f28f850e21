//! Circuits over just those variables of a network that a question involves.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Circuit, Signal, Simulation};
use crate::containers::id::VariableId;
use crate::network::{Formula, Level, Network, Operator, Rule};

/// A level, as the signals that say whether it is at least 1, at least 2, and so on.
#[derive(Clone, Debug)]
pub(crate) struct Levels(pub(super) SmallVec<[Signal; 4]>);

/// The level of each variable that is not at 0.
pub(crate) type SparseState = BTreeMap<VariableId, Level>;

/// A circuit that gains its variables as they are asked for, so that its cost does not depend on
/// the size of the network.
#[derive(Default)]
pub(crate) struct Sketch {
    pub(crate) circuit: Circuit,
    variables: FxHashMap<VariableId, Levels>,
}

impl Levels {
    pub(crate) fn constant(level: Level) -> Self {
        (0..level).map(|_| Signal::TRUE).collect()
    }

    /// Whether `level` is reached, which may be 0 or above the maximum.
    pub(crate) fn at_least(&self, level: Level) -> Signal {
        match usize::from(level).checked_sub(1) {
            None => Signal::TRUE,
            Some(position) => self.0.get(position).copied().unwrap_or(Signal::FALSE),
        }
    }

    /// Whether the level is at least 1, at least 2, and so on.
    pub(crate) fn signals(&self) -> &[Signal] {
        &self.0
    }

    pub(crate) fn max(&self) -> Level {
        Level::try_from(self.0.len()).expect("there is a signal for each level")
    }

    /// The level in the first lane of `simulation`.
    pub(crate) fn value(&self, simulation: &Simulation) -> Level {
        self.0.iter().map(|&signal| Level::from(simulation.value(signal, 0))).sum()
    }
}

impl FromIterator<Signal> for Levels {
    fn from_iter<I: IntoIterator<Item = Signal>>(signals: I) -> Self {
        Self(signals.into_iter().collect())
    }
}

impl Sketch {
    /// The level of `id`, which is free from 0 to `max`.
    pub(crate) fn variable(&mut self, id: VariableId, max: Level) -> Levels {
        let create = || self.circuit.free_levels(max).collect();
        self.variables.entry(id).or_insert_with(create).clone()
    }

    /// The AND, OR or XOR of each level: the minimum, the maximum or the parity.
    pub(crate) fn merge(&mut self, operator: Operator, operands: &[Levels]) -> Levels {
        let top = operands.iter().map(Levels::max).max().unwrap_or(0);
        let join =
            |level| self.circuit.join(operator, operands.iter().map(|it| it.at_least(level)));
        (1..=top).map(join).collect()
    }

    /// The next level of `id`, whose rule is known, where `read` gives the level of each variable.
    pub(crate) fn next(
        &mut self,
        network: &Network,
        id: VariableId,
        mut read: impl FnMut(&mut Self, VariableId) -> Levels,
    ) -> Levels {
        let Rule::Known(rule) = &network[id].rule else {
            assert!(!matches!(network[id].rule, Rule::Unknown(_)), "the rule must be known");
            let own = read(self, id);
            return (1..=network[id].max).map(|level| own.at_least(level)).collect();
        };
        let mut regulators = FxHashMap::default();
        for (regulator, _) in rule.formulas().iter().flat_map(Formula::atoms) {
            regulators.entry(regulator).or_insert_with(|| read(self, regulator));
        }
        self.circuit.level_by(rule.formulas(), |id, level| regulators[&id].at_least(level))
    }

    /// The merged next level of `members`, as in [`next`](Self::next).
    pub(crate) fn merged_next(
        &mut self,
        network: &Network,
        operator: Operator,
        members: &[VariableId],
        read: impl Fn(&mut Self, VariableId) -> Levels,
    ) -> Levels {
        let levels: Vec<_> = members.iter().map(|&id| self.next(network, id, &read)).collect();
        self.merge(operator, &levels)
    }

    /// The state in the first lane of `simulation`.
    pub(crate) fn state(&self, simulation: &Simulation) -> SparseState {
        let levels = self.variables.iter().map(|(&id, levels)| (id, levels.value(simulation)));
        levels.filter(|&(_, level)| level > 0).collect()
    }
}
