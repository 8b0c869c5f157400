//! Holds paths, and their order, to a plain search from one end, with the path map and without it.

use crate::trials::runner;
use factheap::{Loader, Path};
use proptest::prelude::*;
use proptest::{collection::vec, option};
use std::collections::BTreeSet;

const RELATIONSHIPS: [&str; 8] = ["r", "q", "p", "r", "q", "in", "isa", "synonym"];
const SCHEMAS: [&str; 5] =
    ["", "(r inverse q).", "(r isa p). (?x q ?y), (?y q ?z) => (?x p ?z).", "@include literal.", "@exclude synonym."];

/// A relationship, whether it is followed backward, and the entity that it leads to.
type Step<'a> = (&'a str, bool, &'a str);

/// Adds every way to go on from `path`, by at most `left` links, to `found`.
fn extend<'a>(
    facts: &'a [[String; 3]],
    start: &str,
    path: &mut Vec<Step<'a>>,
    left: usize,
    found: &mut Vec<Vec<Step<'a>>>,
) {
    found.push(path.clone());
    let at = path.last().map_or(start, |step| step.2);
    for [source, relationship, target] in facts.iter().filter(|_| left > 0) {
        for (near, far, backward) in [(source, target, false), (target, source, true)] {
            if near == at && far != start && path.iter().all(|step| step.2 != far) {
                path.push((relationship, backward, far));
                extend(facts, start, path, left - 1, found);
                path.pop();
            }
        }
    }
}

fn steps<'a>(path: &Path<'a>) -> Vec<Step<'a>> {
    path.links().iter().map(|link| (link.relationship(), link.is_backward(), link.to())).collect()
}

#[test]
fn paths_are_those_of_a_plain_search() {
    let relationship = || 0..RELATIONSHIPS.len();
    let filters = (option::weighted(0.2, vec(relationship(), 1..4)), option::weighted(0.3, relationship()));
    let question = (0..99usize, 0..99usize, any::<[bool; 3]>(), option::of(0..11usize), filters);
    let cases = (vec((0..10, relationship(), 0..10), 1..16), 0..SCHEMAS.len(), vec(question, 8));
    let outcome = runner("paths", 250).run(&cases, |(arcs, schema, questions)| {
        let stated = arcs.iter().map(|&(s, r, t)| [format!("e{s}"), RELATIONSHIPS[r].into(), format!("e{t}")]);
        let stated: BTreeSet<[String; 3]> = stated.collect();
        let text: String = arcs.iter().map(|&(s, r, t)| format!("(e{s} {} e{t}).", RELATIONSHIPS[r])).collect();
        let database = Loader::new().text("facts", text + " " + SCHEMAS[schema]).close().unwrap();
        let mut direct = BTreeSet::new();
        let names = |fact: factheap::Fact<'_>| [fact.source(), fact.relationship(), fact.target()].map(String::from);
        database.facts().direct().for_each(|fact| _ = direct.insert(names(fact))).unwrap();
        let entities = Vec::from_iter(stated.iter().filter(|[s, _, t]| s != t).flat_map(|[s, _, t]| [s, t]));
        prop_assume!(!entities.is_empty());

        for (from, to, [all, to_class, is_direct], longest, (through, skip)) in questions {
            let [from, to] = [from, to].map(|at| entities[at % entities.len()].as_str());
            // Direct facts are dense, and the plain search cannot go far in them.
            let longest = if is_direct { Some(longest.unwrap_or(3) % 4) } else { longest };
            let mut facts = Vec::from_iter(if is_direct { &direct } else { &stated }.iter().cloned());
            let mut search = database.paths(from, to);
            if let Some(through) = through {
                facts.retain(|fact| through.iter().any(|&at| fact[1] == RELATIONSHIPS[at]));
                search = through.iter().fold(search, |search, &at| search.through(RELATIONSHIPS[at]));
            }
            if let Some(at) = skip {
                facts.retain(|fact| fact[1] != RELATIONSHIPS[at]);
                search = search.skip(RELATIONSHIPS[at]);
            }
            search = if all { search.all() } else { search };
            search = if to_class { search.to_class() } else { search };
            search = if is_direct { search.direct() } else { search };
            search = longest.into_iter().fold(search, |search, links| search.max_length(links));

            let is_member = |end: &str| end != from && direct.contains(&[end, "in", to].map(String::from));
            let mut expected = Vec::new();
            extend(&facts, from, &mut Vec::new(), longest.unwrap_or(if all { 4 } else { 10 }), &mut expected);
            expected.retain(|path| {
                let end = path.last().map_or(from, |step| step.2);
                if to_class { is_member(end) } else { end == to }
            });
            expected.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
            let shortest = expected.first().map(Vec::len);
            expected.retain(|path| all || Some(path.len()) == shortest);
            for search in [search.clone(), search.unpruned()] {
                let found = Vec::from_iter(search.clone().find().map(|path| steps(&path.unwrap())));
                prop_assert_eq!(&found, &expected, "{:?}", search);
            }
        }
        Ok(())
    });
    outcome.unwrap();
}
