//! Bytes to statements with their places: the factheap language, and one module for each other format.

pub mod ast;
mod diagnostic;

pub use diagnostic::{Diagnostic, Location, Severity, Span};
