//! Registers that change in no attractor.
//!
//! As inputs, they no longer multiply the patterns of what they feed. Published models seldom gain by
//! that, but a core below many small switches is unrolled up to a hundred times as fast.

use smallvec::{SmallVec, smallvec};

use crate::circuit::{Gate, Signal, Solver, Values};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::system::{Register, System, differences};
use crate::dynamics::tuning::{cost, splitting, structure};
use crate::network::{Operator, steady_nodes, strong_components};

/// Whether `register` keeps some value once it has it, as `x | a` does, given the signals that are
/// always on. Some such *latches* go unnoticed.
pub(crate) fn is_latch(gates: &[Gate], register: Register, is_on: impl Fn(Signal) -> bool) -> bool {
    [false, true].into_iter().any(|negated| {
        // The signals of which any one, by being on, keeps the register at this value.
        let mut causes: SmallVec<[_; 16]> = smallvec![register.next.negated_if(negated)];
        for _ in 0..splitting::LATCH_GATES {
            let Some(cause) = causes.pop() else { break };
            match gates[cause.gate()] {
                _ if cause == register.bit.negated_if(negated) => return true,
                Gate::And(a, b) if cause.is_negated() => causes.extend([!a, !b]),
                Gate::And(a, b) => {
                    causes.extend(is_on(a).then_some(b).into_iter().chain(is_on(b).then_some(a)));
                }
                _ => {}
            }
        }
        false
    })
}

/// A system with the same synchronous cycles, in which the registers that are shown to be steady are
/// inputs. They are constrained to equal their next values.
pub(crate) fn as_inputs(mut system: System, meter: &mut Meter) -> Searched<System> {
    meter.spend(cost::BUILD * system.size())?;
    make_inputs(&mut system, |gates, register| is_latch(gates, register, |_| false));
    let nexts = system.nexts();
    let operands = system.operands(&nexts);
    // To ask this of the largest component would be the whole search.
    let largest = strong_components(&operands).iter().map(<[_]>::len).max().unwrap_or(0);
    let mut proof = Proof {
        system: &system,
        copies: system.circuit.identity(),
        solver: Solver::on(&system.circuit, meter.monitor()),
        untold: system.registers.iter().copied().filter(|it| !it.is_input()).collect(),
    };
    let mut outcome = Ok(());
    let is_steady = steady_nodes(&operands, |component| {
        let registers = component.members.iter().filter_map(|&it| Some((it, nexts[it]?)));
        let registers: Vec<_> =
            registers.map(|it| Register::new(Signal::of_gate(it.0), it.1)).collect();
        if component.members.len() == largest || registers.len() > structure::RESTING_REGISTERS {
            return false;
        }
        proof.tell(component.is_steady);
        let rests =
            outcome.and_then(|()| proof.comes_to_rest(component.members, &registers, meter));
        outcome = rests.map(drop);
        rests == Ok(true)
    });
    outcome?;
    make_inputs(&mut system, |_, register| is_steady[register.bit.gate()]);
    Ok(system)
}

fn make_inputs(system: &mut System, rests: impl Fn(&[Gate], Register) -> bool) {
    for register in &mut system.registers {
        if !register.is_input() && rests(system.circuit.gates(), *register) {
            system.constraints.push(!system.circuit.xor(register.bit, register.next));
            register.next = register.bit;
        }
    }
}

struct Proof<'a> {
    system: &'a System,
    /// Each signal stands for itself, except while a component is stepped.
    copies: Values<Signal>,
    solver: Solver<'a>,
    /// The registers of which the solver does not know that they equal their next values.
    untold: Vec<Register>,
}

impl Proof<'_> {
    fn tell(&mut self, is_steady: &[bool]) {
        for register in self.untold.extract_if(.., |it| is_steady[it.bit.gate()]) {
            self.solver.require_equal(register.bit, register.next);
        }
    }

    /// Whether a component is shown to reach a fixed point from every state, within a few steps.
    fn comes_to_rest(
        &mut self,
        members: &[usize],
        registers: &[Register],
        meter: &mut Meter,
    ) -> Searched<bool> {
        let (mut gates, copies, circuit) =
            (members.to_vec(), &mut self.copies, self.solver.circuit());
        gates.sort_unstable();
        let (mut before, mut state) =
            (Vec::new(), Vec::from_iter(registers.iter().map(|it| it.bit)));
        meter.spend(self.untold.len())?;
        for _ in 0..registers.len() * 3 / 2 + 2 {
            meter.spend(cost::BUILD * gates.len())?;
            registers.iter().zip(&state).for_each(|(it, &bit)| copies.set(it.bit, bit));
            copies.update(circuit, self.system.circuit.gates_at(gates.iter().copied()));
            let next = registers.iter().map(|it| copies[it.next]).collect();
            before = std::mem::replace(&mut state, next);
        }
        gates.into_iter().map(Signal::of_gate).for_each(|own| copies.set(own, own));
        let differences = differences(circuit, &before, &state);
        let moves = [circuit.join(Operator::Or, differences)];
        let conflicts = structure::RESTING_CONFLICTS;
        Ok(meter.solve_within(&mut self.solver, &moves, conflicts)? == Some(false))
    }
}
