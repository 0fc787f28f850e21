//! A circuit with registers, which is all that a search knows of a network.

use rustc_hash::FxHashMap;

use super::meter::{Meter, Searched, admit};
use super::tuning::{cost, most};
use crate::circuit::{
    Algebra, Circuit, Gate, Rails, Signal, Simulation, Solver, Ternary, Values, Words,
};
use crate::containers::lists::Lists;

/// The value of each register.
pub(crate) type Bits = Vec<bool>;

/// A set of states: the value of each register, or `None` where it may have either.
pub(crate) type Space = Vec<Option<bool>>;

/// Registers that take their next values: all at once, or any one at a time.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct System {
    pub(crate) circuit: Circuit,
    /// One for each free bit of the circuit, in the same order.
    pub(crate) registers: Vec<Register>,
    /// An attractor counts only if all these hold in each of its states.
    pub(crate) constraints: Vec<Signal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Register {
    pub(crate) bit: Signal,
    pub(crate) next: Signal,
    /// Whether attractors are told apart by what it does.
    pub(crate) observed: Option<Watch>,
    /// For an input, its place in a setting, if attractors are to be traced to those.
    pub(crate) setting: Option<Setting>,
}

/// The place of a register in a pattern, which tells whether it varies, and perhaps its value if not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Watch {
    pub(crate) place: u32,
    pub(crate) tells_value: bool,
}

/// A variable of the BDDs that hold sets of settings, and how many they have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Setting {
    pub(crate) variable: u16,
    pub(crate) width: u16,
}

impl Register {
    pub(crate) fn new(bit: Signal, next: Signal) -> Self {
        Self { bit, next, observed: None, setting: None }
    }

    pub(crate) fn is_input(self) -> bool {
        self.bit == self.next
    }

    pub(crate) fn is_tagged(self) -> bool {
        self.observed.is_some() || self.setting.is_some()
    }
}

