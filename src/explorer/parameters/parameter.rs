//! The parameters that the side bar lists, and how each is shown, stepped and typed.

use itertools::Itertools;

use super::stepping::{Nudge, Viewpoint, counted, moved, turned};
use crate::analysis::Line;
use crate::error::{Result, require};
use crate::observables::Observable;
use crate::report::notation::{significant, subscript};
use crate::study::{Field, JobKind, Role, Setting, Stepping, Study, Value, View, number, number_text, whole};
use crate::theory::{Flavour, Lattice};

/// The keys add these one by one.
const EXTRAS: [Observable; 3] = [Observable::ChiM, Observable::ChiMu, Observable::Plaquette];

/// A row of the side bar.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Parameter {
    /// All extents at once.
    #[default]
    Size,
    Time,
    Space,
    Dimension,
    Mass(Flavour),
    Mu,
    Isospin,
    Range,
    Beta,
    Flavours,
    /// The observables beyond the usual ones.
    Extras,
    /// A field that keys can step.
    Field(Field),
}

/// The parts of the side bar, in their order.
#[derive(Clone, Copy, Debug, PartialEq, strum::Display)]
pub enum Group {
    Lattice,
    Accuracy,
    Physics,
    /// The switches for experts.
    Method,
}

/// What stepping a parameter or typing its value does to a study.
pub enum Edit {
    Set(Setting),
    SetFlavours(usize),
    /// Lets the chosen μ be the half-height point.
    FollowTransition,
}

impl Parameter {
    pub const MASS: Self = Self::Mass(Flavour::FIRST);
    pub const NMAX: Self = Self::Field(Field::Nmax);
    pub const BOND: Self = Self::Field(Field::Bond);
    pub const GAMMA: Self = Self::Field(Field::Gamma);

    /// The rows with a place of their own, and then every other field that keys can step.
    pub fn all(study: &Study) -> Vec<Self> {
        use Parameter::{Beta, Dimension, Flavours, Isospin, Mass, Mu, Range, Size, Space, Time};
        let mut rows = vec![Size, Time, Space, Dimension, Self::NMAX, Self::BOND];
        rows.extend(study.model.each_flavour().map(Mass));
        rows.push(Mu);
        rows.extend((study.model.flavours() == 2).then_some(Isospin));
        rows.extend([Range, Beta, Self::Field(Field::Colors), Flavours, Self::GAMMA, Self::Field(Field::Group)]);
        let stepped = Field::all().filter(|field| field.info().stepping.is_some()).map(Self::Field);
        let others = stepped.filter(|parameter| !rows.contains(parameter)).collect_vec();
        [rows, others, vec![Self::Extras]].concat()
    }

    /// The field that holds it.
    pub fn field(self, study: &Study) -> Field {
        match self {
            Self::Size | Self::Time | Self::Space | Self::Dimension => Field::Lattice,
            Self::Mass(_) | Self::Flavours => Field::Mass,
            Self::Mu if study.model.flavours() == 2 => Field::MuB,
            Self::Mu => Field::Mu,
            Self::Isospin => Field::MuI,
            Self::Range => Field::Range,
            Self::Beta => Field::Beta,
            Self::Extras => Field::Observables,
            Self::Field(field) => field,
        }
    }

    pub fn group(self) -> Group {
        match self {
            Self::Size | Self::Time | Self::Space | Self::Dimension => Group::Lattice,
            Self::Field(Field::Nmax | Field::Bond) => Group::Accuracy,
            Self::Field(field) if field.info().role == Role::Method => Group::Method,
            Self::Extras => Group::Method,
            _ => Group::Physics,
        }
    }

    /// Its symbol.
    pub fn name(self, study: &Study) -> String {
        match self {
            Self::Time => "Lt".into(),
            Self::Space => "Ls".into(),
            Self::Dimension => "d".into(),
            Self::Flavours => "Nf".into(),
            Self::Extras => "extras".into(),
            Self::Mass(flavour) if study.model.flavours() == 2 => format!("m{}", subscript(flavour.number())),
            _ => self.field(study).symbol().into(),
        }
    }

    /// Such as `mass m`.
    pub fn label(self, study: &Study) -> String {
        let word = match self {
            Self::Size => "size",
            Self::Time => "time",
            Self::Space => "space",
            Self::Dimension => "dimensions",
            Self::Mass(_) => "mass",
            Self::Mu => "potential",
            Self::Isospin => "isospin",
            Self::Beta => "coupling",
            Self::Flavours => "flavours",
            Self::Field(Field::Nmax) => "order",
            Self::Field(Field::Bond) => "bond",
            Self::Field(Field::Colors) => "colours",
            Self::Field(Field::Gamma) => "anisotropy",
            Self::Range | Self::Extras | Self::Field(_) => return self.name(study),
        };
        format!("{word} {}", self.name(study))
    }

