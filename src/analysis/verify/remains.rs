//! The network that a report's steps leave of a model, as a circuit.

use rustc_hash::FxHashMap;

use super::rules::Rules;
use crate::circuit::{Circuit, Cone, Levels, Signal, Sketch};
use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::Result;
use crate::network::{Level, Network};
use crate::run::monitor::Monitor;

/// Its variables are in the order of the report's blocks.
pub(crate) struct Remains {
    pub(super) circuit: Circuit,
    /// The variable and the level of each free bit. These are the first gates after the constant.
    pub(super) bits: Vec<(VariableId, Level)>,
    pub(crate) variables: Vec<Remnant>,
}

pub(crate) struct Remnant {
    pub(crate) name: String,
    pub(crate) max: Level,
    /// `None` if the rule is unknown.
    pub(crate) next: Option<Levels>,
}

impl Remains {
    /// All of `network`, with its variables in this `order`.
    pub(crate) fn of(network: &Network, order: &[VariableId], monitor: &Monitor) -> Result<Self> {
        Rules::new(network, monitor)?.into_remains(order)
    }

    /// The work of one [`step`](Self::step).
    pub(crate) fn gates(&self) -> usize {
        self.circuit.gates().len()
    }

    /// The synchronous successor of `state`. Every rule must be known.
    pub(crate) fn step(&self, state: &[Level]) -> Vec<Level> {
        let simulation = self.circuit.simulate(|bit| {
            let (id, level) = self.owner(bit);
            u64::from(state[id.index()] >= level)
        });
        let next = |it: &Remnant| it.next.as_ref().expect("the rule is known").value(&simulation);
        self.variables.iter().map(next).collect()
    }

    /// Builds the successor of `state` in `target`. Without a state, or where a rule is unknown, a level is free.
    pub(crate) fn successor(&self, target: &mut Circuit, state: Option<&[Levels]>) -> Vec<Levels> {
        let copies = state.map(|state| {
            self.circuit.fold(target, |bit| {
                let (id, level) = self.owner(bit);
                state[id.index()].at_least(level)
            })
        });
        let next = |it: &Remnant| match it.next.as_ref().zip(copies.as_ref()) {
            Some((next, copies)) => next.signals().iter().map(|&it| copies[it]).collect(),
            None => target.free_levels(it.max).collect(),
        };
        self.variables.iter().map(next).collect()
    }

    /// Builds the next level of `id`, whose rule is known, in `sketch`.
    pub(super) fn next(&self, id: VariableId, sketch: &mut Sketch) -> Levels {
        let next = self.variables[id.index()].next.as_ref().expect("the rule is known");
        let cone = || Cone::of(&self.circuit, next.signals());
        let image = |bit| {
            let (id, level) = self.owner(bit);
            (bit, sketch.variable(id, self.variables[id.index()].max).at_least(level))
        };
        let images: FxHashMap<_, _> = cone().into_free_bits().map(image).collect();
        cone().copy(&mut sketch.circuit, |_, bit| images[&bit]).into_iter().collect()
    }

    fn owner(&self, bit: Signal) -> (VariableId, Level) {
        self.bits[bit.gate() - 1]
    }
}
