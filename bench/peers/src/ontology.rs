//! The stated facts of wordnet, go or company, sorted into the tables that a peer's standard rules start from.
//!
//! A peer is specialized as its user would specialize it: it leaves out the rules that cannot fire on these inputs.

use crate::{Id, Job, Pair, Triple};
use std::io;

/// A workload's stated facts, and the constants of its own rules.
#[derive(Default)]
pub struct Ontology {
    /// Each `isa` fact, and each `synonym` fact both ways round.
    pub parents: Vec<Pair>,
    /// Each `in` fact, with those that company's `well_paid` rule concludes.
    pub members: Vec<Pair>,
    /// Each `inverse` fact, both ways round.
    pub inverses: Vec<Pair>,
    /// All facts but those of `isa`, `in` and `synonym`; `inverse` and `contradicts` both ways round.
    pub links: Vec<Triple>,
    /// go's rules: `(r, q)` stands for `(x r z) :- (x r y), (y q z)`.
    pub chains: Vec<Pair>,
    /// company's `reports_to`.
    pub reports_to: Id,
    /// company's `under`, the transitive closure of `reports_to`.
    pub under: Id,
    class_relationships: Vec<Id>,
    hierarchy: [Id; 3],
}

impl Ontology {
    /// Reads the workload's table, and the facts in its rule file.
    pub fn read(job: &mut Job) -> io::Result<Self> {
        let workload = job.workload.clone();
        let mut stated = job.triples(&workload)?;
        for line in job.text(&format!("{workload}.fh"))?.lines() {
            let fact = line.strip_prefix('(').and_then(|rest| rest.strip_suffix(")."));
            if let Some(&[s, r, t]) = fact.map(|fact| fact.split(' ').collect::<Vec<_>>()).as_deref() {
                stated.push((job.id(s), job.id(r), job.id(t)));
            }
        }

        let hierarchy @ [isa, within, synonym] = ["isa", "in", "synonym"].map(|name| job.id(name));
        let [inverse, contradicts, class] = ["inverse", "contradicts", "class_relationship"].map(|name| job.id(name));
        let [earns, well_paid, reports_to, under] = ["earns", "well_paid", "reports_to", "under"].map(|n| job.id(n));
        let class_relationships = vec![inverse, contradicts];
        let mut this = Self { reports_to, under, class_relationships, hierarchy, ..Self::default() };
        for (s, r, t) in stated {
            if r == isa {
                this.parents.push((s, t));
            } else if r == synonym {
                this.parents.extend([(s, t), (t, s)]);
            } else if r == within {
                this.members.push((s, t));
                this.class_relationships.extend((t == class).then_some(s));
            } else if r == inverse || r == contradicts {
                this.links.push((s, r, t));
                this.links.extend((s != t).then_some((t, r, s)));
            } else {
                this.links.push((s, r, t));
                if r == earns && job.name(t).parse().is_ok_and(|salary: i64| salary > 150_000) {
                    this.members.push((s, well_paid));
                }
            }
        }
        this.inverses = this.links.iter().filter(|link| link.1 == inverse).map(|&(r, _, q)| (r, q)).collect();
        if workload == "go" {
            let [part, has, regulates, occurs] = ["part_of", "has_part", "regulates", "occurs_in"].map(|n| job.id(n));
            this.chains = vec![(part, part), (has, has), (regulates, regulates), (occurs, part)];
        }
        Ok(this)
    }

    /// Whether facts of this relationship are inherited.
    pub fn is_individual(&self, relationship: Id) -> bool {
        !self.class_relationships.contains(&relationship)
    }

    /// Writes the closure from its `isa`, `in`, `synonym` and other facts, without the trivial ones, and counts it.
    pub fn write(
        &self,
        job: &Job,
        ancestors: impl Iterator<Item = Pair>,
        classes: impl Iterator<Item = Pair>,
        synonyms: impl Iterator<Item = Pair>,
        others: impl Iterator<Item = Triple>,
    ) -> io::Result<usize> {
        let [isa, within, synonym] = self.hierarchy;
        let mut count = 0;
        let mut facts = (ancestors.filter(|(a, b)| a != b).map(|(a, b)| (a, isa, b)))
            .chain(classes.map(|(a, b)| (a, within, b)))
            .chain(synonyms.map(|(a, b)| (a, synonym, b)))
            .chain(others);
        job.write::<3>("facts", facts.by_ref().inspect(|_| count += 1))?;
        Ok(count + facts.count())
    }
}
