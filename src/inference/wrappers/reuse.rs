//! Lets a filter take over the work that its previous run did before an edit.
//!
//! A stretch's readings depend only on the events up to it and on where it ends, so those of the unchanged stretches
//! stand. The other moments are worked out from the last [cached state](WarmStart) before them.

use std::rc::Rc;

use crate::inference::evidence::schedule::{Event, schedule};
use crate::inference::interface::warm_start::WarmStart;
use crate::inference::{Estimate, Failure, Implementation, Method, Moment, Notes, Progress, Reading, Request, Run};

/// A run that yields what [`Implementation::start`] would, and that the next run can build on, finished or not.
pub struct Reusable {
    method: &'static Method,
    request: Request,
    events: Vec<Event>,
    /// `None` if the method cannot go on from the middle.
    warm_start: Option<Rc<WarmStart>>,
    /// The estimate for each moment of the request, as far as it is known and may be reused.
    known: Vec<Option<Estimate>>,
    /// Readings of the previous run, which the first step yields.
    reused: Vec<Reading>,
    /// The indices of the moments that `run` was asked for.
    missing: Vec<usize>,
    run: Box<dyn Run>,
}

impl Implementation {
    /// Like [`Self::start`], but reuses whatever still holds of a previous run, and frees the rest.
    pub fn restart(self, request: Request, previous: Option<Reusable>) -> Result<Reusable, Failure> {
        let events = schedule(&request.scenario);
        let mut known = vec![None; request.moments.len()];
        let warm_start = previous
            .filter(|previous| previous.method == self.method && has_same_model(&previous.request, &request))
            .and_then(|previous| previous.into_valid_prefix(&events, &request.moments, &mut known))
            .unwrap_or_default();

        let mut reused = Vec::new();
        let mut missing = Vec::new();
        for (moment, estimate) in known.iter().enumerate() {
            match estimate {
                Some(estimate) => reused.push(Reading { moment, value: estimate.clone() }),
                None => missing.push(moment),
            }
        }
        let moments = missing.iter().map(|&moment| request.moments[moment]).collect();
        let run = self.start(Request { moments, warm_start: Some(warm_start.clone()), ..request.clone() })?;
        let warm_start = warm_start.is_used.get().then_some(warm_start);
        Ok(Reusable { method: self.method, request, events, warm_start, known, reused, missing, run })
    }
}

/// Whether two requests differ at most in their observations and moments.
fn has_same_model(one: &Request, other: &Request) -> bool {
    one.task == other.task
        && one.settings == other.settings
        && one.clusters == other.clusters
        && one.scenario.horizon() == other.scenario.horizon()
        && one.scenario.network() == other.scenario.network()
}

impl Reusable {
    /// Keeps what comes before the first event that differs from `events`.
    ///
    /// Puts into `known` the estimates that it has for those `moments`, and returns its cache, cut off at that event.
    fn into_valid_prefix(
        self,
        events: &[Event],
        moments: &[Moment],
        known: &mut [Option<Estimate>],
    ) -> Option<Rc<WarmStart>> {
        // A caution would be lost with the part of the run that raised it.
        let warm_start = self.warm_start.filter(|_| self.run.notes().caution.is_none())?;
        let unchanged = self.events.iter().zip(events).take_while(|(old, new)| old.is_equivalent_to(new)).count();
        warm_start.keep_prefix(unchanged);
        // An event at the horizon can come or go without a change to the one before it.
        let changed = [self.events.get(unchanged), events.get(unchanged)];
        let order = |moment: &Moment| (moment.time, !moment.just_before);
        let mut old = self.request.moments.iter().zip(self.known).peekable();
        for (moment, known) in moments.iter().zip(known) {
            if changed.iter().flatten().any(|changed| moment.follows(changed.time)) {
                break;
            }
            while old.next_if(|(other, _)| order(other) < order(moment)).is_some() {}
            *known = old.next_if(|(other, _)| *other == moment).and_then(|(_, estimate)| estimate);
        }
        Some(warm_start)
    }
}

impl Run for Reusable {
    fn step(&mut self, readings: &mut Vec<Reading>) -> Result<Progress, Failure> {
        readings.append(&mut self.reused);
        let first_new = readings.len();
        let progress = self.run.step(readings);
        for reading in &mut readings[first_new..] {
            reading.moment = self.missing[reading.moment];
            if self.warm_start.is_some() {
                self.known[reading.moment] = Some(reading.value.clone());
            }
        }
        progress
    }

    fn notes(&self) -> Notes {
        self.run.notes()
    }

