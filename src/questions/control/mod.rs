//! All minimal sets of fixings after which every attractor meets a target.
//!
//! Candidates are tried by size. One that fails has a [`witness`], and any control that holds it must
//! break that witness. So the search branches only on those few fixings, and skips each candidate that
//! a witness of an earlier one refutes. A branch leaves out the fixings of the branches before it, so
//! no set is met twice.

mod lessons;
mod residue;
mod restless;
mod witness;

use std::sync::Mutex;

use self::lessons::{
    Candidate, Lessons, Set, Verdict, both, common, has, members, put, subsets_with,
};
use self::witness::{Decision, Judge, Support};
use crate::containers::id::VariableId;
use crate::dynamics::engines::candidates::pivots;
use crate::dynamics::structure::influences;
use crate::dynamics::tuning::control::{TASK_DEPTH, WAVE, WITNESS_BYTES};
use crate::dynamics::tuning::{budget, cost};
use crate::dynamics::{Compiled, Kind, Meter, Searched, Searcher, Statistics, Stop};
use crate::network::Level;
use crate::run::monitor::{Monitor, Stage};
use crate::run::threads::{self, locked};

pub(crate) type Fixing = (VariableId, Level);

/// The target's variables must be the observed ones.
pub(crate) struct Problem<'a> {
    compiled: &'a Compiled<'a>,
    /// Sorted by variable.
    fixings: &'a [Fixing],
    target: Vec<(usize, bool)>,
    /// For each register, the fixings of its variable, each with the value that it gives it.
    overruling: Vec<Vec<(u32, bool)>>,
    /// Under asynchronous update, registers that meet every negative cycle.
    pivots: Option<Vec<usize>>,
    monitor: &'a Monitor,
}

#[derive(Clone, Debug)]
pub(crate) struct Found {
    /// The smallest come first.
    pub(crate) controls: Vec<Vec<Fixing>>,
    pub(crate) open: Vec<Vec<Fixing>>,
    pub(crate) complete_up_to: Option<usize>,
    pub(crate) stopped: Option<Stop>,
    pub(crate) statistics: Statistics,
}

/// A candidate, and the fixings that may still be added to it.
type Node = (Candidate, Set);

impl<'a> Problem<'a> {
    pub(crate) fn new(
        compiled: &'a Compiled<'a>,
        fixings: &'a [Fixing],
        target: &[Fixing],
        monitor: &'a Monitor,
    ) -> Self {
        let mut overruling = vec![Vec::new(); compiled.system.registers.len()];
        for (number, &fixing) in (0..).zip(fixings) {
            compiled
                .bits(fixing)
                .for_each(|(register, value)| overruling[register].push((number, value)));
        }
        let target = target.iter().flat_map(|&it| compiled.bits(it)).collect();
        let meter = &mut Meter::new(budget::FACT, monitor);
        let arrows = (compiled.goal.kind == Kind::Asynchronous)
            .then(|| influences::arrows(&compiled.system, meter));
        let pivots = arrows.and_then(|arrows| pivots::negative_feedback(&arrows.ok()?, meter).ok());
        Self { compiled, fixings, target, overruling, pivots, monitor }
    }

    pub(crate) fn solve(&self, up_to: usize, threads: usize) -> Found {
        let (mut lessons, statistics, mut finished) = (Lessons::default(), Mutex::default(), None);
        let searchers = Mutex::new(Vec::from_iter(
            (0..threads.min(WAVE)).map(|_| Searcher::new(self.compiled, threads.min(WAVE))),
        ));
        let mut all = Set::from_elem(0, self.fixings.len().div_ceil(64));
        (0..self.fixings.len() as u32).for_each(|it| put(&mut all, it, true));
        let wave =
            |nodes: &[Node], size, is_splitting, lessons: &mut Lessons| -> Searched<Vec<Node>> {
                let results = threads::share(threads, nodes.len(), |tasks| {
                    let mut searcher = locked(&searchers).pop().expect("each thread has one");
                    let run = |task: usize| {
                        (
                            task,
                            Search::new(self, lessons, &mut searcher, size, is_splitting)
                                .run(&nodes[task], &statistics),
                        )
                    };
                    let results = Vec::from_iter(tasks.map(run));
                    locked(&searchers).push(searcher);
                    results
                });
                let (mut results, mut tasks) =
                    (Vec::from_iter(results.into_iter().flatten()), Ok(Vec::new()));
                results.sort_by_key(|it| it.0);
                for (_, (own, outcome)) in results {
                    let has_room = lessons.witnesses.len() * (160 + 8 * all.len())
                        + lessons.failed.len() * (80 + self.compiled.system.size() / 4)
                        < WITNESS_BYTES;
                    own.witnesses
                        .into_iter()
                        .filter(|_| has_room)
                        .for_each(|(needs, breakers)| lessons.add(needs, breakers));
                    lessons.failed.extend(own.failed.into_iter().filter(|_| has_room));
                    lessons.barriers.extend(own.barriers);
                    tasks = tasks.and(outcome);
                }
                tasks
            };
        let outcome = (0..=up_to).try_for_each(|size| {
            let tasks = wave(&[(Candidate::new(), all.clone())], size, true, &mut lessons)?;
            for (number, nodes) in tasks.chunks(WAVE).enumerate() {
                self.monitor.tell(Stage::Control, number * WAVE, tasks.len());
                wave(nodes, size, false, &mut lessons)?;
            }
            finished = Some(size);
            Ok(())
        });
        let mut all = Vec::from_iter(lessons.barriers);
        all.sort_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0)));
        let (controls, open): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|it| it.1 == Verdict::Control);
        let spelled = |all: &[(Candidate, Verdict)]| {
            all.iter()
                .map(|it| it.0.iter().map(|&it| self.fixings[it as usize]).collect())
                .collect()
        };
        let first_open = open.first().and_then(|(candidate, verdict)| match verdict {
            Verdict::Open(stop) => Some((candidate.len(), *stop)),
            Verdict::Control => None,
        });
        Found {
            controls: spelled(&controls),
            open: spelled(&open),
            complete_up_to: first_open.map_or(finished, |it| it.0.checked_sub(1).min(finished)),
            stopped: outcome.err().or(first_open.map(|it| it.1)),
            statistics: std::mem::take(&mut locked(&statistics)),
        }
    }
}

