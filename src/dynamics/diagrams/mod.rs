//! Sets of states as BDDs in one table, for every engine that needs them.
//!
//! Results are remembered, so an operation that was stopped and is called again soon catches up.
//! No recursion is deeper than the number of variables, which callers keep to [`NodeTable::DEPTH`].

mod saturation;

use std::cmp::Reverse;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::saturation::Moves;
use super::meter::{Meter, Searched, Stop, admit};
use super::tuning::{cost, most};
use crate::circuit::Algebra;
use crate::ir::{self, Bounded, Budget, NodeTable, OverBudget, Shared};

/// The table, which lasts from turn to turn.
pub(crate) struct Diagrams {
    nodes: NodeTable,
    results: FxHashMap<(Operation, [Shared; 3]), Shared>,
    /// How many moves have been numbered.
    moves: u32,
}

/// The table during one operation, with the work that this may take.
pub(crate) struct Sets<'a> {
    table: &'a mut Diagrams,
    pub(crate) work: ir::Meter<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Exists,
    Rename,
    Constrain,
    /// Of a variable.
    Flip(u32),
    /// Under the moves from one on.
    Saturate(u32),
}

/// Sets as the values of gates. Past the budget they mean nothing.
pub(crate) struct Gates<'s, 'a> {
    sets: &'s mut Sets<'a>,
    outcome: Bounded<()>,
}

impl Algebra for Gates<'_, '_> {
    type Value = Shared;

    fn and(&mut self, a: Shared, b: Shared) -> Shared {
        let result = self.outcome.and_then(|()| self.sets.and(a, b));
        result.inspect_err(|&error| self.outcome = Err(error)).unwrap_or_default()
    }

    fn xor(&mut self, a: Shared, b: Shared) -> Shared {
        let result = self.outcome.and_then(|()| self.sets.xor(a, b));
        result.inspect_err(|&error| self.outcome = Err(error)).unwrap_or_default()
    }
}

impl Diagrams {
    pub(crate) fn new() -> Self {
        let mut nodes = NodeTable::default();
        nodes.reset();
        Self { nodes, results: FxHashMap::default(), moves: 0 }
    }

    /// Runs `operation` at the expense of `meter`, and within the bound on nodes.
    pub(crate) fn metered<T>(
        &mut self,
        meter: &mut Meter,
        operation: impl FnOnce(&mut Sets) -> Bounded<T>,
    ) -> Searched<T> {
        let monitor = meter.monitor().clone();
        let affordable = (meter.left() / cost::DIAGRAM as u64).min(u32::MAX.into()) as usize + 1;
        let work =
            Budget::new(most::DIAGRAM_NODES, &monitor).meter_of(affordable).for_lasting_table();
        let sets = &mut Sets { table: self, work };
        let outcome = operation(sets);
        meter.spend(cost::DIAGRAM * (affordable - sets.work.left()))?;
        outcome.map_err(|_| if monitor.must_stop() { Stop::Timeout } else { Stop::TooLarge })
    }

    /// Fails if sets over so many `variables` would take too deep a recursion.
    pub(crate) fn admit(variables: usize) -> Searched<()> {
        admit(variables, NodeTable::DEPTH)
    }

    pub(crate) fn literal(&mut self, variable: usize) -> Shared {
        self.nodes.literal(variable)
    }

    /// Each state of `set`, as the values of `variables`, which are sorted and all that it reads.
    pub(crate) fn states<'a>(
        &'a self,
        set: Shared,
        variables: &'a [usize],
    ) -> impl Iterator<Item = Vec<bool>> + 'a {
        let mut state = vec![false; variables.len()];
        // The sets that are still to be listed, each below a variable that is on.
        let mut pending = Vec::from_iter((set != Shared::FALSE).then_some((set, 0_usize)));
        std::iter::from_fn(move || {
            let (mut set, first) = pending.pop()?;
            first.checked_sub(1).into_iter().for_each(|place| state[place] = true);
            for (place, &variable) in variables.iter().enumerate().skip(first) {
                let [low, high] = self.nodes.cofactors(set, variable);
                state[place] = low == Shared::FALSE;
                pending
                    .extend((!state[place] && high != Shared::FALSE).then_some((high, place + 1)));
                set = if state[place] { high } else { low };
            }
            Some(state.clone())
        })
    }
}

