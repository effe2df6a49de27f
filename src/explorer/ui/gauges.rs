//! The numbers beside the living lattice: what covers it, the running averages, and the two signs.

use itertools::{Itertools, chain};
use ratatui::layout::{Margin, Rect};
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};

use super::look::{ACCENT, BAD, FAINT, KEY, Look, of_palette, width};
use super::sheet::{Sheet, bottom_edge};
use crate::explorer::app::App;
use crate::explorer::course::Exhibit;
use crate::explorer::picture::short;
use crate::observables::{Measured, Quantity};
use crate::report::notation::{measured, with_error};
use crate::sampling::{Configuration, Mean, Readings, Simulation};
use crate::theory::Flavour;

pub const MONOMERS: Color = of_palette(2);
pub const DIMERS: Color = of_palette(0);
pub const BARYONS: Color = of_palette(1);

pub const WIDTH: u16 = 44;
/// Of the names, and of the bars and the sampled values.
const NAMES: usize = 13;
const VALUES: usize = 15;

pub fn draw(sheet: &mut Sheet, simulation: &Simulation, area: Rect) {
    let Sheet { app, look, .. } = *sheet;
    // An earlier round may stand here for a moment, so it names its own parameters.
    let model = simulation.model();
    let anisotropy = if model.is_isotropic() { String::new() } else { format!(", γ = {}", short(model.gamma)) };
    let title = format!("m = {}, μ = {}{anisotropy}", short(model.mass[0]), short(model.mu[0]));
    let inside = sheet.frame(area, &look.set(&title), FAINT).inner(Margin::new(1, 0));
    let readings = simulation.readings();
    sheet.put_last(format!(" {} sweeps ", readings.sweeps).fg(FAINT).into(), &mut bottom_edge(area));

    let own = simulation.configuration();
    let parts = match app.exhibit() {
        Some(Exhibit::Configurations) => vec![shares(look, own), averages(app, look, simulation, readings)],
        Some(Exhibit::Symmetry) => vec![shares(look, own), monomers_by_parity(own)],
        Some(Exhibit::Signs) => vec![averages(app, look, simulation, readings), signs(look, readings)],
        _ => vec![shares(look, own), averages(app, look, simulation, readings), signs(look, readings)],
    };
    let is_roomy = parts.iter().map(|part| part.len() + 1).sum::<usize>() <= usize::from(inside.height) + 1;
    let gap = if is_roomy { vec![Line::default()] } else { Vec::new() };
    sheet.put_lines(Itertools::intersperse(parts.into_iter(), gap).flatten(), inside);
}

fn padded(look: Look, text: &str, cells: usize) -> String {
    let text = look.set(text);
    format!("{text}{}", " ".repeat(cells.saturating_sub(width(&text)).max(1)))
}

/// A bar from 0 to 1.
fn gauge(look: Look, name: Span<'static>, share: f64, colour: Color, value: String) -> Line<'static> {
    let cells = VALUES - 1;
    let filled = (share.clamp(0.0, 1.0) * cells as f64).round() as usize;
    let [full, empty] = if look.is_ascii() { ["#", "."] } else { ["█", "░"] };
    let value = format!(" {}", look.set(&value));
    Line::from_iter([name, full.repeat(filled).fg(colour), empty.repeat(cells - filled).fg(FAINT), value.bold()])
}

/// How the quarks of the picture are used. It is the legend as well.
fn shares(look: Look, own: &Configuration) -> Vec<Line<'static>> {
    let kinds = [
        ("monomers", own.monomer_count(), MONOMERS),
        ("dimers", 2 * own.dimer_count(), DIMERS),
        ("baryons", own.colors * own.sites_on_loops(), BARYONS),
    ];
    let line = |(name, quarks, colour): (&str, usize, Color)| {
        let share = quarks as f64 / (own.colors * own.torus.volume()) as f64;
        gauge(look, padded(look, name, NAMES).fg(colour).bold(), share, colour, format!("{:3.0} %", 100.0 * share))
    };
    let legend = [
        "digit".fg(MONOMERS).bold(),
        ": monomers  ".fg(FAINT),
        look.set("═").fg(DIMERS).bold(),
        " dimers  ".fg(FAINT),
        if look.is_ascii() { "@" } else { "●" }.fg(BARYONS).bold(),
        " baryon".fg(FAINT),
    ];
    chain!([Line::from_iter(legend), Line::from("share of the quarks").fg(FAINT)], kinds.map(line)).collect()
}

