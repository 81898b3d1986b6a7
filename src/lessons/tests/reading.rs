//! What becomes of a file with mistakes in it, or with HTML.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::{FROZEN, filled, outline};
use crate::hood::Direct;
use crate::lessons::place::{self, Source};
use crate::lessons::{Lesson, Text, markup, read_number, write_number};
use crate::model::Parameter;

#[test]
fn a_mistake_is_refused_with_its_line_and_cause() {
    let mistakes = [
        ("version: 1\nauthor", "version: 2\nauthor", "later playground"),
        ("view: joint-q", "view: joint-k", "did you mean \"joint-q\""),
        ("select: B", "selcet: B", "did you mean \"select\""),
        ("time: 0.5", "time: 7", "runs from 0 to 1"),
        ("task: filter", "task filter", "key: value"),
        ("scenario: ring(3, 0.5)", "scenario: ring(1e9, 1)", "up to 100"),
        ("scenario: lamp\n", "scenario: lump\n", "no such scenario"),
        ("{{ variables }}", "{{ variabels }}", "did you mean \"variables\""),
        ("{{ alpha(A) }}", "{{ alpha(C) }}", "no variable is named \"C\""),
        ("{{ loglikelihood(1) }}", "{{ loglikelihood(3, factored-rkf) }}", "not on the timeline"),
        ("{{ gamma(B) }}", "{{ gamma(B) }", "needs its }}"),
        ("{{ tail(4, 9) }}", "{{ tail(4) }}", "write tail(mean, last term)"),
        ("P(A = a0, 0, smooth)", "P(A = a0, 0, smooth, factored-rkf)", "cannot smooth"),
        ("rate(B, b0, b1, A = a1)", "rate(B, b0, b1)", "each parent of B"),
        ("right if: states = 8", "right if: states 8", "an operator"),
        ("right if: states = 8", "right if: (states = 8", "not closed"),
        ("within: 0.01", "within: -1", "negative"),
        ("hint: It was lit at 1.", "reply: Again.", "given twice"),
        ("It is $e^{-1}", "It is $\\nothing e^{-1}", "cannot be read"),
        ("It is $e^{-1}", "It is $\\def\\a{\\a}\\a e^{-1}", "cannot define"),
        ("## A goal", "## A number!", "a title of its own"),
        ("observe: Lamp = lit, 0, 0.5", "observe: Lamp = dead, 1", "two states at once"),
        ("solution: set: rate(Lamp, lit, dead) = 2", "solution: set: rate(Lamp, lit, dead) = -2", "negative"),
        ("```scenario lamp\n{", "```scenario lamp\n{\"colour\": 1,", "colour"),
    ];
    for (right, wrong, cause) in mistakes {
        let line = 1 + FROZEN[..FROZEN.find(right).unwrap()].matches('\n').count();
        let error = Lesson::read(&FROZEN.replacen(right, wrong, 1), 0).unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {line}: ")) && error.contains(cause), "{wrong}: {error}");
    }
    let error = |file: &str| Lesson::read(file, 0).unwrap_err().to_string();
    assert!(error("# Notes").starts_with("line 1: a lesson starts with"));
    assert!(error(&FROZEN.replace("solution: set: rate(Lamp, lit, dead) = 2", "")).contains("needs a \"solution\""));
    assert!(error(FROZEN.trim_end().trim_end_matches('`')).contains("never closed"));
    assert!(error(&FROZEN.repeat(500)).contains("limit of 1,000,000"));
}

#[test]
fn windows_line_ends_and_a_byte_order_mark_change_nothing() {
    let read = |file: &str| format!("{:?}", Lesson { source: String::new(), ..Lesson::read(file, 0).unwrap() });
    assert_eq!(read(&format!("\u{feff}{}", FROZEN.replace('\n', "\r\n"))), read(FROZEN));
}

#[test]
fn the_manuals_example_is_a_lesson() {
    let example = include_str!("../../../docs/lessons.md").split("````").nth(1).unwrap();
    assert_eq!(Lesson::read(example.trim_start_matches("markdown\n"), 0).unwrap().steps.len(), 2);
}

#[test]
fn no_damage_to_a_file_makes_the_reader_panic() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let letters: Vec<char> = FROZEN.chars().collect();
    let mut refused = 0;
    for _ in 0..1500 {
        let (mut damaged, at) = (letters.clone(), random.random_range(0..letters.len() - 8));
        let insert =
            ["", "\n", "(", ")", "\"", "é", "{{", "$", "```", "## ", ",", "-", "1e400"].choose(&mut random).unwrap();
        damaged.splice(at..at + random.random_range(0..8), insert.chars());
        refused += usize::from(Lesson::read(&String::from_iter(damaged), 0).is_err());
    }
    assert!((500..1500).contains(&refused), "{refused}");
}

