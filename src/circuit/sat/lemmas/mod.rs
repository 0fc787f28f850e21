//! A SAT solver that learns from conflicts, and hands out what it learns. Its variables are free bits.
//!
//! Its caller adds many copies of each lemma in the middle of the search, and most must soon be forgotten
//! again. The solver that serves everywhere else would start afresh for each, and keep it for good.

mod clauses;
mod queue;
mod trail;

use std::mem;

use self::clauses::{Clauses, Standing};
use self::queue::Queue;
use self::trail::{Reason, Trail};
use crate::circuit::Signal;
use crate::containers::lists::Lists;

/// How far back a literal of a lemma is traced, to see whether the others imply it.
const MOST_DEPTH: usize = 50;
/// The conflicts after which all decisions are taken back.
const RESTART: usize = 32;
/// The clauses are first thinned when this many are droppable.
const FIRST_THINNING: usize = 40_000;
/// The most that are added between two thinnings, which bounds the number that are kept.
const MOST_BETWEEN_THINNINGS: usize = 100_000;

#[derive(Default)]
pub(crate) struct Solver {
    clauses: Clauses,
    trail: Trail,
    queue: Queue,
    is_refuted: bool,
    /// Since the last restart.
    conflicts: usize,
    /// After a thinning, the number of droppable clauses at which the next is due.
    thin_at: Option<usize>,
    /// What has been learnt and not yet taken.
    lemmas: Lists<Signal>,
    /// How many literals that hold without a decision have been given as lemmas.
    facts: usize,
    /// While a conflict is traced: whether each variable's value follows from the lemma's, if known.
    marks: Vec<Option<bool>>,
    marked: Vec<usize>,
    clause: Vec<Signal>,
}

impl Solver {
    pub(crate) fn variable(&mut self) -> usize {
        self.clauses.add_variable();
        self.queue.add_variable();
        self.marks.push(None);
        self.trail.add_variable()
    }

    /// Demands one of `literals`, whose variables are distinct. A clause that `follows` from the
    /// others may be forgotten. Decisions are taken back only as far as the clause forces a literal.
    pub(crate) fn add(&mut self, literals: impl Iterator<Item = Signal>, follows: bool) {
        let Self { clauses, trail, queue, clause, .. } = self;
        clause.clear();
        for literal in literals {
            match trail.value(literal).filter(|_| trail.causes[literal.gate()].level == 0) {
                Some(true) => return,
                Some(false) => {}
                None => clause.push(literal),
            }
        }
        clauses.visits += 2 + clause.len() / 4;
        // The two that are watched are not false, or else the last to have become so.
        for place in 0..clause.len().min(2) {
            let lateness = |&it: &usize| trail.false_since(clause[it]).unwrap_or(u32::MAX);
            let best = (place..clause.len()).rev().max_by_key(lateness);
            clause.swap(place, best.unwrap_or(place));
        }
        let standing = if follows { Standing::Idle } else { Standing::Permanent };
        let (level, reason) = match clause[..] {
            [] => return self.is_refuted = true,
            [_] => (Some(0), Reason::Decision),
            [first, second, ..] => {
                let is_met = trail.value(first) == Some(true);
                (trail.false_since(second).filter(|_| !is_met), clauses.add(clause, standing))
            }
        };
        match level {
            Some(level) if trail.false_since(clause[0]) == Some(level) => {
                trail.backtrack(level - 1, queue);
            }
            Some(level) => {
                trail.backtrack(level, queue);
                trail.assign(clause[0], reason);
            }
            None => {}
        }
    }

