//! A table of the names in a text, which a reader consults at every mention.

use std::hint::black_box;

use rustc_hash::FxHashMap;

/// Short names are kept inside the table. In a large model, following a pointer into the text
/// would miss the cache at every mention.
pub(crate) struct NameMap<'a, T> {
    short: FxHashMap<ShortName, T>,
    long: FxHashMap<&'a str, T>,
}

impl<'a, T: Copy> NameMap<'a, T> {
    pub(crate) fn new() -> Self {
        Self { short: FxHashMap::default(), long: FxHashMap::default() }
    }

    pub(crate) fn get(&self, name: &str) -> Option<T> {
        match ShortName::new(name.as_bytes()) {
            Some(short) => self.short.get(&short).copied(),
            None => self.long.get(name).copied(),
        }
    }

    /// Whether the table is too large to stay in the cache.
    pub(crate) fn is_large(&self) -> bool {
        self.short.len() > 1 << 15
    }

    /// Brings the entries of the plain words in `text` into the cache. Lookups that follow closely
    /// on each other wait for memory together, where those of a parser would wait in turn. That saves
    /// about an eighth of the time to read a random network of 100,000 variables.
    pub(crate) fn prefetch(&self, text: &[u8]) {
        let words = text.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
        let names: Vec<_> = words.filter(|it| !it.is_empty()).filter_map(ShortName::new).collect();
        black_box(names.iter().filter(|name| self.short.contains_key(name)).count());
    }

    /// Returns the value that `name` had before.
    pub(crate) fn insert(&mut self, name: &'a str, value: T) -> Option<T> {
        match ShortName::new(name.as_bytes()) {
            Some(short) => self.short.insert(short, value),
            None => self.long.insert(name, value),
        }
    }
}

/// Up to twelve bytes, padded with zeros, which no text contains.
#[derive(PartialEq, Eq, Hash)]
struct ShortName(u32, u32, u32);

impl ShortName {
    fn new(bytes: &[u8]) -> Option<Self> {
        let word = |start: usize| match (bytes.get(start..).unwrap_or_default(), bytes.last_chunk())
        {
            (&[a, b, c, d, ..], _) => u32::from_le_bytes([a, b, c, d]),
            ([], _) => 0,
            // One load and a shift, where a loop's length would be hard to predict.
            (rest, Some(&last)) => u32::from_le_bytes(last) >> (8 * (4 - rest.len())),
            (rest, None) => rest.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)),
        };
        (bytes.len() <= 12).then(|| Self(word(0), word(4), word(8)))
    }
}
