//! Goes through the rows of a screen on several threads, or takes them from finished shards.

use std::ops::Range;
use std::sync::Mutex;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::conditions::{Changes, Sets};
use super::trial::{Bench, Shown};
use super::{Conditions, Outcome, Results, Screen};
use crate::analysis::fates::Fate;
use crate::analysis::named::Named;
use crate::analysis::setup::Setup;
use crate::diagnostics::diagnostic::{Diagnostic, Result};
use crate::dynamics::tally::Pattern;
use crate::dynamics::tuning::budget;
use crate::dynamics::{Compiled, Meter, Passes, Searched, Searcher, Statistics, Stop, Subject};
use crate::network::experiments::Mutant;
use crate::questions::estimates::Plan;
use crate::run::monitor::Stage;
use crate::run::threads::{self, locked};

/// The most rows that a thread takes at once. Neighbours share changes, and so what is in its cache.
const CHUNK: usize = 128;

/// The first outcomes. A row that nobody got to has the first.
const STOPS: [Stop; 4] = [Stop::Timeout, Stop::Spent, Stop::TooLarge, Stop::TooManyPhenotypes];

pub(crate) fn run(setup: &Setup) -> Result<Screen> {
    let (asked, observed) = (&setup.options.experiment, setup.observed()?);
    let conditions = match &setup.whole.experiments().mutants {
        _ if !asked.mutants => Conditions::Sets(Sets::new(setup)?),
        stored if stored.is_empty() => {
            return Err(Diagnostic::usage("the model's file stores no mutants"));
        }
        stored => Conditions::Stored(stored.clone()),
    };
    let (part, parts) = asked.shard.unwrap_or((1, 1));
    if !(1..=parts).contains(&part) {
        return Err(Diagnostic::usage(format!(
            "there is no part {part} of {parts}: they are counted from 1"
        )));
    }
    let edge = |part: usize| (conditions.len() as u128 * part as u128 / parts as u128) as usize;
    let own = edge(part - 1)..edge(part);
    let results = Results { rows: vec![0; own.end.max(1)], outcomes: STOPS.map(Err).into() };
    let mut sheet =
        Sheet { results, known: FxHashMap::default(), done: 0, statistics: Statistics::default() };
    if asked.finished_shards.is_empty() {
        let compiled = setup
            .compile(Subject { observed: &observed, ..Subject::of(setup.whole, Passes::Skip) })?;
        let (walks, matters) = (setup.walks(&compiled, 1)?, compiled.influential());
        let work = Work {
            setup,
            compiled: &compiled,
            conditions: &conditions,
            own: &own,
            walks,
            matters,
            sheet: Mutex::new(&mut sheet),
        };
        work.run()?;
    } else {
        sheet.read(&asked.finished_shards)?;
    }
    Ok(Screen {
        kind: setup.start.kind,
        is_started: asked.has_start(),
        variables: setup.whole.variables().iter().map(Named::of).collect(),
        observed: setup.named(&observed),
        maxima: observed.iter().map(|&id| setup.whole[id].max).collect(),
        walks: asked.walks,
        shard: asked.shard,
        statistics: setup.options.stats.then_some(sheet.statistics),
        conditions,
        own,
        results: sheet.results,
    })
}

/// What the threads have found.
struct Sheet {
    results: Results,
    known: FxHashMap<Vec<Pattern>, u32>,
    done: usize,
    statistics: Statistics,
}

impl Sheet {
    fn add(&mut self, outcome: Searched<Outcome>) -> u32 {
        let Err(stop) = outcome else {
            self.results.outcomes.push(outcome);
            return self.results.outcomes.len() as u32 - 1;
        };
        STOPS.iter().take_while(|&&it| it != stop).count() as u32
    }

