//! The rules of a machine as clauses over time.
//!
//! Each gate starts out defined by a few clauses. Where it makes them little longer, a definition is
//! then put in place of its gate. That is done once, and serves for all times.

use std::mem;
use std::ops::Not;

use smallvec::SmallVec;

use super::hub::Hub;
use crate::circuit::{Gate, Signal};
use crate::dynamics::effort::{Effort, Searched};

/// What one replacement may add to the [`weight`], in each round. The best ones go first.
const SLACKS: [isize; 2] = [0, 8];
/// The most times that one round goes through the gates.
const MOST_SWEEPS: usize = 6;
/// A replacement is given up once some of the readers have added this much.
const HOPELESS: isize = 200;
/// A definition of more laws takes no replacements.
const MOST_LAWS: usize = 64;

/// A signal some steps ago.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Atom {
    age: u32,
    signal: Signal,
}

/// Atoms of which one holds.
pub(super) type Law = SmallVec<[Atom; 6]>;

impl Atom {
    pub(super) fn new(signal: Signal, age: usize) -> Self {
        Self { age: age as u32, signal }
    }

    pub(super) fn signal(self) -> Signal {
        self.signal
    }

    pub(super) fn node(self) -> usize {
        self.signal.gate()
    }

    pub(super) fn age(self) -> usize {
        self.age as usize
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        Self { signal: self.signal.negated_if(negate), ..self }
    }
}

impl Not for Atom {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// The laws by which `output` is the XOR of `a` and `b`.
pub(super) fn xor<T: Copy + Not<Output = T>>(output: T, a: T, b: T) -> [[T; 3]; 4] {
    [[!output, a, b], [!output, !a, !b], [output, !a, b], [output, a, !b]]
}

/// The laws of all that is upstream of `hub`. Its members and the inputs are not replaced.
pub(super) fn of(hub: &Hub, effort: &mut Effort) -> Searched<Vec<Law>> {
    let mut definitions = Definitions::new(hub);
    let mut candidates: Vec<_> =
        hub.cone().filter(|&it| !hub.is_member(it) && !hub.is_input(it)).collect();
    for slack in SLACKS {
        for _ in 0..MOST_SWEEPS {
            let before = candidates.len();
            for &gate in &candidates {
                if definitions.growths[gate] <= slack {
                    definitions.replace(gate, slack);
                    effort.borrow(mem::take(&mut definitions.work))?;
                }
            }
            candidates.retain(|&gate| !definitions.laws[gate].is_empty());
            if candidates.len() == before {
                break;
            }
        }
    }
    Ok(definitions.laws.into_iter().flatten().map(|it| it.law).collect())
}

/// A sorted law, with a bit for each of its variables, which others may share.
#[derive(Clone)]
struct Sorted {
    law: Law,
    bits: u64,
}

struct Definitions<'a> {
    hub: &'a Hub,
    /// For each gate, and then for each constraint.
    laws: Vec<Vec<Sorted>>,
    /// For each gate, the definitions that mention it or once did.
    readers: Vec<Vec<usize>>,
    /// For each gate, what replacing it would add to the weight, or `isize::MIN` once that may have changed.
    growths: Vec<isize>,
    work: usize,
}

impl<'a> Definitions<'a> {
    fn new(hub: &'a Hub) -> Self {
        let (machine, size) = (&hub.machine, hub.machine.size());
        let mut definitions = Self {
            hub,
            laws: vec![Vec::new(); size + machine.constraints.len() + 1],
            readers: vec![Vec::new(); size],
            growths: vec![isize::MIN; size],
            work: 8 * size,
        };
        let now = |signal| Atom::new(signal, 0);
        for gate in hub.cone().filter(|&it| !hub.is_input(it)) {
            let own = now(Signal::new(2 * gate));
            match machine.circuit.gates()[gate] {
                Gate::False => {}
                Gate::Free => {
                    let before = definitions.older(now(hub.next(gate)), 1);
                    definitions.define(gate, &[&[!own, before], &[own, !before]]);
                }
                Gate::And(a, b) => {
                    definitions.define(
                        gate,
                        &[&[!own, now(a)], &[!own, now(b)], &[own, now(!a), now(!b)]],
                    );
                }
                Gate::Xor(a, b) => {
                    definitions
                        .define(gate, &xor(own, now(a), now(b)).each_ref().map(|it| &it[..]));
                }
            }
        }
        for (place, &fact) in (size..).zip(machine.constraints.iter().chain([&Signal::TRUE])) {
            definitions.define(place, &[&[now(fact)]]);
        }
        definitions
    }

    fn older(&self, atom: Atom, steps: u32) -> Atom {
        if self.hub.is_steady(atom.node()) { atom } else { Atom { age: atom.age + steps, ..atom } }
    }