impl System {
    pub(crate) fn size(&self) -> usize {
        self.circuit.gates().len()
    }

    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        200 + 48 * self.size()
    }

    pub(crate) fn bits(&self) -> Vec<Signal> {
        self.registers.iter().map(|register| register.bit).collect()
    }

    /// The number of the register that has this `bit`.
    pub(crate) fn number(&self, bit: Signal) -> usize {
        self.registers.partition_point(|it| it.bit.gate() < bit.gate())
    }

    /// The next values, and then the constraints.
    pub(crate) fn roots(&self) -> impl Iterator<Item = Signal> + Clone {
        self.registers.iter().map(|it| it.next).chain(self.constraints.iter().copied())
    }

    pub(crate) fn observed(&self) -> impl Iterator<Item = (usize, Watch)> + Clone {
        self.registers.iter().enumerate().filter_map(|(number, it)| Some((number, it.observed?)))
    }

    /// The number of registers that are no inputs.
    pub(crate) fn movers(&self) -> usize {
        self.registers.iter().filter(|it| !it.is_input()).count()
    }

    pub(crate) fn is_mostly_inputs(&self) -> bool {
        2 * self.movers() < self.registers.len()
    }

    /// Whether it is mostly inputs under constraints, as the tables of unknown functions are.
    pub(crate) fn is_parametric(&self) -> bool {
        !self.constraints.is_empty() && self.is_mostly_inputs()
    }

    /// The same system, whose attractors are only counted.
    pub(crate) fn untagged(&self) -> Self {
        let registers = self.registers.iter().map(|it| Register::new(it.bit, it.next)).collect();
        Self { registers, ..self.clone() }
    }

    /// The system in which some registers have these values for their rules.
    pub(crate) fn forcing(&self, forced: &[(usize, bool)]) -> Self {
        let mut system = self.clone();
        forced.iter().for_each(|&(it, value)| system.registers[it].next = Signal::constant(value));
        system
    }

    /// For each gate that is the bit of a register other than an input, its next value.
    pub(crate) fn nexts(&self) -> Vec<Option<Signal>> {
        let mut nexts = vec![None; self.size()];
        for register in self.registers.iter().filter(|it| !it.is_input()) {
            nexts[register.bit.gate()] = Some(register.next);
        }
        nexts
    }

    /// For each gate, those that it reads, at once or by way of `nexts`.
    pub(crate) fn operands(&self, nexts: &[Option<Signal>]) -> Lists<usize> {
        let gates = self.circuit.gates().iter().zip(nexts);
        gates.map(|(gate, &next)| gate.operands().chain(next).map(Signal::gate)).collect()
    }

    /// The value of each signal in `state`.
    #[inline]
    pub(crate) fn fold<A: Algebra>(
        &self,
        algebra: &mut A,
        state: impl IntoIterator<Item = A::Value>,
    ) -> Values<A::Value> {
        let mut state = state.into_iter();
        self.circuit.fold(algebra, |_| state.next().expect("each free bit is a register"))
    }

    /// What each signal can be in `space`, in three-valued logic.
    pub(crate) fn throughout(&self, space: &Space) -> Values<Rails> {
        self.fold(&mut Ternary(&mut Words), space.iter().map(|&it| Rails::everywhere(it)))
    }

    /// The system of the registers that are free in `space`, with the others at their values.
    pub(crate) fn within(&self, space: &Space) -> Self {
        let mut inner = Self::default();
        let bit =
            |value: &Option<bool>| value.map_or_else(|| inner.circuit.free(), Signal::constant);
        let state: Vec<_> = space.iter().map(bit).collect();
        let copies = self.fold(&mut inner.circuit, state);
        let free = self.registers.iter().zip(space).filter(|(_, value)| value.is_none());
        let copy = |(it, _): (&Register, _)| Register {
            bit: copies[it.bit],
            next: copies[it.next],
            ..*it
        };
        inner.registers = free.map(copy).collect();
        let constraints = self.constraints.iter().map(|&it| copies[it]);
        inner.constraints = constraints.filter(|&it| it != Signal::TRUE).collect();
        inner
    }

    /// For each register, the gates that its next value needs, operands first. A last list is for the
    /// constraints.
    pub(crate) fn cones(&self, meter: &mut Meter) -> Searched<Lists<(Signal, Gate)>> {
        let gates = self.circuit.gates();
        let nexts = self.registers.iter().map(|it| std::slice::from_ref(&it.next));
        let (mut cones, mut cone, mut pending) = (Lists::default(), Vec::new(), Vec::new());
        let (mut last_cone, mut total) = (vec![usize::MAX; gates.len()], 0);
        for (number, roots) in nexts.chain([&self.constraints[..]]).enumerate() {
            pending.extend(roots.iter().map(|it| it.gate()));
            while let Some(gate) = pending.pop() {
                if let Gate::And(a, b) | Gate::Xor(a, b) = gates[gate]
                    && std::mem::replace(&mut last_cone[gate], number) != number
                {
                    cone.push(gate);
                    pending.extend([a.gate(), b.gate()]);
                }
            }
            cone.sort_unstable();
            total += cone.len();
            meter.spend(1 + cone.len()).and(admit(total, most::CONE_GATES))?;
            cones.push(self.circuit.gates_at(cone.drain(..)));
        }
        Ok(cones)
    }

    /// The state in `target` one step after `state`. The constraints on `state` join `facts`.
    pub(crate) fn unroll(
        &self,
        target: &mut Circuit,
        state: &[Signal],
        facts: &mut Vec<Signal>,
        meter: &mut Meter,
    ) -> Searched<Vec<Signal>> {
        admit(target.gates().len() + facts.len() + self.size(), most::GATES)?;
        meter.spend(cost::BUILD * self.size())?;
        let copies = self.fold(target, state.iter().copied());
        facts.extend(self.constraints.iter().map(|&it| copies[it]));
        Ok(self.registers.iter().map(|it| copies[it.next]).collect())
    }

    /// The lanes of `values` in which the constraints hold.
    pub(crate) fn allowed(&self, values: &Simulation) -> u64 {
        self.constraints.iter().fold(u64::MAX, |lanes, &constraint| lanes & values[constraint])
    }

    /// Whether some state breaks a constraint.
    pub(crate) fn may_break_constraint(&self, meter: &mut Meter) -> Searched<bool> {
        if self.constraints.is_empty() {
            return Ok(false);
        }
        let mut solver = Solver::on(&self.circuit, meter.monitor());
        solver.require_any(&Vec::from_iter(self.constraints.iter().map(|&it| !it)));
        meter.solve(&mut solver, &[])
    }

    /// The state one synchronous step after `state`, unless that breaks a constraint.
    pub(crate) fn step(&self, state: &[bool], meter: &mut Meter) -> Searched<Option<Bits>> {
        meter.spend(cost::CALL + cost::FOLLOW * self.size() / cost::WORDS_PER_STEP)?;
        let values = self.fold(&mut Words, state.iter().map(|&on| on.into()));
        let next = || self.registers.iter().map(|it| values.value(it.next, 0)).collect();
        Ok((self.allowed(&values) & 1 == 1).then(next))
    }

    /// The cycle that `state` runs into, from its least state on, unless a constraint is broken.
    pub(crate) fn settle(&self, mut state: Bits, meter: &mut Meter) -> Searched<Option<Vec<Bits>>> {
        let mut times = FxHashMap::default();
        while !times.contains_key(&state) {
            admit(times.len() * (state.len() + 64), most::STATE_BYTES)?;
            let Some(next) = self.step(&state, meter)? else { return Ok(None) };
            times.insert(std::mem::replace(&mut state, next), times.len());
        }
        let start = times[&state];
        let mut cycle = Vec::from_iter(times.into_iter().filter(|&(_, time)| time >= start));
        cycle.sort_unstable_by_key(|&(_, time)| time);
        Ok(Some(from_least(cycle.into_iter().map(|(state, _)| state).collect())))
    }
}

