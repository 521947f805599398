//! Lines of fields. Spaces, tabs and a spreadsheet's semicolons all separate them.

use std::borrow::Cow;
use std::ops::Range;

use logos::{Lexer, Logos};

use crate::format::number::{self, DecimalMark, Flaw};

/// It works on bytes, which is faster; every delimiter is ASCII, so no character is split.
#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(utf8 = false, skip(br"[ \t;\x0b\x0c]+"))]
enum Lexeme {
    #[token(b"\n")]
    LineEnd,
    #[regex(br##""?#[^\n]*"##, allow_greedy = true, priority = 20)]
    Comment,
    #[regex(br#""([^"\\\n]|\\[^\n])*""#)]
    #[regex(br##"[^ \t;\x0b\x0c\n#"][^ \t;\x0b\x0c\n]*"##)]
    Field,
}

/// A field as written, with its quotes, and where it starts in the file.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl<'a> Token<'a> {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_quoted(self) -> bool {
        self.text.starts_with('"')
    }

    /// A keyword or a stamp, which a spreadsheet may have put in quotes.
    pub fn word(self) -> &'a str {
        self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(self.text)
    }

    pub fn is(self, word: &str) -> bool {
        self.word().eq_ignore_ascii_case(word)
    }

    /// A name or a text. In quotes, it has JSON's escapes.
    pub fn name(self) -> Cow<'a, str> {
        let escaped = self.is_quoted() && self.text.contains('\\');
        escaped.then(|| serde_json::from_str(self.text).ok()).flatten().map_or(self.word().into(), Cow::Owned)
    }

    /// Whether it is meant as a number, sound or not.
    pub fn is_numeric(self) -> bool {
        number::parse(self.text, DecimalMark::Point) != Err(Flaw::NotNumeric)
    }
}

/// The range from the first token to the last.
pub fn extent(tokens: &[Token]) -> Range<usize> {
    tokens.first().map_or(0, |token| token.start)..tokens.last().map_or(0, |token| token.range().end)
}

#[derive(Clone)]
pub struct Lines<'a> {
    text: &'a str,
    offset: usize,
    lexer: Lexer<'a, Lexeme>,
}

impl<'a> Lines<'a> {
    pub fn new(file: &'a str, range: Range<usize>) -> Self {
        let (offset, text) = (range.start, &file[range]);
        Self { text, offset, lexer: Lexeme::lexer(text.as_bytes()) }
    }

    /// Puts the next line that has fields into `tokens`, which is left empty at the end.
    pub fn next_into(&mut self, tokens: &mut Vec<Token<'a>>) {
        tokens.clear();
        while let Some(lexeme) = self.lexer.next() {
            match lexeme {
                Ok(Lexeme::LineEnd) if !tokens.is_empty() => return,
                Ok(Lexeme::LineEnd | Lexeme::Comment) => {}
                // A quote that is not closed becomes a field too, and the parser objects to it.
                Ok(Lexeme::Field) | Err(()) => {
                    let range = self.lexer.span();
                    let start = self.offset + range.start;
                    tokens.push(Token { text: self.text.get(range).unwrap_or("\""), start });
                }
            }
        }
    }
}

/// A comma, if the file has a number that can only have a decimal comma and none that can only have a point.
pub fn decimal_mark(text: &str) -> DecimalMark {
    let shows = |mark: char| {
        let mut tokens = Vec::new();
        memchr::memchr(mark as u8, text.as_bytes()).is_some()
            && text.lines().filter(|line| line.contains(mark)).any(|line| {
                Lines::new(line, 0..line.len()).next_into(&mut tokens);
                // Spreadsheets separate with semicolons where the comma is the decimal mark.
                let from_spreadsheet = mark == ',' && line.split('#').next().is_some_and(|data| data.contains(';'));
                tokens.iter().any(|token| {
                    let word = token.word().trim_end_matches(',');
                    word.contains(mark)
                        && word.replace(',', ".").parse::<f64>().is_ok()
                        && (from_spreadsheet || !number::may_be_thousands(word, mark))
                })
            })
    };
    if shows(',') && !shows('.') { DecimalMark::Comma } else { DecimalMark::Point }
}
