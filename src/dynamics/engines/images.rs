//! Counts the cycles of a system on BDDs.
//!
//! The set of all states is replaced by its image until it stays the same. What is left are the
//! states on cycles. They then step all at once, as functions of where they began, and those that
//! first come back after p steps make up the cycles of length p. As soon as the states are few,
//! they are [`Listed`].

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::exhaustive::synchronous::{Listed, State};
use crate::dynamics::diagrams::{Diagrams, Sets};
use crate::dynamics::meter::{Meter, Searched, admit};
use crate::dynamics::portfolio::{Engine, Goal, Solution};
use crate::dynamics::starts::Starts;
use crate::dynamics::structure::influences;
use crate::dynamics::system::System;
use crate::dynamics::tally::Tally;
use crate::dynamics::tuning::cost;
use crate::dynamics::tuning::images::{CLUSTER_NODES, LISTED};
use crate::ir::{Bounded, OverBudget, Shared};

pub(crate) struct Images {
    search: Search,
    sets: Option<Diagrams>,
    /// The cycles that were counted on BDDs, and the states that were left.
    rest: Option<(Tally, Listed)>,
    /// The steps of earlier calls.
    spent: u64,
    /// States are listed once there are at most this many for each unit of work on BDDs.
    pub(crate) eagerness: f64,
}

struct Search {
    system: Arc<System>,
    goal: Goal,
    start: Starts,
    /// Whether `states` has come to hold all that the start leads to.
    is_closed: bool,
    /// The BDD variable of each register, which is even. The one after it stands for the next value.
    variables: Vec<usize>,
    /// A relation for each few registers, and the conjunction of the variables that no later one reads.
    clusters: Vec<[Shared; 2]>,
    /// The states that keep the constraints, and the last image.
    allowed: Shared,
    states: Shared,
}

impl Images {
    /// It finds the cycles that the `start` runs into.
    pub(crate) fn new(system: Arc<System>, goal: Goal, start: Starts) -> Self {
        let (allowed, states) = (Shared::TRUE, Shared::TRUE);
        let search = Search {
            system,
            goal,
            is_closed: start.is_everywhere(),
            start,
            variables: Vec::new(),
            clusters: Vec::new(),
            allowed,
            states,
        };
        Self { search, sets: None, rest: None, spent: 0, eagerness: 1.0 }
    }

    /// Counts on BDDs until few states are left, and gives those too.
    fn reduce(&mut self, meter: &mut Meter) -> Searched<(Tally, Listed)> {
        let (search, sets) = (&mut self.search, self.sets.get_or_insert_with(Diagrams::new));
        admit(search.system.registers.len(), State::BITS as usize - 1)?;
        let order = influences::order(&influences::arrows(&search.system, meter)?);
        search.variables = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &it)| search.variables[it] = 2 * place);
        let (earlier, before) = (self.spent as usize / cost::DIAGRAM, meter.spent());
        let outcome = sets.metered(meter, |sets| {
            let end = earlier + sets.work.left();
            let are_few = |count: u128, sets: &Sets| {
                count as f64
                    <= (self.eagerness * (end - sets.work.left()) as f64).min(LISTED as f64)
            };
            search.shrink(sets, are_few)?;
            // Only listed states tell patterns and examples.
            let must_list =
                search.goal.examples > 0 || search.system.registers.iter().any(|it| it.is_tagged());
            match must_list {
                true if search.count(sets, search.states)? > LISTED as u128 => Err(OverBudget),
                true => Ok((Vec::new(), search.states)),
                false => search.by_length(sets, are_few),
            }
        });
        self.spent += meter.spent() - before;
        let ((lengths, states), mut tally) = (outcome?, Tally::default());
        for (length, count) in lengths {
            tally = tally.plus(&Tally::of(length, count.into()), meter)?;
        }
        let even: Vec<_> = (0..order.len()).map(|place| 2 * place).collect();
        let number = |values: Vec<bool>| {
            order.iter().zip(values).map(|(it, on)| State::from(on) << it).sum()
        };
        Ok((tally, Listed::new(sets.states(states, &even).map(number).collect())))
    }
}

impl Engine for Images {
    fn run(&mut self, meter: &mut Meter) -> Searched<Solution> {
        if self.rest.is_none() {
            (self.rest, self.sets) = (Some(self.reduce(meter)?), None);
        }
        let (counted, listed) = self.rest.as_mut().expect("it has just been set");
        let mut solution = listed.cycles(&self.search.system, self.search.goal, meter)?;
        solution.tally = solution.tally.plus(counted, meter)?;
        Ok(solution)
    }
}

impl Search {
    /// Takes images until the states are few, or all lie on cycles.
    fn shrink(&mut self, sets: &mut Sets, are_few: impl Fn(u128, &Sets) -> bool) -> Bounded<()> {
        if self.clusters.is_empty() {
            let bits = self.bits(sets);
            let (nexts, allowed) = self.step(sets, &bits)?;
            self.states = self.start.as_set(&self.variables, sets)?;
            (self.clusters, self.allowed) = (self.clusters(sets, &nexts)?, allowed);
        }
        while !self.is_closed {
            let image = self.image(sets)?;
            let reached = sets.or(self.states, image)?;
            (self.is_closed, self.states) = (reached == self.states, reached);
        }
        while !are_few(self.count(sets, self.states)?, sets) {
            let image = self.image(sets)?;
            let image = sets.and(image, self.allowed)?;
            if std::mem::replace(&mut self.states, image) == image {
                break;
            }
        }
        Ok(())
    }