    pub fn help(self, study: &Study) -> &'static str {
        match self {
            Self::Time => "The extent in time, which sets the temperature T = γ²/Lt",
            Self::Space => "The extent in each direction of space; the step beyond the largest is infinite",
            Self::Dimension => "Dimensions, 2 to 4; beyond 2 space becomes infinite, where clusters solve it",
            Self::Flavours => "Staggered flavours, 1 or 2; each brings a factor det D(m, μ)",
            Self::Extras => "Further observables for views 3 to 5: χ_m, χ_μ and the plaquette P",
            Self::Mu => "Chemical potential, e^±μ on time hops; type auto to follow the transition",
            _ => self.field(study).info().help,
        }
    }

    /// The value as the side bar shows it.
    pub fn shown(self, study: &Study, viewpoint: Option<Viewpoint>) -> String {
        let names = study.model.lattice.names_of_extents().collect_vec();
        match self {
            Self::Size => study.model.lattice.to_string(),
            Self::Time => names[0].clone(),
            Self::Space => names[1..].iter().dedup().join("x"),
            Self::Dimension => names.len().to_string(),
            Self::Flavours => study.model.flavours().to_string(),
            Self::Mass(flavour) => number_text(study.model.mass[flavour.index()]),
            Self::Extras if extras(study).count() == 0 => "none".into(),
            Self::Extras => extras(study).map(|extra| extra.info().symbol).join(","),
            Self::Mu if study.scene.follow => viewpoint.map_or("auto".into(), |at| format!("auto {:.6}", at.chosen)),
            Self::Mu => short(position(study)),
            Self::Isospin => short(isospin(study)),
            Self::Range => study.range.map_or("auto".into(), |ends| ends.map(short).join(":")),
            Self::Beta => study.setting(Field::Beta).map_or("0".into(), |betas| betas.value.to_string()),
            Self::Field(field) => match study.value_in_effect(field) {
                Value::Unset => "–".into(),
                value => value.to_string(),
            },
        }
    }

    /// What one key press does.
    pub fn nudged(self, study: &Study, nudge: Nudge, viewpoint: Viewpoint) -> Result<Edit> {
        let (extents, dimension) = (extents(study), study.model.lattice.dimension());
        let number = |value: f64, smallest| turned(&Value::Number(value), Stepping::Number { smallest }, &[], nudge);
        let value = match self {
            Self::Time if study.model.lattice.is_infinite() && study.model.lattice != Lattice::infinite() => {
                return lattice([&[stepped_time(extents[0], nudge)], &extents[1..]].concat());
            }
            Self::Size => return stepped_extents(study, 0..dimension, nudge),
            Self::Time => return stepped_extents(study, 0..1, nudge),
            Self::Space => return stepped_extents(study, 1..dimension, nudge),
            Self::Dimension => return in_dimensions(study, counted(dimension, 1, nudge)),
            Self::Flavours => return Ok(Edit::SetFlavours(counted(study.model.flavours(), 1, nudge))),
            Self::Mass(flavour) => {
                // The end point of a diagram moves fast.
                let mass = study.model.mass[flavour.index()];
                masses(study, flavour, number(mass, if shows_a_plane(study) && mass < 0.199 { 0.005 } else { 0.05 }))
            }
            Self::Extras => {
                let offered = &EXTRAS[..EXTRAS.len() - usize::from(study.model.nmax == 0)];
                let count = counted(extras(study).count(), 1, nudge).min(offered.len());
                return Ok(Edit::Set(Field::Observables.with([&Observable::USUAL, &offered[..count]].concat())));
            }
            Self::Mu => Value::Number(viewpoint.nudged(nudge)),
            Self::Isospin => Value::Number(moved(isospin(study), 0.05, nudge)),
            Self::Range => Value::Range(viewpoint.zoomed(nudge.sign().exp2(), 0.0)),
            Self::Beta => number(study.betas.last().copied().unwrap_or(0.0), 0.02),
            Self::Field(field) => {
                let stepping = field.info().stepping.unwrap_or(Stepping::Count);
                turned(&study.value_in_effect(field), stepping, &field.info().slot.choices(), nudge)
            }
        };
        Ok(self.set_to(study, value))
    }

    /// What typing `text` does.
    pub fn typed(self, study: &Study, text: &str) -> Result<Edit> {
        let extents = extents(study);
        let name = self.name(study);
        let is_one_extent = !text.contains(['x', 'X', '×', '^']);
        let extent = |text: &str| match text.parse::<Lattice>() {
            Ok(square) if square.extent(0).is_none() => Ok(None),
            _ => whole(&name, text).map(Some),
        };
        match self {
            Self::Size if is_one_extent => lattice(vec![extent(text)?; extents.len()]),
            Self::Time => lattice([&[extent(text)?], &extents[1..]].concat()),
            Self::Space if is_one_extent => {
                lattice([&extents[..1], &[extent(text)?].repeat(extents.len() - 1)].concat())
            }
            Self::Space => {
                let time = study.model.lattice.names_of_extents().next().unwrap_or_default();
                Ok(Edit::Set(Field::Lattice.parse(&format!("{time}x{text}"))?))
            }
            Self::Dimension => in_dimensions(study, whole(name, text)?),
            Self::Flavours => Ok(Edit::SetFlavours(whole(name, text)?)),
            Self::Mass(flavour) => Ok(self.set_to(study, masses(study, flavour, Value::Number(number("mass", text)?)))),
            Self::Mu if text.trim().eq_ignore_ascii_case("auto") => Ok(Edit::FollowTransition),
            // A pasted row has spaces between its cells.
            Self::Beta => Ok(Edit::Set(Field::Beta.parse(&text.replace(',', " ").split_whitespace().join(","))?)),
            _ => Ok(Edit::Set(self.field(study).parse(text)?)),
        }
    }

    pub fn set_to(self, study: &Study, value: Value) -> Edit {
        Edit::Set(Setting { field: self.field(study), value })
    }
}

