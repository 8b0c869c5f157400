//! The mend for a misspelled name.

use factheap_parser::nearest;

/// A question that offers the `known` names nearest to `name`, if any is near.
pub(crate) fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let near: Vec<_> = nearest(name, known).iter().map(|near| format!("`{near}`")).collect();
    (!near.is_empty()).then(|| format!("did you mean {}?", near.join(" or ")))
}
