use std::cmp::Ordering;

/// The indices below `count`, sorted stably. The comparison is dynamic, since each copy of a sort costs the page 2 kB.
pub fn order_by(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Sorts the times, and drops repeats.
pub fn distinct_times(times: impl IntoIterator<Item = f64>) -> Vec<f64> {
    sorted_once(&Vec::from_iter(times))
}

/// Apart from its generic caller, so that there is one copy of it.
fn sorted_once(times: &[f64]) -> Vec<f64> {
    let order = order_by(times.len(), &|a, b| times[a].total_cmp(&times[b]));
    let mut sorted: Vec<f64> = order.into_iter().map(|index| times[index]).collect();
    sorted.dedup();
    sorted
}
