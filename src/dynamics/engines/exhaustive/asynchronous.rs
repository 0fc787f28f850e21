//! The terminal components of the asynchronous graph, by flooding it a word of states at a time.
//!
//! Flood backwards from one state after another that no flood has reached. Each of those *roots* can
//! reach no earlier one, so it lies in an attractor unless it reaches a later one. Going through the
//! roots from the last, one is therefore in a new attractor unless it reaches one that has been found.

use std::collections::VecDeque;

use super::{add, lanes_in, words};
use crate::circuit::{BITS_IN_WORD, Words, column};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Solution, Task};
use crate::dynamics::tally::MOVING;
use crate::dynamics::tuning::cost;

struct Graph {
    registers: usize,
    /// For each word and register, the states in which it can move.
    able: Vec<u64>,
    /// For each word, the states that a flood has reached and not yet left.
    fresh: Vec<u64>,
    pending: VecDeque<usize>,
}

/// The attractors that the starts can reach.
pub(super) fn attractors(task: &Task, meter: &mut Meter) -> Searched<Solution> {
    let (system, words, registers) =
        (&task.system, words(&task.system), task.system.registers.len());
    let mut graph =
        Graph { registers, able: Vec::new(), fresh: vec![0; words], pending: VecDeque::new() };
    let mut allowed = Vec::new();
    for word in 0..words {
        meter.spend(system.size() / cost::FOLLOW)?;
        let values = system.fold(&mut Words, (0..).map(|bit| column(bit, word)));
        graph.able.extend(system.registers.iter().map(|it| values[it.bit] ^ values[it.next]));
        allowed.push(system.allowed(&values));
    }
    let mut reached: Vec<_> = (0..words).map(|word| lanes_in(task, word)).collect();
    if !task.starts.is_everywhere() {
        let starts = std::mem::replace(&mut reached, vec![0; words]).into_iter().enumerate();
        graph.flood::<true>(starts, &mut reached, |_, _| {}, meter)?;
    }
    let mut done: Vec<_> = reached.iter().map(|lanes| !lanes).collect();
    let (mut seen, mut roots) = (done.clone(), Vec::new());
    for word in 0..words {
        while seen[word] != u64::MAX {
            let root = 64 * word as u32 + seen[word].trailing_ones();
            roots.push(root);
            graph.flood::<false>(only(root), &mut seen, |_, _| {}, meter)?;
        }
    }
    let (mut solution, mut entered) = (Solution::default(), vec![0; words]);
    for root in roots.into_iter().rev() {
        if done[root as usize / 64] >> (root % 64) & 1 == 1 {
            continue;
        }
        // The lanes and the bits of the words that the attractor has, and its states that break a constraint.
        let (mut lanes, mut varying, mut broken) = (0, 0, 0);
        let visit = |word: usize, own: u64| {
            (lanes, broken) = (lanes | own, broken | own & !allowed[word]);
            varying |= (word ^ (root as usize / 64)) << BITS_IN_WORD;
        };
        graph.flood::<true>(only(root), &mut entered, visit, meter)?;
        graph.flood::<false>(only(root), &mut done, |_, _| {}, meter)?;
        for bit in 0..BITS_IN_WORD {
            varying |=
                usize::from(lanes & column(bit, 0) != 0 && lanes & !column(bit, 0) != 0) << bit;
        }
        if broken == 0 {
            let length = if varying == 0 { 1 } else { MOVING };
            add(&mut solution, task, length, [root.into(), varying as u128], meter)?;
        }
    }
    Ok(solution)
}

fn only(state: u32) -> [(usize, u64); 1] {
    [(state as usize / 64, 1 << (state % 64))]
}

impl Graph {
    /// Marks what `seeds` reach, or what reaches them, without passing a state that is marked
    /// already. `visit` is shown those states, as a word and its lanes.
    fn flood<const FORWARD: bool>(
        &mut self,
        seeds: impl IntoIterator<Item = (usize, u64)>,
        marks: &mut [u64],
        mut visit: impl FnMut(usize, u64),
        meter: &mut Meter,
    ) -> Searched<()> {
        let Self { registers, able, fresh, pending } = self;
        for (word, lanes) in seeds.into_iter().filter(|it| it.1 != 0) {
            (fresh[word], marks[word]) = (lanes, marks[word] | lanes);
            pending.push_back(word);
        }
        while let Some(word) = pending.pop_front() {
            meter.spend(1 + *registers / cost::FOLLOW)?;
            let lanes = std::mem::take(&mut fresh[word]);
            visit(word, lanes);
            for register in 0..*registers {
                let leaving =
                    if FORWARD { lanes & able[word * *registers + register] } else { lanes };
                let (other, mut arriving) = match register.checked_sub(BITS_IN_WORD) {
                    Some(bit) => (word ^ 1 << bit, leaving),
                    None => {
                        let (on, distance) = (column(register, 0), 1 << register);
                        (word, (leaving & on) >> distance | (leaving & !on) << distance)
                    }
                };
                arriving &= !marks[other];
                if !FORWARD && arriving != 0 {
                    arriving &= able[other * *registers + register];
                }
                if arriving != 0 {
                    pending.extend((fresh[other] == 0).then_some(other));
                    (fresh[other], marks[other]) =
                        (fresh[other] | arriving, marks[other] | arriving);
                }
            }
        }
        Ok(())
    }
}
