//! The spellings of a name.

use super::tokens::{Token, Tokens};

/// Each letter's name, with its small and its capital form. The variants come last, and are never written.
const GREEK: [(&str, char, char); 27] = [
    ("alpha", 'α', 'Α'),
    ("beta", 'β', 'Β'),
    ("gamma", 'γ', 'Γ'),
    ("delta", 'δ', 'Δ'),
    ("epsilon", 'ε', 'Ε'),
    ("zeta", 'ζ', 'Ζ'),
    ("eta", 'η', 'Η'),
    ("theta", 'θ', 'Θ'),
    ("iota", 'ι', 'Ι'),
    ("kappa", 'κ', 'Κ'),
    ("lambda", 'λ', 'Λ'),
    ("mu", 'μ', 'Μ'),
    ("nu", 'ν', 'Ν'),
    ("xi", 'ξ', 'Ξ'),
    ("omicron", 'ο', 'Ο'),
    ("pi", 'π', 'Π'),
    ("rho", 'ρ', 'Ρ'),
    ("sigma", 'σ', 'Σ'),
    ("tau", 'τ', 'Τ'),
    ("upsilon", 'υ', 'Υ'),
    ("phi", 'φ', 'Φ'),
    ("chi", 'χ', 'Χ'),
    ("psi", 'ψ', 'Ψ'),
    ("omega", 'ω', 'Ω'),
    ("varepsilon", 'ε', 'Ε'),
    ("vartheta", 'θ', 'Θ'),
    ("varphi", 'φ', 'Φ'),
];

/// The one spelling of a parameter's name: `lambda_1`, `\lambda_{1}` and `λ_1` all give `λ_1`.
pub fn canonical(name: &str) -> String {
    let name: String = name.chars().filter(|sign| !matches!(sign, '\\' | '{' | '}')).map(plain_letter).collect();
    let (stem, rest) = name.split_at(name.find(|sign: char| !sign.is_alphabetic()).unwrap_or(name.len()));
    let is_spelt = |spelling: &str| stem.eq_ignore_ascii_case(spelling) && stem[1..] == spelling[1..];
    match GREEK.iter().find(|(spelling, ..)| is_spelt(spelling)) {
        Some((_, small, _)) if stem.starts_with(|first: char| first.is_ascii_lowercase()) => format!("{small}{rest}"),
        Some((_, _, capital)) => format!("{capital}{rest}"),
        None => name,
    }
}

/// Keyboards and typeset documents have second forms of some letters and digits.
fn plain_letter(letter: char) -> char {
    match letter {
        'µ' => 'μ',
        'ϵ' => 'ε',
        'ϑ' => 'θ',
        'ϕ' => 'φ',
        '₀'..='₉' => char::from(b'0' + (u32::from(letter) - u32::from('₀')) as u8),
        '𝛼'..='𝜔' => char::from_u32(u32::from(letter) - u32::from('𝛼') + u32::from('α')).unwrap_or(letter),
        _ => letter,
    }
}

/// The name of a Greek letter in Latin letters, such as `lambda` or `Gamma`.
pub fn spelt_out(letter: char) -> Option<String> {
    let (spelling, small, _) = GREEK.iter().find(|(_, small, capital)| letter == *small || letter == *capital)?;
    Some(if letter == *small { (*spelling).into() } else { spelling[..1].to_ascii_uppercase() + &spelling[1..] })
}

/// The small letters whose names start with at least two letters that have been typed.
pub fn greek_letters_from(start: &str) -> impl Iterator<Item = char> {
    GREEK
        .iter()
        .filter(move |(spelling, ..)| start.len() > 1 && spelling.starts_with(start))
        .map(|(_, small, _)| *small)
}

/// A name as a formula must write it: in double quotes, unless it is one plain word.
pub fn quoted_if_awkward(name: &str) -> String {
    match Tokens::new(name).next() {
        Ok((Token::Word, span)) if span.len() == name.len() => name.into(),
        _ => format!("\"{}\"", name.replace('"', "\"\"")),
    }
}

/// The names that a word such as `Nμ` or `λμ` runs together: each Greek letter, and each run of other letters.
pub fn run_together(word: &str) -> Vec<&str> {
    let is_greek = |letter: char| spelt_out(plain_letter(letter)).is_some();
    let mut parts = Vec::new();
    let mut start = 0;
    let mut follows_greek = false;
    for (index, letter) in word.char_indices().take_while(|&(_, letter)| letter != '_') {
        if index > 0 && letter.is_alphabetic() && (follows_greek || is_greek(letter)) {
            parts.push(&word[start..index]);
            start = index;
        }
        follows_greek = is_greek(letter);
    }
    parts.push(&word[start..]);
    parts
}
