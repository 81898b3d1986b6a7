//! Which requests the page makes of each method: at which times, how precisely, and within what budget.

use super::request::MethodRequest;
use super::results::MethodResult;
use super::shared::Shared;
use crate::editor::timeline::{MANY_VARIABLES, TimeGrid};
use crate::editor::zoom::Window;
use crate::formats::Document;
use crate::inference::methods::sampling;
use crate::inference::{Method, Setting};

/// A method that is expected to take longer waits until the user asks for it.
const USUAL_BUDGET_SECONDS: f64 = 10.0;
/// A network with more joint states is past exact's limit, so turning exact on would not help.
const MAX_JOINT_STATES: f64 = (1 << 22) as f64;

/// A hundredth of the last digit on show.
const DRAFT_TOLERANCE: f64 = 1e-6;
/// The last digit on show, for a network so large that a finer run would take many frames.
const LARGE_DRAFT_TOLERANCE: f64 = 1e-4;

/// Everything that a request depends on.
#[derive(Clone, PartialEq)]
pub struct RequestInputs {
    pub document: Shared<Document>,
    pub typed_time: Option<f64>,
    pub window: Window,
    pub opened: u32,
    pub budgets: Vec<(&'static Method, f64)>,
}

/// A tolerance that the user has chosen stays.
pub fn loosened(mut request: MethodRequest) -> MethodRequest {
    let setting = request.method().settings.iter().find(|setting| setting.name == "tolerance");
    let is_large = request.scenario.variables().len() > MANY_VARIABLES;
    let loose = if is_large { LARGE_DRAFT_TOLERANCE } else { DRAFT_TOLERANCE };
    if let Some(Setting { name, default: Some(default), .. }) = setting
        && *default < loose
    {
        request.settings.entry((*name).into()).or_insert(loose);
    }
    request
}

pub fn needs_stand_in(document: &Document, results: &[MethodResult]) -> bool {
    let sizes = document.scenario.variables().iter().map(|variable| variable.states.len() as f64);
    let exact = results.iter().find(|result| result.is_exact());
    exact.map_or_else(|| sizes.product::<f64>() > MAX_JOINT_STATES, MethodResult::is_refused)
        && results.iter().any(|result| !result.is_refused())
}

impl RequestInputs {
    /// Without a `grid`, it asks for few times.
    pub fn ask(&self, method: &'static Method, grid: Option<&TimeGrid>) -> MethodRequest {
        let moments = match grid {
            Some(grid) => grid.moments[..].into(),
            None => TimeGrid::coarse(&self.document.scenario, self.typed_time).refined(self.window).moments.into(),
        };
        let agreed = self.budgets.iter().filter(|(other, _)| *other == method).map(|&(_, seconds)| seconds);
        let budget = agreed.fold(USUAL_BUDGET_SECONDS, f64::max);
        MethodRequest { opened: self.opened, budget, ..MethodRequest::new(&self.document, method, moments) }
    }

    /// It runs unasked after every edit, so it has a fraction of the particles that a reference may have.
    pub fn ask_stand_in(&self) -> MethodRequest {
        let method = &sampling::METHOD;
        let mut settings = sampling::reference_settings(&self.document.scenario);
        if let Some(particles) = settings.get_mut("particles") {
            *particles = (*particles / 5.0).max(1e3);
        }
        MethodRequest { settings, ..self.ask(method, None) }
    }
}
