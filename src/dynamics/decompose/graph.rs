//! A system as a graph with loops, in which some nodes are known to hold one value throughout an
//! attractor.
//!
//! Three things shrink what is left to count, under either update. Known values spread through the
//! gates, and through the registers too, since a register is constant in an attractor exactly if its
//! next value is. A node that nothing reads follows from the others, and is dropped. The rest falls
//! into parts that share no node.

use std::sync::Arc;

use crate::circuit::{Gate, Signal};
use crate::containers::id::define_id;
use crate::containers::lists::Lists;
use crate::dynamics::portfolio::Kind;
use crate::dynamics::structure::resting;
use crate::dynamics::system::{Register, System};
use crate::network::steady_nodes;

define_id! {
    /// The position of a gate in its system.
    NodeId
}

/// Connected nodes, sorted. Each has no known value, or has one that its operands do not yet
/// explain and so constrains them.
pub(crate) type Part = Vec<NodeId>;

pub(crate) struct Graph {
    system: Arc<System>,
    /// The gates of the system, with the [`equation`] of each register in place of its bit.
    nodes: Vec<Gate>,
    /// For each node that is a register, its number.
    numbers: Vec<Option<u32>>,
    /// The registers that have been cut off from their rules.
    forced: Vec<usize>,
    readers: Lists<NodeId>,
    /// Whether each node is a latch for some values of the others.
    may_latch: Vec<bool>,
    values: Vec<Option<bool>>,
    /// The nodes with a value, in the order in which they got it.
    trail: Vec<NodeId>,
    /// A number for each node, for the use of one method at a time.
    scratch: Vec<usize>,
}

impl Graph {
    /// No value is known yet.
    pub(crate) fn new(system: Arc<System>) -> Self {
        let (gates, size) = (system.circuit.gates(), system.size());
        let (mut nodes, mut numbers, mut may_latch) =
            (gates.to_vec(), vec![None; size], vec![false; size]);
        for (number, &register) in (0..).zip(&system.registers) {
            let gate = register.bit.gate();
            (nodes[gate], numbers[gate]) = (equation(register), Some(number));
            may_latch[gate] = resting::is_latch(gates, register, |_| true);
        }
        let edges = nodes.iter().enumerate().flat_map(|(reader, &node)| {
            operands(node).map(move |operand| (operand.index(), NodeId::new(reader)))
        });
        let readers = Lists::grouped(size, edges);
        let (values, scratch, forced, trail) =
            (vec![None; size], vec![0; size], Vec::new(), Vec::new());
        Self { system, nodes, numbers, forced, readers, may_latch, values, trail, scratch }
    }

    /// Starts afresh from the constraints, with some registers held at values whatever their rules say.
    /// Returns whether that is consistent.
    pub(crate) fn start(&mut self, forced: &[(usize, bool)]) -> bool {
        self.undo(0);
        let system = Arc::clone(&self.system);
        for register in self.forced.drain(..).map(|it| system.registers[it]) {
            self.nodes[register.bit.gate()] = equation(register);
        }
        for &(number, value) in forced {
            let bit = system.registers[number].bit;
            self.nodes[bit.gate()] = Gate::Free;
            self.forced.push(number);
            self.set(bit, value);
        }
        let mut facts = [Signal::TRUE].iter().chain(&system.constraints);
        facts.all(|&fact| self.set(fact, true)) && self.spread(0)
    }

