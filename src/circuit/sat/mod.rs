//! Satisfiability of a circuit's signals, by batsat. Only the unrolling engine needs [`lemmas`].

pub(crate) mod lemmas;

use std::borrow::Cow;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::{Circuit, Gate, Rails, Signal, cnf};
use crate::diagnostics::diagnostic::Result;
use crate::run::monitor::Monitor;

/// The deadline is looked at whenever a multiple of this many gates has been told.
const GATES_PER_CHECK: usize = 1024;

/// An incremental SAT solver for one circuit, which may grow between questions.
///
/// It is told only the gates that the questions reach, so a new solver for a small question costs
/// little however large the circuit is. Past the deadline it may drop what it is told, since it
/// answers no more questions.
pub(crate) struct Solver<'a> {
    circuit: Cow<'a, Circuit>,
    sat: Box<batsat::Solver<Watch>>,
    /// The output of each gate told so far.
    literals: FxHashMap<usize, Lit>,
    clause: Vec<Lit>,
    branches_on_gates: bool,
}

/// Stops the search at the deadline, or when its conflicts are spent.
struct Watch {
    monitor: Monitor,
    conflicts_left: u64,
}

impl Callbacks for Watch {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.monitor.must_stop()
    }
}

impl<'a> Solver<'a> {
    pub(crate) fn on(circuit: &'a Circuit, monitor: &Monitor) -> Self {
        Self::new(Cow::Borrowed(circuit), monitor)
    }

    pub(crate) fn owning(circuit: Circuit, monitor: &Monitor) -> Self {
        Self::new(Cow::Owned(circuit), monitor)
    }

    fn new(circuit: Cow<'a, Circuit>, monitor: &Monitor) -> Self {
        let watch = Watch { monitor: monitor.clone(), conflicts_left: 0 };
        let sat = batsat::Solver::new(SolverOpts::default(), watch).into();
        let (literals, clause) = Default::default();
        Self { circuit, sat, literals, clause, branches_on_gates: true }
    }

    /// To add gates to. A borrowed circuit is copied first.
    pub(crate) fn circuit(&mut self) -> &mut Circuit {
        self.circuit.to_mut()
    }

    /// Leaves the gates that are told from now on to follow from the free bits. That finds easy
    /// solutions sooner, and hard proofs later.
    pub(crate) fn branch_on_free_bits(&mut self) {
        self.branches_on_gates = false;
    }

    /// Tells the gates of `signals` ahead of many questions. Otherwise each question that brings a
    /// gate of known value makes the solver tidy all its clauses.
    pub(crate) fn prepare(&mut self, signals: &[Signal]) {
        _ = self.literals_of(signals);
    }

    /// Tells free bits that every question gives a value, so that the solver need not queue them for branching.
    pub(crate) fn prepare_assumed(&mut self, bits: impl IntoIterator<Item = Signal>) {
        for bit in bits {
            self.literals.insert(bit.gate(), Lit::new(self.sat.new_var(lbool::UNDEF, false), true));
        }
    }

    /// Tells free bits that the solver is to try as on first.
    pub(crate) fn prepare_preferred(&mut self, bits: impl IntoIterator<Item = Signal>) {
        for bit in bits {
            self.literals.insert(bit.gate(), Lit::new(self.sat.new_var(lbool::TRUE, true), true));
        }
    }

    /// Demands from now on that at least one of `signals` holds.
    pub(crate) fn require_any(&mut self, signals: &[Signal]) {
        if let Ok(clause) = self.literals_of(signals) {
            add(&mut self.sat, &mut self.clause, &clause);
        }
    }

    pub(crate) fn require_all(&mut self, signals: impl IntoIterator<Item = Signal>) {
        signals.into_iter().for_each(|signal| self.require_any(&[signal]));
    }

    pub(crate) fn require_equal(&mut self, a: Signal, b: Signal) {
        self.require_any(&[a, !b]);
        self.require_any(&[!a, b]);
    }

