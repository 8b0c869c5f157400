//! `factheap check`: contradictions and broken constraints.

use super::{Command, Output, Status};
use crate::formats::{Grid, Sink, visible};
use crate::library::{Cause, summarize};
use crate::{Database, Error, Format, Violation};
use factheap_engine::{Closure, Level};
use factheap_parser::spell;
use factheap_rules::builtin;

pub(super) const EXAMPLES: &str = "\
Examples:
  factheap check staff.fh                       exits with 1 if there are violations
  factheap check rules.fh data.tsv -o violations.csv
  factheap check staff.fh --exclude contradiction";

#[derive(clap::Args)]
pub(super) struct Arguments {}

impl Command for Arguments {
    fn run(&self, database: &Database, output: &mut Output<'_>) -> Result<Status, Error> {
        let violations = database.check_under(output.sink.control)?;
        if output.sink.format == Format::Table {
            report(&database.closure, &violations, &mut output.sink)?;
        } else {
            let header = ["rule", "source", "relationship", "target", "detail"];
            Grid::of_texts(header, violations.iter().map(row)).write(&mut output.sink, "no violations")?;
        }
        Ok(if violations.is_empty() { Status::Done } else { Status::Violations })
    }
}

fn row(violation: &Violation) -> [Option<&str>; 5] {
    let [source, relationship, target] = violation.fact().map_or([None; 3], |fact| fact.map(Some));
    [Some(violation.rule()), source, relationship, target, Some(violation.detail()).filter(|detail| !detail.is_empty())]
}

/// For people: a paragraph for each cause, with the most general violations first.
fn report(closure: &Closure, violations: &[Violation], sink: &mut Sink<'_>) -> Result<(), Error> {
    if violations.is_empty() {
        return sink.line("no violations");
    }
    let mut ordered: Vec<_> = violations.iter().collect();
    ordered.sort_by_cached_key(|&violation| {
        (&violation.cause, violation.subjects().map(|name| depth(closure, name)).sum::<usize>())
    });
    for group in ordered.chunk_by(|a, b| a.cause == b.cause) {
        for line in heading(closure, group[0]) {
            sink.line(&visible(line))?;
        }
        for violation in group {
            sink.line(&visible(format!("  - {violation}")))?;
        }
        sink.line("")?;
    }
    sink.line(&visible(summarize(violations)))
}

fn heading(closure: &Closure, violation: &Violation) -> Vec<String> {
    let place = violation.place(closure.program()).unwrap_or_default();
    match &violation.cause {
        Cause::Contradiction(one, other) => vec![format!("{} contradicts {}", spell(one), spell(other))],
        Cause::Stated(_) => vec![format!("stated at {place}")],
        Cause::Rule(index) => {
            let rule = &closure.program().rules[*index];
            let title =
                if rule.name == place { format!("rule at {place}") } else { format!("rule {} at {place}", rule.name) };
            let text = rule.text.lines().map(|line| format!("  | {}", line.replace('\t', "    ")));
            [title].into_iter().chain(text).collect()
        }
    }
}

/// The number of classes over an entity, which is greater for an entity than for any class over it.
fn depth(closure: &Closure, name: &str) -> usize {
    let Some(id) = closure.program().symbols.find(name) else { return 0 };
    [builtin::ISA, builtin::IN].map(|over| closure.targets(id, over, Level::Any).len()).iter().sum()
}
