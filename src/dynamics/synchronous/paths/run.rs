//! Steps the machine of a hub, on constants or on signals of a new circuit.

use std::mem;

use rustc_hash::FxHashMap;

use super::hub::Hub;
use crate::circuit::{Gate, Signal};
use crate::dynamics::effort::{Effort, Searched, Stop};
use crate::dynamics::machine::{Bits, MOST_GATES, MOST_STATE_BYTES, Machine, Register};

/// The values of the hub at each time of a cycle.
pub(super) type Pattern = Vec<Bits>;

pub(super) struct Run<'a> {
    hub: &'a Hub,
    /// Holds the gates that do not fold to constants.
    target: Machine,
    /// The value of each gate at the last step, and at the one before.
    now: Vec<Signal>,
    before: Vec<Signal>,
}

impl<'a> Run<'a> {
    /// Those inputs to which `value` gives none are inputs of the target.
    pub(super) fn new(hub: &'a Hub, value: impl Fn(usize) -> Option<bool>) -> Self {
        let now = vec![Signal::FALSE; hub.machine.size()];
        let mut run = Self { hub, target: Machine::default(), now, before: Vec::new() };
        for &gate in &hub.steady {
            run.now[gate] = match hub.machine.circuit.gates()[gate] {
                Gate::Free => value(gate).map_or_else(|| run.input(), Signal::constant),
                _ => run.evaluate(gate),
            };
        }
        run.before = run.now.clone();
        run
    }

    /// A new input of the target.
    pub(super) fn input(&mut self) -> Signal {
        let bit = self.target.circuit.free();
        self.target.registers.push(Register { bit, next: bit });
        bit
    }

    /// Takes a step upstream, in which each member of the hub takes the value that `member` makes
    /// of its number and of what its rule gives.
    pub(super) fn step(&mut self, mut member: impl FnMut(usize, Signal) -> Signal) {
        mem::swap(&mut self.now, &mut self.before);
        let mut number = 0;
        for &gate in &self.hub.upstream {
            self.now[gate] = self.evaluate(gate);
            if self.hub.members.get(number) == Some(&gate) {
                self.now[gate] = member(number, self.now[gate]);
                number += 1;
            }
        }
    }

    /// Runs on from a constant state. Gives the number of steps until it is on a cycle or breaks a
    /// constraint, and that cycle.
    pub(super) fn settle(&mut self, effort: &mut Effort) -> Searched<(usize, Option<Pattern>)> {
        let (hub, gates) = (self.hub, self.hub.machine.circuit.gates());
        let registers: Vec<_> =
            hub.upstream.iter().filter(|&&it| gates[it] == Gate::Free).collect();
        let (mut times, mut pattern) = (FxHashMap::<Bits, usize>::default(), Pattern::new());
        loop {
            if times.len() * (registers.len() + hub.members.len() + 128) > MOST_STATE_BYTES {
                return Err(Stop::TooLarge);
            }
            effort.spend(16 + hub.upstream.len() / 4)?;
            self.step(|_, own| own);
            if hub.machine.constraints.iter().any(|&it| value(&self.now, it) != Signal::TRUE) {
                return Ok((pattern.len(), None));
            }
            let is_on = |&gate: &usize| self.now[gate] == Signal::TRUE;
            if let Some(first) =
                times.insert(registers.iter().copied().map(is_on).collect(), pattern.len())
            {
                return Ok((first, Some(pattern.split_off(first))));
            }
            pattern.push(hub.members.iter().map(is_on).collect());
        }
    }

    /// The machine of the inputs and of what is downstream, while the hub goes round `pattern` and
    /// its rules agree. One step of it is one round.
    pub(super) fn driven(
        mut self,
        pattern: &[Vec<Signal>],
        effort: &mut Effort,
    ) -> Searched<Machine> {
        let (hub, gates) = (self.hub, self.hub.machine.circuit.gates());
        for values in
            pattern.iter().cycle().skip(pattern.len() - hub.memory % pattern.len()).take(hub.memory)
        {
            self.pay(hub.upstream.len(), effort)?;
            self.step(|number, _| values[number]);
        }
        let registers: Vec<_> =
            hub.downstream.iter().copied().filter(|&it| gates[it] == Gate::Free).collect();
        let bits: Vec<_> = registers.iter().map(|_| self.target.circuit.free()).collect();
        let (mut state, mut agreements) = (bits.clone(), Vec::new());
        for values in pattern {
            self.pay(hub.upstream.len() + hub.downstream.len(), effort)?;
            self.step(|number, own| {
                agreements.push([own, values[number]]);
                values[number]
            });
            let Machine { circuit, constraints, .. } = &mut self.target;
            constraints.extend(agreements.drain(..).map(|[own, given]| !circuit.xor(own, given)));
            constraints.extend(hub.machine.constraints.iter().map(|&it| value(&self.now, it)));
            registers.iter().zip(&state).for_each(|(&gate, &bit)| self.now[gate] = bit);
            for &gate in hub.downstream.iter().filter(|&&it| gates[it] != Gate::Free) {
                self.now[gate] = self.evaluate(gate);
            }
            state = registers.iter().map(|&it| value(&self.now, hub.next(it))).collect();
        }
        self.target
            .registers
            .extend(bits.into_iter().zip(state).map(|(bit, next)| Register { bit, next }));
        self.target.constraints.sort_unstable();
        self.target.constraints.dedup();
        self.target.constraints.retain(|&it| it != Signal::TRUE);
        Ok(self.target)
    }

    fn pay(&self, gates: usize, effort: &mut Effort) -> Searched<()> {
        if self.target.size() + self.target.constraints.len() + gates > MOST_GATES {
            return Err(Stop::TooLarge);
        }
        effort.spend(8 + gates / 2)
    }

    #[inline]
    fn evaluate(&mut self, gate: usize) -> Signal {
        let (circuit, now) = (&mut self.target.circuit, &self.now);
        match self.hub.machine.circuit.gates()[gate] {
            Gate::False => Signal::FALSE,
            Gate::Free => value(&self.before, self.hub.next(gate)),
            Gate::And(a, b) => circuit.and(value(now, a), value(now, b)),
            Gate::Xor(a, b) => circuit.xor(value(now, a), value(now, b)),
        }
    }
}

fn value(gates: &[Signal], signal: Signal) -> Signal {
    gates[signal.gate()].negated_if(signal.is_negated())
}
