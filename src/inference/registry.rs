//! The list of methods, and the way from a method's name to its code.

use super::interface::method::Method;
use super::interface::request::{Request, Task};
use super::{Failure, FailureKind, Run, methods};
use crate::model::UnknownName;

macro_rules! register {
    ($($module:ident),*) => {
        /// Every method's description. Listing the methods links in none of their code.
        pub const METHODS: &[&Method] = &[$(&methods::$module::METHOD),*];

        const IMPLEMENTATIONS: &[Implementation] =
            &[$(Implementation::new(&methods::$module::METHOD, methods::$module::start)),*];
    };
}

// `register!(exact, factored_uniformization, …)`, with the modules of `methods/mod.rs`.
include!(concat!(env!("OUT_DIR"), "/methods.rs"));

/// The method that errors are measured against.
pub const REFERENCE: &Method = &methods::exact::METHOD;

/// The methods that are shown unless others are chosen: exact and the paper's.
pub const USUAL: &[&Method] = &[REFERENCE, &methods::factored_uniformization::METHOD];

type Start = fn(Request) -> Result<Box<dyn Run>, Failure>;

/// A method with its code.
#[derive(Clone, Copy)]
pub struct Implementation {
    pub method: &'static Method,
    start: Start,
}

#[derive(Debug, thiserror::Error)]
#[error("{method} only filters; to smooth, use {}", smoothers().join(" or "))]
pub struct CannotSmooth {
    method: &'static str,
}

fn smoothers() -> Vec<&'static str> {
    METHODS.iter().filter(|method| method.smooths).map(|method| method.name).collect()
}

impl Method {
    pub fn named(name: &str) -> Result<&'static Self, Failure> {
        METHODS.iter().copied().find(|method| method.name == name).ok_or_else(|| {
            let known = METHODS.iter().map(|method| method.name);
            Failure::new(FailureKind::BadRequest, UnknownName::new("method", name, known))
        })
    }

    /// Calling this links in the code of every method.
    pub fn implementation(&self) -> Implementation {
        *IMPLEMENTATIONS.iter().find(|entry| entry.method == self).expect("every method is registered")
    }

    /// Short for [`Implementation::start`] of this method's implementation.
    pub fn start(&self, request: Request) -> Result<Box<dyn Run>, Failure> {
        self.implementation().start(request)
    }
}

impl Implementation {
    pub const fn new(method: &'static Method, start: Start) -> Self {
        Self { method, start }
    }

    /// Checks the request against the method's limits. The run takes no large memory until its first step.
    pub fn start(self, request: Request) -> Result<Box<dyn Run>, Failure> {
        self.method.check(&request)?;
        if request.task == Task::Smooth && !self.method.smooths {
            return Err(Failure::new(FailureKind::BadRequest, CannotSmooth { method: self.method.name }));
        }
        (self.start)(request)
    }
}
