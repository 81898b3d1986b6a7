//! What is kept of a student's work on the lessons: the steps done, their seed, and where each embed was left.

use std::fmt;

use super::place::is_built_in;
use super::{Lesson, Step};
use crate::formats::fingerprint;

const SHOWN: &str = "shown:";
const SEED: &str = "seed:";
const BOOKMARK: &str = "at:";

/// Words with spaces between them. A word with none of the three prefixes is the key of a step that is done.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record(Vec<String>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    pub done: usize,
    pub steps: usize,
    /// The questions that were solved without "Show me".
    pub right: usize,
    pub questions: usize,
}

impl Score {
    /// From 0 to 1. A lesson without questions is scored by its steps.
    pub fn share(self) -> f64 {
        if self.questions == 0 {
            self.done as f64 / self.steps as f64
        } else {
            self.right as f64 / self.questions as f64
        }
    }
}

/// A built-in step is known by its place. Any other place may be as long as a file, so it gets a fingerprint.
fn key(lesson: &str, slug: &str) -> String {
    let place = format!("{lesson}/{slug}");
    if is_built_in(lesson) { place } else { fingerprint(place.as_bytes()) }
}

impl Record {
    pub fn read(text: &str) -> Self {
        Self(text.split_whitespace().map(String::from).collect())
    }

    fn has(&self, prefix: &str, lesson: &str, step: &Step) -> bool {
        step.slugs().any(|slug| self.0.contains(&format!("{prefix}{}", key(lesson, slug))))
    }

    fn value(&self, prefix: &str) -> Option<&str> {
        self.0.iter().find_map(|word| word.strip_prefix(prefix))
    }

    pub fn is_done(&self, lesson: &str, step: &Step) -> bool {
        self.has("", lesson, step)
    }

    /// A step that was shown earns its point once the student solves it too, and a point is never taken away.
    pub fn mark(&mut self, lesson: &str, step: &Step, was_shown: bool) {
        let own = key(lesson, &step.slug);
        if !self.is_done(lesson, step) {
            self.0.extend(was_shown.then(|| format!("{SHOWN}{own}")));
            self.0.push(own);
        } else if !was_shown {
            self.0.retain(|word| !step.slugs().any(|slug| word.strip_prefix(SHOWN) == Some(&key(lesson, slug))));
        }
    }

    pub fn score(&self, name: &str, lesson: &Lesson) -> Score {
        let done = Vec::from_iter(lesson.steps.iter().filter(|step| self.is_done(name, step)));
        Score {
            done: done.len(),
            steps: lesson.steps.len(),
            right: done.iter().filter(|step| step.ask.is_some() && !self.has(SHOWN, name, step)).count(),
            questions: lesson.steps.iter().filter(|step| step.ask.is_some()).count(),
        }
    }

    pub fn seed(&self) -> Option<u32> {
        self.value(SEED)?.parse().ok()
    }

    /// A student keeps the first seed that they are given.
    pub fn offer_seed(&mut self, seed: u32) {
        if self.seed().is_none() {
            self.0.retain(|word| !word.starts_with(SEED));
            self.0.push(format!("{SEED}{seed}"));
        }
    }

    /// Notes the step that an embed is on. `embed` tells it from the others on the site.
    pub fn set_bookmark(&mut self, embed: &str, lesson: &str, step: &Step) {
        let prefix = format!("{BOOKMARK}{embed}=");
        self.0.retain(|word| !word.starts_with(&prefix));
        self.0.push(prefix + &key(lesson, &step.slug));
    }

    /// Where an embed was left: a step of `lesson`, or the whole place if a path has led on to another lesson.
    pub fn bookmark(&self, embed: &str, name: &str, lesson: &Lesson) -> Option<String> {
        let marked = self.value(&format!("{BOOKMARK}{embed}="))?;
        let step = lesson.steps.iter().find(|step| step.slugs().any(|slug| key(name, slug) == marked));
        step.map(|step| step.slug.clone()).or_else(|| marked.contains('/').then(|| marked.into()))
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0.join(" "))
    }
}
