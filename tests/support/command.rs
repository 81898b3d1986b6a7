//! Runs the `ctbn` command.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Runs a command line, split at spaces, with a scenario on standard input.
pub fn ctbn(line: &str, input: &str) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ctbn"));
    command.args(line.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // Wrong usage ends the command before it reads.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: output.status.code().unwrap(), out, err }
}

impl Outcome {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON, but: {}", self.err))
    }

    #[track_caller]
    pub fn says(&self, code: i32, words: &str) {
        assert!(self.code == code && self.err.contains(words), "exit {}: {}", self.code, self.err);
    }
}
