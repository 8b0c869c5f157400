//! What one input says, added to a program.

use crate::rule::{self, WrittenRule};
use crate::{Id, Place, Program, StatedComparison, StatedFact, StatedSwitch, Symbols};
use factheap_parser::ast::{Mark, Spanned, Statement};
use factheap_parser::{Diagnostic, Format, Location, Source, Span, read_facts, read_rows};

/// An `@import` that is still to be followed.
pub(crate) struct Import {
    pub path: String,
    /// The predicate after `as`.
    pub predicate: Option<String>,
    /// Where the path stands.
    pub location: Option<Box<Location>>,
}

/// A statement that asks for another input.
pub(crate) enum Inclusion {
    File(Import),
    /// `@use`, with the name and where it stands.
    Pack(String, Option<Box<Location>>),
}

fn locate(source: &Source, span: Span) -> Option<Box<Location>> {
    Diagnostic::error("", "").at(source, span).location
}

/// The span of a line, counted from 1.
fn span_of_line(source: &Source, line: u32) -> Span {
    let text = source.text();
    // The first offset on that line, found by halving, so that only `Source` knows what ends a line.
    let (mut start, mut end) = (0, text.len());
    while start < end {
        let middle = start.midpoint(end);
        if source.line(middle) < line { start = middle + 1 } else { end = middle }
    }
    let length = text.as_bytes()[start..].iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
    Span { start, end: start + length }
}

/// Interns `name` into `last`. Tables are often sorted, and comparing with the row before is cheaper than hashing.
#[inline]
fn intern_like(symbols: &mut Symbols, last: &mut Id, name: &str) -> Id {
    if symbols.name(*last) != name {
        *last = symbols.intern(name);
    }
    *last
}

impl Program {
    /// Adds a statement of the input numbered `file`. An `@import` or a `@use` is handed back.
    pub(crate) fn add_statement(
        &mut self,
        statement: Spanned<Statement>,
        source: &Source,
        file: u32,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<Inclusion> {
        let Spanned { node, span } = statement;
        let place = Place { file, line: source.line(span.start) };
        let switch = |name: Spanned<String>, included| StatedSwitch {
            location: locate(source, name.span),
            rule: name.node,
            included,
        };
        match node {
            Statement::Fact(Mark::Composed, _) => {}
            Statement::Fact(mark, names) => {
                let fact = names.map(|name| self.symbols.intern(&name.node));
                let list = if mark == Mark::Inherited { &mut self.inherited } else { &mut self.facts };
                list.push(StatedFact { fact, place });
            }
            Statement::Row(name, row) => {
                let index = self.declare_predicate(&name.node);
                match self.fix_arity(index, row.len(), place) {
                    Ok(()) => {
                        self.predicates[index].cells.extend(row.iter().map(|cell| self.symbols.intern(cell)));
                        self.predicates[index].places.push(place);
                    }
                    Err(clash) => errors.push(clash.at(source, name.span)),
                }
            }
            Statement::Compare(left, comparison, right) => {
                let [left, right] = [left, right].map(|name| self.symbols.intern(&name));
                self.comparisons.push(StatedComparison { left, comparison, right, place });
            }
            Statement::Rule { name, body, heads } => {
                let written = WrittenRule { name: name.as_ref(), body: &body, heads: &heads, span };
                errors.extend(rule::add(self, written, source, file));
            }
            Statement::Include(name) => self.stated_switches.push(switch(name, true)),
            Statement::Exclude(name) => self.stated_switches.push(switch(name, false)),
            Statement::Limit(limit) => self.stated_limits.push(limit),
            Statement::Import(path, predicate) => {
                let predicate = predicate.map(|name| name.node);
                return Some(Inclusion::File(Import {
                    location: locate(source, path.span),
                    path: path.node,
                    predicate,
                }));
            }
            Statement::Use(pack) => return Some(Inclusion::Pack(pack.node, locate(source, pack.span))),
        }
        None
    }

    /// Adds each row of a table as a fact.
    pub(crate) fn add_facts(&mut self, source: &Source, format: Format, file: u32, errors: &mut Vec<Diagnostic>) {
        let Self { symbols, facts, .. } = self;
        let (mut last_source, mut last_relationship) = (0, 0);
        read_facts(source, format, errors, |[source, relationship, target], line| {
            let fact = [
                intern_like(symbols, &mut last_source, source),
                intern_like(symbols, &mut last_relationship, relationship),
                symbols.intern(target),
            ];
            facts.push(StatedFact { fact, place: Place { file, line } });
        });
    }

    /// Adds each row of a table to the predicate called `name`.
    pub(crate) fn add_rows(
        &mut self,
        name: &str,
        source: &Source,
        format: Format,
        file: u32,
        errors: &mut Vec<Diagnostic>,
    ) {
        let index = self.declare_predicate(name);
        let mut last_first = 0;
        // A table of the wrong width is wrong on every line, so only the first is reported.
        let mut clash = None;
        read_rows(source, format, errors, |row, line| {
            let Some((first, rest)) = row.split_first() else { return };
            let place = Place { file, line };
            if row.len() != self.predicates[index].arity {
                if clash.is_none() {
                    clash = self.fix_arity(index, row.len(), place).err().map(|error| (error, line));
                }
                if clash.is_some() {
                    return;
                }
            }
            let predicate = &mut self.predicates[index];
            predicate.cells.push(intern_like(&mut self.symbols, &mut last_first, first));
            predicate.cells.extend(rest.iter().map(|cell| self.symbols.intern(cell)));
            predicate.places.push(place);
        });
        errors.extend(clash.map(|(error, line)| error.at(source, span_of_line(source, line))));
    }
}
