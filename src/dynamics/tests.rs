//! Each engine alone, and all of them handing over, against the graph of all states.
//!
//! On systems small enough for that, a real search would never get past its first turn.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use biodivine_lib_bdd::BddValuation;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::decompose::{Engines, Record, Role, Splitter};
use super::elimination::{self, Problem};
use super::engines::candidates::{pivots::Pivots, sieve::Sieve};
use super::engines::{self, images};
use super::examples::Examples;
use super::portfolio::{Engine, Goal, Kind, Task};
use super::structure::influences;
use super::system::{Bits, Setting, System, Watch};
use super::tally::{MOVING, Pattern, Tally};
use super::test_systems::{
    by_brute_force, layered_system, random_network, random_system, tangled_system,
};
use super::walks::Walks;
use super::{Compiled, Meter, Passes, Searched, Stop, Subject};
use crate::containers::id::VariableId;
use crate::passes::{Pass, Step};
use crate::run::monitor::Monitor;

struct Case {
    seed: u64,
    kind: Kind,
    system: Arc<System>,
    attractors: Vec<Vec<usize>>,
}

/// With `tags`, some registers are observed, and the inputs are traced unless the update is synchronous.
fn cases(kind: Kind, tags: bool) -> impl Iterator<Item = Case> {
    (0..90).map(move |seed| {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let make = match seed % 6 {
            0 if kind == Kind::Synchronous => layered_system,
            1 | 4 if kind != Kind::Synchronous => tangled_system,
            _ => random_system,
        };
        let mut system = make(random);
        if tags {
            tag(&mut system, kind, random);
        }
        Case { seed, kind, attractors: by_brute_force(&system, kind), system: system.into() }
    })
}

fn tag(system: &mut System, kind: Kind, random: &mut ChaCha8Rng) {
    let width = system.registers.len() as u16;
    for (variable, register) in (0..).zip(&mut system.registers) {
        register.observed = (variable == 0 || random.gen_bool(0.2))
            .then_some(Watch { place: variable.into(), tells_value: true });
        register.setting = (register.is_input() && kind != Kind::Synchronous)
            .then_some(Setting { variable, width });
    }
}

fn meter() -> Meter {
    Meter::new(u64::MAX, &Monitor::default())
}

/// What `work` gives in the end, when it is stopped again and again.
fn in_turns<T>(meter: &mut Meter, mut work: impl FnMut(&mut Meter) -> Searched<T>) -> T {
    let mut turns = std::iter::successors(Some(1), |steps| Some(steps + 1 + steps / 2));
    let outcome = turns.find_map(|steps| {
        Some(meter.attempt(steps, &mut work).unwrap()).filter(|it| !matches!(it, Err(Stop::Spent)))
    });
    outcome.unwrap().unwrap()
}

impl Case {
    /// To count all attractors, and list each.
    fn task(&self) -> Task {
        Task::new(Arc::clone(&self.system), Goal { examples: usize::MAX, ..Goal::count(self.kind) })
    }

    fn length(&self, states: &[usize]) -> u64 {
        if self.kind == Kind::Synchronous || states.len() == 1 {
            states.len() as u64
        } else {
            MOVING
        }
    }

    fn home(&self, state: &Bits) -> Option<usize> {
        let number = state.iter().rev().fold(0, |number, &on| 2 * number + usize::from(on));
        self.attractors.iter().position(|states| states.contains(&number))
    }

