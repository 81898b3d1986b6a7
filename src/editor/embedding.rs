//! What an instructor chooses for an embedded playground. A link's parameters and the element's attributes spell it alike.

use std::error::Error;

use super::gallery::UnknownExample;
use super::{Action, EditError, LOCKS, Lock, PERMISSIONS, Permission, gallery};
use crate::formats::export::link;
use crate::formats::{Document, Loaded};
use crate::inference::Method;
use crate::model::InputError;
use crate::wording::suggestion;

/// A part of the page that an embed may leave out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Hint,
    Network,
    Matrices,
    Controls,
    Curves,
    Error,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Theme {
    /// The theme of the student's system.
    #[default]
    Auto,
    Light,
    Dark,
}

pub const PARTS: [(Part, &str); 6] = [
    (Part::Hint, "hint"),
    (Part::Network, "network"),
    (Part::Matrices, "matrices"),
    (Part::Controls, "controls"),
    (Part::Curves, "curves"),
    (Part::Error, "error"),
];
pub const THEMES: [(Theme, &str); 3] = [(Theme::Auto, "auto"), (Theme::Light, "light"), (Theme::Dark, "dark")];

/// The default shows all and allows all, as the full page does.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Embedding {
    pub hidden: Vec<Part>,
    pub permission: Permission,
    pub locks: Vec<Lock>,
    /// The methods to show in place of the scenario's own.
    pub methods: Option<Vec<String>>,
    pub theme: Theme,
    pub autoplay: bool,
}

