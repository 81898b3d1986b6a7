//! Bytes to text, as editors and spreadsheets save it.

use std::borrow::Cow;

use super::Warnings;
use crate::model::{InputError, Place, limits};

/// Where Windows-1252 differs from Latin-1: bytes 0x80 to 0x9F. A full encoding library would outweigh the page's core.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

pub fn decode<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Result<Cow<'a, str>, InputError> {
    limits::check_file(bytes.len()).map_err(|cause| InputError::new(Place::Nowhere, cause))?;
    decode_data(bytes, warnings)
}

/// Like [`decode`], with the higher limit of a table of subjects.
pub fn decode_data<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Result<Cow<'a, str>, InputError> {
    limits::check_data_file(bytes.len()).map_err(|cause| InputError::new(Place::Nowhere, cause))?;
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(error) if holds_utf8(bytes) => {
                let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
                return Err(InputError::new(Place::Line(line), "this is not UTF-8; save the file as UTF-8"));
            }
            Err(_) => {
                warnings
                    .push_clue("the file is not UTF-8, so it was read as Windows-1252; check accented names".into());
                bytes.iter().map(|&byte| windows_1252(byte)).collect()
            }
        },
    };
    // A byte-order mark, DOS's end-of-file mark and padding are no part of the content.
    let is_padding = |c: char| matches!(c, '\u{feff}' | '\u{1a}' | '\0');
    Ok(match text {
        Cow::Borrowed(text) => text.trim_matches(is_padding).into(),
        Cow::Owned(text) => text.trim_matches(is_padding).to_owned().into(),
    })
}

/// Whether some of the text is UTF-8 beyond ASCII, so that no single encoding reads all of it.
fn holds_utf8(bytes: &[u8]) -> bool {
    bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, InputError> {
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect();
    let cause = "the file starts like UTF-16 but is cut off, damaged or not text; save it as UTF-8";
    text.ok().filter(|_| odd_byte.is_empty()).ok_or_else(|| InputError::new(Place::Nowhere, cause))
}

fn windows_1252(byte: u8) -> char {
    let special = byte.checked_sub(0x80).and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        let files = [
            "{€éŸ}".as_bytes().to_vec(),
            "\u{feff}{€éŸ}\u{1a}".as_bytes().to_vec(),
            utf16("\u{feff}{€éŸ}", u16::to_le_bytes),
            utf16("\u{feff}{€éŸ}", u16::to_be_bytes),
            utf16("{€éŸ}", u16::to_le_bytes),
            utf16("{€éŸ}", u16::to_be_bytes),
            b"{\x80\xe9\x9f}".to_vec(),
        ];
        for file in files {
            assert_eq!(decode(&file, &mut Warnings::default()).unwrap(), "{€éŸ}");
        }
    }

    #[test]
    fn mixed_encodings_are_refused_at_their_line() {
        assert_eq!(decode(b"\xc3\xa9\n\xe9", &mut Warnings::default()).unwrap_err().place, Place::Line(2));
    }
}
