//! JSON into a tree. `serde_json` decodes the strings, but it keeps no places and drops repeated keys in silence.

use std::borrow::Cow;
use std::sync::Arc;

use logos::{Lexer, Logos};

use crate::diagnostic::{Diagnostic, Source};
use crate::format::Parsed;
use crate::format::document::{Data, MAX_DEPTH, Node, too_deep};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\n]+")]
enum Token {
    #[token("{")]
    OpenMap,
    #[token("}")]
    CloseMap,
    #[token("[")]
    OpenList,
    #[token("]")]
    CloseList,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    /// Python writes `NaN` and `Infinity`, though JSON has neither.
    #[regex(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?|true|false|null|NaN|-?Infinity")]
    Literal,
    #[regex(r"//[^\n]*", allow_greedy = true)]
    Remark,
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    lexer: Lexer<'a, Token>,
    /// `None` at the end, or where the text is no token.
    token: Option<Token>,
    /// Trailing commas and `//` remarks pass.
    lenient: bool,
}

/// The file's one document.
pub fn parse(source: &Arc<Source>) -> Parsed<Vec<Node<'_>>> {
    Parser::document(source, false).map(|root| vec![root])
}

/// JSON as LTM's manual prints it.
pub fn parse_leniently(source: &Arc<Source>) -> Parsed<Node<'_>> {
    Parser::document(source, true)
}

/// Whether the text is an object with a list under one of these keys, at the top or one level down.
pub fn has_list(text: &str, keys: &[&str]) -> bool {
    let mut lexer = Token::lexer(text);
    let mut next = || loop {
        match lexer.next()? {
            Ok(Token::Remark) => {}
            token => return Some((token.ok(), lexer.slice())),
        }
    };
    // The search for the keys spares a large SHOP case from being lexed twice.
    if !matches!(next(), Some((Some(Token::OpenMap), _)))
        || !keys.iter().any(|key| text.contains(&format!("\"{key}\"")))
    {
        return false;
    }
    let (mut depth, mut last) = (1, "");
    while let Some((token, slice)) = next() {
        match token {
            Some(Token::OpenList) if depth <= 2 && keys.contains(&last) => return true,
            Some(Token::OpenList | Token::OpenMap) => depth += 1,
            Some(Token::CloseList | Token::CloseMap) => depth -= 1,
            Some(Token::Text) => last = slice.trim_matches('"'),
            _ => {}
        }
    }
    false
}

impl<'a> Parser<'a> {
    fn document(source: &'a Arc<Source>, lenient: bool) -> Parsed<Node<'a>> {
        let mut parser = Self { source, lexer: Token::lexer(source.text()), token: None, lenient };
        parser.advance();
        let root = parser.node(0)?;
        if parser.lexer.slice().is_empty() { Ok(root) } else { Err(parser.expected("the end of the file")) }
    }

    fn advance(&mut self) {
        self.token = self.lexer.next().and_then(Result::ok);
        while self.token == Some(Token::Remark) && self.lenient {
            self.token = self.lexer.next().and_then(Result::ok);
        }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.lexer.slice() {
            "" => "the end of the file".to_owned(),
            text => format!("`{}`", text.chars().take(40).collect::<String>()),
        };
        Diagnostic::error(format!("invalid JSON: expected {what}, found {found}"))
            .at(&self.source.span(self.lexer.span()))
    }

    fn node(&mut self, depth: usize) -> Parsed<Node<'a>> {
        let (start, text) = (self.lexer.span().start, self.lexer.slice());
        let data = match self.token {
            Some(Token::OpenMap | Token::OpenList) if depth >= MAX_DEPTH => {
                return Err(too_deep(&self.source.span(self.lexer.span())));
            }
            Some(Token::OpenList) => Data::List(self.items(Token::CloseList, |parser| parser.node(depth + 1))?.into()),
            Some(Token::OpenMap) => Data::Map(self.items(Token::CloseMap, |parser| parser.pair(depth + 1))?.into()),
            Some(Token::Literal) => Data::Scalar { text: Cow::Borrowed(text), quoted: false },
            Some(Token::Text) if !text.contains('\\') => {
                Data::Scalar { text: Cow::Borrowed(&text[1..text.len() - 1]), quoted: true }
            }
            Some(Token::Text) => {
                let text = serde_json::from_str(text).map_err(|_| self.expected("a string with valid escapes"))?;
                Data::Scalar { text: Cow::Owned(text), quoted: true }
            }
            _ => return Err(self.expected("a value")),
        };
        let range = start..self.lexer.span().end;
        self.advance();
        Ok(Node { range, data })
    }

    fn pair(&mut self, depth: usize) -> Parsed<(Node<'a>, Node<'a>)> {
        if self.token != Some(Token::Text) {
            return Err(self.expected("a key in double quotes"));
        }
        let key = self.node(depth)?;
        if self.token != Some(Token::Colon) {
            return Err(self.expected("`:`"));
        }
        self.advance();
        Ok((key, self.node(depth)?))
    }

    /// Goes from an opening bracket to the closing one.
    fn items<T>(&mut self, close: Token, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        self.advance();
        while self.token != Some(close) {
            if !items.is_empty() {
                if self.token != Some(Token::Comma) {
                    return Err(self.expected(if close == Token::CloseMap { "`,` or `}`" } else { "`,` or `]`" }));
                }
                self.advance();
                if self.lenient && self.token == Some(close) {
                    break;
                }
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}
