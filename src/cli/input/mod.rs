//! Where a command's scenario and evidence come from.

mod answers;
mod start;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use answers::Answers;
use clap::Args;

use super::{CommandError, WRONG_USAGE, tell};
use crate::formats::import::{self, Answer, Content, Data, Refusal, Understood};
use crate::formats::{Document, View, number};
use crate::model::{Draft, Scenario, limits};

#[derive(Args)]
pub struct Input {
    /// A scenario, a rate matrix, or a network of CTBN-RLE, causal-hub or PyCTBN; - for standard input
    file: PathBuf,

    /// An evidence table or a trajectory, which replaces the scenario's evidence; - for standard input
    #[arg(long, value_name = "FILE", help_heading = "Reading")]
    evidence: Option<PathBuf>,

    /// The end of the timeline [default: the file's, or for a matrix the last time asked for]
    #[arg(long, value_name = "T", value_parser = number::parse, help_heading = "Reading")]
    horizon: Option<f64>,

    /// Let a variable surely start in a state; may be repeated
    #[arg(long, value_name = "VARIABLE=STATE", help_heading = "Reading")]
    start: Vec<String>,

    #[command(flatten)]
    answers: Answers,
}

impl Input {
    pub fn load(&self) -> Result<Document, CommandError> {
        self.load_until(None)
    }

    /// A bare matrix has no timeline, so it gets one up to the `last_time` asked for.
    pub fn load_until(&self, last_time: Option<f64>) -> Result<Document, CommandError> {
        self.load_beside(self.evidence.as_deref(), last_time)
    }

    /// The model's view, and a data set that is read against it.
    pub fn load_with_data(&self, data: &Path) -> Result<(View, Data), CommandError> {
        let Document { scenario, view } = self.load_beside(Some(data), None)?;
        Ok((view, Source(data).as_data_for(Some(&scenario), &self.answers.list())?))
    }

    /// `table` is the other file that the command reads, if any.
    fn load_beside(&self, table: Option<&Path>, last_time: Option<f64>) -> Result<Document, CommandError> {
        let file = Source(&self.file);
        let evidence = self.evidence.as_deref().map(Source);
        let (Document { mut scenario, view }, is_matrix) = file.as_model(table, &self.answers, last_time)?;
        let mut answers = self.answers.list();
        if is_matrix && self.horizon.is_none() {
            answers.push(Answer::ExtendHorizon);
        }
        if let Some(horizon) = self.horizon {
            let kept = if evidence.is_some() { Vec::new() } else { scenario.evidence().to_vec() };
            let draft = Draft { horizon, evidence: kept, ..scenario.to_draft() };
            scenario = Scenario::new(draft).map_err(|error| file.refuse(&error.into()))?;
        }
        if let Some(evidence) = evidence {
            scenario = evidence.as_evidence_for(&scenario, &answers)?;
        }
        for assignment in &self.start {
            scenario = start::assigned(&scenario, assignment)?;
        }
        if is_matrix && self.start.is_empty() {
            scenario = start::as_seen(scenario);
        }
        Ok(Document { scenario, view })
    }
}

/// Like [`Input::load_with_data`], where the model may be left to the data.
pub fn load_data(model: Option<&Path>, data: &Path, answers: &Answers) -> Result<(View, Data), CommandError> {
    let model =
        model.map(|model| Source(model).as_model(Some(data), answers, None)).transpose()?.map(|(document, _)| document);
    let data = Source(data).as_data_for(model.as_ref().map(|model| &model.scenario), &answers.list())?;
    Ok((model.map(|model| model.view).unwrap_or_default(), data))
}

#[derive(Clone, Copy)]
struct Source<'a>(&'a Path);

