//! `factheap try`: every fact that holds an entity, as a place to start browsing.

use super::{Command, Output, Status};
use crate::formats::{Fit, Grid};
use crate::{Database, Error, Format};

pub(super) const EXAMPLES: &str = "\
Examples:
  factheap try shipping staff.fh
  factheap try 'New York' cities.tsv --format csv";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The name to look for, as source, relationship or target
    entity: String,
    #[command(flatten)]
    fit: Fit,
}

impl Command for Arguments {
    fn run(&self, database: &Database, output: &mut Output<'_>) -> Result<Status, Error> {
        let entity = database.entity_name(&self.entity);
        let found: Result<Vec<_>, _> = (0..3).map(|at| database.around(&entity, at, output.sink.control)).collect();
        let found = found?;
        output.warn(found[0].answers.warnings())?;
        let mut facts = Vec::new();
        for (at, neighbourhood) in found.iter().enumerate() {
            let mut more = neighbourhood.facts(database);
            more.retain(|neighbour| !neighbour.fact[..at].contains(&entity.as_str()));
            if output.sink.format == Format::Table {
                database.arrange(&mut more);
            }
            facts.append(&mut more);
        }
        if output.sink.format == Format::Table && !facts.is_empty() {
            self.fit.facts(&facts, &[0, 1, 2], &mut output.sink)?;
        } else {
            facts.sort_unstable_by_key(|neighbour| neighbour.fact);
            let cells = facts.iter().flat_map(|neighbour| neighbour.fact.map(Some));
            Grid::of_cells(Vec::new(), 3, cells.collect()).write(&mut output.sink, "no facts")?;
        }
        Ok(Status::Done)
    }
}
