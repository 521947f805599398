//! The tree into which YAML and JSON are both parsed.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use crate::diagnostic::{Diagnostic, Span};

/// A case needs seven levels.
pub const MAX_DEPTH: usize = 64;

pub fn too_deep(span: &Span) -> Diagnostic {
    Diagnostic::error(format!("lists and maps are nested deeper than the limit of {MAX_DEPTH} levels")).at(span)
}

#[derive(Clone)]
pub struct Node<'a> {
    pub range: Range<usize>,
    pub data: Data<'a>,
}

/// Lists and maps are shared, so that an alias costs no copy.
#[derive(Clone)]
pub enum Data<'a> {
    /// As written: the attribute decides whether `007` is a number or a name.
    Scalar {
        text: Cow<'a, str>,
        quoted: bool,
    },
    List(Rc<[Node<'a>]>),
    Map(Rc<[(Node<'a>, Node<'a>)]>),
}

impl<'a> Node<'a> {
    pub fn text(&self) -> Option<&str> {
        match &self.data {
            Data::Scalar { text, .. } => Some(text),
            _ => None,
        }
    }

    pub fn is_quoted(&self) -> bool {
        matches!(self.data, Data::Scalar { quoted: true, .. })
    }

    pub fn is_null(&self) -> bool {
        !self.is_quoted() && matches!(self.text(), Some("" | "~" | "null" | "Null" | "NULL"))
    }

    pub fn list(&self) -> Option<&[Self]> {
        match &self.data {
            Data::List(items) => Some(items),
            _ => None,
        }
    }

    /// The items of a list; anything else is its own one item.
    pub fn items(&self) -> &[Self] {
        self.list().unwrap_or(std::slice::from_ref(self))
    }

    pub fn map(&self) -> Option<&[(Self, Self)]> {
        match &self.data {
            Data::Map(pairs) => Some(pairs),
            _ => None,
        }
    }

    /// The value under any of these keys, in any letter case.
    pub fn get(&self, keys: &[&str]) -> Option<&Self> {
        self.map()?.iter().find(|(key, _)| key.is_any(keys)).map(|(_, value)| value)
    }

    /// The first key or value, at any depth, whose text passes a test.
    pub fn find(&self, test: &impl Fn(&str) -> bool) -> Option<&Self> {
        match &self.data {
            Data::Scalar { text, .. } => test(text).then_some(self),
            Data::List(items) => items.iter().find_map(|item| item.find(test)),
            Data::Map(pairs) => pairs.iter().find_map(|(key, value)| key.find(test).or_else(|| value.find(test))),
        }
    }

    /// Calls `each` for this node and all below it, keys too.
    pub fn visit<'n>(&'n self, each: &mut impl FnMut(&'n Self)) {
        each(self);
        match &self.data {
            Data::Scalar { .. } => {}
            Data::List(items) => items.iter().for_each(|item| item.visit(each)),
            Data::Map(pairs) => pairs.iter().flat_map(|(key, value)| [key, value]).for_each(|node| node.visit(each)),
        }
    }

    pub fn is_any(&self, words: &[&str]) -> bool {
        self.text().is_some_and(|text| words.iter().any(|word| word.eq_ignore_ascii_case(text)))
    }

    /// The node in the words of a message.
    pub fn described(&self) -> String {
        match &self.data {
            _ if self.is_null() => "nothing".to_owned(),
            Data::Scalar { text, .. } => format!("`{}`", text.chars().take(40).collect::<String>()),
            Data::List(_) => "a list".to_owned(),
            Data::Map(_) => "a map".to_owned(),
        }
    }
}