#[test]
fn no_formula_makes_the_converter_panic() {
    let words: Vec<&str> = r"x 1 é 𝛼 { } ^ _ & \\ ' < # \frac \sqrt \hat \left( \right) \text \mathbb \not \sum
        \color{red} \begin{bmatrix} \end{bmatrix} \begin{aligned} \end{aligned} \begin{array}{c} \end{array} \hline
        \operatorname \big \rm"
        .split_whitespace()
        .collect();
    let (mut random, mut read) = (rand_pcg::Pcg64::seed_from_u64(2), 0);
    for _ in 0..30_000 {
        let formula =
            Vec::from_iter((0..random.random_range(1..8)).map(|_| *words.choose(&mut random).unwrap())).join(" ");
        let outcome = std::panic::catch_unwind(|| crate::lessons::mathml::read(&formula, true));
        read += usize::from(outcome.unwrap_or_else(|_| panic!("{formula}")).is_ok());
    }
    assert!(read > 1000, "{read}");
    assert!(markup::read(&format!("${}x{}$", "\\sqrt{".repeat(200), "}".repeat(200))).is_err());
    assert!(markup::read(&">".repeat(5000)).is_err());
}

#[test]
fn html_and_script_links_stay_text() {
    let read = |markdown: &str| outline(&markup::read(markdown).unwrap());
    assert_eq!(read("<script>go()</script>"), "<p>‹script>go()‹/script></p>");
    assert_eq!(read("a <b onclick=go()>b"), "<p>a ‹b onclick=go()>b</p>");
    assert_eq!(read("[a](javascript:go()) ![b](data:x)"), "<p><span>a</span> <span>b</span></p>");
    assert_eq!(read("[a](https://example.org)"), "<p><a href=https://example.org target=_blank rel=noopener>a</a></p>");
    for latex in [r"$\text{<img src=x>}$", r"$\operatorname{<img src=x>}$"] {
        assert!(read(latex).contains("‹img src=x>"), "{}", read(latex));
    }
}

#[test]
fn formulas_become_mathml_and_tables_have_heads() {
    let read = |markdown: &str| outline(&markup::read(markdown).unwrap());
    assert_eq!(
        read("$a < b^2$"),
        "<p><math display=inline><mi>a</mi><mo>‹</mo><msup><mi>b</mi><mn>2</mn></msup></math></p>"
    );
    assert_eq!(read("|a|\n|-|\n|b|"), "<table><thead><tr><th>a</th></tr></thead><tr><td>b</td></tr></table>");
}

#[test]
fn a_number_that_ends_a_sentence_starts_no_list() {
    let step = &Lesson::read(FROZEN, 0).unwrap().steps[0];
    let text = Text { line: 1, source: "The rate is\n{{ 1 }}. So it goes.".into() };
    let markdown = filled(&text, step.context(&Direct, &step.start.document));
    assert_eq!(outline(&markup::read(&markdown).unwrap()), "<p>The rate is \u{2060}1. So it goes.</p>");
}

#[test]
fn numbers_are_written_for_reading() {
    let numbers = [0.36788, -4.0, 1048576.0, 999.96, 1.234e-7, 0.0, f64::INFINITY];
    assert_eq!(numbers.map(write_number), ["0.368", "−4", "1,048,576", "1,000", "1.2 × 10⁻⁷", "0", "∞"]);
}

#[test]
fn an_answer_is_a_number_a_percentage_or_a_formula_but_no_quantity() {
    let read = |text: &str| read_number(text, &[Parameter::new("λ", 2.0)]);
    assert_eq!(["1/4", " 25 %", "0,25", "1/lambda^2", "2^-2"].map(read), [const { Ok(0.25) }; 5]);
    for text in ["e^-1", "e^{-1}", "exp(−1)", "1/e", "3e^-1 / 3", "e^(-0.5 × 2)", "100 e^-1 %"] {
        assert!((read(text).unwrap_or_else(|cause| panic!("{cause}")) - (-1.0_f64).exp()).abs() < 1e-15, "{text}");
    }
    for text in ["often", "P(Lamp = lit, 2)", "alpha", "ln(0)", "0/0", "1,000", ""] {
        assert!(read(text).is_err(), "{text}");
    }
}

#[test]
fn places_name_a_lesson_and_a_step() {
    assert_eq!(["", "rates", "rates/no-memory"].map(place::split), [("", ""), ("rates", ""), ("rates", "no-memory")]);
    assert_eq!(["a/b.md", "a/b.md/c"].map(place::split), [("a/b.md", ""), ("a/b.md", "c")]);
    assert_eq!(place::source("a/b.md"), Ok(Source::Address("a/b.md")));
    assert!(place::source("ratse").unwrap_err().to_string().contains("\"rates\""));
    assert!(place::source(&place::packed(FROZEN)[..200]).unwrap_err().to_string().contains("cut off"));
}
