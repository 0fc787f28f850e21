//! The rules of a system as clauses over time.
//!
//! Each gate starts out defined by a few clauses. Where it makes them no longer, a definition is
//! then put in place of its gate. That is done once, and serves for all times.

use std::mem;
use std::ops::Not;

use smallvec::{SmallVec, smallvec};

use super::cutset::Cutset;
use crate::circuit::{Signal, cnf};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::tuning::cost;
use crate::dynamics::tuning::unrolling::{DEFINITION_CLAUSES, HOPELESS_GROWTH, SWEEPS};

/// A signal some steps ago.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Atom {
    age: u32,
    signal: Signal,
}

/// Atoms of which one holds.
pub(super) type Clause = SmallVec<[Atom; 6]>;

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

/// The clauses of all that is upstream of `cutset`. Its members and the inputs are not replaced.
pub(super) fn of(cutset: &Cutset, meter: &mut Meter) -> Searched<Vec<Clause>> {
    let mut definitions = Definitions::new(cutset);
    let mut candidates: Vec<_> =
        cutset.cone().filter(|&it| !cutset.is_member(it) && !cutset.is_input(it)).collect();
    for _ in 0..SWEEPS {
        for &gate in &candidates {
            if mem::take(&mut definitions.is_worth_trying[gate]) {
                definitions.replace(gate);
                meter.spend(mem::take(&mut definitions.work))?;
            }
        }
        candidates.retain(|&gate| !definitions.clauses[gate].is_empty());
    }
    Ok(definitions.clauses.into_iter().flatten().map(|it| it.clause).collect())
}

/// A sorted clause, with a bit for each of its variables, which others may share.
#[derive(Clone)]
struct Sorted {
    clause: Clause,
    bits: u64,
}

struct Definitions<'a> {
    cutset: &'a Cutset,
    /// For each gate, and then for each constraint.
    clauses: Vec<Vec<Sorted>>,
    /// For each gate, the definitions that mention it or once did.
    readers: Vec<Vec<usize>>,
    /// For each definition, whether it has changed or gained readers since it was last tried.
    is_worth_trying: Vec<bool>,
    work: usize,
}

impl<'a> Definitions<'a> {
    fn new(cutset: &'a Cutset) -> Self {
        let (system, size) = (&cutset.system, cutset.system.size());
        let mut definitions = Self {
            cutset,
            clauses: vec![Vec::new(); size + system.constraints.len() + 1],
            readers: vec![Vec::new(); size],
            is_worth_trying: vec![true; size + system.constraints.len() + 1],
            work: cost::BUILD * size,
        };
        let now = |signal| Atom::new(signal, 0);
        for gate in cutset.cone().filter(|&it| !cutset.is_input(it)) {
            let (own, mut clauses) = (now(Signal::of_gate(gate)), Vec::new());
            cnf::define(system.circuit.gates()[gate], own, now, |it| clauses.push(it.into()));
            if clauses.is_empty() {
                let before = definitions.older(now(cutset.next(gate)), 1);
                clauses = vec![smallvec![!own, before], smallvec![own, !before]];
            }
            definitions.define(gate, clauses);
        }
        for (place, &fact) in (size..).zip(system.constraints.iter().chain([&Signal::TRUE])) {
            definitions.define(place, vec![smallvec![now(fact)]]);
        }
        definitions
    }

    fn older(&self, atom: Atom, steps: u32) -> Atom {
        Atom { age: if self.cutset.is_steady[atom.node()] { 0 } else { atom.age + steps }, ..atom }
    }

    fn define(&mut self, owner: usize, clauses: Vec<Clause>) {
        self.clauses[owner] = clauses.into_iter().filter_map(Sorted::new).collect();
        for gate in mentioned(&self.clauses[owner]).into_iter().filter(|&it| it != owner) {
            self.readers[gate].push(owner);
        }
    }

