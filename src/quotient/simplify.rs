//! Makes a merged rule readable, and finds what it really depends on.

use rustc_hash::FxHashSet;

use crate::id::VariableId;
use crate::ir::{
    Bit, Bounded, Budget, Derivatives, Encoding, Fingerprint, Function, Product, Workspace,
};
use crate::network::{Formula, Level, Node, Operator, Sign};

pub(super) struct Simplifier<'a> {
    maxima: &'a [Level],
    workspace: &'a mut Workspace,
    budget: Budget<'a>,
}

/// A formula that mentions only the variables of `signs` and `undecided`.
pub(super) struct Simplified {
    pub(super) formula: Formula,
    /// The bits on which it depends.
    pub(super) signs: Vec<(Bit, Sign)>,
    /// The variables about which the budget allowed no answer.
    pub(super) undecided: Vec<VariableId>,
}

impl<'a> Simplifier<'a> {
    pub(super) fn new(
        maxima: &'a [Level],
        workspace: &'a mut Workspace,
        budget: Budget<'a>,
    ) -> Self {
        Self { maxima, workspace, budget }
    }

    /// The join of `operands`: as they are written, or from their BDDs if that is shorter.
    pub(super) fn join(
        &mut self,
        operator: Operator,
        operands: impl IntoIterator<Item = Formula>,
    ) -> Simplified {
        let mut kept = Vec::new();
        for operand in operands {
            match operand.as_constant() {
                Some(value) if Some(value) == operator.absorbing() => {
                    return Simplified {
                        formula: operand,
                        signs: Vec::new(),
                        undecided: Vec::new(),
                    };
                }
                Some(value) if value == operator.neutral() => {}
                _ => kept.push(operand),
            }
        }
        let operands = operator.without_repeats(kept);
        let (maxima, budget) = (self.maxima, self.budget);
        let lower =
            |it| self.workspace.lower(it, |id| maxima[id.index()], Encoding::Prefix, budget);
        let functions: Bounded<Vec<_>> = operands.iter().map(lower).collect();
        let formula = Formula::join(operator, operands);

        // An XOR can do without its product, which explodes where many rules share a regulator.
        let allowance = if operator == Operator::Xor { budget.quick() } else { budget };
        let product = functions.as_ref().map(|it| self.workspace.product(operator, it, allowance));
        match (product, &functions) {
            (Ok(Ok(product)), _) => self.through_product(formula, &product),
            (_, Ok(functions)) if operator == Operator::Xor => {
                self.through_derivatives(formula, functions)
            }
            _ => {
                self.budget = budget.quick();
                let undecided = formula.atoms().map(|(variable, _)| variable).collect();
                Simplified { formula, signs: Vec::new(), undecided }
            }
        }
    }

    fn through_product(&mut self, formula: Formula, product: &Product) -> Simplified {
        let signs = product.signs(self.budget);
        let needed: FxHashSet<_> = signs.iter().map(|(bit, _)| bit.variable()).collect();
        let formula = restricted_to(formula, &needed);
        let atoms = formula.atoms().count();
        let shorter = (atoms > needed.len()).then(|| self.spell(product, atoms - 1)).flatten();
        Simplified { formula: shorter.unwrap_or(formula), signs, undecided: Vec::new() }
    }

    fn through_derivatives(&mut self, formula: Formula, functions: &[Function]) -> Simplified {
        let derivatives = Derivatives::new(functions, |_| true);
        let (mut signs, mut undecided) = (Vec::new(), Vec::new());
        for (bit, fingerprint) in derivatives.fingerprints() {
            if fingerprint != Fingerprint::ZERO {
                signs.push((bit, Sign::Unknown));
            } else if !derivatives
                .are_equal(bit, None, self.workspace, self.budget)
                .unwrap_or(false)
            {
                undecided.push(bit.variable());
            }
        }
        let needed = signs.iter().map(|(bit, _)| bit.variable()).chain(undecided.iter().copied());
        Simplified { formula: restricted_to(formula, &needed.collect()), signs, undecided }
    }

    /// A formula for `product` with at most `most_atoms` atoms.
    fn spell(&mut self, product: &Product, most_atoms: usize) -> Option<Formula> {
        // The literals of one variable come in runs from level 1 up, of which the last says it all.
        let all: FxHashSet<_> = product
            .literals
            .iter()
            .map(|(it, plain)| (it.variable(), it.level(), *plain))
            .collect();
        let mut operands = vec![Formula::constant(product.offset)];
        for &(bit, is_plain) in &product.literals {
            if !all.contains(&(bit.variable(), bit.level() + 1, is_plain)) {
                let atom = Formula::at_least(bit.variable(), bit.level());
                operands.push(if is_plain { atom } else { !atom });
            }
        }
        let mut atoms_left = most_atoms.checked_sub(operands.len() - 1)?;
        for factor in &product.factors {
            let cover = self.workspace.cover(factor, atoms_left, self.budget.quick())?;
            atoms_left -= cover.atoms().count();
            operands.push(cover);
        }
        Some(Formula::join(product.operator, operands))
    }
}

/// `formula` with every variable that is not `needed` at level 0.
fn restricted_to(formula: Formula, needed: &FxHashSet<VariableId>) -> Formula {
    if formula.atoms().all(|(variable, _)| needed.contains(&variable)) {
        return formula;
    }
    formula.substitute(|variable, level| match needed.contains(&variable) {
        true => Node::AtLeast(variable, level),
        false => Node::Constant(false),
    })
}
