//! How each format writes a name, and what it puts between names.

use super::{Format, Sink};
use rayon::prelude::*;
use std::borrow::Cow;

/// Whether a terminal would act on the character, or reorder the line for it, and not show it.
fn is_hidden(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub(super) fn escape_hidden(text: Cow<'_, str>, escape: impl Fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return text;
    }
    text.chars().map(|character| if is_hidden(character) { escape(character) } else { character.into() }).collect()
}

/// `text` with its control characters written out, as `\n` or `\u{1b}`.
pub(crate) fn visible<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    escape_hidden(text.into(), |character| character.escape_default().collect())
}

/// `text` as a JSON string that is safe to show.
pub(super) fn json_string(text: &str) -> String {
    let string = serde_json::Value::from(text).to_string();
    escape_hidden(string.into(), |character| format!("\\u{:04x}", u32::from(character))).into_owned()
}

/// Quotes a cell that a reader would otherwise split, trim, skip, or take for a comment.
fn delimited(cell: Cow<'_, str>, delimiter: u8) -> Cow<'_, str> {
    // Many spreadsheets part CSV at semicolons, and our reader tries both.
    let rival = if delimiter == b',' { b';' } else { delimiter };
    let splits = |byte| {
        (byte == delimiter) | (byte == rival) | (byte == b'\t') | (byte == b'"') | (byte == b'\n') | (byte == b'\r')
    };
    let quoted = cell.is_empty()
        || cell.bytes().fold(false, |found, byte| found | splits(byte))
        || cell.starts_with(|first: char| first.is_whitespace() || first == '#' || first == '\u{feff}')
        || cell.ends_with(char::is_whitespace);
    if quoted { format!("\"{}\"", cell.replace('"', "\"\"")).into() } else { cell }
}

/// What a format puts around and between the names of a row.
pub(super) struct Punctuation {
    pub open: String,
    pub between: &'static str,
    pub close: &'static str,
}

/// A format, and whether it is bound for a terminal.
#[derive(Clone, Copy)]
pub(super) struct Speller {
    format: Format,
    terminal: bool,
}

impl Speller {
    pub fn of(sink: &Sink<'_>) -> Self {
        Self { format: sink.format, terminal: sink.terminal }
    }

    pub fn spell(self, name: &str) -> Cow<'_, str> {
        let shown = |text| if self.terminal { visible(text) } else { text };
        match self.format {
            Format::Fh => shown(factheap_parser::spell(name)),
            Format::Tsv => delimited(shown(name.into()), b'\t'),
            Format::Csv => delimited(factheap_parser::guard_formula(shown(name.into())), b','),
            Format::Json => json_string(name).into(),
            // Entities reach these through `Naming` or `Triples`, so this is any other text.
            Format::Table | Format::Dot | Format::Svg | Format::NTriples | Format::Turtle => visible(name),
        }
    }

    /// For a fact, or for a row of `predicate`. A JSON row starts with the comma that parts it from the one before.
    pub fn punctuation(self, predicate: Option<&str>) -> Punctuation {
        let (open, between, close) = match (self.format, predicate) {
            (Format::Fh, None) => ("(".into(), " ", ").\n"),
            (Format::Fh, Some(name)) => (format!("{}(", self.spell(name)), ", ", ").\n"),
            (Format::Tsv, _) => (String::new(), "\t", "\n"),
            (Format::Csv, _) => (String::new(), ",", "\n"),
            (Format::NTriples | Format::Turtle, _) => (String::new(), " ", " .\n"),
            (Format::Json, _) => (",\n  [".into(), ", ", "]"),
            (Format::Table | Format::Dot | Format::Svg, _) => (String::new(), "  ", "\n"),
        };
        Punctuation { open, between, close }
    }
}

/// Pieces are copied this many bytes at a time. A copy of a fixed size is a few moves; any other is a call.
const STRIDE: usize = 32;

/// The first `len` of `bytes`. At least [`STRIDE`] more follow them.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    bytes: &'a [u8],
    len: usize,
}

