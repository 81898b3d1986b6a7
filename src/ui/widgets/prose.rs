//! Markdown and its formulas, as elements of the page.

use yew::prelude::*;
use yew::virtual_dom::VTag;

use crate::lessons::markup::{self, Element, Node};

fn nodes(markdown: &str) -> Vec<Node> {
    markup::read(markdown).unwrap_or_else(|(_, cause)| vec![Node::Text(cause.to_string())])
}

pub fn blocks(markdown: &str) -> Html {
    view_all(nodes(markdown))
}

/// The same without its paragraph, to stand in a label or a sentence.
pub fn inline(markdown: &str) -> Html {
    let unwrap = |node| match node {
        Node::Element(Element { tag: "p", children, .. }) => children,
        other => vec![other],
    };
    view_all(nodes(markdown).into_iter().flat_map(unwrap).collect())
}

/// A line may break after any formula, which would leave its full stop alone on the next.
fn view_all(nodes: Vec<Node>) -> Html {
    let mut nodes = nodes.into_iter().peekable();
    let views = std::iter::from_fn(|| {
        Some(match (nodes.next()?, nodes.peek_mut()) {
            (formula @ Node::Element(Element { tag: "math", .. }), Some(Node::Text(text)))
                if text.starts_with(['.', ',', ':', ';', '?', '!', ')']) =>
            {
                html! { <span class="unbroken">{ view(formula) }{ text.remove(0) }</span> }
            }
            (node, _) => view(node),
        })
    });
    views.collect()
}

fn view(node: Node) -> Html {
    let Element { tag, attributes, children } = match node {
        Node::Text(text) => return text.into(),
        Node::Element(element) => element,
    };
    let is_displayed = tag == "math" && attributes.iter().any(|(_, value)| value == "block");
    let mut element = VTag::new(tag);
    for (name, value) in attributes {
        element.add_attribute(name, value);
    }
    if !children.is_empty() {
        element.add_child(view_all(children));
    }
    // A wide formula scrolls, and the keyboard must be able to do that too.
    if is_displayed {
        html! { <span class="displayed" tabindex="0">{ Html::from(element) }</span> }
    } else {
        element.into()
    }
}
