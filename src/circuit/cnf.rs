//! Tseitin's clauses for a gate, over the literals of any solver.

use std::ops::Not;

use super::{Gate, Signal};

/// Gives `add` each clause by which `output` is the value of `gate`.
pub(crate) fn define<L: Copy + Not<Output = L>>(
    gate: Gate,
    output: L,
    literal: impl Fn(Signal) -> L,
    mut add: impl FnMut(&[L]),
) {
    match gate {
        Gate::Free => {}
        Gate::False => add(&[!output]),
        Gate::And(a, b) => {
            let (a, b) = (literal(a), literal(b));
            [&[!output, a][..], &[!output, b], &[output, !a, !b]].into_iter().for_each(add);
        }
        Gate::Xor(a, b) => {
            let (a, b) = (literal(a), literal(b));
            let clauses = [[!output, a, b], [!output, !a, !b], [output, !a, b], [output, a, !b]];
            clauses.iter().for_each(|it| add(it));
        }
    }
}
