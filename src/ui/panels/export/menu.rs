//! A list of what can be exported, beside a preview of the chosen one.

use std::cell::RefCell;
use std::rc::Rc;

use web_sys::{HtmlElement, HtmlImageElement, HtmlTextAreaElement};
use yew::prelude::*;

use super::browser;
use super::items::{ITEMS, Item, Source};
use crate::app::scene::Scene;
use crate::figures::plots::MAX_PANELS;
use crate::figures::text::sentence;
use crate::formats::export::ExportError;
use crate::ui::hooks::scene::use_present_scene;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Select, variable_options};
use crate::web::files;

/// A longer text would be slow to show, so only its start is until it is copied.
const PREVIEW_BYTES: usize = 20_000;
/// A text field of more would stall the page.
const MAX_BYTES_TO_COPY: usize = 8 << 20;

#[derive(Default)]
struct State {
    item: usize,
    /// The only variable to plot.
    variable: Option<usize>,
    /// The text or the figure's address, and the scene that it was made from.
    preview: Option<(Scene, Result<AttrValue, ExportError>)>,
    /// What came of the last button.
    status: &'static str,
    /// The whole text, in place of the preview, if it is to be copied by hand.
    whole: Option<AttrValue>,
    area: NodeRef,
    figure: NodeRef,
}

#[derive(Clone)]
struct Context {
    state: Rc<RefCell<State>>,
    redraw: UseForceUpdateHandle,
    store: Store,
    scene: Scene,
}

#[component]
pub fn Menu() -> Html {
    let scene = &use_present_scene();
    let state = use_mut_ref(State::default);
    let context = Context { state, redraw: use_force_update(), store: use_store(), scene: scene.clone() };
    let preview = context.preview();
    let state = context.state.borrow();
    let item = &ITEMS[state.item];
    let is_figure = item.extension() == "svg";
    let is_ready = preview.is_ok();
    let button = |label: &str, class: &'static str, act: fn(&Context, &State) -> Report| {
        let onclick = context.on(move |context, state, click: MouseEvent| {
            (state.status, state.whole) = act(context, state);
            // Copying moves the focus to the text.
            if state.whole.is_none() {
                _ = click.target_unchecked_into::<HtmlElement>().focus();
            }
        });
        html! { <button {class} disabled={!is_ready} {onclick}>{ label }</button> }
    };
    let count = scene.scenario().variables().len();
    let shown = preview.clone().unwrap_or_default();
    let text = state.whole.clone().or_else(|| (is_ready && !is_figure).then(|| shown.clone()));
    html! {
        <>
            <nav>
                for (index, Item { group, label, .. }) in ITEMS.iter().enumerate() {
                    if !group.is_empty() { <h2>{ group }</h2> }
                    <button
                        aria-pressed={(index == state.item).to_string()}
                        onclick={context.on(move |_, state, _| (state.item, state.preview) = (index, None))}
                    >
                        { label }
                    </button>
                }
            </nav>
            <div class="export-about">
                <p>{ item.summary }</p>
                if matches!(item.source, Source::Plots) && count > 1 {
                    <Select
                        label="Variables to plot"
                        none={if count > MAX_PANELS { "A few variables" } else { "All variables" }}
                        options={variable_options(scene.scenario(), |_| true)}
                        chosen={state.variable}
                        choose={context.on(|_, state, chosen| (state.variable, state.preview) = (chosen, None))}
                    />
                }
            </div>
            <div class="export-preview">
                <textarea
                    ref={&state.area}
                    aria-label="Text of the export"
                    aria-hidden={text.is_none().to_string()}
                    tabindex={text.is_none().then_some("-1")}
                    readonly=true
                    wrap="off"
                    value={text.clone().unwrap_or_default()}
                />
                if let Err(cause) = &preview {
                    <p>{ sentence(&cause.to_string()) }</p>
                } else if is_figure {
                    <img ref={&state.figure} src={shown} alt="Preview of the figure" hidden={text.is_some()} />
                }
            </div>
            <div class="export-actions">
                <p role="status">{ state.status }</p>
                { button(if is_figure { "Copy SVG" } else { "Copy" }, "outlined", Context::copy) }
                if is_figure { { button("Download PNG", "outlined", Context::download_png) } }
                { button(if is_figure { "Download SVG" } else { "Download" }, "primary", Context::download) }
            </div>
        </>
    }
}

