//! What a caller may say about a table.

use crate::formats::import::{Answer, Data, Refusal, Understood, read_data};
use crate::model::Scenario;

/// How to read a table of subjects, where its headings do not show that.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    pub(crate) answers: Vec<Answer>,
}

impl TableOptions {
    /// Leaves everything to the headings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what a column holds: `time`, `from`, `to`, `variable`, `state`, `subject`, or a variable's or sensor's name.
    #[must_use]
    pub fn column(self, heading: &str, role: &str) -> Self {
        self.with(Answer::Column { heading: heading.into(), role: role.into() })
    }

    /// Leaves a column out.
    #[must_use]
    pub fn ignore_column(self, heading: &str) -> Self {
        self.with(Answer::IgnoreColumn(heading.into()))
    }

    /// Says whether a row lasts until the subject's next, or is a snapshot.
    #[must_use]
    pub fn rows_are_stays(self, are_stays: bool) -> Self {
        self.with(Answer::RowsAreStays(are_stays))
    }

    /// Says that a row in this state gives the exact time of entry, as for a death.
    #[must_use]
    pub fn entered(self, variable: &str, state: &str) -> Self {
        self.with(Answer::Entered { variable: variable.into(), state: state.into() })
    }

    /// Says whether 01/02/2024 is in February.
    #[must_use]
    pub fn day_first(self, is_day_first: bool) -> Self {
        self.with(Answer::DayFirst(is_day_first))
    }

    fn with(mut self, answer: Answer) -> Self {
        self.answers.push(answer);
        self
    }

    pub(crate) fn read(&self, table: &[u8], model: Option<&Scenario>) -> Result<Understood<Data>, Refusal> {
        read_data(table, model, &self.answers)
    }
}
