//! When a formula holds. Every formula here has been through `scope`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::standard_rules::Standard;
use super::world::{Table, World};
use super::{Budget, Stop, numbers, scope};
use crate::model::{Expression, Formula, Name, Term};
use crate::nesting::{mention, mentioned};

/// Variables and their values.
pub type Bindings = Vec<(Name, Name)>;

fn lookup(bindings: &Bindings, variable: Name) -> Option<Name> {
    bindings.iter().find(|(bound, _)| *bound == variable).map(|(_, value)| *value)
}

/// The entity that a term stands for, if it stands for one yet.
pub fn value(term: &Term, bindings: &Bindings) -> Option<Name> {
    match term {
        Term::Entity(entity) => Some(entity),
        Term::Variable(variable) => lookup(bindings, variable),
        Term::Nested(negated, [source, relationship, target]) => Some(mention(
            *negated,
            [value(source, bindings)?, value(relationship, bindings)?, value(target, bindings)?],
        )),
        _ => None,
    }
}

/// The bindings under which the terms spell the row.
fn unify(terms: &[Term], row: &[Name], bindings: &Bindings) -> Option<Bindings> {
    let mut bindings = bindings.clone();
    for (term, &entity) in terms.iter().zip(row) {
        match (value(term, &bindings), term) {
            (Some(known), _) if known != entity => return None,
            (None, Term::Variable(variable)) => bindings.push((variable, entity)),
            (None, Term::Nested(negated, parts)) => {
                let (_, fact) = mentioned(entity).filter(|found| found.0 == *negated)?;
                bindings = unify(*parts, &fact, &bindings)?;
            }
            _ => {}
        }
    }
    Some(bindings)
}

/// The variables without which a part cannot be evaluated, and that have no value yet.
fn awaited(part: &Formula, bindings: &Bindings) -> Vec<Name> {
    let mut needed = match part {
        Formula::Let(_, expression) => expression.variables(),
        Formula::Aggregate { body, .. } => scope::free(body),
        _ => scope::free(part),
    };
    needed.retain(|variable| lookup(bindings, variable).is_none());
    needed
}

/// What a formula is matched against.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub world: &'a World,
    /// What `not`, `forall` and aggregates read.
    pub finished: &'a World,
    /// Whose synonyms `=`, `!=` and aggregates know.
    pub synonyms: &'a World,
    pub composed: Option<&'a Table>,
    /// Reads each template outside `not`, `forall` and aggregates as if it were marked `direct`.
    pub only_direct: bool,
    pub standard: &'a Standard,
    pub budget: &'a Budget,
}

impl<'a> Reader<'a> {
    /// Reads one finished world.
    pub fn of(world: &'a World, standard: &'a Standard, budget: &'a Budget) -> Self {
        Reader { world, finished: world, synonyms: world, composed: None, only_direct: false, standard, budget }
    }

    /// The distinct values of `columns` for which the formula holds. A column left unbound takes every entity.
    pub fn rows(&self, formula: &Formula, columns: &[Name], given: &Bindings) -> Result<BTreeSet<Vec<Name>>, Stop> {
        let matches = self.matches(formula, columns, given)?;
        Ok(matches.iter().map(|found| columns.iter().map(|column| lookup(found, column).unwrap()).collect()).collect())
    }

    /// The matches of the formula, each with a value for all of `wanted`.
    pub fn matches(&self, formula: &Formula, wanted: &[Name], given: &Bindings) -> Result<Vec<Bindings>, Stop> {
        let mut found = Vec::new();
        self.solve(&[formula], wanted, given, &mut found)?;
        Ok(found)
    }

    pub fn compare(&self, left: Name, operator: Name, right: Name) -> bool {
        let order = numbers::value(left).zip(numbers::value(right)).map(|(left, right)| left.cmp(&right));
        let equal = || order.is_some_and(|order| order.is_eq()) || self.standard.same(self.synonyms, left, right);
        match operator {
            "=" => equal(),
            "!=" => !equal(),
            "<" => order.is_some_and(|order| order.is_lt()),
            "<=" => order.is_some_and(|order| order.is_le()),
            ">" => order.is_some_and(|order| order.is_gt()),
            ">=" => order.is_some_and(|order| order.is_ge()),
            _ => unreachable!("{operator} is no comparison"),
        }
    }

    /// Matches a conjunction: first opens its brackets, then takes its templates and predicates, then whatever has
    /// the values that it needs. Only a variable that none of these binds ranges over all entities.
    fn solve(
        &self,
        parts: &[&Formula],
        wanted: &[Name],
        given: &Bindings,
        out: &mut Vec<Bindings>,
    ) -> Result<(), Stop> {
        self.budget.spend(1)?;
        let without = |index: usize| [&parts[..index], &parts[index + 1..]].concat();
        for (index, part) in parts.iter().enumerate() {
            let branches: Vec<Vec<&Formula>> = match part {
                Formula::And(inner) => vec![inner.iter().collect()],
                Formula::Exists(_, body) => vec![vec![body]],
                Formula::Or(branches) => branches.iter().map(|branch| vec![branch]).collect(),
                _ => continue,
            };
            return branches
                .into_iter()
                .try_for_each(|it| self.solve(&[without(index), it].concat(), wanted, given, out));
        }

        let known = |part: &Formula| part.variables().iter().filter(|it| lookup(given, it).is_some()).count();
        let atom = (0..parts.len()).filter(|&i| parts[i].is_atom()).min_by_key(|&i| Reverse(known(parts[i])));
        if let Some(index) = atom.or_else(|| parts.iter().position(|part| awaited(part, given).is_empty())) {
            let rest = without(index);
            return self.step(parts[index], given)?.iter().try_for_each(|next| self.solve(&rest, wanted, next, out));
        }

        let computed = |variable: Name| {
            parts
                .iter()
                .any(|it| matches!(it, Formula::Let(to, _) | Formula::Aggregate { result: to, .. } if *to == variable))
        };
        let mut open = parts.iter().flat_map(|part| awaited(part, given)).chain(wanted.iter().copied());
        let Some(variable) = open.find(|&it| lookup(given, it).is_none() && !computed(it)) else {
            assert!(parts.is_empty(), "these wait for each other: {parts:?}");
            out.push(given.clone());
            return Ok(());
        };
        let with = |entity| [given.as_slice(), &[(variable, entity)]].concat();
        self.world.entities.iter().try_for_each(|&entity| self.solve(parts, wanted, &with(entity), out))
    }

