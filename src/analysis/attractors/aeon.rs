//! Asynchronous attractors of a Boolean network, by AEON's libraries.
//!
//! Transition-guided reduction discards states that lie in no attractor. The fixed points among
//! the rest are taken as one set, and Xie and Beerel's search finds the other attractors. Inputs
//! are AEON's parameters, so one pass of that search serves all their values.

use std::collections::VecDeque;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use biodivine_algo_bdd_scc::attractor::{
    AttractorConfig, InterleavedTransitionGuidedReduction, ItgrState, XieBeerelAttractors,
};
use biodivine_algo_bdd_scc::reachability::{BackwardReachability, ReachabilityConfig};
use biodivine_lib_param_bn::biodivine_std::traits::Set;
use biodivine_lib_param_bn::symbolic_async_graph::{GraphColoredVertices, SymbolicAsyncGraph};
use biodivine_lib_param_bn::{self as aeon, BinaryOp, BooleanNetwork, FnUpdate, RegulatoryGraph};
use cancel_this::{CancelAtomic, Cancellable};
use computation_process::{Computable, Stateful};
use num_bigint::BigUint;

use super::effort::{Outcome, Stop};
use crate::id::VariableId;
use crate::monitor::Monitor;
use crate::network::{Level, Logic, Network, Node, Operator, Rule};

/// The libraries keep several sets for each variable, and number variables in 16 bits.
const MOST_VARIABLES: usize = 10_000;
/// The libraries recurse on formulas.
const MOST_DEPTH: usize = 10_000;
const STACK_BYTES: usize = 64 << 20;
/// The most by which the memory of the process may grow.
const MOST_BYTES: usize = 2 << 30;
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

/// The attractors of a network.
#[derive(Default)]
pub(super) struct Found {
    pub(super) fixed_points: BigUint,
    /// The number of attractors with more than one state.
    pub(super) others: BigUint,
    pub(super) listed: Vec<Region>,
}

/// One attractor.
pub(super) struct Region {
    pub(super) states: BigUint,
    /// For each variable, whether it is on in all the states, and whether it is in some.
    pub(super) bounds: Vec<[bool; 2]>,
}

/// Counts the attractors of a Boolean network whose rules are known, and lists up to `most`.
///
/// The libraries cannot interrupt an operation on BDDs, so they run on a thread of their own that
/// this one watches. When told to stop, that thread ends after its current operation.
pub(super) fn attractors(network: Network, most: usize, monitor: &Monitor) -> Outcome<Found> {
    if network.len() > MOST_VARIABLES {
        return Err(Stop::TooLarge);
    }
    let memory = || memory_stats::memory_stats().map_or(0, |it| it.physical_mem);
    let most_memory = memory().saturating_add(MOST_BYTES);
    let (sender, receiver) = mpsc::channel();
    let cancel = CancelAtomic::new();
    let trigger = cancel.clone();
    let work = move || {
        let found = graph(&network).and_then(|graph| {
            cancel_this::on_atomic(trigger, || search(&graph, most)).map_err(|_| Stop::Timeout)
        });
        // Nobody listens once the search has been given up.
        _ = sender.send(found);
    };
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    let worker = worker.map_err(|_| Stop::TooLarge)?;
    let stop = loop {
        if monitor.is_expired() {
            break Stop::Timeout;
        }
        match receiver.recv_timeout(WATCH_INTERVAL) {
            Ok(found) => return found,
            Err(RecvTimeoutError::Timeout) if memory() > most_memory => break Stop::TooLarge,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
            }
        }
    };
    cancel.cancel();
    Err(stop)
}

fn search(graph: &SymbolicAsyncGraph, most: usize) -> Cancellable<Found> {
    // An input's variable soon takes the value of its parameter, and keeps it.
    let inputs = graph.symbolic_context().network_implicit_parameters();
    let states = at_rest(graph, graph.mk_unit_colored_vertices(), inputs)?;
    let mut config = AttractorConfig::new(graph.clone());
    let mut reduction = InterleavedTransitionGuidedReduction::configure(
        config.clone(),
        ItgrState::new(graph, &states),
    );
    let states = reduction.compute()?;
    config.active_variables = reduction.state().active_variables().collect();

    let fixed = at_rest(graph, states.clone(), graph.variables())?;
    let mut within = ReachabilityConfig::from(&config);
    within.graph = graph.restrict(&states);
    let basin = BackwardReachability::configure(within, fixed.clone()).compute()?;

    let mut found = Found { fixed_points: fixed.exact_cardinality(), ..Found::default() };
    let mut others = Vec::new();
    // Each set holds one attractor for each of its values of the inputs.
    for set in XieBeerelAttractors::configure(config, states.minus(&basin)) {
        let mut set = set?;
        found.others += set.colors().exact_cardinality();
        while others.len() < most && !set.is_empty() {
            let attractor = set.intersect_colors(&set.colors().pick_singleton());
            set = set.minus(&attractor);
            others.push(region(graph, &attractor)?);
        }
    }
    // Fixed points get half of the list, and whatever the others leave.
    let mut fixed = fixed;
    while found.listed.len() + others.len().min(most / 2) < most && !fixed.is_empty() {
        let point = fixed.pick_singleton();
        fixed = fixed.minus(&point);
        found.listed.push(region(graph, &point)?);
    }
    found.listed.extend(others);
    found.listed.truncate(most);
    Ok(found)
}

