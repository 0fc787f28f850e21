//! Finds the phenotypes under one condition.

use std::sync::Arc;

use crate::analysis::fates::Fate;
use crate::analysis::setup::{Fixing, Setup};
use crate::dynamics::tally::Pattern;
use crate::dynamics::{Compiled, Meter, Query, Searched, Searcher};
use crate::network::experiments::{LevelSet, Mutant};
use crate::questions::estimates::{self, Estimates, Plan};
use crate::questions::reach;

use super::Outcome;

/// One for each thread and compiled network.
pub(super) struct Bench<'a> {
    pub(super) setup: &'a Setup<'a>,
    pub(super) compiled: &'a Compiled<'a>,
    pub(super) searcher: Searcher<'a>,
    /// The stored mutant that has been compiled in, if one has.
    pub(super) mutant: Option<&'a Mutant>,
    pub(super) walks: Option<Plan>,
}

/// What a condition shows, in the form that is quick to compare.
pub(super) struct Shown {
    pub(super) patterns: Vec<Pattern>,
    pub(super) estimates: Option<Estimates>,
}

impl Bench<'_> {
    /// A change overrules what the options fix, and the start.
    pub(super) fn run(&mut self, changes: &[Fixing], meter: &mut Meter) -> Searched<Shown> {
        let (setup, compiled) = (self.setup, self.compiled);
        let clamps = self.mutant.map_or(&[][..], Mutant::clamps);
        let stands = |it: &&Fixing| {
            changes.iter().all(|own| own.0 != it.0) && clamps.iter().all(|own| own.variable != it.0)
        };
        let forced = Vec::from_iter(
            setup.fixed.iter().filter(stands).chain(changes).flat_map(|&it| compiled.bits(it)),
        );
        let is_started = setup.options.experiment.has_start();
        let begun = (is_started || self.walks.is_some()).then(|| {
            let mut levels = setup.start.levels.clone();
            self.mutant.iter().for_each(|it| it.confine(&mut levels));
            changes.iter().for_each(|&(id, level)| levels[id.index()] = LevelSet::only(level));
            (Arc::new(compiled.system.forcing(&forced)), reach::starts(compiled, &levels))
        });
        let record = match begun.as_ref().filter(|_| is_started) {
            Some((system, starts)) => reach::record(system, compiled.goal, starts, meter)?,
            None => self.searcher.ask(Query { forced: &forced }, meter)?,
        };
        let walk = |(plan, (system, starts)): (Plan, (Arc<_>, _))| {
            estimates::run(&system, &starts, plan, meter.monitor())
        };
        Ok(Shown {
            patterns: record.tally.by_pattern().map(|rows| rows[0].pattern.clone()).collect(),
            estimates: self.walks.zip(begun).map(walk).transpose()?,
        })
    }

    pub(super) fn spell(&self, shown: &Shown) -> Outcome {
        let walked = shown.estimates.as_ref().zip(self.walks.map(|it| it.walks));
        let mut phenotypes =
            Vec::from_iter(shown.patterns.iter().map(|it| Fate::new(self.compiled, it, walked)));
        phenotypes.sort_by(|a, b| a.ranges.cmp(&b.ranges));
        Outcome {
            phenotypes,
            unsettled_walks: walked.map_or(0, |(estimates, walks)| estimates.unsettled(walks)),
        }
    }
}
