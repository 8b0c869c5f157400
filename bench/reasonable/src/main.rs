//! `reasonable-peer OUT FILE…` closes Turtle files under OWL 2 RL, and writes the triples to `OUT` as N-Triples.

use reasonable::reasoner::Reasoner;
use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let out = arguments.next().ok_or("usage: reasonable-peer OUT FILE…")?;
    let mut reasoner = Reasoner::new();
    for file in arguments {
        reasoner.load_file(&file)?;
    }
    reasoner.reason();
    let mut out = BufWriter::with_capacity(1 << 16, File::create(out)?);
    for triple in reasoner.view_output() {
        writeln!(out, "{triple} .")?;
    }
    Ok(out.flush()?)
}
