//! The steps that an RKF method tries, accepted or not, as it really takes them.

use serde::{Deserialize, Serialize};

use crate::inference::drivers::forward;
pub use crate::inference::drivers::rkf::Attempt;
use crate::inference::drivers::rkf::{Dynamics, Log, LogIsFull, Rkf};
use crate::inference::methods::{exact_rkf, factored_rkf};
use crate::inference::{Failure, Job, Method, Output, Request, Run};

/// The run is cut short after so many, since no more could be drawn.
pub const MAX_ATTEMPTS: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum RkfMethod {
    Exact,
    Factored,
}

impl RkfMethod {
    pub fn method(self) -> &'static Method {
        match self {
            Self::Exact => &exact_rkf::METHOD,
            Self::Factored => &factored_rkf::METHOD,
        }
    }
}

/// The attempts up to the request's last moment.
pub fn start(method: RkfMethod, request: Request) -> Result<Box<dyn Run<Vec<Attempt>>>, Failure> {
    method.method().check(&request)?;
    Ok(match method {
        RkfMethod::Exact => logged(exact_rkf::filter(&request)?, request),
        RkfMethod::Factored => logged(factored_rkf::filter(&request)?, request),
    })
}

fn logged(
    (mut filter, operations): (Rkf<impl Dynamics + 'static>, f64),
    request: Request,
) -> Box<dyn Run<Vec<Attempt>>> {
    Job::start_single(operations, async move |job| {
        filter.log = Some(Log { attempts: Vec::new(), limit: MAX_ATTEMPTS });
        match forward::run(job, &Output::default(), &mut filter, &request).await {
            Err(failure) if failure.cause::<LogIsFull>().is_none() => Err(failure),
            _ => Ok(filter.log.map(|log| log.attempts).unwrap_or_default()),
        }
    })
}
