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
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    lexer: Lexer<'a, Token>,
    /// `None` at the end, or where the text is no token.
    token: Option<Token>,
}

/// The file's one document.
pub fn parse(source: &Arc<Source>) -> Parsed<Vec<Node<'_>>> {
    let mut parser = Parser { source, lexer: Token::lexer(source.text()), token: None };
    parser.advance();
    let root = parser.node(0)?;
    if parser.lexer.slice().is_empty() { Ok(vec![root]) } else { Err(parser.expected("the end of the file")) }
}

impl<'a> Parser<'a> {
    fn advance(&mut self) {
        self.token = self.lexer.next().and_then(Result::ok);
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
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}
