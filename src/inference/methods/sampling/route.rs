//! How a variable gets to a state that its next observation allows.

use crate::model::{StateSet, Variable};

/// From one state, the likeliest way to any of the targets under the variable's mean rates.
#[derive(Clone, Copy)]
pub struct Route {
    /// One for each jump, and more for a slow one. Infinite if no way leads there.
    pub length: f64,
    pub jumps: f64,
    /// The log of the product of its rates, over the factorial of `jumps`.
    log_speed: f64,
}

impl Route {
    /// The route from each state, by Dijkstra's algorithm. A jump is slow if it is rare within the `horizon`.
    pub fn all_to(targets: StateSet, variable: &Variable, horizon: f64) -> Vec<Self> {
        let states = variable.states.len();
        let rows = &variable.rates.rows;
        let mut routes = vec![Self { length: f64::INFINITY, jumps: 0.0, log_speed: f64::NEG_INFINITY }; states];
        for target in targets.iter() {
            routes[target] = Self { length: 0.0, jumps: 0.0, log_speed: 0.0 };
        }
        let mut open: Vec<usize> = (0..states).collect();
        while !open.is_empty() {
            let length = |place: usize| routes[open[place]].length;
            let nearest =
                (0..open.len()).fold(0, |best, place| if length(place) < length(best) { place } else { best });
            let via = open.swap_remove(nearest);
            let onward = routes[via];
            for &from in &open {
                let total: f64 = rows.iter().map(|matrix| matrix.rate(from, via)).sum();
                let log_rate = libm::log(total) - libm::log(rows.len() as f64);
                let length = onward.length + 1.0 + (-log_rate - libm::log(horizon)).max(0.0);
                if length < routes[from].length {
                    let jumps = onward.jumps + 1.0;
                    routes[from] = Self { length, jumps, log_speed: onward.log_speed + log_rate - libm::log(jumps) };
                }
            }
        }
        routes
    }

    pub fn is_dead_end(self) -> bool {
        self.length.is_infinite()
    }

    /// Roughly the log of the chance of arriving within some time.
    pub fn log_chance(self, time: f64) -> f64 {
        if self.jumps == 0.0 { self.log_speed } else { (self.log_speed + self.jumps * libm::log(time)).min(0.0) }
    }
}
