//! The command line. Each command is a file: its own arguments, and how it answers from a loaded database.
//!
//! Files, flags and the life of the process are [`Invocation`]'s, so a command can be asked again of one database.

mod check;
mod closure;
mod explain;
mod flags;
mod invocation;
mod query;

use crate::formats::Sink;
use crate::process::Messages;
use crate::{Database, Diagnostic, Error, Format};
use clap::{Parser, Subcommand};
use invocation::Invocation;
use std::process::ExitCode;

const HELP: &str = "\
Examples:
  factheap closure examples/staff.fh
  factheap query '(john in ?class)' examples/staff.fh
  factheap check examples/staff.fh

Exit status: 0 done, 1 violations found, 2 bad usage or input, 3 a limit was reached.";

/// A deductive fact engine: pour in loose facts and rules, then list, query and check what follows
#[derive(Parser)]
#[command(name = "factheap", version, after_help = HELP, max_term_width = 110)]
struct CommandLine {
    #[command(subcommand)]
    command: Subcommands,
}

#[derive(Subcommand)]
enum Subcommands {
    /// List every fact that follows from the files
    #[command(after_help = closure::EXAMPLES, long_about = None)]
    Closure(Invocation<closure::Arguments>),
    /// Answer a formula
    #[command(after_help = query::EXAMPLES, long_about = None)]
    Query(Invocation<query::Arguments>),
    /// Report contradictions and broken constraints
    #[command(after_help = check::EXAMPLES, long_about = None)]
    Check(Invocation<check::Arguments>),
    /// Show why a fact holds, or why it does not
    #[command(after_help = explain::EXAMPLES, long_about = None)]
    Explain(Invocation<explain::Arguments>),
}

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Done = 0,
    Violations = 1,
    BadInput = 2,
    Limit = 3,
}

/// A command's own arguments.
trait Command: clap::Args {
    /// The formats that it writes. The first is its default.
    const FORMATS: &'static [Format] = &[Format::Table, Format::Tsv, Format::Csv, Format::Json];

    /// Finds the mistakes that show without a database, so that nobody waits for one to hear of them.
    fn validate(&self) -> Result<(), Error> {
        Ok(())
    }

    fn run(&self, database: &Database, output: &mut Output<'_>) -> Result<Status, Error>;
}

/// Where a command's result and its warnings go.
struct Output<'a> {
    sink: Sink<'a>,
    messages: &'a Messages,
}

impl Output<'_> {
    /// Shows warnings after all that has been written so far.
    fn warn(&mut self, warnings: &[Diagnostic]) -> Result<(), Error> {
        self.sink.writer.flush().map_err(Error::output)?;
        self.messages.warn(warnings);
        Ok(())
    }
}

/// Runs the `factheap` command. It is no part of the library's API.
pub fn main() -> ExitCode {
    let status = match CommandLine::parse().command {
        Subcommands::Closure(invocation) => invocation.execute(),
        Subcommands::Query(invocation) => invocation.execute(),
        Subcommands::Check(invocation) => invocation.execute(),
        Subcommands::Explain(invocation) => invocation.execute(),
    };
    ExitCode::from(status as u8)
}
