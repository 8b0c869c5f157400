//! The user's rules, and the rounds that give `not`, `forall` and aggregates their meaning.

use super::creation::{self, with_new_entities};
use super::formulas::{Reader, value};
use super::standard_rules::Standard;
use super::world::World;
use super::{Budget, Stop, scope};
use crate::model::{Formula, Head, Name, Program, Statement, Term};

/// Rounds after which a program is taken never to settle, as when a count feeds itself.
const MOST_ROUNDS: usize = 24;

/// The last round, and whether it differs from round 0.
pub fn run(program: &Program, standard: &Standard, budget: &Budget) -> Result<(World, bool), Stop> {
    let mut stated = World::default();
    for statement in &program.statements {
        match statement {
            Statement::Fact(fact) => standard.add(&mut stated, *fact, true),
            Statement::Inherited(fact) => standard.add(&mut stated, *fact, false),
            Statement::Row(predicate, row) => stated.add_row(predicate, row),
            _ => false,
        };
    }
    close(&mut stated, standard, budget)?;

    let mut rounds = vec![stated];
    while rounds.len() < MOST_ROUNDS {
        let (first, before) = (&rounds[0], &rounds[rounds.len() - 1]);
        // Every round holds round 0, so starting there gives the same least set as starting from the stated facts.
        let mut world = first.clone();
        while apply_rules(program, &mut world, Reader { finished: before, ..Reader::of(first, standard, budget) })? {
            close(&mut world, standard, budget)?;
        }
        if world == *before {
            let fired = world != *first;
            return Ok((world, fired));
        }
        if rounds.contains(&world) {
            return Err(Stop::Refused);
        }
        rounds.push(world);
    }
    Err(Stop::TooLarge)
}

/// Applies the standard rules until nothing is new.
fn close(world: &mut World, standard: &Standard, budget: &Budget) -> Result<(), Stop> {
    loop {
        let consequences = standard.consequences(world);
        budget.spend(consequences.len() / 2)?;
        let mut changed = false;
        for (fact, direct) in consequences {
            changed |= standard.add(world, fact, direct);
        }
        if !changed {
            return Ok(());
        }
    }
}

/// Applies each of the user's rules once. Returns whether anything is new.
fn apply_rules(program: &Program, world: &mut World, round: Reader) -> Result<bool, Stop> {
    let mut changed = false;
    for rule in program.rules().filter(|rule| !rule.heads.iter().all(Head::is_check)) {
        let body = scope::resolve(&Formula::And(rule.body.clone()), false).formula;
        let concludes_facts = rule.heads.iter().any(|head| matches!(head, Head::Template(_)));
        for only_direct in if concludes_facts { &[false, true][..] } else { &[false] }.iter().copied() {
            let matches = Reader { world, only_direct, ..round }.matches(&body, &[], &Vec::new())?;
            for found in matches {
                let bindings = with_new_entities(rule, &found);
                let fill = |term: &Term| -> Name { value(term, &bindings).expect("the body binds the head") };
                for head in rule.heads.iter().filter(|head| !head.is_check()) {
                    let fresh = head.terms().into_iter().map(|it| fill(&it)).filter(|it| !world.entities.contains(it));
                    round.budget.spend(fresh.map(creation::cost).fold(0, usize::saturating_add))?;
                    changed |= match head {
                        Head::Template(terms) => round.standard.add(world, terms.each_ref().map(fill), only_direct),
                        Head::Predicate(name, terms) => world.add_row(name, &Vec::from_iter(terms.iter().map(fill))),
                        Head::Comparison(..) | Head::False | Head::New(_) => false,
                    };
                }
            }
        }
    }
    Ok(changed)
}
