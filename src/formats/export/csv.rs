//! Tables that are safe to open in a spreadsheet.

use crate::inference::{Estimate, Method, Moment};
use crate::learning::DataSet;
use crate::model::{Finding, Observation, Scenario};
use crate::wording::number;

/// What may stand before a state that is entered, and between the states of "one of these".
pub const ENTERED: [&str; 4] = ["entered ", "enters ", "Entered ", "→"];
pub const ALTERNATIVES: [&str; 6] = [" or ", "\u{a0}or\u{a0}", "|", "&", " OR ", "∨"];

/// Text as one cell: behind an apostrophe if a spreadsheet would run it, and in quotes if it would be split or trimmed.
pub fn cell(text: &str) -> String {
    let guard = if needs_guard(text) { "'" } else { "" };
    if text.contains([',', ';', '\t', '"', '\n', '\r']) || text.trim() != text {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// The text that [`cell`] was given, from the cell as a CSV reader yields it.
pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

/// Text that only looks guarded is guarded too, so that the guard can always be taken off again.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    let is_formula = bare.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    (is_formula && !bare.parse().is_ok_and(f64::is_finite)) || bare.starts_with(['\t', '\r'])
}

/// Observations of `scenario`'s variables, with times that read back exactly. An instant ends where it starts.
pub fn evidence(scenario: &Scenario, evidence: &[Observation]) -> String {
    let mut table = String::from("variable,state,from,to\n");
    for seen in evidence {
        table += &row(scenario, seen, &[seen.from, seen.to]);
    }
    table
}

/// A data set as a long table, with a row for each observation.
pub fn data(scenario: &Scenario, data: &DataSet) -> String {
    let are_instants = data.observations().all(Observation::is_point);
    let mut table = format!("subject,variable,state,{}\n", if are_instants { "time" } else { "from,to" });
    for subject in &data.subjects {
        for seen in &subject.observations {
            let times = if are_instants { &[seen.from][..] } else { &[seen.from, seen.to] };
            table += &format!("{},{}", cell(&subject.name), row(scenario, seen, times));
        }
    }
    table
}

fn row(scenario: &Scenario, seen: &Observation, times: &[f64]) -> String {
    let name = cell(scenario.network().observed_name(seen.variable, seen.finding));
    let times = Vec::from_iter(times.iter().copied().map(number)).join(",");
    format!("{name},{},{times}\n", cell(&finding(scenario, seen)))
}

/// What was found, in words that read back as that and not as the name of some state.
pub fn finding(scenario: &Scenario, seen: &Observation) -> String {
    let states = scenario.network().observed_states(seen.variable, seen.finding);
    let spellings: Vec<String> = match seen.finding {
        Finding::Entry(_) => ENTERED.iter().map(|word| format!("{word}{}", states[0])).collect(),
        Finding::OneOf(_) => {
            let is_free = |separator: &&&str| !states.iter().any(|state| state.contains(**separator));
            ALTERNATIVES.iter().filter(is_free).map(|separator| states.join(separator)).collect()
        }
        Finding::State(_) | Finding::Reading { .. } => return states[0].into(),
    };
    let own_states = &scenario.variables()[seen.variable].states;
    // Only names made to clash leave no spelling. The reader then refuses the cell, which is better than a wrong state.
    spellings.into_iter().find(|text| !own_states.contains(text)).unwrap_or_else(|| format!("{states:?}"))
}

/// One method's estimates, in order of time.
pub struct MethodEstimates<'a> {
    pub method: &'static Method,
    pub estimates: Vec<(Moment, &'a Estimate)>,
}

impl MethodEstimates<'_> {
    pub fn has_band(&self) -> bool {
        self.estimates.iter().any(|(_, estimate)| !estimate.band.is_empty())
    }

    fn headings(&self, scenario: &Scenario) -> Vec<String> {
        let name = self.method.name;
        let mut headings = Vec::new();
        let parts: &[&str] = if self.has_band() { &["", " low", " high"] } else { &[""] };
        for (index, variable) in scenario.variables().iter().enumerate() {
            for state in 0..variable.states.len() {
                let event = scenario.network().describe_state(index, state);
                headings.extend(parts.iter().map(|part| cell(&format!("P({event}) {name}{part}"))));
            }
        }
        headings.push(format!("log-likelihood {name}"));
        headings
    }
}

