//! Takes states of a lossless reduction back to the variables of the original.

mod columns;
mod cycle;
mod open;
mod past;
pub(crate) mod table;

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

pub(crate) use self::columns::{Cell, Columns};
use self::cycle::Stepper;
use super::verify::{self, Failure, Remains, Replayed};
use crate::circuit::check_counts;
use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::{Diagnostic, Result};
use crate::diagnostics::prose::{self, quote};
use crate::diagnostics::remedy::Remedy;
use crate::network::{Level, Network};
use crate::options::Options;
use crate::options::method::{Method, Promise};
use crate::passes::scope::Scope;
use crate::passes::{Reduced, Step, Trail};
use crate::report::Report;
use crate::run::monitor::Monitor;

/// What a state of a reduced model says about one variable of the original.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lifted {
    /// The variable has this level.
    Level(u8),
    /// Its level depends on one that was left open, or on what an unknown rule did a step before. A table has `*`.
    Open,
    /// It cannot influence an [observed](crate::Options::observe) variable, so nothing is known of
    /// it. A table has an empty cell.
    Dropped,
}

/// The levels that a row allows a variable of the reduced model.
type Allowed = RangeInclusive<Level>;

/// The perturbable blocks that have been fixed after the reduction, each with its level.
pub(crate) type Held = [(usize, Level)];

/// The way back from one lossless reduction.
pub(crate) struct Lift {
    /// The identifiers of the original.
    pub(crate) names: Vec<String>,
    pub(crate) columns: Columns,
    /// What holds of each variable of the original, unless the steps tell its level.
    given: Vec<Lifted>,
    /// The variable of the original that each id before the first step is.
    left: Vec<VariableId>,
    steps: Vec<Step>,
    survivors: Vec<VariableId>,
    /// Only synchronous attractors need the rules of the reduced model.
    stepper: Option<Stepper>,
    /// The block of each perturbable variable.
    perturbable: FxHashMap<String, usize>,
    /// The display names of the original.
    labels: Vec<String>,
}

impl Lift {
    /// The way back that `report` describes, once its steps are proven right for `whole`.
    pub(crate) fn of_report(whole: &Network, report: &Report, monitor: &Monitor) -> Result<Self> {
        let (promise, report) = (promise(report)?, &*report.with_all_inputs());
        let whole = &*verify::as_reported(whole, report)?;
        let misfit = |fault| {
            let error = whole.source().about(format!("the report is not of this model: {fault}"));
            error.with_hint(
                "give the original model, and the report that was written with its reduction",
            )
        };
        let Replayed { scope, history, remains, .. } =
            Replayed::new(whole, report, promise, monitor).map_err(|failure| match failure {
                Failure::Wrong(fault) => misfit(fault),
                Failure::Stopped(error) => error,
            })?;
        let columns =
            Columns::new(report, remains.variables.iter().map(|it| it.max)).map_err(misfit)?;
        let lift =
            Self::new(whole, Some(&scope), report, columns, history.steps, history.survivors);
        Ok(if promise == Promise::SyncAttractors { lift.stepping(remains) } else { lift })
    }

    /// The way back from `reduced`, which has `report`, and was made from the `scope` of `whole`.
    pub(crate) fn of_reduction(
        whole: &Network,
        scope: Option<&Scope>,
        reduced: &Reduced,
        report: &Report,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (promise, report) = (promise(report)?, &*report.with_all_inputs());
        // The inputs that are set aside come last among the blocks.
        let mut order = Vec::from_iter(VariableId::all(reduced.network.len()));
        let aside = |id: &VariableId| {
            Some(&reduced.network[*id].name).filter(|it| report.set_aside.contains_key(*it))
        };
        order.sort_by_key(aside);
        let columns = Columns::new(report, order.iter().map(|&id| reduced.network[id].max));
        let survivors = order.iter().map(|id| reduced.survivors[id.index()].id).collect();
        let columns = columns.expect("a reduction's own report fits it");
        let lift = Self::new(whole, scope, report, columns, reduced.steps.clone(), survivors);
        if promise != Promise::SyncAttractors {
            return Ok(lift);
        }
        check_counts(&reduced.network)?;
        Ok(lift.stepping(Remains::of(&reduced.network, &order, monitor)?))
    }

