//! One run of one command, from its files to its exit status.

use super::{Command, Output, Status, flags::Flags};
use crate::formats::Sink;
use crate::process::{Destination, Messages, Stages, Watcher};
use crate::{Diagnostic, Error, ErrorKind, Loader};
use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Invocation<C: Command> {
    #[command(flatten)]
    command: C,
    /// Facts and rules, in any order; `-` is standard input
    files: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

impl<C: Command> Invocation<C> {
    pub fn execute(&self) -> Status {
        let watcher = Watcher::new(Messages::new(self.flags.quiet));
        let outcome = self.start_threads(&watcher).and_then(|()| self.answer(&watcher));
        watcher.settle();
        outcome.unwrap_or_else(|error| {
            if error.is_closed_pipe() {
                return Status::Done;
            }
            watcher.messages.fail(&error);
            if error.kind() == ErrorKind::Limit { Status::Limit } else { Status::BadInput }
        })
    }

    fn start_threads(&self, watcher: &std::sync::Arc<Watcher>) -> Result<(), Error> {
        let refused = |error: &dyn std::error::Error| {
            Error::input(format!("cannot start a thread: {error}"), "ask for fewer with `--threads`")
        };
        watcher.start(self.flags.limits()).map_err(|error| refused(&error))?;
        let threads = self.flags.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(|error| refused(&error))
    }

    fn answer(&self, watcher: &Watcher) -> Result<Status, Error> {
        let Watcher { control, messages, .. } = watcher;
        let format = self.flags.format(C::FORMATS)?;
        self.command.validate()?;
        let destination = Destination::new(self.flags.output.as_deref())?;
        destination.spare(self.files.iter().map(PathBuf::as_path))?;
        if self.files.is_empty() {
            messages.warn(&[Diagnostic::warning("no files were given", "name some, or `-` for standard input")]);
        }
        let loader = self.loader()?;

        let mut stages = Stages::new(watcher);
        let loaded = stages.run("loading", || loader.load())?;
        messages.warn(&loaded.warnings);
        // Only now are the imported files known.
        destination.spare(loaded.program.files.iter().map(Path::new))?;
        // The system frees a large database much faster than its destructors would.
        let database = ManuallyDrop::new(stages.run(Stages::REASONING, || loaded.close_under(control))?);
        let status = stages.run("answering", || {
            destination.write(watcher, |writer, terminal| {
                self.command.run(&database, &mut Output { sink: Sink { writer, format, terminal, control }, messages })
            })
        })?;
        watcher.settle();
        if self.flags.stats {
            messages.say(&stages.report(&database));
        }
        Ok(status)
    }

    fn loader(&self) -> Result<Loader, Error> {
        let (mut loader, from) = (self.flags.switch(Loader::new()), self.flags.from);
        let mut standard_input = Some(io::stdin());
        for file in &self.files {
            if file != Path::new("-") {
                loader = loader.file_as(file, from);
            } else if let Some(mut input) = standard_input.take() {
                let mut bytes = Vec::new();
                input.read_to_end(&mut bytes).map_err(|error| {
                    Error::input(format!("cannot read standard input: {error}"), "name a file in place of `-`")
                })?;
                loader = loader.bytes("<stdin>".into(), bytes, from.unwrap_or(factheap_parser::Format::Fh));
            }
        }
        Ok(loader)
    }
}