    fn image(&self, sets: &mut Sets) -> Bounded<Shared> {
        let mut image = sets.and(self.states, self.allowed)?;
        for &[relation, finished] in &self.clusters {
            image = sets.and_exists([image, relation], finished)?;
        }
        sets.on_even_variables(image)
    }

    /// Relations that together give the next value of each register that is no input.
    fn clusters(&self, sets: &mut Sets, nexts: &[Shared]) -> Bounded<Vec<[Shared; 2]>> {
        let is_moving = |&it: &usize| !self.system.registers[it].is_input();
        let mut moving: Vec<_> = (0..nexts.len()).filter(is_moving).collect();
        moving.sort_by_key(|&it| self.variables[it]);
        // For each variable, how many of the rules still to come read it.
        let (mut readers, mut supports) = (vec![0; 2 * nexts.len()], Vec::new());
        let mut is_replaced = vec![false; readers.len()];
        moving.iter().for_each(|&it| is_replaced[self.variables[it]] = true);
        for &next in nexts {
            let variables = sets.decisions(next)?.into_iter().map(|it| it.0);
            let mut support: Vec<_> = variables.filter(|&it| is_replaced[it]).collect();
            support.dedup();
            supports.push(support);
        }
        moving.iter().flat_map(|&it| &supports[it]).for_each(|&it| readers[it] += 1);
        let unread = (0..readers.len()).filter(|&it| is_replaced[it] && readers[it] == 0);
        let mut clusters = vec![(Shared::TRUE, unread.collect::<Vec<_>>())];
        while !moving.is_empty() {
            sets.work.spend(moving.len())?;
            // The rule that brings the most variables near to their last reading goes first.
            let gain = |&position: &usize| -> usize {
                supports[moving[position]].iter().map(|&it| (1 << 10) / readers[it]).sum()
            };
            let register = moving.remove((0..moving.len()).max_by_key(gain).unwrap_or(0));
            let is_off = !sets.literal(self.variables[register] + 1);
            let (rule, last) = (sets.xor(nexts[register], is_off)?, clusters.len() - 1);
            let joined = sets.and(clusters[last].0, rule)?;
            match sets.decisions(joined)?.len() <= CLUSTER_NODES {
                true => clusters[last].0 = joined,
                false => clusters.push((rule, Vec::new())),
            }
            let last = clusters.len() - 1;
            for &variable in &supports[register] {
                readers[variable] -= 1;
                clusters[last].1.extend((readers[variable] == 0).then_some(variable));
            }
        }
        let with_cube = |(relation, finished): (_, Vec<_>)| {
            [relation, sets.cube(finished.into_iter().map(|it| (it, true)))]
        };
        Ok(clusters.into_iter().map(with_cube).collect())
    }

    /// Counts the cycles from the shortest up, and gives the states that are left once they are few.
    /// Unless they are few at once, all must lie on cycles.
    fn by_length(
        &self,
        sets: &mut Sets,
        are_few: impl Fn(u128, &Sets) -> bool,
    ) -> Bounded<(Vec<(u64, u128)>, Shared)> {
        let (mut lengths, mut states) = (Vec::new(), self.states);
        let (mut left, bits) = (self.count(sets, states)?, self.bits(sets));
        let (mut now, mut length, mut has_shrunk) = (bits.clone(), 0, true);
        while !are_few(left, sets) {
            for function in now.iter_mut().filter(|_| has_shrunk) {
                *function = sets.constrain(*function, states)?;
            }
            (now, length) = (self.step(sets, &now)?.0, length + 1);
            let mut back = states;
            for (&bit, &function) in bits.iter().zip(&now) {
                if back != Shared::FALSE && bit != function {
                    let differs = sets.xor(bit, function)?;
                    back = sets.and(back, !differs)?;
                }
            }
            let count = self.count(sets, back)?;
            (left, has_shrunk) = (left - count, count > 0);
            lengths.extend(has_shrunk.then_some((length, count / u128::from(length))));
            states = sets.and(states, !back)?;
        }
        Ok((lengths, states))
    }

    fn bits(&self, sets: &mut Sets) -> Vec<Shared> {
        self.variables.iter().map(|&it| sets.literal(it)).collect()
    }

    /// The state one step after `state`, and where `state` keeps the constraints.
    fn step(&self, sets: &mut Sets, state: &[Shared]) -> Bounded<(Vec<Shared>, Shared)> {
        let values = sets
            .of_gates(self.system.size(), |gates| self.system.fold(gates, state.iter().copied()))?;
        let allowed = sets.all(self.system.constraints.iter().map(|&it| values[it]))?;
        Ok((self.system.registers.iter().map(|it| values[it.next]).collect(), allowed))
    }

    fn count(&self, sets: &Sets, states: Shared) -> Bounded<u128> {
        Ok(sets.count(states, self.variables.len())?.to_u128().expect("the registers are few"))
    }
}
