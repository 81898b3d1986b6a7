//! Draws a path from its seed: a hidden truth, with ways to look at it, or a history that fits the evidence.

use std::rc::Rc;

use yew::prelude::*;

use super::choices;
use super::truth::{Drawn, SharedTruth, Truth, set_evidence};
use crate::app::computation::HistoryQuery;
use crate::app::request::PageRequest;
use crate::app::shared::Shared;
use crate::editor::revealing::{look, seen_again, with_revealed};
use crate::editor::ticks::Ticks;
use crate::editor::{Action, EditError, Gesture, Observable, Permission};
use crate::figures::text::sentence;
use crate::formats::{Document, number};
use crate::inference::methods::sampling::Trajectory;
use crate::inference::{Failure, Moment, Task};
use crate::model::Scenario;
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::panels::ask::use_query_card;
use crate::ui::widgets::{Field, Icon, Select, icon, with_sensors};
use crate::wording;

#[derive(Clone, PartialEq, Properties)]
pub struct TruthBarProps {
    pub document: Shared<Document>,
    pub seed: u64,
    pub inspected: usize,
    /// The sensor that is selected, if one is.
    pub sensor: Option<usize>,
    /// Hands the truth to the lanes.
    pub tell: UseStateSetter<Option<SharedTruth>>,
}

#[component]
pub fn TruthBar(props: &TruthBarProps) -> Html {
    let fits = use_state(|| false);
    let is_editable = use_embedding().permission.allows(Permission::Evidence);
    let is_checked = *fits;
    let choice = html! {
        if is_editable {
            <label title="Draw a history given the evidence, in place of a truth that the evidence is a look at">
                <input type="checkbox" checked={is_checked} onchange={move |_| fits.set(!is_checked)} />
                { "fit the evidence" }
            </label>
        }
    };
    // The choice keeps its place, and so the focus, when the rest changes.
    html! {
        <div class="truth-bar" role="group" aria-label="Hidden truth">
            <strong>{ icon(Icon::Dice) }{ if is_checked { "A possible history" } else { "Hidden truth" } }</strong>
            { choice }
            if is_checked { <FittingHistory ..props.clone() /> } else { <HiddenTruth ..props.clone() /> }
        </div>
    }
}

/// Hands a path to the lanes.
#[hook]
fn use_telling<E: 'static>(drawn: Rc<Result<Rc<Drawn>, E>>, tell: &UseStateSetter<Option<SharedTruth>>) {
    use_effect_with((Shared(drawn), tell.clone()), |(drawn, tell)| {
        tell.set(drawn.as_ref().ok().map(|drawn| Shared(Rc::new(Box::new(drawn.clone()) as Box<dyn Truth>))));
    });
}

#[component]
fn FittingHistory(&TruthBarProps { ref document, seed, ref tell, .. }: &TruthBarProps) -> Html {
    let store = use_store();
    let request = PageRequest::new(document, HistoryQuery(seed), [Moment::at(0.0)].into());
    let card = use_query_card(PageRequest { task: Task::Smooth, ..request });
    let result = &card.result;
    let drawn = use_memo(result.stale.clone().or(result.curves.clone()), |readings| {
        let readings = readings.as_ref().ok_or(None)?;
        let PageRequest { scenario, computation, .. } = &*readings.request;
        let trajectory =
            Trajectory::continuing(scenario, readings.known().next().ok_or(None)?.1, computation.0).map_err(Some)?;
        Ok::<_, Option<Failure>>(Rc::new(Drawn { trajectory, scenario: scenario.clone(), is_hidden: false }))
    });
    use_telling(drawn.clone(), tell);
    let failure = result.failure().or((*drawn).as_ref().err().and_then(Option::as_ref));
    html! {
        <>
            <button class="outlined" onclick={store.doing(Action::SetTruth(Some(seed + 1)))}>{ "Another" }</button>
            if let Some(failure) = failure {
                <p class="trouble" role="alert">{ sentence(&failure.to_string()) }</p>
            } else if let Some(seconds) = result.expected_seconds() {
                { card.offer(seconds) }
            } else {
                <p aria-busy={result.is_busy().to_string()}>{ "The faint path is one way that things could have gone, given all the evidence." }</p>
            }
        </>
    }
}