impl Sets<'_> {
    pub(crate) fn literal(&mut self, variable: usize) -> Shared {
        self.table.nodes.literal(variable)
    }

    pub(crate) fn and(&mut self, a: Shared, b: Shared) -> Bounded<Shared> {
        self.table.nodes.and(a, b, &self.work)
    }

    pub(crate) fn or(&mut self, a: Shared, b: Shared) -> Bounded<Shared> {
        self.table.nodes.or(a, b, &self.work)
    }

    pub(crate) fn xor(&mut self, a: Shared, b: Shared) -> Bounded<Shared> {
        self.table.nodes.xor(a, b, &self.work)
    }

    /// What `evaluate` makes of so many `gates`.
    pub(crate) fn of_gates<T>(
        &mut self,
        gates: usize,
        evaluate: impl FnOnce(&mut Gates) -> T,
    ) -> Bounded<T> {
        let mut algebra = Gates { outcome: self.work.spend(gates), sets: self };
        let values = evaluate(&mut algebra);
        algebra.outcome.map(|()| values)
    }

    pub(crate) fn all(&mut self, sets: impl IntoIterator<Item = Shared>) -> Bounded<Shared> {
        let mut sets = Vec::from_iter(sets);
        // From the bottom up, so that each adds to the top of what there is.
        sets.sort_by_key(|&set| Reverse(self.top([set])));
        sets.into_iter().try_fold(Shared::TRUE, |all, set| self.and(all, set))
    }

    /// Where each of some distinct variables has the value beside it.
    pub(crate) fn cube(&mut self, literals: impl Iterator<Item = (usize, bool)>) -> Shared {
        let mut literals: Vec<_> = literals.collect();
        literals.sort_unstable();
        literals.into_iter().rev().fold(Shared::TRUE, |rest, (variable, value)| {
            let children = if value { [Shared::FALSE, rest] } else { [rest, Shared::FALSE] };
            self.table.nodes.node(variable, children)
        })
    }

    /// Where `a` and `b` hold for some values of the variables whose conjunction is `hidden`.
    pub(crate) fn and_exists(
        &mut self,
        [a, b]: [Shared; 2],
        mut hidden: Shared,
    ) -> Bounded<Shared> {
        if a == Shared::FALSE || b == Shared::FALSE || a == Shared::TRUE && b == Shared::TRUE {
            return Ok(Shared::constant(a == b && a == Shared::TRUE));
        }
        let top = self.top([a, b]);
        while self.top([hidden]) < top {
            hidden = self.cofactors(hidden, self.top([hidden]))[1];
        }
        if hidden == Shared::TRUE {
            return self.and(a, b);
        }
        self.remembered(Operation::Exists, [a, b, hidden], |sets| {
            let [of_a, of_b] = [a, b].map(|it| sets.cofactors(it, top));
            let is_hidden = sets.top([hidden]) == top;
            let low = sets.and_exists([of_a[0], of_b[0]], hidden)?;
            if is_hidden && low == Shared::TRUE {
                return Ok(low);
            }
            let high = sets.and_exists([of_a[1], of_b[1]], hidden)?;
            if is_hidden { sets.or(low, high) } else { Ok(sets.table.nodes.node(top, [low, high])) }
        })
    }

    /// `set` with each odd variable as the even one before it. It must not read both.
    pub(crate) fn on_even_variables(&mut self, set: Shared) -> Bounded<Shared> {
        if is_constant(set) {
            return Ok(set);
        }
        self.remembered(Operation::Rename, [set; 3], |sets| {
            let top = sets.top([set]);
            let [low, high] = sets.cofactors(set, top);
            let children = [sets.on_even_variables(low)?, sets.on_even_variables(high)?];
            Ok(sets.table.nodes.node(top & !1, children))
        })
    }

    /// A function that is `function` wherever `care` holds, and usually smaller (Coudert and Madre).
    pub(crate) fn constrain(&mut self, function: Shared, care: Shared) -> Bounded<Shared> {
        if is_constant(function) || is_constant(care) {
            return Ok(function);
        }
        self.remembered(Operation::Constrain, [function, care, care], |sets| {
            let top = sets.top([function, care]);
            let [low, high] = sets.cofactors(function, top);
            match sets.cofactors(care, top) {
                [Shared::FALSE, care] => sets.constrain(high, care),
                [care, Shared::FALSE] => sets.constrain(low, care),
                [off, on] => {
                    let children = [sets.constrain(low, off)?, sets.constrain(high, on)?];
                    Ok(sets.table.nodes.node(top, children))
                }
            }
        })
    }

    /// The nodes of `set` that test a variable, children first, each with that variable.
    pub(crate) fn decisions(&self, set: Shared) -> Bounded<Vec<(usize, Shared)>> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![set]);
        while let Some(node) = pending.pop() {
            if !is_constant(node) && seen.insert(node) {
                found.push((self.top([node]), node));
                pending.extend(self.cofactors(node, self.top([node])));
            }
        }
        self.work.spend(1 + found.len())?;
        found.sort_unstable();
        found.reverse();
        Ok(found)
    }

    /// A value for `set`, from those of the two `constants`. `join` gives that of a node from its
    /// variable and the values of its children.
    pub(crate) fn fold<V>(
        &self,
        set: Shared,
        constants: [V; 2],
        mut join: impl FnMut(usize, [&V; 2]) -> Bounded<V>,
    ) -> Bounded<V> {
        let mut values =
            FxHashMap::from_iter([Shared::FALSE, Shared::TRUE].into_iter().zip(constants));
        for (variable, node) in self.decisions(set)? {
            values.insert(
                node,
                join(variable, self.cofactors(node, variable).map(|it| &values[&it]))?,
            );
        }
        Ok(values.remove(&set).expect("each node has a value"))
    }

    /// The number of states in `set`, which is over so many `variables`.
    pub(crate) fn count(&self, set: Shared, variables: usize) -> Bounded<BigUint> {
        let constants = [BigUint::ZERO, BigUint::from(1_u8) << variables];
        self.fold(set, constants, |_, [low, high]| Ok((low + high) >> 1))
    }

    /// The first variable that any of `sets` tests.
    fn top<const N: usize>(&self, sets: [Shared; N]) -> usize {
        sets.into_iter().fold(usize::MAX, |top, it| top.min(self.table.nodes.top(it)))
    }

    fn cofactors(&self, set: Shared, variable: usize) -> [Shared; 2] {
        self.table.nodes.cofactors(set, variable)
    }

    fn remembered(
        &mut self,
        operation: Operation,
        operands: [Shared; 3],
        compute: impl FnOnce(&mut Self) -> Bounded<Shared>,
    ) -> Bounded<Shared> {
        if let Some(&known) = self.table.results.get(&(operation, operands)) {
            return Ok(known);
        } else if self.table.nodes.len() > most::DIAGRAM_NODES {
            return Err(OverBudget);
        }
        self.work.spend(2 * cost::FOLLOW)?;
        let result = compute(self)?;
        if self.table.results.len() >= most::DIAGRAM_RESULTS {
            self.table.results.clear();
        }
        self.table.results.insert((operation, operands), result);
        Ok(result)
    }
}

fn is_constant(set: Shared) -> bool {
    set == Shared::FALSE || set == Shared::TRUE
}
