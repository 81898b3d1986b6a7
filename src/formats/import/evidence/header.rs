//! Finding the header of an evidence table, and what each column holds.

use super::names::Names;
use crate::formats::import::answer::is_among;
use crate::formats::import::rows::{Row, Rows, SEPARATORS};
use crate::formats::import::{Answer, Reader, Unit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Variable,
    State,
    Time,
    /// Beside a column of clock times, it completes them.
    Date,
    From,
    To,
    /// Which of several trajectories or subjects a row belongs to.
    Sample,
    /// In a wide table, the states of this variable.
    StatesOf(usize),
    Ignored,
    Unknown,
}

const SPELLINGS: [(Role, &str); 7] = [
    (Role::Variable, "variable var node variablename"),
    (Role::State, "state value status statename"),
    (Role::Time, "time t at when timestamp datetime timeofday"),
    (Role::Date, "date"),
    (Role::From, "from start begin starttime startdate fromtime tstart"),
    (Role::To, "to end until stop endtime enddate totime tstop"),
    (Role::Sample, "idsample sample sampleid id subject subjectid patient patientid ptnum trajectory"),
];

impl Role {
    /// From a heading such as `Start time (h)`, with the unit that it names.
    pub fn of(heading: &str) -> (Self, Option<&'static Unit>) {
        const MAX_LENGTH: usize = 40;
        let heading = if heading.len() > MAX_LENGTH { String::new() } else { heading.to_ascii_lowercase() };
        let mut key = String::new();
        let mut unit = None;
        for word in heading.split(|c: char| !c.is_alphanumeric()).filter(|&word| word != "in") {
            // Alone, a letter is more likely a name than a unit.
            match Unit::named(word).filter(|_| heading.len() > 2) {
                Some(named) => unit = Some(named),
                None => key += word,
            }
        }
        let role = SPELLINGS.iter().find(|(_, spellings)| is_among(&key, spellings)).map(|(role, _)| *role);
        (role.unwrap_or(if key.is_empty() && unit.is_some() { Self::Time } else { Self::Unknown }), unit)
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Time | Self::Date | Self::From | Self::To)
    }
}

pub struct Header<'a> {
    pub row: Row<'a>,
    pub roles: Vec<Role>,
    pub separator: u8,
    /// Otherwise the text is evidence only if it is not a matrix.
    pub is_certain: bool,
}

impl<'a> Header<'a> {
    /// The row near the top that names the most columns, under any separator.
    pub fn find(reader: &Reader<'a>) -> Option<Self> {
        const ROWS_TRIED: usize = 40;
        let names = Names::of(reader.present);
        let mut best = None;
        let mut best_score = (false, 0, false);
        for separator in SEPARATORS {
            let rows = Rows::new(reader.opening(), 0, separator).take(ROWS_TRIED);
            let mut rows = rows.map_while(Result::ok).peekable();
            while let Some(row) = rows.next() {
                let roles = roles(reader, &names, &row);
                let known = roles.iter().filter(|role| !matches!(role, Role::Unknown | Role::Ignored)).count();
                let has_time = roles.iter().any(|role| role.is_time());
                let has_states = roles.iter().any(|role| matches!(role, Role::State | Role::StatesOf(_)));
                let is_long = roles.contains(&Role::Variable);
                // A matrix repeats its header down its side, and a title is mostly other words.
                let label = rows.peek().and_then(|next| next.filled().next());
                let is_matrix = !is_long && label.is_some_and(|label| row.filled().any(|cell| cell.text == label.text));
                let is_title = (separator == b' ' && 2 * known <= row.cells.len()) || row.cells.len() < 2;
                let score = (has_time && (has_states || is_long), known, separator != b' ');
                let is_candidate = has_time || (is_long && has_states) || (known > 1 && known + 1 == row.cells.len());
                if is_candidate && !is_matrix && !is_title && score > best_score {
                    best = Some(Self { row, roles, separator, is_certain: score.0 });
                    best_score = score;
                }
            }
        }
        best
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&other| other == role)
    }

    pub fn is_wide(&self) -> bool {
        self.column(Role::Variable).is_none()
            && (self.column(Role::State).is_none() || self.roles.iter().any(|role| matches!(role, Role::StatesOf(_))))
    }
}

fn roles(reader: &Reader, names: &Names, row: &Row) -> Vec<Role> {
    let is_ignored = |heading: &str| {
        reader.answers.iter().any(|answer| matches!(answer, Answer::IgnoreColumn(name) if name == heading.trim()))
    };
    let by_heading = |heading: &str| {
        if heading.trim().is_empty() || is_ignored(heading) { Role::Ignored } else { Role::of(heading).0 }
    };
    let mut roles: Vec<Role> = row.cells.iter().map(|cell| by_heading(&cell.text)).collect();
    if roles.contains(&Role::Variable) && roles.contains(&Role::State) {
        return roles;
    }
    // A variable may be called T or Day. Then it is the time only if no other column is.
    let variables: Vec<Option<usize>> = row.cells.iter().map(|cell| names.find(reader, &cell.text)).collect();
    let is_time = |column: &usize| roles[*column].is_time();
    let is_only_time = |column: &usize| !names.has_exactly(&row.cells[*column].text);
    let mut times: Vec<usize> = (0..roles.len()).filter(is_time).filter(is_only_time).take(4).collect();
    times.extend((0..roles.len()).find(is_time).filter(|_| times.is_empty()));
    for (column, role) in roles.iter_mut().enumerate() {
        if let Some(variable) = variables[column].filter(|_| *role != Role::Ignored && !times.contains(&column)) {
            *role = Role::StatesOf(variable);
        }
    }
    roles
}
