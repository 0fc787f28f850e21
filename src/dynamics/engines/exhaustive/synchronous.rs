//! The cycles among all states or among some listed ones, by stepping 64 of them in a word.

use rustc_hash::FxHashSet;

use super::{add, lanes_in, word_cost, words};
use crate::circuit::Words;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Solution, Task};
use crate::dynamics::system::System;
use crate::dynamics::tuning::{cost, images::LEAP};

/// The successor of a state that is done with, or that breaks a constraint.
const DONE: u32 = u32::MAX;
/// Marks the successor of a state on the path being followed.
const ON_PATH: u32 = 1 << 30;

/// One bit for each register, the first lowest.
pub(crate) type State = u128;

/// States among which lie all cycles to be counted. If a call is stopped, the next goes on from there.
pub(crate) struct Listed {
    states: Vec<State>,
    /// How many have made the leap at hand, and where they are now.
    leapt: usize,
    ends: FxHashSet<State>,
    is_merging: bool,
}

impl Listed {
    pub(crate) fn new(states: Vec<State>) -> Self {
        Self { states, leapt: 0, ends: FxHashSet::default(), is_merging: true }
    }

    /// The cycles that keep the constraints. Most trajectories soon merge, so all states leap a few
    /// steps ahead while that leaves far fewer, and only the rest get a table of successors.
    pub(crate) fn cycles(&mut self, task: &Task, meter: &mut Meter) -> Searched<Solution> {
        let system = &task.system;
        while self.is_merging && self.states.len() > 64 {
            for block in self.states[self.leapt..].chunks(64) {
                self.ends.extend(stepped(system, block, LEAP, meter)?.flatten());
                self.leapt += block.len();
            }
            self.is_merging = self.ends.len() <= self.states.len() / 2;
            (self.states, self.leapt) = (std::mem::take(&mut self.ends).into_iter().collect(), 0);
        }
        meter.spend(2 * cost::FOLLOW * self.states.len())?;
        self.states.sort_unstable();
        let position = |state| self.states.binary_search(&state).ok().map(|it| it as u32);
        let mut successors = Vec::with_capacity(self.states.len());
        for block in self.states.chunks(64) {
            let ends = stepped(system, block, 1, meter)?;
            successors.extend(ends.map(|end| end.and_then(position).unwrap_or(DONE)));
        }
        of_table(task, successors, 0..self.states.len(), |it| self.states[it], meter)
    }
}

/// The cycles that the starts run into.
pub(super) fn cycles(task: &Task, meter: &mut Meter) -> Searched<Solution> {
    let (system, mut successors) = (&task.system, Vec::new());
    for word in 0..words(system) {
        meter.spend(word_cost(system, task.goal.kind))?;
        let block: [_; 64] = std::array::from_fn(|lane| (64 * word + lane) as State);
        let ends = stepped(system, &block, 1, meter)?;
        successors.extend(ends.map(|end| end.map_or(DONE, |it| it as u32)));
    }
    let starts = (0..words(system)).flat_map(|word| {
        let lanes = lanes_in(task, word);
        (0..64).filter(move |lane| lanes >> lane & 1 == 1).map(move |lane| 64 * word + lane)
    });
    of_table(task, successors, starts, |position| position as State, meter)
}

/// The cycles that `starts` run into, where `state` gives the one at each position of `successors`.
fn of_table(
    task: &Task,
    mut successors: Vec<u32>,
    starts: impl Iterator<Item = usize>,
    state: impl Fn(usize) -> u128,
    meter: &mut Meter,
) -> Searched<Solution> {
    let (mut solution, mut path) = (Solution::default(), Vec::new());
    for mut position in starts {
        while successors[position] < ON_PATH {
            path.push(position as u32);
            position = std::mem::replace(&mut successors[position], ON_PATH) as usize;
        }
        if successors[position] == ON_PATH {
            let others = path.iter().rev().map(|&it| it as usize).take_while(|&it| it != position);
            let first = state(position);
            let (length, varying) =
                others.fold((1, 0), |(length, all), it| (length + 1, all | first ^ state(it)));
            add(&mut solution, task, length, [first, varying], meter)?;
        }
        path.drain(..).for_each(|it| successors[it as usize] = DONE);
    }
    Ok(solution)
}

/// Where each of up to 64 `states` is after `steps` steps, unless it breaks a constraint on the way.
fn stepped(
    system: &System,
    states: &[State],
    steps: usize,
    meter: &mut Meter,
) -> Searched<impl Iterator<Item = Option<State>> + use<>> {
    meter.spend(3 * cost::CALL + steps * system.size() / cost::WORDS_PER_STEP)?;
    let halves = system.registers.len().div_ceil(64);
    let mut words = [[0; 64]; 2];
    for (lane, &state) in states.iter().enumerate() {
        (words[0][lane], words[1][lane]) = (state as u64, (state >> 64) as u64);
    }
    words[..halves].iter_mut().for_each(transpose);
    let mut allowed = u64::MAX;
    for _ in 0..steps {
        let values = system.fold(&mut Words, words.as_flattened().iter().copied());
        allowed &= system.allowed(&values);
        for (word, register) in words.as_flattened_mut().iter_mut().zip(&system.registers) {
            *word = values[register.next];
        }
    }
    words[..halves].iter_mut().for_each(transpose);
    let state = move |lane: usize| State::from(words[0][lane]) | State::from(words[1][lane]) << 64;
    Ok((0..states.len()).map(move |lane| (allowed >> lane & 1 == 1).then(|| state(lane))))
}

/// Swaps bit i of word j with bit j of word i, in blocks of halving width.
fn transpose(words: &mut [u64; 64]) {
    let mut mask = u64::MAX;
    for width in [32, 16, 8, 4, 2, 1] {
        mask ^= mask << width;
        for block in words.chunks_exact_mut(2 * width) {
            let (first, second) = block.split_at_mut(width);
            for (a, b) in first.iter_mut().zip(second) {
                let swapped = (*a >> width ^ *b) & mask;
                (*a, *b) = (*a ^ swapped << width, *b ^ swapped);
            }
        }
    }
}
