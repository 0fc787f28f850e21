//! Tells synchronous attractors apart by what they show, with engines that only count.
//!
//! The attractors in which a register is always off, or always on, are a case like any other. Those
//! in which it varies are what is left of the whole when those two are taken away.

use crate::dynamics::decompose::Splitter;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Engine, Kind, Solution, Task};
use crate::dynamics::system::{System, Watch};
use crate::dynamics::tally::Tally;

pub(super) fn engine(system: &System) -> impl Engine + use<> {
    let mut splitter = super::splitter(Task::count(system.untagged(), Kind::Synchronous));
    let observed = Vec::from_iter(system.observed());
    move |meter: &mut Meter| tally(&mut splitter, &observed, meter).map(Solution::from)
}

fn tally(
    splitter: &mut Splitter,
    observed: &[(usize, Watch)],
    meter: &mut Meter,
) -> Searched<Tally> {
    let all = splitter.record(meter)?.tally.clone();
    let Some((&(register, watch), rest)) = observed.split_first().filter(|_| !all.is_empty())
    else {
        return Ok(all);
    };
    let of_rest =
        |it: &mut Splitter, meter: &mut Meter| meter.descend(0, |meter| tally(it, rest, meter));
    let off = splitter.in_case((register, false), meter, of_rest)?;
    let on = splitter.in_case((register, true), meter, of_rest)?;
    let mut varying = Tally::default();
    if off.total() + on.total() < all.total() {
        varying = of_rest(splitter, meter)?;
        [&off, &on].into_iter().for_each(|constant| varying.remove(constant));
    }
    let mut all = Tally::default();
    for (value, case) in [(Some(false), off), (Some(true), on), (None, varying)] {
        for mut row in case.rows().iter().cloned() {
            row.pattern.show(watch, value);
            all.add(row, meter)?;
        }
    }
    Ok(all)
}