    pub(crate) fn node(&self, register: usize) -> NodeId {
        NodeId::new(self.system.registers[register].bit.gate())
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The number of nodes with a value, to which [`undo`](Self::undo) can return.
    pub(crate) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(crate) fn undo(&mut self, mark: usize) {
        for node in self.trail.drain(mark..) {
            self.values[node.index()] = None;
        }
    }

    /// The number of the register at `node`, and the register.
    pub(crate) fn register(&self, node: NodeId) -> Option<(u32, Register)> {
        self.numbers[node.index()].map(|number| (number, self.system.registers[number as usize]))
    }

    /// The registers among `nodes` that have a value, each with that.
    pub(crate) fn known(&self, nodes: &[NodeId]) -> impl Iterator<Item = (u32, Register, bool)> {
        nodes.iter().filter_map(|&node| {
            let (value, (number, register)) = (self.values[node.index()]?, self.register(node)?);
            Some((number, register, value))
        })
    }

    /// The registers among `nodes`, in the order that they have when a part is [extracted](Self::extract).
    pub(crate) fn registers(&self, nodes: &[NodeId]) -> impl Iterator<Item = u32> {
        nodes.iter().filter_map(|node| self.numbers[node.index()])
    }

    /// Gives `node` a value and draws the consequences. Returns whether they are consistent.
    pub(crate) fn assume(&mut self, node: NodeId, value: bool) -> bool {
        let mark = self.mark();
        self.set(output(node), value) && self.spread(mark)
    }

    /// The operands of `node` that have no value.
    pub(crate) fn open_operands(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        operands(self.nodes[node.index()]).filter(|&operand| self.is_open(operand))
    }

    pub(crate) fn is_open(&self, node: NodeId) -> bool {
        self.values[node.index()].is_none()
    }

    /// What is left of `nodes`: the inputs that nothing reads, and the parts. Unless attractors are
    /// `counted`, only what can influence an observed register or a constraint is left.
    pub(crate) fn split(&mut self, nodes: &[NodeId], counted: bool) -> (Vec<NodeId>, Vec<Part>) {
        let mut left: Vec<_> = nodes.iter().copied().filter(|&it| !self.is_settled(it)).collect();
        let unread_inputs =
            if counted { self.drop_unread(&mut left) } else { self.keep_upstream(&mut left) };

        // Union-find over the positions in `left`, in which each set's root is its first node.
        let mut parents: Vec<_> = (0..left.len()).collect();
        self.number(&left);
        for (position, &node) in left.iter().enumerate() {
            for operand in self.open_operands(node) {
                let a = root(&mut parents, position);
                let b = root(&mut parents, self.scratch[operand.index()]);
                parents[a.max(b)] = a.min(b);
            }
        }
        let mut parts: Vec<Part> = Vec::new();
        for (position, &node) in left.iter().enumerate() {
            let first = root(&mut parents, position);
            if first == position {
                self.scratch[node.index()] = parts.len();
                parts.push(Part::new());
            }
            parts[self.scratch[left[first].index()]].push(node);
        }
        (unread_inputs, parts)
    }

    /// The open node of `part` with the highest rank that has one value throughout each attractor.
    pub(crate) fn best_steady(&mut self, part: &Part, kind: Kind, ranks: &[u32]) -> Option<NodeId> {
        let rank = |node: &NodeId| ranks.get(node.index());
        let best = part.iter().copied().filter(|&it| self.is_open(it)).max_by_key(rank)?;
        if kind == Kind::FixedPoints || self.is_source(best) {
            return Some(best);
        }
        // Under synchronous update even a positive cycle can keep moving.
        let has_source = part.iter().any(|&node| self.is_source(node));
        if !has_source && kind == Kind::Synchronous {
            return None;
        }
        self.number(part);
        let mut regulators = Lists::with_capacity(part.len(), 2 * part.len());
        for &node in part {
            match has_source && self.is_source(node) {
                true => regulators.push([]),
                false => {
                    regulators.push(self.open_operands(node).map(|it| self.scratch[it.index()]))
                }
            }
        }
        let arrows = |position: usize| {
            let node = self.nodes[part[position].index()];
            let sign = move |it: Signal| matches!(node, Gate::And(..)).then_some(it.is_negated());
            let open = node.operands().filter(|&it| self.value(it).is_none());
            open.map(move |it| (it.gate(), sign(it))).map(|(it, sign)| (self.scratch[it], sign))
        };
        let is_steady =
            steady_nodes(&regulators, |mut it| kind != Kind::Synchronous && it.is_monotone(arrows));
        let steady =
            part.iter().zip(is_steady).filter(|&(&it, is_steady)| is_steady && self.is_open(it));
        steady.map(|(&node, _)| node).max_by_key(rank)
    }

    /// Whether `node` is an input, or a latch given the values that are known.
    fn is_source(&self, node: NodeId) -> bool {
        let is_on = |it| self.value(it) == Some(true);
        self.may_latch[node.index()]
            && self.register(node).is_some_and(|(_, register)| {
                resting::is_latch(self.system.circuit.gates(), register, is_on)
            })
    }

    /// Notes the position of each of `nodes` in `scratch`.
    fn number(&mut self, nodes: &[NodeId]) {
        nodes.iter().enumerate().for_each(|(position, node)| self.scratch[node.index()] = position);
    }

    /// Bytes that are equal for two parts only if they pose the same problem.
    ///
    /// The nodes say nearly all: an AND that is left has no operand at 0, and is not 1 itself.
    pub(crate) fn key(&self, part: &Part) -> Box<[u8]> {
        let mut key = Vec::with_capacity(part.len() + 8);
        let mut previous = 0;
        for &node in part {
            let is_on = |node: &NodeId| self.values[node.index()] == Some(true);
            let is_odd = match self.nodes[node.index()] {
                xor @ Gate::Xor(..) => operands(xor).chain([node]).filter(is_on).count() == 1,
                _ => false,
            };
            let gap = node.index() - std::mem::replace(&mut previous, node.index());
            let mut code = 4 * gap + 2 * usize::from(self.is_open(node)) + usize::from(is_odd);
            while code >= 0x80 {
                key.push(code.to_le_bytes()[0] | 0x80);
                code >>= 7;
            }
            key.push(code.to_le_bytes()[0]);
        }
        key.into()
    }

    /// `part` as a system of its own, with the known values folded in.
    pub(crate) fn extract(&mut self, part: &Part) -> System {
        self.number(part);
        let find = |copies: &[Signal], signal: Signal| match self.value(signal) {
            Some(value) => Signal::constant(value),
            None => copies[self.scratch[signal.gate()]].negated_if(signal.is_negated()),
        };
        let mut system = System::default();
        let mut copies = Vec::with_capacity(part.len());
        for node in part {
            let gate = self.system.circuit.gates()[node.index()];
            let copy = gate.value(&mut system.circuit, |it| find(&copies, it));
            copies.push(copy.unwrap_or_else(|| system.circuit.free()));
        }
        for (&node, &bit) in part.iter().zip(&copies) {
            if let Some((_, own)) = self.register(node) {
                system.registers.push(Register { bit, next: find(&copies, own.next), ..own });
            }
            system.constraints.extend(self.values[node.index()].map(|it| bit.negated_if(!it)));
        }
        system
    }

    fn value(&self, signal: Signal) -> Option<bool> {
        self.values[signal.gate()].map(|value| value != signal.is_negated())
    }

    /// Returns whether the value agrees with what is known.
    fn set(&mut self, signal: Signal, value: bool) -> bool {
        self.value(signal).map(|known| known == value).unwrap_or_else(|| {
            self.values[signal.gate()] = Some(value != signal.is_negated());
            self.trail.push(NodeId::new(signal.gate()));
            true
        })
    }

    /// Draws the consequences of the values from position `done` of the trail on.
    fn spread(&mut self, mut done: usize) -> bool {
        while let Some(&node) = self.trail.get(done) {
            done += 1;
            if !self.infer(node) {
                return false;
            }
            for position in 0..self.readers[node.index()].len() {
                if !self.infer(self.readers[node.index()][position]) {
                    return false;
                }
            }
        }
        true
    }

    /// Sets what follows from the one equation of `node`.
    fn infer(&mut self, node: NodeId) -> bool {
        let own = output(node);
        match self.nodes[node.index()] {
            Gate::False | Gate::Free => true,
            Gate::And(a, b) => match (self.value(own), self.value(a), self.value(b)) {
                (_, Some(false), _) | (_, _, Some(false)) => self.set(own, false),
                (_, Some(true), Some(true)) => self.set(own, true),
                (Some(true), ..) => self.set(a, true) && self.set(b, true),
                (Some(false), Some(true), None) => self.set(b, false),
                (Some(false), None, Some(true)) => self.set(a, false),
                _ => true,
            },
            Gate::Xor(a, b) => match (self.value(own), self.value(a), self.value(b)) {
                (_, Some(x), Some(y)) => self.set(own, x != y),
                (Some(x), Some(y), None) => self.set(b, x != y),
                (Some(x), None, Some(y)) => self.set(a, x != y),
                _ => true,
            },
        }
    }

    /// Whether `node` has a value that asks nothing more of its operands.
    fn is_settled(&self, node: NodeId) -> bool {
        !self.is_open(node) && self.open_operands(node).count() < 2
    }

    /// Whether `node` stays though nothing reads it: it is a constraint, or observed.
    fn is_needed(&self, node: NodeId) -> bool {
        !self.is_open(node) || self.register(node).is_some_and(|(_, it)| it.observed.is_some())
    }

    /// Drops the nodes that no needed one depends on. Those have an attractor whatever the rest does.
    fn keep_upstream(&mut self, nodes: &mut Vec<NodeId>) -> Vec<NodeId> {
        nodes.iter().for_each(|node| self.scratch[node.index()] = 0);
        let mut pending: Vec<_> = nodes.iter().copied().filter(|&it| self.is_needed(it)).collect();
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut self.scratch[node.index()], 1) == 0 {
                pending.extend(self.open_operands(node));
            }
        }
        nodes.retain(|node| self.scratch[node.index()] == 1);
        pending
    }

    /// Drops the open nodes that nothing reads, again and again, and gives the inputs among them.
    fn drop_unread(&mut self, nodes: &mut Vec<NodeId>) -> Vec<NodeId> {
        for &node in nodes.iter() {
            self.scratch[node.index()] = usize::from(self.is_needed(node));
        }
        let Self { nodes: kinds, values, scratch: reads, .. } = self;
        let operands = |node: NodeId| {
            operands(kinds[node.index()]).filter(|operand| values[operand.index()].is_none())
        };
        for operand in nodes.iter().flat_map(|&node| operands(node)) {
            reads[operand.index()] += 1;
        }
        let mut unread: Vec<_> =
            nodes.iter().copied().filter(|it| reads[it.index()] == 0).collect();
        let mut inputs = Vec::new();
        while let Some(node) = unread.pop() {
            inputs.extend((kinds[node.index()] == Gate::Free).then_some(node));
            for operand in operands(node) {
                reads[operand.index()] -= 1;
                if reads[operand.index()] == 0 {
                    unread.push(operand);
                }
            }
        }
        nodes.retain(|node| reads[node.index()] > 0);
        inputs
    }
}

/// A register that is constant equals its next value. That is an AND with 1, so it needs no case of its own.
fn equation(register: Register) -> Gate {
    if register.is_input() { Gate::Free } else { Gate::And(register.next, Signal::TRUE) }
}

fn operands(node: Gate) -> impl Iterator<Item = NodeId> + Clone {
    node.operands().map(|signal| NodeId::new(signal.gate()))
}

fn output(node: NodeId) -> Signal {
    Signal::of_gate(node.index())
}

fn root(parents: &mut [usize], mut position: usize) -> usize {
    while parents[position] != position {
        parents[position] = parents[parents[position]];
        position = parents[position];
    }
    position
}
