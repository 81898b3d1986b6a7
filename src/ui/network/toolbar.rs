use yew::prelude::*;

use super::gestures::Stage;
use crate::editor::{Action, arrange};
use crate::ui::shortcuts::delete_selection;
use crate::ui::store::Selection;
use crate::ui::widgets::{Icon, icon, icon_button};

pub fn view(stage: &Stage, selection: &Selection) -> Html {
    let selected = selection.variables();
    let add = stage.on(|stage, _| {
        stage.add_variable(arrange::free_spot(&stage.store.document().view.positions));
        stage.reset();
    });
    let arrange = stage.on(|stage, _| {
        stage.store.edit(Action::Arrange);
        stage.reset();
    });
    let zoom = |factor: f64| {
        stage.on(move |stage, _| stage.hold_camera.set(Some(stage.camera.zoomed(factor, stage.camera.centre))))
    };
    let clusters = &stage.store.document().view.clusters;
    let is_clustered = clusters.iter().flatten().any(|member| selected.contains(member));
    let is_one_cluster = clusters.iter().any(|members| members == selected);
    html! {
        <>
            <div class="tools">
                <button aria-label="Add variable" disabled={*stage.is_grouping} onclick={add}>
                    { icon(Icon::Plus) }
                    <span class="verb">{ "Variable" }</span>
                </button>
                if *stage.is_grouping || !is_one_cluster { { grouping(stage, selected) } }
                if is_clustered && !*stage.is_grouping {
                    <button onclick={stage.store.doing(Action::Ungroup(selected.to_vec()))}>{ "Ungroup" }</button>
                }
                if let Selection::Arc { .. } = selection {
                    <button onclick={stage.store.on(|store, _| delete_selection(store))}>
                        { icon(Icon::Trash) }
                        { "Remove arc" }
                    </button>
                }
            </div>
            if !*stage.is_grouping {
                <div class="tools view-tools">
                    { icon_button(Icon::Arrange, "Lay out automatically", arrange) }
                    { icon_button(Icon::Minus, "Zoom out", zoom(0.8)) }
                    { icon_button(Icon::Plus, "Zoom in", zoom(1.25)) }
                    { icon_button(Icon::Fit, "Fit to view", stage.on(|stage, _| stage.reset())) }
                </div>
            }
        </>
    }
}

/// With several nodes selected, the button groups them. Otherwise it first lets the user pick them.
fn grouping(stage: &Stage, selected: &[usize]) -> Html {
    let finish = |members: Vec<usize>| {
        stage.on(move |stage, _| {
            stage.store.edit(Action::Group(members.clone()));
            stage.store.select(Selection::Nothing);
            stage.is_grouping.set(false);
        })
    };
    let begin = stage.on(|stage, _| {
        stage.store.select(Selection::Nothing);
        stage.is_grouping.set(true);
    });
    let title = "Factored methods keep the joint of a group, so they lose less";
    html! {
        <>
            if selected.len() > 1 {
                <button class="primary" {title} onclick={finish(selected.to_vec())}>
                    { icon(Icon::Group) }
                    { format!("Group these {}", selected.len()) }
                </button>
            } else if *stage.is_grouping {
                <span class="prompt">{ "Pick variables to keep as one joint" }</span>
            } else if stage.cards.len() > 1 {
                <button {title} onclick={begin}>{ icon(Icon::Group) }{ "Group" }</button>
            }
            if *stage.is_grouping { <button onclick={finish(Vec::new())}>{ "Cancel" }</button> }
        </>
    }
}
