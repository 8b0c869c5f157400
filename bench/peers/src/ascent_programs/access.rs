//! `access.fh`.

use super::rows;
use crate::datalog;
use peers::{Id, Job};
use std::io;

pub fn run(job: &mut Job) -> io::Result<usize> {
    let active = job.id("active");
    let mut pairs = |table: &str| job.pairs(&format!("access-{table}")).map(rows);
    let (joined, subgroup, works_for) = (pairs("joined")?, pairs("subgroup")?, pairs("works_for")?);
    let (admits, shared_with, contains) = (pairs("admits")?, pairs("shared_with")?, pairs("contains")?);
    let (kind, owner, status) = (pairs("kind")?, pairs("owner")?, pairs("status")?);
    let mut triples = |table: &str| job.triples(&format!("access-{table}")).map(rows);
    let (grant, passes) = (triples("grant")?, triples("passes")?);
    let (enrols, delegates) = (triples("enrols")?, triples("delegates")?);
    let result = datalog! {
        relation joined(Id, Id) = joined;
        relation subgroup(Id, Id) = subgroup;
        relation works_for(Id, Id) = works_for;
        relation admits(Id, Id) = admits;
        relation shared_with(Id, Id) = shared_with;
        relation contains(Id, Id) = contains;
        relation kind(Id, Id) = kind;
        relation owner(Id, Id) = owner;
        relation status(Id, Id) = status;
        relation grant(Id, Id, Id) = grant;
        relation passes(Id, Id, Id) = passes;
        relation enrols(Id, Id, Id) = enrols;
        relation delegates(Id, Id, Id) = delegates;
        relation member(Id, Id);
        relation holds(Id, Id, Id);
        member(u, g) <-- joined(u, g);
        member(u, h) <-- member(u, g), subgroup(g, h), works_for(u, o), admits(h, o);
        holds(u, r, x) <-- member(u, g), grant(g, r, x), works_for(u, o), shared_with(x, o);

        // The joins that do not depend on a user are done once.
        relation step(Id, Id, Id, Id);
        relation deputy(Id, Id, Id);
        step(x, r, y, q) <-- contains(x, y), kind(y, k), passes(r, k, q);
        deputy(u, r, v) <-- delegates(u, r, v), status(v, s), if *s == active;

        // `if true` makes Ascent scan the new rows of `holds`, where it would keep an index of it for each join.
        relation offered(Id, Id, Id, Id);
        member(u, g) <-- holds(u, r, x), if true, enrols(x, r, g), works_for(u, o), admits(g, o);
        holds(u, q, y) <-- holds(u, r, x), if true, step(x, r, y, q);
        offered(v, g, r, x) <-- holds(u, r, x), if true, owner(x, g), deputy(u, r, v);
        holds(v, r, x) <-- offered(v, g, r, x), member(v, g);
    };
    job.write::<3>("holds", result.holds.iter().copied())?;
    job.write::<2>("member", result.member.iter().copied())?;
    Ok(result.holds.len())
}
