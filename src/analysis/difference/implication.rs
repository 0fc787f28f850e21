//! Compares two signals with a SAT solver, one conjunct at a time.
//!
//! Two conjunctions are equal if each implies every conjunct of the other. These are many small
//! questions, which a solver answers far sooner than the one that they add up to. Disjunctions are
//! compared by their negations.

use rustc_hash::FxHashSet;

use crate::analysis::circuit::{Circuit, Gate, Signal, Solver};
use crate::diagnostic::Result;
use crate::monitor::Monitor;

pub(super) enum Answer {
    Equal,
    /// The solver holds an assignment that shows it.
    Different(Box<Solver>),
    /// A question took more conflicts than allowed.
    Open,
}

pub(super) fn compare(
    circuit: &Circuit,
    a: Signal,
    b: Signal,
    conflicts: u64,
    monitor: &Monitor,
) -> Result<Answer> {
    let [plain, negated] = [[a, b], [!a, !b]].map(|pair| pair.map(|it| conjuncts(circuit, it)));
    let count = |[a, b]: &[Vec<Signal>; 2]| a.len() + b.len();
    let [a, b] = if count(&plain) >= count(&negated) { plain } else { negated };
    for (premises, conclusions) in [(&a, &b), (&b, &a)] {
        let given: FxHashSet<_> = premises.iter().collect();
        let open: Vec<_> = conclusions.iter().copied().filter(|it| !given.contains(it)).collect();
        if open.is_empty() {
            continue;
        }
        let mut solver = Box::new(Solver::new(monitor));
        premises.iter().for_each(|&premise| solver.require_any(circuit, &[premise]));
        solver.prepare(circuit, &open);
        for conclusion in open {
            match solver.solve_within(circuit, &[!conclusion], conflicts)? {
                Some(true) => return Ok(Answer::Different(solver)),
                Some(false) => {}
                None => return Ok(Answer::Open),
            }
        }
    }
    Ok(Answer::Equal)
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
