//! The public API. No type of the inner crates shows through it.
//!
//! A method that may run long has a crate-private twin, named `…_under`, that takes the `Control` which stops it.

mod answers;
mod browsing;
mod database;
mod diagnostic;
mod drawing;
mod error;
mod explanation;
mod facts;
mod hierarchy;
mod loader;
mod paths;
mod probe;
mod relation;
mod retraction;
mod roots;
mod saving;
mod unknown_names;
mod updates;
mod violations;
mod walking;

pub use answers::{Answers, Row};
pub(crate) use browsing::Neighbour;
pub use database::Database;
pub use diagnostic::Diagnostic;
pub use error::{Error, ErrorKind};
pub use explanation::{Explanation, NearMiss, Step};
pub use facts::{Fact, Facts};
pub(crate) use hierarchy::Branch;
pub use hierarchy::{Hierarchy, Node, Relative};
pub use loader::Loader;
pub use paths::{Link, Path, PathSearch, Paths};
pub(crate) use probe::{Bound, Bounds};
pub use probe::{Probe, Retraction};
pub(crate) use roots::{Root, Tracer};
pub use updates::Update;
pub use violations::Violation;
pub(crate) use violations::{Cause, summarize};
