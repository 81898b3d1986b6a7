use wasm_bindgen::JsCast;
use yew::prelude::*;

use super::plan::Plan;
use super::viewport::{LiveViewport, Mode, Viewport};
use crate::app::shared::Shared;
use crate::app::state::Selection;
use crate::editor::Action;
use crate::editor::embedding::Part;
use crate::figures::text::shorten;
use crate::ui::hooks::shortcuts::delete_selection;
use crate::ui::hooks::store::use_embedding;
use crate::ui::widgets::{Icon, icon, icon_button};
use crate::web::dom::focus;

/// A network of fewer variables needs no search.
const MIN_TO_SEARCH: usize = 13;

#[derive(PartialEq, Properties)]
pub struct ToolsProps {
    pub viewport: LiveViewport,
    pub plan: Shared<Plan>,
    pub mode: Mode,
    pub selection: Selection,
    pub clusters: Vec<Vec<usize>>,
    /// Whether a state diagram has the network's place.
    pub shows_diagram: bool,
}

#[component]
pub fn Tools(
    &ToolsProps { ref viewport, ref plan, mode, ref selection, ref clusters, shows_diagram }: &ToolsProps,
) -> Html {
    // This also redraws the tools when the permission changes.
    let has_rates = use_embedding().shows(Part::Matrices) && !plan.cards.is_empty();
    let may_edit = viewport.now().may_edit();
    let may_group = viewport.now().may_group();
    let selected = selection.variables();
    let is_selecting = mode == Mode::Selecting;
    let is_clustered = clusters.iter().flatten().any(|member| selected.contains(member));
    let is_one_cluster = clusters.iter().any(|members| members == selected);
    let prompt = match mode {
        Mode::Linking(parent) => format!("Pick a child of {}", shorten(&plan.variables[parent].name, 14)),
        Mode::Grouping if selected.len() < 2 => "Pick variables to keep as one joint".into(),
        _ => String::new(),
    };
    let button = |picture: Option<Icon>, label: &str, text: &str, onclick: Callback<MouseEvent>| {
        let is_primary = label.starts_with("Group these");
        let label = AttrValue::from(label.to_owned());
        let title = if picture == Some(Icon::Group) { GROUPING.into() } else { label.clone() };
        html! {
            <button class={classes!(is_primary.then_some("primary"))} aria-label={label} {title} {onclick}>
                { picture.map(icon) }
                <span class={classes!((picture.is_some() && !is_primary).then_some("verb"))}>{ text }</span>
            </button>
        }
    };
    let these = format!("Group these {}", selected.len());
    html! {
        <>
            <div class="tools">
                if may_edit && is_selecting {
                    <button aria-label="Add variable" onclick={viewport.on(add_and_name)}>
                        { icon(Icon::Plus) }
                        <span class="verb">{ "Variable" }</span>
                    </button>
                    <button aria-label="Add counter" title="A variable that counts up and down, such as a queue" onclick={viewport.on(|viewport, _| viewport.set_adding_counter.set(true))}>
                        { icon(Icon::Counter) }
                        <span class="verb">{ "Counter" }</span>
                    </button>
                    if let Selection::Arc { .. } = selection {
                        { button(Some(Icon::Trash), "Remove arc", "Remove arc", once(viewport, |viewport| delete_selection(&viewport.store))) }
                    } else if selected.len() == 1 && plan.cards.len() > 1 {
                        { button(Some(Icon::Arc), "Add arc", "Arc", once(viewport, begin_arc)) }
                    }
                }
                if may_group && selected.len() > 1 && (!is_one_cluster || mode == Mode::Grouping) {
                    { button(Some(Icon::Group), &these, &these, once(viewport, Viewport::group)) }
                } else if may_group && is_selecting && !is_one_cluster && plan.cards.len() > 1 {
                    { button(Some(Icon::Group), "Group", "Group", once(viewport, |viewport| viewport.enter(Mode::Grouping))) }
                }
                if may_group && is_selecting && is_clustered {
                    { button(None, "Ungroup", "Ungroup", once(viewport, |viewport| _ = viewport.store.edit(Action::Ungroup(viewport.selected())))) }
                }
                <span class="prompt" aria-live="polite">{ prompt }</span>
                if !is_selecting { { button(None, "Cancel", "Cancel", once(viewport, cancel)) } }
            </div>
            <div class="tools view-tools">
                if plan.cards.len() >= MIN_TO_SEARCH {
                    { icon_button(Icon::Search, "Find a variable", viewport.on(|viewport, _| viewport.set_finding.set(true))) }
                }
                if is_selecting && !shows_diagram {
                    if may_edit { { icon_button(Icon::Arrange, "Lay out automatically", viewport.on(|viewport, _| arrange(viewport))) } }
                    { icon_button(Icon::Minus, "Zoom out", viewport.on(|viewport, _| viewport.zoom(0.8))) }
                    { icon_button(Icon::Plus, "Zoom in", viewport.on(|viewport, _| viewport.zoom(1.25))) }
                    { icon_button(Icon::Fit, "Fit to view", viewport.on(|viewport, _| viewport.fit())) }
                }
                if has_rates && is_selecting && selected.len() < 2 && !is_clustered {
                    <button class="to-rates" aria-label="Go to the rates" onclick={viewport.on(|viewport, _| go_to_rates(viewport))}>
                        { "Rates ↓" }
                    </button>
                }
            </div>
        </>
    }
}

const GROUPING: &str = "Factored methods keep the joint of a group, so they lose less";

/// The handler of a button that may be gone once it has been pressed.
fn once(viewport: &LiveViewport, act: impl Fn(&Viewport) + 'static) -> Callback<MouseEvent> {
    viewport.on(move |viewport, _| {
        viewport.keep_focus();
        act(viewport);
    })
}

/// After a tap, the keyboard would cover the network.
fn add_and_name(viewport: &Viewport, click: MouseEvent) {
    viewport.add_variable();
    if click.dyn_ref::<PointerEvent>().is_none_or(|click| click.pointer_type() != "touch") {
        viewport.rename();
    }
}

/// Scrolls to the rates, which lie under the curves in a narrow layout.
fn go_to_rates(viewport: &Viewport) {
    if let Some(inspector) = &viewport.store.find(".inspector").inspect(focus) {
        inspector.scroll_into_view();
    }
}

fn begin_arc(viewport: &Viewport) {
    for parent in viewport.selected().into_iter().take(1) {
        viewport.enter(Mode::Linking(parent));
    }
}

fn cancel(viewport: &Viewport) {
    viewport.store.select(Selection::Nothing);
    viewport.enter(Mode::Selecting);
}

fn arrange(viewport: &Viewport) {
    viewport.store.edit(Action::Arrange);
    viewport.fit();
}
