//! The distribution of the quark number, and the canonical free energy against it.

use itertools::Itertools;

use super::Source;
use crate::analysis::Distribution;
use crate::observables::Observable;
use crate::report::figure::{Curve, Panel, Point, Style};
use crate::report::notation::significant;
use crate::study::{Solved, Subject, joined};

/// Each result at the μ where its quark number varies most.
pub fn panels(source: &Source) -> Vec<Panel> {
    let found = source
        .results
        .iter()
        .filter_map(|&solved| Some((solved, Distribution::widest(solved.outcome, &solved.case.task.model)?)));
    distribution_panels(&found.collect_vec()).into()
}

/// P(Q) and f_Q. Two flavours are plotted by the sum of their quark numbers.
pub fn distribution_panels(found: &[(Solved, Distribution)]) -> [Panel; 2] {
    let help = Observable::QuarkNumbers.info().explanation;
    let mut shares = Panel::new(Subject::Distribution, "Q", "P(Q)", help);
    let mut energies = Panel::new(Subject::CanonicalEnergy, "Q", "f_Q,₀", help);
    for (colour, (Solved { case, .. }, Distribution { mu, entries })) in found.iter().enumerate() {
        let line = case.task.line();
        let name = joined(&[&case.label(), &format!("{} = {}", line.symbol(), significant(line.position(mu), 7))]);
        // Those of the other sign are mirror images.
        let sign = mu.iter().sum::<f64>().signum();
        let placed = entries.iter().map(|entry| (f64::from(entry.quarks.iter().sum::<i32>()), entry));
        let shown =
            placed.filter(|(quarks, entry)| sign * quarks >= 0.0 || entry.probability.value > 1e-3).collect_vec();
        let points = shown.iter().map(|&(quarks, entry)| Point::new(quarks, entry.probability));
        shares.curves.push(Curve::new(name, Style::Points, Some(colour), points));
        let points = shown.iter().map(|&(quarks, entry)| Point::new(quarks, entry.f.at(0.0)));
        energies.curves.push(Curve::new(case.label(), Style::Points, Some(colour), points));
    }
    let note = match found {
        [] => Some("no quark numbers are kept here".into()),
        _ => found.iter().any(|(solved, _)| solved.outcome.is_truncated).then(|| "only the Q that runs kept".into()),
    };
    [shares, energies].map(|panel| Panel { note: note.clone(), ..panel })
}
