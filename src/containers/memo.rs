//! Results that are remembered within a bound on memory.

use std::borrow::Borrow;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// When it is full it starts afresh, which serves what lies ahead better than keeping the oldest entries.
pub(crate) struct Memo<K, V> {
    entries: FxHashMap<K, V>,
    bytes: usize,
    most_bytes: usize,
}

impl<K: Hash + Eq, V> Memo<K, V> {
    pub(crate) fn new(most_bytes: usize) -> Self {
        Self { entries: FxHashMap::default(), bytes: 0, most_bytes }
    }

    pub(crate) fn get<Q: Hash + Eq>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.entries.get(key)
    }

    /// Adds an entry that takes about so many `bytes`.
    pub(crate) fn insert(&mut self, key: K, value: V, bytes: usize) {
        if self.bytes + bytes > self.most_bytes {
            self.clear();
        }
        self.bytes += bytes;
        self.entries.insert(key, value);
    }

    pub(crate) fn clear(&mut self) {
        *self = Self::new(self.most_bytes);
    }
}
