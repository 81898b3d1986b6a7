//! What a reader ignored, adjusted or assumed on its way through a file.

#[derive(Default)]
pub struct Warnings {
    pub messages: Vec<String>,
    /// The messages that may explain a later error: a misspelt key leaves one missing, and a wrong encoding garbles names.
    pub clues: Vec<String>,
}

impl Warnings {
    pub fn push(&mut self, message: String) {
        self.messages.push(message);
    }

    pub fn push_clue(&mut self, message: String) {
        self.clues.push(message.clone());
        self.push(message);
    }
}