/// The rotation of `cycle` that comes first.
pub(crate) fn from_least<T: Ord>(mut cycle: Vec<T>) -> Vec<T> {
    let from = |start: usize| cycle[start..].iter().chain(&cycle[..start]);
    let least = (0..cycle.len()).min_by(|&a, &b| from(a).cmp(from(b))).unwrap_or(0);
    cycle.rotate_left(least);
    cycle
}

/// The signals of which one holds exactly if `state` lacks one of these `values`, such as those of a space.
pub(crate) fn outside<V: Copy + Into<Option<bool>>>(state: &[Signal], values: &[V]) -> Vec<Signal> {
    state.iter().zip(values).filter_map(|(bit, &on)| Some(bit.negated_if(on.into()?))).collect()
}

/// The signals of which one holds exactly if two states differ.
pub(crate) fn differences(circuit: &mut Circuit, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
    a.iter().zip(b).map(|(&a, &b)| circuit.xor(a, b)).collect()
}

/// What `all` has for the registers that are free in `space`, as the system [within](System::within)
/// it numbers them.
pub(crate) fn free_bits<T: Copy>(all: &[T], space: &Space) -> Vec<T> {
    all.iter().zip(space).filter(|(_, value)| value.is_none()).map(|(&it, _)| it).collect()
}

/// The state in `space` with these [free bits](free_bits).
pub(crate) fn filled(space: &Space, free: Bits) -> Bits {
    let mut free = free.into_iter();
    space.iter().map(|value| value.or_else(|| free.next()) == Some(true)).collect()
}

pub(crate) fn contains(space: &Space, state: &[bool]) -> bool {
    space.iter().zip(state).all(|(&value, &on)| value != Some(!on))
}

/// The number of registers that are free in `space`.
pub(crate) fn dimension(space: &Space) -> usize {
    space.iter().filter(|value| value.is_none()).count()
}
