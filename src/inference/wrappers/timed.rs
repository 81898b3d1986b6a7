//! Times a method, for the paper's Figure 2 of error against running time.

use crate::inference::{Failure, Implementation, Notes, Progress, Reading, Request, Run};

const SECONDS_PER_STEP: f64 = 0.004;
/// A batch repeats the run for this many seconds, which is long against a clock that ticks each millisecond.
const SECONDS_PER_BATCH: f64 = 0.025;
/// The first batch warms up the caches and the compiler.
const BATCHES: usize = 4;
/// No batch begins after this many seconds, so a slow run is timed once.
const MAX_SECONDS: f64 = 0.5;
/// Reading the clock can cost more than a small step does.
const MAX_STEPS_PER_CLOCK_READ: usize = 16;

/// Yields a method's readings, and then repeats it until [`Notes::seconds`] can be trusted.
///
/// Other work on the machine only ever adds time, so the quickest batch counts.
pub struct Timed {
    implementation: Implementation,
    request: Request,
    clock: Box<dyn Fn() -> f64>,
    run: Option<Box<dyn Run>>,
    /// The notes of the first run, once it has finished.
    notes: Option<Notes>,
    batch: Batch,
    batches: Vec<Batch>,
}

#[derive(Clone, Copy, Default)]
struct Batch {
    seconds: f64,
    runs: u32,
}

impl Timed {
    /// The clock gives seconds. It is read only inside steps, so time between them does not count.
    pub fn new(implementation: Implementation, request: Request, clock: Box<dyn Fn() -> f64>) -> Self {
        let request = Request { is_timed: true, ..request };
        Self { implementation, request, clock, run: None, notes: None, batch: Batch::default(), batches: Vec::new() }
    }

    /// Takes some steps of the present run, stopping early at its end.
    fn work(&mut self, steps: usize, readings: &mut Vec<Reading>) -> Result<Progress, Failure> {
        let mut run = self.run.take().map_or_else(|| self.implementation.start(self.request.clone()), Ok)?;
        let mut repeated = Vec::new();
        let readings = if self.notes.is_none() { readings } else { &mut repeated };
        let mut progress = Progress::Working(0.0);
        for _ in 0..steps {
            progress = run.step(readings)?;
            if progress == Progress::Finished {
                self.notes.get_or_insert_with(|| run.notes());
                self.batch.runs += 1;
                return Ok(progress);
            }
        }
        self.run = Some(run);
        Ok(progress)
    }

    fn is_done(&self) -> bool {
        self.batches.len() >= BATCHES || self.batches.iter().map(|batch| batch.seconds).sum::<f64>() > MAX_SECONDS
    }
}

impl Run for Timed {
    fn step(&mut self, readings: &mut Vec<Reading>) -> Result<Progress, Failure> {
        let start = (self.clock)();
        let seconds_before = self.batch.seconds;
        let mut steps = 1;
        loop {
            let progress = self.work(steps, readings)?;
            let elapsed = (self.clock)() - start;
            self.batch.seconds = seconds_before + elapsed;
            match progress {
                Progress::Finished if self.batch.seconds >= SECONDS_PER_BATCH => {
                    self.batches.push(std::mem::take(&mut self.batch));
                    return Ok(if self.is_done() { Progress::Finished } else { Progress::Working(1.0) });
                }
                _ if elapsed < SECONDS_PER_STEP => steps = (2 * steps).min(MAX_STEPS_PER_CLOCK_READ),
                Progress::Working(_) if self.notes.is_none() => return Ok(progress),
                _ => return Ok(Progress::Working(1.0)),
            }
        }
    }

    fn notes(&self) -> Notes {
        let each = self.batches.iter().map(|batch| batch.seconds / f64::from(batch.runs));
        Notes { seconds: each.reduce(f64::min), ..self.notes.clone().unwrap_or_default() }
    }

    /// Timing ends after about this long, or after one run if that takes longer.
    fn seconds(&self) -> f64 {
        MAX_SECONDS
    }
}
