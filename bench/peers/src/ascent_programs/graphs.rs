//! `reach.fh` and `samegen.fh`.

use super::rows;
use crate::datalog;
use peers::{Id, Job};
use std::io;

pub fn reach(job: &mut Job) -> io::Result<usize> {
    let edges = job.pairs("reach")?;
    let result = datalog! {
        relation edge(Id, Id) = rows(edges);
        relation reach(Id, Id);
        reach(x, y) <-- edge(x, y);
        reach(x, z) <-- reach(x, y), edge(y, z);
    };
    job.write::<2>("reach", result.reach.iter().copied())?;
    Ok(result.reach.len())
}

pub fn same_generation(job: &mut Job) -> io::Result<usize> {
    let parents = job.pairs("samegen")?;
    let result = datalog! {
        relation parent(Id, Id) = rows(parents);
        relation same(Id, Id);
        same(x, y) <-- parent(x, p), parent(y, p), if x != y;
        same(x, y) <-- same(a, b), parent(x, a), parent(y, b);
    };
    job.write::<2>("same", result.same.iter().copied())?;
    Ok(result.same.len())
}
