//! Proves, without a search, that the target comes and goes in every attractor of a trap space.
//!
//! Give each of some *pivots*, which meet every negative cycle, a retained value. Every asynchronous
//! attractor then has a state in which only pivots can move, and those only away from that value. If no
//! such state meets the target, no attractor does throughout. The SAT solver tells which fixings would
//! spoil that proof, and those are far fewer than the registers that move.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::circuit::{Signal, Solver};
use crate::dynamics::system::{Bits, Space, System};
use crate::dynamics::tuning::control::RETAINED_TRIES;
use crate::dynamics::{Meter, Searched};

pub(super) struct Restless<'a> {
    system: &'a System,
    solver: Solver<'a>,
    /// For each register, the signals that it is fixed off, and on.
    is_fixed: Vec<[Signal; 2]>,
    /// Each pivot, with the signal that its retained value is on.
    pivots: Vec<(usize, Signal)>,
    random: ChaCha8Rng,
}

pub(super) struct Proof {
    /// The registers whose values in the trap space it uses.
    pub(super) held: Vec<usize>,
    /// Registers that must not be fixed at the other value than this, or must stay fixed at it.
    pub(super) leaning: Vec<(usize, bool)>,
}

impl<'a> Restless<'a> {
    pub(super) fn new(
        system: &'a System,
        pivots: &[usize],
        target: &[(usize, bool)],
        meter: &Meter,
    ) -> Self {
        let mut circuit = system.circuit.clone();
        let is_fixed =
            Vec::from_iter(system.registers.iter().map(|_| [circuit.free(), circuit.free()]));
        let pivots = Vec::from_iter(pivots.iter().map(|&it| (it, circuit.free())));
        let mut solver = Solver::owning(circuit, meter.monitor());
        solver.branch_on_free_bits();
        solver.prepare_assumed(
            is_fixed.iter().flatten().copied().chain(pivots.iter().map(|it| it.1)),
        );
        for (number, (register, &[off, on])) in system.registers.iter().zip(&is_fixed).enumerate() {
            let retained = pivots.binary_search_by_key(&number, |it| it.0).map(|it| pivots[it].1);
            let [may_rise, may_fall] = retained.map_or([Signal::FALSE; 2], |it| [!it, it]);
            solver.require_any(&[!off, !register.bit]);
            solver.require_any(&[!on, register.bit]);
            solver.require_any(&[register.bit, !register.next, off, may_rise]);
            solver.require_any(&[!register.bit, register.next, on, may_fall]);
        }
        for &(register, value) in target {
            solver.require_any(&[system.registers[register].bit.negated_if(!value)]);
        }
        Self { system, solver, is_fixed, pivots, random: ChaCha8Rng::seed_from_u64(0) }
    }

    /// A proof for `space` under the `given` fixings, if one is found. The first retained values are those of `state`.
    pub(super) fn prove(
        &mut self,
        space: &Space,
        given: &Space,
        mut state: Bits,
        meter: &mut Meter,
    ) -> Searched<Option<Proof>> {
        let registers = &self.system.registers;
        let held = (0..space.len()).filter(|&it| given[it].is_none());
        let held = Vec::from_iter(
            held.filter_map(|it| Some((it, registers[it].bit.negated_if(!space[it]?)))),
        );
        let mut fixings = Vec::new();
        for (register, (&signals, value)) in self.is_fixed.iter().zip(given).enumerate() {
            match *value {
                Some(on) => fixings.push(((register, on), signals[usize::from(on)])),
                None => fixings.extend(
                    [true, false].into_iter().zip(signals).map(|(on, it)| ((register, on), !it)),
                ),
            }
        }
        for _ in 0..RETAINED_TRIES {
            let retained = self.pivots.iter().map(|&(it, signal)| signal.negated_if(!state[it]));
            let assumed = Vec::from_iter(
                retained.chain(held.iter().map(|it| it.1)).chain(fixings.iter().map(|it| it.1)),
            );
            if !meter.solve(&mut self.solver, &assumed)? {
                let held =
                    held.iter().filter(|it| self.solver.has_failed(it.1)).map(|it| it.0).collect();
                let leaning = fixings
                    .iter()
                    .filter(|it| self.solver.has_failed(it.1))
                    .map(|it| it.0)
                    .collect();
                return Ok(Some(Proof { held, leaning }));
            }
            // Turning round a pivot that can move rules out the state that was found.
            let can_move = |it: &usize| {
                given[*it].is_none()
                    && self.solver.is_on(registers[*it].bit)
                        != self.solver.is_on(registers[*it].next)
            };
            let moving = Vec::from_iter(self.pivots.iter().map(|it| it.0).filter(can_move));
            if moving.is_empty() {
                break;
            }
            state[moving[self.random.gen_range(0..moving.len())]] ^= true;
        }
        Ok(None)
    }
}
