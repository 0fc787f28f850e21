//! The attractors that can be reached from a set of start states.
//!
//! Only a trap space around the start matters, and in that only the registers that something reads.
//! Under asynchronous update, components that share no register move independently, so what they reach
//! combines freely. An input that starts at either value makes two cases. What is left is a core, on
//! which [`Bounds`] take turns with the engines that can follow a start exactly.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bounds::Bounds;
use super::parts;
use crate::circuit::Signal;
use crate::containers::id::VariableId;
use crate::containers::memo::Memo;
use crate::dynamics::decompose::{Record, Shape};
use crate::dynamics::engines::{self, exhaustive, images, symbolic};
use crate::dynamics::meter::admit;
use crate::dynamics::portfolio::{Engine, Portfolio, Solution, Task};
use crate::dynamics::starts::Starts;
use crate::dynamics::structure::influences;
use crate::dynamics::system::{Space, System};
use crate::dynamics::tally::{Row, Tally};
use crate::dynamics::tuning::{budget, cost, most, turns};
use crate::dynamics::walks::Walks;
use crate::dynamics::{Compiled, Found, GivenUp, Goal, Kind, Meter, Searched, Stop};
use crate::network::experiments::LevelSet;
use crate::run::monitor::Monitor;

type Problem = (Arc<System>, Starts);

/// If a call is stopped, the next one finds the work done so far here.
struct Reach {
    goal: Goal,
    known: Memo<Problem, Arc<Record>>,
    unfinished: Option<(Problem, Portfolio<'static>)>,
}

/// Counts and lists the attractors that `start` can reach, or only the fixed points among them.
pub(crate) fn find(
    compiled: &Compiled,
    start: &[LevelSet],
    only_fixed: bool,
    monitor: &Monitor,
) -> Result<Found, GivenUp> {
    let meter = &mut compiled.meter(&monitor.reserving(budget::RESERVE));
    let found = record(&compiled.system, compiled.goal, &starts(compiled, start), meter);
    let record = found.map_err(|stop| GivenUp {
        stop,
        established: None,
        statistics: meter.statistics.clone(),
    })?;
    let record = match only_fixed {
        true => Record {
            tally: record.tally.of_length(1),
            shape: Shape::Cases([record].into_iter().collect()),
        }
        .into(),
        false => record,
    };
    Ok(compiled.read(&record, Ok(&record), meter, monitor))
}

/// The states of `compiled` in which each variable has one of its `levels`.
pub(crate) fn starts(compiled: &Compiled, levels: &[LevelSet]) -> Starts {
    let mut starts = Starts::default();
    for (id, levels) in VariableId::all(levels.len()).zip(levels) {
        let patterns =
            levels.iter().map(|level| compiled.bits((id, level)).map(|it| it.1).collect());
        starts.add(compiled.registers(id).collect(), patterns.collect());
    }
    starts
}

/// The attractors of `system` that `starts` can reach.
pub(crate) fn record(
    system: &Arc<System>,
    goal: Goal,
    starts: &Starts,
    meter: &mut Meter,
) -> Searched<Arc<Record>> {
    let mut reach = Reach { goal, known: Memo::new(most::SHARED_BYTES), unfinished: None };
    let by_cases = move |meter: &mut Meter| {
        reach.case(system, starts, &vec![None; system.registers.len()], meter)
    };
    let mut portfolio = Portfolio::new(system.registers.len(), meter.hastened(turns::FIRST_SPLIT));
    portfolio.add("cases", turns::FULL, by_cases);
    if goal.kind == Kind::Asynchronous && system.registers.iter().any(|it| it.is_input()) {
        let mut whole =
            symbolic::engine(Task { system: Arc::clone(system), goal, starts: starts.clone() });
        let share = if system.is_parametric() { turns::FULL } else { turns::SYMBOLIC };
        portfolio.add("symbolic", share, move |meter: &mut Meter| {
            Ok(Record::of_core(system, whole.run(meter)?))
        });
    }
    portfolio.solve(meter)
}

impl Reach {
    /// What those of `starts` reach that give some inputs the values in `case`.
    fn case(
        &mut self,
        system: &System,
        starts: &Starts,
        case: &Space,
        meter: &mut Meter,
    ) -> Searched<Arc<Record>> {
        let starts = starts.within(case, Some);
        if starts.is_empty() {
            return Ok(Arc::default());
        }
        let hull: Space =
            starts.hull(case.len()).iter().zip(case).map(|(own, given)| given.or(*own)).collect();
        let space = Walks::new(system, meter)?.closure(&hull, meter)?;
        let (inner, free) = (
            system.within(&space),
            Vec::from_iter((0..space.len()).filter(|&it| space[it].is_none())),
        );
        if inner.constraints.contains(&Signal::FALSE) {
            return Ok(Arc::default());
        }
        let starts = starts.within(&space, |register| free.binary_search(&register).ok());
        let known =
            Vec::from_iter((0..).zip(&space).filter_map(|(number, &value)| Some((number, value?))));
        let mut tally = Tally::from(Row::of(
            1,
            known.iter().map(|&(it, on)| (system.registers[it as usize], Some(on))),
        ));
        let mut records = Vec::new();
        for part in parts::of(
            &inner,
            &starts,
            [self.goal.is_counted, self.goal.kind == Kind::Asynchronous],
            meter,
        )? {
            let (own, registers) =
                (part.starts(&starts), part.registers.iter().map(|&it| free[it] as u32).collect());
            let record = self.remembered((part.system.into(), own), meter)?;
            tally = tally.times(&record.tally, meter)?;
            records.push(Record::within(registers, record));
        }
        Ok(Record { tally, shape: Shape::Product { known, free: Vec::new(), parts: records } }
            .into())
    }

