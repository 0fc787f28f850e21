//! Finds the registers that change on no cycle, and makes them inputs.
//!
//! Those are the latches, and each component that comes to rest once all that it reads is at rest.
//! As inputs, they are constrained to equal their next values, which leaves the cycles as they are.

use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Gate, Signal, Solver};
use crate::dynamics::effort::{Effort, Searched};
use crate::dynamics::frame::Graph;
use crate::dynamics::machine::{Machine, differences};
use crate::network::{Operator, strong_components};

/// The most registers of a component that is examined.
const MOST_REGISTERS: usize = 24;
/// The conflicts allowed for showing that one comes to rest.
const CONFLICTS: u64 = 300;

/// A machine with the same cycles, in which the registers that are shown to rest are inputs.
pub(super) fn as_inputs(mut machine: Machine, effort: &mut Effort) -> Searched<Machine> {
    effort.borrow(8 * machine.size())?;
    if let Some(graph) = Graph::new(&machine) {
        make_inputs(&mut machine, |gate| graph.is_known_latch(gate));
    }
    let (operands, nexts) = (machine.operands(), machine.nexts());
    let components = strong_components(&operands);
    let largest = components.iter().map(<[_]>::len).max().unwrap_or(0);
    let mut proof = Proof {
        machine: &machine,
        nexts: &nexts,
        circuit: machine.circuit.clone(),
        solver: effort.solver(),
    };
    let mut is_steady = vec![false; machine.size()];
    for component in components.iter() {
        // This holds for the moment, so that only what it reads from outside is asked.
        component.iter().for_each(|&gate| is_steady[gate] = true);
        let is_cyclic = component.len() > 1 || operands[component[0]].contains(&component[0]);
        // The search itself is for the largest.
        let rests = component.iter().flat_map(|&gate| &operands[gate]).all(|&it| is_steady[it])
            && (!is_cyclic
                || component.len() < largest && proof.comes_to_rest(component, effort)?);
        for &gate in component {
            is_steady[gate] = rests;
            if let Some(next) = nexts[gate].filter(|_| rests) {
                proof.solver.require_equal(&proof.circuit, Signal::new(2 * gate), next);
            }
        }
    }
    make_inputs(&mut machine, |gate| is_steady[gate]);
    Ok(machine)
}

fn make_inputs(machine: &mut Machine, rests: impl Fn(usize) -> bool) {
    for register in machine.registers.iter_mut().filter(|it| !it.is_input() && rests(it.bit.gate()))
    {
        machine.constraints.push(!machine.circuit.xor(register.bit, register.next));
        register.next = register.bit;
    }
}

/// The solver knows that each register that has been shown to rest equals its next value.
struct Proof<'a> {
    machine: &'a Machine,
    nexts: &'a [Option<Signal>],
    circuit: Circuit,
    solver: Solver,
}

impl Proof<'_> {
    /// Whether `component` is shown to reach a fixed point from every state, within a few steps.
    fn comes_to_rest(&mut self, component: &[usize], effort: &mut Effort) -> Searched<bool> {
        let mut gates = component.to_vec();
        gates.sort_unstable();
        let registers: Vec<_> =
            gates.iter().filter_map(|&it| Some((it, self.nexts[it]?))).collect();
        if registers.len() > MOST_REGISTERS {
            return Ok(false);
        }
        let mut state: Vec<_> = registers.iter().map(|it| Signal::new(2 * it.0)).collect();
        let mut before = Vec::new();
        for _ in 0..registers.len() * 3 / 2 + 2 {
            let mut copies: FxHashMap<_, _> =
                registers.iter().map(|it| it.0).zip(state.iter().copied()).collect();
            let find = |copies: &FxHashMap<usize, Signal>, it: Signal| {
                copies.get(&it.gate()).map_or(it, |copy| copy.negated_if(it.is_negated()))
            };
            for &gate in &gates {
                let copy = match self.machine.circuit.gates()[gate] {
                    Gate::And(a, b) => self.circuit.and(find(&copies, a), find(&copies, b)),
                    Gate::Xor(a, b) => self.circuit.xor(find(&copies, a), find(&copies, b)),
                    Gate::False | Gate::Free => continue,
                };
                copies.insert(gate, copy);
            }
            before = std::mem::replace(
                &mut state,
                registers.iter().map(|it| find(&copies, it.1)).collect(),
            );
            effort.borrow(16 * gates.len())?;
        }
        let differences = differences(&mut self.circuit, &before, &state);
        let moves = self.circuit.join(Operator::Or, differences);
        let answer = effort.past_turn(|effort| {
            effort.solve_within(&mut self.solver, &self.circuit, &[moves], CONFLICTS)
        })?;
        Ok(answer == Some(false))
    }
}
