//! What the user may say about a text, where the reader will not guess.

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Transpose,
    BlanksAreZero,
    /// Whether a first row and column of numbers are the states' names.
    NumbersAreNames(bool),
    /// The decimal mark; the other one sets thousands apart.
    Decimal(char),
    /// Whether 01/02/2024 is in February.
    DayFirst(bool),
    TimeUnit(&'static Unit),
    /// Subtract the earliest time from all.
    CountFromFirst,
    ExtendHorizon,
    Sample(String),
    /// The variable of a table that names none.
    Variable(String),
    Rename {
        written: String,
        meant: String,
    },
    IgnoreColumn(String),
    /// What a column holds: one of [`ROLES`], or the states of the variable of that name.
    Column {
        heading: String,
        role: String,
    },
    /// Whether a row lasts until the next, and is not an instant.
    RowsAreStays(bool),
    /// A row in this state gives the exact time at which it was entered.
    Entered {
        variable: String,
        state: String,
    },
    /// The values of some of a matrix's parameters.
    Values(Vec<(String, f64)>),
    /// The state that a matrix's variable starts in.
    Start(String),
    /// The matrix holds transition probabilities over this time.
    ProbabilitiesOver(f64),
    /// Take the nearest rates to probabilities that no rates give exactly.
    NearestRates,
}

pub const ROLES: [&str; 6] = ["time", "from", "to", "variable", "state", "subject"];

impl Answer {
    /// Whether both answer the same question, so that the later one replaces the earlier.
    pub fn is_rival_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Rename { .. } | Self::Entered { .. }, _) => false,
            _ if self.heading().is_some() => self.heading() == other.heading(),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    pub fn probabilities_over(&self) -> Option<f64> {
        if let Self::ProbabilitiesOver(time) = self { Some(*time) } else { None }
    }

    pub fn rows_are_stays(&self) -> Option<bool> {
        if let Self::RowsAreStays(are) = self { Some(*are) } else { None }
    }

    fn heading(&self) -> Option<&str> {
        match self {
            Self::IgnoreColumn(heading) | Self::Column { heading, .. } => Some(heading),
            _ => None,
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Unit {
    pub name: &'static str,
    pub seconds: f64,
    abbreviations: &'static str,
}

const DAY: f64 = 86_400.0;

/// A year is 365.25 days, and a month a twelfth of that.
pub static UNITS: [Unit; 8] = [
    Unit { name: "milliseconds", seconds: 0.001, abbreviations: "ms" },
    Unit { name: "seconds", seconds: 1.0, abbreviations: "s sec secs" },
    Unit { name: "minutes", seconds: 60.0, abbreviations: "min mins" },
    Unit { name: "hours", seconds: 3600.0, abbreviations: "h hr hrs" },
    Unit { name: "days", seconds: DAY, abbreviations: "d" },
    Unit { name: "weeks", seconds: 7.0 * DAY, abbreviations: "wk wks" },
    Unit { name: "months", seconds: 30.4375 * DAY, abbreviations: "mo" },
    Unit { name: "years", seconds: 365.25 * DAY, abbreviations: "y yr yrs" },
];

impl Unit {
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = name.trim().to_ascii_lowercase();
        let is_named = |unit: &&Self| {
            unit.name == name || unit.name.strip_suffix('s') == Some(&name) || is_among(&name, unit.abbreviations)
        };
        UNITS.iter().find(is_named)
    }
}

/// Whether `word` is one of the `words`, which spaces set apart.
pub(super) fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|other| other == word)
}