    fn new(
        whole: &Network,
        scope: Option<&Scope>,
        report: &Report,
        columns: Columns,
        steps: Vec<Step>,
        survivors: Vec<VariableId>,
    ) -> Self {
        let mut given = vec![Lifted::Open; whole.len()];
        if let Some(scope) = scope {
            scope.fixed.iter().for_each(|it| given[it.variable.index()] = Lifted::Level(it.level));
            scope.dropped.iter().for_each(|id| given[id.index()] = Lifted::Dropped);
        }
        let left =
            scope.map_or_else(|| VariableId::all(whole.len()).collect(), |it| it.left(whole.len()));
        let names = whole.variables().iter().map(|it| it.name.to_string()).collect();
        let labels = whole
            .variables()
            .iter()
            .map(|it| it.details().display_name.clone().unwrap_or_default())
            .collect();
        let blocks = report
            .blocks
            .iter()
            .enumerate()
            .filter(|(_, it)| report.perturbable.contains(&it.members[0]));
        let perturbable =
            blocks.map(|(block, entry)| (entry.members[0].to_string(), block)).collect();
        Self { names, columns, given, left, steps, survivors, stepper: None, perturbable, labels }
    }

    /// The blocks that `options` fix. They may repeat what was fixed before the reduction.
    pub(crate) fn held(&self, options: &Options) -> Result<Vec<(usize, Level)>> {
        let mut held = Vec::new();
        for (name, level) in &options.fixed {
            let position = [&self.names, &self.labels]
                .into_iter()
                .find_map(|all| all.iter().position(|it| it == name));
            let Some(position) = position else {
                let hint = prose::did_you_mean(name, self.names.iter().map(String::as_str));
                return Err(Diagnostic::usage(format!(
                    "the model has no variable {}",
                    quote(name)
                ))
                .with_optional_hint(hint));
            };
            match self.perturbable.get(&self.names[position]) {
                Some(&block) => held.push((block, *level)),
                None if self.given[position] == Lifted::Level(*level) => {}
                None => {
                    let message = format!(
                        "the reduction promises nothing once {} is fixed at {level}",
                        quote(name)
                    );
                    return Err(Diagnostic::usage(message).with_remedy(Remedy::AnyOf(vec![(
                        "reduce again with",
                        "perturbable A,B",
                    )])));
                }
            }
        }
        Ok(held)
    }

    fn stepping(self, remains: Remains) -> Self {
        Self { stepper: Some(Stepper::new(remains, &self.trail())), ..self }
    }

    fn trail(&self) -> Trail<'_> {
        Trail { originals: self.left.len(), steps: &self.steps, survivors: self.survivors.clone() }
    }

    /// Lifts the state that has one of `cells` for each column.
    pub(crate) fn lift(
        &self,
        cells: &[Cell],
        held: &Held,
        monitor: &Monitor,
    ) -> Result<Vec<Lifted>> {
        monitor.check()?;
        let mut allowed = self.columns.allowed(cells)?;
        for &(block, level) in held {
            if !allowed[block].contains(&level) {
                let name = quote(self.columns.name_of(block));
                return Err(Diagnostic::usage(format!(
                    "{name} is fixed at {level}, which this state does not allow"
                )));
            }
            allowed[block] = level..=level;
        }
        for (allowed, survivor) in allowed.iter_mut().zip(&self.survivors) {
            // A fixed variable that is still in the model has its level where the row leaves it open.
            let given = self.left.get(survivor.index()).map(|id| self.given[id.index()]);
            if let Some(Lifted::Level(level)) = given
                && allowed.contains(&level)
            {
                *allowed = level..=level;
            }
        }
        let (trail, state) = (self.trail(), Vec::from_iter(allowed.iter().map(|it| *it.start())));
        let known = |levels: Vec<Level>| levels.into_iter().map(Lifted::Level).collect();
        let levels: Vec<_> = match (
            &self.stepper,
            allowed.iter().position(|it| it.start() < it.end()),
        ) {
            (None, None) => known(trail.lift_state(&state)),
            (None, Some(_)) => open::lift(&trail, &allowed, monitor)?,
            (Some(stepper), None) if stepper.can_follow() => {
                known(stepper.lift(&trail, state, held, monitor)?)
            }
            (Some(stepper), None) => past::lift(stepper, &trail, &state, held, monitor)?,
            (Some(_), Some(open)) => {
                let name = quote(self.columns.name_of(open));
                let message = format!(
                    "{name} has no level, but a synchronous cycle is followed from a whole state"
                );
                return Err(Diagnostic::usage(message));
            }
        };
        let mut lifted = self.given.clone();
        self.left.iter().zip(levels).for_each(|(id, level)| lifted[id.index()] = level);
        Ok(lifted)
    }
}

/// The promise of a reduction that can be undone.
pub(crate) fn promise(report: &Report) -> Result<Promise> {
    match report.method() {
        Method::Lossless(promise) => Ok(promise),
        Method::Merge(_) => {
            let message = "this reduction cannot be lifted: it merges variables, and merging forgets the members";
            Err(Diagnostic::usage(message).with_remedy(Remedy::Add("preserve async-attractors")))
        }
    }
}
