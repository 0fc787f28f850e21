//! Which registers of a system read which, and an order for BDDs that follows from that.

use rustc_hash::FxHashMap;

use crate::circuit::{Gate, Signal};
use crate::containers::lists::Lists;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::system::System;
use crate::dynamics::tuning::{cost, structure::ORDER_ROUNDS};

/// For each register, those that it reads, and whether through an odd number of negations.
pub(crate) type Arrows = Lists<(usize, bool)>;

pub(crate) fn arrows(system: &System, meter: &mut Meter) -> Searched<Arrows> {
    arrows_to(system, system.registers.iter().map(|it| it.next), meter)
}

/// The same for any signals.
pub(crate) fn arrows_to(
    system: &System,
    roots: impl Iterator<Item = Signal>,
    meter: &mut Meter,
) -> Searched<Arrows> {
    let gates = system.circuit.gates();
    let (mut arrows, mut last_reader) = (Lists::default(), vec![usize::MAX; 2 * gates.len()]);
    let (mut own, mut pending) = (Vec::new(), Vec::new());
    for (reader, root) in roots.enumerate() {
        pending.push(root);
        let mut visits = 0;
        while let Some(signal) = pending.pop() {
            if std::mem::replace(&mut last_reader[signal.index()], reader) == reader {
                continue;
            }
            visits += cost::FOLLOW;
            match gates[signal.gate()] {
                Gate::False => {}
                Gate::Free => own.push((system.number(signal), signal.is_negated())),
                Gate::And(a, b) => {
                    pending.extend([a, b].map(|it| it.negated_if(signal.is_negated())))
                }
                Gate::Xor(a, b) => pending.extend([a, !a, b, !b]),
            }
        }
        meter.spend(visits)?;
        arrows.push(own.drain(..));
    }
    Ok(arrows)
}

/// The arrows between `members`, which are numbered by their positions there.
pub(crate) fn among(arrows: &Arrows, members: &[usize]) -> Arrows {
    let positions: FxHashMap<_, _> = members.iter().copied().zip(0..).collect();
    let renumbered = |&(end, sign): &(usize, bool)| Some((*positions.get(&end)?, sign));
    members.iter().map(|&it| arrows[it].iter().filter_map(renumbered)).collect()
}

/// The arrows without their signs.
pub(crate) fn unsigned(arrows: &Arrows) -> Lists<usize> {
    arrows.iter().map(|own| own.iter().map(|&(end, _)| end)).collect()
}

/// An order of the registers in which each lies near those that it reads, by the FORCE heuristic.
pub(crate) fn order(arrows: &Arrows) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; arrows.len()]);
    let mut stack: Vec<_> = (0..arrows.len()).collect();
    while let Some(register) = stack.pop() {
        if !std::mem::replace(&mut is_seen[register], true) {
            order.push(register);
            stack.extend(arrows[register].iter().map(|&(end, _)| end));
        }
    }
    let rule = |register: usize| arrows[register].iter().map(|&(end, _)| end).chain([register]);
    let mut best = (usize::MAX, Vec::new());
    for _ in 0..if arrows.len() > 2 { ORDER_ROUNDS } else { 1 } {
        let places = inverse(&order);
        let (mut pulls, mut spans) = (vec![[0.0; 2]; arrows.len()], 0);
        for register in 0..arrows.len() {
            let own = || rule(register).map(|it| places[it]);
            spans += own().max().unwrap_or(0) - own().min().unwrap_or(0);
            let centre = own().sum::<usize>() as f64 / own().count() as f64;
            rule(register).for_each(|it| pulls[it] = [pulls[it][0] + centre, pulls[it][1] + 1.0]);
        }
        if spans < best.0 {
            best = (spans, order.clone());
        }
        let target = |&register: &usize| pulls[register][0] / pulls[register][1];
        order.sort_by(|a, b| target(a).total_cmp(&target(b)));
    }
    best.1
}

/// The place of each register in an [`order`] of those that move. An input comes right after the
/// first rule that reads it, so that the table of an unknown function lies below its arguments.
pub(crate) fn places(system: &System, meter: &mut Meter) -> Searched<Vec<usize>> {
    let (arrows, count) = (arrows(system, meter)?, system.registers.len());
    let (inputs, movers): (Vec<_>, Vec<_>) =
        (0..count).partition(|&it| system.registers[it].is_input());
    let mut near = vec![usize::MAX; count];
    (0..).zip(order(&among(&arrows, &movers))).for_each(|(place, it)| near[movers[it]] = place);
    let is_input = |&it: &usize| system.registers[it].is_input();
    for &mover in &movers {
        let read = || arrows[mover].iter().map(|&(end, _)| end);
        let last =
            read().filter(|it| !is_input(it)).fold(near[mover], |last, it| last.max(near[it]));
        read().filter(is_input).for_each(|input| near[input] = near[input].min(last));
    }
    // One that only a constraint reads stays with its neighbour, which is probably of the same table.
    for pair in inputs.windows(2) {
        near[pair[1]] = if near[pair[1]] == usize::MAX { near[pair[0]] } else { near[pair[1]] };
    }
    let mut registers = Vec::from_iter(0..count);
    registers.sort_by_key(|it| (near[*it], is_input(it)));
    Ok(inverse(&registers))
}

/// The place of each number in an `order` of them.
pub(crate) fn inverse(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &it)| places[it] = place);
    places
}
