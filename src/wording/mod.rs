//! Numbers and names as messages show them.

pub mod decimal;

/// The shortest text that reads back as `value`, with an exponent where plain digits would be hard to count.
pub fn number(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else if (1e-4..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// The nearest number that has at most `digits` significant digits.
pub fn round_to_digits(value: f64, digits: usize) -> f64 {
    decimal::parse(&format!("{value:.*e}", digits - 1)).unwrap_or(value)
}

/// `value` with at most `digits` significant digits.
pub fn rounded(value: f64, digits: usize) -> String {
    number(round_to_digits(value, digits))
}

/// `value` with so many decimals, or with an exponent if those would show fewer than two of its digits.
pub fn decimals(value: f64, places: usize) -> String {
    if value != 0.0 && value.abs() < 10_f64.powi(1 - places as i32) {
        format!("{value:.2e}")
    } else {
        format!("{:.places$}", value + 0.0)
    }
}

/// A whole number with its thousands set apart.
pub fn count(value: f64) -> String {
    if value >= 1e15 {
        return rounded(value, 2);
    }
    let mut digits = format!("{value:.0}");
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// A number of things, as in `1 subject` or `1,200 subjects`.
pub fn counted(number: usize, thing: &str) -> String {
    format!("{} {thing}{}", count(number as f64), if number == 1 { "" } else { "s" })
}

/// Some names in a sentence, as in `a, b and c`. A long list ends with how many more there are.
pub fn listed(names: &[String]) -> String {
    const MAX_NAMED: usize = 8;
    match names {
        _ if names.len() > MAX_NAMED => {
            format!("{} and {} more", names[..MAX_NAMED - 1].join(", "), count((names.len() + 1 - MAX_NAMED) as f64))
        }
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// The known name that `unknown` most likely misspells, if any is close enough.
pub fn nearest_name<'a>(unknown: &str, known: &[&'a str]) -> Option<&'a str> {
    // Edit distance is quadratic, and a name may be megabytes long.
    let comparable = |name: &str| name.trim().chars().take(40).collect::<String>().to_ascii_lowercase();
    let unknown = comparable(unknown);
    let distances = known.iter().map(|&name| (strsim::osa_distance(&unknown, &comparable(name)), name));
    let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= unknown.chars().count() / 2).then_some(name)
}

/// Ends a message about an unknown name with the nearest known one, or else with the first few choices.
pub fn suggestion<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    suggestion_among(unknown, &Vec::from_iter(known))
}

/// Kept apart from its generic caller, so that the page holds one copy of it.
fn suggestion_among(unknown: &str, known: &[&str]) -> String {
    const MAX_CHOICES_SHOWN: usize = 8;
    if known.is_empty() {
        return "there are none to choose from".into();
    }
    if let Some(name) = nearest_name(unknown, known) {
        return format!("did you mean \"{name}\"?");
    }
    let quoted: Vec<String> = known.iter().take(MAX_CHOICES_SHOWN).map(|name| format!("\"{name}\"")).collect();
    format!("the choices are {}{}", quoted.join(", "), if known.len() > MAX_CHOICES_SHOWN { ", …" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!([0.75, -0.0, 1e40, 2e-7, 1500.0].map(number), ["0.75", "0", "1e40", "2e-7", "1500"]);
        assert_eq!(rounded(0.1 + 0.2, 12), "0.3");
        assert_eq!([7.0, 999.0, 1000.0, 4194304.0].map(count), ["7", "999", "1,000", "4,194,304"]);
    }

    #[test]
    fn a_near_name_is_suggested_and_a_far_one_lists_the_choices() {
        assert_eq!(suggestion("bo", ["b0", "c1"]), "did you mean \"b0\"?");
        assert_eq!(suggestion("zebra", ["b0", "b1"]), "the choices are \"b0\", \"b1\"");
    }
}
