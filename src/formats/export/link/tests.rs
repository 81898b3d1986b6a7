use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::formats::Document;

const FILE: &str = include_str!("../../../../tests/frozen/version-1.json");
/// Made from `FILE`, and never to be remade.
const FROZEN: &str = include_str!("../../../../tests/frozen/link-1.txt").trim_ascii_end();

fn open(address: &str) -> Result<Document, String> {
    read(address).expect("it holds a link").map(|loaded| loaded.document).map_err(|error| error.to_string())
}

fn expected() -> Result<Document, String> {
    Ok(read_document(FILE.as_bytes()).unwrap().document)
}

#[test]
fn a_frozen_link_to_version_2_opens_whole() {
    let file = include_bytes!("../../../../tests/frozen/version-2.json");
    let link = include_str!("../../../../tests/frozen/link-2.txt").trim_ascii_end();
    assert_eq!(open(link), Ok(read_document(file).unwrap().document));
}

#[test]
fn frozen_and_new_links_open_whole() {
    assert_eq!(open(FROZEN), expected());
    assert_eq!(open(&write(FILE).unwrap()), expected());
}

#[test]
fn every_example_fits_in_a_safe_link() {
    for example in crate::editor::gallery::examples() {
        let link = write(&crate::formats::write_document(&example)).unwrap();
        assert!(link.len() + 100 < SAFE_LENGTH, "{} takes {}", example.scenario.title(), link.len());
        assert_eq!(open(&link), Ok(example));
    }
}

#[test]
fn mangled_links_open() {
    let address = format!("https://ctbn1.example/week%203/?a=b#{FROZEN}");
    let encoded = |text: &str| text.bytes().map(|byte| format!("%{byte:02X}")).collect::<String>();
    let wrapped = |width: usize, joint: &str| {
        address.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap()).collect::<Vec<_>>().join(joint)
    };
    let mangled = [
        format!("<{address}>."),
        format!("({address}), and then try the next"),
        format!("{address}&amp;theme=dark"),
        format!("#theme=dark&amp;{FROZEN}#top"),
        format!("https://scanner.example/?url={}&id=7", encoded(&address)),
        encoded(&encoded(&address)),
        address.replace('_', "\\_"),
        wrapped(72, "\r\n> "),
        wrapped(76, "=\r\n"),
        wrapped(41, "%20"),
        wrapped(43, "\u{200b}"),
    ];
    for address in mangled {
        assert_eq!(open(&address), expected(), "{address}");
    }
}

#[test]
fn a_link_cut_anywhere_says_so() {
    for end in MARK.len()..FROZEN.len() {
        assert_eq!(open(&format!("#{}", &FROZEN[..end])), Err(LinkError::CutOff.to_string()), "{end}");
    }
    assert_eq!(open(&format!("#{}…", &FROZEN[..90])), Err(LinkError::CutOff.to_string()));
}

#[test]
fn a_changed_letter_never_opens_as_something_else() {
    for place in FROZEN.rfind('.').unwrap() + 1..FROZEN.len() {
        let letter = if &FROZEN[place..=place] == "Q" { "g" } else { "Q" };
        let opened = open(&format!("{}{letter}{}", &FROZEN[..place], &FROZEN[place + 1..]));
        assert!(opened == Err(LinkError::Damaged.to_string()) || opened == expected(), "{place}");
    }
    assert_eq!(open(&FROZEN.to_lowercase()), Err(LinkError::Damaged.to_string()));
}

#[test]
fn a_mutated_link_opens_whole_or_not_at_all() {
    const PIECES: [&str; 10] = ["", ".", "%", "%25", "#", "&", "é", "9", "99999999999999999999", "ctbn1."];
    for seed in 0..2000 {
        let (mut random, mut link) = (Pcg64::seed_from_u64(seed), FROZEN.to_owned());
        // Half of the changes fall on the version and the length.
        let start = random.random_range(0..if seed % 2 == 0 { 12 } else { link.len() - 3 });
        link.replace_range(start..start + random.random_range(0..4), PIECES[random.random_range(0..PIECES.len())]);
        if let Some(Ok(loaded)) = read(&link) {
            assert_eq!(Ok(loaded.document), expected(), "{link}");
        }
    }
}

#[test]
fn a_later_version_says_so_and_other_fragments_are_no_links() {
    assert_eq!(open("#ctbn2.anything"), Err(LinkError::TooNew.to_string()));
    assert!(["", "#", "#top", "#ctbn-playground"].iter().all(|address| read(address).is_none()));
}

#[test]
fn a_link_never_ends_in_punctuation() {
    assert_eq!([fragment(&[0, 0, 62]), fragment(&[0, 0, 1])], ["ctbn1.4.AAA-A", "ctbn1.4.AAAB"]);
}

#[test]
fn a_last_group_of_any_length_keeps_all_its_bits() {
    let expected: [&[u8]; 5] = [&[], &[0xFC], &[0xFF, 0xF0], &[0xFF, 0xFF, 0xC0], &[0xFF; 3]];
    for (length, bytes) in expected.into_iter().enumerate() {
        assert_eq!(decode("_ _=_/__", length), Ok(bytes.to_vec()));
    }
}

#[test]
fn past_the_limit_a_link_is_neither_made_nor_opened() {
    let huge = "0".repeat(limits::FILE_BYTES + 1);
    assert_eq!(write(&huge), Err(LinkError::TooLarge));
    assert_eq!(open(&fragment(&compress_to_vec_zlib(huge.as_bytes(), 1))), Err(LinkError::TooLarge.to_string()));
}
