//! A network made ready for any number of questions: reduced within a promise, and turned into a system.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::Zero;

use super::decompose::SolvedCores;
use super::meter::Meter;
use super::portfolio::{Goal, Kind};
use super::structure::influences;
use super::system::{Setting, System, Watch};
use super::tally::Pattern;
use super::translate::{self, Layout};
use super::tuning::budget;
use super::{engines, interpretations};
use crate::circuit::check_counts;
use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::{Diagnostic, DiagnosticKind, Result, Warnings};
use crate::diagnostics::limits;
use crate::network::{Level, Network};
use crate::options::method::Promise;
use crate::passes::Reduced;
use crate::passes::lossless::{self, Plan};
use crate::run::monitor::Monitor;

/// What is to be compiled.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) network: &'a Network,
    /// What `network` was cut from. Its unknown functions are those that are counted.
    pub(crate) whole: &'a Network,
    pub(crate) observed: &'a [VariableId],
    /// Whether patterns tell their levels, or only where those vary.
    pub(crate) tells_levels: bool,
    /// The inputs, if attractors are to be traced to their settings.
    pub(crate) traced: Option<&'a [VariableId]>,
    pub(crate) passes: Passes<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Passes<'a> {
    Run,
    /// Every variable stays, so that any can be forced or started at a level.
    Skip,
    /// They have kept the attractors that are sought, and the observed variables.
    Done(&'a Reduced),
}

/// It never changes, and threads share it.
pub(crate) struct Compiled<'a> {
    pub(crate) subject: Subject<'a>,
    pub(crate) goal: Goal,
    own_reduction: Option<Reduced>,
    pub(crate) system: Arc<System>,
    /// Of the variables that the passes have left.
    pub(crate) layout: Layout,
    /// The number of ways to fill in the unknown functions, if there are any.
    pub(crate) interpretations: Option<BigUint>,
    pub(super) solved: Arc<SolvedCores>,
}

impl<'a> Subject<'a> {
    /// All of `network`, with nothing observed.
    pub(crate) fn of(network: &'a Network, passes: Passes<'a>) -> Self {
        Self { network, whole: network, observed: &[], tells_levels: true, traced: None, passes }
    }
}

impl<'a> Compiled<'a> {
    pub(crate) fn new(subject: Subject<'a>, goal: Goal, monitor: &Monitor) -> Result<Self> {
        let Subject { network, whole, observed, traced, passes, .. } = subject;
        check_counts(network)?;
        let kept = [observed, traced.unwrap_or_default()].concat();
        // A rule that is too large for the passes stays as it is, which costs the search only time.
        let plan = goal.kind.plan(kept);
        let reduce = || lossless::run(network, &plan, monitor, &mut Warnings::default());
        let own_reduction = matches!(passes, Passes::Run).then(reduce).transpose()?;
        let mut compiled = Self {
            subject,
            goal,
            own_reduction,
            system: Arc::default(),
            layout: Layout::of(&Network::default()),
            interpretations: None,
            solved: Arc::default(),
        };
        compiled.layout = Layout::of(compiled.searched());
        let mut system = translate::system(compiled.searched(), whole, goal.kind, monitor)?;
        let rows = compiled.layout.len()..system.registers.len();
        if !rows.is_empty() {
            compiled.interpretations = Some(count_interpretations(whole, monitor)?);
        }
        for (place, register) in (0..).zip(observed.iter().flat_map(|&id| compiled.registers(id))) {
            system.registers[register].observed =
                Some(Watch { place, tells_value: subject.tells_levels });
        }
        if let Some(inputs) = traced {
            let groups = inputs.iter().map(|&id| compiled.registers(id));
            trace(&mut system, groups.chain(rows.map(|row| row..row + 1)).collect(), monitor)?;
        }
        Ok(Self { system: system.into(), ..compiled })
    }

    pub(crate) fn reduced(&self) -> Option<&Reduced> {
        match self.subject.passes {
            Passes::Done(reduced) => Some(reduced),
            _ => self.own_reduction.as_ref(),
        }
    }

    /// What the passes have left.
    pub(crate) fn searched(&self) -> &Network {
        self.reduced().map_or(self.subject.network, |reduced| &reduced.network)
    }

