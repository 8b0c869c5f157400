//! The standard rules, with the rules of `wordnet.fh`, `go.fh` and `company.fh`.

use super::rows;
use crate::{Rows, datalog};
use peers::{Id, Job, Ontology, Pair, Triple};
use std::io;
use std::mem::take;

pub fn run(job: &mut Job) -> io::Result<usize> {
    let mut stated = Ontology::read(job)?;
    let (parents, members, links) = (take(&mut stated.parents), take(&mut stated.members), take(&mut stated.links));
    let (inverses, reports_to, under) = (take(&mut stated.inverses), stated.reports_to, stated.under);
    let direct = datalog! {
        relation parent(Id, Id) = rows(parents);
        relation ancestor(Id, Id);
        relation synonym(Id, Id);
        ancestor(a, b) <-- parent(a, b);
        ancestor(a, c) <-- ancestor(a, b), parent(b, c);
        synonym(a, b) <-- ancestor(a, b), if a != b, ancestor(b, a);

        relation member(Id, Id) = rows(members);
        relation class(Id, Id);
        member(b, c) <-- synonym(a, b), member(a, c);
        class(a, b) <-- member(a, b);
        class(a, c) <-- member(a, b), ancestor(b, c);

        relation inverse(Id, Id) = rows(inverses);
        relation link(Id, Id, Id) = rows(links);
        link(b, r, t) <-- link(a, r, t), synonym(a, b);
        link(s, r, b) <-- link(s, r, a), synonym(a, b);
        link(s, q, t) <-- link(s, r, t), parent(r, q);
        link(t, q, s) <-- link(s, r, t), inverse(r, q);

        // No other rule concludes anything direct from `under`, so it stays out of the loop above.
        relation boss(Id, Id);
        relation chief(Id, Id);
        boss(x, y) <-- link(x, r, y), if *r == reports_to;
        chief(x, y) <-- boss(x, y);
        chief(x, z) <-- chief(y, z), boss(x, y);
    };

    let steps = rows(direct.parent.iter().chain(direct.member.iter()).copied());
    let links = || direct.link.iter().copied();
    let chiefs = direct.chief.iter().map(|&(x, y)| (x, under, y));
    let seeds = rows(links().filter(|link| stated.is_individual(link.1)).chain(chiefs));
    let facts = if stated.chains.is_empty() { inherit(seeds, steps) } else { chain(seeds, steps, &stated.chains) };
    let others = links().filter(|link| !stated.is_individual(link.1)).chain(facts.iter().copied());
    let (ancestors, classes) = (direct.ancestor.iter().copied(), direct.class.iter().copied());
    stated.write(job, ancestors, classes, direct.synonym.iter().copied(), others)
}

/// Raises targets first and then lowers sources, so that no fact is found by both routes.
fn inherit(seeds: Rows<Triple>, steps: Rows<Pair>) -> Rows<Triple> {
    let result = datalog! {
        relation step(Id, Id) = steps;
        relation raised(Id, Id, Id) = seeds;
        relation fact(Id, Id, Id);
        raised(s, r, above) <-- raised(s, r, t), step(t, above);
        fact(s, r, t) <-- raised(s, r, t);
        fact(below, r, t) <-- fact(s, r, t), step(below, s);
    };
    result.fact
}

/// As [`inherit`], with the chain rules made linear: a direct fact, followed by any fact.
fn chain(seeds: Rows<Triple>, steps: Rows<Pair>, chains: &[Pair]) -> Rows<Triple> {
    let firsts =
        chains.iter().flat_map(|&(r, q)| seeds.iter().filter(move |f| f.1 == r).map(move |f| (f.0, r, f.2, q)));
    let firsts = rows(firsts);
    let result = datalog! {
        relation step(Id, Id) = steps;
        relation first(Id, Id, Id, Id) = firsts;
        relation raised(Id, Id, Id) = seeds;
        relation fact(Id, Id, Id);
        raised(s, r, above) <-- raised(s, r, t), step(t, above);
        fact(s, r, t) <-- raised(s, r, t);
        fact(below, r, t) <-- fact(s, r, t), step(below, s);
        fact(x, r, z) <-- fact(y, q, z), first(x, r, y, q);
    };
    result.fact
}