    /// Whether the clauses can all hold. It breaks off as soon as there are lemmas to take.
    pub(crate) fn solve(&mut self) -> Option<bool> {
        while !self.is_refuted {
            if let Some(conflict) = self.clauses.propagate(&mut self.trail) {
                self.is_refuted = self.trail.level() == 0;
                if !self.is_refuted {
                    self.learn(conflict);
                }
                continue;
            }
            if self.conflicts >= RESTART {
                self.conflicts = 0;
                self.trail.backtrack(0, &mut self.queue);
            }
            if self.trail.level() == 0 {
                self.tidy();
            }
            if self.lemmas.len() > 0 {
                return None;
            } else if !self.trail.decide(&mut self.queue) {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Whether `literal` holds in the solution that has just been found.
    pub(crate) fn holds(&self, literal: Signal) -> bool {
        self.trail.value(literal) == Some(true)
    }

    pub(crate) fn take_lemmas(&mut self) -> Lists<Signal> {
        mem::take(&mut self.lemmas)
    }

    /// A measure of the work done since the last call.
    pub(crate) fn take_work(&mut self) -> usize {
        mem::take(&mut self.clauses.visits)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.clauses.bytes()
    }

    /// Does what needs a trail without decisions.
    fn tidy(&mut self) {
        if self.clauses.droppable > self.thin_at.unwrap_or(FIRST_THINNING) {
            self.clauses.thin(&self.trail);
            let left = self.clauses.droppable;
            self.thin_at = Some(FIRST_THINNING.max(left + (left / 2).min(MOST_BETWEEN_THINNINGS)));
        }
        let facts =
            &self.trail.literals[mem::replace(&mut self.facts, self.trail.literals.len())..];
        facts.iter().for_each(|&fact| self.lemmas.push([fact]));
    }

    /// Adds a clause that explains a conflict, and goes back to where that forces a literal.
    fn learn(&mut self, conflict: (Signal, Reason)) {
        let mut lemma = mem::take(&mut self.clause);
        let forced = self.trace(conflict, &mut lemma);
        lemma.retain(|literal| !self.is_implied(literal.gate(), 0));
        self.clauses.visits += 2 * self.marked.len();
        self.marked.drain(..).for_each(|variable| self.marks[variable] = None);
        self.queue.decay();
        self.conflicts += 1;

        let level = |literal: &Signal| self.trail.causes[literal.gate()].level;
        let latest = (0..lemma.len()).max_by_key(|&it| level(&lemma[it]));
        let back = latest.map_or(0, |it| level(&lemma[it]));
        self.trail.backtrack(back, &mut self.queue);
        let mut reason = Reason::Decision;
        if let Some(latest) = latest {
            lemma.swap(0, latest);
            lemma.insert(0, forced);
            reason = self.clauses.add(&lemma, Standing::Useful);
            self.lemmas.push(lemma.iter().copied());
        }
        self.trail.assign(forced, reason);
        self.clause = lemma;
    }

    /// Resolves the conflict until one literal of the last level is left, and gives that. Those of
    /// earlier levels go into `lemma`.
    fn trace(&mut self, (first, mut reason): (Signal, Reason), lemma: &mut Vec<Signal>) -> Signal {
        let Self { clauses, trail, queue, marks, marked, .. } = self;
        let (mut first, mut open, mut earlier) = (Some(first), 0, trail.literals.iter().rev());
        lemma.clear();
        loop {
            clauses.note_use(reason);
            first.take().into_iter().chain(clauses.premises(reason)).for_each(|literal| {
                let (variable, level) = (literal.gate(), trail.causes[literal.gate()].level);
                if level > 0 && marks[variable].replace(true).is_none() {
                    marked.push(variable);
                    queue.bump(variable);
                    if level == trail.level() { open += 1 } else { lemma.push(literal) }
                }
            });
            let last = *earlier.find(|it| marks[it.gate()].is_some()).expect("one is open");
            open -= 1;
            if open == 0 {
                return !last;
            }
            reason = trail.causes[last.gate()].reason;
        }
    }

    /// Whether the reason of `variable` rests on marked variables alone.
    fn is_implied(&mut self, variable: usize, depth: usize) -> bool {
        let reason = self.trail.causes[variable].reason;
        if reason == Reason::Decision || depth > MOST_DEPTH {
            return false;
        }
        let mut place = 0;
        loop {
            let Some(premise) = self.clauses.premises(reason).nth(place) else { return true };
            let other = premise.gate();
            if self.marks[other].is_none() && self.trail.causes[other].level > 0 {
                self.marks[other] = Some(self.is_implied(other, depth + 1));
                self.marked.push(other);
            }
            if self.marks[other] == Some(false) {
                return false;
            }
            place += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, seq::index};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const VARIABLES: usize = 12;

    fn holds(clause: &[Signal], state: usize) -> bool {
        clause.iter().any(|it| (state >> it.gate() & 1 == 1) != it.is_negated())
    }

    #[test]
    fn answers_and_lemmas_agree_with_trying_every_state_however_often_clauses_are_thinned() {
        let mut lemmas = 0;
        for seed in 0..40 {
            let (mut random, mut solver) = (ChaCha8Rng::seed_from_u64(seed), Solver::default());
            (0..VARIABLES).for_each(|_| _ = solver.variable());
            let mut states: Vec<usize> = (0..1 << VARIABLES).collect();
            while !states.is_empty() {
                let length = random.gen_range(2..=3) + seed as usize % 4;
                let variables = index::sample(&mut random, VARIABLES, length).into_iter();
                let clause: Vec<_> = variables
                    .map(|it| Signal::of_gate(it).negated_if(random.gen_bool(0.5)))
                    .collect();
                states.retain(|&state| holds(&clause, state));
                solver.add(clause.into_iter(), false);
                let mut attempts = (0..).map(|attempt| {
                    if attempt < 8 && seed % 3 == 0 {
                        (solver.thin_at, solver.conflicts) = (Some(0), RESTART);
                    }
                    let answer = solver.solve();
                    for lemma in solver.take_lemmas().iter() {
                        lemmas += 1;
                        assert!(states.iter().all(|&state| holds(lemma, state)), "seed {seed}");
                        solver.add(lemma.iter().copied(), true);
                    }
                    answer
                });
                let answer = attempts.find_map(|answer| answer);
                assert_eq!(answer, Some(!states.is_empty()), "seed {seed}");
                let bit = |it| usize::from(solver.holds(Signal::of_gate(it))) << it;
                assert!(states.is_empty() || states.contains(&(0..VARIABLES).map(bit).sum()));
            }
        }
        assert!(lemmas > 1_000, "{lemmas}");
    }
}
