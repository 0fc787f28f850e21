//! Decides one candidate for a control, and says what its failure rests on.
//!
//! A *witness* is a trap space with an attractor that misses the target. Only some of its registers
//! matter: those that can still influence the target, and those that hold these at their values.
//! Any candidate that has the fixings used there, and overrules none of the rest, fails too.

use super::residue::{Residue, percolated, residue};
use super::restless::{Proof, Restless};
use crate::circuit::{Circuit, Gate, Rails, Signal, Solver, Ternary, Values};
use crate::dynamics::system::{Bits, Space, System, dimension, filled};
use crate::dynamics::tally::Pattern;
use crate::dynamics::tuning::{budget, candidates::SWEEPS, control::LANES_LOOKED_AT};
use crate::dynamics::walks::Walks;
use crate::dynamics::{Meter, Query, Searched, Searcher};

/// The registers that matter, each with its value unless it is free.
pub(super) type Support = Vec<(usize, Option<bool>)>;

pub(super) enum Decision {
    Control,
    Refuted(Support),
    /// Such a witness rests on all that moves, and refutes few other candidates. Many have the same residue, though.
    RefutedBySearch(Support, Residue),
}

pub(super) struct Judge<'a> {
    system: &'a System,
    /// The value that each observed register is to have.
    target: &'a [(usize, bool)],
    solver: Solver<'a>,
    /// For each register, the signals that it is off and that it is on throughout a space, and that it is forced.
    holds: Vec<Rails<Signal>>,
    is_forced: Vec<Signal>,
    restless: Option<Restless<'a>>,
}

impl<'a> Judge<'a> {
    /// There are `pivots` under asynchronous update.
    pub(super) fn new(
        system: &'a System,
        target: &'a [(usize, bool)],
        pivots: Option<&[usize]>,
        meter: &Meter,
    ) -> Self {
        let mut circuit = Circuit::default();
        let is_forced: Vec<_> = system.registers.iter().map(|_| circuit.free()).collect();
        let any = |_| Rails { off: circuit.free(), on: circuit.free() };
        let holds: Vec<_> = system.registers.iter().map(any).collect();
        let values = system.fold(&mut Ternary(&mut circuit), holds.iter().copied());
        let mut solver = Solver::owning(circuit, meter.monitor());
        solver.branch_on_free_bits();
        solver.prepare_assumed(is_forced.iter().copied());
        for ((register, own), &is_forced) in system.registers.iter().zip(&holds).zip(&is_forced) {
            solver.require_any(&[!own.off, !own.on]);
            for value in [false, true] {
                solver.require_any(&[!own.at(value), is_forced, values[register.next].at(value)]);
            }
        }
        solver.require_all(system.constraints.iter().map(|&it| values[it].on));
        solver.require_any(&Vec::from_iter(target.iter().map(|&(it, on)| holds[it].at(!on))));
        let restless = pivots.map(|pivots| Restless::new(system, pivots, target, meter));
        Self { system, target, solver, holds, is_forced, restless }
    }

    /// Decides the candidate with these `forced` registers. `is_known` tells the residues that have failed.
    pub(super) fn decide(
        &mut self,
        forced: &[(usize, bool)],
        is_known: impl Fn(&Residue) -> bool,
        searcher: &mut Searcher,
        total: &mut Meter,
    ) -> Searched<Decision> {
        let mut given = vec![None; self.holds.len()];
        forced.iter().for_each(|&(register, value)| given[register] = Some(value));
        let (settled, rails) = percolated(self.system, &given);
        if self.target.iter().all(|&(it, on)| settled[it] == Some(on)) {
            return Ok(Decision::Control);
        }
        let residue = residue(self.system, self.target, &rails);
        if is_known(&residue) {
            return Ok(Decision::Refuted(self.holding(&settled, &given, None)));
        }
        // Each candidate has a budget of its own, unless there is a deadline.
        let monitor = total.monitor().clone();
        let meter = || Meter::unless_timed(budget::CANDIDATE, &monitor);
        if let Some(space) = self.space_that_misses(&given, &mut meter())? {
            return Ok(Decision::Refuted(self.holding(&space, &given, None)));
        }
        let target = self.target;
        let mut misses = |forced: &[(usize, bool)]| {
            let own = &mut meter();
            let record = searcher.ask(Query { forced }, own);
            total.statistics.merge(&own.statistics);
            let is_met = |pattern: &Pattern| {
                (0..).zip(target).all(|(place, it)| pattern.value(place) == Some(it.1))
            };
            Ok(!record?.tally.rows().iter().all(|row| is_met(&row.pattern)))
        };
        // The target may come and go in an attractor. A small trap space around that is quicker to
        // search than the whole, and makes the better witness.
        let own = &mut meter();
        if let Some((space, state)) = self.space_that_wavers(&settled, own)? {
            let proof = self.restless.as_mut().map(|it| it.prove(&space, &given, state, own));
            if let Some(Proof { held, leaning }) = proof.transpose()?.flatten() {
                let mut support = self.holding(&space, &given, Some(held));
                support.extend(leaning.into_iter().map(|(it, on)| (it, Some(on))));
                return Ok(Decision::Refuted(support));
            }
            let support = self.holding(&space, &given, None);
            let held = support.iter().filter_map(|&(it, value)| Some((it, value?)));
            if misses(&Vec::from_iter(held)) == Ok(true) {
                return Ok(Decision::RefutedBySearch(support, residue));
            }
        }
        Ok(match misses(forced)? {
            true => Decision::RefutedBySearch(self.holding(&settled, &given, None), residue),
            false => Decision::Control,
        })
    }

