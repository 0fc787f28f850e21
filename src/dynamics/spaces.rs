//! The least trap space around a state: the smallest cube that holds it and that no transition leaves.

use super::meter::{Meter, Searched};
use super::system::{Bits, Space, System, outside};
use super::tuning::{cost, structure::IDLE_SWEEPS};
use super::walks::Walks;
use crate::circuit::{Gate, Signal, Solver};
use crate::containers::lists::Lists;

pub(crate) struct Surroundings {
    pub(crate) space: Space,
    /// Whether a walk from the state has seen each register move.
    pub(crate) has_moved: Vec<bool>,
}

/// `walks` are those of `system`.
pub(crate) fn around(
    state: &Bits,
    system: &System,
    walks: &mut Walks,
    meter: &mut Meter,
) -> Searched<Surroundings> {
    walks.start(|_| state, meter)?;
    let outer = walks.closures(meter)?.space(0);
    let mut has_moved = vec![false; state.len()];
    let mut doubtful: Vec<_> = (0..state.len()).filter(|&it| outer[it].is_none()).collect();
    let (mut idle, mut sweeps) = (0, [true, false, false].into_iter().cycle());
    while idle < IDLE_SWEEPS && !doubtful.is_empty() {
        if sweeps.next() == Some(true) {
            walks.rush(meter)?
        } else {
            _ = walks.wander(1, meter)?
        }
        let (words, before) = (walks.snapshot(), doubtful.len());
        for &register in &doubtful {
            has_moved[register] = words[register] != if state[register] { u64::MAX } else { 0 };
        }
        doubtful.retain(|&register| !has_moved[register]);
        idle = if doubtful.len() < before { 0 } else { idle + 1 };
    }
    let mut space: Space =
        state.iter().zip(&has_moved).map(|(&on, &is_free)| (!is_free).then_some(on)).collect();
    if !doubtful.is_empty() {
        free_what_can_move(&mut space, doubtful, system, meter)?;
    }
    Ok(Surroundings { space, has_moved })
}

/// A space around a [closure](Walks::closures) that meets no other attractors than those in it.
///
/// Each fixed register is held at its value by some of the others. One that holds none is set free,
/// again and again. Those that are left hold each other, and in the end bring back the rest.
pub(crate) fn basin(closure: &Space, system: &System) -> Space {
    let (gates, nexts) = (system.circuit.gates(), system.nexts());
    let rails = system.throughout(closure);
    let mut values: Space =
        (0..gates.len()).map(|it| rails[Signal::of_gate(it)].value(0)).collect();
    // For each gate with a value, the operands that give it that value.
    let mut causes = Lists::default();
    for (position, &gate) in gates.iter().enumerate() {
        let is_off = |it: &Signal| rails[*it].value(0) == Some(false);
        let off = gate.operands().find(is_off).filter(|_| matches!(gate, Gate::And(..)));
        let operands = gate.operands().filter(|&it| off.is_none_or(|off| off == it));
        let is_input = gate == Gate::Free && nexts[position].is_none();
        let own =
            operands.chain(nexts[position]).map(Signal::gate).chain(is_input.then_some(position));
        causes.push(own.filter(|_| values[position].is_some()));
    }
    let mut effects = vec![0; gates.len()];
    causes.iter().flatten().for_each(|&cause| effects[cause] += 1);
    let mut idle: Vec<_> = (0..gates.len()).filter(|&it| effects[it] == 0).collect();
    while let Some(gate) = idle.pop() {
        values[gate] = None;
        for &cause in &causes[gate] {
            effects[cause] -= 1;
            idle.extend((effects[cause] == 0).then_some(cause));
        }
    }
    system.registers.iter().map(|it| values[it.bit.gate()]).collect()
}

/// Widens `space` until none of the `doubtful` registers that it fixes can move in it.
fn free_what_can_move(
    space: &mut Space,
    mut doubtful: Vec<usize>,
    system: &System,
    meter: &mut Meter,
) -> Searched<()> {
    let (mut solver, bits) = (Solver::on(&system.circuit, meter.monitor()), system.bits());
    meter.spend(cost::BUILD * system.size())?;
    loop {
        let mut inside = Vec::from_iter(outside(&bits, space).into_iter().map(|it| !it));
        let mut moving = Vec::new();
        for &register in &doubtful {
            inside.push(system.registers[register].next.negated_if(space[register] == Some(true)));
            moving.extend(meter.solve(&mut solver, &inside)?.then_some(register));
            inside.pop();
        }
        if moving.is_empty() {
            return Ok(());
        }
        moving.into_iter().for_each(|register| space[register] = None);
        doubtful.retain(|&register| space[register].is_some());
    }
}
