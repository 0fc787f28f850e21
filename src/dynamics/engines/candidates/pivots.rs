//! States among which every moving attractor has one.
//!
//! Take *pivots* that meet every negative cycle, and a *retained* value for each. From any state, move
//! as many pivots to their values as can be, and never back. The others lie on no negative cycle, so
//! they can then come to rest (Richard, 2010). So every attractor has a state in which nothing can
//! move but pivots away from their retained values. In a moving attractor, at least one can.
//!
//! The retained values decide how many such states there are. The pivots are set free one after
//! another, and for each the two values race: the one that first runs out of new states is retained.
//!
//! When candidates become many, a new round begins with two changes. The pivots that were most often
//! able to move go first, so that the other races have states to go by. And each candidate takes some
//! fixed steps within the SAT problem, after which many that differed are one.

use std::cmp::Reverse;
use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::circuit::{Circuit, Signal, Solver};
use crate::dynamics::engines::solutions::Solutions;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::structure::feedback::{self, Cycles};
use crate::dynamics::structure::influences::Arrows;
use crate::dynamics::system::{Bits, Register, Space, System, outside};
use crate::dynamics::tuning::candidates::{
    EVEN_RACE, FIRST_ROUND, SWEEPS_PER_ROUND, SWEPT_REGISTERS,
};
use crate::dynamics::tuning::cost;

/// If a call is stopped, no candidate is lost.
pub(crate) struct Pivots {
    system: Arc<System>,
    /// Registers that meet every cycle, and so tell any two candidates apart. Walks steer by them.
    pub(super) is_deciding: Vec<bool>,
    deciding: Vec<Signal>,
    round: Round,
    /// The number of rounds that have been given up.
    abandoned: usize,
    /// Spaces whose attractors need no candidate.
    excluded: Vec<Space>,
}

#[derive(Clone, Copy)]
struct Pivot {
    register: usize,
    /// The value that is likely to win its race, and afterwards the one that did.
    retained: bool,
    /// The number of candidates of this round in which it can move.
    restless: usize,
}

/// One pass through the pivots.
struct Round {
    solver: Solver<'static>,
    /// In the order in which they are set free.
    pivots: Vec<Pivot>,
    /// For each pivot, the signals that it can leave the value 0, and the value 1.
    leaves: Vec<[Signal; 2]>,
    /// The state that a candidate has reached after the sweeps.
    end: Vec<Signal>,
    /// What tells two such states apart.
    deciding: Vec<Signal>,
    /// The number of pivots that are free.
    freed: usize,
    race: Option<Race>,
    given: usize,
}

struct Race {
    /// For each value, the states in which the next pivot can leave it, and no later one can move.
    sides: [Solutions; 2],
    given: usize,
}

/// Registers that meet every negative cycle, sorted. Signs are read off the gates, so an arrow may have
/// both where the function has one. That only makes for more pivots.
pub(crate) fn negative_feedback(arrows: &Arrows, meter: &mut Meter) -> Searched<Vec<usize>> {
    let all = Vec::from_iter(0..arrows.len());
    feedback::vertex_set(Cycles::Negative, all.len(), &all, |it| arrows[it].iter().copied(), meter)
}

