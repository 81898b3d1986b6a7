//! Markdown as a tree of a few known elements. No HTML is ever built from text, so an author's own HTML stays text.

use pulldown_cmark::{Event, Options, Parser, Tag};

use super::mathml;

const MAX_DEPTH: usize = 100;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum MarkupError {
    #[error("this is nested more than {MAX_DEPTH} deep")]
    TooDeep,
    #[error("a formula may have at most {0} bytes")]
    FormulaTooLong(usize),
    #[error("a formula cannot define commands, as \\{0} does")]
    Definition(String),
    #[error("a formula cannot hold an array; use matrix, bmatrix or aligned")]
    Array,
    #[error("the formula ${latex}$ cannot be read: {cause}")]
    Unreadable { latex: String, cause: String },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Text(String),
    Element(Element),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    pub tag: &'static str,
    pub attributes: Vec<(&'static str, String)>,
    pub children: Vec<Node>,
}

/// Builds a tree from the starts and ends of its elements.
#[derive(Default)]
pub(super) struct Builder {
    roots: Vec<Node>,
    open: Vec<Element>,
}

impl Builder {
    pub fn open(&mut self, tag: &'static str, attributes: Vec<(&'static str, String)>) -> Result<(), MarkupError> {
        self.open.push(Element { tag, attributes, children: Vec::new() });
        if self.open.len() > MAX_DEPTH { Err(MarkupError::TooDeep) } else { Ok(()) }
    }

    pub fn add(&mut self, node: Node) {
        let siblings = self.open.last_mut().map_or(&mut self.roots, |parent| &mut parent.children);
        match (siblings.last_mut(), node) {
            (Some(Node::Text(earlier)), Node::Text(text)) => *earlier += &text,
            (_, node) => siblings.push(node),
        }
    }

    pub fn close(&mut self) {
        if let Some(mut element) = self.open.pop() {
            // Markdown has no element for the row of a table's head.
            if element.tag == "thead" {
                let row = Element { tag: "tr", attributes: Vec::new(), children: element.children };
                element.children = vec![Node::Element(row)];
            }
            self.add(Node::Element(element));
        }
    }

    pub fn finish(mut self) -> Vec<Node> {
        for _ in 0..self.open.len() {
            self.close();
        }
        self.roots
    }
}

/// An error comes with its line, counted from 0.
pub fn read(markdown: &str) -> Result<Vec<Node>, (usize, MarkupError)> {
    let options = Options::ENABLE_MATH | Options::ENABLE_TABLES | Options::ENABLE_SMART_PUNCTUATION;
    let mut tree = Builder::default();
    for (event, range) in Parser::new_ext(markdown, options).into_offset_iter() {
        add(&mut tree, event).map_err(|cause| (markdown[..range.start].matches('\n').count(), cause))?;
    }
    Ok(tree.finish())
}

fn add(tree: &mut Builder, event: Event) -> Result<(), MarkupError> {
    let leaf = |tag, children| Node::Element(Element { tag, attributes: Vec::new(), children });
    match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) if is_plain_address(&dest_url) => {
            let attributes = [("href", &*dest_url), ("target", "_blank"), ("rel", "noopener")];
            tree.open("a", attributes.map(|(name, value)| (name, value.into())).into())?;
        }
        Event::Start(Tag::List(Some(first))) => tree.open("ol", vec![("start", first.to_string())])?,
        Event::Start(tag) => {
            let is_in_head = tree.open.last().is_some_and(|parent| parent.tag == "thead");
            tree.open(if is_in_head { "th" } else { name_of(&tag) }, Vec::new())?;
        }
        Event::End(_) => tree.close(),
        Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => tree.add(Node::Text(text.to_string())),
        Event::Code(code) => tree.add(leaf("code", vec![Node::Text(code.to_string())])),
        Event::InlineMath(latex) => mathml::read(&latex, false)?.into_iter().for_each(|node| tree.add(node)),
        Event::DisplayMath(latex) => mathml::read(&latex, true)?.into_iter().for_each(|node| tree.add(node)),
        Event::HardBreak => tree.add(leaf("br", Vec::new())),
        Event::Rule => tree.add(leaf("hr", Vec::new())),
        _ => tree.add(Node::Text(" ".into())),
    }
    Ok(())
}

/// Any other kind of address might run a script.
fn is_plain_address(address: &str) -> bool {
    ["https://", "http://", "mailto:"].iter().any(|start| address.starts_with(start))
}

fn name_of(tag: &Tag) -> &'static str {
    match tag {
        Tag::Paragraph | Tag::HtmlBlock => "p",
        Tag::Heading { .. } => "h4",
        Tag::BlockQuote(_) => "blockquote",
        Tag::CodeBlock(_) => "pre",
        Tag::List(_) => "ul",
        Tag::Item => "li",
        Tag::Emphasis => "em",
        Tag::Strong => "strong",
        Tag::Table(_) => "table",
        Tag::TableHead => "thead",
        Tag::TableRow => "tr",
        Tag::TableCell => "td",
        _ => "span",
    }
}