impl Edit {
    pub fn range(ends: Option<[f64; 2]>) -> Self {
        Self::Set(Field::Range.with(ends))
    }

    /// Also moves other values along where they would no longer be allowed.
    pub fn apply(self, study: &mut Study) -> Result<()> {
        match self {
            Self::FollowTransition => study.scene.follow = true,
            Self::SetFlavours(flavours) if flavours == study.model.flavours() => {}
            Self::SetFlavours(flavours) => {
                require!((1..=2).contains(&flavours), "Nf = {flavours} is not allowed: use 1 or 2");
                let before = study.resolved_model()?;
                study.set_everywhere(&Field::Mu.with(before.mu[0]))?;
                study.set_everywhere(&Field::Mass.with(vec![before.mass[0]; flavours]))?;
                // One flavour is plotted against μ and two against μ_B, so no axis carries over.
                Self::range(None).apply(study)?;
                study.scene.locks.clear();
                lower_nmax(study)?;
            }
            Self::Set(setting) => {
                study.set_everywhere(&setting)?;
                match setting.field {
                    Field::Mu | Field::MuB => study.scene.follow = false,
                    Field::Group if study.model.group.has_baryons() => {
                        study.set_everywhere(&Field::Colors.with(study.model.colors.max(2)))?
                    }
                    Field::Nmax => study.set_everywhere(&Field::NR.with(None::<usize>))?,
                    _ => lower_nmax(study)?,
                }
            }
        }
        Ok(())
    }
}

fn extras(study: &Study) -> impl Iterator<Item = Observable> {
    study.observables.iter().copied().filter(|observable| !Observable::USUAL.contains(observable))
}

fn lower_nmax(study: &mut Study) -> Result<()> {
    let highest = study.model.highest_nmax();
    if study.model.nmax > highest { Edit::Set(Field::Nmax.with(highest)).apply(study) } else { Ok(()) }
}

/// Time first. `None` is infinite.
type Extents = Vec<Option<usize>>;

fn extents(study: &Study) -> Extents {
    (0..study.model.lattice.dimension()).map(|axis| study.model.lattice.extent(axis)).collect()
}

fn parsed(extents: &[Option<usize>]) -> Result<Lattice> {
    extents.iter().map(|extent| extent.map_or("inf".into(), |extent| extent.to_string())).join("x").parse()
}

fn lattice(extents: Extents) -> Result<Edit> {
    Ok(Edit::Set(Field::Lattice.with(parsed(&extents)?)))
}

