//! Coefficients that can be worked out by hand, and how those of Z and of ln Z grow with the volume.

use itertools::chain;

use super::stage::{PENDING, Stage, axis, table};
use crate::explorer::picture::views::numbers;
use crate::explorer::picture::{Content, TextBlock, short};
use crate::observables::Quantity;
use crate::report::figure::{Curve, Point, Scale, Style};
use crate::report::notation::significant;
use crate::sampling::{self, Kind, Tally};
use crate::series::Series;
use crate::theory::Model;

fn free_energy(stage: &Stage) -> Option<Series> {
    stage.sample()?.series(Quantity::F)
}

/// Its name, and its weight for SU(3) at γ = 1, with z = exp(6μ).
fn described(kind: Kind) -> [&'static str; 2] {
    match kind {
        Kind::OnlyDimers => ["only dimers", "6⁴ × 2 × ((1/9)² + (2/3 × 5/18)²)"],
        Kind::OneLoopRoundTime => ["a loop round time", "2 × 6² × 1/9 × (z + 1/z)"],
        Kind::TwoLoopsRoundTime => ["two of them", "(z + 1/z)²"],
        Kind::LoopsRoundSpace => ["loops round space", "2 × 6² × 1/9 × (−2) + (−2)²"],
        Kind::OneLoopThroughAll => ["a loop of four", "their signs cancel"],
        Kind::WithMonomers => ["with monomers", "a factor 2m for each"],
    }
}

const FOUR_SITES: &str = "one flavour on the 2x2 lattice";

fn on_four_sites(stage: &Stage) -> Option<Model> {
    stage.study.resolved_model().ok().filter(|model| model.lattice.volume() == 4.0 && model.flavours() == 1)
}

fn z_of_the_solver(stage: &Stage) -> String {
    free_energy(stage).map_or(PENDING.into(), |f| short((4.0 * f[0]).exp()))
}

pub fn census(stage: &Stage) -> Content {
    let Some(model) = on_four_sites(stage) else { return Content::needing(FOUR_SITES) };
    let tallies = sampling::census(&model);
    let has_formulas = model.colors == 3 && model.is_isotropic();
    let z: f64 = tallies.values().map(|tally| tally.weight).sum();
    let row = |(&kind, &Tally { count, weight, .. }): (&Kind, &Tally)| {
        // What is left of a cancellation is rounding error.
        let weight = if weight.abs() < 1e-14 * z && kind == Kind::OneLoopThroughAll { 0.0 } else { weight };
        let [name, formula] = described(kind);
        [name.into(), count.to_string(), if has_formulas { formula } else { "" }.into(), short(weight)]
    };
    let header = ["kind", "number", if has_formulas { "by hand, with z = exp(6μ)" } else { "" }, "weight"];
    let totals = format!("Z₀ = {} counted, and {} from the tensor network", short(z), z_of_the_solver(stage));
    let blocks = [table(chain([header.map(String::from)], tallies.iter().map(row))), TextBlock::Headline(totals)];
    Content { panels: Vec::new(), numbers: numbers("Every configuration of 2x2", blocks) }
}

/// The states of a leg at β = 0, and what their signs do to Z₀.
pub fn parities(stage: &Stage) -> Content {
    let Some(model) = on_four_sites(stage) else { return Content::needing(FOUR_SITES) };
    let colors = model.colors;
    let parity = if colors % 2 == 1 { "odd" } else { "even" };
    let baryon = model.group.has_baryons().then(|| ["a baryon, either way".into(), colors.to_string(), parity.into()]);
    let dimers = [format!("0 to {colors} dimers"), "in pairs".into(), "even".into()];
    let states =
        chain!([["state of a leg", "quarks", "parity"].map(String::from), dimers], baryon, [Default::default()]);

    let tallies = sampling::census(&model);
    let total = |part: fn(&Tally) -> f64| short(tallies.values().map(part).sum());
    let sums = [
        ["Z₀ of 2×2".into(), String::new()],
        ["counted without signs".into(), total(|tally| tally.without_signs)],
        ["counted with signs".into(), total(|tally| tally.weight)],
        ["tensor network".into(), z_of_the_solver(stage)],
    ];
    Content { panels: Vec::new(), numbers: numbers("Even and odd", [table(states), table(sums)]) }
}

