//! Compares two signals with a SAT solver, one conjunct at a time.
//!
//! Two conjunctions are equal if each implies every conjunct of the other. These are many small
//! questions, which a solver answers far sooner than the one that they add up to. Disjunctions are
//! compared by their negations.

use rustc_hash::FxHashSet;

use super::FEW_CONFLICTS;
use crate::circuit::cone::{self, Cone};
use crate::circuit::{Circuit, Gate, Signal, Solver};
use crate::diagnostics::diagnostic::Result;
use crate::run::monitor::Monitor;

/// With more premises and conclusions than this, each is first tried on the premises near it.
const MANY_PREMISES: usize = 500;
/// A bit that more premises read is a hub, and does not make them near.
const FEW_READERS: usize = 16;

pub(super) enum Answer<'a> {
    Equal,
    /// The solver holds an assignment that shows it.
    Different(Solver<'a>),
    /// A question took more conflicts than allowed.
    Open,
}

pub(super) fn compare<'a>(
    circuit: &'a Circuit,
    a: Signal,
    b: Signal,
    conflicts: u64,
    monitor: &Monitor,
) -> Result<Answer<'a>> {
    let [plain, negated] = [[a, b], [!a, !b]].map(|pair| pair.map(|it| conjuncts(circuit, it)));
    let count = |[a, b]: &[Vec<Signal>; 2]| a.len() + b.len();
    let [a, b] = if count(&plain) >= count(&negated) { plain } else { negated };
    for (premises, conclusions) in [(&a, &b), (&b, &a)] {
        let given: FxHashSet<_> = premises.iter().collect();
        let mut open: Vec<_> =
            conclusions.iter().copied().filter(|it| !given.contains(it)).collect();
        if premises.len().min(open.len()) > MANY_PREMISES {
            open = not_implied_nearby(circuit, premises, open, monitor)?;
        }
        if open.is_empty() {
            continue;
        }
        let mut solver = Solver::on(circuit, monitor);
        solver.require_all(premises.iter().copied());
        solver.prepare(&open);
        for conclusion in open {
            match solver.solve_within(&[!conclusion], conflicts)? {
                Some(true) => return Ok(Answer::Different(solver)),
                Some(false) => {}
                None => return Ok(Answer::Open),
            }
        }
    }
    Ok(Answer::Equal)
}

/// The conclusions that do not readily follow from the premises that share a rare bit with them.
/// A solver that holds all premises would visit every reader of a hub for each conclusion.
fn not_implied_nearby(
    circuit: &Circuit,
    premises: &[Signal],
    conclusions: Vec<Signal>,
    monitor: &Monitor,
) -> Result<Vec<Signal>> {
    let (readers, mut open) = (cone::readers(circuit, premises), Vec::new());
    for conclusion in conclusions {
        monitor.check()?;
        let bits = Cone::of(circuit, &[conclusion]).into_free_bits();
        let near = bits.filter_map(|bit| readers.get(&bit)).filter(|it| it.len() <= FEW_READERS);
        let case: Vec<_> = near.flatten().map(|&it| premises[it]).chain([!conclusion]).collect();
        if case.len() == 1
            || Solver::on(circuit, monitor).solve_within(&case, FEW_CONFLICTS)? != Some(false)
        {
            open.push(conclusion);
        }
    }
    Ok(open)
}

/// Signals whose AND is `signal`, none of which is an AND itself.
fn conjuncts(circuit: &Circuit, signal: Signal) -> Vec<Signal> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![signal]);
    while let Some(signal) = pending.pop() {
        match circuit.gates()[signal.gate()] {
            _ if !seen.insert(signal) => {}
            Gate::And(a, b) if !signal.is_negated() => pending.extend([a, b]),
            _ => found.push(signal),
        }
    }
    found
}
