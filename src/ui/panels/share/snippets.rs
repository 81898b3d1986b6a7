//! The text that an instructor pastes.

use crate::editor::embedding::Embedding;
use crate::figures::svg::escaped;

#[derive(PartialEq)]
pub struct Snippets {
    /// Where this page is served.
    pub address: String,
    pub title: String,
    /// The element's attribute for what it shows: a packed `link`, or a place in a `lesson`.
    pub content: (&'static str, String),
    pub embedding: Embedding,
    pub height: u32,
}

impl Snippets {
    pub fn fragment(&self) -> String {
        match &self.content {
            ("link", packed) => packed.clone(),
            (name, value) => format!("{name}={value}"),
        }
    }

    pub fn embed_fragment(&self) -> String {
        self.embedding.fragment(&self.fragment())
    }

    pub fn link(&self) -> String {
        format!("{}#{}", self.address, self.fragment())
    }

    pub fn frame_address(&self) -> String {
        format!("{}#{}", self.address, self.embed_fragment())
    }

    fn escaped_title(&self) -> String {
        escaped(if self.title.is_empty() { "CTBN Playground" } else { &self.title })
    }

    pub fn frame(&self) -> String {
        let source = escaped(&self.frame_address());
        let look = format!("width=\"100%\" height=\"{}\" style=\"border: 0; outline: 1px solid #8886\"", self.height);
        format!("<iframe title=\"{}\" {look} loading=\"lazy\"\n  src=\"{source}\"></iframe>", self.escaped_title())
    }

    /// The link inside shows wherever the script cannot be loaded, as from a host without CORS.
    pub fn element(&self) -> String {
        let folder = escaped(self.address.rsplit_once('/').map_or(&self.address, |(folder, _)| folder));
        let attributes = self.embedding.parameters().into_iter().chain([self.content.clone()]);
        let attributes: String = attributes.map(|(name, value)| format!(" {name}=\"{}\"", escaped(&value))).collect();
        let script = format!("<script type=\"module\" src=\"{folder}/ctbn.js\"></script>");
        let fallback = format!("<a href=\"{}\">Open “{}”</a>", escaped(&self.frame_address()), self.escaped_title());
        format!("{script}\n<ctbn-playground{attributes}>\n  {fallback}\n</ctbn-playground>")
    }
}
