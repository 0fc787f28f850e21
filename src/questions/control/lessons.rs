//! What has been learnt about candidates, filed under the fixings that it needs.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::dynamics::Stop;

/// Fixings by their numbers, sorted.
pub(super) type Candidate = SmallVec<[u32; 8]>;

/// A bit for each fixing.
pub(super) type Set = SmallVec<[u64; 4]>;

#[derive(Default)]
pub(super) struct Lessons {
    /// For each witness, the fixings that it needs, and those that would break it.
    pub(super) witnesses: Vec<(Candidate, Set)>,
    pub(super) by_need: FxHashMap<Candidate, Vec<u32>>,
    /// The controls and the open candidates. No candidate that holds one is tried.
    pub(super) barriers: FxHashMap<Candidate, Verdict>,
    /// The residues of the candidates that took a search to refute.
    pub(super) failed: FxHashSet<Set>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Control,
    Open(Stop),
}

impl Lessons {
    pub(super) fn add(&mut self, needs: Candidate, breakers: Set) {
        self.by_need.entry(needs.clone()).or_default().push(self.witnesses.len() as u32);
        self.witnesses.push((needs, breakers));
    }
}

pub(super) fn has(set: &[u64], fixing: u32) -> bool {
    set[fixing as usize / 64] >> (fixing % 64) & 1 == 1
}

pub(super) fn put(set: &mut [u64], fixing: u32, is_in: bool) {
    let (word, bit) = (&mut set[fixing as usize / 64], 1 << (fixing % 64));
    *word = if is_in { *word | bit } else { *word & !bit };
}

pub(super) fn both(a: &[u64], b: &[u64]) -> Set {
    a.iter().zip(b).map(|(a, b)| a & b).collect()
}

pub(super) fn common(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

pub(super) fn members(set: &[u64]) -> impl Iterator<Item = u32> {
    set.iter().zip((0..).step_by(64)).flat_map(|(&word, first)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| first + rest.trailing_zeros())
    })
}

/// The subsets of `candidate` that have `fixing`.
pub(super) fn subsets_with(candidate: &Candidate, fixing: u32) -> impl Iterator<Item = Candidate> {
    let own = candidate.iter().position(|&it| it == fixing).unwrap_or(0);
    let masks = (0..1_u32 << candidate.len()).filter(move |mask| mask >> own & 1 == 1);
    masks.map(move |mask| {
        (0..).zip(candidate).filter(|(bit, _)| mask >> bit & 1 == 1).map(|it| *it.1).collect()
    })
}