    fn seconds(&self) -> f64 {
        self.run.seconds()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inference::interface::job::OPERATIONS_SPENT;
    use crate::inference::tests::network::{Network, SMALL, WITH_ZEROS};
    use crate::inference::{METHODS, Task};
    use crate::model::{Draft, Scenario, distinct_times};

    /// The moments follow the evidence, as the page's do.
    fn request(draft: &Draft, typed: f64) -> Option<Request> {
        let events = draft.evidence.iter().flat_map(|seen| [seen.from, seen.to]);
        let times = distinct_times(events.chain([0.0, 0.1, 0.6, 1.1, 1.6, 2.0, typed]));
        let moments = times.iter().flat_map(|&time| [true, false].map(|just_before| Moment { time, just_before }));
        Some(Request { moments: moments.collect(), ..Request::of(&Scenario::new(draft.clone()).ok()?) })
    }

    /// The readings by moment, the failure if any, and the number of steps.
    fn outcome(run: &mut dyn Run) -> ((Vec<Reading>, Option<Failure>), usize) {
        let (mut readings, mut steps) = (Vec::new(), 1);
        let failure = loop {
            match run.step(&mut readings) {
                Ok(Progress::Working(_)) => steps += 1,
                ended => break ended.err(),
            }
        };
        readings.sort_by_key(|reading| reading.moment);
        ((readings, failure), steps)
    }

    fn draft(network: &Network) -> Draft {
        Scenario::read(network.to_json().as_bytes()).unwrap().0.to_draft()
    }

    #[test]
    fn any_series_of_edits_gives_every_digit_of_a_fresh_run() {
        let methods = ["exact", "exact-rkf", "factored-uniformization", "factored-rkf"];
        for (seed, name) in (0..40).zip(methods.iter().cycle()) {
            let (method, shape) = (Method::named(name).unwrap(), [SMALL, WITH_ZEROS][seed as usize / 4 % 2]);
            let (mut edited, mut previous) = (draft(&Network::random(shape, seed).with_looser_evidence(seed)), None);
            for edit in 0..24 {
                let (mut next, index) = (edited.clone(), edit * 7 % edited.evidence.len().max(1));
                match (edit % 6, next.evidence.get_mut(index)) {
                    (0, Some(seen)) => seen.to += 0.07,
                    (1, Some(seen)) => *seen = seen.with_state(0),
                    (2, Some(seen)) => (seen.from, seen.to) = (seen.from - 0.03, seen.to - 0.03),
                    (3, Some(_)) => _ = next.evidence.remove(index),
                    (4, _) if edit == 10 => next.variables = draft(&Network::random(shape, seed + 1)).variables,
                    _ => {}
                }
                let Some(request) = request(&next, edit as f64 / 13.0) else { continue };
                let mut run = method.implementation().restart(request.clone(), previous.take()).unwrap();
                if edit % 5 == 4 {
                    _ = (0..edit * 9).find(|_| !matches!(run.step(&mut Vec::new()), Ok(Progress::Working(_))));
                } else {
                    let fresh = outcome(&mut *method.start(request).unwrap()).0;
                    assert_eq!(outcome(&mut run).0, fresh, "{name}, seed {seed}, edit {edit}");
                }
                (edited, previous) = (next, Some(run));
            }
        }
    }

    #[test]
    fn an_edit_near_the_end_takes_few_steps_where_a_method_can_go_on_and_never_changes_a_result() {
        let mut before = draft(&Network::random(crate::inference::tests::network::Shape { observed: 0.0, ..SMALL }, 0));
        let point = |at| crate::model::Observation::in_state(0, 0, at, at);
        before.evidence = (1..40).map(|index| point(f64::from(index) / 20.0)).collect();
        let mut after = before.clone();
        after.evidence[38] = point(1.96);
        for (method, task) in METHODS.iter().flat_map(|method| [(method, Task::Filter), (method, Task::Smooth)]) {
            let [before, after] = [&before, &after].map(|draft| Request { task, ..request(draft, 0.0).unwrap() });
            let Ok(mut first) = method.implementation().restart(before, None) else { continue };
            outcome(&mut first);
            let goes_on = first.warm_start.is_some();
            OPERATIONS_SPENT.set(0);
            let (reused, steps) = outcome(&mut method.implementation().restart(after.clone(), Some(first)).unwrap());
            let work = OPERATIONS_SPENT.replace(0);
            let (fresh, fresh_steps) = outcome(&mut *method.start(after).unwrap());
            assert_eq!(reused, fresh, "{}", method.name);
            assert!(!goes_on || steps == 1 || 5 * steps < fresh_steps, "{}: {steps}, {fresh_steps}", method.name);
            assert!(!goes_on || 5 * work < OPERATIONS_SPENT.get(), "{}: {work} operations", method.name);
            assert!(goes_on || task == Task::Smooth || !method.name.starts_with("exact"));
        }
    }
}