impl Piece<'_> {
    pub fn without_last(self, bytes: usize) -> Self {
        Self { len: self.len - bytes, ..self }
    }

    #[inline(always)]
    pub fn append_to(self, buffer: &mut Vec<u8>) {
        if self.len <= STRIDE {
            let end = buffer.len() + self.len;
            buffer.extend_from_slice(&self.bytes[..STRIDE]);
            buffer.truncate(end);
        } else if self.len <= 2 * STRIDE {
            let end = buffer.len() + self.len;
            buffer.extend_from_slice(&self.bytes[..2 * STRIDE]);
            buffer.truncate(end);
        } else {
            buffer.extend_from_slice(&self.bytes[..self.len]);
        }
    }
}

/// Pieces of text, end to end.
#[derive(Default)]
pub(super) struct Pieces {
    bytes: Vec<u8>,
    /// Piece `i` is `bytes[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
}

impl Pieces {
    /// Replaces the pieces by one for each item, which `write` appends. The memory is reused.
    #[inline]
    pub fn refill<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(T, &mut Vec<u8>)) {
        self.bytes.clear();
        self.bounds.clear();
        self.bounds.push(0);
        for item in items {
            write(item, &mut self.bytes);
            self.bounds.push(self.bytes.len());
        }
        self.bytes.extend_from_slice(&[0; STRIDE]);
    }

    pub fn of(texts: &[&str]) -> Self {
        let mut pieces = Self::default();
        pieces.refill(texts, |text, bytes| bytes.extend_from_slice(text.as_bytes()));
        pieces
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Piece<'_> {
        let (start, end) = (self.bounds[index], self.bounds[index + 1]);
        Piece { bytes: &self.bytes[start..], len: end - start }
    }
}

/// Every name as a format writes it, so that quoting is decided once for a name and not once for each use.
pub(super) struct Spellings(Vec<Pieces>);

impl Spellings {
    /// The names that one thread spells at a time.
    const PAGE: usize = 1 << 14;

    /// Each name is followed by `ending`.
    pub fn new<'a>(count: usize, spell: impl Fn(u32) -> Cow<'a, str> + Sync, ending: &str) -> Self {
        let pages = (0..count.div_ceil(Self::PAGE)).into_par_iter().map(|page| {
            let mut pieces = Pieces::default();
            let ids = page * Self::PAGE..count.min((page + 1) * Self::PAGE);
            pieces.bounds.reserve(ids.len() + 1);
            pieces.refill(ids, |id, bytes| {
                bytes.extend_from_slice(spell(id as u32).as_bytes());
                bytes.extend(ending.bytes());
            });
            pieces.bytes.shrink_to_fit();
            pieces
        });
        Self(pages.collect())
    }

    /// Brings names into the cache, by reads that do not wait for each other.
    pub fn fetch(&self, ids: &[u32]) {
        std::hint::black_box(
            ids.iter().fold(0, |all, &id| all ^ self.get(id).bytes[0] ^ self.get(id).bytes[STRIDE - 1]),
        );
    }

    #[inline(always)]
    pub fn get(&self, id: u32) -> Piece<'_> {
        self.0[id as usize / Self::PAGE].get(id as usize % Self::PAGE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_of_every_length_are_copied_exactly() {
        let texts: Vec<String> = (0..4 * STRIDE).map(|len| ('a'..='z').cycle().skip(len).take(len).collect()).collect();
        for text in &texts {
            let mut buffer = b"<".to_vec();
            let pieces = Pieces::of(&[text, "", text]);
            (0..3).for_each(|index| pieces.get(index).append_to(&mut buffer));
            assert_eq!(buffer, format!("<{text}{text}").as_bytes());
        }
    }

    #[test]
    fn no_format_sends_a_control_character_to_a_terminal() {
        for format in Format::ALL {
            let spelled = Speller { format, terminal: true }.spell("a\u{1b}[2J\r\u{7f}\u{9b}\u{202e}b");
            assert!(spelled.chars().all(|character| character.is_ascii_graphic()), "{format:?}: {spelled:?}");
        }
    }
}
