//! Seeded random runs of a system under asynchronous update, 64 in a word.
//!
//! Each bit of a word is a *lane*. A *sweep* offers every register one move. Every move is a real
//! transition, so a walk proves that its end can be reached, and never more than that.

use rand::seq::SliceRandom;
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::meter::{Meter, Searched};
use super::system::{Bits, Register, Space, System};
use super::tuning::cost;
use crate::circuit::{Gate, Rails, Signal, Ternary, Values, Words};
use crate::containers::lists::Lists;
use crate::network::strong_components;

/// A set of lanes.
pub(crate) type Lanes = u64;

/// The lanes in which registers move more readily.
const EAGER: Lanes = 0xFFFF_FFFF;

pub(crate) struct Walks {
    registers: Vec<Register>,
    constraints: Vec<Signal>,
    cones: Lists<(Signal, Gate)>,
    words: Values<Lanes>,
    /// Kept between closures, since each gate is evaluated before it is read.
    rails: Values<Rails>,
    /// The registers, in the order of the next sweep, and with those upstream first.
    order: Vec<usize>,
    downstream: Vec<usize>,
    /// The steps that a sweep costs.
    cost: usize,
    random: ChaCha8Rng,
}

/// For each lane, a set of states that no transition leaves: what each register can be there.
pub(crate) struct Closures(Vec<Rails>);

impl Walks {
    pub(crate) const LANES: usize = 64;

    pub(crate) fn new(system: &System, meter: &mut Meter) -> Searched<Self> {
        let cones = system.cones(meter)?;
        let operations: usize = cones.iter().map(|cone| cost::BUILD + cone.len()).sum();
        let registers = system.registers.clone();
        let number = |&gate: &usize| registers.binary_search_by_key(&gate, |it| it.bit.gate()).ok();
        let components = strong_components(&system.operands(&system.nexts()));
        let gates = components.iter().flat_map(|it| it.iter().rev());
        Ok(Self {
            constraints: system.constraints.clone(),
            cones,
            words: Values::new(&system.circuit),
            rails: Values::new(&system.circuit),
            order: (0..registers.len()).collect(),
            downstream: gates.filter_map(number).collect(),
            registers,
            cost: 1 + operations / cost::WORDS_PER_STEP,
            random: ChaCha8Rng::seed_from_u64(0),
        })
    }

    /// Starts each lane at random.
    pub(crate) fn scatter(&mut self) {
        for register in &self.registers {
            self.words.set(register.bit, self.random.next_u64());
        }
    }