    fn enter(&mut self, shown: Searched<Shown>, bench: &Bench) -> u32 {
        match shown {
            Ok(shown) if shown.estimates.is_none() => {
                self.known.get(&shown.patterns).copied().unwrap_or_else(|| {
                    let position = self.add(Ok(bench.spell(&shown)));
                    *self.known.entry(shown.patterns).or_insert(position)
                })
            }
            _ => self.add(shown.map(|it| bench.spell(&it))),
        }
    }

    /// Takes the rows from the JSON of all `shards`, in their order.
    fn read(&mut self, shards: &[String]) -> Result<()> {
        #[derive(Deserialize)]
        struct Shard {
            conditions: Vec<Row>,
        }
        #[derive(Deserialize)]
        struct Row {
            phenotypes: Option<Vec<Fate>>,
            #[serde(default)]
            unsettled_walks: usize,
            stopped: Option<String>,
        }
        let (mut rows, foreign) =
            (Vec::new(), || Diagnostic::usage("the shards are not those of this screen"));
        for shard in shards {
            for Row { phenotypes, unsettled_walks, stopped } in
                serde_json::from_str::<Shard>(shard).map_err(|_| foreign())?.conditions
            {
                let stop = STOPS
                    .into_iter()
                    .find(|it| Some(it.name()) == stopped.as_deref())
                    .unwrap_or(Stop::Spent);
                rows.push(
                    self.add(
                        phenotypes
                            .map(|phenotypes| Outcome { phenotypes, unsettled_walks })
                            .ok_or(stop),
                    ),
                );
            }
        }
        let is_whole = rows.len() == self.results.rows.len();
        self.results.rows = rows;
        is_whole.then_some(()).ok_or_else(foreign)
    }
}

struct Work<'a> {
    setup: &'a Setup<'a>,
    compiled: &'a Compiled<'a>,
    conditions: &'a Conditions,
    own: &'a Range<usize>,
    walks: Option<Plan>,
    /// For each variable, whether it can influence an observed one.
    matters: Vec<bool>,
    sheet: Mutex<&'a mut Sheet>,
}

impl<'a> Work<'a> {
    fn run(&self) -> Result<()> {
        let (monitor, threads) = (self.setup.monitor, self.setup.threads());
        monitor.tell(Stage::Screen, 0, self.own.len());
        let benches =
            Mutex::new(Vec::from_iter((0..threads).map(|_| self.bench(self.compiled, None))));
        let stages = match self.conditions {
            Conditions::Sets(sets) => {
                sets.by_size().map(|it| it.start..it.end.min(self.own.end.max(1))).collect()
            }
            Conditions::Stored(_) => vec![0..1, self.own.start.max(1)..self.own.end],
        };
        let compared = self.compared();
        // Under a deadline, hard rows wait until all the easier ones have had their turn.
        let mut steps = monitor.has_deadline().then_some(budget::ATTEMPT);
        loop {
            for stage in &stages {
                let size = (stage.len() / (16 * threads))
                    .clamp(1, if self.walks.is_some() { 1 } else { CHUNK });
                let failures = threads::share(threads, stage.len().div_ceil(size), |chunks| {
                    let mut bench = locked(&benches).pop().expect("each thread has one");
                    let outcome =
                        chunks.take_while(|_| !monitor.must_stop()).try_for_each(|chunk| {
                            let rows = stage.clone().skip(chunk * size).take(size);
                            self.chunk(
                                rows.filter(|&it| compared.get(it) != Some(&false)).collect(),
                                &mut bench,
                                steps,
                            )
                        });
                    locked(&benches).push(bench);
                    outcome
                });
                failures.into_iter().collect::<Result<()>>()?;
            }
            let is_settled = || self.is_settled(&locked(&self.sheet).results.rows);
            match steps {
                Some(before) if !monitor.must_stop() && !is_settled() => {
                    steps = Some(before.saturating_mul(budget::RETRY_FACTOR))
                }
                _ => break,
            }
        }
        if monitor.must_stop() {
            locked(&self.sheet).results.outcomes[1] = Err(Stop::Timeout);
        }
        monitor.check_cancel()
    }

