//! Reads a short formula off a BDD: an irredundant sum of products, or product of sums.
//!
//! The method is that of Minato, "Fast Generation of Prime-Irredundant Covers from Binary Decision
//! Diagrams" (1993).

use rustc_hash::FxHashMap;

use super::budget::{Bounded, Budget, Meter, OverBudget};
use super::diagram;
use super::function::{Bit, Function};
use super::node_table::{NodeTable, Replacement, Shared};
use super::workspace::Workspace;
use crate::network::{Builder, Formula, Node, Operator};

/// The sets of no cube, and of the one that has no literal.
const NOTHING: usize = 0;
const EVERYTHING: usize = 1;

/// A sum of products, or a product of sums.
pub(super) struct Cover {
    /// `Or` if the cubes are the products, `And` if they are the negations of the sums.
    pub(super) outer: Operator,
    sets: Vec<Cubes>,
    root: usize,
}

/// A set of cubes. Those of one function stand in many places, and are found once.
#[derive(Clone, Copy)]
struct Cubes {
    /// The states in any of them.
    covered: Shared,
    variable: usize,
    /// The sets that join `variable` being on, those that join it being off, and the others.
    parts: [usize; 3],
    count: usize,
    literals: usize,
}

impl Workspace {
    /// A formula of at most `most_atoms` atoms that agrees with `function` on all real states, if
    /// one is found within the budget.
    pub(crate) fn cover(
        &mut self,
        function: &Function,
        most_atoms: usize,
        budget: Budget,
    ) -> Option<Formula> {
        Some(self.find_cover(function, most_atoms, true, budget)?.formula(&function.bits))
    }

    /// If it is `thorough`, a product of sums has to be shorter to win. Otherwise any cover will do.
    pub(super) fn find_cover(
        &mut self,
        function: &Function,
        mut most_atoms: usize,
        thorough: bool,
        budget: Budget,
    ) -> Option<Cover> {
        if function.bits.len() > NodeTable::DEPTH {
            return None;
        }
        let meter = budget.meter(function.size() + most_atoms);
        let nodes = self.nodes.reset();
        let on = nodes.import(&function.shape.bdd, Replacement::Variable, &meter).ok()?;
        let unreal = unreal_patterns(&function.bits, nodes, &meter).ok()?;
        // The one that is likely to be shorter goes first, and so cuts the other short.
        let mut forms = [(on, Operator::Or), (!on, Operator::And)];
        let [of_sum, of_product] = paths(function);
        forms.rotate_left(usize::from(of_product < of_sum));
        let (mut best, mut known) = (None, FxHashMap::default());
        for (covered, outer) in forms {
            let constant = |count| Cubes {
                covered: Shared::constant(count == 1),
                variable: 0,
                parts: [NOTHING; 3],
                count,
                literals: 0,
            };
            let mut sets = Vec::with_capacity(16);
            sets.extend([constant(0), constant(1)]);
            known.clear();
            let mut search =
                Search { nodes, meter: &meter, sets, known: &mut known, atoms_left: most_atoms };
            if let Ok(root) = search.cover_real_states(covered, unreal) {
                let cover = best.insert(Cover { outer, sets: search.sets, root });
                most_atoms = cover.atoms().saturating_sub(usize::from(outer == Operator::Or));
            }
            if best.is_some() && !thorough {
                break;
            }
        }
        best
    }
}

impl Cover {
    pub(super) fn atoms(&self) -> usize {
        self.sets[self.root].literals
    }

    /// Visits each product or sum: the position of each of its bits, and whether that is plain.
    pub(super) fn for_each(&self, mut visit: impl FnMut(&[(usize, bool)])) {
        let (mut term, mut pending) = (Vec::new(), vec![(self.root, 0, None)]);
        while let Some((set, length, literal)) = pending.pop() {
            term.truncate(length);
            term.extend(literal);
            let Cubes { variable, parts: [on, off, others], .. } = self.sets[set];
            if set == EVERYTHING {
                visit(&term);
            }
            let literal = |value| Some((variable, value == (self.outer == Operator::Or)));
            let parts = [(others, None), (off, literal(false)), (on, literal(true))];
            let filled = parts.into_iter().filter(|it| it.0 != NOTHING);
            pending.extend(filled.map(|(part, literal)| (part, term.len(), literal)));
        }
    }

    pub(super) fn formula(&self, bits: &[Bit]) -> Formula {
        let mut formula = Builder::default();
        self.for_each(|term| {
            for &(position, is_plain) in term {
                formula.push(Node::AtLeast(bits[position].variable(), bits[position].level()));
                if !is_plain {
                    formula.not();
                }
            }
            formula.join(inner(self.outer), term.len() as u32);
        });
        formula.join(self.outer, self.sets[self.root].count as u32);
        formula.finish()
    }
}

