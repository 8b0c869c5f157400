//! Statements to a checked program: names, safety, the order of evaluation, and join plans as plain data.

mod catalogue;
mod census;
mod components;
mod definitions;
mod loader;
pub mod logic;
mod normal_form;
mod origin;
mod packs;
pub mod plan;
mod predicates;
mod program;
mod query;
mod removal;
mod reversal;
mod rule;
mod safety;
mod scope;
mod statements;
mod strata;
mod suggestion;
mod switching;
mod symbols;
mod warnings;

pub use catalogue::{StandardRule, Switches};
pub use components::{Components, UNREACHED};
pub use loader::Loader;
pub use origin::{Origin, Stamp};
pub use packs::Pack;
pub use program::{Place, Predicate, Program, StatedComparison, StatedFact};
pub use query::{compile_formula, compile_query};
pub use reversal::Reversal;
pub use strata::{Spread, Strata};
pub use suggestion::did_you_mean;
pub use switching::{Flags, StatedSwitch};
pub use symbols::{Id, Symbols, builtin};
