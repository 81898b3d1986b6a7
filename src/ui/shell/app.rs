use std::rc::Rc;

use yew::prelude::*;

use super::autosave::use_autosave;
use super::{address, embedded, lazy_views};
use crate::app::data::DataState;
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::app::state::{Panel, State};
use crate::editor::Permission;
use crate::editor::embedding::{Embedding, Part};
use crate::split::deferred;
use crate::ui::hooks::scene::{SceneProps, use_scene};
use crate::ui::hooks::shortcuts::use_shortcuts;
use crate::ui::hooks::store::Store;
use crate::ui::hooks::throttle::use_throttled_scene;
use crate::ui::panels::ask::{Ask, AskProps, ElementAnswers};
use crate::ui::panels::data::{Data, DataProps, DataRunner, DataRunnerProps};
use crate::ui::panels::evidence_table::{EvidenceTable, EvidenceTableProps};
use crate::ui::panels::header::{Header, Hint, NoticeBar};
use crate::ui::panels::import::Import;
use crate::ui::panels::inspector::Inspector;
use crate::ui::panels::lessons::{Lessons, LessonsProps, PictureProps, PictureView};
use crate::ui::panels::methods_tab::{MethodsTab, MethodsTabProps};
use crate::ui::panels::network::{Network, is_one_chain};
use crate::ui::panels::parameters::{Parameters, ParametersProps};
use crate::ui::panels::timeline::Timeline;
use crate::ui::panels::toolbar::{Notes, Toolbar, use_playing};
use crate::ui::widgets::lazy;

#[derive(PartialEq, Properties)]
pub struct AppProps {
    pub store: Store,
}

#[component]
pub fn App(AppProps { store }: &AppProps) -> Html {
    store.attach(Some(use_force_update()));
    let autosave_notice = use_autosave(store);
    use_shortcuts(store);
    use_playing(store);
    let download_notice = lazy_views::use_download(store);
    address::use_address(store);
    let scene = use_scene(store);
    embedded::use_events(store, &scene);
    let throttled = use_throttled_scene(&scene);
    let focusing = store.clone();
    use_effect(move || focusing.hand_over_focus());

    let state = store.state();
    let embedding = &state.embedding;
    let is_busy = scene.results.iter().any(MethodResult::is_busy);
    let lesson = |place: &Rc<str>| LessonsProps { place: place.clone().into(), document: scene.document.clone() };
    html! {
        <ContextProvider<Store> context={store.clone()}>
            <ContextProvider<Embedding> context={embedding.clone()}>
                <ContextProvider<Scene> context={scene.clone()}>
                    <div class="playground" aria-busy={is_busy.to_string()}>
                        { top(&state, &throttled) }
                        <NoticeBar notice={state.notice.clone()} />
                        { autosave_notice }
                        { download_notice }
                        // A live region must be there before `Store::announce` gives it a text.
                        <p class="announcer unseen" aria-live="polite" />
                        if store.host().is_element && !scene.scenario().questions().is_empty() {
                            <div hidden=true>{ lazy::show::<ElementAnswers>(SceneProps { scene: scene.clone() }) }</div>
                        }
                        if let Some(DataState { table, task, .. }) = &state.data {
                            <div hidden=true>{ deferred(|| lazy::show::<DataRunner>(DataRunnerProps { table: table.clone(), task: task.clone(), document: scene.document.clone() })) }</div>
                        }
                        <div class="beside">
                            if let Some(place) = &state.lesson {
                                <aside class="lessons" aria-label="Lessons">
                                    { deferred(|| lazy::show::<Lessons>(lesson(place))) }
                                </aside>
                            }
                            { workbench(&state, &scene, &throttled) }
                        </div>
                        if embedding.permission.allows(Permission::Evidence) || !state.is_embed() { <Import incoming={state.incoming.clone()} /> }
                    </div>
                </ContextProvider<Scene>>
            </ContextProvider<Embedding>>
        </ContextProvider<Store>>
    }
}