    /// A trap space that misses the target throughout, if two-rail logic shows one.
    fn space_that_misses(&mut self, given: &Space, meter: &mut Meter) -> Searched<Option<Space>> {
        let values = self.holds.iter().zip(given).filter_map(|(own, &it)| Some(own.at(it?)));
        let others =
            self.is_forced.iter().zip(given).map(|(it, value)| it.negated_if(value.is_none()));
        let exists = meter.solve(&mut self.solver, &Vec::from_iter(others.chain(values)))?;
        Ok(exists.then(|| self.holds.iter().map(|&own| self.solver.throughout(own)).collect()))
    }

    /// A small trap space within the `settled` one that does not hold the target, and a state that a walk has reached there.
    fn space_that_wavers(
        &self,
        settled: &Space,
        meter: &mut Meter,
    ) -> Searched<Option<(Space, Bits)>> {
        let system = self.system;
        let mut walks = Walks::new(&system.within(settled), meter)?;
        walks.scatter();
        walks.wander(SWEEPS, meter)?;
        let closures = walks.closures(meter)?;
        let space = |lane| {
            let mut free = closures.space(lane).into_iter();
            Space::from_iter(settled.iter().map(|it| it.or_else(|| free.next().flatten())))
        };
        let is_of_use = |(_, space): &(usize, Space)| {
            let rails = || system.throughout(space);
            self.target.iter().any(|&(it, on)| space[it] != Some(on))
                && system.constraints.iter().all(|&it| rails()[it].value(0) == Some(true))
        };
        let lanes = (0..Walks::LANES).step_by(Walks::LANES / LANES_LOOKED_AT);
        let spaces = lanes.map(|lane| (lane, space(lane))).filter(is_of_use);
        let smallest = spaces.min_by_key(|it| dimension(&it.1));
        Ok(smallest.map(|(lane, space)| (space, filled(settled, walks.state(lane)))))
    }

    /// What matters for some `registers`, or else for the target, in a trap `space`. Those that are `given` follow no rule.
    fn holding(&self, space: &Space, given: &Space, registers: Option<Vec<usize>>) -> Support {
        let (system, gates) = (self.system, self.system.circuit.gates());
        let rails = system.throughout(space);
        let costs = costs(system, &rails, given);
        let missed = self.target.iter().filter(|&&(it, on)| space[it] == Some(!on));
        let bit = |register: usize| system.registers[register].bit;
        let registers =
            registers.unwrap_or_else(|| match missed.min_by_key(|it| costs[bit(it.0).gate()]) {
                Some(&(register, _)) => vec![register],
                None => self.target.iter().map(|it| it.0).collect(),
            });
        let mut pending = Vec::from_iter(registers.into_iter().map(bit));
        let (mut is_taken, mut support) = (vec![false; gates.len()], Support::new());
        while let Some(gate) = pending.pop().map(Signal::gate) {
            if std::mem::replace(&mut is_taken[gate], true) {
                continue;
            } else if gates[gate] == Gate::Free {
                let number = system.number(Signal::of_gate(gate));
                support.push((number, space[number]));
                pending.extend(given[number].is_none().then_some(system.registers[number].next));
            }
            match deciding(gates[gate], &rails)
                .min_by_key(|it| (!is_taken[it.gate()], costs[it.gate()]))
            {
                Some(operand) => pending.push(operand),
                None => pending.extend(gates[gate].operands()),
            }
        }
        support
    }
}

/// The operands of which each decides `gate` by itself.
fn deciding(gate: Gate, rails: &Values<Rails>) -> impl Iterator<Item = Signal> {
    gate.operands()
        .filter(move |&it| matches!(gate, Gate::And(..)) && rails[it].value(0) == Some(false))
}

/// For each gate, about how many registers it takes to hold its value, looking a few rules back.
fn costs(system: &System, rails: &Values<Rails>, given: &Space) -> Vec<u32> {
    const RULES_BACK: usize = 4;
    let mut costs = vec![0_u32; system.size()];
    for _ in 0..RULES_BACK {
        for (register, value) in system.registers.iter().zip(given) {
            let further = if value.is_some() || register.is_input() {
                0
            } else {
                costs[register.next.gate()]
            };
            costs[register.bit.gate()] = further.saturating_add(1);
        }
        for (position, &gate) in
            system.circuit.gates().iter().enumerate().filter(|it| *it.1 != Gate::Free)
        {
            let all =
                || gate.operands().fold(0, |all: u32, it| all.saturating_add(costs[it.gate()]));
            costs[position] =
                deciding(gate, rails).map(|it| costs[it.gate()]).min().unwrap_or_else(all);
        }
    }
    costs
}
