//! Lists the solutions of a SAT problem, at a steady pace however many there are.
//!
//! Each solution is blocked by a clause, and many such clauses slow a solver down. So a set of
//! states with too many is cut in two, and each half keeps only its own.

use crate::circuit::{Signal, Solver};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::system::{Bits, outside};
use crate::dynamics::tuning::{cost, solutions::BLOCKED};

/// The solutions that have not been given yet. If a call is stopped, none is lost.
pub(super) struct Solutions {
    /// Two solutions are the same if they agree on these.
    deciding: Vec<Signal>,
    cubes: Vec<Cube>,
}

struct Cube {
    assumptions: Vec<Signal>,
    given: Vec<Bits>,
    /// Turns on the clauses that block what was `given`, once the solver has them.
    switch: Option<Signal>,
}

impl Solutions {
    /// The solutions in which all `assumptions` hold.
    pub(super) fn new(deciding: Vec<Signal>, assumptions: Vec<Signal>) -> Self {
        Self { deciding, cubes: vec![Cube { assumptions, given: Vec::new(), switch: None }] }
    }

    /// The values of `bits` in one more solution.
    pub(super) fn next(
        &mut self,
        solver: &mut Solver,
        bits: &[Signal],
        meter: &mut Meter,
    ) -> Searched<Option<Bits>> {
        while let Some(cube) = self.cubes.last_mut() {
            let switch = *cube.switch.get_or_insert_with(|| {
                let switch = solver.circuit().free();
                solver.prepare(&self.deciding);
                cube.given.iter().for_each(|given| block(solver, &self.deciding, given, switch));
                switch
            });
            let reading = cost::FOLLOW * bits.len() / cost::WORDS_PER_STEP;
            meter.spend(4 * cost::CALL + reading + cube.given.len())?;
            if !meter.solve(solver, &[&[switch], &cube.assumptions[..]].concat())? {
                self.retire(solver);
                continue;
            }
            let [state, given] = [bits, &self.deciding]
                .map(|bits| Bits::from_iter(bits.iter().map(|&bit| solver.is_on(bit))));
            block(solver, &self.deciding, &given, switch);
            cube.given.push(given);
            if cube.given.len() > BLOCKED {
                self.halve(solver);
            }
            return Ok(Some(state));
        }
        Ok(None)
    }

    /// Takes the cube at hand away, and its clauses out of `solver`.
    pub(super) fn retire(&mut self, solver: &mut Solver) {
        if let Some(Cube { switch: Some(switch), .. }) = self.cubes.pop() {
            solver.require_any(&[!switch]);
        }
    }

    /// Cuts the cube at hand at the bit that parts its given solutions most evenly.
    fn halve(&mut self, solver: &mut Solver) {
        let Some(Cube { assumptions, given, .. }) = self.cubes.last() else { return };
        let imbalance =
            |&bit: &usize| given.iter().filter(|it| it[bit]).count().abs_diff(given.len() / 2);
        let bit = (0..self.deciding.len()).min_by_key(imbalance).expect("the solutions differ");
        let halves = [false, true].map(|value| Cube {
            assumptions: [&assumptions[..], &[self.deciding[bit].negated_if(!value)]].concat(),
            given: given.iter().filter(|it| it[bit] == value).cloned().collect(),
            switch: None,
        });
        self.retire(solver);
        self.cubes.extend(halves);
    }
}

fn block(solver: &mut Solver, deciding: &[Signal], given: &[bool], switch: Signal) {
    solver.require_any(&[outside(deciding, given), vec![!switch]].concat());
}
