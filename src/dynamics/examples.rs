//! A state in any chosen attractor of a record.
//!
//! The fixed points and the cycles of a core are found again when they are asked for. Random runs
//! come first, since they find the cycles with large basins however long those are. A SAT solver
//! then looks for what is missing, knowing that it exists.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::{Circuit, Signal, Solver, Values, Words};
use crate::dynamics::decompose::{Choice, Record};
use crate::dynamics::engines::fixed_points::Points;
use crate::dynamics::meter::{Meter, Searched, Stop};
use crate::dynamics::portfolio::once;
use crate::dynamics::system::{Bits, Space, System, differences, filled, outside};
use crate::dynamics::tuning::{budget, solutions::RUNS};
use crate::network::strong_components;

pub(crate) struct Examples<'a> {
    system: &'a System,
    record: &'a Record,
    /// By the address of a core, and a length.
    found: FxHashMap<(*const System, u64), Cycles>,
}

/// The cycles of one length in one core, each by its least state.
#[derive(Default)]
struct Cycles {
    states: Vec<Bits>,
    is_known: FxHashSet<Bits>,
    random: Option<ChaCha8Rng>,
    runs: usize,
    points: Option<Points>,
    unrolled: Option<(Solver<'static>, Vec<Signal>)>,
    /// The states of the cycles that the solver has not been told to avoid.
    untold: Vec<Bits>,
}

impl<'a> Examples<'a> {
    pub(crate) fn new(system: &'a System, record: &'a Record) -> Self {
        Self { system, record, found: FxHashMap::default() }
    }

    /// A state of the attractor at `index` among those of one `length`. Under synchronous update it
    /// may be one that only runs into the cycle.
    pub(crate) fn state(&mut self, length: u64, index: u64, meter: &mut Meter) -> Searched<Bits> {
        let mut find = |core: &Arc<System>, choice: Choice, meter: &mut Meter| {
            let cycles = self.found.entry((Arc::as_ptr(core), choice.length)).or_default();
            while cycles.states.len() as u64 <= choice.index {
                let look = |meter: &mut Meter| cycles.look(core, choice.length as usize, meter);
                meter.attempt(budget::EXAMPLES, look)??;
            }
            Ok(cycles.states[choice.index as usize].clone())
        };
        let mut given = vec![None; self.system.registers.len()];
        self.record.fill(Choice { length, index, phase: 0 }, &mut given, &mut find, meter)?;
        Ok(completed(self.system, &given))
    }
}

/// The state in which the registers that are not `given` have come to rest. They lie on no cycle
/// that the given values leave open.
fn completed(system: &System, given: &Space) -> Bits {
    if !given.contains(&None) {
        return filled(given, Bits::new());
    }
    let rest = system.within(given);
    let (nexts, mut values) = (rest.nexts(), Values::new(&rest.circuit));
    for &gate in strong_components(&rest.operands(&nexts)).iter().flatten() {
        values.update(&mut Words, rest.circuit.gates_at([gate]));
        nexts[gate].into_iter().for_each(|next| values.set(Signal::of_gate(gate), values[next]));
    }
    filled(given, rest.registers.iter().map(|it| values.value(it.bit, 0)).collect())
}

impl Cycles {
    /// Makes one more try at finding a new one.
    fn look(&mut self, core: &System, length: usize, meter: &mut Meter) -> Searched<()> {
        if length == 1 {
            let point = self.points.get_or_insert_with(|| Points::new(core, meter)).next(meter)?;
            self.states.push(point.expect("they have been counted"));
            return Ok(());
        }
        self.runs += 1;
        let random = self.random.get_or_insert_with(|| ChaCha8Rng::seed_from_u64(0));
        let start = match self.runs <= RUNS {
            true => core.registers.iter().map(|_| random.r#gen()).collect(),
            false => self.solve(core, length, meter)?,
        };
        let cycle = match core.settle(start, meter) {
            // Some other cycle is too long to follow.
            Err(Stop::TooLarge) if self.runs <= RUNS => {
                self.runs = RUNS;
                None
            }
            cycle => cycle?.filter(|cycle| cycle.len() == length),
        };
        if let Some(cycle) = cycle.filter(|cycle| self.is_known.insert(cycle[0].clone())) {
            self.states.push(cycle[0].clone());
            self.untold.extend(cycle);
        }
        Ok(())
    }

    /// A state on a cycle that is not known yet.
    fn solve(&mut self, core: &System, length: usize, meter: &mut Meter) -> Searched<Bits> {
        let (solver, first) = once(&mut self.unrolled, || unrolled(core, length, meter))?;
        self.untold.drain(..).for_each(|it| solver.require_any(&outside(first, &it)));
        assert!(meter.solve(solver, &[])?, "they have been counted");
        Ok(first.iter().map(|&bit| solver.is_on(bit)).collect())
    }
}

/// The problem of a first state that comes back after `length` steps, and no sooner.
fn unrolled(
    core: &System,
    length: usize,
    meter: &mut Meter,
) -> Searched<(Solver<'static>, Vec<Signal>)> {
    let mut solver = Solver::owning(Circuit::default(), meter.monitor());
    let first: Vec<_> = core.registers.iter().map(|_| solver.circuit().free()).collect();
    let (mut last, mut facts) = (first.clone(), Vec::new());
    for time in 1..=length {
        last = core.unroll(solver.circuit(), &last, &mut facts, meter)?;
        if length.is_multiple_of(time) {
            let differences = differences(solver.circuit(), &first, &last);
            if time < length {
                solver.require_any(&differences);
            } else {
                facts.extend(differences.into_iter().map(|differs| !differs));
            }
        }
    }
    solver.require_all(facts);
    Ok((solver, first))
}
