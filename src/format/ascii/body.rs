//! A cursor over the lines of a block.

use std::sync::Arc;

use nom::Err;

use super::blocks::Block;
use super::fields::{Fault, Fields, Outcome};
use super::lexer::{Lines, Token, extent};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::format::Parsed;
use crate::format::intake::Axis;
use crate::format::number::DecimalMark;

#[derive(Clone)]
pub struct Body<'a> {
    source: &'a Arc<Source>,
    lines: Lines<'a>,
    /// The current line, in a buffer that is used again and again. It is empty at the end of the block.
    line: Vec<Token<'a>>,
    /// How many of the line's fields `take` has used.
    taken: usize,
    /// Where the last field that was used ends.
    reached: usize,
    pub mark: DecimalMark,
    /// The block runs to the end of a file whose last line has no line end.
    ends_abruptly: bool,
    pedantic: bool,
    pub remarks: Vec<Diagnostic>,
    /// The first of each unit word so far.
    pub unit_words: Vec<(Axis, Token<'a>)>,
}

impl<'a> Body<'a> {
    pub fn new(source: &'a Arc<Source>, block: &Block<'a>, mark: DecimalMark, pedantic: bool) -> Self {
        let text = source.text();
        let mut body = Self {
            source,
            lines: Lines::new(text, block.body.clone()),
            line: Vec::new(),
            taken: 0,
            reached: extent(&block.header).end,
            mark,
            ends_abruptly: block.body.end == text.len() && !text.ends_with('\n'),
            pedantic,
            remarks: Vec::new(),
            unit_words: Vec::new(),
        };
        body.advance();
        body
    }

    pub fn line(&self) -> &[Token<'a>] {
        &self.line[self.taken..]
    }

    pub fn is_done(&self) -> bool {
        self.line.is_empty()
    }

    pub fn advance(&mut self) {
        self.reached = self.line.last().map_or(self.reached, |token| token.range().end);
        self.taken = 0;
        self.lines.next_into(&mut self.line);
    }

    pub fn span(&self, token: Token) -> Span {
        self.source.span(token.range())
    }

    /// The place of the current line, or of the block's end.
    pub fn here(&self) -> Span {
        self.source.span(if self.is_done() { self.reached..self.reached } else { extent(self.line()) })
    }

    /// Parses the whole of the current line, and moves on.
    pub fn row<T>(&mut self, parser: impl for<'t> FnOnce(Fields<'t, 'a>) -> Outcome<'t, 'a, T>) -> Parsed<T> {
        let value = self.parse(self.line(), parser)?;
        self.advance();
        Ok(value)
    }

    /// Parses the whole of some fields, such as those of the header.
    pub fn parse<T>(
        &self,
        tokens: &[Token<'a>],
        parser: impl for<'t> FnOnce(Fields<'t, 'a>) -> Outcome<'t, 'a, T>,
    ) -> Parsed<T> {
        match parser(Fields { tokens, mark: self.mark }) {
            Ok((Fields { tokens: [], .. }, value)) => Ok(value),
            Ok((Fields { tokens: [extra, ..], .. }, _)) => Err(self.explain(
                Err::Failure(Fault { expected: "the end of the line", found: Some(*extra), help: None }),
                tokens,
            )),
            Err(fault) => Err(self.explain(fault, tokens)),
        }
    }

    /// Parses the next field, on this line or the next: for blocks whose rows may be wrapped anywhere.
    pub fn take<T>(&mut self, parser: impl for<'t> FnOnce(Fields<'t, 'a>) -> Outcome<'t, 'a, T>) -> Parsed<T> {
        let value = self.parse(self.line().get(..1).unwrap_or_default(), parser)?;
        self.taken += 1;
        if self.line().is_empty() {
            self.advance();
        }
        Ok(value)
    }

    #[cold]
    fn explain(&self, error: Err<Fault>, tokens: &[Token]) -> Diagnostic {
        let (Err::Error(fault) | Err::Failure(fault)) = error else {
            return Diagnostic::error("the line is incomplete").at(&self.here());
        };
        let end = extent(tokens).end;
        let (found, span) = match fault.found {
            Some(token) => (format!("`{}`", token.text.chars().take(40).collect::<String>()), self.span(token)),
            None if !tokens.is_empty() => ("the end of the line".to_owned(), self.source.span(end..end)),
            None => ("the end of the block".to_owned(), self.source.span(self.reached..self.reached)),
        };
        let error = Diagnostic::error(format!("expected {}, found {found}", fault.expected)).at(&span);
        let has_commas = tokens.iter().any(|token| token.text.contains(','));
        let commas =
            has_commas.then_some("fields are separated by spaces, tabs or semicolons; a comma is a decimal mark");
        Diagnostic { help: fault.help.or(commas).map(String::from), ..error }
    }

    pub fn note_unit(&mut self, axis: Axis, word: Token<'a>) {
        /// A block with more spellings than this is no export.
        const MOST: usize = 16;
        let is_known = self.unit_words.iter().any(|&(known_axis, known)| known_axis == axis && known.text == word.text);
        if !is_known && self.unit_words.len() < MOST {
            self.unit_words.push((axis, word));
        }
    }

    /// Objects to anything that is left.
    pub fn finish(&self) -> Parsed<()> {
        match self.line().first() {
            Some(&token) => {
                let fault = Fault { expected: "the header of the next block", found: Some(token), help: None };
                Err(self.explain(Err::Failure(fault), &[]))
            }
            None => Ok(()),
        }
    }

    /// The rows that are there count, as in SHOP, unless there are none. `at` is where the count stands.
    pub fn check_count(&mut self, stated: usize, found: usize, what: &str, at: Token) -> Parsed<()> {
        if stated == found {
            return Ok(());
        }
        let message = format!("the count says {stated} {what}, but the block has {found}");
        if found == 0 {
            return Err(Diagnostic::error(message).at(&self.span(at)));
        }
        if found < stated {
            let help = match self.is_done() && self.ends_abruptly {
                true => "the file ends in the middle of a line, so it may have been cut off",
                false => "the rows that are there count; correct the count if none is missing",
            };
            self.remarks.push(Diagnostic::warning(message).at(&self.span(at)).help(help));
        } else if self.pedantic {
            self.remarks.push(Diagnostic::note(message).at(&self.span(at)));
        }
        Ok(())
    }
}
