mod authoring;
mod pictures;
mod playing;
mod questions;
mod reading;
mod record;

use super::markup::{self, Node};
use super::{Context, Text};

const FROZEN: &str = include_str!("../../../tests/frozen/lesson-1.md");

/// A tree as HTML would spell it, but with its text in no way escaped.
fn outline(nodes: &[Node]) -> String {
    let spell = |node: &Node| match node {
        Node::Text(text) => text.replace('<', "‹"),
        Node::Element(element) => {
            let attributes: String =
                element.attributes.iter().map(|(name, value)| format!(" {name}={value}")).collect();
            format!("<{0}{attributes}>{1}</{0}>", element.tag, outline(&element.children))
        }
    };
    nodes.iter().map(spell).collect()
}

/// The text with its numbers, all of which must be there.
fn filled(text: &Text, context: Context) -> String {
    let (markdown, halt) = text.filled(context);
    assert!(halt.is_none() && !markdown.contains("undefined"), "line {}: {halt:?} in {markdown}", text.line);
    markup::read(&markdown).unwrap();
    markdown
}
