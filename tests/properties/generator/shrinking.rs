//! Makes a failing case smaller by leaving things out, never in a way that leaves a variable unbound.

use proptest::strategy::ValueTree;

use super::Case;
use crate::model::{Formula, Head, Name, Statement};

pub struct Shrinker {
    /// The smallest case known to fail.
    failing: Case,
    /// The case on trial, if any.
    trial: Option<Case>,
    /// Which of the cases smaller than `failing` is next. It wraps round, since one cut can make room for another.
    next: usize,
    passed_in_a_row: usize,
}

impl Shrinker {
    pub fn new(failing: Case) -> Self {
        Shrinker { failing, trial: None, next: 0, passed_in_a_row: 0 }
    }

    fn propose(&mut self) -> bool {
        let mut cases = smaller(&self.failing);
        self.trial = (self.passed_in_a_row < cases.len()).then(|| {
            self.next %= cases.len();
            cases.swap_remove(self.next)
        });
        self.trial.is_some()
    }
}

impl ValueTree for Shrinker {
    type Value = Case;

    fn current(&self) -> Case {
        self.trial.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(trial) = self.trial.take() {
            (self.failing, self.passed_in_a_row) = (trial, 0);
        }
        self.propose()
    }

    fn complicate(&mut self) -> bool {
        self.next += 1;
        self.passed_in_a_row += 1;
        self.propose()
    }
}

fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
    [&items[..index], &items[index + 1..]].concat()
}

fn smaller(case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut edit = |change: &dyn Fn(&mut Case)| {
        cases.push(case.clone());
        change(cases.last_mut().unwrap());
    };
    for (index, query) in case.queries.iter().enumerate() {
        edit(&|case| case.queries = without(&case.queries, index));
        if let Formula::And(parts) = query {
            for parts in shorter(parts, &[]) {
                edit(&|case| case.queries[index] = Formula::And(parts.clone()));
            }
        }
    }
    let statements = &case.program.statements;
    let run = statements.len().div_ceil(40).max(1);
    for start in (0..statements.len()).step_by(run) {
        edit(&|case| drop(case.program.statements.drain(start..statements.len().min(start + run))));
    }
    for (index, statement) in statements.iter().enumerate() {
        let Statement::Rule(rule) = statement else { continue };
        let mut rewrite = |body: Vec<Formula>, heads: Vec<Head>| {
            let rule = crate::model::Rule { body, heads, ..*rule };
            edit(&|case| case.program.statements[index] = Statement::Rule(rule.clone()));
        };
        let needed: Vec<_> = rule.heads.iter().flat_map(Head::variables).collect();
        shorter(&rule.body, &needed).into_iter().for_each(|body| rewrite(body, rule.heads.clone()));
        if rule.heads.len() > 1 + rule.new_variables().len() {
            let spare = (0..rule.heads.len()).filter(|&head| !matches!(rule.heads[head], Head::New(_)));
            spare.for_each(|head| rewrite(rule.body.clone(), without(&rule.heads, head)));
        }
    }
    cases
}

/// The conjunction less one part, where each of that part's variables is bound by an atom that stays or is not used.
fn shorter(parts: &[Formula], needed: &[Name]) -> Vec<Vec<Formula>> {
    let cuts = (0..parts.len()).filter_map(|index| {
        let rest = without(parts, index);
        let spared = |variable: &Name| {
            let users: Vec<_> = rest.iter().filter(|part| part.variables().contains(variable)).collect();
            users.iter().any(|part| part.is_atom()) || (users.is_empty() && !needed.contains(variable))
        };
        (!rest.is_empty() && parts[index].variables().iter().all(spared)).then_some(rest)
    });
    cuts.collect()
}
