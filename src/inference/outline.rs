//! Lets the page list every method without having downloaded the code of each.

use std::sync::OnceLock;

use super::registry::AT_HAND;
use super::{Failure, FailureKind, Method, Request, Run};

const IS_DOWNLOADED_IN_HALVES: bool = cfg!(all(feature = "web", target_arch = "wasm32"));

type Finder = fn(&str) -> Option<&'static Method>;

static FINDER: OnceLock<Finder> = OnceLock::new();

/// From now on, an outline runs the code of the method that `finder` gives for its name.
pub fn fill_outlines(finder: Finder) {
    FINDER.get_or_init(|| finder);
}

/// Methods as they describe themselves. In the page they hold no pointer to code, which would pull it in.
pub(super) struct Outlines<const N: usize>([Method; N]);

impl<const N: usize> Outlines<N> {
    pub(super) const fn of(whole: &[&Method]) -> Self {
        let (mut outlines, mut index) = ([*whole[0]; N], 0);
        while index < N {
            outlines[index] = *whole[index];
            if IS_DOWNLOADED_IN_HALVES {
                outlines[index].filter = missing;
                outlines[index].smooth = if whole[index].smooth.is_some() { Some(missing) } else { None };
            }
            index += 1;
        }
        Self(outlines)
    }

    pub(super) const fn listed(&self) -> [&Method; N] {
        let (mut list, mut index) = ([&self.0[0]; N], 0);
        while index < N {
            list[index] = &self.0[index];
            index += 1;
        }
        list
    }
}

impl Method {
    /// The same method with its code, as far as that is at hand.
    pub(in crate::inference) fn whole(&self) -> &Self {
        let at_hand = || AT_HAND.iter().find(|method| IS_DOWNLOADED_IN_HALVES && *method == self);
        FINDER.get().and_then(|find| find(self.name)).or_else(at_hand).unwrap_or(self)
    }
}

fn missing(_: Request) -> Result<Box<dyn Run>, Failure> {
    Err(Failure::untyped(FailureKind::BadRequest, "this method has not been downloaded yet"))
}
