//! Names, interned once in one arena.

use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};
use std::hash::{BuildHasher, Hasher};

/// An interned name. Ids are dense, in order of first appearance.
pub type Id = u32;

/// The ids that every [`Symbols::new`] starts with.
pub mod builtin {
    use super::Id;

    /// `isa`
    pub const ISA: Id = 0;
    /// `in`
    pub const IN: Id = 1;
    /// `synonym`
    pub const SYNONYM: Id = 2;
    /// `inverse`
    pub const INVERSE: Id = 3;
    /// `contradicts`
    pub const CONTRADICTS: Id = 4;
    /// `class_relationship`
    pub const CLASS_RELATIONSHIP: Id = 5;

    pub(super) const NAMES: [&str; 6] = ["isa", "in", "synonym", "inverse", "contradicts", "class_relationship"];
}

/// A two-way map between names and ids. The default is empty, without the built-in names.
///
/// ```
/// use factheap_rules::{Symbols, builtin};
///
/// let mut symbols = Symbols::new();
/// let john = symbols.intern("john");
/// assert_eq!(symbols.name(john), "john");
/// assert_eq!(symbols.find("isa"), Some(builtin::ISA));
/// ```
#[derive(Clone, Debug)]
pub struct Symbols {
    text: String,
    /// Name `i` is `text[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    /// Each id with its name's hash, so that growing the table reads no names.
    table: HashTable<(Id, u32)>,
    hasher: DefaultHashBuilder,
}

impl Default for Symbols {
    fn default() -> Self {
        Self { text: String::new(), bounds: vec![0], table: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }
}

/// Spreads a stored hash over the bits that the table reads.
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Symbols {
    /// A table that holds the built-in names.
    pub fn new() -> Self {
        let mut symbols = Self::default();
        for name in builtin::NAMES {
            symbols.intern(name);
        }
        symbols
    }

    #[inline]
    fn hash(&self, name: &str) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(name.as_bytes());
        (hasher.finish() >> 16) as u32
    }

    /// The id of `name`, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, name: &str) -> Id {
        let hash = self.hash(name);
        let Self { text, bounds, table, .. } = self;
        let same = |&(id, stored): &(Id, u32)| {
            stored == hash && text.as_bytes()[bounds[id as usize]..bounds[id as usize + 1]] == *name.as_bytes()
        };
        match table.entry(widen(hash), same, |entry| widen(entry.1)) {
            Entry::Occupied(entry) => entry.get().0,
            Entry::Vacant(entry) => {
                let id = (bounds.len() - 1) as Id;
                text.push_str(name);
                bounds.push(text.len());
                entry.insert((id, hash));
                id
            }
        }
    }

    /// The id of `name`, if it has one.
    pub fn find(&self, name: &str) -> Option<Id> {
        let hash = self.hash(name);
        self.table.find(widen(hash), |&(id, stored)| stored == hash && self.name(id) == name).map(|entry| entry.0)
    }

    /// The text of `id`.
    #[inline]
    pub fn name(&self, id: Id) -> &str {
        &self.text[self.bounds[id as usize]..self.bounds[id as usize + 1]]
    }

    /// The number of names.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
