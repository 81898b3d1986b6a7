//! What a table's rows are read as: instants, stays, or the states that are left.

use super::changes::CONVINCING_ROWS;
use super::table::{Entry, Table};
use super::{Header, LocatedObservation, Role, entries, pyagrum, stays};
use crate::formats::import::{Answer, Reader, Refusal};
use crate::model::{Network, Scenario};

#[derive(Clone, Copy, PartialEq)]
enum RowKind {
    Instant,
    Stay,
    /// As in pyAgrum's trajectories.
    StateLeft,
}

pub struct Interpretation<'a> {
    network: &'a Network,
    kind: RowKind,
    has_ends: bool,
    /// Each variable and state in which a row gives the exact time of entry.
    entered: Vec<(usize, usize)>,
}

impl<'a> Interpretation<'a> {
    pub fn of(reader: &mut Reader, header: &Header, present: &'a Scenario, table: &Table) -> Result<Self, Refusal> {
        let is_headed = |role: Role, name: &str| {
            let heading =
                header.column(role).map(|column| header.row.cells[column].text.replace([' ', '_', '-', '.'], ""));
            heading.is_some_and(|heading| heading.eq_ignore_ascii_case(name))
        };
        let has_ends = header.column(Role::To).is_some();
        let kind = match reader.answer(Answer::rows_are_stays) {
            Some(true) => RowKind::Stay,
            None if is_headed(Role::Sample, "IdSample") && !header.is_wide() && !has_ends => {
                reader.note("this is a pyAgrum trajectory, so each row was read as the state that is left".into());
                RowKind::StateLeft
            }
            None if reader.wants_data && !has_ends => guess(reader, table, is_headed(Role::Sample, "trajectory")),
            _ => RowKind::Instant,
        };
        if is_headed(Role::To, "tstop") && header.column(Role::StateBefore).is_none() {
            let note = "each state was read as held from tstart to tstop; if it is the one entered at tstop, add a column istate";
            reader.note(note.into());
        }
        Ok(Self { network: present.network(), kind, has_ends, entered: entries::entered_states(reader, present)? })
    }

    /// `None` where the rows give their own ends.
    pub fn rows_are_stays(&self) -> Option<bool> {
        (!self.has_ends && self.kind != RowKind::StateLeft).then_some(self.kind == RowKind::Stay)
    }

    /// One sample's observations, on a clock that starts at `origin`.
    pub fn observations(
        &self,
        table: &Table,
        entries: &[Entry],
        times: &[f64],
        origin: f64,
    ) -> Result<Vec<LocatedObservation>, Refusal> {
        let mut observations = Vec::with_capacity(entries.len());
        let mut gaps = Vec::new();
        for entry in entries {
            let Some(mut own) = table.observation(entry, times) else {
                gaps.push((table.meanings[entry.meaning as usize].0, since(origin, times[entry.times[0] as usize])));
                continue;
            };
            own.seen.from = since(origin, own.seen.from);
            own.seen.to = since(origin, own.seen.to);
            observations.push(own);
        }
        match self.kind {
            RowKind::Instant => {}
            RowKind::Stay => stays::extend(&mut observations, &gaps),
            RowKind::StateLeft => pyagrum::into_stays(self.network, &mut observations)?,
        }
        entries::mark(&self.entered, &mut observations);
        Ok(observations)
    }
}

/// The difference as it would be in decimals, so that 67.3 − 60 is 7.3 and not 7.299999999999997.
fn since(origin: f64, time: f64) -> f64 {
    const SCALE: f64 = 1e9;
    let difference = time - origin;
    let decimal = (difference * SCALE).round() / SCALE;
    let noise = f64::EPSILON * time.abs().max(origin.abs());
    if origin != 0.0 && (decimal - difference).abs() <= noise { decimal } else { difference }
}

/// Snapshots seldom show exactly one change from each row to the next, and a log of changes always does.
///
/// For one variable, or a few rows, that could be chance, so it is only pointed out.
fn guess(reader: &mut Reader, table: &Table, is_headed_as_trajectories: bool) -> RowKind {
    let changes = table.changes.count().unwrap_or(0);
    if changes > 0 && (is_headed_as_trajectories || (table.width > 1 && changes >= CONVINCING_ROWS)) {
        reader.note("each row changes just one variable, so each was read as a stay until the next".into());
        reader.offers.push(Answer::RowsAreStays(false));
        return RowKind::Stay;
    }
    if changes >= CONVINCING_ROWS {
        reader.note("the rows were read as snapshots, but each shows a change, as in a log of exact times".into());
        reader.offers.push(Answer::RowsAreStays(true));
    }
    RowKind::Instant
}
