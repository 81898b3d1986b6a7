use super::StateSet;

/// What is found out about a variable: at an instant when `from == to`, and otherwise throughout `[from, to)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub variable: usize,
    pub finding: Finding,
    pub from: f64,
    pub to: f64,
}

/// Only a [`Finding::State`] can last; the others are of an instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finding {
    State(usize),
    /// A jump into the state from any other. Its likelihood is a density.
    Entry(usize),
    OneOf(StateSet),
    /// What one of the variable's sensors reads, as an index among the sensor's states.
    Reading {
        sensor: usize,
        state: usize,
    },
}

impl Finding {
    /// One of these states, which is the plain state if there is only one.
    pub fn one_of(states: StateSet) -> Self {
        let mut each = states.iter();
        match (each.next(), each.next()) {
            (Some(only), None) => Self::State(only),
            _ => Self::OneOf(states),
        }
    }

    /// The first state that it names, which for a reading is one of the sensor's.
    pub fn first_state(self) -> usize {
        match self {
            Self::State(state) | Self::Entry(state) | Self::Reading { state, .. } => state,
            Self::OneOf(states) => states.iter().next().unwrap_or(0),
        }
    }

    /// The same kind of finding, of another state. "One of these" stays as it is.
    pub fn with_state(mut self, new: usize) -> Self {
        if let Self::State(state) | Self::Entry(state) | Self::Reading { state, .. } = &mut self {
            *state = new;
        }
        self
    }

    /// The states that it names. `None` for a reading, which names none of the variable's.
    pub fn states(self) -> Option<StateSet> {
        match self {
            Self::State(state) | Self::Entry(state) => Some(StateSet::from_iter([state])),
            Self::OneOf(states) => Some(states),
            Self::Reading { .. } => None,
        }
    }
}

impl Observation {
    pub fn in_state(variable: usize, state: usize, from: f64, to: f64) -> Self {
        Self { variable, finding: Finding::State(state), from, to }
    }

    pub fn at(variable: usize, finding: Finding, time: f64) -> Self {
        Self { variable, finding, from: time, to: time }
    }

    /// The state that the variable is surely in, if there is one.
    pub fn state(&self) -> Option<usize> {
        match self.finding {
            Finding::State(state) | Finding::Entry(state) => Some(state),
            Finding::OneOf(_) | Finding::Reading { .. } => None,
        }
    }

    pub fn with_state(self, state: usize) -> Self {
        Self { finding: self.finding.with_state(state), ..self }
    }

    pub fn sensor(&self) -> Option<usize> {
        if let Finding::Reading { sensor, .. } = self.finding { Some(sensor) } else { None }
    }

    pub fn is_point(&self) -> bool {
        self.from == self.to
    }

    pub fn covers(&self, time: f64) -> bool {
        self.from == time || (self.from..self.to).contains(&time)
    }

    /// Whether both speak of one variable at some instant.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.variable == other.variable && (self.covers(other.from) || other.covers(self.from))
    }

    /// Whether they leave a variable no state to be in, or have it enter the state that it is in.
    pub fn contradicts(&self, other: &Self) -> bool {
        let are_apart = || self.finding.states().zip(other.finding.states()).is_some_and(|(a, b)| !a.intersects(&b));
        (self.overlaps(other) && are_apart()) || self.enters_during(other) || other.enters_during(self)
    }

    /// What is wrong with its times on any timeline. It goes on from a description of the observation.
    pub fn why_its_times_do_not_fit(&self) -> Option<&'static str> {
        match self.finding {
            _ if self.from > self.to => Some("ends before it starts"),
            Finding::State(_) => None,
            _ if !self.is_point() => Some("lasts for a time, which only one sure state can; give it a single time"),
            Finding::Entry(_) if self.from == 0.0 => {
                Some("is a jump at the very start, which nothing comes before; observe the state there instead")
            }
            _ => None,
        }
    }

    pub fn why_it_contradicts(&self, earlier: &Self) -> &'static str {
        if self.enters_during(earlier) {
            "a variable cannot enter the state that it is in"
        } else {
            "a variable cannot be in two states at once"
        }
    }

    /// Whether this is an entry into a state that `stay` has the variable in just before.
    fn enters_during(&self, stay: &Self) -> bool {
        matches!((self.finding, stay.finding), (Finding::Entry(entered), Finding::State(held)) if entered == held)
            && self.variable == stay.variable
            && stay.from < self.from
            && self.from <= stay.to
    }
}

/// A time through which a variable is surely in one state. It is an instant when `from == to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stay {
    pub variable: usize,
    pub state: usize,
    pub from: f64,
    pub to: f64,
}

