//! Text in double quotes, in the one form that JSON, YAML and our ASCII all read alike.

use std::fmt::{self, Display, Formatter, Write};

pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_char('"')?;
        for (offset, character) in self.0.char_indices() {
            match character {
                '"' | '\\' => write!(out, "\\{character}")?,
                // A spreadsheet puts quotes round comments, so in ASCII `"#` opens one.
                '#' if offset == 0 => out.write_str("\\u0023")?,
                _ if is_invisible(character) => write!(out, "\\u{:04x}", u32::from(character))?,
                _ => out.write_char(character)?,
            }
        }
        out.write_char('"')
    }
}

/// Whether a character would be changed by decoding, or refused by a parser, if it were written as it is.
pub fn is_invisible(character: char) -> bool {
    character.is_control()
        || (character.is_whitespace() && character != ' ')
        || matches!(character, '\u{200b}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}
