/// One row for each assignment of some parent variables.
///
/// Here and in every table of the project, the first variable changes fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Conditional<T> {
    pub parents: Vec<usize>,
    pub rows: Vec<T>,
}

impl<T> Conditional<T> {
    pub fn without_parents(row: T) -> Self {
        Self { parents: Vec::new(), rows: vec![row] }
    }
}

/// How many assignments variables of these sizes have, saturating.
pub fn assignment_count(sizes: &[usize]) -> usize {
    sizes.iter().fold(1, |count, &size| count.saturating_mul(size))
}

/// The states that make up assignment number `index`.
pub fn assignment(sizes: &[usize], mut index: usize) -> Vec<usize> {
    let mut states = Vec::with_capacity(sizes.len());
    for size in sizes {
        states.push(index % size);
        index /= size;
    }
    states
}

/// The inverse of [`assignment`].
pub fn assignment_index(sizes: &[usize], states: &[usize]) -> usize {
    sizes.iter().zip(states).rev().fold(0, |index, (size, state)| index * size + state)
}