/// What joins the literals of a term, if `outer` joins the terms.
pub(super) fn inner(outer: Operator) -> Operator {
    if outer == Operator::Or { Operator::And } else { Operator::Or }
}

/// The paths of the BDD to true and to false, which bound the products and the sums of a cover.
fn paths(function: &Function) -> [f64; 2] {
    let mut paths = Vec::with_capacity(function.size());
    paths.extend([[0.0, 1.0], [1.0, 0.0]]);
    for decision in diagram::decisions(&function.shape.bdd) {
        let [low, high] = decision.children.map(|child| paths[child]);
        paths.push([low[0] + high[0], low[1] + high[1]]);
    }
    paths[diagram::root(&function.shape.bdd)]
}

/// The patterns in which a variable has some level but not a lower one. A cover is free there.
fn unreal_patterns(bits: &[Bit], nodes: &mut NodeTable, meter: &Meter) -> Bounded<Shared> {
    let mut sorted: Vec<_> = bits.iter().copied().zip(0..).collect();
    sorted.sort_unstable();
    let mut unreal = Shared::FALSE;
    for pair in sorted.windows(2).filter(|pair| pair[0].0.variable() == pair[1].0.variable()) {
        let (lower, higher) = (nodes.literal(pair[0].1), nodes.literal(pair[1].1));
        let gap = nodes.without(higher, lower, meter)?;
        unreal = nodes.or(unreal, gap, meter)?;
    }
    Ok(unreal)
}

struct Search<'a> {
    nodes: &'a mut NodeTable,
    meter: &'a Meter<'a>,
    sets: Vec<Cubes>,
    known: &'a mut FxHashMap<[Shared; 2], u32>,
    atoms_left: usize,
}

impl Search<'_> {
    fn cover_real_states(&mut self, function: Shared, unreal: Shared) -> Bounded<usize> {
        let must = self.nodes.without(function, unreal, self.meter)?;
        let may = self.nodes.or(function, unreal, self.meter)?;
        self.cover(must, may, 0)
    }

    /// Cubes that cover all of `must` and stay within `may`. Each will get `shared` more literals.
    #[inline]
    fn cover(&mut self, must: Shared, may: Shared, shared: usize) -> Bounded<usize> {
        let set = match may {
            _ if must == Shared::FALSE => return Ok(NOTHING),
            Shared::TRUE => EVERYTHING,
            _ => match self.known.get(&[must, may]) {
                Some(&set) => set as usize,
                None => return self.split(must, may, shared),
            },
        };
        let Cubes { count, literals, .. } = self.sets[set];
        self.atoms_left =
            self.atoms_left.checked_sub(literals + count * shared).ok_or(OverBudget)?;
        Ok(set)
    }

    fn split(&mut self, must: Shared, may: Shared, shared: usize) -> Bounded<usize> {
        let (key, meter) = ([must, may], self.meter);
        let variable = self.nodes.top(must).min(self.nodes.top(may));
        let (must, may) =
            (self.nodes.cofactors(must, variable), self.nodes.cofactors(may, variable));
        let (mut sides, mut left) = ([NOTHING; 2], Shared::FALSE);
        for side in [1, 0] {
            let needs_literal = self.nodes.without(must[side], may[1 - side], meter)?;
            sides[side] = self.cover(needs_literal, may[side], shared + 1)?;
            let uncovered =
                self.nodes.without(must[side], self.sets[sides[side]].covered, meter)?;
            left = self.nodes.or(left, uncovered, meter)?;
        }
        let mut others = NOTHING;
        if left != Shared::FALSE {
            let either = self.nodes.and(may[0], may[1], meter)?;
            others = self.cover(left, either, shared)?;
        }
        let (off, on, rest) = (self.sets[sides[0]], self.sets[sides[1]], self.sets[others]);
        // Without any freedom, it is known what the cubes cover.
        let mut covered = key[0];
        if key[0] != key[1] {
            let own = self.nodes.node(variable, [off.covered, on.covered]);
            covered = self.nodes.or(own, rest.covered, meter)?;
        }
        self.known.insert(key, self.sets.len() as u32);
        self.sets.push(Cubes {
            covered,
            variable,
            parts: [sides[1], sides[0], others],
            count: off.count + on.count + rest.count,
            literals: off.literals + off.count + on.literals + on.count + rest.literals,
        });
        Ok(self.sets.len() - 1)
    }
}