/// One task. It knows what earlier waves have learnt, and what it learns itself.
struct Search<'a, 'b> {
    problem: &'a Problem<'b>,
    earlier: &'a Lessons,
    own: Lessons,
    searcher: &'a mut Searcher<'b>,
    judge: Option<Judge<'a>>,
    meter: Meter,
    /// The size of the controls that are sought.
    size: usize,
    /// If it only makes tasks, those.
    tasks: Option<Vec<Node>>,
    /// For each candidate on the way to the one at hand, the witnesses that refute it.
    path: Vec<(Candidate, Vec<u32>)>,
}

impl<'a, 'b> Search<'a, 'b> {
    fn new(
        problem: &'a Problem<'b>,
        earlier: &'a Lessons,
        searcher: &'a mut Searcher<'b>,
        size: usize,
        is_splitting: bool,
    ) -> Self {
        let meter = Meter::new(u64::MAX, &problem.monitor.silent());
        let (own, tasks) = (Lessons::default(), is_splitting.then(Vec::new));
        Self { problem, earlier, own, searcher, judge: None, meter, size, tasks, path: Vec::new() }
    }

    fn run(
        mut self,
        (candidate, allowed): &Node,
        statistics: &Mutex<Statistics>,
    ) -> (Lessons, Searched<Vec<Node>>) {
        self.path.push((Candidate::new(), self.filed_under(&Candidate::new()).collect()));
        let is_new = !self.earlier.barriers.contains_key(&Candidate::new())
            && candidate.iter().all(|&it| self.enter(it));
        let outcome = if is_new { self.explore(allowed.clone()) } else { Ok(()) };
        locked(statistics).merge(&self.meter.statistics);
        (self.own, outcome.map(|()| self.tasks.unwrap_or_default()))
    }

    fn breakers(&self, witness: u32) -> &[u64] {
        match (witness as usize).checked_sub(self.earlier.witnesses.len()) {
            None => &self.earlier.witnesses[witness as usize].1,
            Some(own) => &self.own.witnesses[own].1,
        }
    }

