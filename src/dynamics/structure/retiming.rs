//! Moves the registers of a system to where its circuit is narrowest (Leiserson and Saxe, 1991).
//!
//! Take gates that every path from a bit to a next value or a constraint goes through. A step is
//! then `g(h(x))`, where `h` gives the values of those gates. The system that steps by `h(g(y))` has
//! the same cycles, and one register for each of the gates. That also merges registers with equal or
//! opposite next values, and drops those that are constant or unread. Published models seldom gain
//! by it. But registers that copy each other under some inputs may become few enough to visit every state.

use rustc_hash::FxHashMap;

use crate::circuit::{Circuit, Cone, Gate, Signal};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::system::{Register, System};
use crate::dynamics::tuning::cost;

/// A system with as many cycles of each length as `system`, and no more registers.
pub(crate) fn narrowed(mut system: System, meter: &mut Meter) -> Searched<System> {
    loop {
        let cut = Flow::new(&system).least_cut(meter)?;
        if cut.len() == system.registers.len() {
            return Ok(system);
        }
        meter.spend(cost::BUILD * system.size())?;
        system = moved(&system, &cut);
    }
}

/// The system whose registers hold the gates of `cut`.
fn moved(system: &System, cut: &[usize]) -> System {
    let (mut circuit, cut) =
        (Circuit::default(), Vec::from_iter(cut.iter().map(|&it| Signal::of_gate(it))));
    let bits: Vec<_> = cut.iter().map(|_| circuit.free()).collect();
    // Builds the `wanted` signals, from the `copies` of some that are `known`.
    let mut build = |wanted: &[Signal], known: &[Signal], copies: &[Signal]| {
        let copies: FxHashMap<_, _> = known.iter().zip(copies).collect();
        let cone = Cone::down_to(&system.circuit, wanted, |it| copies.contains_key(&it));
        cone.copy(&mut circuit, |_, it| *copies[&it])
    };
    let mut nexts = build(&Vec::from_iter(system.roots()), &cut, &bits);
    let constraints = nexts.split_off(system.registers.len());
    let nexts = build(&cut, &system.bits(), &nexts);
    let registers = bits.into_iter().zip(nexts).map(|(bit, next)| Register::new(bit, next));
    System { circuit, registers: registers.collect(), constraints }
}

/// Paths that share no gate, each from a next value or a constraint back to a bit.
struct Flow<'a> {
    system: &'a System,
    /// For each gate on a path, where the path comes from.
    origins: Vec<Option<Origin>>,
    /// Whether the search has been at the output of each gate, and at its operands.
    is_seen: Vec<[bool; 2]>,
}

#[derive(Clone, Copy)]
enum Origin {
    Root,
    Reader(usize),
}

impl<'a> Flow<'a> {
    fn new(system: &'a System) -> Self {
        let size = system.size();
        Self { system, origins: vec![None; size], is_seen: vec![[false; 2]; size] }
    }

    /// The fewest gates that meet every path, as near to the next values as can be.
    fn least_cut(mut self, meter: &mut Meter) -> Searched<Vec<usize>> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            meter.spend(self.system.size())?;
            self.is_seen.fill([false; 2]);
            for root in self.system.roots().filter(|it| it.gate() != 0) {
                has_grown |= self.add_path(root.gate());
            }
        }
        Ok((0..self.system.size()).filter(|&it| self.is_seen[it] == [true, false]).collect())
    }

    /// Looks for one more path from `root`, which may take over the ends of others and reroute them.
    fn add_path(&mut self, root: usize) -> bool {
        let gates = self.system.circuit.gates();
        // Each entry is a gate, the origin that it would get, and the changes made before that.
        let (mut pending, mut changes) = (vec![(root, Some(Origin::Root), 0)], Vec::new());
        while let Some((gate, origin, depth)) = pending.pop() {
            if std::mem::replace(&mut self.is_seen[gate][0], true) {
                continue;
            }
            changes.truncate(depth);
            changes.push((gate, origin));
            // A gate that is taken sends its reader looking for another way.
            let seeker = match self.origins[gate] {
                None => gate,
                Some(Origin::Reader(reader)) => reader,
                Some(Origin::Root) => continue,
            };
            if std::mem::replace(&mut self.is_seen[seeker][1], true) {
                continue;
            }
            if gates[seeker] == Gate::Free {
                changes.into_iter().for_each(|(gate, origin)| self.origins[gate] = origin);
                return true;
            }
            pending.push((seeker, None, depth + 1));
            let onward = |it: Signal| (it.gate(), Some(Origin::Reader(seeker)), depth + 1);
            pending.extend(gates[seeker].operands().map(onward));
        }
        false
    }
}