#[component]
fn HiddenTruth(&TruthBarProps { ref document, seed, inspected, sensor, ref tell }: &TruthBarProps) -> Html {
    let store = use_store();
    let scenario = &document.scenario;
    let is_editable = use_embedding().permission.allows(Permission::Evidence);
    let drawn = use_memo((scenario.network().clone(), scenario.horizon(), seed), |_| {
        Trajectory::draw(scenario, seed)
            .map(|trajectory| Rc::new(Drawn { trajectory, scenario: scenario.clone(), is_hidden: true }))
    });
    use_telling(drawn.clone(), tell);

    let truth = (*drawn).as_ref().ok();
    let untrue = truth.map_or(0, |truth| {
        scenario.evidence().iter().filter(|s| !truth.trajectory.agrees_with(scenario.network(), s)).count()
    });
    let typed = scenario.clone();
    let again = scenario.clone();
    let set_seed = store.submit(move |text| match number::parse(&text)? {
        seed if seed >= 0.0 && seed.fract() == 0.0 => Ok(redraw(&typed, seed as u64, untrue == 0)),
        _ => Err(EditError::NotASeed),
    });
    let another = store.on(move |store, _| _ = store.edit(redraw(&again, seed + 1, untrue == 0)));
    html! {
        <>
            if is_editable {
                <span>
                    <label>
                        { "seed" }
                        <Field label="Seed of the truth" text={seed.to_string()} submit={set_seed} />
                    </label>
                    <button class="outlined" onclick={another}>{ "Another" }</button>
                </span>
            }
            { match &*drawn {
                Err(failure) => html! { <p class="trouble" role="alert">{ sentence(&failure.to_string()) }</p> },
                Ok(_) if !is_editable => html! {
                    <p>{ "The faint path is what happened. The curves know only the evidence." }</p>
                },
                Ok(truth) => html! {
                    <>
                        <Schedule document={document.clone()} {inspected} {sensor} truth={Shared(truth.clone())} />
                        { advice(&store, scenario, truth, untrue) }
                    </>
                },
            } }
        </>
    }
}

/// Evidence that was true of the old truth is seen again in the new one. Any other is the user's own, and stays.
fn redraw(scenario: &Scenario, seed: u64, was_true: bool) -> Action {
    match Trajectory::draw(scenario, seed) {
        Ok(truth) if was_true => Action::Retrace(seed, seen_again(&truth, scenario.network(), scenario.evidence())),
        _ => Action::SetTruth(Some(seed)),
    }
}

fn advice(store: &Store, scenario: &Scenario, truth: &Rc<Drawn>, untrue: usize) -> Html {
    let truth = truth.clone();
    let correct = store.on(move |store, _| {
        let scenario = &store.document().scenario;
        store.edit(set_evidence(scenario, seen_again(&truth.trajectory, scenario.network(), scenario.evidence())));
    });
    let text = match untrue {
        0 => "Click or brush a lane to reveal its faint path.".into(),
        1 => "1 observation is untrue.".into(),
        _ => format!("{} observations are untrue.", wording::count(untrue as f64)),
    };
    let clear = store.doing(set_evidence(scenario, Vec::new()));
    html! {
        <>
            <p>
                <span role="status">{ text }</span>
                if untrue > 0 { <button class="outlined" onclick={correct}>{ "Replace with the truth" }</button> }
            </p>
            <button onclick={clear} disabled={scenario.evidence().is_empty()}>{ "Clear evidence" }</button>
        </>
    }
}

#[derive(PartialEq, Properties)]
struct ScheduleProps {
    document: Shared<Document>,
    inspected: usize,
    sensor: Option<usize>,
    truth: Shared<Drawn>,
}

/// "See this variable every 0.5."
#[component]
fn Schedule(&ScheduleProps { ref document, inspected, sensor, ref truth }: &ScheduleProps) -> Html {
    let store = use_store();
    let typed = use_state(|| None);
    let period = typed.unwrap_or_else(|| Ticks::within(document.scenario.horizon(), 20.0).step);
    let observed = sensor.map_or(Observable::Variable(inspected), Observable::Sensor);
    let for_typing = truth.clone();
    let for_revealing = truth.clone();
    let submit = Callback::from(move |(text, _): (String, Gesture)| {
        let period = number::parse(&text)?;
        for_typing.trajectory.looks(period)?;
        typed.set(Some(period));
        Ok(())
    });
    let reveal = store.on(move |store, _| {
        let scenario = &store.document().scenario;
        let truth = &for_revealing.trajectory;
        match truth.looks(period) {
            Ok(times) => {
                let look_at = |time| look(truth, scenario.network(), &observed.seen_in(scenario, 0, time));
                let looks: Vec<_> = times.into_iter().flat_map(look_at).collect();
                store.edit(set_evidence(
                    scenario,
                    with_revealed(truth, scenario.network(), scenario.evidence(), &looks),
                ));
            }
            Err(cause) => store.report("Nothing was revealed", cause),
        }
        store.select(observed.into());
    });
    let choose = store.on(|store, chosen: Option<usize>| {
        store.select(Observable::numbered(&store.document().scenario, chosen.unwrap_or(0)).into());
    });
    if inspected >= document.scenario.variables().len() {
        return Html::default();
    }
    html! {
        <span>
            { "See" }
            <Select
                label="Variable to see"
                options={with_sensors(&document.scenario, choices(document, [Some(inspected), None]))}
                chosen={observed.number(&document.scenario)}
                {choose}
            />
            <label>{ "every" }<Field label="Time between looks" text={wording::number(period)} {submit} /></label>
            <button class="outlined" onclick={reveal}>{ "Reveal" }</button>
        </span>
    }
}