/// A status, and any text to copy by hand.
type Report = (&'static str, Option<AttrValue>);

impl Context {
    fn on<E>(&self, handle: impl Fn(&Self, &mut State, E) + 'static) -> Callback<E> {
        let context = self.clone();
        Callback::from(move |event| {
            handle(&context, &mut context.state.borrow_mut(), event);
            context.redraw.force_update();
        })
    }

    fn text(&self, state: &State, enough: usize) -> Result<String, ExportError> {
        ITEMS[state.item].make(&self.store, &self.scene, state.variable, enough)
    }

    /// Made again only when what it shows has changed, since the playhead may move with every frame.
    fn preview(&self) -> Result<AttrValue, ExportError> {
        let mut state = self.state.borrow_mut();
        let scene = &self.scene;
        let item = &ITEMS[state.item];
        if let Some((old, preview)) = &state.preview
            && old.document == scene.document
            && (matches!(item.source, Source::Document(_)) || old.results == scene.results)
            && (old.playhead == scene.playhead || !matches!(item.source, Source::Network))
        {
            return preview.clone();
        }
        state.variable = state.variable.filter(|&variable| variable < scene.scenario().variables().len());
        let preview = self.text(&state, PREVIEW_BYTES).map(|text| match text.char_indices().nth(PREVIEW_BYTES / 4) {
            _ if item.extension() == "svg" => browser::image_address(&text).into(),
            Some((end, _)) if text.len() > PREVIEW_BYTES => format!("{}\n… and more in the file", &text[..end]).into(),
            _ => text.into(),
        });
        state.preview = Some((scene.clone(), preview.clone()));
        state.status = "";
        state.whole = None;
        preview
    }

    fn text_to_copy(&self, state: &State) -> Option<AttrValue> {
        self.text(state, MAX_BYTES_TO_COPY).ok().filter(|text| text.len() <= MAX_BYTES_TO_COPY).map(Into::into)
    }

    fn copy(&self, state: &State) -> Report {
        let Some((text, area)) = self.text_to_copy(state).zip(state.area.cast::<HtmlTextAreaElement>()) else {
            return ("This is too long to copy; download it.", None);
        };
        area.set_value(&text);
        if browser::copy(&area) { ("Copied.", None) } else { ("The text is selected; copy it by hand.", Some(text)) }
    }

    fn download(&self, state: &State) -> Report {
        let extension = ITEMS[state.item].extension();
        // Without a byte-order mark, Excel garbles letters such as é.
        let (mime, mark) = match extension {
            "svg" => ("image/svg+xml", ""),
            "csv" => ("text/csv", "\u{feff}"),
            _ => ("application/octet-stream", ""),
        };
        let mut text = self.text(state, usize::MAX).unwrap_or_default();
        text.insert_str(0, mark);
        if self.offer(state, extension, mime, text.as_bytes()) {
            ("", None)
        } else {
            ("No file? Downloads may be forbidden here, so copy the text.", self.text_to_copy(state))
        }
    }

    fn download_png(&self, state: &State) -> Report {
        match state.figure.cast::<HtmlImageElement>().and_then(|figure| browser::png(&figure).ok()) {
            Some(png) if self.offer(state, "png", "image/png", &png) => ("", None),
            Some(_) => ("No file? Downloads may be forbidden here, so copy the picture from its menu.", None),
            None => ("The browser did not draw the picture; take the SVG instead.", None),
        }
    }

    /// Returns whether the download is sure to have started.
    fn offer(&self, state: &State, extension: &str, mime: &str, bytes: &[u8]) -> bool {
        let title = self.scene.scenario().title().split_whitespace().take(5).collect::<Vec<_>>().join(" ");
        let name = format!("{title} {}", ITEMS[state.item].label);
        files::download(&name, extension, mime, bytes).is_ok() && !browser::may_drop_downloads()
    }
}
