//! The Ascent programs. Each binary that includes them supplies the macro `datalog` and its relation type `Rows`.

// These fire on the code that Ascent's macros generate.
#![allow(clippy::clone_on_copy, clippy::collapsible_if, clippy::unused_unit, clippy::type_complexity)]

mod access;
mod closure;
mod graphs;
mod points_to;

use crate::Rows;
use peers::Job;
use std::io;

/// Runs the workload that the command line names.
pub fn run() -> io::Result<()> {
    let job = &mut Job::from_arguments()?;
    let count = match job.workload.as_str() {
        "wordnet" | "go" | "company" => closure::run(job),
        "reach" => graphs::reach(job),
        "samegen" => graphs::same_generation(job),
        "pointsto" => points_to::run(job),
        "access" => access::run(job),
        _ => Err(job.unsupported()),
    }?;
    println!("{count}");
    Ok(())
}

/// A relation's first rows. Ascent does not remove repeats among them, which only matters if it is a result.
fn rows<T>(rows: impl IntoIterator<Item = T>) -> Rows<T> {
    rows.into_iter().collect()
}
