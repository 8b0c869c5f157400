//! Tables and encodings, as people save them.

use std::path::Path;

use factheap_parser::{Format, Severity, Source, read_facts, read_rows};

fn facts(text: &str) -> (Vec<String>, Vec<String>) {
    let (mut rows, mut diagnostics) = (Vec::new(), Vec::new());
    read_facts(&Source::new("x.tsv", text), Format::Tsv, &mut diagnostics, |row, line| {
        rows.push(format!("{line} {}", row.join("|")));
    });
    (rows, diagnostics.iter().map(ToString::to_string).collect())
}

#[test]
fn sound_rows() {
    for (text, expected) in [
        ("", ""),
        ("a\tb\tc\r\n\n \t\t\nd\te\tf\rg\th\ti", "1 a|b|c; 4 d|e|f; 5 g|h|i"),
        (" New York \t ISA\tIN\n∈\t\"∈\"\te\u{301}\n", "1 New York|isa|IN; 2 ∈|in|é"),
        ("'hood\t5\" disk\t\"\"\n", "1 'hood|5\" disk|"),
        (" \" a\tb\" \t\"x\"\"y\"\t\"1\r\n2\"\nd\te\tf", "1  a\tb|x\"y|1\r\n2; 3 d|e|f"),
        ("a\tb\tc\n\u{feff}d\te\tf", "1 a|b|c; 2 d|e|f"),
    ] {
        let (rows, messages) = facts(text);
        assert_eq!((rows.join("; ").as_str(), messages), (expected, vec![]), "{text:?}");
    }
}

#[test]
fn a_bad_row_is_reported_and_spoils_no_other() {
    for (row, message) in [
        ("a\tb", "2:1: this row has 2 columns"),
        ("a b c", "2:1: this row has 1 column,"),
        ("a\tb\tc\t", "2:1: this row has 4 columns"),
        ("a\t\tc", "2:3: this cell is empty"),
        ("a\tb\t\"c", "2:5: this quote is not closed"),
        ("a\t\"b\" c\td", "2:3: this cell goes on"),
    ] {
        for last in ["z", "\"z\""] {
            let (rows, messages) = facts(&format!("p\tq\tr\n{row}\nx\ty\t{last}\n"));
            assert_eq!(rows, ["1 p|q|r", "3 x|y|z"]);
            assert!(matches!(&messages[..], [only] if only.starts_with(&format!("x.tsv:{message}"))), "{messages:?}");
        }
    }
}

#[test]
fn a_table_of_pairs_is_one_mistake() {
    let (_, messages) = facts(&"a\tb\n".repeat(50));
    assert!(matches!(&messages[..], [only] if only.contains("@import")), "{messages:?}");
    assert_eq!(facts("a\tb\nx\ty\tz\nc\td\ne\tf\n").1.len(), 3);
}

#[test]
fn two_stray_quotes_that_join_rows_give_a_warning() {
    let (rows, messages) = facts("a\tb\t\"c\nd\te\t12\"\n");
    assert_eq!(rows.len(), 1);
    assert!(messages[0].contains("look like rows"));
}

#[test]
fn imported_rows_have_the_width_of_the_first() {
    let source = Source::new("x.tsv", "\na\tISA\nb\nc\td\n");
    let (mut rows, mut diagnostics) = (Vec::new(), Vec::new());
    read_rows(&source, Format::Tsv, &mut diagnostics, |row, _| rows.push(row.join("|")));
    read_rows(&source, Format::Fh, &mut diagnostics, |row, _| rows.push(row.join("|")));
    assert_eq!(rows, ["a|ISA", "c|d"]);
    assert!(diagnostics[0].to_string().starts_with("x.tsv:3:1: this row has 1 column, but the first row has 2"));
    assert!(diagnostics[1].cause.contains("not a table"));
}

#[test]
fn formats_by_name() {
    assert_eq!(
        ["a.TSV", "a.txt", "-"].map(|path| Format::of_path(Path::new(path))),
        [Format::Tsv, Format::Fh, Format::Fh]
    );
    assert!(Format::NAMES.iter().all(|name| Format::from_name(name).is_some()));
}

/// The text, and the severity and line of each diagnostic.
fn decode(bytes: &[u8]) -> (Option<String>, Vec<(Severity, Option<usize>)>) {
    let mut diagnostics = Vec::new();
    let text = Source::decode("x", bytes.to_vec(), &mut diagnostics).map(|source| source.text().to_owned());
    (text, diagnostics.into_iter().map(|each| (each.severity, each.location.map(|place| place.line))).collect())
}

#[test]
fn unicode_encodings_read_alike() {
    for text in ["(café in 東京).\n", "東京都\t所在地\t日本国\n", ""] {
        for mark in ["", "\u{feff}"] {
            let marked = format!("{mark}{text}");
            let little: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<_> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [marked.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes), (Some(text.into()), vec![]), "{bytes:?}");
            }
        }
    }
}

#[test]
fn other_bytes_are_never_read_in_silence() {
    assert_eq!(decode(b"a\ncaf\xe9 \x80"), (Some("a\ncafé €".into()), vec![(Severity::Warning, Some(2))]));
    for damaged in [&b"caf\xc3\xa9\nx\xff"[..], b"\xef\xbb\xbfa\n\xe9", b"abc\nd\0e", b"\xff\xfea\0\n\0\x00\xd8"] {
        assert_eq!(decode(damaged), (None, vec![(Severity::Error, Some(2))]), "{damaged:?}");
    }
    for binary in [&b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xcb"[..], b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", &[0; 64]] {
        assert_eq!(decode(binary), (None, vec![(Severity::Error, None)]), "{binary:?}");
    }
}
