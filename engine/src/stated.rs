//! Finds stated facts, to say where they stand.

use crate::{Closure, Level};
use factheap_rules::{Id, Program, StatedFact};

/// The positions of the stated facts, and after them the marked ones, grouped by source.
#[derive(Debug)]
pub(crate) struct StatedIndex {
    starts: Vec<u32>,
    positions: Vec<u32>,
}

impl StatedIndex {
    fn new(program: &Program) -> Self {
        let sources = || program.facts.iter().chain(&program.inherited).map(|stated| stated.fact[0] as usize);
        // A source's count is kept two places on, so that filling leaves its start in its own place.
        let mut starts = vec![0u32; program.symbols.len() + 2];
        sources().for_each(|source| starts[source + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut positions = vec![0; total as usize];
        for (position, source) in sources().enumerate() {
            positions[starts[source + 1] as usize] = position as u32;
            starts[source + 1] += 1;
        }
        Self { starts, positions }
    }
}

impl Closure {
    /// The stated facts with this source, in order; those marked `inherited` come last, with [`Level::Any`].
    pub fn stated(&self, source: Id) -> impl Iterator<Item = (&StatedFact, Level)> {
        let Program { facts, inherited, .. } = &self.program;
        let StatedIndex { starts, positions } = self.stated_index.get_or_init(|| StatedIndex::new(&self.program));
        let range = starts.get(source as usize..source as usize + 2).map_or(0..0, |ends| ends[0]..ends[1]);
        range.map(move |at| match positions[at as usize] as usize {
            position if position < facts.len() => (&facts[position], Level::Direct),
            position => (&inherited[position - facts.len()], Level::Any),
        })
    }
}
