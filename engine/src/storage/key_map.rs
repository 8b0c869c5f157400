//! Numbers keys of a fixed width, in order of first appearance.

use factheap_rules::Id;
use hashbrown::HashTable;

#[derive(Clone, Debug)]
enum Directory {
    /// For keys of one column that fill much of their range: each id's slot plus one, or 0.
    Direct(Vec<u32>),
    Hashed(HashTable<u32>),
}

#[derive(Clone, Debug)]
pub(super) struct KeyMap {
    width: usize,
    len: usize,
    keys: Vec<Id>,
    directory: Directory,
}

#[inline]
fn hash(key: &[Id]) -> u64 {
    let mixed =
        key.iter().fold(0u64, |hash, &id| (hash.rotate_left(29) ^ u64::from(id)).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    mixed ^ mixed >> 32
}

/// Whether a direct directory of `range` entries is a fair price for `keys` keys.
fn fills(keys: usize, range: usize) -> bool {
    range <= 24 * keys + 256
}

impl KeyMap {
    pub fn new(width: usize) -> Self {
        Self { width, len: 0, keys: Vec::new(), directory: Directory::Hashed(HashTable::new()) }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn key(&self, slot: usize) -> &[Id] {
        &self.keys[slot * self.width..][..self.width]
    }

    #[inline]
    pub fn find(&self, key: &[Id]) -> Option<usize> {
        match &self.directory {
            Directory::Direct(slots) => (*slots.get(key[0] as usize)? as usize).checked_sub(1),
            Directory::Hashed(slots) => {
                let same = |&slot: &u32| self.key(slot as usize).iter().zip(key).all(|(a, b)| a == b);
                slots.find(hash(key), same).map(|&slot| slot as usize)
            }
        }
    }

    /// The slot of `key`, which is the next one if the key is new.
    #[inline]
    pub fn slot(&mut self, key: &[Id]) -> usize {
        self.find(key).unwrap_or_else(|| self.add(key))
    }

    fn add(&mut self, key: &[Id]) -> usize {
        let (slot, width) = (self.len, self.width);
        self.len += 1;
        self.keys.extend(key.iter().copied());
        let keys = &self.keys;
        let hash_of = |&slot: &u32| hash(&keys[slot as usize * width..][..width]);
        match &mut self.directory {
            Directory::Direct(slots) if (key[0] as usize) < slots.len() => slots[key[0] as usize] = self.len as u32,
            Directory::Direct(slots) if fills(2 * self.len, key[0] as usize) => {
                slots.resize(key[0] as usize, 0);
                slots.push(self.len as u32);
            }
            Directory::Direct(_) => {
                let mut slots = HashTable::with_capacity(self.len);
                for slot in 0..self.len as u32 {
                    slots.insert_unique(hash_of(&slot), slot, hash_of);
                }
                self.directory = Directory::Hashed(slots);
            }
            Directory::Hashed(slots) => {
                slots.insert_unique(hash(key), slot as u32, hash_of);
                if width == 1 && self.len >= 8 && self.len.is_power_of_two() {
                    self.go_direct();
                }
            }
        }
        slot
    }

    fn go_direct(&mut self) {
        let range = self.keys.iter().max().map_or(0, |&last| last as usize + 1);
        if fills(self.len, range) {
            let mut slots = vec![0; range];
            for (slot, &key) in self.keys.iter().enumerate() {
                slots[key as usize] = slot as u32 + 1;
            }
            self.directory = Directory::Direct(slots);
        }
    }
}
