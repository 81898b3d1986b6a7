//! The text that an instructor pastes.

use crate::editor::embedding::Embedding;
use crate::figures::svg::escaped;

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Frame,
    Element,
    File,
}

impl Way {
    pub fn advice(self) -> &'static str {
        match self {
            Self::Frame => "Works wherever HTML does, Canvas and Moodle included.",
            Self::Element => "For pages that allow scripts. It sizes itself, and the page can check answers.",
            Self::File => "One file with everything inside. It runs offline.",
        }
    }
}

pub struct Snippets<'a> {
    /// Where this page is served.
    pub address: &'a str,
    pub title: &'a str,
    pub packed: &'a str,
    pub embedding: &'a Embedding,
}

impl Snippets<'_> {
    pub fn link(&self) -> String {
        format!("{}#{}", self.address, self.packed)
    }

    pub fn frame_address(&self) -> String {
        format!("{}#{}", self.address, self.embedding.fragment(self.packed))
    }

    pub fn frame(&self) -> String {
        let title = escaped(if self.title.is_empty() { "CTBN Playground" } else { self.title });
        let height = self.embedding.height();
        let source = escaped(&self.frame_address());
        let look = format!("width=\"100%\" height=\"{height}\" style=\"border: 0; outline: 1px solid #8886\"");
        format!("<iframe title=\"{title}\" {look} loading=\"lazy\"\n  src=\"{source}\"></iframe>")
    }

    pub fn element(&self) -> String {
        let folder = escaped(self.address.rsplit_once('/').map_or(self.address, |(folder, _)| folder));
        let choices: String =
            self.embedding.parameters().iter().map(|(name, value)| format!(" {name}=\"{value}\"")).collect();
        let script = format!("<script type=\"module\" src=\"{folder}/ctbn.js\"></script>");
        format!("{script}\n<ctbn-playground{choices} link=\"{}\"></ctbn-playground>", self.packed)
    }
}
