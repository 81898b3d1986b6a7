//! A scenario file in the fragment of an address: `#ctbn1.LENGTH.DATA`.
//!
//! `DATA` is the file as zlib in base64url, and `LENGTH` counts its characters. The length tells a link that was cut
//! off from one that was damaged, and tells where the link ends when punctuation follows it.

use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use crate::formats::{Loaded, read_document};
use crate::model::{InputError, limits};

/// Mail clients and course systems may cut a whole address that is longer than this.
pub const SAFE_LENGTH: usize = 2000;

const MARK: &str = "ctbn";
const VERSION: usize = 1;
const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

const CUT_OFF: &str = "this link is cut off; copy the whole of it, or ask its sender for the file";
const DAMAGED: &str = "this link is damaged; copy it again, or ask its sender for the file";
const TOO_NEW: &str = "this link was made by a later version of the playground; open it there";
const TOO_LARGE: &str = "a link may unpack to at most 32 MB; split the network";

/// The fragment, without its `#`, for the text of a scenario file.
pub fn write(file: &str) -> Result<String, String> {
    let compact: String = file.lines().map(str::trim_start).collect();
    if compact.len() > limits::FILE_BYTES {
        return Err(TOO_LARGE.into());
    }
    Ok(fragment(&compress_to_vec_zlib(compact.as_bytes(), 9)))
}

/// Any other file as `VERSION.LENGTH.DATA`, which [`unpack`] reads.
pub fn pack(file: &[u8]) -> String {
    fragment(&compress_to_vec_zlib(file, 9)).split_off(MARK.len())
}

fn fragment(packed: &[u8]) -> String {
    let digits = regroup(packed, 8, 6);
    let data: String = digits.iter().map(|&digit| char::from(ALPHABET[usize::from(digit)])).collect();
    // Programs that find links in text drop a final `-` or `_`, so a spare letter follows those.
    format!("{MARK}{VERSION}.{}.{data}{}", data.len(), if data.ends_with(['-', '_']) { "A" } else { "" })
}

/// Opens the link in an address or in its fragment, if there is one. Other parts, set off by `&`, are passed over.
pub fn read(address: &str) -> Option<Result<Loaded, InputError>> {
    let address = unmangled(address);
    let fragment = address.split_once('#').map_or(&*address, |(_, fragment)| fragment);
    let mut marked = fragment.split(['#', '&', ';']).filter_map(|part| part.strip_prefix(MARK));
    let link = marked.find(|rest| rest.chars().next().is_none_or(|next| next.is_ascii_digit()))?;
    Some(unpack(link).map_err(|cause| InputError::new("", cause)).and_then(|file| read_document(&file)))
}

pub fn unpack(link: &str) -> Result<Vec<u8>, &'static str> {
    let (version, rest) = leading_number(link)?;
    if version != VERSION {
        return Err(if version > VERSION { TOO_NEW } else { DAMAGED });
    }
    let (length, data) = leading_number(rest)?;
    let digit = |letter: u8| ALPHABET.iter().position(|&other| other == letter).map(|digit| digit as u8);
    let digits: Vec<u8> = data.bytes().filter_map(digit).take(length).collect();
    if digits.len() < length {
        return Err(CUT_OFF);
    }
    decompress_to_vec_zlib_with_limit(&regroup(&digits, 6, 8), limits::FILE_BYTES)
        .map_err(|error| if error.status == TINFLStatus::HasMoreOutput { TOO_LARGE } else { DAMAGED })
}

fn leading_number(text: &str) -> Result<(usize, &str), &'static str> {
    let (number, rest) = text.split_once('.').ok_or(CUT_OFF)?;
    Ok((number.parse().map_err(|_| DAMAGED)?, rest))
}

/// The same bits, in groups of `to` instead of `from`. Zeros fill the last group.
fn regroup(groups: &[u8], from: u32, to: u32) -> Vec<u8> {
    let (mut regrouped, mut bits, mut count) = (Vec::new(), 0_u32, 0);
    for &group in groups {
        (bits, count) = (bits << from | u32::from(group), count + from);
        while count >= to {
            count -= to;
            regrouped.push((bits >> count) as u8);
            bits &= (1 << count) - 1;
        }
    }
    regrouped.extend((count > 0).then(|| (bits << (to - count)) as u8));
    regrouped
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
