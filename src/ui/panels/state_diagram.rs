//! A variable's states and jumps, large enough to work in: drag from state to state, and type the rate on the arrow.

use std::ops::Range;
use std::rc::Rc;

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use crate::editor::rules::{matrix_with_formulas, rate_in_rules};
use crate::editor::{Action, Permission, VariableEdit};
use crate::figures::geometry::{Arrow, Rect};
use crate::figures::palette::state_style;
use crate::figures::state_diagram::{Layout, MAX_NAME_LENGTH, chain_length, is_chain};
use crate::figures::text::shorten;
use crate::formats::Point;
use crate::model::Scenario;
use crate::ui::hooks::drag::{self, Phase};
use crate::ui::hooks::size::use_size;
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::widgets::{CellText, Select, use_pager};

const MAX_ASSIGNMENTS_LISTED: usize = 200;

#[derive(Clone, PartialEq, Properties)]
pub struct StateDiagramProps {
    pub scenario: Scenario,
    pub variable: usize,
    /// The probability of each state at the playhead, or nothing.
    pub belief: Vec<f64>,
}

/// What a gesture in the diagram needs.
#[derive(Clone)]
struct Board {
    store: Store,
    element: NodeRef,
    variable: usize,
    /// The matrix that is edited, or `None` for all of them.
    row: Option<usize>,
    jumps: Rc<Vec<(usize, usize)>>,
    /// The state that the next one to be picked gets an arrow from.
    source: UseStateHandle<Option<usize>>,
    /// The jump whose rate is to have the focus once it is drawn.
    to_focus: UseStateHandle<Option<(usize, usize)>>,
}

impl Board {
    fn link(&self, from: usize, to: usize) {
        self.source.set(None);
        let add = VariableEdit::WriteRate { row: self.row, from, to, text: "1".into() };
        if from != to && (self.jumps.contains(&(from, to)) || self.store.edit(Action::Edit(self.variable, add))) {
            self.to_focus.set(Some((from, to)));
        }
    }

    /// Two clicks, taps or presses of Enter do what one drag does.
    fn pick(&self, state: usize) {
        match *self.source {
            Some(from) => self.link(from, state),
            None => self.source.set(Some(state)),
        }
    }
}