pub fn name_of<T: PartialEq>(names: &[(T, &'static str)], value: T) -> &'static str {
    names.iter().find(|(other, _)| *other == value).map_or("", |&(_, name)| name)
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("\"{name}\" is unknown; {hint}")]
pub struct UnknownChoice {
    name: String,
    hint: String,
}

/// Why the scenario that an address or an element names was not opened.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum OpenError {
    #[error(transparent)]
    UnknownExample(#[from] UnknownExample),
    #[error(transparent)]
    Unreadable(#[from] InputError),
}

pub fn named<T: Copy>(names: &[(T, &str)], name: &str) -> Result<T, UnknownChoice> {
    let found = names.iter().find(|(_, other)| other.eq_ignore_ascii_case(name));
    found
        .map(|&(value, _)| value)
        .ok_or_else(|| UnknownChoice { name: name.into(), hint: suggestion(name, names.iter().map(|&(_, name)| name)) })
}

impl Embedding {
    pub fn shows(&self, part: Part) -> bool {
        !self.hidden.contains(&part)
    }

    pub fn locks(&self, lock: Lock) -> bool {
        self.locks.contains(&lock)
    }

    /// Refuses what students may not do.
    pub fn check(&self, action: &Action, document: &Document) -> Result<(), EditError> {
        match self.locks.iter().find(|lock| lock.forbids(action)) {
            Some(&lock) => Err(EditError::Locked(name_of(&LOCKS, lock))),
            None => self.permission.check(action, document),
        }
    }

    /// The sliders go with the rates, and show by themselves where they are all that a student may change.
    pub fn shows_parameters(&self) -> bool {
        self.shows(Part::Matrices)
            || self.permission == Permission::Parameters
            || (self.shows(Part::Network) && self.permission.allows(Permission::Parameters))
    }

    /// The pixels that the parts need in a wide layout, which the stylesheet shares out.
    pub fn height(&self) -> u32 {
        let has_model = self.shows(Part::Network) || self.shows(Part::Matrices);
        let heights = [
            (true, 40),
            (self.shows(Part::Hint), 36),
            (has_model, 250),
            (!has_model && self.shows_parameters(), 40),
            (self.shows(Part::Controls), 46),
            (self.shows(Part::Curves), 250),
            (self.shows(Part::Curves) && self.shows(Part::Error), 80),
        ];
        heights.iter().filter(|(is_shown, _)| *is_shown).map(|(_, height)| height).sum()
    }

    /// The choices that differ from the default, as names and values that need no escaping.
    pub fn parameters(&self) -> Vec<(&'static str, String)> {
        let shown: Vec<&str> = PARTS.iter().filter(|(part, _)| self.shows(*part)).map(|&(_, name)| name).collect();
        let locked: Vec<&str> = LOCKS.iter().filter(|(lock, _)| self.locks(*lock)).map(|&(_, name)| name).collect();
        let parameters = [
            (!self.hidden.is_empty()).then(|| ("panels", shown.join(","))),
            (self.permission != Permission::Everything)
                .then(|| ("edit", name_of(&PERMISSIONS, self.permission).into())),
            (!locked.is_empty()).then(|| ("lock", locked.join(","))),
            self.methods.as_ref().map(|methods| ("methods", methods.join(","))),
            (self.theme != Theme::Auto).then(|| ("theme", name_of(&THEMES, self.theme).into())),
            self.autoplay.then(|| ("autoplay", "true".into())),
        ];
        parameters.into_iter().flatten().collect()
    }

    /// The scenario comes last, so that a link which is cut off says so.
    pub fn fragment(&self, packed_scenario: &str) -> String {
        let parameters: String = self.parameters().iter().map(|(name, value)| format!("{name}={value}&")).collect();
        format!("embed&{parameters}{packed_scenario}")
    }

    fn choose(&mut self, name: &str, value: &str) -> Result<(), Box<dyn Error>> {
        let words = || value.split([',', ' ']).filter(|word| !word.is_empty());
        match name {
            "panels" => {
                let shown: Vec<Part> = words().map(|word| named(&PARTS, word)).collect::<Result<_, _>>()?;
                self.hidden = PARTS.iter().map(|&(part, _)| part).filter(|part| !shown.contains(part)).collect();
            }
            "edit" => self.permission = named(&PERMISSIONS, value)?,
            "lock" => self.locks = words().map(|word| named(&LOCKS, word)).collect::<Result<_, _>>()?,
            "theme" => self.theme = named(&THEMES, value)?,
            "methods" => {
                words().try_for_each(|name| Method::named(name).map(drop))?;
                self.methods = Some(words().map(String::from).collect());
            }
            "autoplay" => self.autoplay = !["false", "0"].contains(&value),
            // Course systems add parameters of their own.
            _ => {}
        }
        Ok(())
    }
}

/// What an address, or an element's attributes, ask for.
#[derive(Debug, Default)]
pub struct Parameters {
    pub is_embed: bool,
    /// Whether it runs in a SCORM package, and reports to the course that holds it.
    pub is_scorm: bool,
    pub embedding: Embedding,
    pub document: Option<Document>,
    /// A place in the lessons, which `lessons::place` reads.
    pub lesson: Option<String>,
    pub warnings: Vec<String>,
}

impl Parameters {
    /// Reads parameters that are set off by `&`. One that makes no sense is passed over, with a warning.
    pub fn read(parameters: &str) -> (Self, Result<(), OpenError>) {
        let mut read = Self::default();
        let mut outcome = Ok(());
        let plain = link::percent_decoded(parameters).replace("&amp;", "&");
        for (name, value) in plain.split('&').map(|part| part.split_once('=').unwrap_or((part, ""))) {
            match (name, value.trim()) {
                ("embed", _) => read.is_embed = true,
                ("scorm", _) => read.is_scorm = true,
                ("lesson", place) => read.lesson = Some(place.into()),
                ("example", name) => {
                    outcome = gallery::named(name).map(|found| read.document = Some(found)).map_err(OpenError::from);
                }
                (_, value) => {
                    let refusal = read.embedding.choose(name, value).err();
                    read.warnings.extend(refusal.map(|cause| format!("{name}: {cause}")));
                }
            }
        }
        if let Some(linked) = link::read(parameters) {
            outcome = linked.map(|loaded| read.take(loaded)).map_err(OpenError::from);
        }
        (read, outcome)
    }

    pub fn take(&mut self, Loaded { document, warnings }: Loaded) {
        self.document = Some(document);
        self.warnings.extend(warnings);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::write_document;

    #[test]
    fn choices_come_back_from_a_link_however_it_was_escaped() {
        let embedding = Embedding {
            hidden: vec![Part::Matrices, Part::Error],
            permission: Permission::Evidence,
            locks: vec![Lock::Task, Lock::Methods],
            methods: Some(vec!["exact".into(), "mean-field".into()]),
            theme: Theme::Dark,
            autoplay: true,
        };
        let document = gallery::opening();
        let fragment = embedding.fragment(&link::write(&write_document(&document)).unwrap());
        let encoded = fragment.replace('&', "%26").replace('=', "%3D").replace(',', "%2C");
        for text in [fragment.clone(), fragment.replace('&', "&amp;"), encoded, format!("utm_source=x&{fragment}")] {
            let (read, outcome) = Parameters::read(&text);
            assert_eq!((outcome, read.is_embed, &read.embedding), (Ok(()), true, &embedding));
            assert_eq!((read.document, read.warnings), (Some(document.clone()), vec![]));
        }
    }

    #[test]
    fn each_lock_refuses_its_own_edits() {
        let document = gallery::opening();
        let actions = [
            Action::SetTask(crate::inference::Task::Smooth),
            Action::ShowMethod(crate::inference::REFERENCE, false),
            Action::Group(vec![0, 1]),
            Action::SetHorizon(20.0),
        ];
        let allowed = |choices| {
            let embedding = Parameters::read(choices).0.embedding;
            actions.each_ref().map(|action| u8::from(embedding.check(action, &document).is_ok()))
        };
        assert_eq!(["", "lock=task", "lock=methods"].map(allowed), [[1, 1, 1, 1], [0, 1, 1, 1], [1, 0, 0, 1]]);
    }

    #[test]
    fn a_misspelt_choice_is_passed_over_with_the_nearest_name() {
        let (read, outcome) = Parameters::read("edit=evidnce&theme=Dark&example=two-variables");
        assert_eq!((outcome, read.embedding), (Ok(()), Embedding { theme: Theme::Dark, ..Embedding::default() }));
        assert!(read.warnings[0].contains("\"evidence\""), "{:?}", read.warnings);
        assert_eq!(read.document.unwrap().scenario.variables().len(), 2);
        assert!(Parameters::read("example=drug").1.unwrap_err().to_string().contains("drug-effect"));
    }
}
