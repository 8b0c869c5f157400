//! Writing the facts of a closure, which is most of the time of a large run.

use super::relay::{Lane, write_parts};
use super::spelling::{Pieces, Speller, Spellings};
use super::{Format, Grid, Sink};
use crate::Error;
use factheap_engine::{Block, Closure, Control, Listing, Selection};
use factheap_parser::ast::Mark;
use factheap_rules::Id;
use rayon::prelude::*;
use std::collections::HashMap;

/// The sorted facts that one worker formats at a time.
const PART: usize = 1 << 14;

/// Writes the selected facts, in the listing's order unless they are to be `sorted`. A table is always sorted.
pub(crate) fn write_closure(
    closure: &Closure,
    selection: Selection,
    sorted: bool,
    sink: &mut Sink<'_>,
) -> Result<(), Error> {
    if sink.format.is_picture() {
        return Err(Error::input("a closure is not drawn whole", "write it as a table, or draw a query's answers"));
    }
    let (control, marks) = (sink.control, sink.format == Format::Fh);
    let listing = closure.listing(Selection { marks, ..selection });
    if sink.format == Format::Table {
        let Gathered { facts, names } = &Gathered::from(closure, &listing, control)?;
        let header = ["source", "relationship", "target"].map(String::from).into();
        let cells = facts.iter().flat_map(|(fact, _)| *fact).collect();
        return Grid::of_ids(header, 3, cells, |id| names.get(id)).write(sink, "no facts");
    }
    if marks {
        closure.program().switches.statements().iter().try_for_each(|switch| sink.line(switch))?;
    }
    let layout = Layout::new(closure, Speller::of(sink));
    if sorted {
        let Gathered { facts, names } = Gathered::from(closure, &listing, control)?.sorted();
        write_parts(sink, facts.len().div_ceil(PART), |part, scratch, lane| {
            for &([source, relationship, target], mark) in facts[part * PART..].iter().take(PART) {
                let relationship = names.get(relationship);
                layout.block(Block { sources: &[source], relationship, targets: &[target], mark }, scratch, lane);
            }
            Ok(())
        })?;
    } else {
        write_parts(sink, listing.parts(), |part, scratch, lane| {
            listing.visit(part, control, &mut |block| layout.block(block, scratch, lane)).map_err(Error::engine)
        })?;
    }
    if sink.format == Format::Json { sink.line("") } else { Ok(()) }
}

/// A fact's line is an opening, its source, a middle that holds its relationship, its target, and the closing.
struct Layout {
    speller: Speller,
    /// Each with the closing after it.
    names: Spellings,
    closing: usize,
    /// The openings of a direct, an inherited and a composed fact.
    fixed: Pieces,
    between: &'static str,
}

#[derive(Default)]
struct Scratch {
    /// The middles of the last few relationships. Blocks take turns among a few, so most are spelled once.
    middles: Vec<(String, Pieces)>,
    head: Pieces,
}

impl Layout {
    const MIDDLES: usize = 32;

    fn new(closure: &Closure, speller: Speller) -> Self {
        let (symbols, punctuation) = (&closure.program().symbols, speller.punctuation(None));
        let open = &punctuation.open;
        Self {
            speller,
            names: Spellings::new(symbols.len(), |id| speller.spell(symbols.name(id)), punctuation.close),
            closing: punctuation.close.len(),
            fixed: Pieces::of(&[open, &format!("inherited {open}"), &format!("composed {open}")]),
            between: punctuation.between,
        }
    }

    fn middle<'a>(&self, relationship: &str, middles: &'a mut Vec<(String, Pieces)>) -> &'a Pieces {
        let index = middles.iter().rposition(|(name, _)| name == relationship).unwrap_or_else(|| {
            if middles.len() == Self::MIDDLES {
                middles.clear();
            }
            let middle = [self.between, &self.speller.spell(relationship), self.between].concat();
            middles.push((relationship.into(), Pieces::of(&[&middle])));
            middles.len() - 1
        });
        &middles[index].1
    }

    fn block(&self, block: Block<'_>, Scratch { middles, head }: &mut Scratch, lane: &mut Lane<'_, '_>) {
        if lane.is_abandoned() {
            return;
        }
        let open = self.fixed.get(match block.mark {
            Mark::Direct => 0,
            Mark::Inherited => 1,
            Mark::Composed => 2,
        });
        let middle = self.middle(block.relationship, middles).get(0);
        for &source in block.sources {
            head.refill([source], |source, bytes| {
                open.append_to(bytes);
                self.names.get(source).without_last(self.closing).append_to(bytes);
                middle.append_to(bytes);
            });
            let head = head.get(0);
            for &target in block.targets {
                head.append_to(&mut lane.buffer);
                self.names.get(target).append_to(&mut lane.buffer);
                if !lane.advance() {
                    return;
                }
            }
        }
    }
}

/// The closure's names, and after them those of its composed relationships.
struct Names<'a> {
    closure: &'a Closure,
    composed: Vec<String>,
}

impl Names<'_> {
    fn len(&self) -> usize {
        self.closure.program().symbols.len() + self.composed.len()
    }

    fn get(&self, id: Id) -> &str {
        match (id as usize).checked_sub(self.closure.program().symbols.len()) {
            Some(index) => &self.composed[index],
            None => self.closure.name(id),
        }
    }
}

/// All the facts of a listing, held in memory so that they can be sorted.
struct Gathered<'a> {
    facts: Vec<([Id; 3], Mark)>,
    names: Names<'a>,
}

impl<'a> Gathered<'a> {
    fn from(closure: &'a Closure, listing: &Listing<'_>, control: &Control) -> Result<Self, Error> {
        let (mut facts, mut names) = (Vec::new(), Names { closure, composed: Vec::new() });
        let mut composed = HashMap::new();
        for part in 0..listing.parts() {
            let visited = listing.visit(part, control, &mut |block| {
                let relationship = closure.program().symbols.find(block.relationship).unwrap_or_else(|| {
                    *composed.entry(block.relationship.to_owned()).or_insert_with_key(|name| {
                        names.composed.push(name.clone());
                        (names.len() - 1) as Id
                    })
                });
                for &source in block.sources.iter().take_while(|_| control.check().is_ok()) {
                    facts.extend(block.targets.iter().map(|&target| ([source, relationship, target], block.mark)));
                }
            });
            visited.and_then(|()| control.check()).map_err(Error::engine)?;
        }
        Ok(Self { facts, names })
    }

    /// Sorts the names once, and then the facts by the ranks of their names.
    fn sorted(mut self) -> Self {
        let mut by_rank: Vec<Id> = (0..self.names.len() as Id).collect();
        by_rank.par_sort_unstable_by_key(|&id| self.names.get(id));
        let ranks = super::grid::invert(&by_rank);
        self.facts.par_iter_mut().for_each(|(fact, _)| *fact = fact.map(|id| ranks[id as usize]));
        self.facts.par_sort_unstable_by_key(|&([a, b, c], _)| (u64::from(a) << 32 | u64::from(b), c));
        self.facts.par_iter_mut().for_each(|(fact, _)| *fact = fact.map(|rank| by_rank[rank as usize]));
        self
    }
}