    #[track_caller]
    fn check(&self, tally: &Tally) {
        let (registers, mut expected) = (&self.system.registers, BTreeMap::<_, Vec<usize>>::new());
        for states in &self.attractors {
            let mut pattern = Pattern::default();
            for (register, watch) in self.system.observed() {
                let values = BTreeSet::from_iter(states.iter().map(|it| it >> register & 1 == 1));
                pattern.show(watch, values.first().copied().filter(|_| values.len() == 1));
            }
            expected.entry((pattern, self.length(states))).or_default().push(states[0]);
        }
        let found =
            tally.rows().iter().map(|row| ((row.pattern.clone(), row.length), row.count.clone()));
        let counts = expected.iter().map(|(key, states)| (key.clone(), states.len().into()));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(counts), "seed {}", self.seed);
        let traced: usize = (0..registers.len())
            .filter(|&it| registers[it].setting.is_some())
            .map(|it| 1 << it)
            .sum();
        for (row, states) in tally.rows().iter().zip(expected.values()) {
            for setting in (0..=traced).filter(|it| it & !traced == 0) {
                let values = BddValuation::new(
                    (0..registers.len()).map(|it| setting >> it & 1 == 1).collect(),
                );
                let is_claimed = row.settings.as_ref().is_none_or(|it| it.eval_in(&values));
                assert_eq!(
                    is_claimed,
                    states.iter().any(|it| it & traced == setting),
                    "seed {}",
                    self.seed
                );
            }
        }
    }

    /// Checks that the examples of `record` are each attractor once.
    #[track_caller]
    fn check_examples(&self, record: &Record) {
        let (mut examples, meter, mut homes) =
            (Examples::new(&self.system, record), &mut meter(), Vec::new());
        for length in record.tally.by_length().into_keys() {
            for index in 0..record.count(length) {
                let mut state = examples.state(length, index, meter).unwrap();
                if self.kind == Kind::Synchronous {
                    state = self.system.settle(state, meter).unwrap().unwrap().swap_remove(0);
                }
                homes.push(
                    self.home(&state).filter(|&it| self.length(&self.attractors[it]) == length),
                );
            }
        }
        homes.sort_unstable();
        assert_eq!(
            homes,
            Vec::from_iter((0..self.attractors.len()).map(Some)),
            "seed {}",
            self.seed
        );
    }
}

#[test]
fn each_engine_alone_is_exact_however_often_it_is_stopped() {
    let engines: [(Kind, bool, &[&str]); 5] = [
        (Kind::Synchronous, false, &["exhaustive", "unrolling", "images"]),
        (Kind::Synchronous, true, &["exhaustive", "exclusion"]),
        (Kind::Asynchronous, true, &["exhaustive", "candidates", "symbolic"]),
        (Kind::FixedPoints, true, &["enumeration", "symbolic"]),
        (Kind::TrapSpaces, true, &["subspaces", "candidates"]),
    ];
    for (kind, tags, names) in engines {
        for case in cases(kind, tags) {
            for name in names {
                let meter = &mut meter();
                let mut portfolio = engines::portfolio(&case.task(), meter).unwrap();
                portfolio.retain(|it| it == *name);
                let record =
                    Record::of_core(&case.system, in_turns(meter, |meter| portfolio.solve(meter)));
                case.check(&record.tally);
                case.check_examples(&record);
            }
        }
    }
}

#[test]
fn splitting_is_exact_and_every_engine_takes_over_when_turns_are_short() {
    let all_but_exhaustive: Engines = |task, meter| {
        let mut portfolio = engines::portfolio(task, meter)?;
        portfolio.retain(|name| name != "exhaustive");
        Ok(portfolio)
    };
    let mut winners = BTreeSet::new();
    for (kind, tags) in [Kind::Synchronous, Kind::Asynchronous, Kind::FixedPoints]
        .map(|it| (it, true))
        .into_iter()
        .chain([(Kind::Synchronous, false), (Kind::TrapSpaces, false)])
    {
        for case in cases(kind, tags) {
            for (haste, engines) in [
                (20, engines::portfolio as Engines),
                (20, all_but_exhaustive),
                (12, all_but_exhaustive),
            ] {
                let (role, meter) = (Role::Answering(Arc::default()), &mut meter());
                meter.haste = haste;
                let record =
                    Splitter::new(case.task(), engines, role, 1 << 12).record(meter).unwrap();
                case.check(&record.tally);
                case.check_examples(&record);
                winners.extend(
                    meter.statistics.0.iter().filter(|it| it.solved > 0).map(|it| it.engine),
                );
            }
        }
    }
    let all = [
        "candidates",
        "cases",
        "enumeration",
        "exclusion",
        "exhaustive",
        "images",
        "subspaces",
        "symbolic",
        "unrolling",
        "whole",
    ];
    assert_eq!(Vec::from_iter(winners), all);
}

#[test]
fn a_search_takes_and_books_the_same_course_whatever_scouts_have_solved() {
    for case in cases(Kind::Asynchronous, true) {
        let solved = Arc::default();
        let search = |role| {
            let meter = &mut meter();
            meter.haste = 8;
            Splitter::new(case.task(), engines::portfolio, role, 1 << 20).record(meter).unwrap();
            let accounts = meter.statistics.0.iter().map(|it| (it.engine, it.solved, it.steps));
            (meter.spent(), BTreeSet::from_iter(accounts))
        };
        search(Role::Scout(Arc::clone(&solved), u64::MAX));
        assert_eq!(
            search(Role::Answering(solved)),
            search(Role::Answering(Arc::default())),
            "seed {}",
            case.seed
        );
    }
}

