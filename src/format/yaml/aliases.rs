//! Aliases that stand as keys. PyYAML writes `*id001: 5`, but in YAML 1.2 that colon belongs to the alias's name.

use std::collections::HashSet;

/// The offsets of the colons that need a space before them, in rising order.
pub fn tight_colons(text: &str) -> Vec<usize> {
    let name_at = |sign: usize| {
        let rest = &text[sign + 1..];
        &rest[..rest
            .find(|letter: char| !letter.is_ascii_alphanumeric() && !"_-".contains(letter))
            .unwrap_or(rest.len())]
    };
    let (mut anchors, mut colons) = (HashSet::new(), Vec::new());
    for sign in memchr::memchr2_iter(b'&', b'*', text.as_bytes()) {
        let name = name_at(sign);
        let end = sign + 1 + name.len();
        let after = text[end..].strip_prefix(':');
        if text.as_bytes()[sign] == b'&' {
            anchors.extend(after.is_none().then_some(name));
        } else if anchors.contains(name)
            && after.is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace))
            && text[..sign].trim_end_matches(' ').ends_with(['\n', '{', ',', '-'])
        {
            colons.push(end);
        }
    }
    colons
}

/// The text with a space before each of these colons, and the offsets of those spaces in it.
pub fn spaced(text: &str, colons: &[usize]) -> (String, Vec<usize>) {
    let (mut spaced, mut spaces, mut copied) = (String::with_capacity(text.len() + colons.len()), Vec::new(), 0);
    for &colon in colons {
        spaced.push_str(&text[std::mem::replace(&mut copied, colon)..colon]);
        spaces.push(spaced.len());
        spaced.push(' ');
    }
    (spaced + &text[copied..], spaces)
}