    /// Puts the definition of `gate` in its place, unless that adds to the weight.
    fn replace(&mut self, gate: usize) {
        let mut readers = mem::take(&mut self.readers[gate]);
        readers.sort_unstable();
        readers.dedup();
        readers.retain(|&it| !self.clauses[it].is_empty());
        let (mut growth, mut changes) = (-weight(&self.clauses[gate]), Vec::new());
        for &reader in &readers {
            let Some(clauses) = self.resolved(reader, gate).filter(|_| growth <= HOPELESS_GROWTH)
            else {
                growth = isize::MAX;
                break;
            };
            growth += weight(&clauses) - weight(&self.clauses[reader]);
            changes.push((reader, clauses));
        }
        if growth > 0 {
            self.readers[gate] = readers;
            return;
        }
        for operand in mentioned(&mem::take(&mut self.clauses[gate])) {
            self.readers[operand].extend(readers.iter().filter(|&&it| it != operand));
            self.is_worth_trying[operand] = true;
        }
        for (reader, clauses) in changes {
            (self.clauses[reader], self.is_worth_trying[reader]) = (clauses, true);
        }
    }

    /// The definition of `reader` without `gate`, unless that is far longer.
    fn resolved(&mut self, reader: usize, gate: usize) -> Option<Vec<Sorted>> {
        if self.clauses[reader].len() > DEFINITION_CLAUSES {
            return None;
        }
        let reading = |it: &Sorted| it.clause.iter().copied().find(|atom| atom.node() == gate);
        let (mut pending, mut clauses): (Vec<_>, Vec<_>) =
            self.clauses[reader].iter().cloned().partition(|it| reading(it).is_some());
        let mut room = 2 * pending.len() + 40;
        while let Some(clause) = pending.pop() {
            self.work += cost::BUILD + cost::FOLLOW * clauses.len() / cost::WORDS_PER_STEP;
            let Some(atom) = reading(&clause) else {
                insert(&mut clauses, clause);
                continue;
            };
            let opposite = Atom::new(!atom.signal, 0);
            for other in self.clauses[gate].iter().filter(|it| it.clause.contains(&opposite)) {
                room = room.checked_sub(1)?;
                let own = clause.clause.iter().copied().filter(|&it| it != atom);
                let others = other.clause.iter().filter(|&&it| it != opposite);
                pending.extend(Sorted::new(
                    own.chain(others.map(|&it| self.older(it, atom.age))).collect(),
                ));
            }
        }
        Some(clauses)
    }
}

/// Adds `new` to `clauses`, so that none makes another one needless or shorter.
fn insert(clauses: &mut Vec<Sorted>, new: Sorted) {
    let mut pending: SmallVec<[_; 2]> = [new].into_iter().collect();
    while let Some(new) = pending.pop() {
        if let Some(needless) = clauses.iter().find_map(|old| new.needless(old)) {
            pending.extend(needless.and_then(|atom| new.without(atom)));
            continue;
        }
        clauses.retain(|old| {
            let needless = old.needless(&new);
            pending.extend(needless.flatten().and_then(|atom| old.without(atom)));
            needless.is_none()
        });
        clauses.push(new);
    }
}

impl Sorted {
    /// There is none for a clause that always holds.
    fn new(mut clause: Clause) -> Option<Self> {
        clause.sort_unstable();
        clause.dedup();
        let bits = clause.iter().fold(0, |bits, it| bits | 1 << ((it.node() + 13 * it.age()) % 64));
        clause.windows(2).all(|pair| pair[0] != !pair[1]).then_some(Self { clause, bits })
    }

    fn without(&self, atom: Atom) -> Option<Self> {
        Self::new(self.clause.iter().copied().filter(|&it| it != atom).collect())
    }

    /// What `other` makes needless here, if anything: one atom, or else the whole clause.
    #[inline]
    fn needless(&self, other: &Self) -> Option<Option<Atom>> {
        if other.bits & !self.bits != 0 {
            return None;
        }
        let mut missing = other.clause.iter().filter(|it| !self.clause.contains(it));
        match (missing.next(), missing.next()) {
            (None, _) => Some(None),
            (Some(&atom), None) if self.clause.contains(&!atom) => Some(Some(!atom)),
            _ => None,
        }
    }
}

fn mentioned(clauses: &[Sorted]) -> Vec<usize> {
    let mut gates: Vec<_> =
        clauses.iter().flat_map(|it| &it.clause).map(|atom| atom.node()).collect();
    gates.sort_unstable();
    gates.dedup();
    gates
}

/// About what the solver pays for `clauses`.
fn weight(clauses: &[Sorted]) -> isize {
    clauses.iter().map(|it| 2 + it.clause.len() as isize).sum()
}
