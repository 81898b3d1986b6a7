//! A figure with axes and a legend. Pointing at a line or at its key sets it off from the others.

use yew::prelude::*;

use super::table;
use crate::figures::palette::{Colour, Dashes, dash_array};
use crate::figures::scale::{Scale, Spacing};
use crate::figures::text::answer;
use crate::formats::Point;
use crate::model::Scenario;
use crate::ui::hooks::size::use_size;
use crate::ui::widgets::line_sample;

/// Left, top, right and bottom.
const MARGINS: [f64; 4] = [62.0, 16.0, 18.0, 38.0];
const MARKERS: [&str; 8] = [
    "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
    "M0-5.5L5.5 0 0 5.5-5.5 0z",
    "M-4-4h8v8h-8z",
    "M0-5.5L5.5 4h-11z",
    "M0 5.5L5.5-4h-11z",
    "M-4-4h8v8h-8z",
    "M0-5.5L5.5 0 0 5.5-5.5 0z",
];

#[derive(Clone, Default, PartialEq)]
pub struct ChartLine {
    pub label: String,
    pub dashes: Dashes,
    /// A line breaks at an infinite value, and a marker for one sits on the top edge.
    pub points: Vec<(f64, f64)>,
    /// The marker's number, and the name of each point.
    pub markers: Option<(usize, Vec<String>)>,
    /// Whether it is the student's own, and so lies broad and coloured under the others.
    pub is_own: bool,
    /// Without one, it has the text's.
    pub colour: Option<Colour>,
    /// Whether its markers stand alone, with no line and no place in the legend.
    pub is_scatter: bool,
}

impl ChartLine {
    fn style(&self) -> String {
        self.colour.map(|colour| format!("color:{colour}")).unwrap_or_default()
    }
}

#[derive(Clone, PartialEq)]
pub struct Axis {
    pub label: String,
    pub spacing: Spacing,
    /// A value that the axis reaches even before the points do.
    pub end: Option<f64>,
}

#[derive(PartialEq, Properties)]
pub struct ChartProps {
    pub title: AttrValue,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<ChartLine>,
    /// Text shown over the axes, such as why they are empty.
    #[prop_or_default]
    pub message: Option<String>,
    /// Text shown under the axes.
    #[prop_or_default]
    pub note: Option<String>,
    /// A place on the x axis to draw a line at.
    #[prop_or_default]
    pub cursor: Option<f64>,
    /// The words for a marked point.
    #[prop_or(Callback::from(|(x, y)| format!("{} at {}", answer(y), answer(x))))]
    pub describe_point: Callback<(f64, f64), String>,
    /// Controls beside the title.
    #[prop_or_default]
    pub children: Html,
}

