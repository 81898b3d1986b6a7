//! From JSON text to the wire types, with the line, column and path of any fault.

use serde_ignored::Path;
use serde_json::error::Category;

use super::wire::{File, Header, READS_VERSION_1, Text, keys_under};
use super::{FORMAT, VERSION};
use crate::formats::Warnings;
use crate::model::{InputError, Place};
use crate::wording::{decimal, suggestion};

/// A long file can repeat one slip thousands of times.
const MAX_UNKNOWN_KEYS: usize = 20;

const CUT_OFF: &str = "the file ends too early; it may be cut off";

pub fn parse(text: &str, warnings: &mut Warnings) -> Result<File, InputError> {
    if !text.trim_start().starts_with('{') {
        let found = if text.trim().is_empty() { "the file is empty" } else { "the file does not start with {" };
        return Err(InputError::new(
            Place::Nowhere,
            format!("{found}; a scenario is JSON with \"format\": \"{FORMAT}\""),
        ));
    }
    let version = version_of(serde_json::from_str(text).map_err(|error| locate(text, "", &error))?)?;
    READS_VERSION_1.set(version == 1);

    let mut unknown_keys = 0;
    let mut note_unknown = |path: Path| {
        if let Path::Map { parent, key } = &path
            && key != "$schema"
            && !(matches!(parent, Path::Root) && ["format", "version"].contains(&key.as_str()))
            && unknown_keys < MAX_UNKNOWN_KEYS
        {
            let known = keys_under(&last_key(parent));
            let why = if known.contains(&key.as_str()) {
                "this key was ignored, since it needs \"version\": 2".into()
            } else {
                format!("this key is unknown and was ignored; {}", suggestion(key, known.iter().copied()))
            };
            unknown_keys += 1;
            warnings.push_clue(format!("{}: {why}", describe(&path)));
        }
    };
    let mut json = serde_json::Deserializer::from_str(text);
    let parsed = serde_path_to_error::deserialize(serde_ignored::Deserializer::new(&mut json, &mut note_unknown));
    parsed.map_err(|error| locate(text, error.path().to_string().trim_start_matches('.'), error.inner()))
}

fn version_of(header: Header) -> Result<u32, InputError> {
    let refuse = |key: &str, cause: String| Err(InputError::at(key, cause));
    match header.format {
        Some(Text(format)) if format == FORMAT => {}
        Some(Text(other)) => return refuse("format", format!("expected \"{FORMAT}\", not \"{other}\"")),
        None => return refuse("format", format!("this key is missing; a scenario has \"format\": \"{FORMAT}\"")),
    }
    match header.version.and_then(|Text(version)| decimal::parse(&version)) {
        Some(version) if (1..=VERSION).any(|known| version == f64::from(known)) => Ok(version as u32),
        Some(version) if version > f64::from(VERSION) => refuse(
            "version",
            format!(
                "the file is of a later version ({version}) than this program reads ({VERSION}); use a newer release"
            ),
        ),
        _ => refuse("version", "expected \"version\": 1 or 2".into()),
    }
}

fn locate(text: &str, path: &str, error: &serde_json::Error) -> InputError {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    let cause = match error.classify() {
        Category::Eof => CUT_OFF.into(),
        Category::Syntax if !text.trim_end().ends_with('}') && error.line() >= text.trim_end().lines().count() => {
            CUT_OFF.into()
        }
        Category::Data => message.replace("expected f64", "expected a number").replace("a sequence", "a list in [ ]"),
        _ => format!("this is not valid JSON: {}", usual_slip(text, error).unwrap_or(message)),
    };
    InputError::new(Place::Position { path: path.into(), line: error.line(), column: error.column() }, cause)
}

/// What other languages allow and JSON does not, where the parser would say only what it expected.
fn usual_slip(text: &str, error: &serde_json::Error) -> Option<&'static str> {
    let line = text.lines().nth(error.line().checked_sub(1)?)?;
    let rest = line.get(error.column().checked_sub(1)?..)?;
    let slips: [(&[&str], &str); 4] = [
        (&["NaN", "Inf"], "a number must be finite, so NaN and Infinity are not allowed"),
        (&["//", "/*", "#"], "comments are not allowed; put notes in \"description\""),
        (&["'", "“", "”", "‘"], "text goes between straight double quotes"),
        (&[".", "+", "−"], "write numbers as 0.5 or -0.5, with a leading digit and a plain minus"),
    ];
    slips.iter().find(|(starts, _)| starts.iter().any(|start| rest.starts_with(start))).map(|(_, advice)| *advice)
}

fn last_key(path: &Path) -> String {
    match path {
        Path::Root => String::new(),
        Path::Map { key, .. } => key.clone(),
        Path::Seq { parent, .. } | Path::Some { parent } => last_key(parent),
        Path::NewtypeStruct { parent } | Path::NewtypeVariant { parent } => last_key(parent),
    }
}

fn describe(path: &Path) -> String {
    match path {
        Path::Root => String::new(),
        Path::Map { parent: Path::Root, key } => key.clone(),
        Path::Map { parent, key } => format!("{}.{key}", describe(parent)),
        Path::Seq { parent, index } => format!("{}[{index}]", describe(parent)),
        Path::Some { parent } | Path::NewtypeStruct { parent } | Path::NewtypeVariant { parent } => describe(parent),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_habit_from_another_language_is_named() {
        for (value, words) in
            [("NaN", "finite"), ("-Infinity", "finite"), ("// ten", "comments"), ("“a”", "quotes"), (".5", "digit")]
        {
            let error = parse(&format!("{{\n\"é\": {value}}}"), &mut Warnings::default()).err().unwrap();
            assert!(error.place.to_string().starts_with("line 2") && error.cause.contains(words), "{error}");
        }
    }
}
