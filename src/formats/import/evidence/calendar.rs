//! Dates and clock times in their usual spellings.

use crate::formats::import::answer::is_among;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    year: u32,
    pub month: u32,
    pub day: u32,
    /// The text gave `day` and then `month` as bare numbers, so it may have meant them the other way round.
    pub is_order_open: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stamp {
    pub date: Option<Date>,
    /// The seconds since midnight.
    seconds: f64,
    /// Minutes ahead of UTC.
    pub zone: Option<i32>,
}

/// How the months start in English, and in French, German, Italian and Spanish where they differ.
const MONTHS: [&str; 12] = [
    "jan ene gen",
    "feb fév fev",
    "mar mär mrz",
    "apr avr abr",
    "may mai mag",
    "jun juin giu",
    "jul juil lug",
    "aug aoû ago",
    "sep set",
    "oct okt ott",
    "nov",
    "dec déc dez dic",
];
const WEEKDAYS: &str = "mon tue wed thu fri sat sun";
const FILLERS: &str = "t st nd rd th of at de 年 月 日";
/// Time zones, from eight hours behind UTC to three ahead.
const ZONES: [&str; 12] =
    ["pst", "pdt mst", "mdt cst", "cdt est", "edt", "adt", "", "", "z utc gmt wet", "cet bst", "cest eet", "eest"];

impl Stamp {
    /// Since a fixed day long ago; `None` if the calendar has no such date.
    pub fn microseconds(&self, is_day_first: bool) -> Option<i64> {
        let days = self.date.map_or(Some(0), |date| {
            if date.is_order_open && !is_day_first {
                days(date.year, date.day, date.month)
            } else {
                days(date.year, date.month, date.day)
            }
        })?;
        let minutes = days * 24 * 60 - i64::from(self.zone.unwrap_or(0));
        Some(minutes * 60_000_000 + (self.seconds * 1e6).round() as i64)
    }
}

fn days(year: u32, month: u32, day: u32) -> Option<i64> {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    let lengths = [31, 28 + u32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, earlier_months) = lengths.get(..month as usize)?.split_last()?;
    let years = year.checked_sub(1)?;
    let before = 365 * years + years / 4 - years / 100 + years / 400 + earlier_months.iter().sum::<u32>();
    (1..=*length).contains(&day).then(|| (before + day).into())
}

pub fn parse(text: &str) -> Option<Stamp> {
    const MAX_LENGTH: usize = 80;
    let text =
        with_colons(Some(text.trim()).filter(|text| text.len() <= MAX_LENGTH)?.to_lowercase().replace(".m.", "m"));
    let Some(colon) = text.find(':') else { return Some(Stamp { date: Some(date(&text)?), ..Stamp::default() }) };
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let mut rest = &text[before.len()..];
    let (hours, seconds) = clock(&mut rest)?;
    let zone = zone(&mut rest);
    let around = format!("{before} {rest}");
    // Without a date, hours may run on, as a stopwatch's do.
    let date = if around.trim().is_empty() { None } else { Some(date(&around).filter(|_| hours <= 24)?) };
    Some(Stamp { date, seconds, zone })
}

/// Rewrites the clock times that have no colon: `3 pm`, `14h30` and `20240301t143000`.
fn with_colons(mut text: String) -> String {
    let bytes = text.as_bytes();
    let is_digits =
        |range: std::ops::Range<usize>| bytes.get(range).is_some_and(|part| part.iter().all(u8::is_ascii_digit));
    if text.contains(':') {
        // It has them already.
    } else if let Some(hour) = text.strip_suffix("am").or(text.strip_suffix("pm")) {
        text.insert_str(hour.trim_end().len(), ":00");
    } else if is_digits(0..8) && bytes.get(8) == Some(&b't') && is_digits(9..13) {
        if is_digits(13..15) {
            text.insert(13, ':');
        }
        text.insert(11, ':');
    } else if let Some(h) = text.rfind('h').filter(|&h| h > 0 && is_digits(h - 1..h) && is_digits(h + 1..h + 3)) {
        text.replace_range(h..=h, ":");
    }
    text
}

/// Takes the characters at the start that pass a test.
fn take<'a>(rest: &mut &'a str, test: fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(rest.find(|c| !test(c)).unwrap_or(rest.len()));
    taken
}

fn digits<'a>(rest: &mut &'a str) -> &'a str {
    take(rest, |c| c.is_ascii_digit())
}

