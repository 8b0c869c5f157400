//! Bytes to statements with their places: the factheap language, and one module for each other format.
//!
//! ```
//! use factheap_parser::{Source, read_statements};
//!
//! let source = Source::new("pets.fh", "(felix in cat).\n(cat isa).\n");
//! let (mut statements, mut diagnostics) = (Vec::new(), Vec::new());
//! read_statements(&source, &mut diagnostics, &mut |statement| statements.push(statement));
//! assert_eq!(statements.len(), 1);
//! assert!(diagnostics[0].to_string().starts_with("pets.fh:2:1: "));
//! ```

pub mod ast;
mod circumstance;
mod diagnostic;
mod encoding;
mod format;
mod gzip;
mod language;
pub mod limits;
mod name;
mod namespaces;
mod nearest;
mod obo;
mod printing;
mod rdf;
mod reading;
mod source;
mod steps;
mod table;
mod term;
mod term_kind;

pub use circumstance::Circumstance;
pub use diagnostic::{Diagnostic, Location, Severity, Span};
pub use format::Format;
pub use gzip::unpack;
pub use language::{Preamble, read_entity, read_formula, read_preamble, read_statements, respell, tokens};
pub use name::{is_number, normalize, relationship_name, spell};
pub use namespaces::{Namespaces, prefix_of};
pub use nearest::nearest;
pub use obo::{OboItem, read_obo};
pub use rdf::read_triples;
pub use reading::{Layout, Reading};
pub use source::Source;
pub use steps::{End, Step, Steps, read_steps};
pub use table::{Table, guard_formula, is_header};
pub use term::{as_number, is_rdf_term};
pub use term_kind::{TermKind, TermWriter};
