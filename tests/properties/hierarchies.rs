//! A hierarchy answers as plain search over its facts does, while facts come and go.

use std::collections::BTreeSet;

use factheap::{Database, Loader, Relative};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::generator::profile::SMALL;
use crate::trials::{hold, runner, same_bag};

const ENTITIES: usize = 12;
const RELATIONSHIPS: [&str; 3] = ["isa", "needs", "synonym"];

type Fact = (usize, &'static str, usize);
type Pairs = BTreeSet<(usize, usize)>;

fn name(entity: usize) -> String {
    format!("e{entity:02}")
}

/// The ends of each chain of one or more arcs.
fn chains(arcs: &Pairs) -> Pairs {
    let (mut found, mut open) = (arcs.clone(), Vec::from_iter(arcs.iter().copied()));
    while let Some((from, via)) = open.pop() {
        let onward = arcs.iter().filter(|arc| arc.0 == via).map(|arc| (from, arc.1));
        open.extend(onward.filter(|&pair| found.insert(pair)));
    }
    found
}

fn compare(database: &Database, facts: &BTreeSet<Fact>, relationship: &str) -> Result<(), TestCaseError> {
    let of = |wanted: &str| Pairs::from_iter(facts.iter().filter(|fact| fact.1 == wanted).map(|fact| (fact.0, fact.2)));
    let all = || 0..ENTITIES;
    let stated: Pairs = of("synonym").iter().flat_map(|&(a, b)| [(a, b), (b, a)]).chain(all().zip(all())).collect();
    let is_isa = relationship == "isa";
    let (same, arcs) = if is_isa {
        (chains(&stated), &of("isa") | &stated)
    } else {
        let isa = chains(&(&of("isa") | &stated));
        (isa.iter().copied().filter(|&(a, b)| isa.contains(&(b, a))).collect(), of(relationship))
    };
    let alike = |a| same.iter().filter(move |pair| pair.0 == a).map(|pair| pair.1);
    let adjacent: Pairs =
        arcs.iter().flat_map(|&(a, b)| alike(a).flat_map(move |a| alike(b).map(move |b| (a, b)))).collect();
    let reachable = chains(&adjacent);
    let under = |a, b| same.contains(&(a, b)) || reachable.contains(&(a, b));

    let hierarchy = database.hierarchy(relationship);
    let nodes: Vec<_> = all().filter_map(|entity| Some((entity, hierarchy.node(&name(entity))?))).collect();
    for &(a, node) in &nodes {
        let sorted = |found: Vec<Relative<'_>>| {
            let mut found: Vec<_> = found.iter().map(|it| (it.name().to_owned(), it.is_adjacent())).collect();
            found.sort();
            found
        };
        let expected = |pairs: &Pairs, upward: bool| -> Vec<_> {
            let pair = |b| if upward { (a, b) } else { (b, a) };
            let listed = all().filter(|&b| pairs.contains(&pair(b)) && !(is_isa && a == b));
            listed.map(|b| (name(b), adjacent.contains(&pair(b)))).collect()
        };
        prop_assert_eq!(sorted(node.parents().collect()), expected(&adjacent, true));
        prop_assert_eq!(sorted(node.children().collect()), expected(&adjacent, false));
        prop_assert_eq!(sorted(node.ancestors().collect()), expected(&reachable, true));
        prop_assert_eq!(sorted(node.descendants().collect()), expected(&reachable, false));
        for (b, other) in nodes.iter().copied() {
            prop_assert_eq!(other.subsumes(&node), under(a, b), "{} under {}", a, b);
            let common: Vec<_> = all().filter(|&c| under(a, c) && under(b, c)).collect();
            let lowest = common.iter().filter(|&&c| common.iter().all(|&d| !under(d, c) || under(c, d)));
            prop_assert_eq!(node.lowest_common_ancestors(&other), Vec::from_iter(lowest.map(|&c| name(c))));
        }
    }
    let around = |a| Vec::from_iter(all().filter(|&b| reachable.contains(&(a, b)) && reachable.contains(&(b, a))));
    let is_loop = |members: &Vec<usize>| members.iter().any(|&b| !is_isa || !same.contains(&(members[0], b)));
    let loops: BTreeSet<Vec<_>> =
        all().map(around).filter(is_loop).map(|it| it.into_iter().map(name).collect()).collect();
    prop_assert_eq!(hierarchy.loops(), Vec::from_iter(loops));
    Ok(())
}

#[test]
fn every_answer_is_that_of_plain_search_as_facts_come_and_go() {
    // Most facts lead from a higher number to a lower one, or all would soon be one loop.
    let fact = (0..ENTITIES, 0..13_usize, 0..ENTITIES, 0..5).prop_map(|(a, kind, b, turned)| {
        let (source, target) = if turned == 0 { (a, b) } else { (a.max(b), a.min(b)) };
        (source, RELATIONSHIPS[kind / 6], target)
    });
    let spelled =
        |&(source, relationship, target): &Fact| format!("({} {relationship} {}).", name(source), name(target));
    let changes = (vec(fact.clone(), 0..36), vec((fact, any::<prop::sample::Index>()), 2));
    let outcome = runner("hierarchies", 60).run(&changes, |(facts, changes)| {
        let mut facts = BTreeSet::from_iter(facts);
        let mut database = Loader::new().text("case", String::from_iter(facts.iter().map(spelled))).close()?;
        let compare_both = |database: &Database, facts: &BTreeSet<Fact>| {
            RELATIONSHIPS[..2].iter().try_for_each(|relationship| compare(database, facts, relationship))
        };
        compare_both(&database, &facts)?;
        for (added, removed) in changes {
            database.add(&spelled(&added))?;
            facts.insert(added);
            compare_both(&database, &facts)?;
            let removed = *removed.get(&Vec::from_iter(facts.iter().copied()));
            database.remove(&spelled(&removed))?;
            facts.remove(&removed);
            compare_both(&database, &facts)?;
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn ancestors_are_the_chains_of_direct_facts_under_rules_and_switches() {
    hold("ancestors", &SMALL, 10, |case, closure| {
        let Some(direct) = closure.map(|closure| closure.direct()) else { return Ok(()) };
        // `literal` makes inherited facts direct, and they are still no arcs.
        if case.program.to_string().contains("@include literal") {
            return Ok(());
        }
        let database = Loader::new().text("case", case.program.to_string()).close().map_err(|it| it.to_string())?;
        let sources: BTreeSet<_> =
            direct.iter().filter(|fact| fact[1] != "in").map(|fact| (fact[1], fact[0])).collect();
        sources.into_iter().try_for_each(|(relationship, source)| {
            let (mut reached, mut open) = (BTreeSet::new(), vec![source]);
            while let Some(from) = open.pop() {
                let onward = direct.iter().filter(|fact| fact[..2] == [from, relationship]).map(|fact| fact[2]);
                open.extend(onward.filter(|&target| reached.insert(target)));
            }
            reached.retain(|&target| target != source || !["isa", "synonym"].contains(&relationship));
            let hierarchy = database.hierarchy(relationship);
            let found = hierarchy.node(source).into_iter().flat_map(|node| node.ancestors());
            let found = found.map(|ancestor| ancestor.name().to_owned()).collect();
            same_bag(&format!("{relationship} from {source}"), found, reached.into_iter().map(String::from).collect())
        })
    });
}
