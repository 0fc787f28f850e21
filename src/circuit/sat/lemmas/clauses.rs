//! The clauses of a solver, and what they force. Each is watched at two literals that are not false.

use std::mem;

use super::trail::{Reason, Trail};
use crate::circuit::Signal;

/// The words before the literals of a clause: its length, its [`Standing`], and the place at which
/// a literal to watch was last found.
const HEADER: usize = 3;
/// Stands for the position of a clause of two literals, which is kept in its watches alone.
const PAIR: u32 = u32::MAX;
/// A clause of up to this many literals is never thinned out.
const SHORT: usize = 5;

#[derive(Clone, Copy)]
pub(super) enum Standing {
    Permanent,
    /// It follows from the others, and has served in a conflict since the last thinning.
    Useful,
    /// It follows from the others, and has not.
    Idle,
}

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. If that holds, the clause need not be looked at.
    other: Signal,
    position: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    words: Vec<u32>,
    watches: Vec<Vec<Watch>>,
    pairs: usize,
    /// The number of clauses that [`thin`](Self::thin) may drop.
    pub(super) droppable: usize,
    /// The literals propagated, and the clauses looked at.
    pub(super) visits: usize,
}

impl Clauses {
    pub(super) fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub(super) fn bytes(&self) -> usize {
        12 * self.words.len() + 32 * self.pairs + 64 * self.watches.len()
    }

    /// Adds a clause that is watched at its first two literals, and gives it as the first's reason.
    pub(super) fn add(&mut self, literals: &[Signal], standing: Standing) -> Reason {
        let position = if literals.len() == 2 { PAIR } else { self.words.len() as u32 };
        self.watches[literals[0].index()].push(Watch { other: literals[1], position });
        self.watches[literals[1].index()].push(Watch { other: literals[0], position });
        if position == PAIR {
            self.pairs += 1;
            return Reason::Pair(literals[1]);
        }
        self.words.extend([literals.len() as u32, standing as u32, 2]);
        self.words.extend(literals.iter().map(|literal| literal.0));
        self.droppable += usize::from(!matches!(standing, Standing::Permanent));
        Reason::Clause(position)
    }

    /// The false literals for which `reason` forces its first.
    #[inline]
    pub(super) fn premises(&self, reason: Reason) -> impl Iterator<Item = Signal> {
        let (other, rest) = match reason {
            Reason::Decision => (None, &[][..]),
            Reason::Pair(other) => (Some(other), &[][..]),
            Reason::Clause(position) => {
                let words = &self.words[position as usize..];
                (None, &words[HEADER + 1..HEADER + words[0] as usize])
            }
        };
        other.into_iter().chain(rest.iter().map(|&word| Signal(word)))
    }

    pub(super) fn note_use(&mut self, reason: Reason) {
        if let Reason::Clause(position) = reason {
            let standing = &mut self.words[position as usize + 1];
            *standing = (*standing).min(Standing::Useful as u32);
        }
    }

    /// Draws all consequences of the trail. A conflict is a literal that is false and yet is forced.
    pub(super) fn propagate(&mut self, trail: &mut Trail) -> Option<(Signal, Reason)> {
        while let Some(&literal) = trail.literals.get(trail.propagated) {
            trail.propagated += 1;
            let mut watches = mem::take(&mut self.watches[(!literal).index()]);
            let conflict = self.visit(&mut watches, !literal, trail);
            self.watches[(!literal).index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Goes through the `watches` of a literal that has become false.
    #[inline]
    fn visit(
        &mut self,
        watches: &mut Vec<Watch>,
        falsified: Signal,
        trail: &mut Trail,
    ) -> Option<(Signal, Reason)> {
        self.visits += 2 + watches.len() / 8;
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        while let Some(&Watch { mut other, position }) = watches.get(next) {
            next += 1;
            let mut value = trail.value(other);
            if value != Some(true) && position != PAIR {
                self.visits += 1;
                let (header, rest) = self.words[position as usize..].split_at_mut(HEADER);
                let literals = &mut rest[..header[0] as usize];
                other = Signal(literals[0] ^ literals[1] ^ falsified.0);
                value = trail.value(other);
                if value != Some(true) {
                    let is_open = |&it: &usize| trail.value(Signal(literals[it])) != Some(false);
                    let last = header[2] as usize;
                    let found =
                        (last..literals.len()).find(is_open).or_else(|| (2..last).find(is_open));
                    (literals[0], literals[1]) = (other.0, falsified.0);
                    if let Some(place) = found {
                        header[2] = place as u32;
                        literals.swap(1, place);
                        self.watches[literals[1] as usize].push(Watch { other, position });
                        continue;
                    }
                }
            }
            watches[kept] = Watch { other, position };
            kept += 1;
            if value != Some(true) {
                let reason = if position == PAIR {
                    Reason::Pair(falsified)
                } else {
                    Reason::Clause(position)
                };
                if value.is_some() {
                    conflict = Some((other, reason));
                    break;
                }
                trail.assign(other, reason);
            }
        }
        if kept < next {
            watches.drain(kept..next);
        }
        conflict
    }

    /// Drops a quarter of the droppable clauses, the idle and long ones first, and all that `trail`
    /// satisfies. It must have no decision and no consequence left to draw.
    pub(super) fn thin(&mut self, trail: &Trail) {
        let words = mem::take(&mut self.words);
        let mut rest = &words[..];
        let clauses = std::iter::from_fn(move || {
            let length = *rest.first()? as usize;
            let (clause, later) = rest.split_at(HEADER + length);
            rest = later;
            Some(((clause[1], length), &clause[HEADER..]))
        });
        let is_droppable = |rank: &(u32, usize)| rank.0 != Standing::Permanent as u32;
        let mut ranks: Vec<_> = clauses.clone().map(|it| it.0).filter(is_droppable).collect();
        // A copy that is dropped never comes back. Keeping only half makes long cycles up to ten times as slow.
        let kept = ranks.len() * 3 / 4;
        let bound = if kept > 0 { *ranks.select_nth_unstable(kept).1 } else { (u32::MAX, 0) };
        for watches in &mut self.watches {
            watches.retain(|it| it.position == PAIR && trail.value(it.other).is_none());
        }
        (self.droppable, self.visits) = (0, self.visits + words.len() / 4 + self.watches.len());
        let mut open = Vec::new();
        for (rank, literals) in clauses.filter(|&(rank, _)| rank < bound || rank.1 <= SHORT) {
            let literals = literals.iter().map(|&word| Signal(word));
            if !literals.clone().any(|it| trail.value(it) == Some(true)) {
                open.clear();
                open.extend(literals.filter(|&it| trail.value(it).is_none()));
                self.add(
                    &open,
                    if is_droppable(&rank) { Standing::Idle } else { Standing::Permanent },
                );
            }
        }
    }
}
