//! The parameters that the sidebar lists, and how each is shown, stepped and typed.

use itertools::Itertools;
use strum::VariantArray;

use super::keys::Step;
use crate::Params;
use crate::analysis::Line;
use crate::error::{Result, require};
use crate::report::notation::{significant, subscript};
use crate::study::{Field, Study, number, number_text, whole};
use crate::theory::Lattice;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Knob {
    /// All extents at once.
    Size,
    Time,
    Space,
    Dimension,
    Nmax,
    Bond,
    Mass(usize),
    Mu,
    Isospin,
    Range,
    Beta,
    Colors,
    Flavours,
    Scheme,
    Truncation,
    Weights,
    Blocking,
    Restriction,
}

/// Where the picture stands in μ, which decides how far a step in μ goes.
#[derive(Clone, Copy)]
pub struct Viewpoint {
    pub chosen: f64,
    pub range: [f64; 2],
}

impl Knob {
    pub fn all(study: &Study) -> Vec<Self> {
        use Knob::*;
        let two = study.base.flavours() == 2;
        let rows =
            [Size, Time, Space, Dimension, Nmax, Bond, Mass(0), Mass(1), Mu, Isospin, Range, Beta, Colors, Flavours];
        let rows = rows.into_iter().filter(|knob| two || !matches!(knob, Mass(1) | Isospin));
        rows.chain([Scheme, Truncation, Weights, Blocking, Restriction]).collect()
    }

    /// The field that holds it.
    fn field(self, study: &Study) -> Field {
        match self {
            Self::Size | Self::Time | Self::Space | Self::Dimension => Field::Lattice,
            Self::Nmax => Field::Nmax,
            Self::Bond => Field::Bond,
            Self::Mass(_) | Self::Flavours => Field::Mass,
            Self::Mu if study.base.flavours() == 2 => Field::MuB,
            Self::Mu => Field::Mu,
            Self::Isospin => Field::MuI,
            Self::Range => Field::Range,
            Self::Beta => Field::Beta,
            Self::Colors => Field::Colors,
            Self::Scheme => Field::Scheme,
            Self::Truncation => Field::Truncation,
            Self::Weights => Field::Weights,
            Self::Blocking => Field::Blocking,
            Self::Restriction => Field::NR,
        }
    }

    pub fn name(self, study: &Study) -> String {
        match self {
            Self::Time => "Lt".into(),
            Self::Space => "Ls".into(),
            Self::Dimension => "d".into(),
            Self::Flavours => "Nf".into(),
            Self::Truncation => "trunc.".into(),
            Self::Blocking => "block.".into(),
            Self::Mass(flavour) if study.base.flavours() == 2 => format!("m{}", subscript(flavour + 1)),
            _ => self.field(study).symbol(),
        }
    }

