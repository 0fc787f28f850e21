//! Decides one candidate for a control, and says what its failure rests on.
//!
//! A *witness* is a trap space with an attractor that misses the target. Only some of its registers
//! matter: those that can still influence the target, and those that hold these at their values.
//! Any candidate that has the fixings used there, and overrules none of the rest, fails too.

use super::restless::{Proof, Restless};
use crate::circuit::{Circuit, Gate, Holds, Rails, Signal, Solver, Ternary, TwoRails, Values};
use crate::dynamics::system::{Space, System, filled};
use crate::dynamics::tally::Pattern;
use crate::dynamics::tuning::{budget, candidates::SWEEPS, control::LANES_LOOKED_AT};
use crate::dynamics::walks::Walks;
use crate::dynamics::{Meter, Query, Searched, Searcher};

/// The registers that matter, each with its value unless it is free.
pub(super) type Support = Vec<(usize, Option<bool>)>;

pub(super) struct Judge<'a> {
    system: &'a System,
    /// The value that each observed register is to have.
    target: &'a [(usize, bool)],
    circuit: Circuit,
    solver: Solver,
    /// For each register, the signals that it is off and that it is on throughout a space, and that it is forced.
    holds: Vec<Holds>,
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
        let (mut circuit, mut solver) = (Circuit::default(), meter.solver());
        solver.branch_on_free_bits();
        let is_forced: Vec<_> = system.registers.iter().map(|_| circuit.free()).collect();
        solver.prepare_assumed(is_forced.iter().copied());
        let holds: Vec<_> =
            system.registers.iter().map(|_| Holds([circuit.free(), circuit.free()])).collect();
        let values = system.fold(&mut TwoRails(&mut circuit), holds.iter().copied());
        for ((register, own), &is_forced) in system.registers.iter().zip(&holds).zip(&is_forced) {
            solver.require_any(&circuit, &own.0.map(|it| !it));
            for (own, next) in own.0.into_iter().zip(values[register.next].0) {
                solver.require_any(&circuit, &[!own, is_forced, next]);
            }
        }
        system.constraints.iter().for_each(|&it| solver.require_any(&circuit, &[values[it].0[1]]));
        solver.require_any(
            &circuit,
            &Vec::from_iter(target.iter().map(|&(it, on)| holds[it].0[usize::from(!on)])),
        );
        let restless = pivots.map(|pivots| Restless::new(system, pivots, target, meter));
        Self { system, target, circuit, solver, holds, is_forced, restless }
    }

    /// What the failure of the candidate with these `forced` registers rests on, unless it is a control.
    pub(super) fn refute(
        &mut self,
        forced: &[(usize, bool)],
        searcher: &mut Searcher,
        total: &mut Meter,
    ) -> Searched<Option<Support>> {
        // Each candidate has a budget of its own, unless there is a deadline.
        let monitor = total.monitor().clone();
        let meter = || Meter::unless_timed(budget::CANDIDATE, &monitor);
        let mut given = vec![None; self.holds.len()];
        forced.iter().for_each(|&(register, value)| given[register] = Some(value));
        let values = forced.iter().map(|&(it, on)| self.holds[it].0[usize::from(on)]);
        let others =
            self.is_forced.iter().zip(&given).map(|(it, value)| it.negated_if(value.is_none()));
        if meter().solve(&mut self.solver, &self.circuit, &Vec::from_iter(others.chain(values)))? {
            let value =
                |own: &Holds| own.0.iter().position(|&it| self.solver.is_on(it)).map(|it| it == 1);
            return Ok(Some(self.holding(&self.holds.iter().map(value).collect(), &given, None)));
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
        let (own, system) = (&mut meter(), self.system.forcing(forced));
        let settled = percolated(&system, given.clone());
        if self.target.iter().all(|&(it, on)| settled[it] == Some(on)) {
            return Ok(None);
        }
        let mut walks = Walks::new(&system.within(&settled), own)?;
        walks.scatter();
        walks.wander(SWEEPS, own)?;
        let closures = walks.closures(own)?;
        let space = |lane| {
            let mut free = closures.space(lane).into_iter();
            Space::from_iter(settled.iter().map(|it| it.or_else(|| free.next().flatten())))
        };
        let is_of_use = |(_, space): &(usize, Space)| {
            let rails = || system.fold(&mut Ternary, space.iter().map(|&it| Rails::everywhere(it)));
            self.target.iter().any(|&(it, on)| space[it] != Some(on))
                && system.constraints.iter().all(|&it| rails()[it].value(0) == Some(true))
        };
        let lanes = (0..Walks::LANES)
            .step_by(Walks::LANES / LANES_LOOKED_AT)
            .map(|lane| (lane, space(lane)));
        if let Some((lane, space)) =
            lanes.filter(is_of_use).min_by_key(|it| it.1.iter().filter(|it| it.is_none()).count())
        {
            let state = filled(&settled, walks.state(lane));
            let proof = self.restless.as_mut().map(|it| it.prove(&space, &given, state, own));
            if let Some(Proof { held, leaning }) = proof.transpose()?.flatten() {
                let mut support = self.holding(&space, &given, Some(held));
                support.extend(leaning.into_iter().map(|(it, on)| (it, Some(on))));
                return Ok(Some(support));
            }
            let support = self.holding(&space, &given, None);
            let held = support.iter().filter_map(|&(it, value)| Some((it, value?)));
            if misses(&Vec::from_iter(held)) == Ok(true) {
                return Ok(Some(support));
            }
        }
        Ok(misses(forced)?.then(|| self.holding(&settled, &given, None)))
    }

    /// What matters for some `registers`, or else for the target, in a trap `space`. Those that are `given` follow no rule.
    fn holding(&self, space: &Space, given: &Space, registers: Option<Vec<usize>>) -> Support {
        let (system, gates) = (self.system, self.system.circuit.gates());
        let rails = system.fold(&mut Ternary, space.iter().map(|&it| Rails::everywhere(it)));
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
                let number = system.registers.partition_point(|it| it.bit.gate() < gate);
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

/// `space` with each register at the value that its rule has throughout, again and again. It holds every attractor.
fn percolated(system: &System, mut space: Space) -> Space {
    loop {
        let rails = system.fold(&mut Ternary, space.iter().map(|&it| Rails::everywhere(it)));
        let next: Space = system.registers.iter().map(|it| rails[it.next].value(0)).collect();
        if std::mem::replace(&mut space, next) == space {
            return space;
        }
    }
}