    fn is_settled(&self, rows: &[u32]) -> bool {
        rows.iter().all(|&it| STOPS.get(it as usize) != Some(&Stop::Spent))
    }

    /// For each row before those of the shard, whether one of these is compared with it.
    fn compared(&self) -> Vec<bool> {
        let mut compared = Vec::from_iter((0..self.own.start).map(|number| number == 0));
        if let (Conditions::Sets(sets), 1..) = (self.conditions, self.own.start) {
            let parts = self.own.clone().flat_map(|it| sets.parts(it));
            parts.filter(|&it| it < self.own.start).for_each(|it| compared[it] = true);
        }
        compared
    }

    fn bench<'b>(&self, compiled: &'b Compiled<'b>, mutant: Option<&'b Mutant>) -> Bench<'b>
    where
        'a: 'b,
    {
        Bench {
            setup: self.setup,
            compiled,
            searcher: Searcher::new(compiled, self.setup.threads()),
            mutant,
            walks: self.walks,
        }
    }

    /// Does those of some `rows` that are still open, each in so many `steps` or within the usual budget.
    fn chunk(&self, mut rows: Vec<usize>, bench: &mut Bench, steps: Option<u64>) -> Result<()> {
        let monitor = self.setup.monitor.silent();
        let sheet = locked(&self.sheet);
        rows.retain(|&it| {
            matches!(STOPS.get(sheet.results.rows[it] as usize), Some(Stop::Timeout | Stop::Spent))
        });
        drop(sheet);
        let (mut found, mut repeats, mut statistics) =
            (Vec::new(), Vec::new(), Statistics::default());
        for &row in &rows {
            let meter = &mut steps
                .map_or_else(|| self.compiled.meter(&monitor), |it| Meter::new(it, &monitor));
            match self.conditions {
                Conditions::Sets(sets) => {
                    let changes = sets.changes(row);
                    let felt: Changes = changes
                        .iter()
                        .copied()
                        .filter(|&it| self.matters[sets.fixing(it).0.index()])
                        .collect();
                    match felt.len() < changes.len() {
                        true => repeats.push((row, sets.number(&felt))),
                        false => found.push((
                            row,
                            bench.run(
                                &Vec::from_iter(felt.into_iter().map(|it| sets.fixing(it))),
                                meter,
                            ),
                        )),
                    }
                }
                Conditions::Stored(mutants) => found.push((
                    row,
                    match mutants[..row].last() {
                        Some(mutant) => self.stored(mutant, meter)?,
                        None => bench.run(&[], meter),
                    },
                )),
            }
            statistics.merge(&meter.statistics);
        }
        let mut sheet = locked(&self.sheet);
        for (row, shown) in found {
            sheet.results.rows[row] = sheet.enter(shown, bench);
        }
        for (row, original) in repeats {
            sheet.results.rows[row] = sheet.results.rows[original];
        }
        sheet.statistics.merge(&statistics);
        sheet.done += rows
            .iter()
            .filter(|&it| {
                self.own.contains(it)
                    && (steps.is_none() || self.is_settled(&sheet.results.rows[*it..=*it]))
            })
            .count();
        self.setup.monitor.tell(Stage::Screen, sheet.done.max(1), self.own.len());
        Ok(())
    }

    /// Ranges and held arrows change rules, so a stored mutant is compiled by itself.
    fn stored(&self, mutant: &Mutant, meter: &mut Meter) -> Result<Searched<Shown>> {
        let network = self.setup.whole.mutated(&mutant.name)?;
        match self.setup.compile(Subject {
            network: &network,
            whole: &network,
            ..self.compiled.subject
        }) {
            Ok(compiled) => Ok(self.bench(&compiled, Some(mutant)).run(&[], meter)),
            Err(_) if self.setup.monitor.must_stop() => Ok(Err(Stop::Timeout)),
            Err(error) => Err(error),
        }
    }
}
