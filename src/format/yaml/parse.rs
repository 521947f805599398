//! YAML events gathered into a tree, within limits on depth and aliases.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

use super::aliases;
use crate::diagnostic::{Diagnostic, Source};
use crate::format::Parsed;
use crate::format::document::{Data, MAX_DEPTH, Node, too_deep};

/// How many values the aliases of one file may stand for.
const MAX_ALIASED: usize = 5_000_000;

/// A node, with its size and height once the aliases in it are written out.
#[derive(Clone)]
struct Measured<'a> {
    node: Node<'a>,
    size: usize,
    height: usize,
}

/// A list or map that has not ended yet.
struct Open<'a> {
    start: usize,
    anchor: usize,
    items: Vec<Node<'a>>,
    size: usize,
    height: usize,
}

/// Turns the parser's lines and columns into byte offsets. They come nearly in order, so it walks from the last one.
struct Offsets<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    last: (usize, usize, usize),
    /// Where `text` has a space that the source lacks.
    added_spaces: &'a [usize],
}

impl Offsets<'_> {
    fn of(&mut self, marker: &Marker) -> usize {
        let (line, column) = (marker.line(), marker.col());
        let (last_line, last_column, last) = self.last;
        let offset = if line != last_line {
            let start = self.line_starts.get(line.saturating_sub(1)).copied().unwrap_or(self.text.len());
            start + self.text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
        } else if column >= last_column {
            last + self.text[last..].chars().take(column - last_column).map(char::len_utf8).sum::<usize>()
        } else {
            last - self.text[..last].chars().rev().take(last_column - column).map(char::len_utf8).sum::<usize>()
        };
        self.last = (line, column, offset);
        offset - self.added_spaces.partition_point(|&space| space < offset)
    }
}

/// The file's documents.
pub fn parse(source: &Arc<Source>) -> Parsed<Vec<Node<'_>>> {
    let colons = aliases::tight_colons(source.text());
    if colons.is_empty() {
        return gather(source, source.text(), &[], |text| text);
    }
    let (text, spaces) = aliases::spaced(source.text(), &colons);
    gather(source, &text, &spaces, |text| Cow::Owned(text.into_owned()))
}

/// `keep` makes a scalar outlive `text`.
fn gather<'t, 's>(
    source: &'s Arc<Source>,
    text: &'t str,
    added_spaces: &'t [usize],
    keep: impl Fn(Cow<'t, str>) -> Cow<'s, str>,
) -> Parsed<Vec<Node<'s>>> {
    let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect();
    let mut offsets = Offsets { text, line_starts, last: (1, 0, 0), added_spaces };
    let (mut documents, mut open, mut aliased) = (Vec::new(), Vec::<Open>::new(), 0);
    let mut anchors: HashMap<usize, Measured> = HashMap::new();
    for event in Parser::new_from_str(text) {
        let (event, place) = event.map_err(|error| {
            let at = offsets.of(error.marker());
            let span = source.span(at..at + 1);
            let line = text.lines().nth(span.line() - 1).unwrap_or_default();
            let error = Diagnostic::error(format!("invalid YAML: {}", error.info())).at(&span);
            if line.trim_start_matches(' ').starts_with('\t') {
                error.help("YAML is indented with spaces, not tabs")
            } else {
                error
            }
        })?;
        let range = offsets.of(&place.start)..offsets.of(&place.end);
        let error = |message: String| Diagnostic::error(message).at(&source.span(range.clone()));
        let (done, anchor) = match event {
            Event::Scalar(text, style, anchor, tag) => {
                let quoted = style != ScalarStyle::Plain || tag.is_some_and(|tag| tag.suffix == "str");
                // A long text counts by its length, since each use of it is a copy.
                let size = 1 + text.len() / 32;
                (
                    Measured { node: Node { range, data: Data::Scalar { text: keep(text), quoted } }, size, height: 0 },
                    anchor,
                )
            }
            Event::Alias(anchor) => {
                let target =
                    anchors.get(&anchor).ok_or_else(|| error("an alias cannot refer to what holds it".into()))?;
                aliased += target.size;
                if aliased > MAX_ALIASED {
                    return Err(error(format!("the aliases stand for more than the limit of {MAX_ALIASED} values")));
                }
                if open.len() + target.height > MAX_DEPTH {
                    return Err(too_deep(&source.span(range)));
                }
                let mut copy = target.clone();
                // A message about a key belongs in the map that uses it.
                if copy.node.text().is_some() {
                    copy.node.range = range;
                }
                (copy, 0)
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if open.len() >= MAX_DEPTH {
                    return Err(too_deep(&source.span(range)));
                }
                open.push(Open { start: range.start, anchor, items: Vec::new(), size: 1, height: 0 });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { start, anchor, items, size, height }) = open.pop() else { continue };
                let data = if event == Event::MappingEnd { Data::Map(pairs(items)) } else { Data::List(items.into()) };
                (Measured { node: Node { range: start..range.end, data }, size, height: height + 1 }, anchor)
            }
            _ => continue,
        };
        if anchor != 0 {
            anchors.insert(anchor, done.clone());
        }
        match open.last_mut() {
            Some(parent) => {
                parent.size += done.size;
                parent.height = parent.height.max(done.height);
                parent.items.push(done.node);
            }
            None => documents.push(done.node),
        }
    }
    Ok(documents)
}

/// Keys and values paired up, with what `<<` merges in unless the map has that key itself.
fn pairs(items: Vec<Node<'_>>) -> Rc<[(Node<'_>, Node<'_>)]> {
    let mut items = items.into_iter();
    let is_merge = |(key, value): &(Node, Node)| key.text() == Some("<<") && !key.is_quoted() && value.text().is_none();
    let (merges, own): (Vec<_>, Vec<_>) = std::iter::from_fn(|| items.next().zip(items.next())).partition(is_merge);
    if merges.is_empty() {
        return own.into();
    }
    let mut keys: HashSet<_> = own.iter().map(|(key, _)| key.text()).collect();
    let maps = merges.iter().flat_map(|(_, value)| value.items());
    let merged = maps.filter_map(Node::map).flatten().filter(|(key, _)| keys.insert(key.text()));
    merged.chain(&own).cloned().collect()
}
