//! How much work a scan has left.
//!
//! The predicted widths give the profile of the layers, but not their scale, since most conceivable
//! states are never reached. The layers so far give the scale.

use super::layers::Automaton;
use super::scan::Scan;

/// A state costs about as much to carry through a step as to try this many options on.
const TRIES_PER_CARRY: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Forecast {
    pub work: f64,
    /// The states of the largest layer.
    pub peak: f64,
    /// The bits of real width for each predicted bit.
    pub scale: f32,
}

impl Forecast {
    /// `widths` has the predicted width before each step.
    pub fn new(automaton: &Automaton, widths: &[f32], scan: &Scan) -> Self {
        let load = |step| automaton.steps.span(step).len() as f64 + TRIES_PER_CARRY;
        let (now, sources) = (scan.sizes.len(), scan.layers.source_count());
        let (mut work, mut units, mut most) = (0.0, 0.0, sources);
        for (step, size) in scan.sizes.iter().enumerate() {
            work += size.work as f64;
            units += size.sources as f64 * load(step);
            most = most.max(size.sources);
        }
        let rate = (work + 10.0) / (units + 1.0);
        let widest = widths[..=now].iter().copied().fold(1.0, f32::max);
        let scale = (most as f32).log2() / widest;

        let work = rate * (sources - scan.layers.done) as f64 * load(now);
        let mut forecast = Self { work, peak: most as f64, scale };
        for (step, width) in widths.iter().enumerate().skip(now + 1) {
            let states = f64::from(scale * width).exp2();
            forecast.work += rate * states * load(step) + automaton.setup_cost(step) as f64;
            forecast.peak = forecast.peak.max(states);
        }
        forecast
    }
}
