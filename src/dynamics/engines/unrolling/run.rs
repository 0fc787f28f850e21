//! Steps the system of a cutset, on constants or on signals of a new circuit.

use std::mem;

use rustc_hash::FxHashMap;

use super::cutset::Cutset;
use crate::circuit::{Gate, Signal, Values};
use crate::dynamics::meter::{Meter, Searched, admit};
use crate::dynamics::system::{Bits, Register, System};
use crate::dynamics::tuning::{cost, most};

/// The values of the cutset at each time of a cycle.
pub(super) type Pattern = Vec<Bits>;

pub(super) struct Run<'a> {
    cutset: &'a Cutset,
    /// Holds the gates that do not fold to constants.
    target: System,
    /// The value of each gate at the last step, and at the one before.
    now: Values<Signal>,
    before: Values<Signal>,
}

impl<'a> Run<'a> {
    /// Those inputs to which `value` gives none are inputs of the target.
    pub(super) fn new(cutset: &'a Cutset, value: impl Fn(usize) -> Option<bool>) -> Self {
        let now = Values::new(&cutset.system.circuit);
        let mut run = Self { cutset, target: System::default(), before: now.clone(), now };
        for &gate in &cutset.steady {
            let own = match cutset.system.circuit.gates()[gate] {
                Gate::Free => value(gate).map_or_else(|| run.input(), Signal::constant),
                _ => run.evaluate(gate),
            };
            run.set(gate, own);
        }
        run.before = run.now.clone();
        run
    }

    /// A new input of the target.
    pub(super) fn input(&mut self) -> Signal {
        let bit = self.target.circuit.free();
        self.target.registers.push(Register::new(bit, bit));
        bit
    }

    /// Takes a step upstream, in which each member of the cutset takes the value that `member` makes
    /// of its number and of what its rule gives.
    pub(super) fn step(&mut self, mut member: impl FnMut(usize, Signal) -> Signal) {
        mem::swap(&mut self.now, &mut self.before);
        let mut number = 0;
        for &gate in &self.cutset.upstream {
            let mut own = self.evaluate(gate);
            if self.cutset.members.get(number) == Some(&gate) {
                (own, number) = (member(number, own), number + 1);
            }
            self.set(gate, own);
        }
    }

    /// Runs on from a constant state. Gives the number of steps until it is on a cycle or breaks a
    /// constraint, and that cycle.
    pub(super) fn settle(&mut self, meter: &mut Meter) -> Searched<(usize, Option<Pattern>)> {
        let (cutset, gates) = (self.cutset, self.cutset.system.circuit.gates());
        let registers: Vec<_> =
            cutset.upstream.iter().filter(|&&it| gates[it] == Gate::Free).collect();
        let (mut times, mut pattern) = (FxHashMap::<Bits, usize>::default(), Pattern::new());
        loop {
            admit(times.len() * (registers.len() + cutset.members.len() + 128), most::STATE_BYTES)?;
            meter.spend(cutset.step_cost())?;
            self.step(|_, own| own);
            if cutset.system.constraints.iter().any(|&it| self.now[it] != Signal::TRUE) {
                return Ok((pattern.len(), None));
            }
            let is_on = |&gate: &usize| self.now[Signal::of_gate(gate)] == Signal::TRUE;
            if let Some(first) =
                times.insert(registers.iter().copied().map(is_on).collect(), pattern.len())
            {
                return Ok((first, Some(pattern.split_off(first))));
            }
            pattern.push(cutset.members.iter().map(is_on).collect());
        }
    }

    /// The system of the inputs and of what is downstream, while the cutset goes round `pattern` and
    /// its rules agree. One step of it is one round.
    pub(super) fn driven(mut self, pattern: &[Vec<Signal>], meter: &mut Meter) -> Searched<System> {
        let (cutset, gates) = (self.cutset, self.cutset.system.circuit.gates());
        let start = pattern.len() - cutset.memory % pattern.len();
        for values in pattern.iter().cycle().skip(start).take(cutset.memory) {
            self.pay(cutset.upstream.len(), meter)?;
            self.step(|number, _| values[number]);
        }
        let registers: Vec<_> =
            cutset.downstream.iter().copied().filter(|&it| gates[it] == Gate::Free).collect();
        let bits: Vec<_> = registers.iter().map(|_| self.target.circuit.free()).collect();
        let (mut state, mut agreements) = (bits.clone(), Vec::new());
        for values in pattern {
            self.pay(cutset.upstream.len() + cutset.downstream.len(), meter)?;
            self.step(|number, own| {
                agreements.push([own, values[number]]);
                values[number]
            });
            let System { circuit, constraints, .. } = &mut self.target;
            constraints.extend(agreements.drain(..).map(|[own, given]| !circuit.xor(own, given)));
            constraints.extend(cutset.system.constraints.iter().map(|&it| self.now[it]));
            registers.iter().zip(&state).for_each(|(&gate, &bit)| self.set(gate, bit));
            let downstream = cutset.system.circuit.gates_at(cutset.downstream.iter().copied());
            self.now.update(&mut self.target.circuit, downstream);
            state = registers.iter().map(|&it| self.now[cutset.next(it)]).collect();
        }
        let System { registers, constraints, .. } = &mut self.target;
        registers.extend(bits.into_iter().zip(state).map(|(bit, next)| Register::new(bit, next)));
        constraints.sort_unstable();
        constraints.dedup();
        constraints.retain(|&it| it != Signal::TRUE);
        Ok(self.target)
    }

    fn pay(&self, gates: usize, meter: &mut Meter) -> Searched<()> {
        admit(self.target.size() + self.target.constraints.len() + gates, most::GATES)?;
        meter.spend(cost::BUILD + gates / cost::FOLLOW)
    }

    #[inline]
    fn evaluate(&mut self, gate: usize) -> Signal {
        let own = self.cutset.system.circuit.gates()[gate]
            .value(&mut self.target.circuit, |it| self.now[it]);
        own.unwrap_or_else(|| self.before[self.cutset.next(gate)])
    }

    fn set(&mut self, gate: usize, value: Signal) {
        self.now.set(Signal::of_gate(gate), value);
    }
}
