//! The few gates by which the cycles of a system are told apart.
//!
//! *Upstream* is the largest feedback component, and whatever that or a constraint reads. The *cutset*
//! is a feedback vertex set of that. So its recent values and the inputs decide all that is upstream.

use crate::circuit::{Gate, Signal};
use crate::containers::lists::Lists;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::structure::feedback::{self, Cycles};
use crate::dynamics::structure::resting;
use crate::dynamics::system::System;
use crate::dynamics::tuning::cost;
use crate::network::strong_components;

pub(super) struct Cutset {
    /// Has the cycles of the given system, and more inputs.
    pub(super) system: System,
    /// The gates of the cutset, sorted.
    pub(super) members: Vec<usize>,
    /// For each member, the most steps after which a member reads it.
    pub(super) reaches: Vec<usize>,
    /// The number of steps of the cutset that decide the state upstream.
    pub(super) memory: usize,
    /// The inputs and the gates that only those feed, in order.
    pub(super) steady: Vec<usize>,
    /// The other gates that are upstream, and those that are not, in order.
    pub(super) upstream: Vec<usize>,
    pub(super) downstream: Vec<usize>,
    /// The inputs that are read upstream.
    pub(super) inputs: Vec<usize>,
    nexts: Vec<Option<Signal>>,
    pub(super) is_steady: Vec<bool>,
    /// For each gate, whether it is upstream or read there.
    pub(super) is_in_cone: Vec<bool>,
}

impl Cutset {
    /// Unless the system `may_be_cut`, nothing is downstream.
    pub(super) fn new(system: &System, may_be_cut: bool, meter: &mut Meter) -> Searched<Self> {
        let system = resting::as_inputs(system.clone(), meter)?;
        let nexts = system.nexts();
        let operands = system.operands(&nexts);
        let mut is_steady = Vec::with_capacity(system.size());
        for (own, next) in operands.iter().zip(&nexts) {
            is_steady.push(next.is_none() && own.iter().all(|&it| is_steady[it]));
        }
        let components = strong_components(&operands);
        let registers =
            |component: &&[usize]| component.iter().filter(|&&it| nexts[it].is_some()).count();
        let is_cyclic = |it: &&[usize]| it.len() > 1 || operands[it[0]].contains(&it[0]);
        let mut roots = match may_be_cut {
            true => {
                components.iter().filter(is_cyclic).max_by_key(registers).unwrap_or(&[]).to_vec()
            }
            false => (0..system.size()).collect(),
        };
        roots.extend(system.constraints.iter().map(|it| it.gate()));
        let is_in_cone = operands.reached_from(roots);
        let (steady, moving): (Vec<_>, Vec<_>) = (0..system.size()).partition(|&it| is_steady[it]);
        let (upstream, downstream): (Vec<_>, Vec<_>) =
            moving.into_iter().partition(|&it| is_in_cone[it]);
        let arrows = |gate: usize| operands[gate].iter().map(|&it| (it, false));
        let members = feedback::vertex_set(Cycles::All, operands.len(), &upstream, arrows, meter)?;
        let is_input = |&it: &usize| is_in_cone[it] && system.circuit.gates()[it] == Gate::Free;
        let inputs = steady.iter().copied().filter(is_input).collect();
        let mut cutset = Self {
            system,
            members,
            reaches: Vec::new(),
            memory: 0,
            steady,
            upstream,
            downstream,
            inputs,
            nexts,
            is_steady,
            is_in_cone,
        };
        cutset.measure(&operands);
        Ok(cutset)
    }

    /// Finds the most registers on a path from each gate that passes no member.
    fn measure(&mut self, operands: &Lists<usize>) {
        let mut cut = Lists::default();
        for (gate, own) in operands.iter().enumerate() {
            let is_inner =
                |&it: &usize| self.is_in_cone[gate] && !self.is_steady[it] && !self.is_member(it);
            cut.push(own.iter().copied().filter(is_inner));
        }
        let (order, mut reaches) = (strong_components(&cut), vec![0; operands.len()]);
        for &gate in order.iter().rev().flatten().filter(|&&it| self.is_in_cone[it]) {
            let own = if self.is_member(gate) { 0 } else { reaches[gate] };
            let steps = own + usize::from(self.nexts[gate].is_some());
            operands[gate].iter().for_each(|&it| reaches[it] = steps.max(reaches[it]));
            self.memory = self.memory.max(steps);
        }
        self.reaches = self.members.iter().map(|&it| reaches[it]).collect();
    }

    /// All that is upstream, in order, with the steady gates that it reads.
    pub(super) fn cone(&self) -> impl Iterator<Item = usize> {
        (0..self.system.size()).filter(|&it| self.is_in_cone[it])
    }

    /// The steps for stepping what is upstream on constants.
    pub(super) fn step_cost(&self) -> usize {
        cost::CALL + cost::FOLLOW * self.upstream.len() / cost::WORDS_PER_STEP
    }

    pub(super) fn is_member(&self, gate: usize) -> bool {
        self.members.binary_search(&gate).is_ok()
    }

    /// Whether `gate` is an input, or the constant.
    pub(super) fn is_input(&self, gate: usize) -> bool {
        self.is_steady[gate] && self.system.circuit.gates()[gate].operands().next().is_none()
    }

    /// The next value of the register at `gate`, which is no input.
    pub(super) fn next(&self, gate: usize) -> Signal {
        self.nexts[gate].expect("it is a register")
    }
}
