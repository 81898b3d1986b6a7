//! A chart in words and in numbers, for those who cannot see it or want its values.

use yew::prelude::*;

use super::chart::ChartProps;
use crate::ui::widgets::brief;

/// Of each curve, the table has so many even steps, and the peak.
const STEPS: f64 = 10.0;

fn peak(points: &[(f64, f64)]) -> Option<usize> {
    (0..points.len()).rev().max_by(|&a, &b| points[a].1.total_cmp(&points[b].1))
}

pub fn summary(chart: &ChartProps) -> String {
    let clauses = chart.series.iter().filter_map(|series| {
        let ((at, most), (_, last)) = (series.points[peak(&series.points)?], *series.points.last()?);
        Some(format!("{} peaks at {}, at {}, and ends at {}", series.label, brief(most), brief(at), brief(last)))
    });
    let clauses = Some(Vec::from_iter(clauses).join("; ")).filter(|clauses| !clauses.is_empty());
    format!("{} against {}: {}.", chart.y.label, chart.x.label, clauses.as_deref().unwrap_or("nothing is drawn"))
}

pub fn view(chart: &ChartProps) -> Html {
    let mut rows = Vec::new();
    for series in &chart.series {
        let (end, peak) = (series.points.last().map_or(0.0, |point| point.0), peak(&series.points));
        let mut last_step = -1.0;
        for (index, &(x, y)) in series.points.iter().enumerate() {
            let step = (STEPS * x / end + 1e-9).floor();
            let is_listed =
                std::mem::replace(&mut last_step, step) != step || Some(index) == peak || series.markers.is_some();
            let name = series.markers.as_ref().map_or(&series.label, |(_, names)| &names[index]);
            rows.extend(is_listed.then(|| {
                html! {
                    <tr><th scope="row">{ name }</th><td>{ brief(x) }</td><td>{ brief(y) }</td></tr>
                }
            }));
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
