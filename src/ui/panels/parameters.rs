//! A slider for each parameter.

use std::cell::Cell;

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::editor::{Action, Gesture, ParameterEdit, Permission, SliderRange};
use crate::figures::text::{sentence, shorten};
use crate::formats::number;
use crate::model::Parameter;
use crate::ui::hooks::pacing::use_pacing;
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::widgets::{Field, Icon, icon_button, place_below, use_pager, use_refusal};
use crate::wording::{self, round_to_digits};

const PER_PAGE: usize = 12;

#[derive(Clone, PartialEq, Properties)]
pub struct ParametersProps {
    pub parameters: Vec<Parameter>,
}

#[component]
pub fn Parameters(ParametersProps { parameters }: &ParametersProps) -> Html {
    let store = use_store();
    let permission = use_embedding().permission;
    let opened = use_state_eq(|| None);
    let (shown, pager) = use_pager("parameters", parameters.len(), PER_PAGE, None);
    let open = use_callback(opened.setter(), |index, opened| opened.set(index));
    let with_options = opened.filter(|&index: &usize| index < parameters.len() && permission == Permission::Everything);
    html! {
        <>
            for index in shown {
                <Slider key={index} {index} parameter={parameters[index].clone()} {permission} is_open={with_options == Some(index)} open={&open} />
            }
            { pager }
            if let Some(index) = with_options { { options(&store, index, &parameters[index], &open) } }
        </>
    }
}

#[derive(PartialEq, Properties)]
struct SliderProps {
    index: usize,
    parameter: Parameter,
    permission: Permission,
    is_open: bool,
    /// Shows the options of a parameter, or hides them.
    open: Callback<Option<usize>>,
}

#[component]
fn Slider(&SliderProps { index, ref parameter, permission, is_open, ref open }: &SliderProps) -> Html {
    let store = use_store();
    let element = use_node_ref();
    let refusal = use_refusal();
    let drag = use_memo((), |()| Cell::new(None));
    // The range follows the value only when that comes from elsewhere, so it never moves under the thumb.
    let slid_to = use_memo((), |()| Cell::new(None));
    let kept = use_mut_ref(|| (Parameter::default(), SliderRange::of(parameter)));
    let settings = Parameter { value: 0.0, ..parameter.clone() };
    if kept.borrow().0 != settings || slid_to.get() != Some(parameter.value) {
        kept.replace((settings, SliderRange::of(parameter)));
    }
    let SliderRange { min, max, step } = kept.borrow().1;
    let value = parameter.value;
    let pacing = use_pacing();
    {
        let element = element.clone();
        let pacing = pacing.clone();
        // Yew would set the value before the range that must hold it.
        use_effect(move || {
            if let Some(slider) = element.cast::<HtmlInputElement>().filter(|_| !pacing.is_waiting()) {
                slider.set_value(&wording::number(value));
            }
        });
    }
    let slide = {
        let drag = drag.clone();
        let refusal = refusal.setter();
        store.on(move |store, value: f64| {
            let gesture = drag.get().unwrap_or_else(Gesture::begin);
            drag.set(Some(gesture));
            let before = slid_to.replace(Some(value));
            let outcome = store.try_edit(Action::SetParameters(vec![(index, value)]), gesture);
            if outcome.is_err() {
                slid_to.set(before);
            }
            refusal.set(outcome.err());
        })
    };
    let oninput = {
        let pacing = pacing.clone();
        move |event: InputEvent| {
            let value = round_to_digits(event.target_unchecked_into::<HtmlInputElement>().value_as_number(), 12);
            pacing.run(slide.reform(move |()| value));
        }
    };
    let onchange = move |_| {
        pacing.flush();
        drag.set(None);
    };
    let name = &parameter.name;
    let read_only = !permission.allows(Permission::Parameters);
    let submit = store.submit(move |text| Ok(Action::SetParameters(vec![(index, number::parse(&text)?)])));
    html! {
        <div class="parameter">
            if permission == Permission::Everything {
                <button
                    class="symbol"
                    aria-label={format!("Options of {name}")}
                    title="Rename it, or set its range"
                    aria-expanded={is_open.to_string()}
                    onclick={open.reform(move |_| (!is_open).then_some(index))}
                >
                    { shorten(name, 14) }
                </button>
            } else {
                <span class="symbol">{ shorten(name, 14) }</span>
            }
            <input
                ref={&element}
                type="range"
                aria-label={format!("Slider of {name}")}
                min={wording::number(min)}
                max={wording::number(max)}
                step={wording::number(step)}
                disabled={read_only}
                {oninput}
                {onchange}
            />
            <Field label={format!("Value of {name}")} text={wording::rounded(value, 9)} {read_only} {submit} />
            if let Some(cause) = &*refusal {
                <span class="refusal" role="alert" ~style={element.cast().and_then(|slider| place_below(&slider, 280.0))}>
                    { sentence(&cause.to_string()) }
                </span>
            }
        </div>
    }
}

fn options(store: &Store, index: usize, parameter: &Parameter, open: &Callback<Option<usize>>) -> Html {
    let name = &parameter.name;
    let range = SliderRange::of(parameter);
    let end = |word: &'static str, own: Option<f64>, usual: f64, edit: fn(Option<f64>) -> ParameterEdit| {
        let submit = store.submit(move |text| {
            Ok(Action::EditParameter(index, edit((!text.is_empty()).then(|| number::parse(&text)).transpose()?)))
        });
        let text = own.map(wording::number).unwrap_or_default();
        html! { <label>{ word }<Field label={format!("Slider of {name}: {word}")} {text} placeholder={wording::number(usual)} {submit} /></label> }
    };
    let rename = store.submit(move |name| Ok(Action::EditParameter(index, ParameterEdit::Rename(name))));
    let open = open.clone();
    let remove = store.on(move |store, _| {
        open.emit(None);
        store.edit(Action::EditParameter(index, ParameterEdit::Remove));
    });
    html! {
        <div class="parameter-options" role="group" aria-label={format!("Name and range of {name}")}>
            <label>{ "name" }<Field label="Parameter name" text={name.clone()} submit={rename} /></label>
            { end("from", parameter.min, range.min, ParameterEdit::SetMin) }
            { end("to", parameter.max, range.max, ParameterEdit::SetMax) }
            { end("step", parameter.step, range.step, ParameterEdit::SetStep) }
            { icon_button(Icon::Trash, format!("Put its value in the place of {name}"), remove) }
        </div>
    }
}
