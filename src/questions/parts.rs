//! Cuts a system into parts that move, transients and all, as they do in the whole.

use rustc_hash::FxHashMap;

use crate::circuit::{Cone, Signal};
use crate::containers::lists::Lists;
use crate::dynamics::starts::Starts;
use crate::dynamics::structure::influences;
use crate::dynamics::system::{Register, System};
use crate::dynamics::tuning::cost;
use crate::dynamics::{Meter, Searched};
use crate::network::strong_components;

/// Some registers with all that they read, and the constraints on them.
pub(super) struct Part {
    /// Their numbers in the whole, sorted.
    pub(super) registers: Vec<usize>,
    pub(super) system: System,
}

/// What is observed or constrained, and if attractors are `counted` what lies on a cycle, with all
/// that influences those. The parts are independent of each other and of their `starts`, and are one
/// unless they `may_split`.
pub(super) fn of(
    system: &System,
    starts: &Starts,
    [counted, may_split]: [bool; 2],
    meter: &mut Meter,
) -> Searched<Vec<Part>> {
    let (count, regulators) =
        (system.registers.len(), influences::unsigned(&influences::arrows(system, meter)?));
    meter.spend(2 * cost::BUILD * system.size())?;
    let number = |bit| system.number(bit);
    let read = |&it: &Signal| {
        Vec::from_iter(Cone::of(&system.circuit, &[it]).into_free_bits().map(number))
    };
    let constrained: Vec<_> = system.constraints.iter().map(read).collect();
    let mut pending: Vec<_> =
        system.observed().map(|it| it.0).chain(constrained.concat()).collect();
    if counted {
        let is_cyclic = |it: &&[usize]| it.len() > 1 || regulators[it[0]].contains(&it[0]);
        pending.extend(strong_components(&regulators).iter().filter(is_cyclic).flatten());
    }
    let is_left = regulators.reached_from(pending);
    let left = Vec::from_iter((0..count).filter(|&it| is_left[it]));
    let mut links = Vec::from_iter(
        left.iter().flat_map(|&it| regulators[it].iter().map(move |&other| (it, other))),
    );
    for group in constrained
        .iter()
        .map(Vec::as_slice)
        .chain(starts.groups())
        .chain((!may_split).then_some(&left[..]))
    {
        let members = Vec::from_iter(group.iter().copied().filter(|&it| is_left[it]));
        links.extend(members.windows(2).map(|pair| (pair[0], pair[1])));
    }
    let components = strong_components(&Lists::grouped(
        count,
        links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]),
    ));
    let (mut homes, mut constraints) = (vec![0; count], vec![Vec::new(); components.len()]);
    components
        .iter()
        .enumerate()
        .for_each(|(home, own)| own.iter().for_each(|&it| homes[it] = home));
    for (&constraint, read) in system.constraints.iter().zip(&constrained) {
        read.first().into_iter().for_each(|&it| constraints[homes[it]].push(constraint));
    }
    let parts = components.iter().zip(constraints).filter(|(own, _)| is_left[own[0]]);
    Ok(parts.map(|(own, constraints)| Part::new(system, own.to_vec(), &constraints)).collect())
}

/// All that can influence what is observed, as one part.
pub(super) fn observed(system: &System, meter: &mut Meter) -> Searched<Part> {
    let part = of(system, &Starts::default(), [false; 2], meter)?.pop();
    Ok(part.unwrap_or_else(|| Part::new(system, Vec::new(), &[])))
}

impl Part {
    fn new(whole: &System, mut registers: Vec<usize>, constraints: &[Signal]) -> Self {
        registers.sort_unstable();
        let (mut system, own) =
            (System::default(), || registers.iter().map(|&it| whole.registers[it]));
        let bits: FxHashMap<_, _> = own().map(|it| (it.bit, system.circuit.free())).collect();
        let roots: Vec<_> = own().map(|it| it.next).chain(constraints.iter().copied()).collect();
        let mut nexts =
            Cone::of(&whole.circuit, &roots).copy(&mut system.circuit, |_, bit| bits[&bit]);
        system.constraints = nexts.split_off(registers.len());
        system.registers = own()
            .zip(nexts)
            .map(|(it, next)| Register { bit: bits[&it.bit], next, ..it })
            .collect();
        Self { registers, system }
    }

    pub(super) fn starts(&self, of_whole: &Starts) -> Starts {
        of_whole.within(&Vec::new(), |register| self.registers.binary_search(&register).ok())
    }
}
