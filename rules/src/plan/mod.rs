//! From rules to join plans, as plain data: nothing here holds a table or runs a join.
//!
//! A template is first *lowered* to atoms over stored seeds and the hierarchy ([`Lowering`]), then the atoms are
//! ordered from the tables' real sizes ([`plan`]).

mod atom;
mod describe;
mod estimate;
mod lowering;
mod planner;
mod shape;
mod simplify;
mod step;

pub use atom::{Atom, Clause, Conjunction, Goal, Subquery, TableName, TableRef, Via};
pub use describe::describe;
pub use estimate::Sizes;
pub use lowering::{Lowering, MAX_CONJUNCTIONS, TooManyCases};
pub use planner::plan;
pub use shape::{Level, Order, Population, Shape, Shapes};
pub use step::{Lookup, Plan, Step};