/// Doubles or halves those of some axes. Infinite space is the step beyond the largest, and a step back from it gives
/// the largest finite lattice.
fn stepped_extents(study: &Study, axes: std::ops::Range<usize>, nudge: Nudge) -> Result<Edit> {
    let mut extents = extents(study);
    let leaves_infinity = nudge == Nudge::Down && extents[axes.clone()].contains(&None);
    if leaves_infinity {
        return within_the_largest(&extents.iter().map(|extent| extent.or(Some(Lattice::MAX_EXTENT))).collect_vec());
    }
    for extent in extents[axes.clone()].iter_mut().flatten() {
        *extent = if nudge == Nudge::Up { 2 * *extent } else { halved(*extent) };
    }
    let stepped = lattice(extents.clone());
    if stepped.is_ok() || nudge == Nudge::Down || axes.end == 1 {
        return stepped;
    }
    let time = extents[0].filter(|&extent| axes.start > 0 && extent <= QUICK_TIME);
    lattice([vec![time], vec![None; extents.len() - 1]].concat())
}

/// The longest Lt that gives a curve in infinite space in seconds. Keys pass from it to T = 0.
const QUICK_TIME: usize = 4;

fn stepped_time(extent: Option<usize>, nudge: Nudge) -> Option<usize> {
    match nudge {
        Nudge::Up => extent.map(|extent| extent + 2).filter(|&extent| extent <= QUICK_TIME),
        Nudge::Down => Some(extent.map_or(QUICK_TIME, halved)),
    }
}

/// An odd half is rounded up. Half of 2 is left to be refused.
fn halved(extent: usize) -> usize {
    if extent == 2 { 1 } else { (extent / 2).next_multiple_of(2) }
}

/// More dimensions get infinite space if the theory allows that. Otherwise new directions get the extent of the last.
fn in_dimensions(study: &Study, dimension: usize) -> Result<Edit> {
    require!((2..=4).contains(&dimension), "d = {dimension} is not allowed: use 2, 3 or 4");
    let mut extents = extents(study);
    let is_more = dimension > extents.len();
    extents.resize(dimension, extents[extents.len() - 1]);
    let mut task = study.task_for(JobKind::Point)?;
    task.model.lattice = parsed(&extents.iter().map(|extent| extent.map(|extent| extent.min(8))).collect_vec())?;
    match task.in_infinite_space() {
        Some(infinite) if is_more => Ok(Edit::Set(Field::Lattice.with(infinite.model.lattice))),
        None if dimension > 2 => within_the_largest(&extents.iter().map(|extent| extent.or(Some(8))).collect_vec()),
        _ => within_the_largest(&extents),
    }
}

/// The longest are halved until the lattice is not too large.
fn within_the_largest(extents: &[Option<usize>]) -> Result<Edit> {
    let capped = |most: usize| lattice(extents.iter().map(|extent| extent.map(|extent| extent.min(most))).collect());
    let longest = extents.iter().flatten().copied().max();
    let limits = std::iter::successors(longest, |&most| (most > 2).then(|| halved(most)));
    limits.map(capped).find(Result::is_ok).unwrap_or_else(|| capped(2))
}

/// The masses with that of one flavour replaced.
fn masses(study: &Study, flavour: Flavour, mass: Value) -> Value {
    let mut masses = study.model.mass.iter().copied().map(Value::Number).collect_vec();
    masses[flavour.index()] = mass;
    Value::List(masses)
}

/// Whether a study describes a figure of its own, which the sweep view shows.
pub fn has_figure(study: &Study) -> bool {
    !(study.sweep.is_empty() && study.parts.is_empty() && study.plots.is_empty())
}

/// Whether the study is one phase diagram of the bulk, which follows the keys as curves do.
pub fn is_a_plane(study: &Study) -> bool {
    study.job == Some(JobKind::Diagram) && !has_figure(study) && study.solver.abilities(&study.model).has_potentials
}

pub fn shows_a_plane(study: &Study) -> bool {
    view_of(study) == View::Sweep && is_a_plane(study)
}

pub fn view_of(study: &Study) -> View {
    study.scene.view.unwrap_or(View::Overview)
}

/// The chosen μ, or μ_B, as the study has it.
pub fn position(study: &Study) -> f64 {
    let model = study.resolved_model().unwrap_or_default();
    study.baryon.unwrap_or_else(|| Line::through(&model).position(&model.mu))
}

fn isospin(study: &Study) -> f64 {
    study.isospin.or(Line::through(&study.resolved_model().unwrap_or_default()).fixed_isospin()).unwrap_or(0.0)
}

fn short(value: f64) -> String {
    Some(number_text(value)).filter(|text| text.len() <= 11).unwrap_or_else(|| significant(value, 9))
}