    fn remembered(&mut self, problem: Problem, meter: &mut Meter) -> Searched<Arc<Record>> {
        if let Some(record) = self.known.get(&problem) {
            return Ok(Arc::clone(record));
        }
        let record = meter.descend(4 * problem.0.bytes(), |meter| self.solve(&problem, meter))?;
        let bytes = 2 * problem.0.bytes() + record.bytes();
        self.known.insert(problem, Arc::clone(&record), bytes);
        Ok(record)
    }

    fn solve(&mut self, problem: &Problem, meter: &mut Meter) -> Searched<Arc<Record>> {
        let (system, starts) = problem;
        if starts.is_everywhere() {
            return engines::splitter(Task::new(Arc::clone(system), self.goal)).record(meter);
        } else if self.goal.kind == Kind::Asynchronous
            && let Some(input) = busiest_input(system, meter)?
        {
            let mut case = |value| {
                let mut case = vec![None; system.registers.len()];
                case[input] = Some(value);
                self.case(system, starts, &case, meter)
            };
            let cases = [case(false)?, case(true)?];
            return Record::either(cases, self.goal.examples, meter);
        }
        let unfinished = self.unfinished.take().filter(|it| it.0 == *problem);
        let mut portfolio =
            unfinished.map_or_else(|| portfolio(problem, self.goal, meter), |it| it.1);
        let outcome = portfolio.solve(meter);
        self.unfinished = matches!(outcome, Err(Stop::Spent)).then(|| (problem.clone(), portfolio));
        Ok(Record::of_core(system, outcome?))
    }
}

/// The input that the most rules read.
fn busiest_input(system: &System, meter: &mut Meter) -> Searched<Option<usize>> {
    let mut readers = vec![0; system.registers.len()];
    influences::arrows(system, meter)?.iter().flatten().for_each(|&(read, _)| readers[read] += 1);
    Ok((0..readers.len())
        .rev()
        .filter(|&it| system.registers[it].is_input())
        .max_by_key(|&it| readers[it]))
}

fn portfolio((system, starts): &Problem, goal: Goal, meter: &Meter) -> Portfolio<'static> {
    let mut portfolio = Portfolio::for_core(system, meter);
    let own = || Task { system: Arc::clone(system), goal, starts: starts.clone() };
    exhaustive::join(&mut portfolio, own());
    if goal.kind == Kind::Synchronous {
        portfolio.add("runs", turns::FULL, runs(own()));
        portfolio.add("images", turns::IMAGES_OF_FEW, images::engine(own()));
    } else {
        portfolio.add("bounds", turns::BOUNDS, Bounds::new(own()));
        portfolio.add("symbolic", turns::FULL, symbolic::engine(own()));
    }
    portfolio
}

/// Follows one start after another to its cycle.
fn runs(task: Task) -> impl Engine {
    let (mut number, mut seen, mut solution) = (0_usize, FxHashSet::default(), Solution::default());
    move |meter: &mut Meter| loop {
        let (Task { system, starts, .. }, mut rest) = (&task, number);
        let state = starts.state(system.registers.len(), |count| {
            let digit = rest % count;
            rest /= count;
            digit
        });
        if rest > 0 {
            return Ok(solution.clone());
        }
        meter
            .spend(cost::CALL + state.len())
            .and(admit(seen.len() * (state.len() + 64), most::STATE_BYTES))?;
        if let Some(cycle) = system.settle(state, meter)?.filter(|cycle| !seen.contains(&cycle[0]))
        {
            let varies = |it: usize| cycle.iter().any(|state| state[it] != cycle[0][it]);
            solution.add(&task, cycle.len() as u64, |it| cycle[0][it], varies, meter)?;
            seen.insert(cycle[0].clone());
        }
        number += 1;
    }
}