/// A row for each moment and a column for each curve, as a spreadsheet charts them. Nothing is interpolated.
///
/// The first line is the header. Lines are made as they are asked for, so a preview of a huge table is cheap.
pub fn curves<'a>(scenario: &Scenario, all: &'a [MethodEstimates]) -> impl Iterator<Item = String> + use<'a> {
    let mut header = String::from("time,");
    let mut columns = Vec::new();
    for series in all {
        let headings = series.headings(scenario);
        header += &(headings.join(",") + ",");
        columns.push((&series.estimates[..], headings.len(), series.has_band()));
    }
    let rows = std::iter::from_fn(move || {
        let order = |moment: Moment| (moment.time, !moment.just_before);
        let heads = columns.iter().filter_map(|(estimates, ..)| Some(estimates.first()?.0));
        let moment = heads.reduce(|a, b| if order(b) < order(a) { b } else { a })?;
        let mut row = number(moment.time) + ",";
        for (estimates, width, has_band) in &mut columns {
            match estimates.split_first().filter(|((next, _), _)| *next == moment) {
                Some(((_, estimate), later)) => {
                    write_estimate(&mut row, estimate, *has_band);
                    *estimates = later;
                }
                None => row += &",".repeat(*width),
            }
        }
        Some(row + if moment.just_before { "just before the evidence\n" } else { "\n" })
    });
    std::iter::once(header + "note\n").chain(rows)
}

fn write_estimate(row: &mut String, estimate: &Estimate, has_band: bool) {
    for (entry, &probability) in estimate.marginals.iter().enumerate() {
        *row += &(number(probability) + ",");
        match estimate.band.get(entry) {
            Some(&[low, high]) => *row += &format!("{},{},", number(low), number(high)),
            None if has_band => *row += ",,",
            None => {}
        }
    }
    *row += &(number(estimate.log_likelihood) + ",");
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;
    use crate::inference::methods::{exact, factored_rkf};

    #[test]
    fn formulas_are_guarded_and_numbers_are_not() {
        let cells = ["=1+1", "@x", "-", "-1", "+1", "'tis", "'=1", " =1", "a,\"b\""].map(cell);
        assert_eq!(cells, ["'=1+1", "'@x", "'-", "-1", "+1", "'tis", "''=1", "\"' =1\"", "\"a,\"\"b\"\"\""]);
    }

    #[test]
    fn the_guard_comes_off_again() {
        for text in ["=1+1", "'=1+1", "''=1", "'", "'tis", "-1", "'-1", "-inf", "plain"] {
            assert_eq!(unguarded(&cell(text)), text);
        }
    }

    #[test]
    fn times_keep_every_digit() {
        let instant = Observation::in_state(0, 1, 1.0 / 3.0, 1.0 / 3.0);
        let interval = Observation::in_state(1, 0, 1e-9, 1.0);
        assert_eq!(
            evidence(&paper_example(), &[instant, interval]),
            "variable,state,from,to\nA,a1,0.3333333333333333,0.3333333333333333\nB,b0,1e-9,1\n"
        );
    }

    #[test]
    fn methods_share_rows_and_leave_blank_what_they_did_not_compute() {
        let plain = Estimate::new([0.25, 0.75, 1.0, 0.0], -2.0);
        let banded = Estimate { band: vec![[0.1, 0.9]; 4], ..Estimate::new([0.5; 4], -3.0) };
        let before = Moment { time: 0.5, just_before: true };
        let all = [
            MethodEstimates {
                method: &exact::METHOD,
                estimates: vec![(Moment::at(0.5), &plain), (Moment::at(1.0), &plain)],
            },
            MethodEstimates {
                method: &factored_rkf::METHOD,
                estimates: vec![(before, &banded), (Moment::at(0.5), &banded)],
            },
        ];
        let lines: Vec<String> = curves(&paper_example(), &all).collect();
        assert!(lines[0].starts_with("time,P(A = a0) exact,P(A = a1) exact,"));
        assert!(lines[0].contains("exact,P(A = a0) factored-rkf,P(A = a0) factored-rkf low,"));
        assert!(lines.iter().all(|line| line.split(',').count() == 20));
        let sampled = "0.5,0.1,0.9,".repeat(4);
        let rows = [
            format!("0.5,,,,,,{sampled}-3,just before the evidence\n"),
            format!("0.5,0.25,0.75,1,0,-2,{sampled}-3,\n"),
            format!("1,0.25,0.75,1,0,-2,{}\n", ",".repeat(13)),
        ];
        assert_eq!(lines[1..], rows);
    }
}
