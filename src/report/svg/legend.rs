//! One legend for all panels of a figure, in which a colour means one thing.

use itertools::Itertools;

use crate::report::figure::{Curve, Panel};
use crate::study::Subject;

/// Each panel counts its colours from 0. Here curves that share a colour in their panel are named after the first
/// of them, and each name gets a colour of its own. Those of a diagram were chosen to stand out from a map, and stay.
pub fn with_common_colours(panels: &[Panel]) -> Vec<Panel> {
    let mut names: Vec<&str> = Vec::new();
    let mut recoloured = panels.to_vec();
    for (panel, new) in panels.iter().zip(&mut recoloured).filter(|(panel, _)| panel.subject != Subject::Map) {
        for curve in &mut new.curves {
            let Some(first) = panel.curves.iter().find(|first| first.colour.is_some() && first.colour == curve.colour)
            else {
                continue;
            };
            if !names.contains(&&*first.label) {
                names.push(&first.label);
            }
            curve.colour = names.iter().position(|name| *name == first.label);
        }
    }
    recoloured
}

/// Each label once. One that goes with several colours, such as that of the fits, is drawn in ink.
pub fn entries(panels: &[Panel]) -> Vec<Curve> {
    let all = || panels.iter().flat_map(|panel| &panel.curves).filter(|curve| !curve.points.is_empty());
    let first_of_each = panels.iter().flat_map(Panel::legend).unique_by(|curve| &curve.label);
    let entry = |curve: &Curve| {
        let alike = || all().filter(|other| other.label == curve.label);
        let has_one_colour = alike().all(|other| other.colour == curve.colour);
        // The first sum is often that at β = 0, whose model is drawn unlike the others.
        let style = alike().next_back().map_or(curve.style, |last| last.style);
        Curve::new(&curve.label, style, curve.colour.filter(|_| has_one_colour), [])
    };
    first_of_each.sorted_by_key(|curve| curve.rank_in_a_legend()).map(entry).collect()
}
