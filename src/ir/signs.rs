//! Whether each variable of a BDD activates or inhibits.

use biodivine_lib_bdd::Bdd;
use rustc_hash::FxHashMap;

use super::budget::{Bounded, Meter};
use super::diagram::{self, Decision, PerNode};
use super::fingerprint::scramble;
use crate::network::Sign;

/// The sign of each variable, or [`Sign::Unknown`] past the budget. `bdd` must depend on all.
///
/// A variable activates if at each of its nodes the low child implies the high one.
pub(super) fn signs(bdd: &Bdd, meter: &Meter) -> Vec<Sign> {
    let width = usize::from(bdd.num_vars());
    // Sixty-four random states show most changes, and leave only their absence to be proven.
    let mut samples = PerNode::from_slice(&[0, u64::MAX]);
    let mut changes = PerNode::from_elem([Some(false); 2], width);
    for Decision { variable, children, .. } in diagram::decisions(bdd) {
        let ([low, high], on) = (children.map(|child| samples[child]), scramble(variable));
        samples.push(low & !on | high & on);
        for (change, seen) in changes[variable].iter_mut().zip([low & !high, high & !low]) {
            *change = change.map(|before| before || seen != 0);
        }
    }
    let mut implications = Implications { bdd, samples: &samples, known: FxHashMap::default() };
    for Decision { variable, children: [low, high], .. } in diagram::decisions(bdd) {
        for (change, pair) in changes[variable].iter_mut().zip([[low, high], [high, low]]) {
            if *change == Some(false) {
                *change = implications.holds(pair, meter).ok().map(|holds| !holds);
            }
        }
    }
    let sign = |[falls, rises]: [Option<bool>; 2]| match (falls, rises) {
        (Some(false), _) => Sign::Activating,
        (_, Some(false)) => Sign::Inhibiting,
        (Some(true), Some(true)) => Sign::Dual,
        _ => Sign::Unknown,
    };
    changes.into_iter().map(sign).collect()
}

struct Implications<'a> {
    bdd: &'a Bdd,
    samples: &'a [u64],
    known: FxHashMap<[usize; 2], bool>,
}

impl Implications<'_> {
    fn holds(&mut self, pair: [usize; 2], meter: &Meter) -> Bounded<bool> {
        // A pair comes up twice: to be opened, and again once all below it have held.
        let mut stack = smallvec::SmallVec::<[_; 16]>::from_slice(&[(pair, false)]);
        while let Some((pair @ [premise, conclusion], is_settled)) = stack.pop() {
            if is_settled {
                self.known.insert(pair, true);
            } else if premise == 0 || conclusion == 1 || premise == conclusion {
            } else if premise == 1
                || conclusion == 0
                || self.samples[premise] & !self.samples[conclusion] != 0
                || self.known.get(&pair) == Some(&false)
            {
                // The pairs that lead here fail with it.
                self.known.extend(stack.iter().filter(|it| it.1).map(|it| (it.0, false)));
                return Ok(false);
            } else if !self.known.contains_key(&pair) {
                meter.spend(1)?;
                let sides = pair.map(|node| diagram::decision(self.bdd, node));
                let top = sides[0].variable.min(sides[1].variable);
                let descend = |way: usize| {
                    sides.map(|it| if it.variable == top { it.children[way] } else { it.node })
                };
                stack.extend([(pair, true), (descend(0), false), (descend(1), false)]);
            }
        }
        Ok(true)
    }
}