impl Source<'_> {
    fn is_standard_input(self) -> bool {
        self.0 == Path::new("-")
    }

    fn name(self) -> String {
        if self.is_standard_input() { "standard input".into() } else { self.0.display().to_string() }
    }

    fn refuse(self, refusal: &Refusal) -> CommandError {
        let mut message = format!("{}: {refusal}", self.name());
        for line in refusal.excerpt.iter().filter(|line| line.marked.is_some()) {
            let text = [&line.before, line.marked.as_deref().unwrap_or_default(), &line.after].concat();
            message += &format!("\n{} | {}", line.number, text.replace('\t', "  ").trim());
        }
        if refusal.needs_a_network() {
            message += "\nGive the network as FILE, and this as --evidence; or try ctbn learn, which needs no network";
        } else if !refusal.fixes.is_empty() {
            message += &format!("\nTry {}", Vec::from_iter(refusal.fixes.iter().map(answers::flag)).join(" or "));
        }
        CommandError::refused(message)
    }

    fn bytes(self) -> io::Result<Vec<u8>> {
        let mut size = 0;
        let source: Box<dyn Read> = if self.is_standard_input() {
            Box::new(io::stdin())
        } else {
            let file = File::open(self.0)?;
            size = file.metadata().map_or(0, |about| about.len() as usize);
            limits::check_data_file(size).map_err(io::Error::other)?;
            Box::new(file)
        };
        // One byte past the limit is enough to refuse an endless stream.
        let mut bytes = Vec::with_capacity(size + 1);
        source.take(limits::DATA_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn understand(self, present: Option<&Scenario>, answers: &[Answer]) -> Result<Content, CommandError> {
        self.read(|bytes| import::understand(bytes, present, answers))
    }

    fn as_data_for(self, present: Option<&Scenario>, answers: &[Answer]) -> Result<Data, CommandError> {
        self.read(|bytes| import::read_data(bytes, present, answers))
    }

    /// Also says whether it is a bare matrix. `table` is the other file that the command reads, if any.
    fn as_model(
        self,
        table: Option<&Path>,
        answers: &Answers,
        last_time: Option<f64>,
    ) -> Result<(Document, bool), CommandError> {
        if self.is_standard_input() && table.map(Source).is_some_and(Source::is_standard_input) {
            let message = "standard input can hold the network or the evidence, but not both".into();
            return Err(CommandError { code: WRONG_USAGE, message });
        }
        let bare = |scenario| Document { scenario, view: View::default() };
        let content = self.understand(None, &answers.list())?;
        let is_matrix = matches!(content, Content::Matrix(_));
        answers.check_used(is_matrix, table.is_some())?;
        let mut document = match content {
            Content::Document(document) => document,
            Content::Network(network) => bare(network.scenario),
            Content::Matrix(matrix) => {
                bare(matrix.scenario(last_time.filter(|&time| time > 0.0)).map_err(|refusal| self.refuse(&refusal))?)
            }
            Content::Evidence(_) | Content::Data(_) => unreachable!("a table is refused where there is no network"),
        };
        if !answers.set.is_empty() {
            let changed = document.scenario.with_parameters(answers.set.iter().map(|(name, value)| (&**name, *value)));
            document.scenario = changed.map_err(|error| CommandError::refused(format!("--set: {error}")))?;
        }
        Ok((document, is_matrix))
    }

    fn read<T>(self, read: impl FnOnce(&[u8]) -> Result<Understood<T>, Refusal>) -> Result<T, CommandError> {
        let bytes = self.bytes().map_err(|error| self.refuse(&Refusal::new(error.to_string())))?;
        let Understood { content, notes, offers } = read(&bytes).map_err(|refusal| self.refuse(&refusal))?;
        for note in &notes {
            tell("warning", &format!("{}: {note}", self.name()));
        }
        if !offers.is_empty() {
            let flags = Vec::from_iter(offers.iter().map(answers::flag)).join(" or ");
            tell("warning", &format!("{}: if that is not what is meant, try {flags}", self.name()));
        }
        Ok(content)
    }

    fn as_evidence_for(self, present: &Scenario, answers: &[Answer]) -> Result<Scenario, CommandError> {
        let mut content = self.understand(Some(present), answers)?;
        // Another scenario lends its evidence by name, just as a table would.
        if let Some(table) = content.observations_as_table() {
            let understood = import::understand(table.as_bytes(), Some(present), answers);
            let understood = understood.map_err(|refusal| self.refuse(&refusal.without_place()))?;
            understood.notes.iter().for_each(|note| tell("warning", &format!("{}: {note}", self.name())));
            content = understood.content;
        }
        match content {
            Content::Evidence(evidence) => Ok(evidence.scenario),
            _ => Err(self.refuse(&Refusal::new(
                "this reads as a rate matrix; an evidence table needs a header, such as variable,state,time",
            ))),
        }
    }
}