    fn filed_under(&self, needs: &Candidate) -> impl Iterator<Item = u32> + use<'_> {
        let own = self
            .own
            .by_need
            .get(needs)
            .into_iter()
            .flatten()
            .map(|it| it + self.earlier.witnesses.len() as u32);
        self.earlier.by_need.get(needs).into_iter().flatten().copied().chain(own)
    }

    /// Adds `fixing` to the candidate at hand, unless that would hold a control or an open candidate.
    fn enter(&mut self, fixing: u32) -> bool {
        let (parent, inherited) = &self.path[self.path.len() - 1];
        let (mut candidate, mut witnesses) = (parent.clone(), Vec::new());
        candidate.insert(parent.partition_point(|&it| it < fixing), fixing);
        for subset in subsets_with(&candidate, fixing) {
            if self.earlier.barriers.contains_key(&subset) {
                return false;
            }
            witnesses.extend(
                self.filed_under(&subset)
                    .filter(|&it| !candidate.iter().any(|&own| has(self.breakers(it), own))),
            );
        }
        witnesses.extend(inherited.iter().filter(|&&it| !has(self.breakers(it), fixing)));
        self.path.push((candidate, witnesses));
        true
    }

    /// Goes through the candidate at hand, and through what adding `allowed` fixings makes of it.
    fn explore(&mut self, mut allowed: Set) -> Searched<()> {
        let depth = self.path.len() - 1;
        self.meter.spend(cost::CALL + self.path[depth].1.len())?;
        if let Some(tasks) =
            self.tasks.as_mut().filter(|_| depth == TASK_DEPTH && depth < self.size)
        {
            tasks.push((self.path[depth].0.clone(), allowed));
            return Ok(());
        }
        if self.path[depth].1.is_empty() && !self.is_refuted()? || depth == self.size {
            return Ok(());
        }
        let (mut branches, mut seen) = (self.branches(&allowed, self.size - depth), 0);
        loop {
            // The last fixing has to break every witness, also those that come up on the way.
            if depth + 1 == self.size {
                let fresh =
                    &self.path[depth].1[std::mem::replace(&mut seen, self.path[depth].1.len())..];
                fresh.iter().for_each(|&it| {
                    branches
                        .iter_mut()
                        .zip(self.breakers(it))
                        .for_each(|(own, other)| *own &= other)
                });
            }
            let Some(fixing) = members(&branches).next() else { return Ok(()) };
            put(&mut branches, fixing, false);
            put(&mut allowed, fixing, false);
            if self.enter(fixing) {
                let (mut inner, problem) = (allowed.clone(), self.problem);
                let register = problem.compiled.registers(problem.fixings[fixing as usize].0).start;
                problem.overruling[register]
                    .iter()
                    .for_each(|&(other, _)| put(&mut inner, other, false));
                self.explore(inner)?;
                self.path.pop();
            }
        }
    }

    /// The fewest allowed fixings of which one must be added, or none if so many `more` cannot be enough.
    fn branches(&self, allowed: &Set, more: usize) -> Set {
        let witnesses = &self.path[self.path.len() - 1].1;
        if more == 1 {
            return allowed.clone();
        }
        let mut sorted =
            Vec::from_iter(witnesses.iter().map(|&it| (common(self.breakers(it), allowed), it)));
        sorted.sort_unstable();
        // Witnesses that share no breaker need a fixing each.
        let (mut used, mut needed) = (Set::from_elem(0, allowed.len()), 0);
        for &(_, witness) in &sorted {
            if common(self.breakers(witness), &used) == 0 {
                used.iter_mut()
                    .zip(both(self.breakers(witness), allowed))
                    .for_each(|(all, own)| *all |= own);
                needed += 1;
            }
        }
        if needed > more {
            Set::from_elem(0, allowed.len())
        } else {
            both(self.breakers(sorted[0].1), allowed)
        }
    }

    /// Decides the candidate at hand, which no witness refutes so far.
    fn is_refuted(&mut self) -> Searched<bool> {
        let (problem, candidate) = (self.problem, self.path[self.path.len() - 1].0.clone());
        let forced = Vec::from_iter(
            candidate.iter().flat_map(|&it| problem.compiled.bits(problem.fixings[it as usize])),
        );
        let judge = self.judge.get_or_insert_with(|| {
            Judge::new(
                &problem.compiled.system,
                &problem.target,
                problem.pivots.as_deref(),
                &self.meter,
            )
        });
        let is_known = |it: &_| self.own.failed.contains(it) || self.earlier.failed.contains(it);
        let verdict = match judge.decide(&forced, is_known, self.searcher, &mut self.meter) {
            Ok(Decision::Refuted(support)) => {
                self.learn(&candidate, &support);
                return Ok(true);
            }
            Ok(Decision::RefutedBySearch(support, residue)) => {
                self.own.failed.insert(residue);
                self.learn(&candidate, &support);
                return Ok(true);
            }
            Ok(Decision::Control) => Verdict::Control,
            Err(Stop::Timeout) => return Err(Stop::Timeout),
            Err(stop) => Verdict::Open(stop),
        };
        self.own.barriers.insert(candidate, verdict);
        Ok(false)
    }

    fn learn(&mut self, candidate: &Candidate, support: &Support) {
        let (mut needs, mut breakers) =
            (Candidate::new(), Set::from_elem(0, self.problem.fixings.len().div_ceil(64)));
        for &(register, value) in support {
            for &(fixing, own) in &self.problem.overruling[register] {
                match value == Some(own) {
                    true => needs.extend(
                        (candidate.contains(&fixing) && !needs.contains(&fixing)).then_some(fixing),
                    ),
                    false => put(&mut breakers, fixing, true),
                }
            }
        }
        needs.sort_unstable();
        let number = (self.earlier.witnesses.len() + self.own.witnesses.len()) as u32;
        let refuted =
            self.path.iter_mut().filter(|(own, _)| needs.iter().all(|it| own.contains(it)));
        refuted.for_each(|(_, witnesses)| witnesses.push(number));
        self.own.add(needs, breakers);
    }
}
