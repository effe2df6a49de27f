//! The run files in `presets/`, built into the program.

use super::parse::{same_name, unknown};
use super::{Form, Study};
use crate::error::Result;

macro_rules! presets {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../presets/", $name, ".ron")))),*] };
}

/// The paper's figures carry its labels, in its order.
const PRESETS: &[(&str, &str)] = presets![
    "default",
    "coeff_vs_mu_2x2_OS",
    "8x8",
    "s_values",
    "obs_L32",
    "full_chiral_condensate_and_baryon_density",
    "coeff_vs_D",
    "coeff",
    "coeff_vs_m",
    "coeff_vs_V",
    "cc1",
    "f_2x2_Nf2",
    "contour",
    "fi_vs_mub_L32",
    "f0_ip",
    "schemes",
    "three_dimensions",
    "four_dimensions",
    "diagram_2d",
    "diagram_3d",
    "diagram_4d",
    "diagram_mass",
    "monomer_dimer",
    "infinite",
    "infinite_mu_c",
    "infinite_sigma",
    "cold_3d",
    "cold_4d",
    "hadrons",
    "qcd",
    "qcd_3d",
    "end_point",
];

pub fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|preset| preset.0)
}

/// Also accepts the paper's labels as they stand, such as `fig:obs_L=32`.
pub fn named(name: &str, form: Form) -> Result<Study> {
    let short = name.trim_start_matches("fig:").split("_m=").next().unwrap_or_default().replace('=', "");
    match PRESETS.iter().find(|preset| same_name(preset.0, &short)) {
        Some((_, text)) => Ok(Study::parse(text, form)?),
        None => Err(unknown("preset or file", name, &names().collect::<Vec<_>>()).into()),
    }
}
