//! Chains of links as facts.

use super::standard_rules::Standard;
use super::world::{Table, World};
use super::{Budget, Stop};
use crate::model::{Name, Program, Statement, name};

/// The composed facts, less those that are stored already.
pub fn compose(program: &Program, standard: &Standard, world: &World, budget: &Budget) -> Result<Table, Stop> {
    let limits = program.statements.iter().filter_map(|statement| match statement {
        Statement::Limit(limit) => Some(limit.unwrap_or(usize::MAX)),
        _ => None,
    });
    let limit = limits.min().unwrap_or(1);
    let mut composed = Table::default();
    if limit < 2 || !standard.is_on("composition") {
        return Ok(composed);
    }

    // A chain is entity, relationship, entity, and so on.
    let mut chains: Vec<Vec<Name>> = world.entities.iter().map(|&entity| vec![entity]).collect();
    while let Some(chain) = chains.pop() {
        budget.spend(20)?;
        let (links, last) = (chain.len() / 2, chain.len() - 1);
        if links >= 2 {
            let fact = [chain[0], name(&chain[1..last].join(".")), chain[last]];
            if !world.facts.has(&fact) {
                composed.insert(&fact);
            }
        }
        if links < limit {
            for link in world.direct.matching(&[Some(chain[last]), None, None]) {
                let visited = chain.iter().step_by(2).any(|entity| standard.same(world, entity, link[2]));
                if !visited && !matches!(link[1], "synonym" | "inverse" | "contradicts") {
                    chains.push([&chain, &link[1..]].concat());
                }
            }
        }
    }
    Ok(composed)
}
