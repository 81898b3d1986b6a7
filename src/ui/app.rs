use yew::prelude::*;

use super::analysis::BoundsProps;
use super::asking::use_scene;
use super::autosave::use_autosave;
use super::evidence_table::EvidenceTableProps;
use super::header::{Header, Hint, NoticeBar};
use super::hood::HoodProps;
use super::import::Import;
use super::inspector::Inspector;
use super::lessons::LessonsProps;
use super::network::Network;
use super::outcomes::{Outcome, Scene, SceneProps};
use super::shortcuts::use_shortcuts;
use super::store::{Panel, State, Store};
use super::timeline::Timeline;
use super::transport::{Notes, Transport, use_playing};
use super::{announcer, embedded, export, later, share};
use crate::editor::Permission;
use crate::editor::embedding::{Embedding, Part};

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
    later::use_prefetch(store);
    let scene = use_scene(store);
    embedded::use_events(store, &scene);

    let state = store.state();
    let (embedding, is_busy) = (&state.embedding, scene.outcomes.iter().any(Outcome::is_busy));
    let lesson = |place: &AttrValue| LessonsProps { place: place.clone(), document: scene.document.clone() };
    html! {
        <ContextProvider<Store> context={store.clone()}>
            <ContextProvider<Embedding> context={embedding.clone()}>
                <div class="playground" aria-busy={is_busy.to_string()}>
                    { top(&state, &scene) }
                    <NoticeBar notice={state.notice.clone()} />
                    { autosave_notice }
                    { announcer::region() }
                    <div class="beside">
                        if let Some(place) = &state.lesson {
                            <aside class="lessons" aria-label="Lessons">
                                { later::show(|views| views.lessons, lesson(place)) }
                            </aside>
                        }
                        { workbench(&state, &scene) }
                    </div>
                    if embedding.permission >= Permission::Evidence || !state.is_embed() { <Import incoming={state.incoming.clone()} /> }
                </div>
            </ContextProvider<Embedding>>
        </ContextProvider<Store>>
    }
}

fn top(state: &State, scene: &Scene) -> Html {
    let (title, can_undo) = (scene.scenario().title().to_owned(), state.editor.can_undo());
    html! {
        <>
            if state.is_embed() {
                <embedded::Bar {title} {can_undo} />
            } else {
                <Header
                    {title}
                    {can_undo}
                    can_redo={state.editor.can_redo()}
                    shows_lessons={state.lesson.is_some()}
                    export={html! { <>{ export::button(scene) }{ share::button(&scene.document) }</> }}
                />
            }
            if state.embedding.shows(Part::Hint) && state.lesson.is_none() { <Hint document={scene.document.clone()} /> }
        </>
    }
}

fn workbench(state: &State, scene: &Scene) -> Html {
    let (&State { inspected, opened, panel, is_playing, spotlight, .. }, embedding) = (state, &state.embedding);
    let spotlight = spotlight.filter(|_| panel == Panel::Hood);
    let shows = |part| embedding.shows(part);
    // A course page has a main landmark of its own.
    html! {
        <@{if state.is_embed() { "div" } else { "main" }} class="workbench">
            if shows(Part::Network) || shows(Part::Matrices) {
                <div class={classes!("model", (!shows(Part::Curves)).then_some("filling"))}>
                    if shows(Part::Network) {
                        <Network scene={scene.clone()} selection={state.selection.clone()} {inspected} {opened} {spotlight} />
                    }
                    if shows(Part::Matrices) {
                        <Inspector scenario={scene.scenario().clone()} variable={inspected} {spotlight} />
                    }
                </div>
            }
            if shows(Part::Controls) { <Transport scene={scene.clone()} {panel} {is_playing} /> }
            <Notes scene={scene.clone()} {panel} />
            if shows(Part::Curves) { <div key={opened} class="results">{ results(state, scene.clone()) }</div> }
        </@>
    }
}

fn results(state: &State, scene: Scene) -> Html {
    let selection = state.selection.clone();
    match state.panel {
        Panel::Curves => html! { <Timeline {scene} {selection} inspected={state.inspected} /> },
        Panel::Evidence => {
            let scenario = scene.scenario().clone();
            later::show(|views| views.evidence_table, EvidenceTableProps { scenario, selection })
        }
        Panel::Compare => later::show(|views| views.compare, SceneProps { scene }),
        Panel::Questions => later::show(|views| views.questions, SceneProps { scene }),
        Panel::Bounds => later::show(|views| views.bounds, BoundsProps { document: scene.document }),
        Panel::Hood => {
            let &State { sight, inspected, spotlight, .. } = state;
            later::show(|views| views.hood, HoodProps { scene, sight, inspected, spotlight })
        }
    }
}
