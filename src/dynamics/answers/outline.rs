//! The size of a moving attractor of the original, and the levels that each variable takes in it.
//!
//! A bit that the trap space fixes is constant, and one that a walk has seen move varies. The rest
//! takes BDDs, and is unknown if they outgrow their budget.
//!
//! What is downstream can wait while what is upstream goes to any of its states. So an attractor is
//! the product of its projections on the components of the influence graph, and each is found alone.

use num_bigint::BigUint;
use num_traits::One;

use super::Attractor;
use crate::circuit::{Gate, Signal, Values};
use crate::containers::lists::Lists;
use crate::dynamics::compiled::Subject;
use crate::dynamics::diagrams::{Diagrams, Sets};
use crate::dynamics::meter::{Meter, Searched, Stop};
use crate::dynamics::portfolio::Kind;
use crate::dynamics::spaces;
use crate::dynamics::structure::influences::{self, Arrows};
use crate::dynamics::system::{Bits, System, free_bits};
use crate::dynamics::translate::{self, Layout};
use crate::dynamics::tuning::budget;
use crate::dynamics::walks::Walks;
use crate::ir::{Bounded, OverBudget, Shared};
use crate::network::{Level, strong_components};

pub(super) struct Outliner {
    kind: Kind,
    system: System,
    layout: Layout,
    walks: Walks,
    /// The steps that are left for BDDs.
    steps: u64,
}

impl Outliner {
    pub(super) fn new(subject: Subject, kind: Kind, meter: &mut Meter) -> Searched<Self> {
        let system = translate::system(subject.network, subject.whole, kind, meter.monitor());
        let (system, layout) = (system.map_err(|_| Stop::Timeout)?, Layout::of(subject.network));
        Ok(Self { kind, walks: Walks::new(&system, meter)?, system, layout, steps: budget::SIZES })
    }

    /// The attractor or the minimal trap space around the state with these `levels`, under the
    /// interpretation that has these `rows`.
    pub(super) fn attractor_of(
        &mut self,
        levels: &[Level],
        rows: &[bool],
        meter: &mut Meter,
    ) -> Searched<Attractor> {
        let state = [&self.layout.bits(levels), rows].concat();
        let around = spaces::around(&state, &self.system, &mut self.walks, meter)?;
        if self.kind == Kind::TrapSpaces {
            let ranges = self.layout.ranges(&around.space);
            let size = ranges.iter().map(|[low, high]| BigUint::from(high - low + 1)).product();
            let ranges = ranges.into_iter().map(Some).collect();
            return Ok(Attractor { size: Some(size), ranges, states: Vec::new() });
        }
        let [start, has_moved] = [&state, &around.has_moved].map(|it| free_bits(it, &around.space));
        let mut varies: Vec<_> = has_moved.iter().map(|&it| it.then_some(true)).collect();
        let mut product = Product::new(&self.system.within(&around.space), meter)?;
        let own = &mut meter.apart(self.steps.max(budget::ONE_SIZE));
        let size = product.measure(&start, &mut varies, own);
        self.steps = self.steps.saturating_sub(own.spent());
        let mut free = varies.into_iter();
        let value = |(fixed, &on): (&Option<bool>, &bool)| {
            let varies = if fixed.is_some() { Some(false) } else { free.next().flatten() };
            Some((!varies?).then_some(on))
        };
        let values: Vec<_> = around.space.iter().zip(&state).map(value).collect();
        let range = |own: &[Option<_>]| {
            own.iter().all(Option::is_some).then(|| translate::range(own.iter().flatten().copied()))
        };
        let ranges = self.layout.each().map(|own| range(&values[own])).collect();
        Ok(Attractor { size, ranges, states: Vec::new() })
    }
}

/// The projections of an attractor on the components, upstream first.
struct Product {
    system: System,
    arrows: Arrows,
    cones: Lists<(Signal, Gate)>,
    components: Lists<usize>,
    /// The component and the BDD variable of each register.
    homes: Vec<usize>,
    variables: Vec<usize>,
    projections: Vec<Bounded<Shared>>,
}

