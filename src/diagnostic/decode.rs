//! Bytes as people save them, turned into text with plain line ends and spaces.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memmem};

use super::{Diagnostic, Diagnostics, Source};

const MAX_MEBIBYTES: u64 = 256;
const MAX_BYTES: u64 = MAX_MEBIBYTES << 20;
const CTRL_Z: char = '\x1a';

impl Source {
    /// Reads and decodes a file. `None` means that a message says why it is no use.
    pub fn read(path: &Path, diagnostics: &mut Diagnostics) -> io::Result<Option<Arc<Self>>> {
        let name = path.display().to_string();
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > MAX_BYTES {
            diagnostics.push(too_large(&name));
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(size as usize);
        // A pipe has no size to ask for.
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        Ok(Self::decode(name, &bytes, diagnostics))
    }

    /// Decodes UTF-8, UTF-16 or Windows-1252. `None` means that a message says why it is not text.
    pub fn decode(name: impl Into<String>, bytes: &[u8], diagnostics: &mut Diagnostics) -> Option<Arc<Self>> {
        let name = name.into();
        if bytes.len() as u64 > MAX_BYTES {
            diagnostics.push(too_large(&name));
            return None;
        }
        match characters(bytes).and_then(tidy) {
            Some(text) => Some(Self::new(name, text)),
            None => {
                let error = Diagnostic::error(format!("{name} is not a text file, or it is damaged"));
                diagnostics.push(error.help("save it as plain text in UTF-8, UTF-16 or Windows-1252"));
                None
            }
        }
    }
}

fn too_large(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is larger than the limit of {MAX_MEBIBYTES} MiB"))
}

fn characters(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let mut bytes = &bytes[mark_length..];
    if encoding != UTF_8 {
        // `copy /a` ends even a UTF-16 file with a single Ctrl-Z byte.
        if bytes.len() % 2 == 1 {
            bytes = bytes.strip_suffix(&[CTRL_Z as u8])?;
        }
        return encoding.decode_without_bom_handling_and_without_replacement(bytes);
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return Some(Cow::Borrowed(text));
    }
    // Line by line, because a file that two editors have touched can hold both encodings.
    let mut text = String::with_capacity(bytes.len() + bytes.len() / 16);
    let mut rest = bytes;
    while let Err(error) = str::from_utf8(rest) {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let at = error.valid_up_to();
        let start = rest[..at].iter().rposition(is_line_end).map_or(0, |end| end + 1);
        let end = rest[at..].iter().position(is_line_end).map_or(rest.len(), |length| at + length);
        text.push_str(str::from_utf8(&rest[..start]).ok()?);
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(&rest[start..end]).0);
        rest = &rest[end..];
    }
    text.push_str(str::from_utf8(rest).ok()?);
    Some(Cow::Owned(text))
}

/// Mostly Latin text in UTF-16 has a zero in every other byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |side: usize| pairs().filter(|pair| pair[side] == 0).count() * 2 > pairs().count();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ => UTF_8,
    }
}

/// Works in place, since a second copy of a large file costs as much as parsing it.
fn tidy(text: Cow<str>) -> Option<String> {
    let padding = |character: char| character == CTRL_Z || character == '\0';
    let length = match text.trim_end_matches(['\r', '\n']) {
        trimmed if trimmed.ends_with(padding) => trimmed.trim_end_matches(padding).len(),
        _ => text.len(),
    };
    let mut bytes = text.into_owned().into_bytes();
    let (mut read, mut written) = (0, 0);
    while read < length {
        let end = memchr(b'\r', &bytes[read..length]).map_or(length, |at| read + at);
        bytes.copy_within(read..end, written);
        (written, read) = (written + end - read, end + 1);
        if end < length && bytes[read..length].first() != Some(&b'\n') {
            bytes[written] = b'\n';
            written += 1;
        }
    }
    bytes.truncate(written);
    let mut text = String::from_utf8(bytes).ok().filter(|text| memchr(0, text.as_bytes()).is_none())?;
    // Joined files keep their byte-order marks, and pasted text its special spaces.
    for (odd, plain) in [("\u{feff}", ""), ("\u{200b}", ""), ("\u{a0}", " "), ("\u{202f}", " "), ("\u{2007}", " ")] {
        if memmem::find(text.as_bytes(), odd.as_bytes()).is_some() {
            text = text.replace(odd, plain);
        }
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Option<String> {
        Source::decode("file", bytes, &mut Diagnostics::default()).map(|source| source.text().to_owned())
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let wide = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        for bytes in [
            b"\xd8vre 1\r\n\xc5 2\r\n\x1a".to_vec(),
            "\u{feff}Øvre\u{a0}1\rÅ 2\r".as_bytes().to_vec(),
            wide(u16::to_le_bytes, "\u{feff}Øvre 1\r\nÅ 2\r\n"),
            wide(u16::to_be_bytes, "Øvre 1\nÅ 2\n"),
        ] {
            assert_eq!(decoded(&bytes).as_deref(), Some("Øvre 1\nÅ 2\n"), "{bytes:?}");
        }
        assert_eq!(decoded(b"\xc3\x98vre\n\xd8vre\n").as_deref(), Some("Øvre\nØvre\n"));
    }

    #[test]
    fn a_workbook_is_not_text() {
        assert_eq!(decoded(b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00b\xee\x9dh^\x01"), None);
    }
}
