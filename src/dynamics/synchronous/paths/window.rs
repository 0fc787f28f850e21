//! A stretch of an endless trajectory, as a SAT problem.
//!
//! All that is demanded of it must hold at every time on every cycle that is still sought. Then so
//! does whatever the solver derives, and a short lemma about one time is copied to all others.

use std::mem;

use super::laws::{Atom, Law};
use super::solver::{Literal, Solver};
use crate::circuit::Signal;
use crate::dynamics::effort::{Effort, Searched, Stop};

/// The most memory that the solver may take.
const MOST_BYTES: usize = 1 << 28;
/// The conflicts after which the solver starts afresh, with the copies of what it has learnt.
const CONFLICTS: usize = 20;
/// The most literals of a lemma that is copied.
const MOST_COPIED: usize = 20;

pub(super) struct Window {
    solver: Solver,
    /// The number of times, whose ages go from 0 up.
    length: usize,
    /// For each node, its variable at each age. A steady node has one for all, and an unused one none.
    variables: Vec<Vec<u32>>,
    is_steady: Vec<bool>,
    /// The nodes that have a variable for each age.
    moving: Vec<usize>,
    /// For each variable, the plain atom that it stands for.
    atoms: Vec<Atom>,
    laws: Vec<Repeated>,
    /// For each node, whether it has been shown to be constant.
    is_constant: Vec<bool>,
}

/// A law whose youngest atom has age 0.
struct Repeated {
    law: Law,
    oldest: usize,
    is_lemma: bool,
}