impl Pivots {
    pub(crate) fn new(
        system: &Arc<System>,
        arrows: &Arrows,
        is_likely_on: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Searched<Self> {
        let (count, ends) = (arrows.len(), |it: usize| arrows[it].iter().copied());
        let mut others = Vec::from_iter(0..count);
        let pivots = negative_feedback(arrows, meter)?;
        others.retain(|it| pivots.binary_search(it).is_err());
        let mut is_deciding = vec![false; count];
        let rest = feedback::vertex_set(Cycles::All, count, &others, ends, meter)?;
        pivots.iter().chain(&rest).for_each(|&it| is_deciding[it] = true);
        let deciding = (0..count).filter(|&it| is_deciding[it]).map(|it| system.registers[it].bit);
        let deciding = Vec::from_iter(deciding);
        let pivot = |register| Pivot { register, retained: is_likely_on(register), restless: 0 };
        let pivots = pivots.into_iter().rev().map(pivot);
        let round = Round::new(system, pivots.collect(), &deciding, 0, meter)?;
        let (system, excluded) = (Arc::clone(system), Vec::new());
        Ok(Self { system, is_deciding, deciding, round, abandoned: 0, excluded })
    }

    /// One more candidate, or a state that would be one under other retained values. Those do no harm.
    pub(crate) fn next(&mut self, meter: &mut Meter) -> Searched<Option<Bits>> {
        if self.round.given >= FIRST_ROUND << (2 * self.abandoned) {
            self.start_again(meter)?;
        }
        self.round.next(meter)
    }

    /// From now on, an attractor that meets `space` may get no candidate.
    pub(crate) fn exclude(&mut self, space: Space) {
        self.round.exclude(&space);
        self.excluded.push(space);
    }

    pub(crate) fn start_again(&mut self, meter: &mut Meter) -> Searched<()> {
        let mut pivots = self.round.pivots.clone();
        pivots.sort_by_key(|pivot| Reverse(pivot.restless));
        pivots.iter_mut().for_each(|pivot| pivot.restless = 0);
        let is_swept = self.system.registers.len() <= SWEPT_REGISTERS;
        let sweeps = if is_swept { SWEEPS_PER_ROUND * (self.abandoned + 1) } else { 0 };
        self.round = Round::new(&self.system, pivots, &self.deciding, sweeps, meter)?;
        self.excluded.iter().for_each(|space| self.round.exclude(space));
        self.abandoned += 1;
        Ok(())
    }
}

impl Round {
    fn new(
        system: &System,
        pivots: Vec<Pivot>,
        deciding: &[Signal],
        sweeps: usize,
        meter: &mut Meter,
    ) -> Searched<Self> {
        meter.spend(cost::BUILD * system.size() * (1 + sweeps))?;
        let (mut circuit, mut facts) = (system.circuit.clone(), system.constraints.clone());
        let end = swept(system, sweeps, &mut circuit, &mut facts, meter)?;
        let deciding = if sweeps > 0 { end.clone() } else { deciding.to_vec() };
        let (mut is_pivot, mut leaves) = (vec![false; system.registers.len()], Vec::new());
        for pivot in &pivots {
            is_pivot[pivot.register] = true;
            let Register { bit, next, .. } = system.registers[pivot.register];
            leaves.push([circuit.and(!bit, next), circuit.and(bit, !next)]);
        }
        let mut solver = Solver::owning(circuit, meter.monitor());
        solver.branch_on_free_bits();
        solver.prepare(&[leaves.as_flattened(), &end].concat());
        let others = system.registers.iter().zip(is_pivot).filter(|(_, is_pivot)| !is_pivot);
        others.for_each(|(register, _)| solver.require_equal(register.bit, register.next));
        solver.require_all(facts);
        Ok(Self { solver, pivots, leaves, end, deciding, freed: 0, race: None, given: 0 })
    }

    fn exclude(&mut self, space: &Space) {
        self.solver.require_any(&outside(&self.end, space));
    }

    fn next(&mut self, meter: &mut Meter) -> Searched<Option<Bits>> {
        let Self { solver, pivots, leaves, .. } = self;
        while let Some((own, later)) = leaves[self.freed..].split_first() {
            let race = self.race.get_or_insert_with(|| {
                let at_rest = || later.as_flattened().iter().map(|&signal| !signal);
                let side = |leaves| {
                    Solutions::new(self.deciding.clone(), at_rest().chain([leaves]).collect())
                };
                Race { sides: own.map(side), given: 0 }
            });
            let period = if race.given < EVEN_RACE { 2 } else { 8 };
            let value = pivots[self.freed].retained != (race.given % period == 1);
            if let Some(state) = race.sides[usize::from(value)].next(solver, &self.end, meter)? {
                (race.given, self.given) = (race.given + 1, self.given + 1);
                for (pivot, own) in pivots.iter_mut().zip(&*leaves) {
                    pivot.restless += usize::from(own.iter().any(|&signal| solver.is_on(signal)));
                }
                return Ok(Some(state));
            }
            race.sides[usize::from(!value)].retire(solver);
            solver.require_any(&[!own[usize::from(!value)]]);
            (pivots[self.freed].retained, self.race) = (value, None);
            self.freed += 1;
        }
        Ok(None)
    }
}

/// The state after `sweeps` times updating each register in turn, in `circuit`, a copy of the system's.
/// The constraints on the states between sweeps join `facts`.
fn swept(
    system: &System,
    sweeps: usize,
    circuit: &mut Circuit,
    facts: &mut Vec<Signal>,
    meter: &mut Meter,
) -> Searched<Vec<Signal>> {
    if sweeps == 0 {
        return Ok(system.bits());
    }
    let (cones, mut now) = (system.cones(meter)?, system.circuit.identity());
    let (mut order, mut random) =
        (Vec::from_iter(0..system.registers.len()), ChaCha8Rng::seed_from_u64(0));
    for _ in 0..sweeps {
        order.shuffle(&mut random);
        for position in order.iter().copied().chain([order.len()]) {
            meter.spend(cost::BUILD * cones[position].len())?;
            now.update(circuit, cones[position].iter().copied());
            system.registers.get(position).into_iter().for_each(|it| now.set(it.bit, now[it.next]));
        }
        facts.extend(system.constraints.iter().map(|&it| now[it]));
    }
    Ok(system.registers.iter().map(|it| now[it.bit]).collect())
}
