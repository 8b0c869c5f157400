//! `pointsto.fh`.

use super::rows;
use crate::datalog;
use peers::{Id, Job};
use std::io;

pub fn run(job: &mut Job) -> io::Result<usize> {
    let (allocations, assignments) = (job.pairs("pointsto-new")?, job.pairs("pointsto-assign")?);
    let (loads, stores) = (job.triples("pointsto-load")?, job.triples("pointsto-store")?);
    let result = datalog! {
        relation allocation(Id, Id) = rows(allocations);
        relation assign(Id, Id) = rows(assignments);
        relation load(Id, Id, Id) = rows(loads);
        relation store(Id, Id, Id) = rows(stores);
        relation points_to(Id, Id);
        relation heap(Id, Id, Id);
        points_to(v, o) <-- allocation(v, o);
        points_to(v, o) <-- points_to(w, o), assign(v, w);

        // Ascent reorders only a body's first two atoms. Split into joins of two, every step starts from new rows.
        relation written(Id, Id, Id);
        relation read(Id, Id, Id);
        written(o, f, w) <-- points_to(b, o), store(b, f, w);
        heap(o, f, p) <-- written(o, f, w), points_to(w, p);
        read(o, f, v) <-- points_to(b, o), load(v, b, f);
        points_to(v, p) <-- read(o, f, v), heap(o, f, p);
    };
    job.write::<2>("points_to", result.points_to.iter().copied())?;
    job.write::<3>("heap", result.heap.iter().copied())?;
    Ok(result.points_to.len())
}
