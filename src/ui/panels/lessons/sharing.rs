//! A step's link, and the two ways to embed it.

use yew::prelude::*;

use crate::figures::svg::escaped;
use crate::formats::export::link::SAFE_LENGTH;
use crate::ui::hooks::store::use_store;
use crate::ui::panels::share::Copyable;
use crate::ui::widgets::switch;

/// The height that `lessons.css` gives the element.
const HEIGHT: u32 = 680;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Link,
    Frame,
    Element,
}

#[derive(PartialEq, Properties)]
pub struct SharingProps {
    pub place: String,
    pub title: String,
}

#[component]
pub fn Sharing(SharingProps { place, title }: &SharingProps) -> Html {
    let address = use_store().host().surroundings.address();
    let way = use_state(|| Way::Link);
    let (label, text) = match *way {
        Way::Link => ("link to the step", format!("{address}#lesson={place}")),
        Way::Frame => {
            let title = escaped(title);
            let source = escaped(&format!("{address}#embed&lesson={place}"));
            let frame = format!(
                "<iframe title=\"{title}\" width=\"100%\" height=\"{HEIGHT}\" loading=\"lazy\" \
                 src=\"{source}\"></iframe>"
            );
            ("iframe of the step", frame)
        }
        Way::Element => {
            let folder = escaped(address.rsplit_once('/').map_or(&address, |(folder, _)| folder));
            let script = format!("<script type=\"module\" src=\"{folder}/ctbn.js\"></script>");
            (
                "element of the step",
                format!("{script}\n<ctbn-playground lesson=\"{}\"></ctbn-playground>", escaped(place)),
            )
        }
    };
    let caution = if !address.starts_with("http") {
        Some("This page is a file on your computer, so its links work only here.")
    } else {
        (*way == Way::Link && text.len() > SAFE_LENGTH).then_some(
            "The link holds the whole lesson, so mail may cut it. For a short one, put the file on the web \
             and link to #lesson=ITS-ADDRESS.",
        )
    };
    let ways = [(Way::Link, "Link"), (Way::Frame, "iframe"), (Way::Element, "Element")];
    let choose = way.setter();
    html! {
        <div class="lesson-sharing">
            { switch("Way to share the step", &ways, *way, Callback::from(move |way| choose.set(way))) }
            <Copyable {label} {text} rows=2 />
            if let Some(caution) = caution { <p class="caution">{ caution }</p> }
        </div>
    }
}
