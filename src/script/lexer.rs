//! One line of the command language as tokens.

use std::ops::Range;

use logos::Logos;

/// A spreadsheet leaves semicolons between and after the words, so they count as blanks.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s;\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Class {
    #[token("/", priority = 3)]
    Slash,
    /// The longest match wins, so `/data/model.ascii` is a bare word.
    #[regex("/[A-Za-z0-9_]+", priority = 3)]
    Option,
    #[regex(r#""([^"]|"")*""#)]
    Quoted,
    #[regex(r#""([^"]|"")*"#)]
    Unclosed,
    #[regex(r#"[^\s;\u{feff}#"]+"#, priority = 1)]
    Bare,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub range: Range<usize>,
}

pub fn tokens(line: &str) -> Vec<Token<'_>> {
    let token = |(class, range): (Result<Class, ()>, Range<usize>)| Token {
        class: class.unwrap_or(Class::Bare),
        text: &line[range.clone()],
        range,
    };
    Class::lexer(line).spanned().map(token).collect()
}

impl Token<'_> {
    /// The text without its quotes.
    pub fn value(&self) -> String {
        match self.class {
            Class::Quoted => self.text[1..self.text.len() - 1].replace("\"\"", "\""),
            Class::Unclosed => self.text[1..].replace("\"\"", "\""),
            _ => self.text.to_owned(),
        }
    }
}

/// `text` as one value in a command, in quotes if it would otherwise be read as something else.
pub fn quote(text: &str) -> String {
    match &tokens(text)[..] {
        [only] if only.class == Class::Bare && only.text == text => text.to_owned(),
        _ => format!("\"{}\"", text.replace('"', "\"\"")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_survives_quoting() {
        for name in ["Øvre(12)", "two words", "a#b", "/on", "say \"hi\"", "", "a;b", "/data/x.ascii"] {
            let quoted = quote(name);
            let read: Vec<_> =
                tokens(&quoted).iter().map(|token| (token.class == Class::Option, token.value())).collect();
            assert_eq!(read, [(false, name.to_owned())]);
        }
    }
}
