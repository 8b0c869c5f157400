//! Random numbers that are the same on every machine and in every version.

/// Knuth's 64-bit linear congruential generator, from its seed.
pub struct Random(pub u64);

impl Random {
    /// A number in `0..n`.
    pub fn below(&mut self, n: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % n
    }

    /// A number in `0..n`, more often a small one.
    pub fn skewed(&mut self, n: usize) -> usize {
        let bound = self.below(n) + 1;
        self.below(bound)
    }

    /// A size in `least..least << doublings`. Each doubling is half as likely as the last, as in a power law.
    pub fn size(&mut self, least: usize, doublings: u32) -> usize {
        let base = least << self.below(1 << 30).trailing_zeros().min(doublings - 1);
        base + self.below(base)
    }

    /// True this many times in a hundred.
    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    /// One of the items, of which there must be some.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
