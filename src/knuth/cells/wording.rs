//! SSMCC's wording of a path, and of its final figures.

use super::footprint::bytes;
use crate::knuth::footprint::Footprint;
use crate::knuth::meter::Meter;
use crate::knuth::wording::{Move, Path, Report, Step, Wording, fraction, percent};
use crate::run::Buffer;

/// The inclusions and exclusions that lead to a node of a binary search.
pub struct BinaryPath(pub Vec<Step>);

impl Path for BinaryPath {
    fn steps(&self) -> &[Step] {
        &self.0
    }

    fn solution(&self, wording: Wording, text: &mut Buffer) {
        writeln!(text, "{}:", wording.meter.solutions);
        for step in self.0.iter().filter(|step| is_inclusion(step)) {
            wording.choice(step.choice, text);
            writeln!(text);
        }
    }

    fn state(&self, wording: Wording, text: &mut Buffer) {
        wording.state_heading(self.0.len(), text);
        wording.state(&self.0, text, |step, text| {
            write!(text, "{}", tilde(step));
            wording.choice(step.choice, text);
            writeln!(text, " (of {})", step.degree);
        });
        wording.so_far("solutions", text);
    }

    fn progress(&self, wording: Wording, text: &mut Buffer) {
        wording.after(text);
        let (through, is_cut) = wording.through_last_reported_level(&self.0);
        for step in &through[..through.len() - usize::from(is_cut)] {
            write!(text, " {}{}", tilde(step), step.degree);
        }
        writeln!(text, "{} {:.5}", if is_cut { "..." } else { "" }, self.fraction());
    }

    /// A stage counts as one d-way branch, whose degree includes the options that it excluded.
    fn fraction(&self) -> f64 {
        let inclusions = self.0.iter().filter(|step| is_inclusion(step));
        fraction(inclusions.map(|step| (step.rank, step.degree + step.rank - 1)))
    }
}

fn is_inclusion(step: &Step) -> bool {
    matches!(step.choice, Move::Include(_))
}

fn tilde(step: &Step) -> &'static str {
    if is_inclusion(step) { "" } else { "~" }
}

pub fn altogether(report: &mut Report, footprint: &Footprint, meter: &Meter) {
    let Some(text) = report.altogether(meter) else { return };
    write!(text, ", {}+{} mems, {} updates,", footprint.input_mems, meter.mems, meter.updates);
    write!(text, " {} bytes, {} nodes,", bytes(footprint, meter), meter.nodes());
    writeln!(text, " ccost {}%.", percent(meter.choice_mems, meter.mems));
}
