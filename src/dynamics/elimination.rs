//! Counts asynchronous attractors between two bounds, each from a much smaller network.
//!
//! With every variable eliminated that does not read itself, a network has the same fixed points and no
//! fewer attractors. It has no more minimal trap spaces than attractors, and those survive most
//! eliminations. If the bounds meet, each attractor of the smaller network lifts into one of its own.
//! A variable varies in that if it does in the smaller network, and not if its trap space fixes it. So if
//! the bounds meet for every pattern, those are right too.

use std::borrow::Cow;
use std::sync::Arc;

use super::compiled::Compiled;
use super::decompose::{Record, Role, Splitter};
use super::engines;
use super::examples::Examples;
use super::meter::{Meter, Searched, Stop, admit};
use super::portfolio::{Engine, Goal, Kind, Solution, Task, once};
use super::system::{Bits, Register, System};
use super::tally::{MOVING, Tally};
use super::translate::{self, Layout};
use super::tuning::{cost, elimination::LEAST_SHRINKING};
use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::Warnings;
use crate::network::{Formula, Network, Rule};
use crate::passes::Reduced;
use crate::passes::lossless::{self, Plan};

#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) compiled: &'a Compiled<'a>,
    /// The compiled system, or that without its tags.
    pub(super) system: &'a Arc<System>,
    pub(super) forced: &'a [(usize, bool)],
    pub(super) cache_bytes: usize,
}

/// A smaller network, and the search in it.
struct Bound {
    reduced: Reduced,
    system: Arc<System>,
    splitter: Splitter,
    record: Option<Arc<Record>>,
}

pub(super) fn engine(problem: Problem<'_>) -> impl Engine<Arc<Record>> {
    let goal = Goal { is_counted: true, ..problem.compiled.goal };
    // An upper bound that was too high becomes cautious: it makes only the eliminations of the lower one.
    let (mut above, mut below, mut is_cautious) = (None, None, false);
    move |meter: &mut Meter| loop {
        let upper = once(&mut above, || problem.bound(goal, is_cautious, meter))?;
        let most = upper.record(meter)?;
        if most.count(MOVING) == 0 {
            return problem.lifted(upper, &most, meter);
        }
        let lower = once(&mut below, || problem.bound(Goal::count(Kind::TrapSpaces), true, meter))?;
        if has_same_counts(&most.tally, &lower.record(meter)?.tally) {
            return problem.lifted(upper, &most, meter);
        } else if is_cautious {
            return Err(Stop::TooLarge);
        }
        (above, is_cautious) = (None, true);
    }
}

impl Problem<'_> {
    /// The network with what is forced. There is none unless that spells whole levels.
    fn network(&self) -> Option<Cow<'_, Network>> {
        let mut network = Cow::Borrowed(self.compiled.searched());
        let mut values = vec![None; self.system.registers.len()];
        self.forced.iter().for_each(|&(register, value)| values[register] = Some(value));
        for (id, own) in VariableId::all(network.len()).zip(self.compiled.layout.each()) {
            if values[own.clone()].iter().any(Option::is_some) {
                let bits: Bits = values[own].iter().copied().collect::<Option<_>>()?;
                bits.is_sorted_by(|low, high| low >= high).then_some(())?;
                let rule = Rule::levels(bits.into_iter().map(Formula::constant), false);
                network.to_mut().set_rule(id, rule);
            }
        }
        Some(network)
    }

    /// Fails if the network does not become much smaller, since its search would then be no easier.
    fn bound(&self, goal: Goal, is_coherent: bool, meter: &mut Meter) -> Searched<Bound> {
        let (Compiled { layout, subject, .. }, registers) = (self.compiled, &self.system.registers);
        let network = self.network().ok_or(Stop::TooLarge)?;
        // The passes cannot be interrupted, so they may overrun a turn. The search then yields at once.
        _ = meter.spend(cost::PASSES * network.len());
        let is_tagged = |&id: &_| registers[layout.registers(id)].iter().any(|it| it.is_tagged());
        let kept = VariableId::all(network.len()).filter(is_tagged).collect();
        let plan = Plan { eliminations: usize::MAX, is_coherent, ..goal.kind.plan(kept) };
        let monitor = &meter.monitor().silent();
        let stop = |_| if monitor.must_stop() { Stop::Timeout } else { Stop::TooLarge };
        let reduced =
            lossless::run(&network, &plan, monitor, &mut Warnings::default()).map_err(stop)?;
        let mut system =
            translate::system(&reduced.network, subject.whole, goal.kind, monitor).map_err(stop)?;
        let survivors = reduced.survivors.iter().flat_map(|it| layout.registers(it.id));
        let originals = survivors.chain(layout.len()..registers.len()).map(|it| registers[it]);
        for (own, original) in system.registers.iter_mut().zip(originals) {
            *own = Register { bit: own.bit, next: own.next, ..original };
        }
        if !is_coherent {
            admit(system.movers(), (self.system.movers() as f64 / LEAST_SHRINKING) as usize)?;
        }
        let system = Arc::new(system);
        let task = Task::new(Arc::clone(&system), goal);
        let splitter = Splitter::new(task, engines::portfolio, Role::Inner, self.cache_bytes);
        Ok(Bound { reduced, system, splitter, record: None })
    }

    /// The attractors that those in the `record` of an `upper` bound stand for.
    fn lifted(&self, upper: &Bound, record: &Record, meter: &mut Meter) -> Searched<Arc<Record>> {
        let (goal, layout) = (self.compiled.goal, Layout::of(&upper.reduced.network));
        let (mut examples, trail) = (Examples::new(&upper.system, record), upper.reduced.trail());
        let mut solution = Solution::from(record.tally.clone());
        for index in 0..record.count(MOVING).min(goal.examples as u64) {
            let state = examples.state(MOVING, index, meter)?;
            let bits = self.compiled.layout.bits(&trail.lift_state(&layout.levels(&state)));
            solution.witness(MOVING, goal, || [&bits, &state[layout.len()..]].concat());
        }
        Ok(Record::of_core(&self.system.forcing(self.forced).into(), solution))
    }
}

impl Bound {
    fn record(&mut self, meter: &mut Meter) -> Searched<Arc<Record>> {
        once(&mut self.record, || self.splitter.record(meter)).cloned()
    }
}

fn has_same_counts(a: &Tally, b: &Tally) -> bool {
    let [a, b] = [a, b].map(|it| it.rows().iter().map(|it| (&it.pattern, it.length, &it.count)));
    a.eq(b)
}
