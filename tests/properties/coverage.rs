//! The generators reach what they are meant to: agreement on programs in which nothing happens would prove nothing.

use proptest::strategy::{Strategy, ValueTree};

use crate::evaluator::{Closure, Stop};
use crate::generator::Case;
use crate::generator::profile::{self, Profile};
use crate::model::{Formula, Head, Name, Term};
use crate::trials::runner;

type Sample = Vec<(Case, Result<Closure, Stop>)>;

fn sample(profile: &Profile, size: usize) -> Sample {
    let mut runner = runner(profile.name, 1);
    let cases = (0..size).map(|_| profile.new_tree(&mut runner).unwrap().current());
    cases.map(|case| (case.clone(), Closure::of(&case.program))).collect()
}

/// Asserts that at least `percent` of the sample has a closure that passes the test.
fn share(sample: &Sample, what: &str, percent: usize, test: impl Fn(&Case, &Closure) -> bool) {
    let passed = sample.iter().filter(|(case, closure)| closure.as_ref().is_ok_and(|it| test(case, it))).count();
    println!("{what}: {passed} of {}", sample.len());
    assert!(passed * 100 >= percent * sample.len(), "only {passed} of {} programs {what}", sample.len());
}

#[test]
fn small_programs_infer_and_answer() {
    let mut refused = 0;
    for profile in &profile::SMALL {
        println!("# {}", profile.name);
        let sample = sample(profile, 40);
        refused += sample.iter().filter(|(_, closure)| matches!(closure, Err(Stop::Refused))).count();
        share(&sample, "have a closure", 65, |_, _| true);
        share(&sample, "answer two queries", 35, |case, closure| {
            case.valid_queries().filter(|query| closure.query(query).is_ok_and(|it| !it.rows.is_empty())).count() >= 2
        });
        if profile.predicates < 100 {
            share(&sample, "inherit", 20, |_, it| it.facts().len() > it.direct().len() + it.composed().len());
        }
        if profile.rules.0 > 0 {
            share(&sample, "fire a rule", 20, |_, closure| closure.rules_fired);
        }
        if profile.checks > 50 {
            share(&sample, "are violated", 25, |_, closure| closure.violations().is_ok_and(|it| !it.is_empty()));
        }
        if profile.composition > 0 {
            share(&sample, "compose", 30, |_, closure| !closure.composed().is_empty());
        }
    }
    println!("refused: {refused}");
    assert!(refused > 0, "no program is refused");
}

/// Whether a stored fact holds an entity that passes the test and is written nowhere in the program.
fn makes(case: &Case, closure: &Closure, test: impl Fn(Name) -> bool) -> bool {
    let text = case.program.to_string();
    closure.facts().into_iter().flatten().any(|entity| test(entity) && !text.contains(entity))
}

/// Whether the conjunction has a match, and a template of it has a variable in a nested fact.
fn takes_apart(parts: &[Formula], closure: &Closure) -> bool {
    let is_pattern = |term: &Term| matches!(term, Term::Nested(..)) && !term.variables().is_empty();
    parts.iter().any(|part| matches!(part, Formula::Template { terms, .. } if terms.iter().any(is_pattern)))
        && closure.query(&Formula::And(parts.to_vec())).is_ok_and(|it| !it.rows.is_empty())
}

#[test]
fn nested_rules_fire() {
    let sample = sample(&profile::NESTING, 100);
    share(&sample, "conclude from the parts of a fact", 12, |case, closure| {
        let mut concluding = case.program.rules().filter(|rule| !rule.heads.iter().all(Head::is_check));
        closure.rules_fired && concluding.any(|rule| takes_apart(&rule.body, closure))
    });
    share(&sample, "answer with the parts of a fact", 30, |case, closure| {
        case.valid_queries().any(|query| matches!(query, Formula::And(parts) if takes_apart(parts, closure)))
    });
    share(&sample, "make a fact an entity", 10, |case, closure| makes(case, closure, |it| it.starts_with("<<")));
}

#[test]
fn creative_rules_fire() {
    let sample = sample(&profile::CREATION, 100);
    share(&sample, "create", 25, |case, closure| makes(case, closure, |it| it.starts_with("new~")));
    share(&sample, "create for what was created", 1, |case, closure| makes(case, closure, |it| it.ends_with("~2")));
}

#[test]
fn large_programs_grow_large_relations() {
    share(&sample(&profile::LARGE, 6), "conclude a hundred rows", 15, |case, closure| {
        let rows: usize = case.program.predicates().into_iter().map(|it| closure.rows(it).len()).sum();
        rows > case.program.statements.len() + 100
    });
}
