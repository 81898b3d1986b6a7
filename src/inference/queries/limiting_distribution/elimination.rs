//! The limit of a small network, by state reduction (Grassmann, Taksar and Heyman, 1985).
//!
//! Nothing is subtracted, so rates of any size keep their digits.

use super::{Limit, NEAR_UNDERFLOW};
use crate::inference::Job;
use crate::inference::linalg::factor::{add_scaled, normalize};
use crate::inference::linalg::kernel::Direction;
use crate::inference::queries::classes::Classes;
use crate::inference::queries::graph::Graph;

const UNDERFLOW_CAUTION: &str =
    "Some ways between the closed classes are too unlikely for floating point, so their shares may be wrong.";

pub async fn settle(job: &Job, graph: &Graph<'_>, classes: &Classes, start: &[f64]) -> Limit {
    let order = classes.order();
    let kept = classes.count();
    let mut place_of = vec![0; order.len()];
    let mut rates = Vec::new();
    for (place, &state) in order.iter().enumerate() {
        place_of[state] = place;
    }
    for &state in &order {
        let mut row = vec![0.0; order.len()];
        graph.jumps(state, Direction::Forward, |other, rate| row[place_of[other]] = rate);
        rates.push(row);
        job.spend(4 * order.len()).await;
    }

    // Taking a state out hands its start, and each jump into it, on to wherever it leads.
    let mut shares = Vec::from_iter(order.iter().map(|&state| start[state]));
    let mut exits = vec![0.0; order.len()];
    for gone in (kept..order.len()).rev() {
        let mut onward = rates[gone][..gone].to_vec();
        exits[gone] = normalize(&mut onward).expect("each state can jump to an earlier one");
        if kept > 1 && onward[..kept].iter().any(|&chance| chance > 0.0 && chance < NEAR_UNDERFLOW) {
            job.notes.borrow_mut().caution = Some(UNDERFLOW_CAUTION.into());
        }
        for row in rates[..gone].iter_mut().chain([&mut shares]).filter(|row| row[gone] > 0.0) {
            let inward = row[gone];
            add_scaled(&mut row[..gone], inward, &onward);
            job.spend(gone / 2 + 10).await;
        }
        job.spend(10 * gone).await;
        job.reach(1.0 - (gone as f64 / order.len() as f64).powi(3));
    }
    shares.truncate(kept);

    // Putting it back balances what enters and leaves it. Logs propagate that across states that are all but empty.
    let mut logs = vec![0.0; kept];
    for (back, exit) in exits.iter().enumerate().skip(kept) {
        let sources = logs.iter().zip(&rates).filter(|(_, row)| row[back] > 0.0);
        let inflows = Vec::from_iter(sources.map(|(log, row)| log + row[back].ln()));
        let most = inflows.iter().copied().fold(f64::MIN, f64::max);
        logs.push(most + inflows.iter().map(|log| (log - most).exp()).sum::<f64>().ln() - exit.ln());
        job.spend(30 * back).await;
    }
    let mut weights = vec![0.0; order.len()];
    for members in classes.closed() {
        let most = members.iter().fold(f64::MIN, |most, &member| logs[place_of[member]].max(most));
        for &member in members {
            weights[member] = (logs[place_of[member]] - most).exp();
        }
    }
    Limit { weights, shares }
}