impl Product {
    fn new(system: &System, meter: &mut Meter) -> Searched<Self> {
        let (arrows, cones) = (influences::arrows(system, meter)?, system.cones(meter)?);
        let components = strong_components(&influences::unsigned(&arrows));
        let (mut homes, mut variables, mut places) =
            (vec![0; arrows.len()], vec![0; arrows.len()], 0..);
        // What is upstream lies below, where it is cheap to quantify.
        for (number, members) in components.iter().enumerate().rev() {
            let order = influences::order(&influences::among(&arrows, members));
            for (register, variable) in order.into_iter().map(|it| members[it]).zip(&mut places) {
                (homes[register], variables[register]) = (number, variable);
            }
        }
        let projections = vec![Err(OverBudget); components.len()];
        Ok(Self {
            system: system.clone(),
            arrows,
            cones,
            components,
            homes,
            variables,
            projections,
        })
    }

    /// The number of states, if that is found. Notes which registers vary, as far as that is found.
    fn measure(
        &mut self,
        start: &Bits,
        varies: &mut [Option<bool>],
        meter: &mut Meter,
    ) -> Option<BigUint> {
        let (sets, mut values) = (&mut Diagrams::new(), Values::new(&self.system.circuit));
        for (register, &variable) in self.system.registers.iter().zip(&self.variables) {
            values.set(register.bit, sets.literal(variable));
        }
        let (mut size, mut free) = (Some(BigUint::one()), 0);
        for number in 0..self.components.len() {
            let members = &self.components[number];
            if members.len() == 1 && varies[members[0]] == Some(true) {
                (self.projections[number], free) = (Ok(Shared::TRUE), free + 1);
                continue;
            }
            let project = |sets: &mut Sets| {
                let states = self.project(number, start, (sets, &mut values))?;
                for &register in members {
                    let other = sets.literal(self.variables[register]).negated_if(start[register]);
                    if varies[register].is_none() {
                        varies[register] = Some(sets.and(states, other)? != Shared::FALSE);
                    }
                }
                Ok((states, sets.count(states, members.len())?))
            };
            let found =
                Diagrams::admit(members.len()).and_then(|()| sets.metered(meter, project)).ok();
            self.projections[number] = found.as_ref().map(|it| it.0).ok_or(OverBudget);
            size = size.zip(found).map(|(others, own)| others * own.1);
        }
        size.map(|size| size << free)
    }

    fn project(
        &self,
        number: usize,
        start: &Bits,
        (sets, values): (&mut Sets, &mut Values<Shared>),
    ) -> Bounded<Shared> {
        let (members, mut conditions) = (&self.components[number], Vec::new());
        for &member in members {
            let mut sources: Vec<_> =
                self.arrows[member].iter().map(|it| self.homes[it.0]).collect();
            sources.retain(|&source| source != number);
            sources.sort_unstable();
            sources.dedup();
            let read = sources.iter().map(|&it| self.components[it].len()).sum::<usize>();
            Diagrams::admit(members.len() + read).map_err(|_| OverBudget)?;
            let cone = &self.cones[member];
            sets.of_gates(cone.len(), |gates| values.update(gates, cone.iter().copied()))?;
            let register = self.system.registers[member];
            let mut able = sets.xor(values[register.bit], values[register.next])?;
            for source in sources {
                let hidden =
                    sets.cube(self.components[source].iter().map(|&it| (self.variables[it], true)));
                able = sets.and_exists([able, self.projections[source]?], hidden)?;
            }
            conditions.push((self.variables[member], able));
        }
        let (start, moves) = (
            sets.cube(members.iter().map(|&it| (self.variables[it], start[it]))),
            sets.moves(conditions),
        );
        sets.reach(start, Shared::TRUE, &moves)
    }
}
