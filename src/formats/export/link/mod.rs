//! A scenario file in the fragment of an address: `#ctbn1.LENGTH.DATA`.
//!
//! `DATA` is the file as zlib in base64url, and `LENGTH` counts its characters. The length tells a link that was cut
//! off from one that was damaged, and tells where the link ends when punctuation follows it.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use crate::formats::{Loaded, read_document};
use crate::model::{InputError, Place, limits};

/// Mail clients and course systems may cut a whole address that is longer than this.
pub const SAFE_LENGTH: usize = 2000;

const MARK: &str = "ctbn";
const VERSION: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum LinkError {
    #[error("this link is cut off; copy the whole of it, or ask its sender for the file")]
    CutOff,
    #[error("this link is damaged; copy it again, or ask its sender for the file")]
    Damaged,
    #[error("this link was made by a later version of the playground; open it there")]
    TooNew,
    #[error("a link may unpack to at most 32 MB; split the network")]
    TooLarge,
}

/// The fragment, without its `#`, for the text of a scenario file.
pub fn write(file: &str) -> Result<String, LinkError> {
    let compact: String = file.lines().map(str::trim_start).collect();
    if compact.len() > limits::FILE_BYTES {
        return Err(LinkError::TooLarge);
    }
    Ok(fragment(&compress_to_vec_zlib(compact.as_bytes(), 9)))
}

/// Any other file as `VERSION.LENGTH.DATA`, which [`unpack`] reads.
pub fn pack(file: &[u8]) -> String {
    fragment(&compress_to_vec_zlib(file, 9)).split_off(MARK.len())
}

fn fragment(packed: &[u8]) -> String {
    let data = URL_SAFE_NO_PAD.encode(packed);
    // Programs that find links in text drop a final `-` or `_`, so a spare letter follows those.
    format!("{MARK}{VERSION}.{}.{data}{}", data.len(), if data.ends_with(['-', '_']) { "A" } else { "" })
}

/// Opens the link in an address or in its fragment, if there is one. Other parts, set off by `&`, are passed over.
pub fn read(address: &str) -> Option<Result<Loaded, InputError>> {
    let address = unmangled(address);
    let fragment = address.split_once('#').map_or(&*address, |(_, fragment)| fragment);
    let mut marked = fragment.split(['#', '&', ';']).filter_map(|part| part.strip_prefix(MARK));
    let link = marked.find(|rest| rest.chars().next().is_none_or(|next| next.is_ascii_digit()))?;
    Some(unpack(link).map_err(|cause| InputError::new(Place::Nowhere, cause)).and_then(|file| read_document(&file)))
}

pub fn unpack(link: &str) -> Result<Vec<u8>, LinkError> {
    let (version, rest) = leading_number(link)?;
    if version != VERSION {
        return Err(if version > VERSION { LinkError::TooNew } else { LinkError::Damaged });
    }
    let (length, data) = leading_number(rest)?;
    decompress_to_vec_zlib_with_limit(&decode(data, length)?, limits::FILE_BYTES).map_err(|error| {
        if error.status == TINFLStatus::HasMoreOutput { LinkError::TooLarge } else { LinkError::Damaged }
    })
}

fn leading_number(text: &str) -> Result<(usize, &str), LinkError> {
    let (number, rest) = text.split_once('.').ok_or(LinkError::CutOff)?;
    Ok((number.parse().map_err(|_| LinkError::Damaged)?, rest))
}

/// Decodes the first `length` base64url digits of `data`, and passes over any other characters among them.
fn decode(data: &str, length: usize) -> Result<Vec<u8>, LinkError> {
    let is_digit = |letter: &u8| letter.is_ascii_alphanumeric() || matches!(letter, b'-' | b'_');
    let mut digits: Vec<u8> = data.bytes().filter(is_digit).take(length).collect();
    if digits.len() < length {
        return Err(LinkError::CutOff);
    }
    // The decoder would refuse some last groups. `A` fills them with zero bits, and leaves the verdict to zlib's checksum.
    let missing = length.next_multiple_of(4) - length;
    digits.resize(length + missing, b'A');
    let mut bytes = URL_SAFE_NO_PAD.decode(digits).map_err(|_| LinkError::Damaged)?;
    bytes.truncate(length - length / 4);
    Ok(bytes)
}

/// Drops what wrapping and quoting put between lines.
fn unmangled(address: &str) -> String {
    percent_decoded(address).chars().filter(|&letter| letter.is_ascii_graphic() && !"<>=+\\".contains(letter)).collect()
}

/// Undoes percent-encoding, however often it was applied.
pub fn percent_decoded(address: &str) -> String {
    let mut bytes = Vec::with_capacity(address.len());
    for byte in address.bytes() {
        bytes.push(byte);
        while let [.., b'%', high, low] = bytes[..]
            && let (Some(high), Some(low)) = (char::from(high).to_digit(16), char::from(low).to_digit(16))
        {
            bytes.truncate(bytes.len() - 3);
            bytes.push((16 * high + low) as u8);
        }
    }
    String::from_utf8_lossy(&bytes).into()
}

#[cfg(test)]
mod tests;
