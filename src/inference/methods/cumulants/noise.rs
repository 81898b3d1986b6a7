//! Notices when evidence brings back a state whose probability had fallen below what the steps follow.
//!
//! Such a probability is mostly the steps' error. Jumps into the state dilute that, but evidence only multiplies it.

/// So much error in a probability would show.
const VISIBLE: f64 = 1e-4;

/// For each moment of a single variable: its size when it was last seen, and the share of that which may be error.
#[derive(Default)]
pub struct Noise(Vec<(f64, f64)>);

impl Noise {
    /// Takes the moments after a step or an event. Returns whether the error in one of them may show.
    ///
    /// A moment below `rarest` may be off by `error`. `gain(place)` is the most by which evidence alone has multiplied a
    /// moment since the last call.
    pub fn update(&mut self, moments: &[f64], rarest: f64, error: f64, gain: &dyn Fn(usize) -> f64) -> bool {
        self.0.resize(moments.len(), (0.0, 0.0));
        let mut is_visible = false;
        for (place, (size, share)) in self.0.iter_mut().enumerate() {
            let before = std::mem::replace(size, moments[place].abs());
            if *size == 0.0 {
                *share = 0.0;
                continue;
            }
            if *share > 0.0 && *size > before {
                *share *= (before * gain(place) / *size).min(1.0);
            }
            if *size < rarest {
                *share = share.max((error / *size).min(1.0));
            }
            is_visible |= *share * *size > VISIBLE;
        }
        is_visible
    }
}
