//! Tables that are safe to open in a spreadsheet.

use crate::model::wording::number;
use crate::model::{Observation, Scenario};

/// Text as one cell: behind an apostrophe if a spreadsheet would run it, and in quotes if it would be split or trimmed.
pub fn cell(text: &str) -> String {
    let guard = if needs_guard(text) { "'" } else { "" };
    match text.contains([',', ';', '\t', '"', '\n', '\r']) || text.trim() != text {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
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

/// Observations of `scenario`'s variables, with times that read back exactly.
///
/// Instants stand under `time` and intervals under `from` and `to`. Columns that no row uses are left out.
pub fn evidence(scenario: &Scenario, evidence: &[Observation]) -> String {
    let has_intervals = !evidence.iter().all(Observation::is_point);
    let has_instants = !has_intervals || evidence.iter().any(Observation::is_point);
    let columns = usize::from(!has_instants)..if has_intervals { 3 } else { 1 };
    let mut table = format!("variable,state,{}\n", ["time", "from", "to"][columns.clone()].join(","));
    for seen in evidence {
        let variable = &scenario.variables()[seen.variable];
        let (from, to) = (number(seen.from), number(seen.to));
        let times = if seen.is_point() { [&from, "", ""] } else { ["", &from, &to] };
        let times = times[columns.clone()].join(",");
        table += &format!("{},{},{times}\n", cell(&variable.name), cell(&variable.states[seen.state]));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;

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
    fn evidence_has_the_columns_that_it_needs() {
        let instant = Observation { variable: 0, state: 1, from: 0.1 + 0.2, to: 0.1 + 0.2 };
        let interval = Observation { variable: 1, state: 0, from: 0.5, to: 1.0 };
        let table = |seen: &[Observation]| evidence(&paper_example(), seen);
        assert_eq!(table(&[]), "variable,state,time\n");
        assert_eq!(table(&[interval]), "variable,state,from,to\nB,b0,0.5,1\n");
        assert_eq!(
            table(&[instant, interval]),
            "variable,state,time,from,to\nA,a1,0.30000000000000004,,\nB,b0,,0.5,1\n"
        );
    }
}
