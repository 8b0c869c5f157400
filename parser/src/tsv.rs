//! Tab-separated values.

use std::borrow::Cow;

use crate::diagnostic::{Report, counted};
use crate::format::Width;
use crate::limits::MAX_NAME_BYTES;
use crate::source::line_starts;
use crate::{Diagnostic, Source, Span, normalize};

/// Gives each sound row with its line, and reports the others.
pub(crate) fn read(source: &Source, width: Width, report: &mut Report, mut each: impl FnMut(&[&str], u32)) {
    let text = source.text();
    let mut scanner = Scanner { text, ascii: text.is_ascii(), at: 0, line: 1 };
    let mut row = Row::default();
    let mut columns = match width {
        Width::Fact => Some(3),
        Width::FirstRow => None,
    };
    let mut leading_width = None;
    while scanner.at < text.len() && !report.is_full() {
        let (start, line) = (scanner.at, scanner.line);
        let scanned = scanner.row(&mut row);
        let (span, spans_lines) = (Span::new(start, scanner.at), scanner.line > line);
        scanner.end_line();
        if let Err((fault, place)) = scanned {
            report.error(fault.diagnostic().at(source, place));
            continue;
        }
        if row.gaps == row.cells.len() {
            continue;
        }
        let columns = *columns.get_or_insert(row.cells.len());
        // A table that has another width from its first row on is one mistake, not one for each row.
        let repeats = leading_width == Some(row.cells.len());
        leading_width = Some(if repeats || leading_width.is_none() { row.cells.len() } else { columns });
        if row.cells.len() != columns {
            if !repeats {
                report.error(wrong_width(&row, width, columns).at(source, span));
            }
            continue;
        }
        if let Some(at) = row.first_gap {
            let error = Diagnostic::error("this cell is empty", "fill it in, or write `\"\"` for the empty name");
            report.error(error.at(source, Span::new(at, at)));
            continue;
        }
        if spans_lines && looks_like_rows(source.slice(span), columns) {
            let warning = Diagnostic::warning(
                "a quoted cell runs on from this row over lines that look like rows of their own",
                QUOTE_AS_TEXT,
            );
            report.warn_once(warning, span);
        }
        if row.rewritten.is_empty() {
            each(&row.cells, line);
        } else {
            let mut cells = row.cells.clone();
            row.rewritten.iter().for_each(|(column, name)| cells[*column] = name);
            each(&cells, line);
        }
    }
}

const QUOTE_AS_TEXT: &str =
    "if a quote is part of the name, double it and quote the whole cell: `\"\"\"Hi\"\" there\"`";

fn looks_like_rows(text: &str, columns: usize) -> bool {
    columns > 1 && text.split(['\n', '\r']).all(|line| line.is_empty() || line.split('\t').count() == columns)
}

fn wrong_width(row: &Row, width: Width, columns: usize) -> Diagnostic {
    let found = counted(row.cells.len(), "column");
    let cause = match width {
        Width::Fact => format!("this row has {found}, but a fact has 3: source, relationship and target"),
        Width::FirstRow => format!("this row has {found}, but the first row has {columns}"),
    };
    let mend = match (&row.cells[..], width) {
        ([only], _) if only.starts_with('#') => "remove the line: a table has no comments",
        ([only], Width::Fact) if only.starts_with('(') => "if the file is in the factheap language, use `--from fh`",
        ([_], _) => "separate the columns with tabs, not spaces or commas",
        ([_, _], Width::Fact) => "add what is missing, or load a table of pairs with `@import \"FILE\" as NAME.`",
        (cells, _) if cells.len() < columns => "add what is missing, with one tab between columns",
        (cells, _) if cells.len() - row.gaps <= columns => "remove the extra tabs",
        (_, Width::Fact) => "quote a cell that holds a tab, or load a wider table with `@import \"FILE\" as NAME.`",
        (_, Width::FirstRow) => "remove the extra cells, or quote a cell that holds a tab",
    };
    Diagnostic::error(cause, mend)
}

/// One row. Its buffers serve the next row too.
#[derive(Default)]
struct Row<'a> {
    cells: Vec<&'a str>,
    /// The few cells whose name is not a slice of the file, by column.
    rewritten: Vec<(usize, String)>,
    /// How many cells are empty and unquoted.
    gaps: usize,
    first_gap: Option<usize>,
}

