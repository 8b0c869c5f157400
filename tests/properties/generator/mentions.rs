//! Facts as entities, patterns for them, and heads that make entities.

use std::collections::BTreeSet;

use super::bodies::{Scope, Sort};
use super::statements::Author;
use crate::model::{Formula, Head, Name, Rule, Statement, Term};
use crate::nesting::{mention, mentioned};

/// The predicate that holds the stated names. No rule concludes it.
const GIVEN: Name = "given";
/// The predicate that holds what is made of [`GIVEN`] names alone.
const MADE: Name = "made";

impl Author {
    /// Whether to nest here, with a chance that is `percent` of the profile's.
    pub fn nests(&mut self, percent: usize) -> bool {
        self.profile.nesting > 0 && self.dice.percent(self.profile.nesting * percent / 100)
    }

    /// A fact as an entity. There are few, and they resemble each other and the stated facts.
    pub fn mention(&mut self) -> Name {
        if self.mentions.len() >= 4 || (!self.mentions.is_empty() && self.dice.percent(40)) {
            return self.dice.pick(&self.mentions);
        }
        let mut fact = match self.dice.between(0, 2) {
            0 if !self.facts.is_empty() => self.dice.pick(&self.facts),
            1 if !self.mentions.is_empty() => mentioned(self.dice.pick(&self.mentions)).unwrap().1,
            _ => [self.entity(), self.relationship(), self.value()],
        };
        if self.dice.percent(40) {
            fact[self.dice.pick(&[0, 2])] = self.entity();
        }
        let mention = mention(self.dice.percent(25), fact);
        self.mentions.push(mention);
        mention
    }

    /// A term that is likely to match the entity.
    pub fn pattern(&mut self, scope: &mut Scope, entity: Name, sort: Sort) -> Term {
        if let Some((negated, [source, relationship, target])) = mentioned(entity).filter(|_| self.dice.percent(80)) {
            let parts = [(source, Sort::Entity), (relationship, Sort::Relationship), (target, Sort::Entity)];
            let parts = parts.map(|(part, sort)| self.pattern(scope, part, sort));
            return Term::nested(negated != self.dice.percent(8), parts);
        }
        match self.dice.between(0, 99) {
            _ if sort == Sort::Relationship && self.dice.percent(50) => Term::Entity(entity),
            0..15 => Term::Entity(entity),
            15..27 => Term::Blank,
            27..35 => Term::Star,
            35..52 => Term::Variable(self.variable(scope, sort).unwrap_or_else(|| scope.fresh(sort))),
            _ => Term::Variable(scope.fresh(sort)),
        }
    }

    /// A template that takes after a stated fact about a fact, if there is one.
    pub fn nested_template(&mut self, scope: &mut Scope) -> Option<Formula> {
        let nested = self.facts.iter().copied().filter(|fact| fact.iter().any(|it| mentioned(it).is_some()));
        let nested: Vec<_> = nested.collect();
        let [source, relationship, target] = (!nested.is_empty()).then(|| self.dice.pick(&nested))?;
        let terms = [(source, Sort::Entity), (relationship, Sort::Relationship), (target, Sort::Entity)];
        let terms = terms.map(|(entity, sort)| self.pattern(scope, entity, sort));
        Some(Formula::Template { direct: self.dice.percent(15), terms })
    }

    /// A nested fact of known parts. It often keeps some of a stated one, so that it may be that one.
    pub fn built(&mut self, scope: &Scope) -> Term {
        let (negated, like) = mentioned(self.mention()).unwrap();
        let sorts = [Sort::Entity, Sort::Relationship, Sort::Entity];
        let part =
            |at: usize| if self.dice.percent(45) { Term::Entity(like[at]) } else { self.known(scope, sorts[at]) };
        Term::nested(negated, [0, 1, 2].map(part))
    }

    /// Parts of a head that make one entity or two, and say something of them.
    pub fn creation(&mut self, scope: &Scope) -> Vec<Head> {
        let mut heads = Vec::new();
        for &variable in &["?new", "?also"][..self.dice.pick(&[1, 1, 1, 2])] {
            heads.push(Head::New(variable));
            for _ in 0..self.dice.between(1, 2) {
                let mut ends = [Term::Variable(self.dice.pick(&[variable, "?new"])), self.known(scope, Sort::Entity)];
                self.dice.shuffle(&mut ends);
                let relationship =
                    if self.dice.percent(25) { self.dice.pick(&["in", "isa"]) } else { self.relationship() };
                let fact = [ends[0], Term::Entity(relationship), ends[1]];
                heads.push(match self.dice.between(0, 9) {
                    0 | 1 => Head::Predicate("edge", ends.to_vec()),
                    2 => Head::Template([Term::nested(false, fact), fact[1], Term::Entity(self.entity())]),
                    _ => Head::Template(fact),
                });
            }
        }
        heads
    }

    /// Keeps a rule that makes entities from feeding itself: it takes only given names, or else those and what was made
    /// of them. Some rules are left as they are, and the evaluator passes over the programs that then do not end.
    pub fn guard(&mut self, rule: &mut Rule) {
        let new = rule.new_variables();
        let nested = rule.heads.iter().flat_map(Head::terms).filter(|term| matches!(term, Term::Nested(..)));
        let made: Vec<_> = new.iter().copied().map(Term::Variable).chain(nested).collect();
        if made.is_empty() || self.dice.percent(25) {
            return;
        }
        let sources = if new.is_empty() { made.clone() } else { rule.heads.iter().flat_map(Head::terms).collect() };
        let sources: BTreeSet<_> = sources.iter().flat_map(Term::variables).filter(|it| !new.contains(it)).collect();
        let is_first = self.dice.percent(55);
        for source in sources {
            let [given, made] = [GIVEN, MADE].map(|it| Formula::Predicate(it, vec![Term::Variable(source)]));
            rule.body.push(if is_first { given } else { Formula::Or(vec![given, made]) });
        }
        if is_first {
            rule.heads.push(Head::Predicate(MADE, vec![made[0]]));
        }
    }

    /// The rows of [`GIVEN`], if a rule reads them.
    pub fn given(&self, statements: &[Statement]) -> Vec<Statement> {
        let reads = |part: &Formula| part.predicates().contains(&GIVEN);
        if !statements.iter().any(|it| matches!(it, Statement::Rule(rule) if rule.body.iter().any(reads))) {
            return Vec::new();
        }
        let inner = self.mentions.iter().flat_map(|mention| mentioned(mention).unwrap().1);
        let names: BTreeSet<_> = self.facts.iter().flatten().copied().chain(inner).collect();
        names.into_iter().map(|name| Statement::Row(GIVEN, vec![name])).collect()
    }
}
