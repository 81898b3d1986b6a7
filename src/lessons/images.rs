//! A lesson's images: in the file itself, or at an address that its author wrote.

use std::ops::Range;

use super::fields::{Mistakes, at_line};
use super::parts::Part;
use crate::formula::replaced;
use crate::model::InputError;

pub const TYPES: [&str; 5] = ["image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml"];
/// One image may be shown many times, and each time is a copy.
const MAX_BYTES_SHOWN: usize = 8_000_000;

/// Whether an `<img>` may be given this address. Even an SVG can then run no script and fetch nothing.
pub fn is_shown(address: &str) -> bool {
    address.starts_with("https://") || address.starts_with("http://") || is_data(address)
}

fn is_data(address: &str) -> bool {
    let parts = address.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,"));
    parts.is_some_and(|(kind, data)| {
        TYPES.contains(&kind) && data.bytes().all(|digit| digit.is_ascii_alphanumeric() || b"+/=".contains(&digit))
    })
}

/// Where the address of each `![words](address)` stands.
fn addresses(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.match_indices("](").filter_map(|(middle, _)| {
        let opening = text[..middle].rfind(['[', ']']).filter(|&at| text[..=at].ends_with("!["));
        let start = opening.and(Some(middle + 2))?;
        Some(start..start + text[start..].find([')', ' ', '\n', ']'])?)
    })
}

/// The text with other addresses for those images that `resolve` knows.
pub fn resolved(text: &str, mut resolve: impl FnMut(&str) -> Option<String>) -> String {
    replaced(text, &Vec::from_iter(addresses(text).filter_map(|span| Some((span.clone(), resolve(&text[span])?)))))
}

/// Whether an address names a file beside the lesson's. The name of an `image` block has no full stop.
pub fn is_relative(address: &str) -> bool {
    address.contains('.') && !address.contains(':')
}

/// Puts the data of each `image` block wherever its name is used.
pub(super) fn insert(parts: &mut [Part], mistakes: &mut Mistakes) {
    let mut images: Vec<(&str, String)> = Vec::new();
    for part in parts.iter() {
        let &Part::Image(name, ref block) = part else { continue };
        let data: String = block.source.split_whitespace().collect();
        if name.is_empty() || name.contains(['.', ':', ' ']) || images.iter().any(|(other, _)| *other == name) {
            mistakes.add(part.line(), "each image needs a plain name of its own, as in ```image pump");
        } else if is_data(&data) {
            images.push((name, data));
        } else {
            mistakes.add(part.line(), "an image holds a PNG, JPEG, GIF, WebP or SVG, as in data:image/png;base64,…");
        }
    }
    let mut bytes = 0;
    for part in parts {
        let (Part::Prose(text) | Part::Ask(text)) = part else { continue };
        let had_room = bytes <= MAX_BYTES_SHOWN;
        text.source = resolved(&text.source, |address| {
            let (_, data) = images.iter().find(|(name, _)| *name == address)?;
            bytes = data.len().saturating_add(bytes);
            (bytes <= MAX_BYTES_SHOWN).then(|| data.clone())
        });
        if had_room && bytes > MAX_BYTES_SHOWN {
            mistakes.add(text.line, "the images that are shown add up to more than 8 MB; shrink them");
        }
    }
}

/// The images that would show as their words alone, in a file that has no address of its own.
pub(super) fn missing(file: &str) -> impl Iterator<Item = InputError> {
    let has_block = |name: &str| {
        file.lines().any(|line| line.trim_start_matches(['`', '~']).trim().strip_prefix("image ") == Some(name))
    };
    let is_missing = move |span: &Range<usize>| !is_shown(&file[span.clone()]) && !has_block(&file[span.clone()]);
    addresses(file).filter(is_missing).map(|span| {
        let line = 1 + file[..span.start].matches('\n').count();
        at_line(line, "this image will not show in a link or a package; press Image to put it in the file")
    })
}
