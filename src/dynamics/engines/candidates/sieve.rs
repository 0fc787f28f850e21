//! Drops candidates until each moving attractor has exactly one state left, its *witness*.
//!
//! Every moving attractor always holds a witness, or a candidate that is still to come. So a witness
//! may take any steps, and may be dropped if it reaches another, a fixed point, a state that breaks a
//! constraint, or a trap space that it started outside of. Walks find those paths.
//!
//! A witness is *proven* if it can reach none of these, since the attractor that it reaches must then
//! be its own. The least trap space around it usually shows that, and otherwise BDDs do.
//!
//! Many candidates lead into the same small trap spaces. Such a space is *covered*: a sieve of its
//! own finds its witnesses, and no more candidates are taken from it. That counts only where elimination
//! cannot shrink the network first.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::pivots::Pivots;
use crate::dynamics::engines::fixed_points::Points;
use crate::dynamics::engines::symbolic::Reached;
use crate::dynamics::meter::{Meter, Searched, admit};
use crate::dynamics::spaces;
use crate::dynamics::structure::influences;
use crate::dynamics::system::{Bits, Space, System, contains, dimension, filled, free_bits};
use crate::dynamics::tuning::candidates::{
    BATCH, GATHERING_SHARE, LONG_SWEEPS, LONG_WALKS, SWEEPS, SYMBOLIC_SHARE,
};
use crate::dynamics::tuning::{cost, most};
use crate::dynamics::walks::{Lanes, Walks};

/// If a call is stopped, no witness is lost.
pub(crate) struct Sieve {
    system: Arc<System>,
    pub(super) walks: Walks,
    candidates: Pivots,
    open: Vec<Bits>,
    proven: Vec<Bits>,
    /// The number of open witnesses at which they are next thinned out.
    crowd: usize,
    sweeps: usize,
    /// The closures of the open witnesses, when they were last thinned out.
    closures: Vec<Space>,
    /// Trap spaces in which every moving attractor has a witness.
    covered: FxHashSet<Space>,
    /// The steps that may go into covering more.
    credit: u64,
    /// The least trap spaces around some of the open witnesses, in their order, once no candidate is left.
    spaces: Vec<Space>,
}

/// What keeps the trap space of a witness from proving it.
struct Doubt {
    space: Space,
    /// Other witnesses and fixed points in the space.
    goals: Vec<Bits>,
}

impl Sieve {
    pub(crate) fn new(system: &Arc<System>, meter: &mut Meter) -> Searched<Self> {
        let mut walks = Walks::new(system, meter)?;
        walks.scatter();
        walks.wander(SWEEPS, meter)?;
        let sample = walks.snapshot();
        let is_likely_on = |register: usize| sample[register].count_ones() > Lanes::BITS / 2;
        let candidates =
            Pivots::new(system, &influences::arrows(system, meter)?, is_likely_on, meter)?;
        Ok(Self {
            system: Arc::clone(system),
            walks,
            candidates,
            open: Vec::new(),
            proven: Vec::new(),
            crowd: BATCH,
            sweeps: SWEEPS,
            closures: Vec::new(),
            covered: FxHashSet::default(),
            credit: 0,
            spaces: Vec::new(),
        })
    }

    /// One state of each moving attractor.
    pub(crate) fn finish(&mut self, meter: &mut Meter) -> Searched<Vec<Bits>> {
        self.gather_all(meter)?;
        while !self.open.is_empty() {
            let before = meter.spent();
            self.thin(meter)?;
            let walked = meter.spent() - before;
            self.prove(walked, meter)?;
            self.sweeps = self.sweeps.saturating_mul(2);
        }
        Ok(self.proven.clone())
    }

    /// Witnesses, of which each moving attractor has at least one, with the least trap space around each.
    pub(crate) fn spaces(&mut self, meter: &mut Meter) -> Searched<Vec<(Space, Bits)>> {
        if self.spaces.is_empty() {
            self.gather_all(meter)?;
            self.thin(meter)?;
        }
        while let Some(state) = self.open.get(self.spaces.len()) {
            self.spaces.push(spaces::around(state, &self.system, &mut self.walks, meter)?.space);
        }
        Ok(self.spaces.iter().cloned().zip(self.open.iter().cloned()).collect())
    }

