//! The steps that an RKF method tries, accepted or not, as it really takes them.

use std::cell::RefCell;
use std::rc::Rc;

use crate::inference::methods::{exact_rkf, factored_rkf};
use crate::inference::{Estimate, Failure, Method, Progress, Reading, Run};

/// The run is cut short after so many, since no more could be drawn.
pub const MAX_ATTEMPTS: usize = 2000;

/// Each runs the method that it is named after, and reports its attempts in the first moment's gauges.
pub const OF_EXACT: Method = Method {
    name: "exact-rkf-steps",
    filter: |request| exact_rkf::METHOD.start(request).map(Watched::boxed),
    ..exact_rkf::METHOD
};
pub const OF_FACTORED: Method = Method {
    name: "factored-rkf-steps",
    filter: |request| factored_rkf::METHOD.start(request).map(Watched::boxed),
    ..factored_rkf::METHOD
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attempt {
    pub from: f64,
    pub length: f64,
    /// The estimated error, as a multiple of what is allowed.
    pub excess: f64,
    pub is_accepted: bool,
}

pub type Log = Rc<RefCell<Vec<Attempt>>>;

impl Attempt {
    fn as_gauges(&self) -> [f64; 4] {
        [self.from, self.length, self.excess, f64::from(self.is_accepted)]
    }

    pub fn all_in(estimate: &Estimate) -> Vec<Self> {
        let read = |&[from, length, excess, taken]: &[f64; 4]| Self { from, length, excess, is_accepted: taken > 0.0 };
        estimate.gauges.as_chunks().0.iter().map(read).collect()
    }
}

struct Watched {
    run: Box<dyn Run>,
    log: Log,
}

impl Watched {
    fn boxed(mut run: Box<dyn Run>) -> Box<dyn Run> {
        let log = Log::default();
        run.log_attempts(&log);
        Box::new(Self { run, log })
    }
}

impl Run for Watched {
    fn step(&mut self, readings: &mut Vec<Reading>) -> Result<Progress, Failure> {
        let progress = self.run.step(&mut Vec::new())?;
        let log = self.log.borrow();
        if progress != Progress::Finished && log.len() < MAX_ATTEMPTS {
            return Ok(progress);
        }
        let gauges = log.iter().flat_map(Attempt::as_gauges).collect();
        readings.push(Reading { moment: 0, estimate: Estimate { gauges, ..Estimate::new([], 0.0) } });
        Ok(Progress::Finished)
    }

    fn seconds(&self) -> f64 {
        self.run.seconds()
    }
}
