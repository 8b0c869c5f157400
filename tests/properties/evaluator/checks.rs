//! Violations: comparisons, `false` and contradictions.

use std::collections::BTreeSet;

use super::formulas::{Reader, value};
use super::standard_rules::Standard;
use super::world::World;
use super::{Budget, Stop, scope};
use crate::model::{Formula, Head, Name, Program, Statement, Term, name};

pub fn violations(
    program: &Program,
    standard: &Standard,
    world: &World,
    budget: &Budget,
) -> Result<BTreeSet<[Name; 5]>, Stop> {
    let reader = Reader::of(world, standard, budget);
    let below = below(world);
    let is_class = |entity: Name| below.iter().any(|&(_, upper)| upper == entity);
    let fails = |left, operator, right| !is_class(left) && !is_class(right) && !reader.compare(left, operator, right);
    let mut found = BTreeSet::new();

    for statement in &program.statements {
        if let Statement::Comparison(left, operator, right) = *statement
            && fails(left, operator, right)
        {
            found.insert(["stated", left, operator, right, ""]);
        }
    }

    for rule in program.rules().filter(|rule| rule.heads.iter().any(Head::is_check)) {
        let mut body = scope::resolve(&Formula::And(rule.body.clone()), false);
        body.free.sort_unstable();
        for bindings in reader.matches(&body.formula, &body.free, &Vec::new())? {
            let fill = |term: &Term| value(term, &bindings).unwrap();
            let pairs = body.free.iter().map(|variable| format!("{variable}={}", fill(&Term::Variable(variable))));
            let detail = name(&pairs.collect::<Vec<_>>().join(" "));
            found.extend(rule.heads.iter().filter_map(|head| match head {
                Head::False => Some([rule.name, "", "", "", detail]),
                Head::Comparison(left, operator, right) if fails(fill(left), operator, fill(right)) => {
                    Some([rule.name, fill(left), operator, fill(right), detail])
                }
                _ => None,
            }));
        }
    }

    if standard.is_on("contradiction") {
        let pointed =
            |x, r, y| world.direct.has(&[x, r, y]) || !world.targets(x, r).into_iter().any(|z| below.contains(&(z, y)));
        for [x, r, y] in world.facts.triples() {
            for q in world.targets(r, "contradicts") {
                if world.facts.has(&[x, q, y]) && pointed(x, r, y) && pointed(x, q, y) {
                    found.insert(["contradiction", x, r.min(q), y, name(&format!("contradicts {}", r.max(q)))]);
                }
            }
        }
    }
    Ok(found)
}

/// The pairs in which the first is below the second.
fn below(world: &World) -> BTreeSet<(Name, Name)> {
    let mut leads = BTreeSet::new();
    for &start in &world.entities {
        let mut open = vec![start];
        while let Some(at) = open.pop() {
            let above = [world.targets(at, "isa"), world.targets(at, "in")].concat();
            open.extend(above.into_iter().filter(|&next| leads.insert((start, next))));
        }
    }
    leads.iter().copied().filter(|&(a, b)| !leads.contains(&(b, a))).collect()
}
