//! Sorts functions into groups that share no bit, and orders each group's bits.

use rustc_hash::FxHashMap;

use super::function::{Bit, Function};
use crate::lists::Lists;

/// Numbers the bits of some functions, and knows which of the functions read each.
pub(super) struct Readers {
    numbers: FxHashMap<Bit, usize>,
    /// For each function, the numbers of its bits.
    read: Lists<usize>,
    readers: Lists<usize>,
}

/// Functions that are connected through shared bits.
pub(super) struct Group {
    /// Each function, with the rank in `bits` of each of its own. Neighbours are close.
    pub(super) members: Vec<(usize, Vec<usize>)>,
    pub(super) bits: Vec<Bit>,
}

impl Readers {
    pub(super) fn new(functions: &[Function]) -> Self {
        let (mut numbers, mut read) = (FxHashMap::default(), Lists::default());
        for function in functions {
            read.push(function.bits().iter().map(|&bit| {
                let next = numbers.len();
                *numbers.entry(bit).or_insert(next)
            }));
        }
        let pairs = read.iter().zip(0..).flat_map(|(bits, it)| bits.iter().map(move |&b| (b, it)));
        Self { readers: Lists::grouped(numbers.len(), pairs), numbers, read }
    }

    pub(super) fn of(&self, bit: Bit) -> &[usize] {
        self.numbers.get(&bit).map_or(&[], |&number| &self.readers[number])
    }

    /// The groups, smallest first.
    ///
    /// Each grows breadth first from its largest function, whose order it keeps. A new bit goes
    /// right after the one before it in the function that brings it: at the end, every bit that
    /// it interacts with would have to be remembered on the way there.
    pub(super) fn groups(&self, functions: &[Function]) -> Vec<Group> {
        let mut seeds: Vec<_> = (0..functions.len()).collect();
        seeds.sort_by_key(|&it| std::cmp::Reverse(functions[it].size()));
        let mut is_grouped = vec![false; functions.len()];
        let mut chain = Chain { links: vec![None; self.numbers.len()] };
        let mut ranks = vec![0; self.numbers.len()];
        let mut groups = Vec::new();
        for seed in seeds {
            if std::mem::replace(&mut is_grouped[seed], true) {
                continue;
            }
            let (mut queue, mut done) = (vec![seed], 0);
            while let Some(&function) = queue.get(done) {
                done += 1;
                let numbers = &self.read[function];
                let mut previous = numbers.iter().copied().find(|&it| chain.links[it].is_some());
                for (&number, &bit) in numbers.iter().zip(functions[function].bits()) {
                    if chain.insert(number, bit, previous.replace(number)) {
                        let readers = self.readers[number].iter();
                        queue.extend(
                            readers.filter(|&&it| !std::mem::replace(&mut is_grouped[it], true)),
                        );
                    }
                }
            }
            let mut bits = Vec::new();
            for (number, bit) in chain.from(self.read[seed][0]) {
                ranks[number] = bits.len();
                bits.push(bit);
            }
            let ranked = |it: usize| (it, self.read[it].iter().map(|&bit| ranks[bit]).collect());
            let mut members: Vec<(usize, Vec<_>)> = queue.into_iter().map(ranked).collect();
            members.sort_by_cached_key(|(_, ranks)| ranks.iter().max().copied());
            groups.push(Group { members, bits });
        }
        groups.sort_by_key(|group| group.members.len());
        groups
    }
}

/// Linked lists of bits.
struct Chain {
    links: Vec<Option<(Bit, Option<usize>)>>,
}

impl Chain {
    /// Puts a bit after `previous`, unless it has a place already.
    fn insert(&mut self, number: usize, bit: Bit, previous: Option<usize>) -> bool {
        if self.links[number].is_some() {
            return false;
        }
        let next = previous.and_then(|it| self.links[it].as_mut()?.1.replace(number));
        self.links[number] = Some((bit, next));
        true
    }

    fn from(&self, first: usize) -> impl Iterator<Item = (usize, Bit)> {
        let numbers = std::iter::successors(Some(first), |&it| self.links[it]?.1);
        numbers.filter_map(|number| Some((number, self.links[number]?.0)))
    }
}
