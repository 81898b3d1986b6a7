//! A trajectory: for each variable, the times at which it takes a state, or −1 to become unobserved.

use super::tags::{Tag, number, whole, words};
use crate::formats::import::evidence::{LocatedObservation, Names};
use crate::formats::import::numbers::is_number;
use crate::formats::import::rows::Cell;
use crate::formats::import::{Reader, Refusal};
use crate::model::{Observation, limits};
use crate::wording;

#[derive(Default)]
pub struct Trajectory<'a> {
    pub start: f64,
    pub end: f64,
    pub stays: Vec<Stay<'a>>,
    /// The variable whose changes are being read, and the time of its latest.
    current: (usize, Option<f64>),
}

pub struct Stay<'a> {
    id: usize,
    state: Cell<'a>,
    from: f64,
    /// `None` if it lasts to the end.
    to: Option<f64>,
}

/// The trajectory that stands at `start`, if one does. Whatever follows it is ignored.
pub fn read(text: &str, start: usize) -> Result<Option<Trajectory<'_>>, Refusal> {
    let Some(first) = words(text, start).next() else { return Ok(None) };
    let trajectory = match first.text.starts_with("<Trajectory") {
        true => tagged(text, start)?,
        false if is_number(&first) => flat(text, start)?,
        false => return Ok(None),
    };
    if trajectory.start < trajectory.end {
        Ok(Some(trajectory))
    } else {
        Err(Refusal::at(&first.span, "a trajectory must end after it starts"))
    }
}

fn tagged(text: &str, start: usize) -> Result<Trajectory<'_>, Refusal> {
    let mut trajectory = Trajectory::default();
    let mut tag = Tag::after(text, start)?;
    while tag.name != "\\Trajectory" {
        match (tag.name, tag.attribute("name")) {
            ("double", "ts") => trajectory.start = number(&tag.cell("value"))?,
            ("double", "te") => trajectory.end = number(&tag.cell("value"))?,
            ("int", "key") => trajectory.current = (whole(&tag.cell("value"))?, None),
            ("pair.double.int", _) => trajectory.change(&tag.cell("key"), tag.cell("value"))?,
            _ => {}
        }
        tag = Tag::after(text, tag.span.end)?;
    }
    Ok(trajectory)
}

/// Start, end and the number of variables; then for each its id, a count, and so many pairs of time and state.
fn flat(text: &str, start: usize) -> Result<Trajectory<'_>, Refusal> {
    let mut words = words(text, start);
    let end = text.trim_end().len();
    let mut next = || words.next().ok_or_else(|| Refusal::at(&(end..end), "the trajectory ends too early"));
    let mut trajectory = Trajectory { start: number(&next()?)?, end: number(&next()?)?, ..Trajectory::default() };
    for _ in 0..whole(&next()?)? {
        trajectory.current = (whole(&next()?)?, None);
        for _ in 0..whole(&next()?)? {
            trajectory.change(&next()?, next()?)?;
        }
    }
    Ok(trajectory)
}

impl<'a> Trajectory<'a> {
    /// Two changes at one time make an observation of an instant.
    fn change(&mut self, when: &Cell, state: Cell<'a>) -> Result<(), Refusal> {
        let time = number(when)?;
        let (id, latest) = self.current;
        if !(latest.unwrap_or(self.start)..=self.end).contains(&time) {
            let [time, start, end] = [time, self.start, self.end].map(wording::number);
            let cause = format!("the time {time} is out of order, or outside the trajectory from {start} to {end}");
            return Err(Refusal::at(&when.span, cause));
        }
        if let Some(stay) = self.stays.last_mut().filter(|stay| stay.id == id && latest.is_some()) {
            stay.to.get_or_insert(time);
        }
        self.current.1 = Some(time);
        if state.text != "-1" {
            whole(&state)?;
            self.stays.push(Stay { id, state, from: time, to: None });
        }
        limits::check_observations(self.stays.len()).map_err(|cause| Refusal::at(&when.span, cause))
    }

    pub fn observations(&self, reader: &mut Reader, names: &Names) -> Result<Vec<LocatedObservation>, Refusal> {
        if self.start != 0.0 {
            reader.note(format!("times are counted from the trajectory's start, {}", wording::number(self.start)));
        }
        let observation = |stay: &Stay| {
            let span = stay.state.span.clone();
            let variable =
                names.variable(reader, &Cell { text: format!("X{}", stay.id).into(), span: span.clone() })?;
            if names.observed(variable) != variable {
                return Err(Refusal::at(&span, "a trajectory is of variables, and this names a sensor"));
            }
            let state = names.state(reader, variable, &stay.state)?.expect("a whole number is not a blank");
            let [from, to] = [stay.from, stay.to.unwrap_or(self.end)].map(|time| time - self.start + 0.0);
            Ok(LocatedObservation { seen: Observation::in_state(variable, state, from, to), span })
        };
        self.stays.iter().map(observation).collect()
    }
}
