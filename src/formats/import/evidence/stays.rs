//! A log of changes, in which each row lasts until the next.

use super::LocatedObservation;

/// Lets each instant last until its variable's next row. `gaps` are the rows that leave a variable unobserved.
///
/// A variable's last row lasts until the last of all, unless it repeats the state before, which ends the watch.
pub fn extend(observations: &mut [LocatedObservation], gaps: &[(usize, f64)]) {
    let mut rows: Vec<(usize, f64, Option<usize>)> =
        gaps.iter().map(|&(variable, time)| (variable, time, None)).collect();
    // A sensor's reading is of an instant, and ends no stay.
    let of_states = observations.iter().enumerate().filter(|(_, own)| own.seen.sensor().is_none());
    rows.extend(of_states.map(|(index, own)| (own.seen.variable, own.seen.from, Some(index))));
    rows.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let end = rows.iter().map(|row| row.1).fold(f64::NEG_INFINITY, f64::max);
    for own in rows.chunk_by(|a, b| a.0 == b.0) {
        let mut previous_state = None;
        for (position, &(_, time, index)) in own.iter().enumerate() {
            let state = index.map(|index| observations[index].seen.finding.states());
            let repeats = std::mem::replace(&mut previous_state, state) == state;
            let Some(seen) = index.map(|index| &mut observations[index].seen).filter(|seen| seen.is_point()) else {
                continue;
            };
            seen.to = own.get(position + 1).map_or(if repeats { time } else { end }, |next| next.1);
        }
    }
}
