//! The formats of input files, and the way into those that are tables.

use std::path::Path;

use crate::diagnostic::Report;
use crate::name::built_in;
use crate::{Diagnostic, Source, tsv};

/// How a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The factheap language.
    Fh,
    /// Tab-separated values, quoted as in RFC 4180.
    Tsv,
    /// Values separated by commas, semicolons or tabs.
    Csv,
    /// An Excel workbook.
    Xlsx,
    /// One JSON array or object on each line.
    JsonLines,
    /// RDF as Turtle.
    Turtle,
    /// RDF as N-Triples.
    NTriples,
    /// RDF as XML, which is what `.owl` files hold.
    RdfXml,
    /// RDF as N-Quads.
    NQuads,
    /// RDF as TriG.
    TriG,
    /// An OBO ontology.
    Obo,
}

impl Format {
    /// The names that [`Format::from_name`] knows.
    pub const NAMES: &[&str] = &["fh", "tsv", "csv", "xlsx", "jsonl", "ttl", "nt", "rdf", "nq", "trig", "obo"];

    /// The format that a file's extension names, before any `.gz`. An unknown one is the factheap language.
    pub fn of_path(path: &Path) -> Format {
        let is_packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let path = path.file_stem().filter(|_| is_packed).map_or(path, Path::new);
        path.extension().and_then(|extension| Self::from_name(extension.to_str()?)).unwrap_or(Self::Fh)
    }

    /// The format with this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Format> {
        match name.to_ascii_lowercase().as_str() {
            "fh" => Some(Self::Fh),
            "tsv" => Some(Self::Tsv),
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            "jsonl" | "ndjson" => Some(Self::JsonLines),
            "ttl" => Some(Self::Turtle),
            "nt" => Some(Self::NTriples),
            "rdf" | "owl" => Some(Self::RdfXml),
            "nq" => Some(Self::NQuads),
            "trig" => Some(Self::TriG),
            "obo" => Some(Self::Obo),
            _ => None,
        }
    }

    /// Whether it is a syntax of RDF.
    pub fn is_rdf(self) -> bool {
        matches!(self, Self::Turtle | Self::NTriples | Self::RdfXml | Self::NQuads | Self::TriG)
    }

    /// Whether it holds rows of cells.
    pub fn is_table(self) -> bool {
        matches!(self, Self::Tsv | Self::Csv | Self::Xlsx | Self::JsonLines)
    }
}

/// How many columns the rows of a table must have.
#[derive(Clone, Copy)]
pub(crate) enum Width {
    /// Source, relationship and target.
    Fact,
    /// As many as the first row.
    FirstRow,
}

/// Reads a table of three columns, and gives each fact with its line. [`Format::Fh`] is no table, and is an error.
pub fn read_facts(
    source: &Source,
    format: Format,
    diagnostics: &mut Vec<Diagnostic>,
    mut each: impl FnMut([&str; 3], u32),
) {
    read_table(source, format, Width::Fact, diagnostics, |row, line| {
        each([row[0], built_in(row[1]).unwrap_or(row[1]), row[2]], line);
    });
}

/// Reads a table whose rows all have one width, and gives each with its line. [`Format::Fh`] is an error.
pub fn read_rows(source: &Source, format: Format, diagnostics: &mut Vec<Diagnostic>, each: impl FnMut(&[&str], u32)) {
    read_table(source, format, Width::FirstRow, diagnostics, each);
}

fn read_table(
    source: &Source,
    format: Format,
    width: Width,
    diagnostics: &mut Vec<Diagnostic>,
    each: impl FnMut(&[&str], u32),
) {
    let mut report = Report::new(source, diagnostics);
    match format {
        Format::Tsv => tsv::read(source, width, &mut report, each),
        _ => report.error(Diagnostic::error(
            format!("{} is not a table, so it has no rows to import", source.name()),
            "end its name with `.tsv` if it is tab-separated, or import it without `as`",
        )),
    }
}