impl Window {
    pub(super) fn new() -> Self {
        Self {
            solver: Solver::new(),
            length: 0,
            variables: Vec::new(),
            is_steady: Vec::new(),
            moving: Vec::new(),
            atoms: Vec::new(),
            laws: Vec::new(),
            is_constant: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.length
    }

    /// Gives `node` its variables, unless it has them.
    pub(super) fn declare(&mut self, node: usize, is_steady: bool) {
        if self.variables.len() <= node {
            self.variables.resize(node + 1, Vec::new());
            self.is_steady.resize(node + 1, false);
            self.is_constant.resize(node + 1, false);
        }
        if self.variables[node].is_empty() {
            self.is_steady[node] = is_steady;
            self.moving.extend((!is_steady).then_some(node));
            (0..if is_steady { 1 } else { self.length }).for_each(|_| self.add_variable(node));
        }
    }

    /// Declares a node that is no gate, and that changes with time.
    pub(super) fn new_node(&mut self, after: usize) -> Signal {
        let node = self.variables.len().max(after);
        self.declare(node, false);
        Signal::new(2 * node)
    }

    fn add_variable(&mut self, node: usize) {
        self.atoms.push(Atom::new(Signal::new(2 * node), self.variables[node].len()));
        self.variables[node].push(self.solver.variable() as u32);
    }

    /// Reaches back until there are `length` times.
    pub(super) fn lengthen(&mut self, length: usize) -> Searched<()> {
        while self.length < length {
            self.length += 1;
            for position in 0..self.moving.len() {
                self.add_variable(self.moving[position]);
            }
            let laws = mem::take(&mut self.laws);
            for Repeated { law, oldest, is_lemma } in &laws {
                if let Some(shift) = self.length.checked_sub(oldest + 1) {
                    self.add(law, shift, *is_lemma);
                }
            }
            self.laws = laws;
            self.check_size()?;
        }
        Ok(())
    }

    /// Demands `law` at all times.
    pub(super) fn require_always(&mut self, law: Law) {
        self.repeat(law, false);
    }

    /// Demands `law` at the last time alone, which is enough if what it rules out would last.
    pub(super) fn require_last(&mut self, law: &[Atom]) -> Searched<()> {
        self.add(law, 0, false);
        self.check_size()
    }

    /// Whether there is a trajectory. If the call is stopped, the next one goes on from there.
    pub(super) fn solve(&mut self, effort: &mut Effort) -> Searched<bool> {
        loop {
            let answer = self.solver.solve(CONFLICTS);
            if answer.is_none() {
                self.copy_lemmas();
            }
            effort.spend(self.solver.take_work())?;
            self.check_size()?;
            if let Some(answer) = answer {
                return Ok(answer);
            }
        }
    }

    /// Whether `atom` holds on the trajectory that has just been found. A node in no law is off.
    pub(super) fn holds(&self, atom: Atom) -> bool {
        let variable = self.variables.get(atom.node()).and_then(|it| it.get(atom.age()));
        variable.is_some_and(|&it| self.solver.holds(Literal::new(it as usize, false)))
            != atom.signal().is_negated()
    }

    fn copy_lemmas(&mut self) {
        for lemma in self.solver.take_lemmas().iter().filter(|it| it.len() <= MOST_COPIED) {
            let atom = |it: &Literal| self.atoms[it.variable()].negated_if(it.is_negated());
            let law: Law = lemma.iter().map(atom).collect();
            // The next lemma is likely to be about the same nodes, a little earlier or later.
            for atom in &law {
                let ages = [-2, -1, 1, 2].map(|it| atom.age().wrapping_add_signed(it));
                for &variable in ages.iter().filter_map(|&age| self.variables[atom.node()].get(age))
                {
                    self.solver.prefer(variable as usize);
                }
            }
            if law.len() > 1 || !mem::replace(&mut self.is_constant[law[0].node()], true) {
                self.repeat(law, true);
            }
        }
    }

    /// Adds `law` at all times. A lemma is there already at its own time.
    fn repeat(&mut self, mut law: Law, is_lemma: bool) {
        let moving: Law = law.iter().copied().filter(|it| !self.is_steady[it.node()]).collect();
        let ages = moving.iter().map(|it| it.age());
        let (Some(youngest), Some(oldest)) = (ages.clone().min(), ages.max()) else {
            if !is_lemma {
                self.add(&law, 0, false);
            }
            return;
        };
        for atom in law.iter_mut().filter(|it| !self.is_steady[it.node()]) {
            *atom = Atom::new(atom.signal(), atom.age() - youngest);
        }
        let oldest = oldest - youngest;
        // On a cycle, a signal is on as often as it is on some steps later. So if one implies the
        // other, they are equal. No window shows that, however long.
        if matches!(moving[..], [a, b] if a.signal() == !b.signal()) {
            let converse = law.iter().map(|it| it.negated_if(!self.is_steady[it.node()])).collect();
            self.keep(Repeated { law: converse, oldest, is_lemma: false }, None);
        }
        self.keep(Repeated { law, oldest, is_lemma }, is_lemma.then_some(youngest));
    }

    /// Adds `repeated` with every shift that fits, but for one at which it is `present`.
    fn keep(&mut self, repeated: Repeated, present: Option<usize>) {
        for shift in
            (0..self.length.saturating_sub(repeated.oldest)).filter(|&it| Some(it) != present)
        {
            self.add(&repeated.law, shift, repeated.is_lemma);
        }
        self.laws.push(repeated);
    }

    /// Adds `law`, made `shift` steps older.
    fn add(&mut self, law: &[Atom], shift: usize, is_lemma: bool) {
        let literal = |atom: &Atom| {
            let age = if self.is_steady[atom.node()] { 0 } else { atom.age() + shift };
            Literal::new(self.variables[atom.node()][age] as usize, atom.signal().is_negated())
        };
        self.solver.add(law.iter().map(literal), is_lemma);
    }

    pub(super) fn bytes(&self) -> usize {
        self.solver.bytes() + 64 * self.atoms.len() + 192 * self.laws.len()
    }

    fn check_size(&self) -> Searched<()> {
        if self.bytes() > MOST_BYTES { Err(Stop::TooLarge) } else { Ok(()) }
    }
}
