//! What a start reaches under asynchronous update, where two bounds meet.
//!
//! The attractors of the trap space around the start bound it from above. Walks bound it from below:
//! one that enters a trap space with a single attractor proves that this can be reached.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use crate::dynamics::decompose::{Record, Splitter};
use crate::dynamics::engines::{self, candidates};
use crate::dynamics::examples::Examples;
use crate::dynamics::meter::admit;
use crate::dynamics::portfolio::{Engine, Solution, Task};
use crate::dynamics::system::{Bits, Space, System, contains};
use crate::dynamics::tally::{Pattern, Row};
use crate::dynamics::tuning::{candidates::SWEEPS, cost, walks::LISTED};
use crate::dynamics::walks::Walks;
use crate::dynamics::{Goal, Meter, Searched};

pub(super) struct Bounds {
    task: Task,
    splitter: Splitter,
    /// All attractors, each with whether it is proven to be reached.
    attractors: Option<(Vec<(Known, bool)>, Walks)>,
    random: ChaCha8Rng,
}

/// One attractor of a system.
pub(super) struct Known {
    pub(super) length: u64,
    pub(super) state: Bits,
    /// That state, without the observed registers that vary.
    values: Space,
    pub(super) pattern: Pattern,
}

/// A search whose record can give each attractor, if there are few.
pub(super) fn listing_splitter(system: &Arc<System>, goal: Goal) -> Splitter {
    let goal = Goal { examples: LISTED, ..Goal::count(goal.kind) };
    engines::splitter(Task::new(Arc::clone(system), goal))
}

/// Each attractor in the `record` of such a search.
pub(super) fn list(
    system: &System,
    record: &Record,
    walks: &mut Walks,
    meter: &mut Meter,
) -> Searched<Vec<Known>> {
    let lengths = Vec::from_iter(record.tally.by_length().into_keys());
    admit(
        lengths
            .iter()
            .copied()
            .fold(0, |all: usize, it| all.saturating_add(record.count(it) as usize)),
        LISTED,
    )?;
    let (mut examples, mut all) = (Examples::new(system, record), Vec::new());
    for (length, index) in
        lengths.into_iter().flat_map(|length| (0..record.count(length)).map(move |it| (length, it)))
    {
        let state = examples.state(length, index, meter)?;
        let values = match length {
            1 => state.iter().copied().map(Some).collect(),
            _ => candidates::values_in_attractor(system, &state, walks, meter)?,
        };
        let pattern =
            Row::of(length, system.registers.iter().copied().zip(values.iter().copied())).pattern;
        all.push(Known { length, state, values, pattern });
    }
    Ok(all)
}

impl Bounds {
    pub(super) fn new(task: Task) -> Self {
        let (splitter, random) =
            (listing_splitter(&task.system, task.goal), ChaCha8Rng::seed_from_u64(0));
        Self { task, splitter, attractors: None, random }
    }
}

impl Engine for Bounds {
    fn run(&mut self, meter: &mut Meter) -> Searched<Solution> {
        let (Task { system, goal, starts }, random) = (&self.task, &mut self.random);
        let (attractors, walks) = match &mut self.attractors {
            Some(attractors) => attractors,
            none => {
                let (record, mut walks) =
                    (self.splitter.record(meter)?, Walks::new(system, meter)?);
                // Every start reaches some attractor.
                if !goal.is_counted && record.tally.by_pattern().count() == 1 {
                    return Ok(record.tally.clone().into());
                }
                let all = list(system, &record, &mut walks, meter)?;
                let is_alone = all.len() == 1;
                none.insert((all.into_iter().map(|it| (it, is_alone)).collect(), walks))
            }
        };
        loop {
            let shown: FxHashSet<_> = attractors
                .iter()
                .filter(|it| it.1 && !goal.is_counted)
                .map(|it| &it.0.pattern)
                .collect();
            let open: Vec<_> =
                attractors.iter().filter(|it| !it.1 && !shown.contains(&it.0.pattern)).collect();
            if open.is_empty() {
                break;
            }
            // Every other time, the lanes but the first are steered towards an attractor that is still open.
            let leader =
                random.r#gen::<bool>().then(|| &open[random.gen_range(0..open.len())].0.state);
            let states: Vec<_> =
                (0..Walks::LANES).map(|_| starts.sample(system.registers.len(), random)).collect();
            walks.start(|lane| leader.filter(|_| lane == 0).unwrap_or(&states[lane]), meter)?;
            let sweeps = SWEEPS << random.gen_range(0..3);
            if leader.is_some() {
                let (eagerness, count) = (random.gen_range(0.1..1.0), system.registers.len());
                walks.follow(
                    &Vec::from_iter((0..count).map(|_| random.gen_bool(eagerness))),
                    sweeps,
                    |_| false,
                    meter,
                )?;
            }
            walks.wander(sweeps, meter)?;
            let closures = walks.closures(meter)?;
            let spaces = FxHashSet::from_iter((1..Walks::LANES).map(|lane| closures.space(lane)));
            meter.spend(
                Walks::LANES * system.registers.len() / cost::FOLLOW
                    + spaces.len() * attractors.len(),
            )?;
            for space in spaces {
                let inside = Vec::from_iter(
                    attractors.iter_mut().filter(|it| contains(&space, &it.0.state)),
                );
                if inside.len() == 1
                    || !goal.is_counted
                        && inside.iter().all(|it| it.0.pattern == inside[0].0.pattern)
                {
                    inside.into_iter().for_each(|it| it.1 = true);
                }
            }
        }
        let mut solution = Solution::default();
        for (known, _) in attractors.iter().filter(|it| it.1) {
            let varies = |it: usize| known.values[it].is_none();
            solution.add(&self.task, known.length, |it| known.state[it], varies, meter)?;
        }
        Ok(solution)
    }
}
