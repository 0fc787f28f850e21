//! Random machines for the tests of each method of counting.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::machine::{Machine, Register};
use crate::circuit::Signal;

/// Rich in inputs, latches and copies, which make for many cycles, and sometimes constrained.
pub(super) fn random_machine(random: &mut ChaCha8Rng) -> Machine {
    let mut machine = Machine::default();
    let bits: Vec<_> = (0..random.gen_range(1..=10)).map(|_| machine.circuit.free()).collect();
    let mut signals = bits.clone();
    let pick = |from: &[Signal], random: &mut ChaCha8Rng| {
        from[random.gen_range(0..from.len())].negated_if(random.gen_bool(0.4))
    };
    for _ in 0..random.gen_range(0..3 * bits.len()) {
        let (a, b) = (pick(&signals, random), pick(&signals, random));
        let circuit = &mut machine.circuit;
        signals.push(if random.gen_bool(0.3) { circuit.xor(a, b) } else { circuit.and(a, b) });
    }
    let copying = random.gen_range(0.0..1.0);
    for (position, &bit) in bits.iter().enumerate() {
        let other = pick(&signals, random);
        let next = match random.gen_range(0..8) {
            _ if random.gen_bool(copying) => bits[(position + 1) % bits.len()],
            0 | 1 => bit,
            2 => machine.circuit.or(bit, other),
            3 => machine.circuit.and(bit, other),
            _ => other,
        };
        machine.registers.push(Register { bit, next });
    }
    while random.gen_bool(0.3) {
        let (a, b) = (pick(&signals, random), pick(&signals, random));
        machine.constraints.push(machine.circuit.or(a, b));
    }
    machine
}

/// Rings and chains of copies in several layers, as in published models. That makes for long paths,
/// lemmas worth copying, many patterns of one length, and much that is downstream.
pub(super) fn layered_machine(random: &mut ChaCha8Rng) -> Machine {
    let mut machine = Machine::default();
    let bits: Vec<_> = (0..12).map(|_| machine.circuit.free()).collect();
    let (inputs, width) = (random.gen_range(0..5), random.gen_range(3..12));
    for (position, &bit) in bits.iter().enumerate() {
        let mut next = bit;
        if let Some(place) = position.checked_sub(inputs) {
            let start = position - place % width;
            let end = bits.len().min(start + width);
            next = bits[if position == start { end - 1 } else { position - 1 }]
                .negated_if(random.gen_bool(0.1));
            while random.gen_bool(0.35) {
                let other = bits[random.gen_range(0..end)].negated_if(random.gen_bool(0.3));
                next = match random.gen_range(0..7) {
                    0 => machine.circuit.xor(next, other),
                    1..4 => machine.circuit.and(next, other),
                    _ => machine.circuit.or(next, other),
                };
            }
        }
        machine.registers.push(Register { bit, next });
    }
    machine
}