/// Those of `states` in which none of `variables` can change.
fn at_rest(
    graph: &SymbolicAsyncGraph,
    mut states: GraphColoredVertices,
    variables: impl IntoIterator<Item = aeon::VariableId>,
) -> Cancellable<GraphColoredVertices> {
    for variable in variables {
        cancel_this::is_cancelled!()?;
        states = states.minus(&graph.var_can_post(variable, &states));
    }
    Ok(states)
}

fn region(graph: &SymbolicAsyncGraph, attractor: &GraphColoredVertices) -> Cancellable<Region> {
    cancel_this::is_cancelled!()?;
    let can_be = |variable, value| !attractor.fix_network_variable(variable, value).is_empty();
    let bounds = graph.variables().map(|it| [!can_be(it, false), can_be(it, true)]).collect();
    Ok(Region { states: attractor.exact_cardinality(), bounds })
}

fn graph(network: &Network) -> Outcome<SymbolicAsyncGraph> {
    let mut arrows = RegulatoryGraph::new((0..network.len()).map(|it| format!("v{it}")).collect());
    let mut functions = Vec::new();
    for (id, variable) in network.iter() {
        let Rule::Known(rule) = &variable.rule else { continue };
        // Counting, evaluated as it stands, would copy its operands exponentially often.
        let formula = &rule.formulas[0];
        let counts = formula.nodes().iter().any(|it| matches!(it, Node::Count(_)));
        let spelled = counts.then(|| formula.negation_normal_form().ok_or(Stop::TooLarge));
        let (function, _) =
            spelled.transpose()?.as_ref().unwrap_or(formula).evaluate(&mut Trees)?;
        let target = aeon::VariableId::from_index(id.index());
        for regulator in function.collect_arguments() {
            let arrow =
                aeon::Regulation { regulator, target, observable: false, monotonicity: None };
            arrows.add_raw_regulation(arrow).expect("the arguments are distinct");
        }
        functions.push((target, function));
    }
    let mut network = BooleanNetwork::new(arrows);
    for (target, function) in functions {
        network.set_update_function(target, Some(function)).expect("each argument has an arrow");
    }
    SymbolicAsyncGraph::new(&network).map_err(|_| Stop::TooLarge)
}

/// AEON's syntax trees, each with its depth.
struct Trees;

impl Logic for Trees {
    type Value = (FnUpdate, usize);
    type Error = Stop;

    fn constant(&mut self, value: bool) -> Self::Value {
        (FnUpdate::Const(value), 0)
    }

    fn at_least(&mut self, variable: VariableId, _: Level) -> Outcome<Self::Value> {
        Ok((FnUpdate::Var(aeon::VariableId::from_index(variable.index())), 0))
    }

    fn not(&mut self, (tree, depth): Self::Value) -> Self::Value {
        (FnUpdate::mk_not(tree), depth + 1)
    }

    /// Joins in pairs, so that a wide join stays shallow.
    fn join(
        &mut self,
        operator: Operator,
        operands: impl ExactSizeIterator<Item = Self::Value>,
    ) -> Outcome<Self::Value> {
        let operator = match operator {
            Operator::And => BinaryOp::And,
            Operator::Or => BinaryOp::Or,
            Operator::Xor => BinaryOp::Xor,
        };
        let mut queue: VecDeque<_> = operands.collect();
        loop {
            let left = queue.pop_front().expect("a join has operands");
            let Some(right) = queue.pop_front() else {
                return if left.1 > MOST_DEPTH { Err(Stop::TooLarge) } else { Ok(left) };
            };
            queue.push_back((
                FnUpdate::mk_binary(operator, left.0, right.0),
                left.1.max(right.1) + 1,
            ));
        }
    }
}
