//! Finding the header of an evidence table, and what each column holds.

use super::names::Names;
use crate::formats::import::answer::is_among;
use crate::formats::import::numbers::is_number;
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::{Cell, Row, Rows, SEPARATORS};
use crate::formats::import::{Answer, ROLES, Reader, Refusal, Unit};
use crate::wording::suggestion;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Variable,
    State,
    /// R's survival's `istate`, which is held over the row. The state is then the one entered at its end.
    StateBefore,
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

const SPELLINGS: [(Role, &str); 8] = [
    (Role::Variable, "variable var node variablename"),
    (Role::State, "state value status statename"),
    (Role::StateBefore, "istate"),
    (Role::Time, "time t at when timestamp datetime timeofday"),
    (Role::Date, "date"),
    (Role::From, "from start begin starttime startdate fromtime tstart"),
    (Role::To, "to end until stop endtime enddate totime tstop"),
    (
        Role::Sample,
        "idsample sample sampleid id subject subjectid patient patientid ptnum ptid subj subjid usubjid pid personid participant participantid trajectory",
    ),
];

const TOLD_ROLES: [Role; ROLES.len()] = [Role::Time, Role::From, Role::To, Role::Variable, Role::State, Role::Sample];

impl Role {
    /// From a heading such as `Start time (h)`, with the unit that it names.
    pub fn of(heading: &str) -> (Self, Option<&'static Unit>) {
        const MAX_LENGTH: usize = 40;
        // Most cells that are tried as headings are numbers.
        if heading.len() > MAX_LENGTH || !heading.contains(char::is_alphabetic) {
            return (Self::Unknown, None);
        }
        let heading = heading.to_ascii_lowercase();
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

    /// The role for one of [`ROLES`].
    fn named(word: &str) -> Option<Self> {
        Some(TOLD_ROLES[ROLES.iter().position(|&other| other == word)?])
    }

    /// Its word among [`ROLES`].
    pub fn word(self) -> Option<&'static str> {
        let role = if self == Self::Date { Self::Time } else { self };
        Some(ROLES[TOLD_ROLES.iter().position(|&other| other == role)?])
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
                let fits = |next: &Row| {
                    let extra = next.cells.len().checked_sub(row.cells.len());
                    next.holds_types() || (matches!(extra, Some(0 | 1)) && next.cells.iter().any(is_number))
                };
                let is_printed = known > 1 && rows.peek().is_some_and(fits);
                let is_title =
                    (separator == b' ' && 2 * known <= row.cells.len() && !is_printed) || row.cells.len() < 2;
                // A lone "from" or "to" may be the caption of a matrix.
                let has_both_ends = roles.contains(&Role::From) == roles.contains(&Role::To);
                let score =
                    (has_time && (has_both_ends || is_long) && (has_states || is_long), known, separator != b' ');
                let is_candidate =
                    has_time || (is_long && has_states) || (known > 1 && (known + 1 == row.cells.len() || has_states));
                if is_candidate && (has_both_ends || known > 1) && !is_matrix && !is_title && score > best_score {
                    best = Some(Self { row, roles, separator, is_certain: score.0 });
                    best_score = score;
                }
            }
        }
        best
    }

    /// Refuses an answer about a column that the table does not have, or with a role that there is not.
    pub fn check_answers(&self, reader: &Reader, names: &Names) -> Result<(), Refusal> {
        for answer in reader.answers {
            let Answer::Column { heading, role } = answer else { continue };
            let headings = || self.row.filled().map(|cell| cell.text.trim());
            let cause = if !headings().any(|own| own.eq_ignore_ascii_case(heading)) {
                format!("no column is named \"{}\"; {}", clip(heading), suggestion(heading, headings()))
            } else if told_role(reader, names, role).is_none() {
                format!("a column can hold {} or a variable's states, but not \"{}\"", ROLES.join(", "), clip(role))
            } else {
                continue;
            };
            return Err(Refusal::at(&self.row.span, cause));
        }
        Ok(())
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&other| other == role)
    }

    pub fn has_instants(&self) -> bool {
        self.column(Role::Time).or(self.column(Role::Date)).is_some()
    }

    /// The rows under the header, as far as they can be read.
    pub fn rows<'t>(&self, text: &'t str) -> impl Iterator<Item = Row<'t>> + use<'t> {
        Rows::new(text, self.row.span.start, self.separator).skip(1).map_while(Result::ok)
    }

    pub fn has_several_subjects(&self, reader: &Reader) -> bool {
        let Some(column) = self.column(Role::Sample) else { return false };
        let rows = self.rows(reader.opening()).filter(|row| !row.holds_types() && row.cells.len() > 1);
        let mut names = rows.map(|row| row.cell(column).text).filter(|name| !name.is_empty());
        names.next().is_some_and(|first| names.any(|name| name != first))
    }

    pub fn is_wide(&self) -> bool {
        self.column(Role::Variable).is_none()
            && (self.column(Role::State).is_none() || self.roles.iter().any(|role| matches!(role, Role::StatesOf(_))))
    }
}

fn told_role(reader: &Reader, names: &Names, word: &str) -> Option<Role> {
    Role::named(word).or_else(|| names.find(reader, word).map(Role::StatesOf))
}

/// A column that the user has given a role takes it from any other.
fn roles(reader: &Reader, names: &Names, row: &Row) -> Vec<Role> {
    let mut roles = roles_by_heading(reader, names, row);
    let told = |cell: &Cell| {
        reader.answers.iter().rev().find_map(|answer| match answer {
            Answer::Column { heading, role } if heading.eq_ignore_ascii_case(cell.text.trim()) => {
                told_role(reader, names, role)
            }
            _ => None,
        })
    };
    let told = Vec::from_iter(row.cells.iter().map(told));
    let has_told_time = told.iter().flatten().any(|role| role.is_time());
    for (role, own) in roles.iter_mut().zip(&told) {
        let is_taken = told.contains(&Some(*role))
            || (has_told_time && matches!(role, Role::Time | Role::Date))
            || (role.is_time() && told.contains(&Some(Role::Time)));
        *role = own.unwrap_or(if is_taken { Role::Ignored } else { *role });
    }
    // Beside istate, survival's own name for the state entered is "event".
    if roles.contains(&Role::StateBefore)
        && !roles.contains(&Role::State)
        && let Some(column) = row.cells.iter().position(|cell| cell.text.eq_ignore_ascii_case("event"))
    {
        roles[column] = Role::State;
    }
    roles
}

fn roles_by_heading(reader: &Reader, names: &Names, row: &Row) -> Vec<Role> {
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
