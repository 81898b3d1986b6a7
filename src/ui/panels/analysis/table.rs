//! A chart in words and in numbers, for those who cannot see it or want its values.

use yew::prelude::*;

use super::chart::ChartProps;
use crate::figures::text::brief;

/// Of each curve, the table has so many even steps, and the peak.
const STEPS: f64 = 10.0;

fn peak(points: &[(f64, f64)]) -> Option<usize> {
    (0..points.len()).rev().max_by(|&a, &b| points[a].1.total_cmp(&points[b].1))
}

pub fn summary(chart: &ChartProps) -> String {
    let clauses = chart.lines.iter().filter_map(|line| {
        let (at, most) = line.points[peak(&line.points)?];
        let (_, last) = *line.points.last()?;
        Some(format!("{} peaks at {}, at {}, and ends at {}", line.label, brief(most), brief(at), brief(last)))
    });
    let clauses = Some(Vec::from_iter(clauses).join("; ")).filter(|clauses| !clauses.is_empty());
    format!("{} against {}: {}.", chart.y.label, chart.x.label, clauses.as_deref().unwrap_or("nothing is drawn"))
}

pub fn view(chart: &ChartProps) -> Html {
    let mut rows = Vec::new();
    for line in &chart.lines {
        let start = line.points.first().map_or(0.0, |point| point.0).min(0.0);
        let end = line.points.last().map_or(0.0, |point| point.0);
        let peak = peak(&line.points);
        let mut last_step = -1.0;
        for (index, &(x, y)) in line.points.iter().enumerate() {
            let step = (STEPS * (x - start) / (end - start) + 1e-9).floor();
            let is_listed =
                std::mem::replace(&mut last_step, step) != step || Some(index) == peak || line.markers.is_some();
            let name = line.markers.as_ref().map_or(&line.label, |(_, names)| &names[index]);
            if is_listed {
                rows.push({
                    html! {
                        <tr><th scope="row">{ name }</th><td>{ brief(x) }</td><td>{ brief(y) }</td></tr>
                    }
                });
            }
        }
    }
    html! {
        <div class="chart-table" role="group" aria-label={format!("Table of {}", chart.title)} tabindex="0">
            <p>{ summary(chart) }</p>
            <table>
                <tr>
                    for head in ["line", &chart.x.label, &chart.y.label] { <th scope="col">{ head }</th> }
                </tr>
                { for rows }
            </table>
        </div>
    }
}
