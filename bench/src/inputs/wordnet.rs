//! WordNet 3.0, copyright 2006 by Princeton University, as facts.
//!
//! A synset is named by its first word, its part of speech and that word's sense number: `dog.n.01`.

use super::{Inputs, Made};
use anyhow::{Context, Result};
use std::collections::{HashMap, HashSet};

/// Each part of speech: the ending of its files, and its letter.
const PARTS: [(&str, &str); 4] = [("noun", "n"), ("verb", "v"), ("adj", "a"), ("adv", "r")];

/// The pointers that become facts, and their relationships.
const POINTERS: [(&str, &str); 9] = [
    ("@", "isa"),
    ("@i", "in"),
    ("#p", "part_of"),
    ("#m", "member_of"),
    ("#s", "substance_of"),
    ("*", "entails"),
    (">", "causes"),
    ("&", "similar_to"),
    (";c", "topic"),
];

/// A synset's part of speech, and its offset in that part's data file.
type Key<'a> = (&'a str, &'a str);

struct Synset<'a> {
    key: Key<'a>,
    /// Never empty.
    words: Vec<String>,
    links: Vec<(&'static str, Key<'a>)>,
}

pub fn make(inputs: &Inputs) -> Result<Made> {
    if !inputs.wordnet.join("data.noun").exists() {
        let (folder, mend) = (inputs.wordnet.display(), "run `apt-get install wordnet-base`, or give --wordnet DIR");
        return Ok(Made::Unavailable(format!("WordNet 3.0 is not in {folder}; {mend}")));
    }
    let read = |file: String| {
        let path = inputs.wordnet.join(file);
        std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    };
    let files =
        PARTS.map(|(ending, part)| Ok((part, read(format!("index.{ending}"))?, read(format!("data.{ending}"))?)));
    let files = files.into_iter().collect::<Result<Vec<_>>>()?;

    let (mut synsets, mut names) = (Vec::new(), HashMap::new());
    for (part, index, data) in &files {
        let senses: HashMap<&str, &str> = entries(index).filter_map(|line| line.split_once(' ')).collect();
        for line in entries(data) {
            let synset = parse(part, line).with_context(|| format!("not a WordNet synset: {line}"))?;
            let (word, offset) = (synset.words[0].as_str(), synset.key.1);
            // An index entry ends with its synsets' offsets, in order of sense. No other field is as long.
            let offsets = senses.get(word).into_iter().flat_map(|entry| entry.split(' '));
            let sense = offsets.filter(|field| field.len() == offset.len()).position(|field| field == offset);
            let sense = sense.with_context(|| format!("WordNet's index lacks {word} at {offset}"))? + 1;
            names.insert(synset.key, format!("{word}.{part}.{sense:02}"));
            synsets.push(synset);
        }
    }

    let mut facts = String::new();
    for synset in &synsets {
        let (name, mut seen) = (&names[&synset.key], HashSet::new());
        let links = synset.links.iter().map(|(relationship, key)| (*relationship, names.get(key)));
        for (relationship, target) in links.chain(synset.words.iter().map(|word| ("word", Some(word)))) {
            let target = target.with_context(|| format!("{name} points to a synset that WordNet lacks"))?;
            if seen.insert((relationship, target)) {
                row!(facts, "{name}\t{relationship}\t{target}");
            }
        }
    }
    inputs.table("wordnet", &facts)?;
    Ok(Made::standard_if(files[0].2.contains("WordNet 3.0 Copyright")))
}

/// A file's lines, without the licence at its top, which is indented.
fn entries(file: &str) -> impl Iterator<Item = &str> {
    file.lines().filter(|line| !line.starts_with(' '))
}

/// Reads one line of a data file, in the format of the manual page wndb(5).
fn parse<'a>(part: &'a str, line: &'a str) -> Option<Synset<'a>> {
    let mut fields = line.split(' ');
    let mut synset = Synset { key: (part, fields.next()?), words: Vec::new(), links: Vec::new() };
    for _ in 0..usize::from_str_radix(fields.nth(2)?, 16).ok().filter(|&words| words > 0)? {
        let (word, _lexical_id) = (fields.next()?, fields.next()?);
        let unmarked = ["(a)", "(p)", "(ip)"].iter().find_map(|marker| word.strip_suffix(marker));
        synset.words.push(unmarked.unwrap_or(word).to_lowercase());
    }
    for _ in 0..fields.next()?.parse().ok()? {
        let (symbol, offset, part, ends) = (fields.next()?, fields.next()?, fields.next()?, fields.next()?);
        // Any other ends mean that the pointer links two words, not two whole synsets.
        if let Some((_, relationship)) = POINTERS.iter().find(|pointer| pointer.0 == symbol && ends == "0000") {
            synset.links.push((relationship, (if part == "s" { "a" } else { part }, offset)));
        }
    }
    Some(synset)
}
