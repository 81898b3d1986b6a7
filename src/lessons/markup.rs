//! Markdown as a tree of a few known elements. No HTML is ever built from text, so an author's own HTML stays text.

use pulldown_cmark::{Event, Options, Parser, Tag};

use super::{images, mathml};

const MAX_DEPTH: usize = 100;
const MAX_MISTAKES: usize = 100;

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
            match element.tag {
                // Markdown has no element for the row of a table's head.
                "thead" => {
                    let row = Element { tag: "tr", attributes: Vec::new(), children: element.children };
                    element.children = vec![Node::Element(row)];
                }
                "img" => element.attributes.push(("alt", words_of(&std::mem::take(&mut element.children)))),
                "mo" | "mi" => mathml::draw_negation(&mut element),
                _ => {}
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
    let (nodes, mistakes) = read_with_mistakes(markdown);
    mistakes.into_iter().next().map_or(Ok(nodes), Err)
}

pub(super) fn mistakes(markdown: &str) -> Vec<(usize, MarkupError)> {
    read_with_mistakes(markdown).1
}

fn read_with_mistakes(markdown: &str) -> (Vec<Node>, Vec<(usize, MarkupError)>) {
    let options = Options::ENABLE_MATH | Options::ENABLE_TABLES | Options::ENABLE_SMART_PUNCTUATION;
    let mut tree = Builder::default();
    let mut mistakes = Vec::new();
    for (event, range) in Parser::new_ext(markdown, options).into_offset_iter() {
        let Err(cause) = add(&mut tree, event) else { continue };
        let is_last = cause == MarkupError::TooDeep || mistakes.len() == MAX_MISTAKES;
        mistakes.push((markdown[..range.start].matches('\n').count(), cause));
        if is_last {
            break;
        }
    }
    (tree.finish(), mistakes)
}

fn add(tree: &mut Builder, event: Event) -> Result<(), MarkupError> {
    let leaf = |tag, children| Node::Element(Element { tag, attributes: Vec::new(), children });
    match event {
        Event::Start(Tag::Image { dest_url, .. }) if images::is_shown(&dest_url) => {
            // The image's host is not told which course page shows it.
            tree.open("img", vec![("referrerpolicy", "no-referrer".into()), ("src", dest_url.to_string())])?;
        }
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

fn words_of(nodes: &[Node]) -> String {
    let words = |node: &Node| match node {
        Node::Text(text) => text.clone(),
        Node::Element(element) => words_of(&element.children),
    };
    nodes.iter().map(words).collect()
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
