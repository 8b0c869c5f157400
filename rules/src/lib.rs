//! Statements to a checked program: names, safety, the order of evaluation, and join plans as plain data.

mod catalogue;
pub mod logic;
mod program;
mod symbols;

pub use catalogue::{StandardRule, Switches};
pub use program::{Place, Predicate, Program, StatedComparison, StatedFact};
pub use symbols::{Id, Symbols, builtin};
