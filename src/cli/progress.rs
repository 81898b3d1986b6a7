//! A progress bar for long runs.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::api::Solving;
use crate::inference::Progress;
use crate::{Curves, FilterError};

/// A run that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub fn finish(mut solving: Solving, label: &str) -> Result<Curves, FilterError> {
    follow(label, || solving.step());
    solving.finish()
}

/// Steps some work to its end, with a progress bar if standard error is a terminal.
pub fn follow(label: &str, mut step: impl FnMut() -> Progress) {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%").expect("the template is valid");
    let bar = ProgressBar::new(100).with_style(style);
    let mut shown = 0;
    while let Progress::Working(share) = step() {
        let percent = (share * 100.0) as u64;
        if percent != shown && bar.elapsed() > PATIENCE {
            bar.set_message(label.to_owned());
            bar.set_position(percent);
        }
        shown = percent;
    }
    bar.finish_and_clear();
}
