//! A program to its closure, and the questions asked of it. Nothing here prints or reads a flag.
//!
//! The closure is never stored fact by fact. What is stored is *seeds* and the hierarchy: a seed `(s r t)` stands for
//! everything at or below `s`, paired with everything at or above `t`.

mod answers;
mod checks;
mod circumstances;
mod closure;
mod composition;
mod control;
mod evaluation;
mod growth;
mod hierarchy;
mod inheritance;
mod join;
mod knowledge;
mod knowledge_table;
mod links;
mod listing;
mod names;
mod neighbours;
mod number;
pub mod paths;
pub mod proof;
mod restating;
mod rounds;
mod sampling;
mod set_columns;
mod stated;
mod storage;
mod transitive;
mod walking;

pub use answers::Answers;
pub use checks::Violation;
pub use circumstances::Circumstances;
pub use closure::{Closure, RuleStats, Stats};
pub use control::{Control, Error, Excess, MAX_ANSWERS, MAX_CHAINS, MAX_COMPUTING_ROUNDS, MAX_PASSES, Stop};
pub use factheap_rules::plan::Level;
pub use hierarchy::{Hierarchy, Relatives};
pub use knowledge_table::Label;
pub use listing::{Block, Listing, Selection};
pub use number::compare_numbers;
pub use sampling::has_too_many_pairs;
