//! Colour means state and line style means method, everywhere.

use std::fmt;

use crate::inference::{METHODS, Method};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour(pub u8, pub u8, pub u8);

/// For lines that belong to no state. Like the others, it shows on both light and dark paper.
pub const NEUTRAL: Colour = Colour(0x7b, 0x83, 0x96);

/// For a student's own formula, which is drawn over the exact answer.
pub const OWN: Colour = Colour(0x8a, 0x79, 0xf0);

/// After Okabe and Ito's hues, which colour-blind readers can tell apart.
const DISTINCT: [Colour; 7] = [
    Colour(0x23, 0x82, 0xd6),
    Colour(0xe6, 0x8a, 0x00),
    Colour(0x0b, 0xa3, 0x7a),
    Colour(0xcc, 0x6f, 0xa8),
    Colour(0xd5, 0x4e, 0x1a),
    Colour(0x5c, 0xbc, 0xee),
    Colour(0xb5, 0xa6, 0x1c),
];

/// Many states are usually ordered, so they get a ramp of rising lightness.
const RAMP: [Colour; 4] =
    [Colour(0x74, 0x55, 0xc8), Colour(0x2c, 0x8c, 0xc4), Colour(0x35, 0xb7, 0x79), Colour(0xe0, 0xbb, 0x20)];

pub fn state_colour(state: usize, states: usize) -> Colour {
    if states <= 2 * DISTINCT.len() {
        let Colour(red, green, blue) = DISTINCT[state % DISTINCT.len()];
        let shade = |channel: u8| if state < DISTINCT.len() { channel } else { channel / 2 + 25 };
        return Colour(shade(red), shade(green), shade(blue));
    }
    let along = (RAMP.len() - 1) as f64 * state as f64 / (states - 1) as f64;
    let low = RAMP[along.floor() as usize];
    let high = RAMP[along.ceil() as usize];
    let mix = |low: u8, high: u8| (f64::from(low) + (f64::from(high) - f64::from(low)) * along.fract()) as u8;
    Colour(mix(low.0, high.0), mix(low.1, high.1), mix(low.2, high.2))
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "#{:02x}{:02x}{:02x}", self.0, self.1, self.2)
    }
}

/// The inline style that gives an element a state's colour, as `--state`.
pub fn state_style(state: usize, states: usize) -> String {
    format!("--state:{}", state_colour(state, states))
}

/// Lengths of dash and gap, in pixels.
pub type Dashes = &'static [f64];

/// Every pattern but the solid one ends its 20 pixels in a gap, so that curves which coincide never look exact.
const DASHES: [Dashes; 8] = [
    &[],
    &[6.0, 4.0],
    &[15.0, 5.0],
    &[10.0, 3.0, 2.5, 4.5],
    &[2.0, 3.0],
    &[6.0, 3.0, 2.0, 3.0, 2.0, 4.0],
    &[3.0, 7.0],
    &[2.0, 2.0, 2.0, 2.0, 2.0, 10.0],
];

pub fn method_index(method: &Method) -> usize {
    METHODS.iter().position(|other| *other == method).unwrap_or(0)
}

/// For charts that show no state and many methods. None of these is the colour of a first or second state.
pub fn method_colour(method: &Method) -> Colour {
    const COLOURS: [Colour; 8] = [
        Colour(0x8a, 0x63, 0xe8),
        Colour(0x7b, 0x83, 0x96),
        Colour(0xdc, 0x3f, 0x6e),
        Colour(0x0b, 0xa3, 0x7a),
        Colour(0xb0, 0x72, 0x3a),
        Colour(0x1d, 0xa8, 0xc8),
        Colour(0x93, 0x9c, 0x14),
        Colour(0xd9, 0x4f, 0xd0),
    ];
    COLOURS[(method_index(method) + COLOURS.len() - 1) % COLOURS.len()]
}

pub fn method_dashes(method: &Method) -> Dashes {
    dashes_of(method_index(method))
}

/// Past the listed patterns, each method gets a long dash and one more dot than the method before.
pub fn dashes_of(index: usize) -> Dashes {
    static DASH_AND_DOTS: [f64; 26] = {
        let mut pattern = [2.0; 26];
        pattern[0] = 14.0;
        pattern
    };
    DASHES.get(index).copied().unwrap_or_else(|| {
        let dots = 2 + (index - DASHES.len()) % (DASH_AND_DOTS.len() / 2 - 2);
        &DASH_AND_DOTS[..2 + 2 * dots]
    })
}

/// The dashes as SVG's `stroke-dasharray` takes them.
pub fn dash_array(dashes: Dashes) -> Option<String> {
    (!dashes.is_empty()).then(|| dashes.iter().map(f64::to_string).collect::<Vec<_>>().join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_more_methods_than_are_listed_have_a_line_style_of_their_own() {
        for index in 0..METHODS.len().max(DASHES.len() + 10) {
            assert!((0..index).all(|other| dashes_of(other) != dashes_of(index)), "{index}");
        }
    }

    #[test]
    fn no_two_methods_that_are_compared_with_exact_share_a_colour() {
        let colours = Vec::from_iter(METHODS[1..].iter().map(|method| method_colour(method)));
        assert!((0..colours.len()).all(|index| !colours[..index].contains(&colours[index])));
    }

    #[test]
    fn no_two_states_of_a_variable_share_a_colour() {
        for states in [2, 7, 14, 15, 100] {
            let colours = Vec::from_iter((0..states).map(|state| state_colour(state, states)));
            assert!((0..states).all(|state| !colours[..state].contains(&colours[state])), "{states}");
        }
    }
}