impl Stay {
    pub fn observed(self) -> Observation {
        Observation::in_state(self.variable, self.state, self.from, self.to)
    }

    pub fn is_point(&self) -> bool {
        self.from == self.to
    }
}

/// Joins the observations of a sure state that repeat, overlap or continue one another, by variable and then by time.
///
/// Each comes with the index of the first observation in it. The error holds two that contradict each other.
pub fn merge_overlaps(evidence: &[Observation]) -> Result<Vec<(usize, Stay)>, [usize; 2]> {
    let order = super::order_by(evidence.len(), &|a, b| {
        let a = &evidence[a];
        let b = &evidence[b];
        a.variable.cmp(&b.variable).then(a.from.total_cmp(&b.from)).then(b.to.total_cmp(&a.to))
    });
    let mut merged: Vec<(usize, Stay)> = Vec::new();
    let mut longest_lasting = 0;
    for index in order {
        let next = &evidence[index];
        let Some(state) = next.state() else { continue };
        if let Some((_, last)) = merged.last_mut().filter(|(_, last)| last.variable == next.variable) {
            if last.observed().contradicts(next) {
                let culprit = evidence.iter().position(|earlier| next.enters_during(earlier));
                return Err([culprit.unwrap_or(longest_lasting), index]);
            }
            let continues = last.state == state && last.to == next.from && !next.is_point();
            if continues || last.observed().overlaps(next) {
                if next.to > last.to {
                    last.to = next.to;
                    longest_lasting = index;
                }
                continue;
            }
        }
        merged.push((index, Stay { variable: next.variable, state, from: next.from, to: next.to }));
        longest_lasting = index;
    }
    check_against_stays(evidence, &merged).map(|()| merged)
}

/// The evidence with its repeats and overlaps joined, and otherwise in the order given. The error is [`merge_overlaps`]'s.
pub fn without_repeats(evidence: &[Observation]) -> Result<Vec<Observation>, [usize; 2]> {
    Ok(joined_in_place(evidence)?.into_iter().flatten().collect())
}

/// [`without_repeats`], with `None` in the place of each observation that was joined to another.
pub fn joined_in_place(evidence: &[Observation]) -> Result<Vec<Option<Observation>>, [usize; 2]> {
    let mut in_order = vec![None; evidence.len()];
    for (index, stay) in merge_overlaps(evidence)? {
        in_order[index] = Some(stay.observed());
    }
    for (slot, seen) in in_order.iter_mut().zip(evidence).filter(|(_, seen)| !matches!(seen.finding, Finding::State(_)))
    {
        *slot = Some(*seen);
    }
    Ok(in_order)
}

/// Finds a "one of these" that leaves out the state in which its variable surely is.
fn check_against_stays(evidence: &[Observation], stays: &[(usize, Stay)]) -> Result<(), [usize; 2]> {
    for (index, seen) in evidence.iter().enumerate().filter(|(_, seen)| seen.state().is_none()) {
        let begun = stays.partition_point(|(_, stay)| (stay.variable, stay.from) <= (seen.variable, seen.from));
        if stays[..begun].last().is_some_and(|(_, stay)| stay.observed().contradicts(seen)) {
            return Err([evidence.iter().position(|other| other.contradicts(seen)).unwrap_or(index), index]);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merge(spans: &[(usize, f64, f64)]) -> Result<Vec<(usize, f64, f64)>, [usize; 2]> {
        let evidence: Vec<_> =
            spans.iter().map(|&(state, from, to)| Observation::in_state(0, state, from, to)).collect();
        Ok(merge_overlaps(&evidence)?.iter().map(|(_, seen)| (seen.state, seen.from, seen.to)).collect())
    }

    #[test]
    fn one_state_merges_in_any_order() {
        assert_eq!(merge(&[(0, 2., 3.), (0, 1., 1.), (0, 0., 2.), (0, 0.5, 1.5)]), Ok(vec![(0, 0., 3.)]));
    }

    #[test]
    fn an_interval_leaves_its_end_free() {
        assert_eq!(merge(&[(1, 1., 1.), (0, 0., 1.)]), Ok(vec![(0, 0., 1.), (1, 1., 1.)]));
    }

    #[test]
    fn a_contradiction_names_the_two_that_overlap() {
        assert_eq!(merge(&[(0, 0., 1.), (0, 1., 3.), (1, 2., 2.)]), Err([1, 2]));
        assert_eq!(merge(&[(0, 1., 1.), (1, 1., 1.)]), Err([0, 1]));
        assert_eq!(merge(&[(0, 0., 1.), (0, 1., 1.), (1, 1., 2.)]), Err([2, 1]));
    }
}
