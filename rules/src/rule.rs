//! A written rule to a rule in normal form.

use crate::logic::{Head, Rule, Term};
use crate::scope::{Resolver, Vocabulary};
use crate::symbols::builtin;
use crate::warnings::Outline;
use crate::{Id, Place, Program, normal_form, switching};
use factheap_parser::ast::{Formula, Spanned};
use factheap_parser::{Diagnostic, Source, Span};

/// A rule as the parser gives it.
pub(crate) struct WrittenRule<'a> {
    pub name: Option<&'a Spanned<String>>,
    pub body: &'a Spanned<Formula>,
    pub heads: &'a [Spanned<Formula>],
    pub span: Span,
}

/// A program that learns the names of a rule.
struct Growing<'a> {
    program: &'a mut Program,
    source: &'a Source,
    file: u32,
}

impl Vocabulary for Growing<'_> {
    fn entity(&mut self, name: &str) -> Id {
        self.program.symbols.intern(name)
    }

    fn predicate(&mut self, name: &Spanned<String>, arity: usize) -> Result<Option<usize>, Diagnostic> {
        let index = self.program.declare_predicate(&name.node);
        let place = Place { file: self.file, line: self.source.line(name.span.start) };
        self.program.fix_arity(index, arity, place).map(|()| Some(index))
    }
}

/// Adds a rule to `program`. One that is in error is added with no body, so that a switch may still name it.
pub(crate) fn add(program: &mut Program, written: WrittenRule, source: &Source, file: u32) -> Vec<Diagnostic> {
    let place = Place { file, line: source.line(written.span.start) };
    let name = written.name.map_or_else(|| program.spell_place(place), |name| name.node.clone());

    let mut vocabulary = Growing { program, source, file };
    let mut resolver = Resolver::new(source, &mut vocabulary, [written.body].into_iter().chain(written.heads));
    if let Some(name) = written.name.filter(|name| switching::is_reserved(&name.node)) {
        let cause = format!("the rule name `{}` is built in", name.node);
        resolver.refuse(cause, "give this rule another name", name.span);
    }
    let tree = resolver.formula(written.body);
    let heads: Vec<_> = written.heads.iter().filter_map(|written| head(&mut resolver, written)).collect();
    let Resolver { variables, columns: mut free, atoms, mut errors, .. } = resolver;

    free.retain(|&var| variables[var].spelling != "*");
    free.sort_by_key(|&var| &variables[var].spelling);
    let mut required: Vec<_> = (0..variables.len()).filter(|&var| variables[var].in_head.is_some()).collect();
    let checks = heads.iter().any(|head| matches!(head, Head::Compare(..) | Head::False));
    let reported = if checks { &free[..] } else { &[] };
    required.extend(reported);
    program.outlines.insert(program.rules.len(), Outline::new(source, atoms, &variables, reported));
    let mut body = Vec::new();
    if errors.is_empty() {
        match normal_form::branches(tree, &required, &variables, true, source, written.body.span) {
            Ok(branches) => body = branches,
            Err(unsafety) => errors = unsafety,
        }
    }

    let text = source.text().get(written.span.start..written.span.end).unwrap_or_default().to_owned();
    let variables = variables.into_iter().map(|variable| variable.spelling).collect();
    program.rules.push(Rule { name, place, text, included: true, variables, free, body, heads });
    errors
}

fn head(resolver: &mut Resolver, written: &Spanned<Formula>) -> Option<Head> {
    match &written.node {
        Formula::Template { terms, direct: false } => {
            let terms = terms.each_ref().map(|term| resolver.head_term(term));
            if terms[1..] == [builtin::IN, builtin::CLASS_RELATIONSHIP].map(Term::Entity) {
                resolver.refuse(
                    "a rule cannot conclude `(… in class_relationship)`: only stated facts set a relationship's kind",
                    "state it as a fact for each relationship, such as `(word in class_relationship).`",
                    written.span,
                );
            }
            Some(Head::Fact(terms))
        }
        Formula::Predicate(name, row) => {
            let terms = row.iter().map(|term| resolver.head_term(term)).collect();
            Some(Head::Row(resolver.predicate(name, row.len())?, terms))
        }
        Formula::Compare(left, comparison, right) => {
            Some(Head::Compare(resolver.head_term(left), *comparison, resolver.head_term(right)))
        }
        Formula::False => Some(Head::False),
        _ => {
            let mend = "a head holds only templates, predicates, comparisons and `false`: move this to the body";
            resolver.refuse("this cannot be a rule's head", mend, written.span);
            None
        }
    }
}