    /// Starts each lane at the state that `state_of` gives it.
    pub(crate) fn start<'s>(
        &mut self,
        state_of: impl Fn(usize) -> &'s Bits,
        meter: &mut Meter,
    ) -> Searched<()> {
        let mut words = vec![0; self.order.len()];
        for lane in 0..Self::LANES {
            for (word, &on) in words.iter_mut().zip(state_of(lane)) {
                *word |= Lanes::from(on) << lane;
            }
        }
        self.registers.iter().zip(words).for_each(|(it, word)| self.words.set(it.bit, word));
        meter.spend(cost::FOLLOW * self.order.len())
    }

    /// For each register, the lanes in which it is on.
    pub(crate) fn snapshot(&self) -> Vec<Lanes> {
        self.registers.iter().map(|it| self.words[it.bit]).collect()
    }

    pub(crate) fn state(&self, lane: usize) -> Bits {
        self.registers.iter().map(|it| self.words[it.bit] >> lane & 1 == 1).collect()
    }

    /// Lets each lane go its own way. Gives the lanes that have come to rest or broken a constraint.
    pub(crate) fn wander(&mut self, sweeps: usize, meter: &mut Meter) -> Searched<Lanes> {
        let mut ended = 0;
        for _ in 0..sweeps {
            // Some lanes are eager and some slow, since a glitch needs a register that lags.
            ended |= self.sweep(meter, |_, _, able, random| {
                let [first, second] = [random.next_u64(), random.next_u64()];
                able & (first | second & EAGER)
            })?;
            if ended == Lanes::MAX {
                break;
            }
        }
        Ok(ended)
    }

    /// Lets lane 0 wander and the others run after it. Registers that are `steered` prefer its
    /// values, and the rest follow from those. Gives the lanes that have met it, come to rest or broken
    /// a constraint, and stops once `enough` says so. Lane 0 is among them only if it has ended.
    pub(crate) fn follow(
        &mut self,
        steered: &[bool],
        sweeps: usize,
        enough: impl Fn(Lanes) -> bool,
        meter: &mut Meter,
    ) -> Searched<Lanes> {
        let mut ended = 0;
        for round in 0..sweeps {
            let (is_loose, is_strict) = (round % 8 == 7, round % 8 >= 5);
            let waits = round % 8 >= 3;
            ended |= self.sweep(meter, |register, value, able, random| {
                let chance = random.next_u64();
                if is_loose {
                    return able & chance;
                }
                let is_held = is_strict || steered[register];
                let leader_moves =
                    able & 1 == 1 && if is_held { !waits && chance & 1 == 1 } else { true };
                let apart = value ^ every_lane_if((value & 1 == 1) != leader_moves);
                if is_held { able & apart } else { able }
            })?;
            let words = self.registers.iter().map(|it| self.words[it.bit]);
            ended |= !words.fold(1, |apart, word| apart | word ^ every_lane_if(word & 1 == 1));
            if enough(ended) {
                break;
            }
        }
        Ok(ended)
    }

    /// Moves each register in the lanes that `choose` picks, given the register, its value and the
    /// lanes in which it is able to move. Gives those in which none was, or a constraint is broken.
    fn sweep(
        &mut self,
        meter: &mut Meter,
        mut choose: impl FnMut(usize, Lanes, Lanes, &mut ChaCha8Rng) -> Lanes,
    ) -> Searched<Lanes> {
        meter.spend(self.cost)?;
        let Self { registers, constraints, cones, words, order, random, .. } = self;
        let amount = order.len().div_ceil(4);
        order.partial_shuffle(random, amount);
        if random.r#gen() {
            order.reverse();
        }
        let mut restless = 0;
        for &register in order.iter() {
            let Register { bit, next, .. } = registers[register];
            words.update(&mut Words, cones[register].iter().copied());
            let (value, able) = (words[bit], words[bit] ^ words[next]);
            restless |= able;
            words.set(bit, value ^ able & choose(register, value, able, random));
        }
        words.update(&mut Words, cones[order.len()].iter().copied());
        Ok(!constraints.iter().fold(restless, |lanes, &it| lanes & words[it]))
    }

    /// Moves half of the lanes wherever they can, upstream first. That sends a change down a whole chain.
    pub(crate) fn rush(&mut self, meter: &mut Meter) -> Searched<()> {
        meter.spend(self.cost)?;
        for &register in &self.downstream {
            let Register { bit, next, .. } = self.registers[register];
            self.words.update(&mut Words, self.cones[register].iter().copied());
            let able = (self.words[bit] ^ self.words[next]) & (self.random.next_u64() | EAGER);
            self.words.set(bit, self.words[bit] ^ able);
        }
        Ok(())
    }

    /// The closure of the state in each lane. All states of one attractor have the same.
    pub(crate) fn closures(&mut self, meter: &mut Meter) -> Searched<Closures> {
        let states = self.snapshot().into_iter().map(|on| Rails { off: !on, on });
        self.close(states.collect(), meter)
    }

    /// A trap space around `space`.
    pub(crate) fn closure(&mut self, space: &[Option<bool>], meter: &mut Meter) -> Searched<Space> {
        Ok(self.close(space.iter().map(|&it| Rails::everywhere(it)).collect(), meter)?.space(0))
    }

    /// Frees each register that may move, again and again. That is judged in three-valued logic, so
    /// the result is a trap space, but maybe not the least.
    fn close(&mut self, spaces: Vec<Rails>, meter: &mut Meter) -> Searched<Closures> {
        let (can, mut is_growing, mut order) = (&mut self.rails, true, self.downstream.clone());
        self.registers.iter().zip(spaces).for_each(|(it, rails)| can.set(it.bit, rails));
        while std::mem::take(&mut is_growing) {
            meter.spend(self.cost)?;
            for &register in &order {
                can.update(&mut Ternary(&mut Words), self.cones[register].iter().copied());
                let Register { bit, next, .. } = self.registers[register];
                let both =
                    Rails { off: can[bit].off | can[next].off, on: can[bit].on | can[next].on };
                is_growing |= both != can[bit];
                can.set(bit, both);
            }
            order.reverse();
        }
        Ok(Closures(self.registers.iter().map(|it| can[it.bit]).collect()))
    }
}

impl Closures {
    pub(crate) fn space(&self, lane: usize) -> Space {
        self.0.iter().map(|rails| rails.value(lane)).collect()
    }

    /// The lanes whose space does not hold their state in a [snapshot](Walks::snapshot).
    pub(crate) fn excluding(&self, snapshot: &[Lanes]) -> Lanes {
        let outside = |(can, &word): (&Rails, &Lanes)| word & !can.on | !word & !can.off;
        self.0.iter().zip(snapshot).map(outside).fold(0, |all, lanes| all | lanes)
    }
}

fn every_lane_if(condition: bool) -> Lanes {
    Lanes::from(condition).wrapping_neg()
}
