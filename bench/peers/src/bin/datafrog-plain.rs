//! The workloads as plain datafrog programs, which store every fact that they derive.

use datafrog::{Iteration, Relation, RelationLeaper};
use peers::{Id, Job, Ontology, Pair, Triple};
use std::io;

fn main() -> io::Result<()> {
    let job = &mut Job::from_arguments()?;
    let count = match job.workload.as_str() {
        "wordnet" | "go" | "company" => closure(job),
        "reach" => reach(job),
        "samegen" => same_generation(job),
        _ => Err(job.unsupported()),
    }?;
    println!("{count}");
    Ok(())
}

fn flipped(pairs: &[Pair]) -> impl Iterator<Item = Pair> {
    pairs.iter().map(|&(a, b)| (b, a))
}

/// The transitive closure of the edges, as `(to, from)`.
fn reached_from(edges: &Relation<Pair>) -> Relation<Pair> {
    let mut iteration = Iteration::new();
    let reached = iteration.variable::<Pair>("reached");
    reached.extend(flipped(edges));
    while iteration.changed() {
        reached.from_join(&reached, edges, |_, &from, &to| (to, from));
    }
    reached.complete()
}

fn reach(job: &mut Job) -> io::Result<usize> {
    let reached = reached_from(&job.pairs("reach")?.into());
    job.write::<2>("reach", flipped(&reached))?;
    Ok(reached.len())
}

fn same_generation(job: &mut Job) -> io::Result<usize> {
    let children: Relation<Pair> = flipped(&job.pairs("samegen")?).collect();
    let mut iteration = Iteration::new();
    let same = iteration.variable::<Pair>("same");
    let half = iteration.variable_indistinct::<Pair>("half");
    same.extend(Relation::from_join(&children, &children, |_, &x, &y| (x, y)).iter().filter(|(x, y)| x != y));
    while iteration.changed() {
        half.from_join(&same, &children, |_, &b, &x| (b, x));
        same.from_join(&half, &children, |_, &x, &y| (x, y));
    }
    let same = same.complete();
    job.write::<2>("same", same.iter().copied())?;
    Ok(same.len())
}

fn closure(job: &mut Job) -> io::Result<usize> {
    let stated = Ontology::read(job)?;
    let parents: Relation<Pair> = stated.parents.iter().collect();
    let descendants = reached_from(&parents);
    let mutual = |&(a, b): &Pair| a != b && descendants.binary_search(&(b, a)).is_ok();
    let synonyms: Relation<Pair> = descendants.iter().copied().filter(mutual).collect();

    let members: Relation<Pair> = stated.members.iter().collect();
    let members = Relation::from_join(&synonyms, &members, |_, &alias, &class| (alias, class)).merge(members);
    let ancestors: Relation<Pair> = flipped(&descendants).collect();
    let classes = Relation::from_join(&flipped(&members).collect(), &ancestors, |_, &x, &class| (x, class));
    let steps = parents.clone().merge(members.clone());
    let classes = classes.merge(members);

    let links = direct_links(&stated, &parents, &synonyms);
    let bosses = links.iter().filter(|link| link.1 == stated.reports_to).map(|&(x, _, y)| (x, y)).collect();
    let (mut seeds, uninherited): (Vec<Triple>, Vec<Triple>) = links.iter().partition(|f| stated.is_individual(f.1));
    seeds.extend(reached_from(&bosses).iter().map(|&(chief, x)| (x, stated.under, chief)));
    let facts = inherit(&seeds, &steps, &stated.chains);

    let others = uninherited.into_iter().chain(facts.iter().map(|&(s, (r, t))| (s, r, t)));
    stated.write(job, ancestors.iter().copied(), classes.iter().copied(), synonyms.iter().copied(), others)
}

/// The direct facts outside the hierarchy: synonyms swapped in, relationships generalized and inverted.
fn direct_links(stated: &Ontology, parents: &Relation<Pair>, synonyms: &Relation<Pair>) -> Relation<Triple> {
    let inverses: Relation<Pair> = stated.inverses.iter().collect();
    let mut iteration = Iteration::new();
    let links = iteration.variable::<Triple>("links");
    links.extend(&stated.links);
    while iteration.changed() {
        links.from_leapjoin(&links, synonyms.extend_with(|f: &Triple| f.0), |&(_, r, t), &s| (s, r, t));
        links.from_leapjoin(&links, synonyms.extend_with(|f: &Triple| f.2), |&(s, r, _), &t| (s, r, t));
        links.from_leapjoin(&links, parents.extend_with(|f: &Triple| f.1), |&(s, _, t), &q| (s, q, t));
        links.from_leapjoin(&links, inverses.extend_with(|f: &Triple| f.1), |&(s, _, t), &q| (t, q, s));
    }
    links.complete()
}

/// Raises targets, then lowers sources and applies the chain rules: a direct fact, followed by any fact.
fn inherit(seeds: &[Triple], steps: &Relation<Pair>, chains: &[Pair]) -> Relation<(Id, Pair)> {
    let mut iteration = Iteration::new();
    let raised = iteration.variable::<(Id, Pair)>("raised");
    raised.extend(seeds.iter().map(|&(s, r, t)| (t, (s, r))));
    while iteration.changed() {
        raised.from_join(&raised, steps, |_, &rest, &above| (above, rest));
    }

    let downward: Relation<Pair> = flipped(steps).collect();
    let firsts: Relation<(Pair, Pair)> = (chains.iter())
        .flat_map(|&(r, q)| seeds.iter().filter(move |f| f.1 == r).map(move |&(x, _, y)| ((y, q), (x, r))))
        .collect();
    let mut iteration = Iteration::new();
    let facts = iteration.variable::<(Id, Pair)>("facts");
    facts.extend(raised.complete().iter().map(|&(t, (s, r))| (s, (r, t))));
    while iteration.changed() {
        facts.from_join(&facts, &downward, |_, &rest, &below| (below, rest));
        if !firsts.is_empty() {
            let before = firsts.extend_with(|&(y, (q, _)): &(Id, Pair)| (y, q));
            facts.from_leapjoin(&facts, before, |&(_, (_, z)), &(x, r)| (x, (r, z)));
        }
    }
    facts.complete()
}