enum Fault {
    UnclosedQuote,
    TextAfterQuote,
    LongName,
}

impl Fault {
    fn diagnostic(self) -> Diagnostic {
        match self {
            Self::UnclosedQuote => {
                Diagnostic::error("this quote is not closed at the end of a cell", format!("close it; {QUOTE_AS_TEXT}"))
            }
            Self::TextAfterQuote => Diagnostic::error("this cell goes on after its closing quote", QUOTE_AS_TEXT),
            Self::LongName => Diagnostic::long_name(),
        }
    }
}

struct Scanner<'a> {
    text: &'a str,
    /// Whether the whole text is ASCII, and so in NFC.
    ascii: bool,
    at: usize,
    line: u32,
}

impl<'a> Scanner<'a> {
    /// Reads up to the row's line ending, whether or not the row is sound.
    #[inline]
    fn row(&mut self, row: &mut Row<'a>) -> Result<(), (Fault, Span)> {
        row.cells.clear();
        row.rewritten.clear();
        (row.gaps, row.first_gap) = (0, None);
        // Joining files leaves their byte order marks at the starts of lines.
        if !self.ascii && self.text[self.at..].starts_with('\u{feff}') {
            self.at += '\u{feff}'.len_utf8();
        }
        loop {
            if let Err(fault) = self.cell(row) {
                self.at += crate::source::line_length(self.rest());
                return Err(fault);
            }
            if self.rest().first() != Some(&b'\t') {
                return Ok(());
            }
            self.at += 1;
        }
    }

    #[inline]
    fn cell(&mut self, row: &mut Row<'a>) -> Result<(), (Fault, Span)> {
        self.skip_spaces();
        let start = self.at;
        let rest = self.rest();
        let mut name = if rest.first() == Some(&b'"') {
            self.quoted()?
        } else {
            let mut length = memchr::memchr3(b'\t', b'\n', b'\r', rest).unwrap_or(rest.len());
            self.at += length;
            while length > 0 && rest[length - 1] == b' ' {
                length -= 1;
            }
            if length == 0 {
                row.gaps += 1;
                row.first_gap.get_or_insert(start);
            }
            Cow::Borrowed(&self.text[start..start + length])
        };
        if name.len() > MAX_NAME_BYTES {
            return Err((Fault::LongName, Span::new(start, self.at)));
        }
        if !self.ascii
            && let Cow::Owned(normal) = normalize(&name)
        {
            name = Cow::Owned(normal);
        }
        match name {
            Cow::Borrowed(name) => row.cells.push(name),
            Cow::Owned(name) => {
                row.rewritten.push((row.cells.len(), name));
                row.cells.push("");
            }
        }
        Ok(())
    }

    /// Reads a quoted cell. After a fault the scanner is still on the line of the opening quote.
    fn quoted(&mut self) -> Result<Cow<'a, str>, (Fault, Span)> {
        let open = self.at;
        let unclosed = (Fault::UnclosedQuote, Span::new(open, open + 1));
        let (mut end, mut doubled) = (open + 1, false);
        loop {
            let Some(quote) = memchr::memchr(b'"', &self.text.as_bytes()[end..]) else { return Err(unclosed) };
            end += quote + 1;
            if !self.text[end..].starts_with('"') {
                break;
            }
            (end, doubled) = (end + 1, true);
        }
        let inside = &self.text[open + 1..end - 1];
        let breaks = line_starts(inside).count();
        self.at = end;
        self.skip_spaces();
        if !matches!(self.rest().first(), None | Some(b'\t' | b'\n' | b'\r')) {
            self.at = open;
            return Err(if breaks > 0 { unclosed } else { (Fault::TextAfterQuote, Span::new(open, end)) });
        }
        self.line = self.line.saturating_add(u32::try_from(breaks).unwrap_or(u32::MAX));
        Ok(if doubled { Cow::Owned(inside.replace("\"\"", "\"")) } else { Cow::Borrowed(inside) })
    }

    #[inline]
    fn end_line(&mut self) {
        self.at += if self.rest().starts_with(b"\r\n") { 2 } else { 1 };
        self.line = self.line.saturating_add(1);
    }

    #[inline]
    fn skip_spaces(&mut self) {
        while self.rest().first() == Some(&b' ') {
            self.at += 1;
        }
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }
}
