use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::api::filter_with_progress;
use crate::{Curves, FilterError, Options, Scenario};

/// A run that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// Filters, with a progress bar if standard error is a terminal.
pub fn filter(scenario: &Scenario, options: &Options, label: &str) -> Result<Curves, FilterError> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%").expect("the template is valid");
    let bar = ProgressBar::new(100).with_style(style);
    let mut shown = 0;
    let outcome = filter_with_progress(scenario, options, &mut |share| {
        let percent = (share * 100.0) as u64;
        if percent != shown && bar.elapsed() > PATIENCE {
            bar.set_message(label.to_owned());
            bar.set_position(percent);
        }
        shown = percent;
    });
    bar.finish_and_clear();
    outcome
}
