//! The text of a fact that is an entity. No name of the model needs quotes, so brackets and spaces say everything.

use crate::model::{Fact, Name, name};

/// The entity for a fact, or for its negation.
pub fn mention(negated: bool, fact: Fact) -> Name {
    name(&format!("<<{}{}>>", if negated { "not " } else { "" }, fact.join(" ")))
}

/// The text, cut at each space that is in no nested fact.
pub fn words(text: &str) -> Vec<&str> {
    let mut open = 0;
    let cuts = |letter| {
        open += i32::from(letter == '<') - i32::from(letter == '>');
        letter == ' ' && open == 0
    };
    text.split(cuts).collect()
}

/// What [`mention`] was given, if it made this name.
pub fn mentioned(entity: Name) -> Option<(bool, Fact)> {
    let words = words(entity.strip_prefix("<<")?.strip_suffix(">>")?);
    Some((words.len() == 4, *words.last_chunk()?))
}

/// How deep facts nest in the name.
pub fn depth(entity: Name) -> usize {
    mentioned(entity).map_or(0, |(_, fact)| 1 + fact.map(depth).into_iter().fold(0, Ord::max))
}
