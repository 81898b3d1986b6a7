/// The times of some variables' next jumps, as a knockout tournament that the earliest wins.
#[derive(Default)]
pub struct Alarms {
    /// Each match's winning time and alarm. The final is at 1, and the alarms themselves are the second half.
    matches: Vec<(f64, usize)>,
}

impl Alarms {
    /// Makes room for `count` alarms, none of which is set.
    pub fn reset(&mut self, count: usize) {
        self.matches.clear();
        self.matches.resize(2 * count.max(1), (f64::INFINITY, 0));
    }

    pub fn set(&mut self, alarm: usize, time: f64) {
        let mut place = self.matches.len() / 2 + alarm;
        let mut winner = (time, alarm);
        while std::mem::replace(&mut self.matches[place], winner) != winner && place > 1 {
            let rival = self.matches[place ^ 1];
            if rival.0 < winner.0 {
                winner = rival;
            }
            place /= 2;
        }
    }

    /// The time of the earliest alarm, and which it is.
    pub fn first(&self) -> (f64, usize) {
        self.matches[1]
    }
}
