//! The JSON result, which the command prints and the JavaScript API returns. `docs/command-line.md` lists its keys.

use std::io::{Result, Write};

use super::Curves;

/// Writes JSON as it goes, since a result may hold a hundred million numbers.
pub struct Json<'a> {
    out: &'a mut dyn Write,
    /// Whether a value has just ended, so that another needs a comma.
    follows_value: bool,
}

/// Writes the entry with a given index.
pub type Entry<'a> = &'a dyn Fn(&mut Json, usize) -> Result<()>;

impl<'a> Json<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, follows_value: false }
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        self.begin_value()?;
        Ok(serde_json::to_writer(&mut self.out, text)?)
    }

    /// `null` unless it is finite.
    pub fn number(&mut self, number: f64) -> Result<()> {
        self.begin_value()?;
        Ok(serde_json::to_writer(&mut self.out, &number)?)
    }

    pub fn count(&mut self, count: usize) -> Result<()> {
        self.begin_value()?;
        write!(self.out, "{count}")
    }

    pub fn flag(&mut self, flag: bool) -> Result<()> {
        self.begin_value()?;
        write!(self.out, "{flag}")
    }

    pub fn numbers(&mut self, numbers: &[f64]) -> Result<()> {
        self.list(numbers.len(), &|json, index| json.number(numbers[index]))
    }

    pub fn texts(&mut self, texts: &[String]) -> Result<()> {
        self.list(texts.len(), &|json, index| json.text(&texts[index]))
    }

    pub fn list(&mut self, length: usize, entry: Entry) -> Result<()> {
        self.enclose(b"[]", &|json| (0..length).try_for_each(|index| entry(json, index)))
    }

    /// `members` writes a [`Self::key`] before each value.
    pub fn object(&mut self, members: &dyn Fn(&mut Json) -> Result<()>) -> Result<()> {
        self.enclose(b"{}", members)
    }

    pub fn key(&mut self, key: &str) -> Result<&mut Self> {
        self.text(key)?;
        self.follows_value = false;
        self.out.write_all(b":").map(|()| self)
    }

    fn enclose(&mut self, brackets: &[u8; 2], inside: &dyn Fn(&mut Json) -> Result<()>) -> Result<()> {
        self.begin_value()?;
        self.out.write_all(&brackets[..1])?;
        self.follows_value = false;
        inside(self)?;
        self.follows_value = true;
        self.out.write_all(&brackets[1..])
    }

    fn begin_value(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.follows_value, true) { self.out.write_all(b",") } else { Ok(()) }
    }
}

impl Curves {
    /// The whole result.
    pub(crate) fn write_json(&self, out: &mut dyn Write) -> Result<()> {
        Json::new(out).object(&|json| {
            self.write_head(json)?;
            self.write_curves(json.key("marginals")?, &|json, variable, time| {
                json.numbers(self.marginal_of(variable, time))
            })?;
            if self.has_bands() {
                self.write_curves(json.key("bands")?, &|json, variable, time| {
                    let band = self.band_of(variable, time).unwrap_or_default();
                    json.list(band.len(), &|json, state| json.numbers(&band[state]))
                })?;
            }
            self.write_tail(json)
        })
    }

    /// The result without `marginals` and `bands`, which [`Self::flat_numbers`] holds.
    ///
    /// It adds `warnings`, and `variables`, the names in order, since JavaScript reorders keys that look like numbers.
    pub(crate) fn summary_json(&self) -> String {
        let (mut text, variables) = (Vec::new(), self.scenario.variables());
        let written = Json::new(&mut text).object(&|json| {
            self.write_head(json)?;
            json.key("variables")?.list(variables.len(), &|json, variable| json.text(&variables[variable].name))?;
            json.key("warnings")?.texts(&self.warnings)?;
            self.write_tail(json)
        });
        written.ok().and_then(|()| String::from_utf8(text).ok()).expect("JSON is text, and memory takes it all")
    }

    /// Each probability by time, variable and state. Any bands follow in the same order, each as its two ends.
    pub(crate) fn flat_numbers(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        self.estimates.iter().for_each(|estimate| numbers.extend_from_slice(&estimate.marginals));
        self.estimates.iter().for_each(|estimate| numbers.extend_from_slice(estimate.band.as_flattened()));
        numbers
    }

    fn write_head(&self, json: &mut Json) -> Result<()> {
        json.key("method")?.text(self.method.name)?;
        json.key("times")?.numbers(&self.times)?;
        let variables = self.scenario.variables();
        json.key("states")?.object(&|json| variables.iter().try_for_each(|v| json.key(&v.name)?.texts(&v.states)))
    }

    fn write_tail(&self, json: &mut Json) -> Result<()> {
        let times = self.times.len();
        json.key("log_likelihood")?
            .list(times, &|json, time| json.number(self.estimates[time].log_likelihood + 0.0))?;
        if let Some(reference) = &self.reference {
            json.key("reference")?.text(reference.method.name)?;
            self.write_curves(json.key("kl")?, &|json, variable, time| {
                json.number(self.kl_of(variable, time).unwrap_or(f64::NAN))
            })?;
        }
        if self.has_noise_floor() {
            self.write_curves(json.key("noise_floor")?, &|json, variable, time| {
                json.number(self.noise_floor_of(variable, time).unwrap_or(f64::NAN))
            })?;
        }
        if !self.method.gauges.is_empty() {
            json.key("gauges")?.object(&|json| {
                self.method.gauges.iter().enumerate().try_for_each(|(gauge, name)| {
                    json.key(name)?.list(times, &|json, time| json.number(self.gauges(time)[gauge]))
                })
            })?;
        }
        if let Some(clusters) = self.clusters() {
            json.key("clusters")?.list(clusters.len(), &|json, cluster| {
                json.list(clusters[cluster].len(), &|json, member| json.text(clusters[cluster][member]))
            })?;
        }
        if !self.free_energy.is_empty() {
            json.key("free_energy")?.numbers(&self.free_energy)?;
        }
        Ok(())
    }

    /// By variable, a list with an entry for each time.
    fn write_curves(&self, json: &mut Json, entry: &dyn Fn(&mut Json, usize, usize) -> Result<()>) -> Result<()> {
        json.object(&|json| {
            self.scenario.variables().iter().enumerate().try_for_each(|(index, variable)| {
                json.key(&variable.name)?.list(self.times.len(), &|json, time| entry(json, index, time))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use crate::formats::paper_example;
    use crate::{Options, filter};

    #[test]
    fn the_summary_and_the_flat_list_hold_the_whole_result() {
        let options = Options::new("sparse-uniformization").times([1.0, 0.25]).kl(true);
        let (curves, mut text) = (filter(&paper_example(), &options).unwrap(), Vec::new());
        curves.write_json(&mut text).unwrap();
        let mut summary: Value = serde_json::from_str(&curves.summary_json()).unwrap();
        let (keys, flat) = (summary.as_object_mut().unwrap(), curves.flat_numbers());
        assert_eq!([keys.remove("variables"), keys.remove("warnings")], [Some(json!(["A", "B"])), Some(json!([]))]);
        summary["marginals"] = json!({"A": [flat[..2], flat[4..6]], "B": [flat[2..4], flat[6..]]});
        assert_eq!(summary, serde_json::from_slice::<Value>(&text).unwrap());
    }
}