    pub fn help(self, study: &Study) -> &'static str {
        match self {
            Self::Time => "The extent in time, which sets the temperature T = 1/Lt",
            Self::Space => "The extent in each direction of space; V = Lt Ls^(d−1)",
            Self::Dimension => "Dimensions, 2 to 4; a tensor has 2d legs, so D must shrink as d grows",
            Self::Flavours => "Staggered flavours, 1 or 2; each brings a factor det D(m, μ)",
            Self::Mu => "Chemical potential, e^±μ on time hops; type auto to follow the transition",
            _ => self.field(study).help().1,
        }
    }

    pub fn value(self, study: &Study, viewpoint: Option<Viewpoint>) -> String {
        let (params, extents) = (&study.base, study.base.lattice.extents());
        match self {
            Self::Time => extents[0].to_string(),
            Self::Space => extents[1..].iter().dedup().join("x"),
            Self::Dimension => extents.len().to_string(),
            Self::Flavours => params.flavours().to_string(),
            Self::Mass(flavour) => number_text(params.mass[flavour]),
            Self::Mu if study.scene.follow => {
                viewpoint.map_or("auto".into(), |viewpoint| format!("auto {:.6}", viewpoint.chosen))
            }
            Self::Mu => short(position(study)),
            Self::Isospin => short(isospin(study)),
            Self::Range => study.range.map_or("auto".into(), |ends| ends.map(short).join(":")),
            Self::Beta => study.get(Field::Beta).unwrap_or("0".into()),
            Self::Restriction => params.restriction().map_or("–".into(), |n_r| n_r.to_string()),
            _ => study.get(self.field(study)).unwrap_or_default(),
        }
    }

    /// The text that, if typed, moves the value one step.
    pub fn stepped(self, study: &Study, step: Step, viewpoint: Viewpoint) -> String {
        let (params, method, extents) = (&study.base, study.base.method, study.base.lattice.extents());
        let doubled = |extent: usize| if step == Step::Up { 2 * extent } else { extent / 2 };
        let counted =
            |count: usize, by: usize| count.saturating_add_signed(step.sign() as isize * by as isize).to_string();
        let moved = |value: f64, size: f64| rounded(value + step.sign() * size, size);
        let [from, to] = viewpoint.range;
        match self {
            Self::Size => extents.iter().copied().map(doubled).join("x"),
            Self::Time => doubled(extents[0]).to_string(),
            Self::Space => extents[1..].iter().copied().map(doubled).join("x"),
            Self::Dimension => counted(extents.len(), 1),
            Self::Nmax => counted(params.nmax, 1),
            // A quarter of the power of two at or below D, so that up and down undo each other.
            Self::Bond => counted(
                params.bond,
                ((1_usize << (params.bond - usize::from(step == Step::Down)).max(1).ilog2()) / 4).max(1),
            ),
            Self::Mass(flavour) => {
                number_text(moved(params.mass[flavour], octave_step(params.mass[flavour], step, 0.05)).max(0.0))
            }
            Self::Mu => number_text(moved(viewpoint.chosen, round_step((to - from) / 20.0))),
            Self::Isospin => number_text(moved(isospin(study), 0.05)),
            Self::Range => zoomed(viewpoint, if step == Step::Up { 2.0 } else { 0.5 }, 0.0),
            Self::Beta => {
                let beta = study.betas.last().copied().unwrap_or(0.0);
                number_text(moved(beta, octave_step(beta, step, 0.02)).max(0.0))
            }
            Self::Colors => counted(params.colors, 1),
            Self::Flavours => counted(params.flavours(), 1),
            Self::Scheme => neighbour(method.scheme, step),
            Self::Truncation => neighbour(method.truncation, step),
            Self::Weights => neighbour(method.weights, step),
            Self::Blocking => neighbour(method.blocking, step),
            Self::Restriction => counted(params.restriction().unwrap_or(0), 1),
        }
    }

    /// Sets the value, and moves others along where they would no longer be allowed.
    pub fn set(self, study: &mut Study, text: &str) -> Result<()> {
        let (field, before) = (self.field(study), study.base.clone());
        let (extents, name) = (before.lattice.extents(), self.name(study));
        let text = match self {
            Self::Size | Self::Space if !text.contains(['x', 'X', '×']) => {
                let time = if self == Self::Size { text.to_string() } else { extents[0].to_string() };
                format!("{time}x{}", vec![text; extents.len() - 1].join("x"))
            }
            Self::Space => format!("{}x{text}", extents[0]),
            Self::Time => format!("{}x{}", whole(name, text)?, extents[1..].iter().join("x")),
            Self::Dimension => {
                let dimension = whole(name, text)?;
                require!((2..=4).contains(&dimension), "d = {dimension} is not allowed: use 2, 3 or 4");
                Lattice::new(&(0..dimension).map(|i| extents[i.min(extents.len() - 1)]).collect_vec())?.to_string()
            }
            Self::Mass(flavour) => {
                let mut masses = before.mass.clone();
                masses[flavour] = number("mass", text)?;
                masses.into_iter().map(number_text).join(",")
            }
            Self::Flavours => {
                let flavours = whole(name, text)?;
                require!((1..=2).contains(&flavours), "Nf = {flavours} is not allowed: use 1 or 2");
                if flavours == before.flavours() {
                    return Ok(());
                }
                study.set_everywhere(Field::Mu, &number_text(study.params()?.mu[0]))?;
                study.set_everywhere(Field::Range, "auto")?;
                vec![number_text(before.mass[0]); flavours].join(",")
            }
            Self::Mu if text.trim().eq_ignore_ascii_case("auto") => {
                study.scene.follow = true;
                return Ok(());
            }
            _ => text.to_string(),
        };
        study.set_everywhere(field, &text)?;
        study.scene.follow &= self != Self::Mu || text.contains(':');
        if self == Self::Nmax {
            study.set_everywhere(Field::NR, "auto")?;
        }
        let highest = if self == Self::Flavours && study.base.flavours() > before.flavours() {
            1
        } else {
            study.base.highest_nmax()
        };
        if self != Self::Nmax && study.base.nmax > highest {
            Self::Nmax.set(study, &highest.to_string())?;
        }
        Ok(())
    }
}

fn resolved(study: &Study) -> Params {
    study.params().unwrap_or_default()
}

/// The chosen μ, or μ_B, as the study has it.
pub fn position(study: &Study) -> f64 {
    study.baryon.unwrap_or_else(|| Line::through(&resolved(study)).position(&resolved(study).mu))
}

fn isospin(study: &Study) -> f64 {
    study.isospin.or(Line::through(&resolved(study)).isospin).unwrap_or(0.0)
}

/// The range scaled about the chosen μ, or its middle, and moved by a share of its width.
pub fn zoomed(Viewpoint { chosen, range: [from, to] }: Viewpoint, factor: f64, shift: f64) -> String {
    let centre = if (from..=to).contains(&chosen) { chosen } else { (from + to) / 2.0 };
    let width = (to - from).max(1e-10);
    [from, to]
        .map(|end| {
            number_text(rounded(centre + (end - centre) * factor + shift * width, round_step(factor * width / 100.0)))
        })
        .join(":")
}

fn short(value: f64) -> String {
    Some(number_text(value)).filter(|text| text.len() <= 11).unwrap_or_else(|| significant(value, 9))
}

/// 1, 2 or 5 times a power of ten, at most `size`.
fn round_step(size: f64) -> f64 {
    let decade = 10_f64.powf(size.max(1e-14).log10().floor());
    decade * [5.0, 2.0].into_iter().find(|factor| factor * decade <= size).unwrap_or(1.0)
}

/// `smallest` below 1, and a quarter of the power of two below the value above that.
fn octave_step(value: f64, step: Step, smallest: f64) -> f64 {
    let inside = value * (1.0 + 1e-9 * step.sign());
    if inside < 1.0 { smallest } else { inside.log2().floor().exp2() / 4.0 }
}

/// The nearest multiple of `size`, without the stray digits of binary arithmetic.
fn rounded(value: f64, size: f64) -> f64 {
    format!("{:.12e}", (value / size).round() * size).parse().unwrap_or(value)
}

fn neighbour<T: VariantArray + PartialEq + ToString>(current: T, step: Step) -> String {
    let position = T::VARIANTS.iter().position(|variant| *variant == current).unwrap_or(0);
    T::VARIANTS[step.around(position, T::VARIANTS.len())].to_string()
}
