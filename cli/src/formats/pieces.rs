//! Text that is spelled once and copied many times.

use prefetch_index::prefetch_index;
use rayon::prelude::*;
use std::borrow::Cow;

/// Pieces are copied this many bytes at a time. A copy of a fixed size is a few moves; any other is a call.
pub(super) const STRIDE: usize = 32;

/// The first `len` of `bytes`. At least [`STRIDE`] more follow them.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    bytes: &'a [u8],
    pub len: usize,
}

impl Piece<'_> {
    pub fn without_last(self, bytes: usize) -> Self {
        Self { len: self.len - bytes, ..self }
    }

    /// Puts it at the start of `place`, and perhaps [`STRIDE`] bytes of anything after it.
    #[inline(always)]
    pub fn copy_to(self, place: &mut [u8]) {
        place[..STRIDE].copy_from_slice(&self.bytes[..STRIDE]);
        if self.len > STRIDE {
            copy_long(&self.bytes[..self.len], place);
        }
    }
}

/// Apart, or the compiler would make one call of both copies.
#[inline(never)]
fn copy_long(bytes: &[u8], place: &mut [u8]) {
    place[..bytes.len()].copy_from_slice(bytes);
}

/// Pieces of text, end to end.
pub(super) struct Pieces {
    bytes: Vec<u8>,
    /// Piece `i` is `bytes[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
}

impl Pieces {
    /// One piece for each item, which `write` appends.
    fn new<T>(items: impl ExactSizeIterator<Item = T>, mut write: impl FnMut(T, &mut Vec<u8>)) -> Self {
        let (mut bytes, mut bounds) = (Vec::new(), Vec::with_capacity(items.len() + 1));
        bounds.push(0);
        for item in items {
            write(item, &mut bytes);
            bounds.push(bytes.len());
        }
        bytes.extend_from_slice(&[0; STRIDE]);
        bytes.shrink_to_fit();
        Self { bytes, bounds }
    }

    pub fn of(texts: &[&str]) -> Self {
        Self::new(texts.iter(), |text, bytes| bytes.extend_from_slice(text.as_bytes()))
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Piece<'_> {
        let (start, end) = (self.bounds[index], self.bounds[index + 1]);
        Piece { bytes: &self.bytes[start..], len: end - start }
    }
}

/// Every name as a format writes it, so that quoting is decided once for a name and not once for each use.
pub(super) struct Spellings(Vec<Pieces>);

impl Spellings {
    /// The names that one thread spells at a time.
    const PAGE: usize = 1 << 14;

    /// Each name is followed by `ending`.
    pub fn new<'a>(count: usize, spell: impl Fn(u32) -> Cow<'a, str> + Sync, ending: &str) -> Self {
        let pages = (0..count.div_ceil(Self::PAGE)).into_par_iter().map(|page| {
            Pieces::new(page * Self::PAGE..count.min((page + 1) * Self::PAGE), |id, bytes| {
                bytes.extend_from_slice(spell(id as u32).as_bytes());
                bytes.extend(ending.bytes());
            })
        });
        Self(pages.collect())
    }

    /// Brings names into the cache.
    pub fn prefetch(&self, ids: &[u32]) {
        ids.iter().for_each(|&id| prefetch_index(self.get(id).bytes, 0));
    }

    #[inline(always)]
    pub fn get(&self, id: u32) -> Piece<'_> {
        self.0[id as usize / Self::PAGE].get(id as usize % Self::PAGE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_of_every_length_are_copied_exactly() {
        let texts: Vec<String> = (0..4 * STRIDE).map(|len| ('a'..='z').cycle().skip(len).take(len).collect()).collect();
        for text in &texts {
            let (pieces, mut buffer, mut end) = (Pieces::of(&[text, "", text]), vec![0; 2 * text.len() + STRIDE], 0);
            for piece in (0..3).map(|index| pieces.get(index)) {
                piece.copy_to(&mut buffer[end..]);
                end += piece.len;
            }
            assert_eq!(&buffer[..end], text.repeat(2).as_bytes());
        }
    }
}