    /// Whether all of `signals` can hold together, unless `conflicts` conflicts are not enough to
    /// tell. Fails only at the deadline.
    pub(crate) fn solve_within(
        &mut self,
        signals: &[Signal],
        conflicts: u64,
    ) -> Result<Option<bool>> {
        self.check_deadline()?;
        let assumptions = self.literals_of(signals)?;
        self.sat.cb_mut().conflicts_left = conflicts;
        let answer = self.sat.solve_limited(&assumptions);
        if answer == lbool::UNDEF {
            return self.check_deadline().map(|()| None);
        }
        Ok(Some(answer == lbool::TRUE))
    }

    /// After an answer of `true`, the value of a free bit or of a signal that a question reached.
    pub(crate) fn is_on(&self, signal: Signal) -> bool {
        let output = self.literals.get(&signal.gate());
        output.is_some_and(|&it| self.sat.value_lit(it) == lbool::TRUE) != signal.is_negated()
    }

    /// Likewise the value in the space that has been chosen, unless it is open.
    pub(crate) fn throughout(&self, rails: Rails<Signal>) -> Option<bool> {
        [false, true].into_iter().find(|&value| self.is_on(rails.at(value)))
    }

    /// After an answer of `false`, whether it rests on this one of the question's signals.
    pub(crate) fn has_failed(&self, signal: Signal) -> bool {
        self.sat.unsat_core_contains_var(self.literals[&signal.gate()].var())
    }

    /// A measure of the work done so far.
    pub(crate) fn propagations(&self) -> u64 {
        self.sat.num_propagations()
    }

    fn check_deadline(&self) -> Result<()> {
        self.sat.cb().monitor.check()
    }

    fn literals_of(&mut self, signals: &[Signal]) -> Result<Vec<Lit>> {
        let mut pending: Vec<usize> = signals.iter().map(|signal| signal.gate()).collect();
        while let Some(&position) = pending.last() {
            if self.literals.len().is_multiple_of(GATES_PER_CHECK) {
                self.check_deadline()?;
            }
            let (gate, before) = (self.circuit.gates()[position], pending.len());
            let operands = gate.operands().map(Signal::gate);
            pending.extend(operands.filter(|operand| !self.literals.contains_key(operand)));
            if pending.len() == before {
                pending.pop();
                if !self.literals.contains_key(&position) {
                    self.define(position, gate);
                }
            }
        }
        Ok(signals.iter().map(|&signal| literal(&self.literals, signal)).collect())
    }

    /// Adds Tseitin's clauses for a gate whose operands have been told.
    fn define(&mut self, position: usize, gate: Gate) {
        let may_branch = self.branches_on_gates || gate == Gate::Free;
        let output = Lit::new(self.sat.new_var(lbool::UNDEF, may_branch), true);
        self.literals.insert(position, output);
        let Self { sat, literals, clause, .. } = self;
        cnf::define(gate, output, |it| literal(literals, it), |own| add(sat, clause, own));
    }
}

fn literal(outputs: &FxHashMap<usize, Lit>, signal: Signal) -> Lit {
    let output = outputs[&signal.gate()];
    if signal.is_negated() { !output } else { output }
}

/// The solver rearranges the clause that it is given, so it gets a copy in `buffer`.
fn add(sat: &mut batsat::Solver<Watch>, buffer: &mut Vec<Lit>, clause: &[Lit]) {
    buffer.clear();
    buffer.extend(clause);
    sat.add_clause_reuse(buffer);
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn past_the_deadline_no_gate_is_told_and_no_question_answered() {
        let mut circuit = Circuit::default();
        let bits = [(); 2].map(|()| circuit.free());
        let both = circuit.and(bits[0], bits[1]);
        let mut solver = Solver::on(&circuit, &Monitor::default().within(Duration::ZERO));
        solver.require_any(&[both]);
        assert!(solver.literals.is_empty());
        assert!(solver.solve_within(&[], u64::MAX).unwrap_err().is_timeout());
    }
}