fn skip(rest: &mut &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}

/// Takes `h:mm`, `h:mm:ss` or `h:mm:ss.fff`, with any am or pm. Returns the hour, and the seconds since midnight.
fn clock(rest: &mut &str) -> Option<(u16, f64)> {
    let sixtieths =
        |rest: &mut &str| Some(digits(rest)).filter(|two| two.len() == 2)?.parse::<u8>().ok().filter(|&n| n < 60);
    let mut hours: u16 = digits(rest).parse().ok()?;
    skip(rest, ":");
    let mut seconds = 60.0 * f64::from(sixtieths(rest)?);
    if skip(rest, ":") {
        seconds += f64::from(sixtieths(rest)?);
        if skip(rest, ".") || skip(rest, ",") {
            seconds += format!("0.{}", digits(rest)).parse::<f64>().ok()?;
        }
    }
    *rest = rest.trim_start();
    let is_afternoon = skip(rest, "pm");
    if is_afternoon || skip(rest, "am") {
        hours = Some(hours).filter(|hours| (1..=12).contains(hours))? % 12 + 12 * u16::from(is_afternoon);
    }
    Some((hours, 3600.0 * f64::from(hours) + seconds))
}

/// Takes `Z`, `CET`, `+02:00`, `GMT-0500` or the like.
fn zone(rest: &mut &str) -> Option<i32> {
    let mut after = rest.trim_start();
    let name = take(&mut after, char::is_alphabetic);
    let named =
        ZONES.iter().position(|names| !name.is_empty() && is_among(name, names)).map(|hour| 60 * (hour as i32 - 8));
    if named.is_some() {
        *rest = after;
    }
    let mut after = rest.trim_start();
    let sign = if skip(&mut after, "+") { 1 } else { -i32::from(skip(&mut after, "-")) };
    let offset = take(&mut after, |c| c.is_ascii_digit() || c == ':').replace(':', "");
    match offset.parse::<i32>() {
        Ok(value) if sign != 0 && offset.len() <= 4 => {
            *rest = after;
            Some(sign * if offset.len() <= 2 { 60 * value } else { 60 * (value / 100) + value % 100 })
        }
        _ => named,
    }
}

fn date(text: &str) -> Option<Date> {
    let mut rest = text;
    let mut numbers = Vec::new();
    let mut month = None;
    while !rest.is_empty() {
        let length = rest.len();
        take(&mut rest, |c| c.is_whitespace() || "-–‑/.,".contains(c));
        numbers.extend(Some(digits(&mut rest)).filter(|number| !number.is_empty()));
        let word = take(&mut rest, char::is_alphabetic);
        let starts_as = |starts: &str| starts.split(' ').any(|start| word.starts_with(start));
        let is_read = match MONTHS.into_iter().position(starts_as) {
            Some(index) => month.replace(index as u32 + 1).is_none(),
            None => word.is_empty() || is_among(word, FILLERS) || starts_as(WEEKDAYS),
        };
        if !is_read || rest.len() == length {
            return None;
        }
    }
    let small = |number: &str| number.parse::<u32>().ok().filter(|_| number.len() <= 2);
    let date = |year: &str, month: u32, day: &str, is_order_open: bool| {
        // Two-digit years run from 1969 to 2068, as in POSIX.
        let short = small(year).filter(|_| year.len() == 2).map(|year| year + if year < 69 { 2000 } else { 1900 });
        let year = short.or(year.parse().ok().filter(|_| year.len() == 4))?;
        Some(Date { year, month, day: small(day)?, is_order_open })
    };
    match (month, &numbers[..]) {
        (Some(month), &[year]) if year.len() == 4 => date(year, month, "1", false),
        (Some(month), &[year, day]) if year.len() == 4 => date(year, month, day, false),
        (Some(month), &[day, year]) => date(year, month, day, false),
        (None, &[all]) if all.len() == 8 => date(&all[..4], small(&all[4..6])?, &all[6..], false),
        (None, &[year, month] | &[month, year]) if year.len() == 4 && !text.contains(['.', ',']) => {
            date(year, small(month)?, "1", false)
        }
        (None, &[year, month, day]) if year.len() == 4 => date(year, small(month)?, day, false),
        // With dashes and a short year, the year might as well come first.
        (None, &[day, month, year]) if year.len() == 4 || !text.contains('-') => date(year, small(month)?, day, true),
        _ => None,
    }
}
