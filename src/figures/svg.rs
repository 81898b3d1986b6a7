//! A figure the size of a slide. It is styled by attributes alone, which every program that reads SVG understands.

use super::geometry::Rect;
use super::palette::{Colour, Dashes, dash_array};
use crate::formats::Point;

pub const WIDTH: f64 = 1280.0;
pub const HEIGHT: f64 = 720.0;
pub const MARGIN: f64 = 48.0;

pub const PAPER: Colour = Colour(0xff, 0xff, 0xff);
pub const INK: Colour = Colour(0x1d, 0x22, 0x30);
pub const SOFT_INK: Colour = Colour(0x5b, 0x62, 0x74);
pub const STRONG_LINE: Colour = Colour(0xb9, 0xbd, 0xc6);
pub const LINE: Colour = Colour(0xe6, 0xe7, 0xe9);

pub const PLAIN: &str = "";
pub const STRONG: &str = r##" font-weight="600" fill="#1d2230""##;
pub const CENTRED: &str = r#" text-anchor="middle""#;
pub const RIGHT: &str = r#" text-anchor="end""#;

pub fn at(x: f64, y: f64) -> Point {
    Point { x, y }
}

pub struct Svg(String);

impl Svg {
    /// Starts a figure with its headings, and returns the height that they take.
    pub fn new(title: &str, subtitle: &str) -> (Self, f64) {
        let mut svg = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" \
             viewBox=\"0 0 {WIDTH} {HEIGHT}\" font-family=\"Helvetica, Arial, sans-serif\" fill=\"{SOFT_INK}\" \
             stroke-linejoin=\"round\">\n<title>{}</title>\n",
            escaped(if title.is_empty() { subtitle } else { title })
        ));
        svg.rect(Rect::spanning(at(0.0, 0.0), at(WIDTH, HEIGHT)), 0.0, PAPER);
        let room = WIDTH - 2.0 * MARGIN;
        let mut y = 24.0;
        for (text, size, style) in [(title, 28.0, STRONG), (subtitle, 17.0, PLAIN)] {
            if !text.is_empty() {
                y += size + 8.0;
                svg.text(at(MARGIN, y), size, style, &fitted(text, size, room));
            }
        }
        (svg, y + 18.0)
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }

    /// Opens a group, which [`Self::close`] ends.
    pub fn open(&mut self, attributes: &str) {
        self.0 += &format!("<g {attributes}>\n");
    }

    pub fn close(&mut self) {
        self.0 += "</g>\n";
    }

    pub fn text(&mut self, Point { x, y }: Point, size: f64, style: &str, text: &str) {
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\"{style}>{}</text>\n", escaped(text));
    }

    pub fn rect(&mut self, rect: Rect, radius: f64, colour: Colour) {
        let Point { x, y } = rect.corner();
        let Point { x: width, y: height } = rect.half * 2.0;
        self.0 += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{radius}\" \
             fill=\"{colour}\"/>\n"
        );
    }

    pub fn fill(&mut self, path: &str, colour: Colour, opacity: f64) {
        self.0 += &format!("<path d=\"{path}\" fill=\"{colour}\" opacity=\"{opacity}\"/>\n");
    }

    pub fn stroke(&mut self, path: &str, colour: Colour, width: f64, dashes: Dashes) {
        let dashes = dash_array(dashes).map_or_else(String::new, |array| format!(" stroke-dasharray=\"{array}\""));
        self.0 += &format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{dashes}/>\n");
    }

    /// The sign of an observation at an instant.
    pub fn diamond(&mut self, centre: Point, colour: Colour) {
        self.fill(&format!("M{centre} m0-7l7 7-7 7-7-7z"), colour, 1.0);
    }
}

/// Text for XML or HTML, between tags or between double quotes.
///
/// XML has no way to write most control characters, so they become spaces.
pub fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '&' => escaped += "&amp;",
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// An estimate, since the reader's font is not known.
pub fn text_width(text: &str, size: f64) -> f64 {
    size * text.chars().map(letter_width).sum::<f64>()
}

fn letter_width(letter: char) -> f64 {
    match letter {
        ' ' | 'f' | 'i' | 'j' | 'l' | 'r' | 't' | '.' | ',' | '-' | '(' | ')' => 0.32,
        'm' | 'w' | 'M' | 'W' => 0.88,
        'A'..='Z' => 0.72,
        '\u{2e80}'.. => 1.0,
        _ => 0.56,
    }
}

/// `text`, cut short if it is wider than `room`.
pub fn fitted(text: &str, size: f64, room: f64) -> String {
    if text_width(text, size) <= room {
        return text.into();
    }
    let mut left = room / size - 1.0;
    let fits = |letter: &char| {
        left -= letter_width(*letter);
        left >= 0.0
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text() {
        let svg = Svg::new("</title><script>\"&\u{7}", "").0.finish();
        assert!(svg.contains("<title>&lt;/title&gt;&lt;script&gt;&quot;&amp; </title>") && !svg.contains("<script"));
    }

    #[test]
    fn text_is_cut_only_as_far_as_it_must_be() {
        assert_eq!(fitted("Weather", 10.0, 100.0), "Weather");
        let cut = fitted("Weather in the hills", 10.0, 50.0);
        assert!(cut.starts_with("Weath") && cut.ends_with('…') && text_width(&cut, 10.0) <= 50.0, "{cut}");
    }
}