    /// The ways in which one part holds.
    fn step(&self, part: &Formula, given: &Bindings) -> Result<Vec<Bindings>, Stop> {
        let inside = Reader { world: self.finished, only_direct: false, ..*self };
        let when = |holds: bool| if holds { vec![given.clone()] } else { Vec::new() };
        let assign = |result: Name, number: Option<Decimal>| {
            Vec::from_iter(number.and_then(|number| unify(&[Term::Variable(result)], &[numbers::spell(number)], given)))
        };
        Ok(match part {
            Formula::Template { direct, terms } => self.template(*direct || self.only_direct, terms, given),
            Formula::Predicate(predicate, terms) => {
                self.world.predicates.get(predicate).map(|table| select(table, terms, given)).unwrap_or_default()
            }
            Formula::Comparison(left, operator, right) => {
                when(self.compare(value(left, given).unwrap(), operator, value(right, given).unwrap()))
            }
            Formula::Not(body) => when(inside.matches(body, &[], given)?.is_empty()),
            Formula::Forall { variables, condition, claim } => {
                let always = Formula::And(Vec::new());
                let wanted = [variables.clone(), scope::free(claim)].concat();
                for case in inside.matches(condition.as_deref().unwrap_or(&always), &wanted, given)? {
                    if inside.matches(claim, &[], &case)?.is_empty() {
                        return Ok(Vec::new());
                    }
                }
                when(true)
            }
            Formula::Let(result, expression) => assign(result, calculate(expression, given)?),
            Formula::Aggregate { result, function, columns, body } => {
                assign(result, self.aggregate(function, &inside.rows(body, columns, given)?)?)
            }
            Formula::And(_) | Formula::Or(_) | Formula::Exists(..) => unreachable!("brackets are opened first"),
        })
    }

    fn template(&self, direct: bool, terms: &[Term; 3], given: &Bindings) -> Vec<Bindings> {
        let mut found = select(if direct { &self.world.direct } else { &self.world.facts }, terms, given);
        if let Some(composed) = self.composed.filter(|_| !direct) {
            found.extend(select(composed, terms, given));
        }
        let wildcard = terms
            .iter()
            .flat_map(Term::leaves)
            .any(|term| term == Term::Blank || term.variable().is_some_and(scope::is_star));
        if let (Term::Entity(relationship @ ("isa" | "synonym")), false) = (terms[1], wildcard) {
            found.extend(self.world.entities.iter().filter_map(|e| unify(terms, &[e, relationship, e], given)));
        }
        found
    }

    fn aggregate(&self, function: Name, rows: &BTreeSet<Vec<Name>>) -> Result<Option<Decimal>, Stop> {
        let representative = |&entity: &Name| {
            let synonyms = self.synonyms.targets(entity, "synonym").into_iter();
            synonyms.filter(|other| self.standard.same(self.synonyms, entity, other)).fold(entity, Ord::min)
        };
        let mut groups = BTreeMap::<Vec<Name>, Vec<Decimal>>::new();
        for row in rows {
            groups.entry(row.iter().map(representative).collect()).or_default().extend(numbers::value(row[0]));
        }
        let values = groups.values().filter_map(|values| values.iter().min().copied());
        match function {
            "count" => Ok(Some(groups.len().into())),
            "min" => Ok(values.min()),
            "max" => Ok(values.max()),
            _ => {
                let values: Vec<_> = values.collect();
                // A sum that has to be rounded depends on the order of its terms, which the language leaves open.
                if values.len() > 2 && values.iter().any(|value| value.scale() > 20) {
                    return Err(Stop::TooLarge);
                }
                values.into_iter().try_fold(Decimal::ZERO, Decimal::checked_add).map(Some).ok_or(Stop::TooLarge)
            }
        }
    }
}

fn select(table: &Table, terms: &[Term], given: &Bindings) -> Vec<Bindings> {
    let pattern: Vec<_> = terms.iter().map(|term| value(term, given)).collect();
    let mut found: Vec<_> = table.matching(&pattern).iter().filter_map(|row| unify(terms, row, given)).collect();
    found.dedup();
    found
}

fn calculate(expression: &Expression, given: &Bindings) -> Result<Option<Decimal>, Stop> {
    match expression {
        Expression::Term(term) => Ok(numbers::value(value(term, given).unwrap())),
        Expression::Operation(left, operator, right) => match (calculate(left, given)?, calculate(right, given)?) {
            (Some(left), Some(right)) => numbers::operate(left, *operator, right),
            _ => Ok(None),
        },
    }
}