    /// The registers of a variable of the subject, which the passes have kept.
    pub(crate) fn registers(&self, id: VariableId) -> Range<usize> {
        let position = self.reduced().map_or(Some(id), |reduced| reduced.position(id));
        self.layout.registers(position.expect("a kept variable stays"))
    }

    /// The value of each register of a variable at `level`.
    pub(crate) fn bits(
        &self,
        (id, level): (VariableId, Level),
    ) -> impl Iterator<Item = (usize, bool)> + use<> {
        self.registers(id).zip(1..).map(move |(register, own)| (register, own <= level))
    }

    /// The lowest and the highest level of each observed variable in `pattern`.
    pub(crate) fn ranges(&self, pattern: &Pattern) -> Vec<[Level; 2]> {
        let mut values = (0..).map(|place| pattern.value(place));
        let maxima = self.subject.observed.iter().map(|&id| self.subject.network[id].max);
        maxima.map(|max| translate::range(values.by_ref().take(max.into()))).collect()
    }

    /// For each variable that the passes have left, whether it is observed or may influence one that is.
    pub(crate) fn influential(&self) -> Vec<bool> {
        let (system, gate) = (&self.system, |it: usize| self.system.registers[it].bit.gate());
        let observed = system.observed().map(|it| gate(it.0)).collect();
        let is_met = system.operands(&system.nexts()).reached_from(observed);
        self.layout.each().map(|mut own| own.any(|it| is_met[gate(it)])).collect()
    }

    /// A meter with the budget for one question, unless `monitor` has a deadline.
    pub(crate) fn meter(&self, monitor: &Monitor) -> Meter {
        let steps =
            if self.goal.kind == Kind::Synchronous { budget::SYNCHRONOUS } else { budget::OTHER };
        Meter::unless_timed(steps, monitor).sized(self.system.size())
    }
}

impl Kind {
    /// The passes that keep what is sought.
    pub(super) fn plan(self, kept: Vec<VariableId>) -> Plan {
        let plan = Plan::for_search(self.promise(), kept);
        match self {
            Self::TrapSpaces => Plan { eliminations: usize::MAX, is_coherent: true, ..plan },
            _ => plan,
        }
    }

    /// What the passes have to keep.
    pub(crate) fn promise(self) -> Promise {
        match self {
            Self::Synchronous => Promise::SyncAttractors,
            Self::Asynchronous | Self::TrapSpaces => Promise::AsyncAttractors,
            Self::FixedPoints => Promise::FixedPoints,
        }
    }
}

/// The interpretations are the fixed points of the tables alone.
fn count_interpretations(whole: &Network, monitor: &Monitor) -> Result<BigUint> {
    let tables = translate::system(&Network::default(), whole, Kind::FixedPoints, monitor)?;
    let meter = &mut Meter::unless_timed(budget::OTHER, monitor);
    match engines::count(tables, Kind::FixedPoints, meter).map(|tally| tally.total()) {
        Ok(count) if count.is_zero() => Err(interpretations::contradiction(whole)),
        Ok(count) => Ok(count),
        Err(_) => monitor.check().and(Err(Diagnostic::timeout(
            "the unknown functions are too wide to count their interpretations",
        )
        .in_file(whole.source().name()))),
    }
}

/// Gives the registers of these `inputs` their places in a setting. Those that act together come together, which
/// keeps sets of settings small.
fn trace(system: &mut System, mut inputs: Vec<Range<usize>>, monitor: &Monitor) -> Result<()> {
    let width: usize = inputs.iter().map(Range::len).sum();
    if width > limits::SETTING_BITS {
        let message = format!("the inputs pass the limit of {} bits", limits::SETTING_BITS);
        return Err(Diagnostic::new(message).of_kind(DiagnosticKind::Limit));
    }
    if let Ok(places) = influences::places(system, &mut Meter::new(budget::FACT, monitor)) {
        inputs.sort_by_key(|own| places[own.clone()].iter().min());
    }
    let width = width as u16;
    for (variable, register) in (0..).zip(inputs.into_iter().flatten()) {
        system.registers[register].setting = Some(Setting { variable, width });
    }
    Ok(())
}
