use wasm_bindgen::JsCast;
use yew::prelude::*;

use super::plan::Plan;
use super::stage::{Live, Mode, Stage};
use crate::editor::Action;
use crate::editor::embedding::Part;
use crate::ui::shared::Shared;
use crate::ui::shortcuts::delete_selection;
use crate::ui::store::{Selection, use_embedding};
use crate::ui::widgets::{Icon, focus, icon, icon_button, shorten};

/// Fewer variables are found at a glance.
const MIN_TO_SEARCH: usize = 13;

#[derive(PartialEq, Properties)]
pub struct ToolbarProps {
    pub stage: Live,
    pub plan: Shared<Plan>,
    pub mode: Mode,
    pub selection: Selection,
    pub clusters: Vec<Vec<usize>>,
}

#[component]
pub fn Toolbar(&ToolbarProps { ref stage, ref plan, mode, ref selection, ref clusters }: &ToolbarProps) -> Html {
    // This also redraws the tools when the permission changes.
    let has_rates = use_embedding().shows(Part::Matrices) && !plan.cards.is_empty();
    let (may_edit, may_group) = (stage.now().may_edit(), stage.now().may_group());
    let (selected, is_selecting) = (selection.variables(), mode == Mode::Selecting);
    let is_clustered = clusters.iter().flatten().any(|member| selected.contains(member));
    let is_one_cluster = clusters.iter().any(|members| members == selected);
    let prompt = match mode {
        Mode::Linking(parent) => format!("Pick a child of {}", shorten(&plan.variables[parent].name, 14)),
        Mode::Grouping if selected.len() < 2 => "Pick variables to keep as one joint".into(),
        _ => String::new(),
    };
    // Most of these buttons are gone once they have been pressed.
    let button = |picture: Option<Icon>, label: &str, text: &str, act: fn(&Stage)| {
        let onclick = stage.on(move |stage, _| {
            stage.keep_focus();
            act(stage);
        });
        let (label, is_primary) = (AttrValue::from(label.to_owned()), label.starts_with("Group these"));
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
                    <button aria-label="Add variable" onclick={stage.on(add_and_name)}>
                        { icon(Icon::Plus) }
                        <span class="verb">{ "Variable" }</span>
                    </button>
                    if let Selection::Arc { .. } = selection {
                        { button(Some(Icon::Trash), "Remove arc", "Remove arc", |stage| delete_selection(&stage.store)) }
                    } else if selected.len() == 1 && plan.cards.len() > 1 {
                        { button(Some(Icon::Arc), "Add arc", "Arc", begin_arc) }
                    }
                }
                if may_group && selected.len() > 1 && (!is_one_cluster || mode == Mode::Grouping) {
                    { button(Some(Icon::Group), &these, &these, Stage::group) }
                } else if may_group && is_selecting && !is_one_cluster && plan.cards.len() > 1 {
                    { button(Some(Icon::Group), "Group", "Group", |stage| stage.enter(Mode::Grouping)) }
                }
                if may_group && is_selecting && is_clustered {
                    { button(None, "Ungroup", "Ungroup", |stage| _ = stage.store.edit(Action::Ungroup(stage.selected()))) }
                }
                <span class="prompt" aria-live="polite">{ prompt }</span>
                if !is_selecting { { button(None, "Cancel", "Cancel", cancel) } }
            </div>
            <div class="tools view-tools">
                if plan.cards.len() >= MIN_TO_SEARCH {
                    { icon_button(Icon::Search, "Find a variable", stage.on(|stage, _| stage.set_finding.set(true))) }
                }
                if is_selecting {
                    if may_edit { { icon_button(Icon::Arrange, "Lay out automatically", stage.on(|stage, _| arrange(stage))) } }
                    { icon_button(Icon::Minus, "Zoom out", stage.on(|stage, _| stage.zoom(0.8))) }
                    { icon_button(Icon::Plus, "Zoom in", stage.on(|stage, _| stage.zoom(1.25))) }
                    { icon_button(Icon::Fit, "Fit to view", stage.on(|stage, _| stage.fit())) }
                }
            </div>
            if has_rates {
                <button class="to-rates" aria-label="Go to the rates" onclick={stage.on(|stage, _| go_to_rates(stage))}>
                    { "Rates ↓" }
                </button>
            }
        </>
    }
}

const GROUPING: &str = "Factored methods keep the joint of a group, so they lose less";

/// After a tap, the keyboard would cover the network.
fn add_and_name(stage: &Stage, click: MouseEvent) {
    stage.add_variable();
    if click.dyn_ref::<PointerEvent>().is_none_or(|click| click.pointer_type() != "touch") {
        stage.rename();
    }
}

/// In a narrow layout they lie under the curves.
fn go_to_rates(stage: &Stage) {
    stage.store.find(".inspector").inspect(focus).inspect(|inspector| inspector.scroll_into_view());
}

fn begin_arc(stage: &Stage) {
    stage.selected().into_iter().take(1).for_each(|parent| stage.enter(Mode::Linking(parent)));
}

fn cancel(stage: &Stage) {
    stage.store.select(Selection::Nothing);
    stage.enter(Mode::Selecting);
}

fn arrange(stage: &Stage) {
    stage.store.edit(Action::Arrange);
    stage.fit();
}
