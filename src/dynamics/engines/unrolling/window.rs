//! A stretch of an endless trajectory, as a SAT problem.
//!
//! All that is demanded of it must hold at every time on every cycle that is still sought. Then so
//! does whatever the solver derives, and a short lemma about one time is copied to all others.

use std::mem;

use super::clauses::{Atom, Clause};
use crate::circuit::sat::lemmas::Solver;
use crate::circuit::{Gate, Signal, cnf};
use crate::dynamics::meter::{Meter, Searched, admit};
use crate::dynamics::tuning::most;
use crate::dynamics::tuning::unrolling::COPIED_LITERALS;

#[derive(Default)]
pub(super) struct Window {
    solver: Solver,
    /// The number of times, whose ages go from 0 up.
    pub(super) length: usize,
    /// For each node, its variable at each age. A steady node has one for all, and an unused one none.
    variables: Vec<Vec<u32>>,
    is_steady: Vec<bool>,
    /// The nodes that have a variable for each age.
    moving: Vec<usize>,
    /// For each variable, the plain atom that it stands for, if any.
    atoms: Vec<Option<Atom>>,
    clauses: Vec<Repeated>,
    /// For each node, whether it has been shown to be constant.
    is_constant: Vec<bool>,
}

/// A clause whose youngest atom has age 0.
struct Repeated {
    clause: Clause,
    oldest: usize,
    is_lemma: bool,
}

impl Window {
    /// It has no times yet. Only the `used` nodes get variables.
    pub(super) fn new(is_steady: Vec<bool>, used: &[usize]) -> Self {
        let (steady, moving): (Vec<_>, _) = used.iter().partition(|&&it| is_steady[it]);
        let (variables, is_constant) =
            (vec![Vec::new(); is_steady.len()], vec![false; is_steady.len()]);
        let mut window = Self { variables, is_steady, moving, is_constant, ..Self::default() };
        steady.into_iter().for_each(|node| window.add_variable(node));
        window
    }

    fn add_variable(&mut self, node: usize) {
        self.atoms.push(Some(Atom::new(Signal::of_gate(node), self.variables[node].len())));
        self.variables[node].push(self.solver.variable() as u32);
    }

    /// Reaches back until there are `length` times.
    pub(super) fn lengthen(&mut self, length: usize) -> Searched<()> {
        while self.length < length {
            self.length += 1;
            for position in 0..self.moving.len() {
                self.add_variable(self.moving[position]);
            }
            let clauses = mem::take(&mut self.clauses);
            for Repeated { clause, oldest, is_lemma } in &clauses {
                if let Some(shift) = self.length.checked_sub(oldest + 1) {
                    self.add(clause, shift, *is_lemma);
                }
            }
            self.clauses = clauses;
            self.check_size()?;
        }
        Ok(())
    }

    /// Demands `clause` at all times.
    pub(super) fn require_always(&mut self, clause: Clause) {
        self.repeat(clause, false);
    }

    /// Demands `clause` at the last time alone, which is enough if what it rules out would last.
    pub(super) fn require_last(&mut self, clause: &[Atom]) -> Searched<()> {
        self.add(clause, 0, false);
        self.check_size()
    }

    /// Demands at the last time that the atoms of some pair differ.
    pub(super) fn require_difference(&mut self, pairs: &[[Atom; 2]]) -> Searched<()> {
        let mut differences = Vec::new();
        for pair in pairs {
            let [a, b] = pair.map(|atom| literal(&self.variables, atom, 0));
            let differs = Signal::of_gate(self.solver.variable());
            self.atoms.push(None);
            let add = |clause: &[_]| self.solver.add(clause.iter().copied(), false);
            cnf::define(Gate::Xor(a, b), differs, |it| it, add);
            differences.push(differs);
        }
        self.solver.add(differences.into_iter(), false);
        self.check_size()
    }

    /// Whether there is a trajectory. If the call is stopped, the next one goes on from there.
    pub(super) fn solve(&mut self, meter: &mut Meter) -> Searched<bool> {
        loop {
            let answer = self.solver.solve();
            if answer.is_none() {
                self.copy_lemmas();
            }
            meter.spend(self.solver.take_work())?;
            self.check_size()?;
            if let Some(answer) = answer {
                return Ok(answer);
            }
        }
    }

    /// Whether `atom` holds on the trajectory that has just been found.
    pub(super) fn holds(&self, atom: Atom) -> bool {
        self.solver.holds(literal(&self.variables, atom, 0))
    }

    fn copy_lemmas(&mut self) {
        for lemma in self.solver.take_lemmas().iter().filter(|it| it.len() <= COPIED_LITERALS) {
            let atom = |it: &Signal| Some(self.atoms[it.gate()]?.negated_if(it.is_negated()));
            let Some(clause) = lemma.iter().map(atom).collect::<Option<Clause>>() else { continue };
            if clause.len() > 1 || !mem::replace(&mut self.is_constant[clause[0].node()], true) {
                self.repeat(clause, true);
            }
        }
    }

    /// Adds `clause` at all times. A lemma is there already at its own time.
    fn repeat(&mut self, mut clause: Clause, is_lemma: bool) {
        let moving: Clause =
            clause.iter().copied().filter(|it| !self.is_steady[it.node()]).collect();
        let ages = moving.iter().map(|it| it.age());
        let (Some(youngest), Some(oldest)) = (ages.clone().min(), ages.max()) else {
            if !is_lemma {
                self.add(&clause, 0, false);
            }
            return;
        };
        for atom in clause.iter_mut().filter(|it| !self.is_steady[it.node()]) {
            *atom = Atom::new(atom.signal(), atom.age() - youngest);
        }
        let oldest = oldest - youngest;
        // On a cycle, a signal is on as often as it is on some steps later. So if one implies the
        // other, they are equal. No window shows that, however long.
        if matches!(moving[..], [a, b] if a.signal() == !b.signal()) {
            let converse =
                clause.iter().map(|it| it.negated_if(!self.is_steady[it.node()])).collect();
            self.keep(Repeated { clause: converse, oldest, is_lemma: false }, None);
        }
        self.keep(Repeated { clause, oldest, is_lemma }, is_lemma.then_some(youngest));
    }

    /// Adds `repeated` with every shift that fits, but for one at which it is `present`.
    fn keep(&mut self, repeated: Repeated, present: Option<usize>) {
        for shift in
            (0..self.length.saturating_sub(repeated.oldest)).filter(|&it| Some(it) != present)
        {
            self.add(&repeated.clause, shift, repeated.is_lemma);
        }
        self.clauses.push(repeated);
    }

    /// Adds `clause`, made `shift` steps older.
    fn add(&mut self, clause: &[Atom], shift: usize, is_lemma: bool) {
        let shifted = |&atom: &Atom| {
            literal(&self.variables, atom, if self.is_steady[atom.node()] { 0 } else { shift })
        };
        self.solver.add(clause.iter().map(shifted), is_lemma);
    }

    pub(super) fn bytes(&self) -> usize {
        self.solver.bytes() + 64 * self.atoms.len() + 192 * self.clauses.len()
    }

    fn check_size(&self) -> Searched<()> {
        admit(self.bytes(), most::SOLVER_BYTES)
    }
}

fn literal(variables: &[Vec<u32>], atom: Atom, shift: usize) -> Signal {
    let variable = variables[atom.node()][atom.age() + shift];
    Signal::of_gate(variable as usize).negated_if(atom.signal().is_negated())
}