    fn gather_all(&mut self, meter: &mut Meter) -> Searched<()> {
        let mut before = meter.spent();
        while self.gather(meter)? {
            self.credit += (meter.spent() - before) / GATHERING_SHARE;
            self.cover_closures(meter)?;
            before = meter.spent();
        }
        Ok(())
    }

    /// Whether walks alone drop every candidate. It gives up on the first that outlasts them.
    pub(crate) fn finds_none(mut self, meter: &mut Meter) -> Searched<bool> {
        (self.crowd, self.sweeps) = (Walks::LANES, LONG_SWEEPS);
        while self.gather(meter)? {
            if !self.open.is_empty() {
                return Ok(false);
            }
        }
        self.thin(meter)?;
        Ok(self.open.is_empty())
    }

    /// Takes in a crowd of candidates and thins it out, unless they run out first.
    fn gather(&mut self, meter: &mut Meter) -> Searched<bool> {
        while self.open.len() < self.crowd {
            let Some(state) = self.candidates.next(meter)? else { return Ok(false) };
            self.open.push(state);
        }
        self.thin(meter)?;
        self.crowd = BATCH.max(2 * self.open.len());
        admit(2 * self.crowd * (self.system.registers.len() + 64), most::STATE_BYTES).map(|()| true)
    }

    /// Covers the closures of the witnesses, smallest first, while the credit lasts.
    fn cover_closures(&mut self, meter: &mut Meter) -> Searched<()> {
        let mut spaces = std::mem::take(&mut self.closures);
        // A search of nearly the whole system would be no easier than this one.
        spaces.retain(|it| 4 * dimension(it) <= 3 * it.len() && !self.covered.contains(it));
        spaces.sort_by_key(dimension);
        for space in spaces {
            let before = meter.spent();
            let outcome = meter.attempt(self.credit, |meter| self.cover(&space, meter))?;
            self.credit = self.credit.saturating_sub(meter.spent() - before);
            if outcome.is_err() {
                break;
            }
        }
        Ok(())
    }

    /// Finds the witnesses in a closure by a search of its own, after which it needs no candidates.
    pub(crate) fn cover(&mut self, space: &Space, meter: &mut Meter) -> Searched<()> {
        meter.spend(cost::BUILD * self.system.size())?;
        let inner = self.system.within(space).into();
        let search = |meter: &mut Meter| Self::new(&inner, meter)?.finish(meter);
        let witnesses = meter.descend(1_000 * self.system.size(), search)?;
        self.open.extend(witnesses.into_iter().map(|state| filled(space, state)));
        self.candidates.exclude(spaces::basin(space, &self.system));
        self.covered.insert(space.clone());
        Ok(())
    }

    /// Walks from every open witness, first freely and then after one with the same closure.
    fn thin(&mut self, meter: &mut Meter) -> Searched<()> {
        let mut walked = Vec::new();
        for states in self.open.chunks(Walks::LANES) {
            self.walks.start(|lane| &states[lane % states.len()], meter)?;
            let start = self.walks.snapshot();
            let ended = self.walks.wander(self.sweeps, meter)?;
            let closures = self.walks.closures(meter)?;
            let dropped = folded(ended | closures.excluding(&start), states.len());
            let left = (0..states.len()).filter(|&lane| dropped >> lane & 1 == 0);
            walked.extend(left.map(|lane| (closures.space(lane), self.walks.state(lane))));
            let kept = states.len() - dropped.count_ones() as usize;
            meter.spend(kept * start.len() / cost::WORDS_PER_STEP)?;
        }
        walked.sort_unstable();
        walked.dedup();
        let mut open = Vec::new();
        self.closures.clear();
        for group in walked.chunk_by(|a, b| a.0 == b.0) {
            self.closures.push(group[0].0.clone());
            let mut states: Vec<_> = group.iter().map(|(_, state)| state.clone()).collect();
            // Several attractors may share a closure, so there are new leaders while that helps.
            while states.len() > 1 {
                let (leader, before) = (states.swap_remove(0), states.len());
                open.extend(self.run_after(leader, &mut states, meter)?);
                if states.len() == before {
                    break;
                }
            }
            open.append(&mut states);
        }
        self.open = open;
        Ok(())
    }

