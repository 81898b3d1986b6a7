//! Curves as the JavaScript API returns them.

use super::packet::Packet;
use crate::app::curves::MethodCurves;
use wasm_bindgen::JsValue;

impl MethodCurves {
    /// The curves as `www/js/result.js` unpacks them, with one entry for each time.
    pub fn message(&self) -> JsValue {
        let (mut numbers, mut bands, mut times, mut log_likelihood) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (moment, estimate) in self.known().filter(|(moment, _)| !moment.just_before) {
            numbers.extend_from_slice(&estimate.marginals);
            bands.extend_from_slice(estimate.band.as_flattened());
            times.push(moment.time);
            log_likelihood.push(estimate.log_likelihood);
        }
        numbers.append(&mut bands);
        let variables = self.request.scenario.variables();
        let states: Vec<String> = variables.iter().map(|v| format!("{}:{}", json(&v.name), json(&v.states))).collect();
        let summary = format!(
            r#"{{"method":"{}","times":{},"log_likelihood":{},"variables":{},"states":{{{}}},"warnings":[]}}"#,
            self.request.method.name,
            json(&times),
            json(&log_likelihood),
            json(&Vec::from_iter(variables.iter().map(|variable| variable.name.clone()))),
            states.join(","),
        );
        Packet::of(numbers, format!(r#"{{"summary":{summary}}}"#)).into_message(0)
    }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("lists of text and numbers can be written as JSON")
}
