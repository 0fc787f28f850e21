//! The parts and the cores that a splitter has solved, within a bound on memory.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::record::Record;
use crate::dynamics::system::System;

#[derive(Default)]
pub(super) struct Cache {
    pub(super) parts: FxHashMap<Box<[u8]>, Arc<Record>>,
    /// Different parts are often one system, once the known values are folded in.
    pub(super) cores: FxHashMap<Arc<System>, Arc<Record>>,
    bytes: usize,
    most_bytes: usize,
}

impl Cache {
    pub(super) fn new(most_bytes: usize) -> Self {
        Self { most_bytes, ..Self::default() }
    }

    pub(super) fn add_part(&mut self, key: Box<[u8]>, record: &Arc<Record>) {
        self.make_room(64 + key.len() + record.bytes());
        self.parts.insert(key, Arc::clone(record));
    }

    pub(super) fn add_core(&mut self, system: Arc<System>, record: &Arc<Record>) {
        self.make_room(record.bytes());
        self.cores.insert(system, Arc::clone(record));
    }

    /// Starting afresh serves the branches ahead better than keeping the oldest entries.
    fn make_room(&mut self, bytes: usize) {
        if self.bytes + bytes > self.most_bytes {
            self.clear();
        }
        self.bytes += bytes;
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.most_bytes);
    }
}