    /// Drops the `followers` that catch `leader`, and moves the others on. Gives the state that the
    /// leader has reached, unless it can be dropped.
    fn run_after(
        &mut self,
        mut leader: Bits,
        followers: &mut Vec<Bits>,
        meter: &mut Meter,
    ) -> Searched<Option<Bits>> {
        let (mut left, mut has_ended) = (Vec::new(), false);
        let (walks, steered) = (&mut self.walks, &self.candidates.is_deciding);
        for states in followers.chunks(Walks::LANES - 1) {
            let follower = |lane: usize| &states[lane % states.len()];
            walks.start(|lane| lane.checked_sub(1).map_or(&leader, follower), meter)?;
            let caught = |lanes: Lanes| folded(lanes >> 1, states.len());
            let are_all_caught = |lanes| caught(lanes).count_ones() as usize == states.len();
            let ended = walks.follow(steered, 4 * self.sweeps, are_all_caught, meter)?;
            has_ended |= ended & 1 == 1;
            leader = walks.state(0);
            let dropped = caught(ended);
            let escaped = (0..states.len()).filter(|&it| dropped >> it & 1 == 0);
            left.extend(escaped.map(|it| walks.state(it + 1)));
        }
        left.sort_unstable();
        left.dedup();
        *followers = left;
        Ok((!has_ended).then_some(leader))
    }

    /// Proves or drops what open witnesses it can, given that `walked` steps went into thinning.
    fn prove(&mut self, walked: u64, meter: &mut Meter) -> Searched<()> {
        let share = walked / self.open.len().max(1) as u64;
        // Only a witness that is dropped or proven is taken off the list, and the last takes its place.
        for position in (0..self.open.len()).rev() {
            let is_proven = match self.doubt(position, meter)? {
                None => Some(true),
                Some(doubt) => self.settle(position, &doubt, share, meter)?,
            };
            if let Some(is_proven) = is_proven {
                let state = self.open.swap_remove(position);
                self.proven.extend(is_proven.then_some(state));
            }
        }
        Ok(())
    }

    fn doubt(&mut self, position: usize, meter: &mut Meter) -> Searched<Option<Doubt>> {
        let space =
            spaces::around(&self.open[position], &self.system, &mut self.walks, meter)?.space;
        meter.spend(self.proven.len() + self.open.len() + cost::BUILD * self.system.size())?;
        let others =
            self.proven.iter().chain(&self.open[..position]).chain(&self.open[position + 1..]);
        let mut goals: Vec<_> = others.filter(|state| contains(&space, state)).cloned().collect();
        let inner = self.system.within(&space);
        if let Some(point) = Points::new(&inner, meter).next(meter)? {
            goals.push(filled(&space, point));
        }
        let is_doubtful = !goals.is_empty() || inner.may_break_constraint(meter)?;
        Ok(is_doubtful.then_some(Doubt { space, goals }))
    }

    /// Whether the witness at `position` is proven or to be dropped, if that can be found out now.
    fn settle(
        &mut self,
        position: usize,
        doubt: &Doubt,
        share: u64,
        meter: &mut Meter,
    ) -> Searched<Option<bool>> {
        // Only a goal that can reach nothing but its own attractor can lead without being moved on.
        let mut settled = doubt.goals.iter().filter(|&goal| !self.open.contains(goal));
        if let Some(goal) = settled.next_back().cloned() {
            let mut followers = vec![self.open[position].clone()];
            self.run_after(goal, &mut followers, meter)?;
            if followers.is_empty() {
                return Ok(Some(false));
            }
        }
        if share < LONG_WALKS {
            return Ok(None);
        }
        let Doubt { space, goals } = doubt;
        let only = |state: &Bits| free_bits(state, space).into_iter().map(Some).collect();
        let reach = |meter: &mut Meter| {
            let start = free_bits(&self.open[position], space);
            let mut reached = Reached::from(&start, self.system.within(space).into(), meter)?;
            for goal in goals {
                if reached.meets(&only(goal), meter)? {
                    return Ok(false);
                }
            }
            Ok(!reached.come_to_an_end(meter)?)
        };
        Ok(meter.attempt(SYMBOLIC_SHARE * share, reach)?.ok())
    }
}

/// Where `count` states fill the lanes over and over, those that have one of `lanes`.
fn folded(lanes: Lanes, count: usize) -> Lanes {
    let copies = (0..Walks::LANES).step_by(count).fold(0, |all, shift| all | lanes >> shift);
    copies & Lanes::MAX >> (Walks::LANES - count)
}
