//! `factheap query`: the answers to a formula.

use super::{Command, Output, Status};
use crate::{Database, Error};

pub(super) const EXAMPLES: &str = "\
Examples:
  factheap query '(john in employee)' staff.fh    true or false
  factheap query '(john * *)' staff.fh            all that is known of john
  factheap query '(?x earns ?s), (?s > 100000)' staff.fh --format csv
  factheap query '(?x in employee), not (?x works_for _)' staff.fh --count";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// What to ask, such as '(?x in employee)'. Quote it for the shell
    formula: String,
    /// Print only the number of answers
    #[arg(long)]
    count: bool,
}

impl Command for Arguments {
    fn validate(&self) -> Result<(), Error> {
        Database::check_syntax(&self.formula).map_err(|error| {
            if !std::path::Path::new(&self.formula).is_file() {
                return error;
            }
            Error::input(
                format!("`{}` is a file, not a formula", self.formula),
                "put the formula first: factheap query '(?x in ?class)' FILES",
            )
        })
    }

    fn run(&self, database: &Database, output: &mut Output<'_>) -> Result<Status, Error> {
        let answers = database.query_under(&self.formula, output.sink.control)?;
        output.warn(answers.warnings())?;
        if self.count {
            output.sink.line(&answers.len().to_string())?;
        } else if answers.columns().is_empty() {
            output.sink.line(if answers.is_empty() { "false" } else { "true" })?;
        } else {
            answers.grid().write(&mut output.sink, "no answers")?;
        }
        Ok(Status::Done)
    }
}
