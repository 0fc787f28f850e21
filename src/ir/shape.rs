//! A BDD without the names of its variables, and what has been found out about it.

use std::cell::OnceCell;

use biodivine_lib_bdd::Bdd;

use super::budget::{Bounded, Budget};
use super::symmetry::{self, Class, Probe};
use super::truth_table::TruthTable;
use super::{diagram, signs};
use crate::network::Sign;

/// A BDD that depends on every one of its variables. All small rules of one form share a shape,
/// and so each answer is computed once.
#[derive(Debug)]
pub(super) struct Shape {
    pub(super) bdd: Bdd,
    pub(super) table: Option<TruthTable>,
    forced: [OnceCell<Vec<(usize, bool)>>; 2],
    classes: [OnceCell<Vec<Class>>; 3],
    signs: OnceCell<Vec<Sign>>,
}

impl Shape {
    pub(super) fn new(bdd: Bdd, table: Option<TruthTable>) -> Self {
        let (forced, classes, signs) = Default::default();
        Self { bdd, table, forced, classes, signs }
    }

    /// The values that variables must have for the function not to be `absorbing`.
    pub(super) fn forced(&self, absorbing: bool) -> &[(usize, bool)] {
        self.forced[usize::from(absorbing)].get_or_init(|| forced(&self.bdd, absorbing.into()))
    }

    pub(super) fn classes(&self, probe: Probe, budget: Budget) -> Bounded<&[Class]> {
        let cell = match probe {
            Probe::Cofactor(value) => &self.classes[usize::from(value)],
            Probe::Derivative => &self.classes[2],
        };
        if let Some(known) = cell.get() {
            return Ok(known);
        }
        let mut classes = symmetry::classes(&self.bdd, probe, &budget.meter(self.bdd.size()))?;
        if let Probe::Cofactor(absorbing) = probe {
            for &(variable, _) in self.forced(absorbing).iter().filter(|it| it.1 != absorbing) {
                classes[variable] = Class::Absorbing;
            }
        }
        Ok(cell.get_or_init(|| classes))
    }

    pub(super) fn signs(&self, budget: Budget) -> &[Sign] {
        self.signs.get_or_init(|| signs::signs(&self.bdd, &budget.meter(self.bdd.size())))
    }
}

/// A variable is forced if every path that avoids the `absorbing` node tests it, and goes one way.
fn forced(bdd: &Bdd, absorbing: usize) -> Vec<(usize, bool)> {
    let width = usize::from(bdd.num_vars());
    let mut ways = vec![[false; 2]; width];
    // For each variable, the furthest one to which such a path jumps from there.
    let mut reach = vec![0; width];
    for decision in diagram::decisions(bdd) {
        for (way, child) in decision.children.into_iter().enumerate() {
            if child != absorbing {
                ways[decision.variable][way] = true;
                let next = diagram::decision(bdd, child).variable;
                reach[decision.variable] = next.max(reach[decision.variable]);
            }
        }
    }
    let mut skipped_until = 0;
    let mut forced = Vec::new();
    for (variable, [off, on]) in ways.into_iter().enumerate() {
        if variable >= skipped_until && off != on {
            forced.push((variable, on));
        }
        skipped_until = skipped_until.max(reach[variable]);
    }
    forced
}
