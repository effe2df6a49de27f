//! The gauge field: the weight of one plaquette, and the integrals over one link.

use std::sync::OnceLock;

use itertools::chain;

use super::stage::{Stage, axis, table};
use crate::explorer::picture::views::numbers;
use crate::explorer::picture::{Content, TextBlock};
use crate::report::figure::{Curve, Point, Scale, Style};
use crate::report::notation::{significant, subscript, superscript, with_error};
use crate::sampling::{Links, Mean};
use crate::series::Series;
use crate::theory::Model;

const RANDOM_LINKS: usize = 12_000;
const LINKS_DRAWN: usize = 1500;
const SEED: u64 = 1;

pub fn action(stage: &Stage) -> Content {
    let Model { colors, nmax, .. } = stage.study.model;
    let beta = stage.selection.beta();
    let coupling = if beta == 0.0 { "∞".into() } else { significant(2.0 * colors as f64 / beta, 3) };
    let formulas = [
        "Z = ∫ dU dχ̄ dχ exp(−S)",
        "−S = β × (sum of all P)",
        "\u{a0}\u{a0}\u{a0}+ χ̄ (2m + hops) χ",
        "P = Re tr(U U U† U†)/Nc",
        "hop = ±U or ±U†,",
        "\u{a0}\u{a0}\u{a0}times exp(±μ) in time",
    ];
    let blocks = formulas.map(|formula| TextBlock::Prose(formula.into()));
    let coupling = TextBlock::Headline(format!("g² = 2Nc/β = {coupling}"));

    // The series is that of the exponent β P, as a series in β.
    let series = |plaquette: f64| Series::from_fn(nmax, |n| if n == 1 { plaquette } else { 0.0 }).exp().at(beta);
    let range = [-0.5, 1.0];
    let mut panel =
        stage.panel(axis("P", Scale::Linear, range), axis("Weight of a plaquette", Scale::Linear, [0.0, 8.0]));
    panel.curves = vec![
        Curve::of_function("exp(βP)", Style::Line, Some(0), range, |plaquette| (beta * plaquette).exp()),
        Curve::of_function(format!("series to order {nmax}"), Style::Line, Some(1), range, series),
    ];
    Content { panels: vec![panel], numbers: numbers("The action", chain(blocks, [coupling])) }
}

/// Each group's are drawn once.
fn links(model: &Model) -> &'static Links {
    const COLORS: usize = Model::MAX_COLORS + 1;
    static DRAWN: [[OnceLock<Links>; COLORS]; 2] = [const { [const { OnceLock::new() }; COLORS] }; 2];
    DRAWN[usize::from(model.group.has_baryons())][model.colors]
        .get_or_init(|| Links::new(model.group, model.colors, RANDOM_LINKS, SEED))
}

fn sampled(mean: Option<Mean>) -> String {
    mean.map_or(String::new(), |mean| with_error(mean.value, mean.error, 4))
}

pub fn haar(stage: &Stage) -> Content {
    let model = &stage.study.model;
    let links = links(model);
    let mean = |quarks: i32, antiquarks: i32| sampled(links.moment(quarks, antiquarks));
    let of_quarks = |quarks: i32| {
        let name = if quarks == 1 { "tr U".into() } else { format!("(tr U){}", superscript(quarks)) };
        let survivor = match quarks / model.colors as i32 {
            _ if !model.group.has_baryons() || quarks % model.colors as i32 != 0 => "nothing",
            1 => "a baryon",
            _ => "baryons",
        };
        [name, mean(quarks, 0), survivor.into()]
    };
    let header = ["of", "mean", "leaves"].map(String::from);
    let meson = ["tr U tr U†".into(), mean(1, 1), "a meson".into()];
    let rows = chain([header, meson], (1..=model.colors.max(4) as i32).map(of_quarks));

    let across = axis("Re", Scale::Linear, [-4.2, 4.2]);
    let mut panel = stage.panel(across, axis("tr U in the complex plane", Scale::Linear, [-3.0, 3.0]));
    let points = links.traces().take(LINKS_DRAWN).map(|trace| Point::bare(trace.re, trace.im));
    panel.curves.push(Curve::new("", Style::Dots, Some(0), points));
    let title = format!("{RANDOM_LINKS} random links of {}", model.group_name());
    Content { panels: vec![panel], numbers: numbers(title, [table(rows)]) }
}

/// The integral over a pair, and the weights of dimers that follow from it.
pub fn pairs(stage: &Stage) -> Content {
    let model = &stage.study.model;
    let (links, colors) = (links(model), model.colors);
    if colors < 2 {
        return Content::needing("at least two colours");
    }
    let pair = |indices @ [i, j, k, l]: [usize; 4]| {
        let [ij, kl] = [[i, j], [k, l]].map(|own| own.map(|index| subscript(index + 1)).concat());
        let (exact, meaning) =
            if i == l && j == k { (format!("1/{colors}"), "colours match") } else { ("0".into(), "") };
        [format!("U{ij} U†{kl}"), sampled(links.pair(indices)), exact, meaning.into()]
    };
    let factorial = |count: usize| (1..=count).product::<usize>();
    let dimers = |count: usize| {
        let orderings = factorial(count).pow(2) as f64;
        let mean =
            links.squared_minor(count).map(|own| Mean { value: own.value / orderings, error: own.error / orderings });
        let exact = factorial(colors) * factorial(count) / factorial(colors - count);
        let meaning = format!("the weight of {count} dimer{}", if count == 1 { "" } else { "s" });
        [format!("|{count}×{count} minor|²/{count}!²"), sampled(mean), format!("1/{exact}"), meaning]
    };
    let header = ["mean of", "sampled", "exact", ""].map(String::from);
    let rows = chain!(
        [header],
        [[0, 1, 1, 0], [0, 1, 0, 1], [0, 0, 1, 1]].map(pair),
        [Default::default()],
        (1..=colors).map(dimers)
    );
    let blocks = [TextBlock::Headline("∫dU U_ij U†_kl = δ_il δ_jk / Nc".into()), table(rows)];
    let title = format!("{RANDOM_LINKS} random links of {}", model.group_name());
    Content { panels: Vec::new(), numbers: numbers(title, blocks) }
}
