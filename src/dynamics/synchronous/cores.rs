//! Counts the cycles of a machine without splitting it, by whichever method is sooner done.
//!
//! BDDs suit many cycles and long transients, and SAT suits many registers. Which holds shows only by
//! trying, so the two take turns, until they have cost as much as visiting every state would.

use std::rc::Rc;

use super::census::Census;
use super::images::Images;
use super::paths::Paths;
use super::{exhaustive, retiming};
use crate::dynamics::effort::{Effort, Searched, Stop};
use crate::dynamics::machine::Machine;

/// The steps that each method gets at first.
const FIRST_TURN: u64 = 1 << 15;
/// Up to this many steps, visiting every state is cheaper than setting up another method.
const CHEAP: u64 = 1 << 12;
/// SAT wins far more often, so it gets this many times the steps of BDDs, or at most this many more.
const PATHS_SHARE: u64 = 16;
const PATHS_LEAD: u64 = 1 << 25;
/// Up to this many registers, BDDs win often enough for a larger share.
const FEW_REGISTERS: usize = 40;
const PATHS_SHARE_OF_FEW: u64 = 3;

/// If a call is stopped, the next one goes on from there.
pub(super) struct Rivals {
    machine: Rc<Machine>,
    /// Whether `machine` has been retimed, which suits all methods but SAT.
    is_narrowed: bool,
    /// A method that has met a bound on size is gone.
    images: Option<Images>,
    paths: Option<Paths>,
    /// The steps that each has had.
    spent: [u64; 2],
}

impl Rivals {
    pub(super) fn new(machine: Rc<Machine>) -> Self {
        let paths = Some(Paths::new(Rc::clone(&machine)));
        Self { machine, is_narrowed: false, images: None, paths, spent: [0; 2] }
    }

    pub(super) fn census(&mut self, effort: &mut Effort) -> Searched<Census> {
        if !self.is_narrowed {
            self.machine = effort
                .past_turn(|effort| retiming::narrowed(Machine::clone(&self.machine), effort))?
                .into();
            (self.is_narrowed, self.images) = (true, Images::new(Rc::clone(&self.machine)));
        }
        loop {
            let [on_images, on_paths] = self.spent;
            let turn = FIRST_TURN.max((on_images + on_paths) / 2);
            let has_rival = self.images.is_some() || self.paths.is_some();
            let is_due = |cost| !has_rival || cost <= (on_images + on_paths).max(CHEAP);
            if exhaustive::cost(&self.machine).is_some_and(is_due) {
                return exhaustive::cycles(&self.machine, effort);
            }
            let is_small = self.machine.registers.len() <= FEW_REGISTERS;
            let share = if is_small { PATHS_SHARE_OF_FEW } else { PATHS_SHARE };
            let due = (on_paths / share).max(on_paths.saturating_sub(PATHS_LEAD));
            let owed = due.saturating_sub(on_images);
            let before = effort.spent();
            let (method, outcome) = match (&mut self.images, &mut self.paths) {
                (Some(images), paths) if paths.is_none() || owed >= FIRST_TURN => {
                    let turn = if paths.is_none() { turn } else { owed };
                    (0, effort.attempt(turn, |effort| images.census(effort)))
                }
                (_, Some(paths)) => (1, effort.attempt(turn, |effort| paths.census(effort))),
                (_, None) => return Err(Stop::TooLarge),
            };
            self.spent[method] += effort.spent() - before;
            match outcome? {
                Ok(census) => return Ok(census),
                Err(Stop::TooLarge) if method == 0 => self.images = None,
                Err(Stop::TooLarge) => self.paths = None,
                Err(_) => {}
            }
        }
    }
}
