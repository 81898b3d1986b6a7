/// A variable seen in one state: at an instant when `from == to`, and otherwise throughout `[from, to)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub variable: usize,
    pub state: usize,
    pub from: f64,
    pub to: f64,
}

impl Observation {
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

    /// Whether they put one variable in two states at once.
    pub fn contradicts(&self, other: &Self) -> bool {
        self.state != other.state && self.overlaps(other)
    }
}

/// Joins the observations that repeat, overlap or continue one another, and orders them by variable and time.
///
/// Each comes with the index of the first observation in it. The error holds two that contradict each other.
pub fn merge_overlaps(evidence: &[Observation]) -> Result<Vec<(usize, Observation)>, [usize; 2]> {
    let order = super::order_by(evidence.len(), &|a, b| {
        let a = &evidence[a];
        let b = &evidence[b];
        a.variable.cmp(&b.variable).then(a.from.total_cmp(&b.from)).then(b.to.total_cmp(&a.to))
    });
    let mut merged: Vec<(usize, Observation)> = Vec::new();
    let mut longest_lasting = 0;
    for index in order {
        let next = evidence[index];
        if let Some((_, last)) = merged.last_mut().filter(|(_, last)| last.variable == next.variable) {
            if last.contradicts(&next) {
                return Err([longest_lasting, index]);
            }
            let continues = last.state == next.state && last.to == next.from && !next.is_point();
            if continues || last.overlaps(&next) {
                if next.to > last.to {
                    last.to = next.to;
                    longest_lasting = index;
                }
                continue;
            }
        }
        merged.push((index, next));
        longest_lasting = index;
    }
    Ok(merged)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merge(spans: &[(usize, f64, f64)]) -> Result<Vec<(usize, f64, f64)>, [usize; 2]> {
        let evidence: Vec<_> =
            spans.iter().map(|&(state, from, to)| Observation { variable: 0, state, from, to }).collect();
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
