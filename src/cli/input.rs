//! Where a command's scenario comes from.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use super::{Stop, tell};
use crate::formats::{Document, Loaded, read_document};
use crate::model::limits;

#[derive(Args)]
pub struct Input {
    /// A scenario file, or - for standard input
    file: PathBuf,
}

impl Input {
    pub fn load(&self) -> Result<Document, Stop> {
        let path = &self.file;
        let from_input = path == Path::new("-");
        let name = if from_input { "standard input".into() } else { path.display().to_string() };
        let refuse = |cause: &dyn std::fmt::Display| Stop::refused(format!("{name}: {cause}"));
        let source: Box<dyn Read> = if from_input {
            Box::new(io::stdin())
        } else {
            let file = File::open(path).map_err(|error| refuse(&error))?;
            limits::check_file(file.metadata().map_or(0, |about| about.len() as usize))
                .map_err(|cause| refuse(&cause))?;
            Box::new(file)
        };
        // One byte past the limit is enough to refuse an endless stream.
        let mut bytes = Vec::new();
        source.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| refuse(&error))?;
        let Loaded { document, warnings } = read_document(&bytes).map_err(|error| refuse(&error))?;
        warnings.iter().for_each(|warning| tell("warning", &format!("{name}: {warning}")));
        Ok(document)
    }
}
