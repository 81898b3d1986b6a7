//! Tells a log of changes from snapshots, as the rows are read: in a log, each row changes exactly one state.

use super::table::Entry;
use crate::model::Finding;

/// With so many changes, and more than one variable, it cannot be chance.
pub const CONVINCING_ROWS: usize = 20;

#[derive(Default)]
pub struct Changes {
    count: usize,
    is_broken: bool,
    /// Whether the states that a row only repeats may be dropped. They are most of a wide log.
    may_drop: bool,
    pub has_dropped: bool,
    latest_row: Vec<Entry>,
    latest_change: Option<Entry>,
    /// Only a subject's last row may change nothing.
    has_ended: bool,
}

impl Changes {
    pub fn new(may_drop: bool) -> Self {
        Self { may_drop, ..Self::default() }
    }

    /// How many there are, if the rows could be a log.
    pub fn count(&self) -> Option<usize> {
        (!self.is_broken).then_some(self.count)
    }

    /// Looks at the row that is `entries[start..]`. A whole row has `width` entries.
    pub fn follow(
        &mut self,
        entries: &mut Vec<Entry>,
        start: usize,
        width: usize,
        meanings: &[(usize, Option<Finding>)],
    ) {
        let row = &entries[start..];
        self.is_broken |= !row.is_empty() && row.len() != width;
        if self.is_broken || row.is_empty() {
            return;
        }
        let is_same_subject = self.latest_row.first().is_some_and(|latest| latest.sample == row[0].sample);
        let mut change = None;
        if is_same_subject {
            self.is_broken |= self.has_ended;
            for (old, new) in self.latest_row.iter().zip(row).filter(|(old, new)| old.meaning != new.meaning) {
                let (variable, finding) = &meanings[new.meaning as usize];
                let is_jump =
                    matches!(finding, Some(Finding::State(_))) && *variable == meanings[old.meaning as usize].0;
                self.is_broken |= !is_jump || change.replace(*new).is_some();
                self.count += 1;
            }
        }
        self.has_ended = is_same_subject && change.is_none();
        self.latest_row.clear();
        self.latest_row.extend_from_slice(row);
        // A subject's last row stays whole, so a row is cut down only once the next has come.
        if let Some(earlier) = std::mem::replace(&mut self.latest_change, change)
            && is_same_subject
            && self.may_drop
            && self.count > CONVINCING_ROWS
        {
            entries.truncate(start - width);
            entries.push(earlier);
            entries.extend_from_slice(&self.latest_row);
            self.has_dropped = true;
        }
    }
}
