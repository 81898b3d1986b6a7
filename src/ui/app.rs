use std::rc::Rc;

use yew::prelude::*;

use super::analysis::{Bounds, Compare};
use super::autosave::{restore, use_autosave};
use super::evidence_table::EvidenceTable;
use super::header::{Header, Hint, NoticeBar};
use super::import::Import;
use super::inspector::Inspector;
use super::network::Network;
use super::outcomes::{Outcome, Scene, use_outcomes};
use super::shared::Shared;
use super::shortcuts::use_shortcuts;
use super::store::{Panel, Store};
use super::timeline::Timeline;
use super::transport::Transport;
use crate::editor::shown_methods;
use crate::editor::timeline::Sampling;
use crate::formats::Document;
use crate::inference::{Method, Task};
use crate::web::{Program, Question};

#[derive(PartialEq, Properties)]
pub struct AppProps {
    pub program: Program,
}

#[component]
pub fn App(AppProps { program }: &AppProps) -> Html {
    let store = Store::new(use_mut_ref(restore), use_force_update());
    let document = store.document();
    let autosave_notice = use_autosave(&store);
    use_shortcuts(&store);

    let (typed_time, opened) = (store.state().typed_time, store.state().opened);
    let sampling =
        use_memo((document.scenario.clone(), typed_time), |(scenario, time)| Sampling::fine(scenario, *time));
    let questions =
        use_memo((document.clone(), typed_time, opened), |_| questions(&document, &sampling, typed_time, opened));
    let outcomes = use_outcomes(program, questions);

    let state = store.state();
    let is_busy = outcomes.iter().any(Outcome::is_busy);
    let playhead = sampling.nearest_stop(state.playhead);
    let scene = Scene { document: document.clone(), outcomes, sampling: Shared(sampling), playhead };
    let selection = state.selection.clone();
    html! {
        <ContextProvider<Store> context={store.clone()}>
            <div class="playground" aria-busy={is_busy.to_string()}>
                <Header
                    title={document.scenario.parts().title.clone()}
                    can_undo={state.editor.can_undo()}
                    can_redo={state.editor.can_redo()}
                    export={super::export::button(&scene)}
                />
                <Hint document={document.clone()} />
                <NoticeBar notice={state.notice.clone()} />
                { autosave_notice }
                <main>
                    <div class="model">
                        <Network
                            scene={scene.clone()}
                            selection={selection.clone()}
                            inspected={state.inspected}
                            opened={state.opened}
                        />
                        <Inspector scenario={document.scenario.clone()} variable={state.inspected} />
                    </div>
                    <Transport scene={scene.clone()} panel={state.panel} is_playing={state.is_playing} />
                    <div class="results">
                        { match state.panel {
                            Panel::Curves => html! {
                                <Timeline key={state.opened} {scene} {selection} inspected={state.inspected} />
                            },
                            Panel::Evidence => html! {
                                <EvidenceTable key={state.opened} scenario={document.scenario.clone()} {selection} />
                            },
                            Panel::Compare => html! { <Compare key={state.opened} {scene} program={program.clone()} /> },
                            Panel::Bounds => html! { <Bounds {document} program={program.clone()} /> },
                        } }
                    </div>
                </main>
                <Import incoming={state.incoming.clone()} />
            </div>
        </ContextProvider<Store>>
    }
}

fn questions(document: &Document, fine: &Sampling, typed_time: Option<f64>, opened: u32) -> Vec<Rc<Question>> {
    let ask = |method: &'static Method| {
        let moments = match method.filters_each_moment_apart && document.view.task == Task::Filter {
            true => Sampling::coarse(&document.scenario, typed_time).moments.into(),
            false => fine.moments[..].into(),
        };
        Rc::new(Question { opened, ..Question::new(document, method, moments) })
    };
    shown_methods(&document.view).into_iter().map(ask).collect()
}
