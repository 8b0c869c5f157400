//! What is wrong with an input, where, and how to mend it.

/// A range of bytes in a decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

/// How a diagnostic affects the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The input is used, but it may not mean what its author thinks.
    Warning,
    /// The input is wrong.
    Error,
    /// The input is past a limit of size or depth.
    Limit,
}

/// A marked place in a file. It carries its own line, so it outlives the file's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// The file's name, as the user gave it.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// The line's text, or the part of a long line around the place.
    pub excerpt: String,
    /// The bytes of `excerpt` to mark.
    pub mark: Span,
}

/// One message about an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Whether the run can go on.
    pub severity: Severity,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub mend: String,
    /// Where, if it is in a file or a query.
    pub location: Option<Box<Location>>,
}
