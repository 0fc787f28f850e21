//! The asynchronous attractors of the part of a reduced network for which they carry over.
//!
//! That part reads nothing outside itself, so its attractors are exactly the projections of those
//! of the whole network, reduced or original. The rest would add only what is not known to hold in
//! the original, and is not searched.

use std::collections::VecDeque;

use super::effort::{Outcome, Stop};
use super::findings::{Attractor, Counts, Findings, Omission};
use super::{Reduced, Subject, aeon, rules};
use crate::id::VariableId;
use crate::monitor::Monitor;
use crate::network::{Formula, Level, Network, Node, Rule, Variable};
use crate::write::bits;

pub(super) fn find<'a>(
    subject: Subject<'a>,
    most: usize,
    monitor: &Monitor,
) -> Outcome<Findings<'a>> {
    let network = subject.network();
    let causes = subject.reduced.map_or_else(|| vec![None; network.len()], causes);
    let shown: Vec<_> =
        VariableId::all(network.len()).filter(|id| causes[id.index()].is_none()).collect();
    let omission =
        |variable: VariableId| Some(Omission { variable, cause: causes[variable.index()]? });
    let omitted = VariableId::all(network.len()).filter_map(omission).collect();
    if shown.is_empty() {
        return Ok(Findings {
            subject,
            counts: Counts::Unknown,
            shown,
            omitted,
            listed: Vec::new(),
        });
    }

    let (part, positions) = cut_out(&rules::simplified(network, monitor), &shown);
    let bits::Bits { network, ranges } = bits::split(&part).map_err(|_| Stop::TooLarge)?;
    let aeon::Found { fixed_points, others, listed } = aeon::attractors(network, most, monitor)?;
    let attractor = |aeon::Region { states, bounds }| {
        let range = |id: &VariableId| {
            let position = positions[id.index()].expect("every variable shown is in the part");
            let bits = &bounds[ranges[position.index()].clone()];
            [0, 1].map(|end| bits.iter().map(|bit| Level::from(bit[end])).sum())
        };
        Attractor { size: states, ranges: shown.iter().map(range).collect(), states: Vec::new() }
    };
    let mut listed: Vec<_> = listed.into_iter().map(attractor).collect();
    listed.sort_unstable();
    let counts = Counts::Asynchronous { fixed_points, others };
    Ok(Findings { subject, counts, shown, omitted, listed })
}

/// For each variable that is left out, the nearest block on account of which it is.
fn causes(Reduced { network, wiring, report }: Reduced) -> Vec<Option<VariableId>> {
    let targets = wiring.targets();
    let mut causes = vec![None; network.len()];
    // Merged blocks go first, so that what lies downstream of one names it.
    for fewest_members in [2, 1] {
        let is_cause = |id: &VariableId| {
            let block = &report.blocks[id.index()];
            !block.asynchronous_exact && block.members.len() >= fewest_members
        };
        let mut queue: VecDeque<_> =
            VariableId::all(network.len()).filter(is_cause).map(|id| (id, id)).collect();
        while let Some((id, cause)) = queue.pop_front() {
            if causes[id.index()].is_none() {
                causes[id.index()] = Some(cause);
                queue.extend(targets[id.index()].iter().map(|&target| (target, cause)));
            }
        }
    }
    causes
}

/// The network of the `shown` variables alone, and the position of each in it. Each variable comes
/// soon after its regulators, which keeps BDDs small.
fn cut_out(network: &Network, shown: &[VariableId]) -> (Network, Vec<Option<VariableId>>) {
    let formulas = |id: VariableId| match &network[id].rule {
        Rule::Known(rule) => &rule.formulas[..],
        _ => &[],
    };
    let mut is_waiting = vec![false; network.len()];
    shown.iter().for_each(|id| is_waiting[id.index()] = true);
    let mut order = Vec::new();
    let mut positions = vec![None; network.len()];
    let mut stack: Vec<_> = shown.iter().rev().map(|&id| (id, false)).collect();
    while let Some((id, is_finished)) = stack.pop() {
        if is_finished {
            positions[id.index()] = Some(VariableId::new(order.len()));
            order.push(id);
        } else if std::mem::take(&mut is_waiting[id.index()]) {
            stack.push((id, true));
            stack.extend(formulas(id).iter().flat_map(Formula::atoms).map(|atom| (atom.0, false)));
        }
    }
    // A rule may mention a variable that is left out, but does not depend on it.
    let atom = |id: VariableId, level| {
        positions[id.index()].map_or(Node::Constant(false), |it| Node::AtLeast(it, level))
    };
    let variable = |id: VariableId| {
        let rule = match formulas(id) {
            [] => Rule::Input,
            formulas => Rule::levels(formulas.iter().map(|it| it.substitute(atom)), false),
        };
        let Variable { max, origin, .. } = network[id];
        Variable { max, rule, ..Variable::new(id.index().to_string(), origin) }
    };
    let variables = order.into_iter().map(variable).collect();
    (Network { variables, ..Network::default() }, positions)
}
