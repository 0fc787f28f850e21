//! Tries every monoid and built-in partition on one model.

use crate::api::{Content, Model, Reduced, Reduction};
use crate::diagnostic::Result;
use crate::id::VariableId;
use crate::network::{Network, Rule, Wiring};
use crate::options::{Grouping, Monoid, Options};
use crate::refine::{Refined, Role};
use crate::report::{Equivalence, Report};

/// One way to reduce a model.
#[derive(Clone, Copy)]
pub(crate) struct Method {
    pub(crate) equivalence: Equivalence,
    /// `None` for the partition that a real-valued system brings along.
    pub(crate) grouping: Option<Grouping>,
}

/// What a method makes of a model.
pub(crate) struct Size {
    pub(crate) variables: usize,
    pub(crate) is_coarsest: bool,
    /// Whether the result, though exact, tells nothing but constants.
    pub(crate) is_collapsed: bool,
    /// The usual extension of a file that can hold the result.
    pub(crate) extension: &'static str,
}

/// The equivalences that apply to `model`.
pub(crate) fn equivalences(model: &Model) -> Vec<Equivalence> {
    let (monoids, backward): (&[_], _) = match &model.content {
        Content::Real(_) => (&[Monoid::Plus, Monoid::Times], None),
        Content::Logical(parsed) if parsed.network.max_level() > 1 => {
            (&[Monoid::Min, Monoid::Max], Some(Equivalence::Backward))
        }
        Content::Logical(_) => {
            (&[Monoid::And, Monoid::Or, Monoid::Xor], Some(Equivalence::Backward))
        }
    };
    monoids.iter().copied().map(Equivalence::Forward).chain(backward).collect()
}

/// The initial partitions worth trying on `model`, the default first.
pub(crate) fn groupings(model: &Model, options: &Options) -> Vec<Option<Grouping>> {
    let has_its_own = matches!(model.content, Content::Real(_)) && !names_variables(options);
    has_its_own.then_some(None).into_iter().chain(Grouping::ALL.map(Some)).collect()
}

fn names_variables(options: &Options) -> bool {
    !options.keep.is_empty() || !options.groups.is_empty()
}

impl Method {
    /// Reduces `model` by this method, and otherwise as `options` say.
    pub(crate) fn measure(self, model: &Model, options: &Options) -> Result<Size> {
        let options = self.grouping.into_iter().fold(options.clone(), Options::partition);
        let options = match self.equivalence {
            Equivalence::Forward(monoid) => options.monoid(monoid),
            Equivalence::Backward => options.backward(),
        };
        let reduction = model.reduce(&options)?;
        Ok(Size {
            variables: reduction.blocks().len(),
            is_coarsest: reduction.is_coarsest(),
            is_collapsed: is_collapsed(&reduction, &options),
            extension: reduction.format().name(),
        })
    }
}

/// Whether something is merged, and then either nothing is left but inputs and constants, or
/// all outputs have gone into constant blocks. Whoever names variables has other outputs in mind.
fn is_collapsed(reduction: &Reduction, options: &Options) -> bool {
    let report = &reduction.report;
    let (network, wiring, Refined { partition, roles, .. }) = match &reduction.content {
        _ if report.blocks.len() == report.variables => return false,
        Reduced::Real(system) => return system.is_at_rest(),
        Reduced::Logical { network, wiring, refined } => (network, wiring, refined),
    };
    let (blocks, settles) = (partition.sorted_blocks(), settles(network, wiring, report));
    let blocks = || blocks.iter().zip(&settles);
    let has = |members: &[VariableId], role| members.iter().any(|it| roles[it.index()] == role);
    let is_input = |members| !has(members, Role::Inner) && !has(members, Role::Output);
    let nothing_moves = blocks().all(|(members, &settles)| settles || is_input(members));
    let mut outputs = blocks().filter(|(members, _)| has(members, Role::Output)).peekable();
    let outputs_are_lost =
        outputs.peek().is_some() && outputs.all(|(members, &settles)| settles && members.len() > 1);
    (nothing_moves && settles.contains(&true)) || (outputs_are_lost && !names_variables(options))
}

/// For each variable, whether its rule is constant or reads only variables of which that holds.
fn settles(network: &Network, wiring: &Wiring, report: &Report) -> Vec<bool> {
    let ids = || VariableId::all(network.len());
    let mut unsettled: Vec<_> = ids().map(|id| wiring.regulators(id).count()).collect();
    let mut stack: Vec<_> =
        ids().filter(|id| report.blocks[id.index()].constant.is_some()).collect();
    let (targets, mut settles) = (wiring.targets(), vec![false; network.len()]);
    while let Some(variable) = stack.pop() {
        if std::mem::replace(&mut settles[variable.index()], true) {
            continue;
        }
        for &target in &targets[variable.index()] {
            unsettled[target.index()] -= 1;
            if unsettled[target.index()] == 0 && matches!(network[target].rule, Rule::Known(_)) {
                stack.push(target);
            }
        }
    }
    settles
}