    fn define(&mut self, owner: usize, laws: &[&[Atom]]) {
        self.laws[owner] = laws.iter().filter_map(|&it| Sorted::new(it.into())).collect();
        for gate in mentioned(&self.laws[owner]).into_iter().filter(|&it| it != owner) {
            self.readers[gate].push(owner);
        }
    }

    /// Puts the definition of `gate` in its place, unless that adds more than `slack` to the weight.
    fn replace(&mut self, gate: usize, slack: isize) {
        let mut readers = mem::take(&mut self.readers[gate]);
        readers.sort_unstable();
        readers.dedup();
        readers.retain(|&it| !self.laws[it].is_empty());
        let (mut growth, mut changes) = (-weight(&self.laws[gate]), Vec::new());
        for &reader in &readers {
            let Some(laws) = self.resolved(reader, gate).filter(|_| growth <= HOPELESS) else {
                growth = isize::MAX;
                break;
            };
            growth += weight(&laws) - weight(&self.laws[reader]);
            changes.push((reader, laws));
        }
        if growth > slack {
            (self.growths[gate], self.readers[gate]) = (growth, readers);
            return;
        }
        for operand in mentioned(&mem::take(&mut self.laws[gate])) {
            self.readers[operand].extend(readers.iter().filter(|&&it| it != operand));
            self.growths[operand] = isize::MIN;
        }
        for (reader, laws) in changes {
            self.laws[reader] = laws;
            if let Some(growth) = self.growths.get_mut(reader) {
                *growth = isize::MIN;
            }
        }
    }

    /// The definition of `reader` without `gate`, unless that is far longer.
    fn resolved(&mut self, reader: usize, gate: usize) -> Option<Vec<Sorted>> {
        if self.laws[reader].len() > MOST_LAWS {
            return None;
        }
        let reading = |it: &Sorted| it.law.iter().copied().find(|atom| atom.node() == gate);
        let (mut pending, mut laws): (Vec<_>, Vec<_>) =
            self.laws[reader].iter().cloned().partition(|it| reading(it).is_some());
        let mut room = 2 * pending.len() + 40;
        while let Some(law) = pending.pop() {
            self.work += 6 + laws.len() / 4;
            let Some(atom) = reading(&law) else {
                insert(&mut laws, law);
                continue;
            };
            let opposite = Atom::new(!atom.signal, 0);
            for other in self.laws[gate].iter().filter(|it| it.law.contains(&opposite)) {
                room = room.checked_sub(1)?;
                let own = law.law.iter().copied().filter(|&it| it != atom);
                let others = other.law.iter().filter(|&&it| it != opposite);
                pending.extend(Sorted::new(
                    own.chain(others.map(|&it| self.older(it, atom.age))).collect(),
                ));
            }
        }
        Some(laws)
    }
}

/// Adds `new` to `laws`, so that none makes another one needless or shorter.
fn insert(laws: &mut Vec<Sorted>, new: Sorted) {
    let mut pending: SmallVec<[_; 2]> = [new].into_iter().collect();
    while let Some(new) = pending.pop() {
        if let Some(needless) = laws.iter().find_map(|old| new.needless(old)) {
            pending.extend(needless.and_then(|atom| new.without(atom)));
            continue;
        }
        laws.retain(|old| {
            let needless = old.needless(&new);
            pending.extend(needless.flatten().and_then(|atom| old.without(atom)));
            needless.is_none()
        });
        laws.push(new);
    }
}

impl Sorted {
    /// There is none for a law that always holds.
    fn new(mut law: Law) -> Option<Self> {
        law.sort_unstable();
        law.dedup();
        let bits = law.iter().fold(0, |bits, it| bits | 1 << ((it.node() + 13 * it.age()) % 64));
        law.windows(2).all(|pair| pair[0] != !pair[1]).then_some(Self { law, bits })
    }

    fn without(&self, atom: Atom) -> Option<Self> {
        Self::new(self.law.iter().copied().filter(|&it| it != atom).collect())
    }

    /// What `other` makes needless here, if anything: one atom, or else the whole law.
    #[inline]
    fn needless(&self, other: &Self) -> Option<Option<Atom>> {
        if other.bits & !self.bits != 0 {
            return None;
        }
        let mut missing = other.law.iter().filter(|it| !self.law.contains(it));
        match (missing.next(), missing.next()) {
            (None, _) => Some(None),
            (Some(&atom), None) if self.law.contains(&!atom) => Some(Some(!atom)),
            _ => None,
        }
    }
}

fn mentioned(laws: &[Sorted]) -> Vec<usize> {
    let mut gates: Vec<_> = laws.iter().flat_map(|it| &it.law).map(|atom| atom.node()).collect();
    gates.sort_unstable();
    gates.dedup();
    gates
}

/// About what the solver pays for `laws`.
fn weight(laws: &[Sorted]) -> isize {
    laws.iter().map(|it| 2 + it.law.len() as isize).sum()
}
