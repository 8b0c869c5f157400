//! The public API. No type of the inner crates shows through it.
//!
//! A method that may run long has a crate-private twin, named `…_under`, that takes the `Control` which stops it.

mod answers;
mod database;
mod diagnostic;
mod error;
mod explanation;
mod facts;
mod loader;
mod roots;
mod saving;
mod unknown_names;
mod updates;
mod violations;

pub use answers::{Answers, Row};
pub use database::Database;
pub use diagnostic::Diagnostic;
pub use error::{Error, ErrorKind};
pub use explanation::{Explanation, NearMiss, Step};
pub use facts::{Fact, Facts};
pub use loader::Loader;
pub(crate) use roots::{Root, Tracer};
pub use updates::Update;
pub use violations::Violation;
pub(crate) use violations::{Cause, summarize};