pub fn plaquette(stage: &Stage) -> Content {
    let model @ Model { colors, nmax, .. } = &stage.study.model;
    if *nmax == 0 || *colors < 3 || model.flavours() > 1 || model.lattice.dimension() > 2 || !model.is_isotropic() {
        return Content::needing("nmax > 0, Nc > 2, one flavour, two dimensions and γ = 1");
    }
    let steps = [
        ("the plaquette, from exp(βP)", "tr U/(2Nc)", 0.5 / *colors as f64),
        ("a quark hops back round it", "tr U†/(2m)⁴", (2.0 * model.mass[0]).powi(-4)),
        ("signs of loop and phases", "(−1) × (−1)", 1.0),
        ("the Haar integral", "⟨tr U tr U†⟩", 1.0),
        ("either way round", "2", 2.0),
    ];
    let product: f64 = steps.iter().map(|(_, _, factor)| factor).product();
    let rows = steps.map(|(step, formula, factor)| [step.into(), formula.into(), significant(factor, 3)]);
    let ratio = free_energy(stage).and_then(|f| f.get(1).copied()).map(|found| significant(found / product, 3));
    let blocks = [
        table(chain([["step", "gives", "factor"].map(String::from)], rows)),
        TextBlock::Headline(format!("by hand: f₁ = 1/(Nc (2m)⁴) = {}", significant(product, 4))),
        TextBlock::Headline(format!("tensor network: f₁ = {}", stage.free_energy(1, 4))),
        TextBlock::Headline(format!("their ratio: {}", ratio.unwrap_or(PENDING.into()))),
    ];
    Content { panels: Vec::new(), numbers: numbers("f₁ of heavy quarks", blocks) }
}

pub fn connected(stage: &Stage) -> Content {
    let Model { lattice, nmax, .. } = &stage.study.model;
    let volume = lattice.volume();
    if *nmax < 2 || !volume.is_finite() {
        return Content::needing("nmax > 1 and a finite lattice");
    }
    let f = free_energy(stage).filter(|f| f.order() >= 2);
    let apart = |f: Series, volume: f64| (volume * f[1]).powi(2) / 2.0;
    let together = |f: Series, volume: f64| volume * f[2];
    let shown = |part: &dyn Fn(Series) -> f64| f.map_or(PENDING.into(), |f| significant(part(f), 2));
    let rows = [
        ["V".into(), volume.to_string()],
        ["independent (V f₁)²/2".into(), shown(&|f| apart(f, volume))],
        ["connected V f₂".into(), shown(&|f| together(f, volume))],
        ["their sum Z₂/Z₀".into(), shown(&|f| apart(f, volume) + together(f, volume))],
        Default::default(),
        ["f₁".into(), stage.free_energy(1, 3)],
        ["f₂".into(), stage.free_energy(2, 3)],
    ];

    let volumes = [4.0, 1e5];
    let mut panel =
        stage.panel(axis("V", Scale::Log10, volumes), axis("The parts of Z₂/Z₀", Scale::Log10, [1e-3, 1e6]));
    let line = |label: &str, colour: usize, part: &dyn Fn(Series, f64) -> f64| {
        let ends = f.into_iter().flat_map(|f| volumes.map(|volume| Point::bare(volume, part(f, volume))));
        Curve::new(label, Style::Line, Some(colour), ends)
    };
    panel.curves = vec![line("independent", 1, &apart), line("connected", 0, &together)];
    panel.marks.push((volume, String::new()));
    Content { panels: vec![panel], numbers: numbers("Two plaquettes", [table(rows)]) }
}

pub fn logarithm(stage: &Stage) -> Content {
    let volume = stage.study.model.lattice.volume();
    let betas = [0.0, 2.0];
    let mut panel = stage.panel(axis("β", Scale::Linear, betas), axis("ln(Z/Z₀)/V", Scale::Linear, [0.0, 0.16]));
    if let Some(f) = free_energy(stage).map(|f| f + -f[0]) {
        panel.curves.push(Curve::of_function("ln Z expanded", Style::Line, Some(0), betas, |beta| f.at(beta)));
        let z = volume.is_finite().then(|| (f * volume).exp());
        let of_z =
            |z: Series| Curve::of_function("Z expanded", Style::Line, Some(1), betas, |beta| z.at(beta).ln() / volume);
        panel.curves.extend(z.map(of_z));
    }
    Content::of_panel(panel)
}
