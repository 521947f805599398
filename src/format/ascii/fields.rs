//! `nom` parsers for the fields of one line. Each takes the words by which a message would ask for its field.

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult};

use super::lexer::Token;
use crate::format::number::{self, DecimalMark};
use crate::format::stamp;
use crate::model::Time;

/// What is left of a line.
#[derive(Clone, Copy)]
pub struct Fields<'t, 'a> {
    pub tokens: &'t [Token<'a>],
    pub mark: DecimalMark,
}

pub struct Fault<'a> {
    pub expected: &'static str,
    /// `None` at the end of the line.
    pub found: Option<Token<'a>>,
    pub help: Option<&'static str>,
}

impl<'a> ParseError<Fields<'_, 'a>> for Fault<'a> {
    fn from_error_kind(input: Fields<'_, 'a>, _: ErrorKind) -> Self {
        Self { expected: "another field", found: input.tokens.first().copied(), help: None }
    }

    fn append(_: Fields<'_, 'a>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub type Outcome<'t, 'a, T> = IResult<Fields<'t, 'a>, T, Fault<'a>>;

/// One field, converted. A missing field can be made optional with `opt`; a wrong one is always a failure.
pub fn field<'t, 'a: 't, T>(
    expected: &'static str,
    convert: impl Fn(Token<'a>, DecimalMark) -> Result<T, Option<&'static str>>,
) -> impl Fn(Fields<'t, 'a>) -> Outcome<'t, 'a, T> {
    move |input| {
        let (&token, tokens) =
            input.tokens.split_first().ok_or(Err::Error(Fault { expected, found: None, help: None }))?;
        let value =
            convert(token, input.mark).map_err(|help| Err::Failure(Fault { expected, found: Some(token), help }))?;
        Ok((Fields { tokens, ..input }, value))
    }
}

pub fn word<'t, 'a: 't>(expected: &'static str) -> impl Fn(Fields<'t, 'a>) -> Outcome<'t, 'a, Token<'a>> {
    field(expected, |token, _| Ok(token))
}

pub fn number<'t, 'a: 't>(expected: &'static str) -> impl Fn(Fields<'t, 'a>) -> Outcome<'t, 'a, f64> {
    field(expected, |token, mark| number::parse(token.text, mark).map_err(number::Flaw::help))
}

pub fn integer<'t, 'a: 't>(expected: &'static str) -> impl Fn(Fields<'t, 'a>) -> Outcome<'t, 'a, i64> {
    field(expected, |token, mark| whole(token, mark).ok_or(None))
}

/// A count. It is never trusted with an allocation.
pub fn count<'t, 'a: 't>(expected: &'static str) -> impl Fn(Fields<'t, 'a>) -> Outcome<'t, 'a, usize> {
    field(expected, |token, mark| whole(token, mark).and_then(|count| count.try_into().ok()).ok_or(None))
}

pub fn time<'t, 'a: 't>(expected: &'static str) -> impl Fn(Fields<'t, 'a>) -> Outcome<'t, 'a, Time> {
    field(expected, |token, _| stamp_of(token))
}

/// One of some keywords, in any letter case, and what it stands for.
pub fn choice<'t, 'a: 't, T: Copy>(
    expected: &'static str,
    options: &'static [(&'static str, T)],
) -> impl Fn(Fields<'t, 'a>) -> Outcome<'t, 'a, T> {
    field(expected, |token, _| options.iter().find(|(word, _)| token.is(word)).map(|&(_, value)| value).ok_or(None))
}

/// Runs a parser on each field that is left.
pub fn rest<'t, 'a: 't, T>(
    parser: impl Fn(Fields<'t, 'a>) -> Outcome<'t, 'a, T>,
    mut each: impl FnMut(T),
) -> impl FnMut(Fields<'t, 'a>) -> Outcome<'t, 'a, ()> {
    move |mut input| {
        while !input.tokens.is_empty() {
            let (remaining, value) = parser(input)?;
            each(value);
            input = remaining;
        }
        Ok((input, ()))
    }
}

pub fn whole(token: Token, mark: DecimalMark) -> Option<i64> {
    token.text.parse().ok().or_else(|| number::parse(token.text, mark).ok().and_then(number::whole))
}

pub fn stamp_of(token: Token) -> Result<Time, Option<&'static str>> {
    stamp::from_digits(token.word()).ok_or_else(|| {
        Some(if token.is_numeric() && token.text.contains(['E', 'e']) {
            "a spreadsheet has rounded this stamp; format the column as text and export it again"
        } else {
            "a stamp is a real date and time as yyyymmddhhmmssmmm, which may be cut short"
        })
    })
}
