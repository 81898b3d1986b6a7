mod data;
mod evidence;
mod matrices;
mod mutations;
mod pasted;
mod rle;
mod symbols;

use super::*;
use crate::formats::{View, paper_example, write_document};
use crate::model::Draft;

/// The paper's A (a0, a1) and B (b0, b1), for 100 hours.
fn present() -> Scenario {
    Scenario::new(Draft { horizon: 100.0, time_unit: "hours".into(), ..paper_example().to_draft() }).unwrap()
}

fn read(text: &str, answers: &[Answer]) -> Result<Understood, Refusal> {
    understand(text.as_bytes(), Some(&present()), answers)
}

fn marked(refusal: &Refusal) -> Vec<&str> {
    refusal.excerpt.iter().filter_map(|line| line.marked.as_deref()).collect()
}

/// The refusal of `text` says `words` and points at `at`.
#[track_caller]
fn check_refusal(text: &str, words: &str, at: &[&str]) {
    let refusal = read(text, &[]).expect_err(text);
    assert!(refusal.to_string().contains(words), "{text}\n{refusal}");
    assert_eq!(marked(&refusal), at, "{text}\n{refusal}");
}

/// `text` is refused, and the offered fix of this index mends it.
#[track_caller]
fn mended(text: &str, fix: usize) -> Content {
    let refusal = read(text, &[]).expect_err(text);
    read(text, &refusal.fixes[fix..=fix]).expect(text).content
}

fn scenario_text() -> String {
    write_document(&Document { scenario: present(), view: View::default() })
}

#[test]
fn a_fault_in_a_scenario_is_found_in_its_text() {
    let text = scenario_text();
    check_refusal(&text.replace("\"state\": \"b0\"", "\"state\": \"bo\""), "evidence[0].state", &["\"bo\""]);
    check_refusal(&text.replace("[[-5, 5], [6, -6]]", "[[-5, 6], [5, -6]]"), "transposed", &["[[-5, 6], [5, -6]]"]);
    check_refusal(&text.replace("100", "é"), "not valid JSON", &["é"]);
}

#[test]
fn what_is_no_table_at_all_is_named() {
    check_refusal(" \n", "empty", &[]);
    check_refusal("PK\u{3}\u{4}sheet", "save the sheet as CSV", &[]);
    check_refusal("Dear reader,\nsee page 0", "not a scenario, a rate matrix or an evidence table", &[]);
}

#[test]
fn input_past_a_limit_is_refused_with_the_limit() {
    let square = |size: usize, row: &str| format!("{}\n", row.repeat(size)).repeat(size);
    assert!(read(&square(256, "0,"), &[]).is_ok());
    for (text, words) in [
        (square(257, "0,"), "limit of 256"),
        (square(1000, "0 "), "limit of 256"),
        (format!("[{}]", square(1000, "0 ")), "limit of 256"),
        (format!("variable,state,time\n{}", "A,a0,1\n".repeat(100_001)), "limit of 100,000"),
        (" ".repeat((32 << 20) + 1), "32 MB"),
    ] {
        assert!(read(&text, &[]).unwrap_err().cause.contains(words), "{words}");
    }
}

#[test]
fn a_refusal_says_what_a_caller_may_make_of_it() {
    let facts = |text: &str| {
        let refusal = read(text, &[]).expect_err(text);
        (refusal.has_likeliest_fix(), refusal.starts_with_line())
    };
    assert_eq!(facts("variable,state,time\nB,bo,1"), (true, true));
    assert_eq!(facts("variable,state,time\nB,zebra,1"), (false, true));
    assert_eq!(facts("-1,2\n1,-2"), (true, false));
    assert_eq!(facts("{\"format\" 1}"), (false, true));
    assert_eq!(facts(&scenario_text().replace("100", "\"long\"")), (false, false));
    assert!(understand(b"variable,state,time\nA,a0,1", None, &[]).unwrap_err().needs_a_network());
}
