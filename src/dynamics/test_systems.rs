//! Random systems for the tests of the search, and their attractors by brute force.

use std::collections::BTreeSet;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::portfolio::Kind;
use super::system::{Register, System};
use crate::circuit::Signal;
use crate::containers::id::VariableId;
use crate::containers::lists::Lists;
use crate::diagnostics::source::Span;
use crate::network::{Formula, Network, Operator, Rule, Variable, strong_components};

/// Rich in inputs, latches and copies, which make for many cycles, and sometimes constrained.
pub(super) fn random_system(random: &mut ChaCha8Rng) -> System {
    let mut system = System::default();
    let bits: Vec<_> = (0..random.gen_range(1..=10)).map(|_| system.circuit.free()).collect();
    let mut signals = bits.clone();
    let pick = |from: &[Signal], random: &mut ChaCha8Rng| {
        from[random.gen_range(0..from.len())].negated_if(random.gen_bool(0.4))
    };
    for _ in 0..random.gen_range(0..3 * bits.len()) {
        let (a, b) = (pick(&signals, random), pick(&signals, random));
        let circuit = &mut system.circuit;
        signals.push(if random.gen_bool(0.3) { circuit.xor(a, b) } else { circuit.and(a, b) });
    }
    let copying = random.gen_range(0.0..1.0);
    for (position, &bit) in bits.iter().enumerate() {
        let other = pick(&signals, random);
        let next = match random.gen_range(0..8) {
            _ if random.gen_bool(copying) => bits[(position + 1) % bits.len()],
            0 | 1 => bit,
            2 => system.circuit.or(bit, other),
            3 => system.circuit.and(bit, other),
            _ => other,
        };
        system.registers.push(Register::new(bit, next));
    }
    while random.gen_bool(0.3) {
        let (a, b) = (pick(&signals, random), pick(&signals, random));
        system.constraints.push(system.circuit.or(a, b));
    }
    system
}

/// Rings and chains of copies in several layers, as in published models. That makes for long paths,
/// lemmas worth copying, many patterns of one length, and much that is downstream.
pub(super) fn layered_system(random: &mut ChaCha8Rng) -> System {
    let mut system = System::default();
    let bits: Vec<_> = (0..12).map(|_| system.circuit.free()).collect();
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
                    0 => system.circuit.xor(next, other),
                    1..4 => system.circuit.and(next, other),
                    _ => system.circuit.or(next, other),
                };
            }
        }
        system.registers.push(Register::new(bit, next));
    }
    system
}

/// A system whose states are drawn into a few sets that are no cubes, so that attractors share
/// trap spaces or lie outside the minimal ones.
pub(super) fn tangled_system(random: &mut ChaCha8Rng) -> System {
    let mut system = System::default();
    let bits: Vec<_> = (0..random.gen_range(3..=5)).map(|_| system.circuit.free()).collect();
    let colours: Vec<u8> = (0..1 << bits.len()).map(|_| random.gen_range(0..3)).collect();
    for (position, &bit) in bits.iter().enumerate() {
        let mut flips = Signal::FALSE;
        for state in 0..colours.len() {
            if colours[state] == colours[state ^ 1 << position] || random.gen_bool(0.1) {
                let literals =
                    bits.iter().enumerate().map(|(it, bit)| bit.negated_if(state >> it & 1 == 0));
                let here = system.circuit.join(Operator::And, literals);
                flips = system.circuit.or(flips, here);
            }
        }
        let next = system.circuit.xor(bit, flips);
        system.registers.push(Register::new(bit, next));
    }
    system
}

/// Sparse, so that many variables can be eliminated, and rich in latches that remember a glitch. Some have levels.
pub(super) fn random_network(random: &mut ChaCha8Rng) -> Network {
    let mut variables = Vec::from_iter((0..random.gen_range(4..=7)).map(|number| Variable {
        max: if random.gen_bool(0.12) { 2 } else { 1 },
        ..Variable::new(format!("x{number}"), Span::default())
    }));
    let maxima = Vec::from_iter(variables.iter().map(|it| it.max));
    for (id, variable) in VariableId::all(maxima.len()).zip(&mut variables) {
        let (is_input, is_latch) = (random.gen_bool(0.12), random.gen_bool(0.2));
        let mut condition = |level| {
            let literal = |random: &mut ChaCha8Rng| {
                let source = random.gen_range(0..maxima.len());
                let atom = Formula::at_least(
                    VariableId::new(source),
                    random.gen_range(1..=maxima[source]),
                );
                if random.gen_bool(0.45) { !atom } else { atom }
            };
            let mut formula = literal(random);
            while random.gen_bool(0.45) {
                let operator =
                    [Operator::And, Operator::And, Operator::Or, Operator::Or, Operator::Xor];
                formula =
                    Formula::join(operator[random.gen_range(0..5)], [formula, literal(random)]);
            }
            Formula::any(
                [formula].into_iter().chain(is_latch.then(|| Formula::at_least(id, level))),
            )
        };
        if !is_input {
            variable.rule = Rule::levels((1..=variable.max).map(&mut condition), false);
        }
    }
    Network::default().with_variables(variables)
}

/// The attractors or minimal trap spaces that keep the constraints, each as its states, from the graph of all states.
pub(super) fn by_brute_force(system: &System, kind: Kind) -> Vec<Vec<usize>> {
    let (count, mut arrows, mut is_allowed) =
        (system.registers.len(), Lists::default(), Vec::new());
    for state in 0..1_usize << count {
        let values = system.circuit.simulate(|bit| (state >> (bit.gate() - 1) & 1) as u64);
        let is_able =
            |&it: &usize| values.value(system.registers[it].next, 0) != (state >> it & 1 == 1);
        let flips = (0..count).filter(is_able).map(|it| 1 << it);
        match kind {
            Kind::Synchronous => arrows.push([state ^ flips.sum::<usize>()]),
            _ => arrows.push(flips.map(|flip| state ^ flip)),
        }
        is_allowed.push(system.allowed(&values) & 1 == 1);
    }
    let components = strong_components(&arrows);
    let is_closed = |set: &&[usize]| {
        let inside = BTreeSet::from_iter(set.iter());
        set.iter().flat_map(|&it| &arrows[it]).all(|next| inside.contains(next))
    };
    let mut found: Vec<_> = components.iter().filter(is_closed).map(<[_]>::to_vec).collect();
    for set in found.iter_mut().filter(|_| kind == Kind::TrapSpaces) {
        let mut free = usize::MAX;
        loop {
            let moved =
                set.iter().flat_map(|&it| &arrows[it]).fold(0, |all, next| all | next ^ set[0]);
            if std::mem::replace(&mut free, moved) == moved {
                break;
            }
            *set = (0..1 << count).filter(|it| (it ^ set[0]) & !free == 0).collect();
        }
    }
    found.iter_mut().for_each(|set| set.sort_unstable());
    found.sort();
    found.dedup();
    let has_smaller =
        |set: &[usize]| found.iter().any(|it| it.len() < set.len() && set.contains(&it[0]));
    let counts = |set: &&Vec<usize>| match kind {
        _ if set.iter().any(|&it| !is_allowed[it]) => false,
        Kind::FixedPoints => set.len() == 1,
        Kind::TrapSpaces => !has_smaller(set),
        _ => true,
    };
    found.iter().filter(counts).cloned().collect()
}
