//! What a candidate leaves of the system once its values have spread, as far as that bears on the target.

use super::lessons::{Set, has, put};
use crate::circuit::{Gate, Rails, Signal, Values};
use crate::dynamics::system::{Space, System};

/// Two bits for each gate. Candidates with the same residue are both controls, or neither is.
pub(super) type Residue = Set;

/// The space of the `given` values and of those that they force, which holds every attractor, and each signal there.
pub(super) fn percolated(system: &System, given: &Space) -> (Space, Values<Rails>) {
    let mut space = given.clone();
    loop {
        let (rails, mut has_grown) = (system.throughout(&space), false);
        for (value, register) in space.iter_mut().zip(&system.registers).filter(|it| it.0.is_none())
        {
            *value = rails[register.next].value(0);
            has_grown |= value.is_some();
        }
        if !has_grown {
            return (space, rails);
        }
    }
}

/// Marks the open gates that the target depends on. An open AND has no operand at 0, so only the values
/// that an XOR reads, and those of the target itself, need marks of their own.
pub(super) fn residue(system: &System, target: &[(usize, bool)], rails: &Values<Rails>) -> Residue {
    let (gates, nexts) = (system.circuit.gates(), system.nexts());
    let mut marks = Set::from_elem(0, gates.len().div_ceil(32));
    let mut pending = Vec::from_iter(target.iter().map(|it| system.registers[it.0].bit));
    while let Some(signal) = pending.pop().map(Signal::plain) {
        let (gate, is_open) = (signal.gate(), 2 * signal.gate() as u32);
        match rails[signal].value(0) {
            Some(value) => put(&mut marks, is_open + 1, value),
            None if has(&marks, is_open) => {}
            None => {
                put(&mut marks, is_open, true);
                let tells = |it: &Signal| {
                    matches!(gates[gate], Gate::Xor(..)) || rails[*it].value(0).is_none()
                };
                pending.extend(gates[gate].operands().filter(tells).chain(nexts[gate]));
            }
        }
    }
    marks
}