#[component]
pub fn StateDiagram(&StateDiagramProps { ref scenario, variable, ref belief }: &StateDiagramProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let size = Point { x: size.width, y: size.height };
    let permission = use_embedding().permission;
    let chosen_row = use_state_eq(|| 0);
    let sketch = use_state_eq(|| None::<(usize, Point)>);
    let labelled = use_state_eq(|| 0);
    let own = &scenario.variables()[variable];
    let states = own.states.len();
    let rows = own.rates.rows.len();
    // Rules that depend on the parents are drawn as they are written, for all the parents' states at once.
    let rules = own.rules.as_deref().filter(|_| rows > 1);
    let row = usize::min(*chosen_row, rows - 1);
    let matrix = use_memo((own.clone(), row), |_| matrix_with_formulas(&scenario.names(), variable, row));
    let has_jump = |from: usize, to: usize| match rules {
        Some(rules) => rules.iter().any(|rule| rule.applies_to(from, to)),
        None => from != to && !matrix.cell(from, to).is_zero(),
    };
    let jumps: Vec<_> = (0..states * states)
        .map(|place| (place / states, place % states))
        .filter(|&(from, to)| has_jump(from, to))
        .collect();
    let is_chain = is_chain(states, &jumps);
    let (shown, pager) = use_overlapping_pages(states, if is_chain { chain_length(size.x) } else { states });
    let layout = Rc::new(Layout::new(&own.states, shown.clone(), is_chain, size));
    let drawn: Vec<_> = jumps.iter().copied().filter(|(from, to)| shown.contains(from) && shown.contains(to)).collect();
    let board = Board {
        store: use_store(),
        element: element.clone(),
        variable,
        row: rules.is_none().then_some(row),
        jumps: jumps.into(),
        source: use_state_eq(|| None),
        to_focus: use_state_eq(|| None),
    };
    use_focus(&board, labelled.setter());
    let may_edit = permission.allows(Permission::Rates);

    let arrow = |&(from, to): &(usize, usize)| {
        let (Arrow { line, head }, _) = layout.arrow(from, to, has_jump(to, from));
        html! { <g ~style={state_style(from, states)}><path class="line" d={line} /><path class="head" d={head} /></g> }
    };
    let label = |&(from, to): &(usize, usize)| {
        let (_, at) = layout.arrow(from, to, has_jump(to, from));
        let rate = rules
            .and_then(|rules| rate_in_rules(rules, from, to))
            .map_or_else(|| CellText::rate(&matrix.cell(from, to)).within(layout.label_length()), CellText::of_rule);
        let name = format!("Arrow of {} from {} to {}", own.name, own.states[from], own.states[to]);
        let row = board.row;
        // An arrow whose rate is cleared goes.
        let write = move |text: String| VariableEdit::WriteRate {
            row,
            from,
            to,
            text: if text.is_empty() { "0".into() } else { text },
        };
        html! {
            <span key={from * states + to} class="rate" data-jump={format!("{from} {to}")} ~style={position(at)}>
                { rate.field(name, !may_edit, board.store.submit(move |text| Ok(Action::Edit(variable, write(text))))) }
            </span>
        }
    };
    let state = |state: usize| {
        let place = layout.state(state);
        let probability = belief.get(state);
        let style = format!(
            "{};{};width:{}px;--filled:{}%",
            state_style(state, states),
            position(place.centre),
            2.0 * place.half.x,
            100.0 * probability.unwrap_or(&0.0)
        );
        let onpointerdown = {
            let board = board.clone();
            let layout = layout.clone();
            let sketch = sketch.setter();
            let labelled = labelled.setter();
            move |press: PointerEvent| {
                labelled.set(state);
                if may_edit {
                    draw_from(&press, state, board.clone(), layout.clone(), size, sketch.clone());
                }
            }
        };
        let by_key = board.clone();
        let label_these = labelled.setter();
        // A click without a pointer comes from the keyboard.
        let onclick = move |click: MouseEvent| {
            label_these.set(state);
            if may_edit && click.detail() == 0 {
                by_key.pick(state);
            }
        };
        html! {
            <button
                class="diagram-state"
                aria-label={format!("State {}", own.states[state])}
                aria-pressed={(*board.source == Some(state)).to_string()}
                title={may_edit.then_some("Drag to another state to add a transition")}
                ~style={style}
                {onpointerdown}
                {onclick}
            >
                { shorten(&own.states[state], MAX_NAME_LENGTH) }
            </button>
        }
    };
    let sketched = sketch.filter(|(from, _)| shown.contains(from)).map(|(from, to)| {
        let end = layout
            .state_near(to)
            .filter(|&target| target != from)
            .map_or(Rect::spanning(to, to), |target| layout.state(target));
        let Arrow { line, head } = Arrow::between(layout.state(from), end, 0.0, 9.0);
        html! { <g class="sketch"><path class="line" d={line} /><path class="head" d={head} /></g> }
    });
    let source = board.source.setter();
    let on_escape = source.clone();
    let describe = |row: usize| (row, scenario.network().describe_assignment(&own.rates.parents, row));
    // Then only the arrows out of the chosen state have their rates written on them.
    let is_crowded = drawn.len() > layout.most_labels();
    let is_labelled = |jump: &&(usize, usize)| !is_crowded || jump.0 == *labelled;
    html! {
        <div
            class="state-diagram"
            role="group"
            aria-label={format!("State diagram of {}", own.name)}
            onkeydown={move |event: KeyboardEvent| if event.key() == "Escape" { on_escape.set(None) }}
        >
            <div class="board" ref={&element}>
                if size.x > 0.0 {
                    <svg aria-hidden="true" onpointerdown={move |_| source.set(None)}>
                        { for drawn.iter().map(arrow) }
                        { sketched }
                    </svg>
                    { for shown.clone().map(state) }
                    <div ~style={format!("--label:{:.0}px", layout.label_width())}>{ for drawn.iter().filter(is_labelled).map(label) }</div>
                }
            </div>
            <div class="diagram-notes">
                if rules.is_none() && rows > 1 {
                    <Select
                        label="Given"
                        options={Vec::from_iter((0..rows.min(MAX_ASSIGNMENTS_LISTED)).map(describe))}
                        chosen={row}
                        choose={move |row: Option<usize>| chosen_row.set(row.unwrap_or(0))}
                    />
                }
                { pager }
                <span role="status">
                    if board.source.is_some() {
                        { "Pick the state that it leads to" }
                    } else if is_crowded {
                        { "Pick a state to see the rates out of it" }
                    }
                </span>
            </div>
        </div>
    }
}

fn position(at: Point) -> String {
    format!("left:{:.1}px;top:{:.1}px", at.x, at.y)
}

/// The states on show. Each page of a chain starts with the last state of the one before, so no link is left out.
#[hook]
fn use_overlapping_pages(states: usize, per_page: usize) -> (Range<usize>, Html) {
    let (links, pager) = use_pager("steps", states - 1, per_page.max(2) - 1, None);
    (links.start..links.end + 1, pager)
}

fn draw_from(
    press: &PointerEvent,
    from: usize,
    board: Board,
    layout: Rc<Layout>,
    size: Point,
    sketch: UseStateSetter<Option<(usize, Point)>>,
) {
    drag::follow(press, move |phase, at| {
        let share = drag::share_of(&board.element, at);
        let at = Point { x: share.x * size.x, y: share.y * size.y };
        sketch.set((phase == Phase::Moved).then_some((from, at)));
        match (phase, layout.state_near(at)) {
            (Phase::Dropped, Some(to)) => board.link(from, to),
            (Phase::Clicked, _) => board.pick(from),
            _ => {}
        }
    });
}

/// Selects the rate of a new arrow as soon as that is drawn, so that typing replaces it.
#[hook]
fn use_focus(board: &Board, label_arrows_from: UseStateSetter<usize>) {
    let Board { element, to_focus, .. } = board.clone();
    use_effect(move || {
        let Some((from, to)) = *to_focus else { return };
        label_arrows_from.set(from);
        let selector = format!("[data-jump='{from} {to}'] input");
        let found = element.cast::<Element>().and_then(|board| board.query_selector(&selector).ok()?);
        if let Some(input) = found.and_then(|found| found.dyn_into::<HtmlInputElement>().ok()) {
            _ = input.focus();
            input.select();
            to_focus.set(None);
        }
    });
}
