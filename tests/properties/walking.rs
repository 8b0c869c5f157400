//! `walk` reaches what the algebra of relations gives on the plain evaluator's facts.

use std::collections::BTreeSet;

use crate::evaluator::Closure;
use crate::generator::Case;
use crate::generator::dice::Dice;
use crate::generator::profile::{SMALL, TAXONOMY, VOCABULARY};
use crate::model::{Fact, Name};
use crate::product::tsv;
use crate::trials::{Verdict, hold, same_lines};

type Pairs = BTreeSet<(Name, Name)>;

/// Random steps: their text, and every pair of entities that they join.
struct Steps {
    text: String,
    /// How tightly the outermost operator binds: `|` 0, `/` 1, `^` 2, a repeat 3, none 4.
    binding: u8,
    pairs: Pairs,
}

impl Steps {
    /// The text, with brackets only if it needs them in order to bind so tightly.
    fn operand(&self, binding: u8) -> String {
        if self.binding < binding { format!("({})", self.text) } else { self.text.clone() }
    }
}

fn compose(first: &Pairs, second: &Pairs) -> Pairs {
    first
        .iter()
        .flat_map(|&(a, b)| second.iter().filter(move |next| next.0 == b).map(move |next| (a, next.1)))
        .collect()
}

fn turned(pairs: &Pairs) -> Pairs {
    pairs.iter().map(|&(a, b)| (b, a)).collect()
}

fn repeated(pairs: &Pairs) -> Pairs {
    let more = pairs | &compose(pairs, pairs);
    if more == *pairs { more } else { repeated(&more) }
}

struct Graph {
    facts: BTreeSet<Fact>,
    relationships: Vec<Name>,
    entities: Vec<Name>,
}

impl Graph {
    fn pairs(&self, follows: impl Fn(Name) -> bool) -> Pairs {
        self.facts.iter().filter(|fact| follows(fact[1])).map(|fact| (fact[0], fact[2])).collect()
    }

    fn negated(&self, dice: &mut Dice) -> Steps {
        let mut names = || (0..dice.between(0, 2)).map(|_| dice.pick(&self.relationships)).collect::<Vec<_>>();
        let (forward, backward) = (names(), names());
        let mut pairs = Pairs::new();
        if !forward.is_empty() || backward.is_empty() {
            pairs.extend(self.pairs(|name| !forward.contains(&name)));
        }
        if !backward.is_empty() {
            pairs.extend(turned(&self.pairs(|name| !backward.contains(&name))));
        }
        let members = backward.iter().map(|name| format!("^\"{name}\""));
        let members: Vec<_> = members.chain(forward.iter().map(|name| format!("\"{name}\""))).collect();
        let text = if members.len() == 1 { format!("!{}", members[0]) } else { format!("!({})", members.join("|")) };
        Steps { text, binding: 4, pairs }
    }

    fn steps(&self, dice: &mut Dice, depth: usize) -> Steps {
        if depth == 0 || dice.percent(20) {
            if dice.percent(20) {
                return self.negated(dice);
            }
            let name = dice.pick(&self.relationships);
            return Steps { text: format!("\"{name}\""), binding: 4, pairs: self.pairs(|other| other == name) };
        }
        let a = self.steps(dice, depth - 1);
        let staying: Pairs = self.entities.iter().map(|&entity| (entity, entity)).collect();
        let (text, binding, pairs) = match dice.pick(b"||//^^*+?") {
            b'|' => {
                let b = self.steps(dice, depth - 1);
                (format!("{}|{}", a.text, b.text), 0, &a.pairs | &b.pairs)
            }
            b'/' => {
                let b = self.steps(dice, depth - 1);
                (format!("{}/{}", a.operand(1), b.operand(1)), 1, compose(&a.pairs, &b.pairs))
            }
            b'^' => (format!("^{}", a.operand(3)), 2, turned(&a.pairs)),
            b'*' => (a.operand(4) + "*", 3, &repeated(&a.pairs) | &staying),
            b'+' => (a.operand(4) + "+", 3, repeated(&a.pairs)),
            _ => (a.operand(4) + "?", 3, &a.pairs | &staying),
        };
        Steps { text, binding, pairs }
    }
}

fn same_entities(case: &Case, closure: Option<&Closure>) -> Verdict {
    let Some(closure) = closure else { return Ok(()) };
    let (text, mut dice) = (case.program.to_string(), Dice::seeded(case.seed));
    let stored = &closure.facts() - &closure.composed();
    if stored.is_empty() {
        return Ok(());
    }
    let relationships = Vec::from_iter(stored.iter().map(|fact| fact[1]));
    let entities = Vec::from_iter(stored.iter().flat_map(|fact| [fact[0], fact[2]]).collect::<BTreeSet<_>>());
    for (facts, flag) in [(stored, None), (closure.direct(), Some("--direct"))] {
        let graph = Graph { facts, relationships: relationships.clone(), entities: entities.clone() };
        for depth in [1, 3] {
            let steps = graph.steps(&mut dice, depth);
            let starts: Vec<_> = (0..dice.between(1, 3)).map(|_| dice.pick(&entities)).collect();
            let reached = steps.pairs.iter().filter(|pair| starts.contains(&pair.0)).map(|pair| pair.1.to_owned());
            let expected = Vec::from_iter(reached.collect::<BTreeSet<_>>());
            let starts: Vec<_> = starts.iter().map(|start| format!("--start={start}")).collect();
            let mut arguments = vec!["walk", &steps.text];
            arguments.extend(starts.iter().map(String::as_str).chain(flag));
            same_lines(&arguments.join(" "), &tsv(&arguments, &text)?, &expected)?;
        }
    }
    Ok(())
}

#[test]
fn walks_agree() {
    hold("walks", &SMALL, 3, same_entities);
    hold("walks in hierarchies", &[TAXONOMY, VOCABULARY], 15, same_entities);
}