#[test]
fn images_are_exact_however_early_they_list_states() {
    for case in cases(Kind::Synchronous, false) {
        for eagerness in [0.0, 0.01] {
            let task = Task::count(Arc::clone(&case.system), case.kind);
            let mut images = images::with_eagerness(task, eagerness);
            case.check(&in_turns(&mut meter(), |meter| images.run(meter)).tally);
        }
    }
}

#[test]
fn every_round_of_pivots_and_any_cover_of_closures_finds_each_moving_attractor() {
    for case in cases(Kind::Asynchronous, false) {
        let (system, meter) = (&case.system, &mut meter());
        let moving: Vec<_> = (0..case.attractors.len())
            .filter(|&it| case.attractors[it].len() > 1)
            .map(Some)
            .collect();
        let arrows = influences::arrows(system, meter).unwrap();
        let mut pivots =
            Pivots::new(system, &arrows, |it| case.seed >> it & 1 == 1, meter).unwrap();
        for _ in 0..3 {
            let homes = BTreeSet::from_iter(
                std::iter::from_fn(|| pivots.next(meter).unwrap()).map(|it| case.home(&it)),
            );
            assert!(moving.iter().all(|it| homes.contains(it)), "seed {}", case.seed);
            pivots.start_again(meter).unwrap();
        }
        let (mut walks, mut sieve) =
            (Walks::new(system, meter).unwrap(), Sieve::new(system, meter).unwrap());
        walks.scatter();
        let closures = walks.closures(meter).unwrap();
        (0..Walks::LANES)
            .step_by(9)
            .for_each(|lane| sieve.cover(&closures.space(lane), meter).unwrap());
        let mut homes: Vec<_> =
            sieve.finish(meter).unwrap().iter().map(|it| case.home(it)).collect();
        homes.sort_unstable();
        assert_eq!(homes, moving, "seed {}", case.seed);
    }
}

#[test]
fn elimination_is_exact_or_withdraws() {
    let (kind, mut withdrawn, mut with_moving) = (Kind::Asynchronous, 0, 0);
    for seed in 0..600 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (network, goal) =
            (random_network(random), Goal { examples: usize::MAX, ..Goal::count(kind) });
        let compiled =
            &Compiled::new(Subject::of(&network, Passes::Skip), goal, &Monitor::default()).unwrap();
        let mut system = System::clone(&compiled.system);
        if seed % 2 == 0 {
            tag(&mut system, kind, random);
        }
        let forced =
            Vec::from_iter(compiled.bits((VariableId::new(1), 1)).filter(|_| seed % 3 == 0));
        let (whole, system) = (system.forcing(&forced), &Arc::new(system));
        let case =
            Case { seed, kind, attractors: by_brute_force(&whole, kind), system: whole.into() };
        let mut engine = elimination::engine(Problem {
            compiled,
            system,
            forced: &forced,
            cache_bytes: 1 << 20,
        });
        let run = |meter: &mut Meter| match engine.run(meter) {
            Err(Stop::TooLarge) => Ok(None),
            outcome => outcome.map(Some),
        };
        let Some(record) = in_turns(&mut meter(), run) else {
            withdrawn += 1;
            continue;
        };
        case.check(&record.tally);
        case.check_examples(&record);
        with_moving += usize::from(record.count(MOVING) > 0);
    }
    assert!(withdrawn > 40 && with_moving > 40, "{withdrawn} {with_moving}");
}

#[test]
fn coherent_eliminations_keep_minimal_trap_spaces() {
    let (goal, monitor, mut removed) = (Goal::count(Kind::TrapSpaces), Monitor::default(), 0);
    for seed in 0..600 {
        let network = random_network(&mut ChaCha8Rng::seed_from_u64(seed));
        let [whole, small] = [Passes::Skip, Passes::Run]
            .map(|passes| Compiled::new(Subject::of(&network, passes), goal, &monitor).unwrap());
        let [expected, found] = [&whole, &small].map(|it| by_brute_force(&it.system, goal.kind));
        let shape = |spaces: &[Vec<usize>]| {
            (spaces.len(), spaces.iter().filter(|it| it.len() == 1).count())
        };
        assert_eq!(shape(&found), shape(&expected), "seed {seed}");
        let steps = &small.reduced().unwrap().steps;
        removed += steps
            .iter()
            .filter(|it| matches!(it, Step::Replace { pass: Pass::Certified, .. }))
            .count();
    }
    assert!(removed > 200, "{removed}");
}