fn top(state: &State, scene: &Scene) -> Html {
    let title = scene.scenario().title().to_owned();
    let can_undo = state.editor.can_undo();
    html! {
        <>
            if state.is_embed() {
                { deferred(|| html! { <embedded::Bar {title} {can_undo} /> }) }
            } else {
                <Header
                    {title}
                    {can_undo}
                    can_redo={state.editor.can_redo()}
                    lesson={state.lesson.clone()}
                />
            }
            if state.embedding.shows(Part::Hint) && state.lesson.is_none() { <Hint document={scene.document.clone()} /> }
        </>
    }
}

fn workbench(state: &State, scene: &Scene, throttled: &Scene) -> Html {
    let &State { inspected, opened, panel, is_playing, spotlight, .. } = state;
    let embedding = &state.embedding;
    let spotlight = spotlight.filter(|_| panel == Panel::Hood);
    let shows = |part| embedding.shows(part);
    let has_diagram_beside = shows(Part::Network) && is_one_chain(scene.scenario());
    // A lone variable's diagram has rates that can be dragged.
    let for_network = if has_diagram_beside { scene } else { throttled };
    let proposal = state.data.as_ref().and_then(|data| data.proposal.clone());
    // A course page has a main landmark of its own.
    html! {
        <@{if state.is_embed() { "div" } else { "main" }} class="workbench">
            if shows(Part::Network) || shows(Part::Matrices) {
                <div class={classes!("model", (!shows(Part::Curves) && state.picture.is_none()).then_some("filling"))}>
                    if shows(Part::Network) {
                        <Network scene={for_network.clone()} selection={state.selection.clone()} {inspected} {opened} {spotlight} {proposal} />
                    }
                    if shows(Part::Matrices) {
                        <Inspector scenario={scene.scenario().clone()} variable={inspected} {opened} {spotlight} sensor={state.selection.sensor()} {has_diagram_beside} />
                    }
                    { sliders(embedding, scene) }
                </div>
            } else {
                { sliders(embedding, scene) }
            }
            if let Some(shown) = &state.picture {
                <div class="picture-place">{ deferred(|| lazy::show::<PictureView>(PictureProps { scene: scene.clone(), shown: shown.clone() })) }</div>
            }
            if shows(Part::Controls) { <Toolbar scene={throttled.clone()} {panel} {is_playing} /> }
            <Notes scene={throttled.clone()} {panel} />
            if shows(Part::Curves) { <div key={opened} class="results">{ chosen_panel(state, scene.clone()) }</div> }
        </@>
    }
}

fn sliders(embedding: &Embedding, scene: &Scene) -> Html {
    let parameters = scene.scenario().parameters();
    html! {
        if !parameters.is_empty() && embedding.shows_parameters() {
            <section class="sliders" aria-label="Parameters">
                { deferred(|| lazy::show::<Parameters>(ParametersProps { parameters: parameters.to_vec() })) }
            </section>
        }
    }
}

fn chosen_panel(state: &State, scene: Scene) -> Html {
    let &State { panel, detail, inspected, window, hood_view, spotlight, .. } = state;
    let selection = state.selection.clone();
    if panel == Panel::Curves {
        return html! { <Timeline {scene} {selection} {inspected} {window} /> };
    }
    deferred(|| match panel {
        Panel::Ask => lazy::show::<Ask>(AskProps { scene, detail, inspected }),
        Panel::Evidence => {
            let scenario = scene.scenario().clone();
            lazy::show::<EvidenceTable>(EvidenceTableProps { scenario, selection })
        }
        Panel::Subjects => lazy::show::<Data>(DataProps { document: scene.document, inspected }),
        _ => lazy::show::<MethodsTab>(MethodsTabProps {
            scene,
            panel,
            selection,
            inspected,
            window,
            hood_view,
            spotlight,
        }),
    })
}
