//! Word-wise work on bit rows, with the widest vector instructions that the processor has.

use multiversion::multiversion;

/// Rows shorter than this are done before a choice of instructions would be.
const SHORT: usize = 4;

/// The number of bits that are set.
#[multiversion(targets("x86_64+avx512f+avx512vpopcntdq+popcnt", "x86_64+avx2+popcnt"))]
pub(crate) fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// Sets in `words` the bits of `added`, and tells how many were clear.
#[multiversion(targets("x86_64+avx512f+avx512vpopcntdq+popcnt", "x86_64+avx2+popcnt"))]
pub(crate) fn or_counting(words: &mut [u64], added: &[u64]) -> usize {
    let mut new = 0;
    for (word, added) in words.iter_mut().zip(added) {
        new += (added & !*word).count_ones() as usize;
        *word |= added;
    }
    new
}

/// Sets in `words` the bits of `added`.
#[inline]
pub(crate) fn or(words: &mut [u64], added: &[u64]) {
    #[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
    fn wide(words: &mut [u64], added: &[u64]) {
        words.iter_mut().zip(added).for_each(|(word, added)| *word |= added);
    }
    if added.len() < SHORT {
        words.iter_mut().zip(added).for_each(|(word, added)| *word |= added);
    } else {
        wide(words, added);
    }
}

/// Clears in `words` the bits of `removed`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn and_not(words: &mut [u64], removed: &[u64]) {
    words.iter_mut().zip(removed).for_each(|(word, removed)| *word &= !removed);
}