#[component]
pub fn Chart(props: &ChartProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let shows_table = use_state(|| false);
    let pointed_at = use_state_eq(|| None);
    let point_at = |index: Option<usize>| {
        let pointed_at = pointed_at.setter();
        move |_: PointerEvent| pointed_at.set(index)
    };
    let fading = |index: usize| pointed_at.is_some_and(|other| other != index).then_some("faded");
    let [left, top, right, bottom] = [MARGINS[0], MARGINS[1], size.width - MARGINS[2], size.height - MARGINS[3]];
    let points = || props.lines.iter().flat_map(|line| &line.points);
    let x = Scale::fitting(props.x.spacing, points().map(|point| point.0).chain(props.x.end));
    let y = Scale::fitting(props.y.spacing, points().map(|point| point.1).chain(props.y.end));
    let place = |across: f64, up: f64| Point { x: left + across * (right - left), y: bottom + up * (top - bottom) };
    let locate = |&(across, up): &(f64, f64)| place(x.share(across), y.share(up));

    let text = |class: &'static str, at: Point, text: &str| {
        let turn = if class == "label upright" { " rotate(-90)" } else { "" };
        html! { <text {class} aria-hidden="true" transform={format!("translate({at}){turn}")}>{ text }</text> }
    };
    let draw = |(index, line): (usize, &ChartLine)| {
        let segment =
            |points: &[(f64, f64)]| points.iter().map(|point| locate(point).to_string()).collect::<Vec<_>>().join("L");
        let segments = line.points.split(|point| point.1.is_infinite()).filter(|points| !points.is_empty());
        let path: String = segments.map(|points| format!("M{}", segment(points))).collect();
        html! {
            <g
                class={classes!("series", line.is_own.then_some("own"), fading(index))}
                ~style={line.style()}
                role="img"
                aria-label={line.label.clone()}
                onpointerenter={point_at(Some(index))}
                onpointerleave={point_at(None)}
            >
                if !line.is_scatter { <path class="line" d={path} stroke-dasharray={dash_array(line.dashes)} /> }
                if let Some((shape, names)) = &line.markers {
                    for (point, name) in line.points.iter().zip(names) {
                        <g class="point" transform={format!("translate({})", locate(point))}>
                            <title>{ format!("{name}: {}", props.describe_point.emit(*point)) }</title>
                            { marker(*shape) }
                            if point.1.is_infinite() { <text y="-7">{ "∞" }</text> }
                        </g>
                    }
                }
            </g>
        }
    };
    let setter = shows_table.setter();
    let is_table = *shows_table;
    let toggle = move |_| setter.set(!is_table);
    html! {
        <figure class="chart" aria-label={&props.title}>
            <figcaption>
                <strong>{ &props.title }</strong>
                { props.children.clone() }
                <button class="outlined" aria-pressed={shows_table.to_string()} onclick={toggle}>{ "Table" }</button>
            </figcaption>
            <ul class="keys">
                for (index, line) in props.lines.iter().enumerate().filter(|(_, line)| !line.is_scatter) {
                    <li onpointerenter={point_at(Some(index))} onpointerleave={point_at(None)}>
                        <span class={classes!("key", line.is_own.then_some("own"))} ~style={line.style()}>
                            { line_sample(line.dashes) }
                            if let Some((shape, _)) = line.markers {
                                <svg class="sample" viewBox="-7 -7 14 14" aria-hidden="true">{ marker(shape) }</svg>
                            }
                        </span>
                        { &line.label }
                    </li>
                }
            </ul>
            <div class="axes" ref={element}>
                if is_table {
                    { table::view(props) }
                } else if right > left && bottom > top {
                    <svg role="group" aria-label={table::summary(props)}>
                        for (share, label) in x.ticks((right - left) / 55.0) {
                            <path class="grid" d={format!("M{} L{}", place(share, 0.0), place(share, 1.0))} />
                            { text("across", place(share, 0.0) + Point { x: 0.0, y: 16.0 }, &label) }
                        }
                        for (share, label) in y.ticks((bottom - top) / 22.0) {
                            <path class="grid" d={format!("M{} L{}", place(0.0, share), place(1.0, share))} />
                            { text("up", place(0.0, share) + Point { x: -7.0, y: 4.0 }, &label) }
                        }
                        <path
                            class="frame"
                            d={format!("M{} L{} L{}", place(0.0, 1.0), place(0.0, 0.0), place(1.0, 0.0))}
                        />
                        { text("label", place(0.5, 0.0) + Point { x: 0.0, y: 33.0 }, &props.x.label) }
                        { text("label upright", Point { x: 11.0, ..place(0.0, 0.5) }, &props.y.label) }
                        if let Some(share) = props.cursor.map(|cursor| x.share(cursor)) {
                            <path class="cursor" d={format!("M{} L{}", place(share, 0.0), place(share, 1.0))} />
                        }
                        { for props.lines.iter().enumerate().map(draw) }
                    </svg>
                }
                if let Some(message) = props.message.as_ref().filter(|_| !is_table) {
                    <p class="empty">{ message }</p>
                }
            </div>
            if let Some(note) = &props.note { <p class="caution">{ note }</p> }
        </figure>
    }
}

/// Every other marker is hollow, to tell them apart at a glance.
fn marker(shape: usize) -> Html {
    html! {
        <path
            class={classes!("marker", shape.is_multiple_of(2).then_some("hollow"))}
            d={MARKERS[shape % MARKERS.len()]}
        />
    }
}

pub fn time_axis(scenario: &Scenario) -> Axis {
    let unit = scenario.time_unit();
    let label = if unit.is_empty() { "t".into() } else { format!("t, in {unit}") };
    Axis { label, spacing: Spacing::Linear, end: Some(scenario.horizon()) }
}
