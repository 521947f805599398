//! A message as plain text, with its line and a caret.

use std::fmt;

use super::{Diagnostic, Severity, Span};

/// Characters kept on each side of the span, so that a file on one long line stays readable.
const CONTEXT: usize = 80;

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Note => "note",
            Self::Warning | Self::Ignored => "warning",
            Self::Error => "error",
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.severity, printable(&self.message))?;
        let mut margin = String::from(" ");
        if let Some(span) = &self.span {
            let number = span.line().to_string();
            margin = " ".repeat(number.len());
            let (line, carets) = excerpt(span);
            write!(formatter, "\n{margin}--> {span}\n{number} | {line}\n{margin} | {carets}")?;
        }
        match &self.help {
            Some(help) => write!(formatter, "\n{margin} = help: {}", printable(help)),
            None => Ok(()),
        }
    }
}

fn excerpt(span: &Span) -> (String, String) {
    let (before, inside, after) = span.split_line();
    let hidden = before.chars().count().saturating_sub(CONTEXT);
    let ellipsis = if hidden > 0 { "..." } else { "" };
    let before = format!("{ellipsis}{}", printable_characters(before.chars().skip(hidden)));
    let marked = printable_characters(inside.chars().take(CONTEXT));
    let rest = printable_characters(inside.chars().skip(CONTEXT).chain(after.chars()).take(CONTEXT));
    let carets = " ".repeat(before.chars().count()) + &"^".repeat(marked.chars().count().max(1));
    (format!("{before}{marked}{rest}").trim_end().to_owned(), carets)
}

/// Users' text with nothing in it that would drive a terminal or break a line.
pub fn printable(text: &str) -> String {
    printable_characters(text.chars())
}

/// A tab would move the caret, and other control characters would drive the terminal.
fn printable_characters(characters: impl Iterator<Item = char>) -> String {
    characters
        .map(|character| match character {
            '\t' => ' ',
            _ if character.is_control() => char::REPLACEMENT_CHARACTER,
            _ => character,
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use crate::diagnostic::{Diagnostic, Source};

    #[test]
    fn the_caret_counts_characters_not_bytes() {
        let source = Source::new("a.ascii", "# head\nØvre\tinflwo 1\n");
        let message = Diagnostic::error("unknown word").at(&source.span(13..19)).suggest("inflwo", ["inflow"]);
        assert_eq!(
            message.to_string(),
            "error: unknown word\n --> a.ascii:2:6\n2 | Øvre inflwo 1\n  |      ^^^^^^\n  = help: did you mean `inflow`?"
        );
    }
}