fn monomers_by_parity(own: &Configuration) -> Vec<Line<'static>> {
    let line = |(parity, name): (usize, &str)| {
        let sites = own.torus.sites().filter(|site| (site.t + site.x) % 2 == parity);
        let count: usize = sites.map(|site| own.monomers(site)).sum();
        Line::from_iter([format!("monomers on {name:11}").into(), format!("{count:3}").fg(MONOMERS).bold()])
    };
    ["even sites", "odd sites"].into_iter().enumerate().map(line).collect()
}

/// An error means nothing while the chain is stuck.
fn sampled(mean: Option<Mean>, is_stuck: bool) -> String {
    match mean {
        None => "unresolved".into(),
        Some(Mean { value, .. }) if is_stuck => format!("{value:.2} stuck"),
        Some(Mean { value, error }) => with_error(value, error, 4),
    }
}

fn disagree(sampled: Option<Mean>, computed: Option<Measured>) -> bool {
    const MOST_ERRORS: f64 = 4.0;
    let Some((sampled, Measured { value, error: Some(error), .. })) = sampled.zip(computed) else { return false };
    (sampled.value - value).abs() > MOST_ERRORS * sampled.error.hypot(error)
}

/// `sigma` and `rho` are the solver's.
fn warning(readings: Readings, sigma: Option<Measured>, rho: Option<Measured>) -> Option<&'static str> {
    if readings.is_stuck {
        return Some("The sampler is stuck in one phase.");
    }
    // Both of its chains can be stuck in the same one.
    let is_off = disagree(readings.sigma, sigma) || disagree(readings.rho, rho);
    is_off.then_some("They disagree: the sampler may be stuck.")
}

fn averages(app: &App, look: Look, simulation: &Simulation, readings: Readings) -> Vec<Line<'static>> {
    let solved = app.work.results.first_own().filter(|(task, _)| task.model == *simulation.model());
    let of_solver = |quantity: Quantity| solved.and_then(|(_, outcome)| outcome.samples.first()?.term(quantity, 0));
    let [sigma, rho] = [Quantity::sigma(Flavour::FIRST), Quantity::rho(Flavour::FIRST)].map(of_solver);
    let warning = warning(readings, sigma, rho);
    let row = |name: &str, mean: Option<Mean>, term: Option<Measured>| {
        let own = padded(look, &sampled(mean, readings.is_stuck), VALUES).bold();
        Line::from_iter([
            padded(look, name, NAMES).into(),
            if warning.is_some() { own.fg(BAD) } else { own },
            look.set(&term.map_or("…".into(), |term| measured(term, 5))).bold(),
        ])
    };
    let [condensate, density] =
        if look.is_ascii() { ["condensate", "density"] } else { ["condensate Σ", "density ρ"] };
    vec![
        Line::from(format!("{:NAMES$}{:VALUES$}tensor", "", "sampled")).fg(FAINT),
        row(condensate, readings.sigma, sigma),
        row(density, readings.rho, rho),
        Line::from(warning.unwrap_or_default()).fg(BAD).bold(),
    ]
}

fn signs(look: Look, readings: Readings) -> Vec<Line<'static>> {
    let line = |name: &str, mean: Option<Mean>, is_stuck: bool, colour: Color| {
        let share = mean.map_or(0.0, |mean| mean.value);
        gauge(look, padded(look, name, NAMES).into(), share, colour, sampled(mean, is_stuck))
    };
    vec![
        Line::from("average sign or phase").fg(FAINT),
        line("loops", readings.sign, readings.is_stuck, ACCENT),
        line("determinant", readings.phase, false, KEY),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn averages_disagree_only_far_beyond_both_errors() {
        let mean = Some(Mean { value: 1.0, error: 0.03 });
        let readings = Readings { sigma: mean, rho: mean, sign: None, phase: None, is_stuck: false, sweeps: 1000 };
        let computed = |value, error| Some(Measured { value, error, doubt: None });
        let [near, far, without_error] = [computed(1.19, Some(0.04)), computed(0.79, Some(0.04)), computed(2.0, None)];
        assert_eq!([warning(readings, near, near), warning(readings, without_error, None)], [None, None]);
        for (sigma, rho) in [(far, near), (near, far)] {
            assert!(warning(readings, sigma, rho).is_some_and(|text| text.contains("disagree")));
        }
    }
}
