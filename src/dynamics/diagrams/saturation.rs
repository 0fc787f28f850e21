//! The states that can be reached from some, by saturation (Ciardo et al., 2001).
//!
//! Each node of the BDD is closed under the moves that lie wholly below it, before any move above is
//! tried. That works on shared nodes, and is far quicker than a pass over the whole set for each move.

use super::{Operation, Sets};
use crate::ir::{Bounded, Shared};

/// Ways to flip one variable, sorted by the first variable that each reads or changes.
pub(crate) struct Moves(Vec<Move>);

#[derive(Clone, Copy)]
struct Move {
    top: usize,
    variable: usize,
    condition: Shared,
    /// Tells its results from those of any other.
    number: u32,
}

impl Sets<'_> {
    /// The moves that flip each of some variables under the condition beside it.
    pub(crate) fn moves(&mut self, conditions: impl IntoIterator<Item = (usize, Shared)>) -> Moves {
        let mut moves = Vec::new();
        for (variable, condition) in conditions.into_iter().filter(|it| it.1 != Shared::FALSE) {
            let top = variable.min(self.top([condition]));
            moves.push(Move { top, variable, condition, number: self.table.moves });
            self.table.moves += 1;
        }
        moves.sort_by_key(|it| (it.top, it.variable));
        Moves(moves)
    }

    /// The moves that undo `moves`.
    pub(crate) fn reversed(&mut self, moves: &Moves) -> Bounded<Moves> {
        let undo = |it: &Move| {
            Ok((it.variable, self.image([it.condition, Shared::TRUE, Shared::TRUE], it.variable)?))
        };
        let conditions = moves.0.iter().map(undo).collect::<Bounded<Vec<_>>>()?;
        Ok(self.moves(conditions))
    }

    /// `set`, with all that `moves` reach from it by paths that stay `within` a larger one.
    pub(crate) fn reach(&mut self, set: Shared, within: Shared, moves: &Moves) -> Bounded<Shared> {
        self.saturate(set, within, &moves.0)
    }

    fn saturate(&mut self, mut set: Shared, within: Shared, moves: &[Move]) -> Bounded<Shared> {
        let Some(first) = moves.first().filter(|_| set != Shared::FALSE && set != within) else {
            return Ok(set);
        };
        let operation = Operation::Saturate(first.number);
        self.remembered(operation, [set, within, within], |sets| {
            let top = sets.top([set, within]);
            if top < first.top {
                let [own, outer] = [set, within].map(|it| sets.cofactors(it, top));
                let low = sets.saturate(own[0], outer[0], moves)?;
                let high = sets.saturate(own[1], outer[1], moves)?;
                return Ok(sets.table.nodes.node(top, [low, high]));
            }
            let (here, below) = moves.split_at(moves.partition_point(|it| it.top == first.top));
            set = sets.saturate(set, within, below)?;
            let mut before = Shared::FALSE;
            while std::mem::replace(&mut before, set) != set {
                for &Move { variable, condition, .. } in here {
                    let image = sets.image([set, condition, within], variable)?;
                    let grown = sets.or(set, image)?;
                    set = if grown == set { set } else { sets.saturate(grown, within, below)? };
                }
            }
            sets.table.results.insert((operation, [set, within, within]), set);
            Ok(set)
        })
    }

    /// The states `within` that flipping `variable` leads to from those of `set` in which `condition` holds.
    fn image(&mut self, operands: [Shared; 3], variable: usize) -> Bounded<Shared> {
        if operands.contains(&Shared::FALSE) {
            return Ok(Shared::FALSE);
        }
        let top = self.top(operands);
        if top > variable {
            let moving = self.and(operands[0], operands[1])?;
            return self.and(moving, operands[2]);
        }
        self.remembered(Operation::Flip(variable as u32), operands, |sets| {
            let [set, condition, within] = operands.map(|it| sets.cofactors(it, top));
            let mut child = |to: usize| {
                let from = to ^ usize::from(top == variable);
                sets.image([set[from], condition[from], within[to]], variable)
            };
            let children = [child(0)?, child(1)?];
            Ok(sets.table.nodes.node(top, children))
        })
    }
}
