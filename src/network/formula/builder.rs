//! Puts a formula together, node by node.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Count, Formula, Node, Operator};

/// Builds a formula in postfix order: first the operands, then what applies to them.
#[derive(Default)]
pub(crate) struct Builder {
    pub(super) nodes: Vec<Node>,
}

impl Builder {
    pub(crate) fn push(&mut self, node: Node) {
        self.nodes.push(node);
    }

    pub(crate) fn constant(&mut self, value: bool) {
        self.nodes.push(Node::Constant(value));
    }

    /// Takes back the last operand if it is a constant.
    pub(crate) fn pop_constant(&mut self) -> Option<bool> {
        let Some(&Node::Constant(value)) = self.nodes.last() else { return None };
        self.nodes.pop();
        Some(value)
    }

    /// Adds a whole formula as one operand.
    pub(crate) fn append(&mut self, formula: Formula) {
        if self.nodes.is_empty() {
            self.nodes = formula.0;
        } else {
            self.nodes.extend(formula.0);
        }
    }

    /// Negates the last operand.
    pub(crate) fn not(&mut self) {
        match self.nodes.last_mut() {
            Some(Node::Not) => _ = self.nodes.pop(),
            Some(Node::Constant(value)) => *value = !*value,
            _ => self.nodes.push(Node::Not),
        }
    }

    /// Joins the last `count` operands, however few.
    pub(crate) fn join(&mut self, operator: Operator, count: u32) {
        match count {
            0 => self.constant(operator.neutral()),
            1 => {}
            _ => self.nodes.push(Node::Join(operator, count)),
        }
    }

    /// Opens up the last operand if it is a join by `operator`, and says how many operands it now
    /// counts as. This makes `(a & b) & c` one join of three.
    pub(crate) fn unjoin(&mut self, operator: Operator) -> u32 {
        match self.nodes.last() {
            Some(&Node::Join(last, count)) if last == operator => {
                self.nodes.pop();
                count
            }
            _ => 1,
        }
    }

    /// Joins the last operand with `count` operands before it.
    pub(crate) fn close(&mut self, operator: Operator, count: u32) {
        let last = self.unjoin(operator);
        self.join(operator, count + last);
    }

    /// Drops each of the last operands that repeats an earlier one, and says how many are left.
    /// `bounds` are the positions at which they begin, and then where the last ends.
    pub(crate) fn drop_repeats(&mut self, bounds: &[usize]) -> usize {
        let operands = bounds.windows(2).map(|pair| pair[0]..pair[1]);
        let mut with_size = FxHashMap::<usize, usize>::default();
        operands.clone().for_each(|operand| *with_size.entry(operand.len()).or_default() += 1);
        // Hashing an operand whose size no other has would take quadratic time in a deep nest.
        let mut seen = FxHashSet::default();
        let is_first = |operand: &Range<usize>| {
            with_size[&operand.len()] == 1 || seen.insert(&self.nodes[operand.clone()])
        };
        let kept: Vec<_> = operands.filter(is_first).collect();
        let mut end = bounds[0];
        for operand in &kept {
            if operand.start != end {
                self.nodes.copy_within(operand.clone(), end);
            }
            end += operand.len();
        }
        self.nodes.truncate(end);
        kept.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The one operand built so far. The builder is then empty.
    pub(crate) fn finish(&mut self) -> Formula {
        /// A short formula is copied, so that it has no spare room and the builder keeps its own.
        const SHORT: usize = 1 << 10;
        debug_assert_eq!(self.nodes.iter().map(|it| it.operands()).sum::<usize>() + 1, self.len());
        if self.len() > SHORT {
            return Formula(std::mem::take(&mut self.nodes));
        }
        let formula = Formula(self.nodes.clone());
        self.nodes.clear();
        formula
    }

    /// Applies `node` to operands of which `falses` and `trues` were constants and have no nodes.
    /// If the result is a constant, it is returned instead of being added.
    pub(super) fn fold(&mut self, node: Node, [falses, trues]: [u32; 2]) -> Option<bool> {
        match node {
            Node::Constant(value) => return Some(value),
            Node::Not if falses + trues == 1 => return Some(falses == 1),
            Node::Not => self.not(),
            Node::Join(Operator::And, _) if falses > 0 => return Some(false),
            Node::Join(Operator::Or, _) if trues > 0 => return Some(true),
            Node::Join(operator, operands) => {
                let negate = operator == Operator::Xor && trues % 2 == 1;
                match operands - falses - trues {
                    0 => return Some(operator.neutral() ^ negate),
                    open => self.join(operator, open),
                }
                if negate {
                    self.not();
                }
            }
            Node::Count(Count { operands, least, most }) => {
                let narrow = |count| u16::try_from(count).expect("no more than the operands");
                let operands = operands - narrow(falses + trues);
                let least = least.saturating_sub(narrow(trues));
                match most.checked_sub(narrow(trues)).map(|most| most.min(operands)) {
                    Some(most) if least == 0 && most == operands => return Some(true),
                    Some(most) if least <= most => {
                        self.push(Node::Count(Count { operands, least, most }));
                    }
                    _ => return Some(false),
                }
            }
            Node::AtLeast(..) => self.push(node),
            Node::Call(..) => unreachable!("rules with unknown functions are copied whole"),
        }
        None
    }
}
