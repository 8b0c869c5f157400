//! Names in a query that are no entity, which are most often misspelled.

use factheap_engine::Closure;
use factheap_parser::ast::{Expression, Formula, Spanned, Term};
use factheap_parser::{Diagnostic, Source, Span, is_number, spell};
use factheap_rules::{builtin, did_you_mean};
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Entity,
    Relationship,
    /// In a comparison or a calculation, where any number will do.
    Operand,
}

/// A warning for the first use of each name that the closure does not have.
pub(super) fn warn(closure: &Closure, source: &Source, formula: &Spanned<Formula>) -> Vec<Diagnostic> {
    let mut uses = Uses::default();
    uses.formula(&formula.node);
    let (mut warned, mut warnings) = (HashSet::new(), Vec::new());
    for (name, role, span) in uses.0 {
        let known = |id| id <= builtin::CLASS_RELATIONSHIP || closure.is_entity(id);
        if closure.program().symbols.find(name).is_some_and(known) || role == Role::Operand && is_number(name) {
            continue;
        }
        let composed = role == Role::Relationship && looks_composed(closure, name);
        if composed && closure.program().switches.longest_chain() > 1 || !warned.insert(name) {
            continue;
        }
        let mut warning = no_such_entity(closure, name);
        if composed {
            warning.mend = "it looks like a composed relationship: turn composition on, as with `--limit 2`".into();
        }
        warnings.push(warning.at(source, span));
    }
    warnings
}

pub(super) fn no_such_entity(closure: &Closure, name: &str) -> Diagnostic {
    let mend = did_you_mean(name, closure.entities().into_iter().map(|id| closure.name(id)))
        .unwrap_or_else(|| "check its spelling and the files given; a variable starts with `?`".into());
    Diagnostic::warning(format!("no such entity: `{}`", spell(name)), mend)
}

/// Whether `name` starts and ends with a relationship, as the name of a chain of links does.
fn looks_composed(closure: &Closure, name: &str) -> bool {
    let links: Vec<_> = closure.relationships().into_iter().map(|id| closure.name(id)).collect();
    links.iter().any(|link| name.strip_prefix(link).is_some_and(|rest| rest.starts_with('.')))
        && links.iter().any(|link| name.strip_suffix(link).is_some_and(|rest| rest.ends_with('.')))
}

/// The names of a formula, in the order written.
#[derive(Default)]
struct Uses<'a>(Vec<(&'a str, Role, Span)>);

impl<'a> Uses<'a> {
    fn formula(&mut self, formula: &'a Formula) {
        match formula {
            Formula::Template { terms: [source, relationship, target], .. } => {
                self.term(source, Role::Entity);
                self.term(relationship, Role::Relationship);
                self.term(target, Role::Entity);
            }
            Formula::Predicate(_, terms) => terms.iter().for_each(|term| self.term(term, Role::Entity)),
            Formula::Compare(left, _, right) => {
                [left, right].into_iter().for_each(|term| self.term(term, Role::Operand))
            }
            Formula::False => {}
            Formula::And(parts) | Formula::Or(parts) => parts.iter().for_each(|part| self.formula(&part.node)),
            Formula::Not(body) | Formula::Exists(_, body) | Formula::Aggregate { body, .. } => self.formula(&body.node),
            Formula::Forall { premise, conclusion, .. } => {
                premise.iter().chain([conclusion]).for_each(|part| self.formula(&part.node));
            }
            Formula::Let(_, expression) => self.expression(expression),
        }
    }

    fn expression(&mut self, expression: &'a Expression) {
        match expression {
            Expression::Term(term) => self.term(term, Role::Operand),
            Expression::Binary(left, _, right) => [left, right].into_iter().for_each(|side| self.expression(side)),
        }
    }

    fn term(&mut self, term: &'a Spanned<Term>, role: Role) {
        if let Term::Name(name) = &term.node {
            self.0.push((name, role, term.span));
        }
    }
}
