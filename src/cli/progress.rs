use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::api::Solving;
use crate::inference::{Progress, Task};
use crate::{Curves, FilterError, Options, Scenario};

/// A run that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// Runs a method, with a progress bar if standard error is a terminal.
pub fn solve(scenario: &Scenario, task: Task, options: &Options, label: &str) -> Result<Curves, FilterError> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%").expect("the template is valid");
    let bar = ProgressBar::new(100).with_style(style);
    let (mut solving, mut shown) = (Solving::start(scenario, task, options), 0);
    while let Progress::Working(share) = solving.step() {
        let percent = (share * 100.0) as u64;
        if percent != shown && bar.elapsed() > PATIENCE {
            bar.set_message(label.to_owned());
            bar.set_position(percent);
        }
        shown = percent;
    }
    bar.finish_and_clear();
    solving.finish()
}
