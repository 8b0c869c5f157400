//! The workloads whose input is one plain graph.

use super::random::Random;
use super::{Inputs, Made};
use anyhow::Result;

/// A million classes, each below an earlier one, and every tenth below two.
pub fn taxonomy(inputs: &Inputs) -> Result<Made> {
    let (mut random, mut facts) = (Random(2), String::new());
    for class in 1..1_000_000 * inputs.scale {
        for _ in 0..if class % 10 == 0 { 2 } else { 1 } {
            row!(facts, "c{class}\tisa\tc{}", random.below(class));
        }
    }
    inputs.table("taxonomy", &facts)?;
    Ok(Made::standard_if(inputs.scale == 1))
}

/// Classes in one line, with a property at its top.
pub fn chain(inputs: &Inputs) -> Result<Made> {
    let mut facts = String::new();
    (1..200_000).for_each(|class| row!(facts, "c{class}\tisa\tc{}", class - 1));
    row!(facts, "c0\thas\troot_property");
    inputs.table("chain", &facts)?;
    Ok(Made::Standard)
}

/// A sparse random graph with cycles.
pub fn reach(inputs: &Inputs) -> Result<Made> {
    let (mut random, mut edges) = (Random(3), String::new());
    (0..9000).for_each(|_| row!(edges, "n{}\tn{}", random.below(6000), random.below(6000)));
    inputs.table("reach", &edges)?;
    Ok(Made::Standard)
}

/// A random tree.
pub fn same_generation(inputs: &Inputs) -> Result<Made> {
    let (mut random, mut parents) = (Random(4), String::new());
    (1..10_000).for_each(|node| row!(parents, "n{node}\tn{}", random.below(node)));
    inputs.table("samegen", &parents)?;
    Ok(Made::Standard)
}
