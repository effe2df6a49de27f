//! The one table of fields. Flags, run files, sweeps, headings, the parameters in JSON and CSV, and the
//! explorer's side bar all iterate over it.

use itertools::Itertools;

use super::Study;
use super::choices::{JobKind, NamedMethod, Overlay, Plot, SolverChoice};
use super::field::{Access, FieldInfo, Role, Slot, Stepping};
use super::value::{Typed, Value};
use crate::analysis::Sectors;
use crate::group::Group;
use crate::observables::Observable;
use crate::solvers::{Blocking, Method, Scheme, Truncation, Weights};
use crate::theory::Lattice;

/// A row of [`FIELDS`]. Fields are set in this order, wherever they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Field {
    Title,
    About,
    Job,
    Lattice,
    Lt,
    Group,
    Colors,
    Nmax,
    Bond,
    Mass,
    Gamma,
    Mu,
    MuB,
    MuI,
    Range,
    MuIRange,
    Points,
    Method,
    Scheme,
    Truncation,
    Weights,
    Blocking,
    NR,
    Sectors,
    Solver,
    Observables,
    Errors,
    Tolerance,
    RatiosFrom,
    Beta,
    Plots,
    Overlays,
}

/// A member of the study.
macro_rules! slot {
    ($($member:ident).+: $type:ty) => {
        &Slot::<$type> { get: |study| Clone::clone(&study.$($member).+), set: |study, value| study.$($member).+ = value }
    };
}

/// A list that holds nothing twice.
macro_rules! set_slot {
    ($member:ident: $type:ty) => {
        &Slot::<Vec<$type>> {
            get: |study| study.$member.clone(),
            set: |study, list| study.$member = list.into_iter().unique().collect(),
        }
    };
}

/// A choice of the solver.
macro_rules! method_slot {
    ($member:ident: $type:ty) => {
        &Slot::<$type> {
            get: |study| study.solver.method().$member,
            set: |study, $member| study.set_method(Method { $member, ..study.solver.method() }),
        }
    };
}

/// A row with what every field needs.
const fn row(field: Field, name: &'static str, role: Role, slot: &'static dyn Access) -> FieldInfo {
    FieldInfo {
        field,
        name,
        role,
        slot,
        symbol: None,
        placeholder: "",
        help: "",
        is_main: false,
        matters_to: |_, _| true,
        admits: |_| Ok(()),
        in_effect: None,
        as_range: None,
        resets: &[],
        stepping: None,
    }
}

pub static FIELDS: &[FieldInfo] = &[
    FieldInfo {
        placeholder: "TEXT",
        help: "The heading of figures",
        ..row(Field::Title, "title", Role::Caption, slot!(title: String))
    },
    FieldInfo {
        placeholder: "TEXT",
        help: "What there is to see",
        ..row(
            Field::About,
            "about",
            Role::Caption,
            &Slot::<String> {
                get: |study| study.about.clone(),
                set: |study, text| study.about = text.split_whitespace().join(" "),
            },
        )
    },
    FieldInfo {
        placeholder: "JOB",
        help: "point, scan, transition, map or diagram",
        ..row(Field::Job, "job", Role::Caption, slot!(job: Option<JobKind>))
    },
    FieldInfo {
        symbol: Some("L"),
        placeholder: "LtxLs",
        help: "Extents, time first, even and up to 4096: 8 (= 8x8), 32x8, 4x4x4; or inf, 4xinf^3, inf^4",
        is_main: true,
        ..row(Field::Lattice, "lattice", Role::Parameter, slot!(model.lattice: Lattice))
    },
    FieldInfo {
        symbol: Some("Lt"),
        placeholder: "LT",
        help: "Replaces the lattice's extent in time, for a sweep over T = γ²/Lt",
        admits: |value| match value {
            Value::Whole(extent) if !Lattice::is_extent(*extent) => Err("use an even number from 2 to 4096"),
            _ => Ok(()),
        },
        ..row(
            Field::Lt,
            "lt",
            Role::Shorthand,
            &Slot::<Option<usize>> {
                get: |_| None,
                set: |study, extent| extent.into_iter().for_each(|extent| study.model.lattice.set_time_extent(extent)),
            },
        )
    },
    FieldInfo {
        placeholder: "GROUP",
        help: "su for SU(Nc), or u for U(Nc), which has no baryons",
        stepping: Some(Stepping::Ring),
        ..row(Field::Group, "group", Role::Parameter, slot!(model.group: Group))
    },
    FieldInfo {
        symbol: Some("Nc"),
        placeholder: "NC",
        help: "Colours Nc; the plaquette weight is exp(β Re tr U / Nc)",
        is_main: true,
        stepping: Some(Stepping::Count),
        ..row(Field::Colors, "colors", Role::Parameter, slot!(model.colors: usize))
    },
    FieldInfo {
        placeholder: "N",
        help: "Highest order kept in ln Z / V = Σ f_n βⁿ",
        is_main: true,
        stepping: Some(Stepping::Count),
        ..row(
            Field::Nmax,
            "nmax",
            Role::Parameter,
            &Slot::<usize> {
                get: |study| study.model.nmax,
                set: |study, nmax| {
                    study.model.nmax = nmax;
                    study.given.nmax = true;
                },
            },
        )
    },
    FieldInfo {
        symbol: Some("D"),
        placeholder: "D",
        help: "Bond dimension: states kept on a link; time grows like D⁷, memory D⁴",
        is_main: true,
        stepping: Some(Stepping::Octaves),
        ..row(
            Field::Bond,
            "bond",
            Role::Parameter,
            &Slot::<usize> {
                get: |study| study.solver.bond(),
                set: |study, bond| {
                    study.solver = study.solver.with_bond(bond);
                    study.given.bond = true;
                },
            },
        )
    },
    FieldInfo {
        symbol: Some("m"),
        placeholder: "M[,M]",
        help: "Quark mass of each flavour; it enters as exp(2m χ̄χ)",
        is_main: true,
        ..row(Field::Mass, "mass", Role::Parameter, slot!(model.mass: Vec<f64>))
    },
    FieldInfo {
        symbol: Some("γ"),
        placeholder: "GAMMA",
        help: "Anisotropy, a factor on time hops; T = γ²/Lt in the mean-field convention",
        stepping: Some(Stepping::Number { smallest: 0.05 }),
        ..row(Field::Gamma, "gamma", Role::Parameter, slot!(model.gamma: f64))
    },
    FieldInfo {
        symbol: Some("μ"),
        placeholder: "MU[,MU]",
        help: "Quark chemical potential, e^±μ on time hops; FROM:TO for a scan",
        is_main: true,
        matters_to: |job, study| {
            let mu = &study.model.mu;
            let sets_the_line =
                if runs_in_isospin(job, study) { mu.iter().any(|&mu| mu != 0.0) } else { !mu.iter().all_equal() };
            job == JobKind::Point || (job != JobKind::Map && sets_the_line)
        },
        as_range: Some(Field::Range),
        resets: &[Field::MuB, Field::MuI],
        ..row(
            Field::Mu,
            "mu",
            Role::Parameter,
            &Slot::<Vec<f64>> {
                get: |study| study.model.mu.clone(),
                set: |study, mu| {
                    study.model.mu = mu;
                    study.baryon = None;
                    study.isospin = None;
                },
            },
        )
    },
    FieldInfo {
        symbol: Some("μ_B"),
        placeholder: "MU",
        help: "Two flavours: μ_B = Nc (μ_1 + μ_2)/2; FROM:TO for a scan or map",
        matters_to: |job, study| job == JobKind::Point || runs_in_isospin(job, study),
        as_range: Some(Field::Range),
        ..row(Field::MuB, "mu_b", Role::Shorthand, slot!(baryon: Option<f64>))
    },
    FieldInfo {
        symbol: Some("μ_I"),
        placeholder: "MU",
        help: "Two flavours: μ_I = (μ_1 − μ_2)/2; FROM:TO for a scan or map",
        matters_to: |job, study| job != JobKind::Map && !runs_in_isospin(job, study),
        as_range: Some(Field::MuIRange),
        ..row(Field::MuI, "mu_i", Role::Shorthand, slot!(isospin: Option<f64>))
    },
    FieldInfo {
        placeholder: "FROM:TO",
        help: "Range of μ (two flavours: μ_B), times γ² in a diagram; auto is around the step",
        matters_to: |job, _| matches!(job, JobKind::Scan | JobKind::Map | JobKind::Diagram),
        ..row(Field::Range, "range", Role::Job, slot!(range: Option<[f64; 2]>))
    },
    FieldInfo {
        placeholder: "FROM:TO",
        help: "Range of μ_I in a map, or in a scan that has no other",
        matters_to: |job, study| job == JobKind::Map || runs_in_isospin(job, study),
        ..row(Field::MuIRange, "mu_i_range", Role::Job, slot!(isospin_range: Option<[f64; 2]>))
    },
    FieldInfo {
        placeholder: "N",
        help: "Points of a scan, along each side of a map, or of the grid in μ of a diagram",
        matters_to: |job, study| {
            let has_rows = job == JobKind::Diagram && !study.solver.abilities(&study.model).is_bulk;
            has_rows || matches!(job, JobKind::Scan | JobKind::Map)
        },
        ..row(Field::Points, "points", Role::Job, slot!(points: usize))
    },
    FieldInfo {
        placeholder: "METHOD",
        help: "default, or paper for matched + xie + paper + alternating + single",
        resets: &[Field::Scheme, Field::Truncation, Field::Weights, Field::Blocking, Field::NR, Field::Sectors],
        ..row(
            Field::Method,
            "method",
            Role::Shorthand,
            &Slot::<NamedMethod> {
                get: |study| NamedMethod::behind(study.solver.method()),
                set: |study, named| {
                    study.set_method(named.method());
                    study.sectors = named.sectors();
                },
            },
        )
    },
    FieldInfo {
        placeholder: "SCHEME",
        help: "quotient (f_n from X/Y), matched (Z_n = a_n X_n + b_n Y_n) or plain",
        stepping: Some(Stepping::Ring),
        ..row(Field::Scheme, "scheme", Role::Method, method_slot!(scheme: Scheme))
    },
    FieldInfo {
        placeholder: "KIND",
        help: "Projectors: oblique (SVD of AᵀB), superq (AAᵀ + BBᵀ) or xie (the better)",
        stepping: Some(Stepping::Ring),
        ..row(Field::Truncation, "truncation", Role::Method, method_slot!(truncation: Truncation))
    },
    FieldInfo {
        placeholder: "KIND",
        help: "balanced (orders side by side) or paper (Σ βⁿ T_n at β = 1)",
        stepping: Some(Stepping::Ring),
        ..row(Field::Weights, "weights", Role::Method, method_slot!(weights: Weights))
    },
    FieldInfo {
        placeholder: "KIND",
        help: "adaptive (turns where that discards 10× less) or alternating",
        stepping: Some(Stepping::Ring),
        ..row(Field::Blocking, "blocking", Role::Method, method_slot!(blocking: Blocking))
    },
    FieldInfo {
        symbol: Some("n_R"),
        placeholder: "N",
        help: "Highest order of an ordinary plaquette: ⌊nmax/2⌋ ≤ n_R < nmax",
        in_effect: Some(|study| study.solver.method().restriction(study.model.nmax).into_value()),
        stepping: Some(Stepping::Count),
        ..row(Field::NR, "n_r", Role::Method, method_slot!(n_r: Option<usize>))
    },
    FieldInfo {
        placeholder: "KIND",
        help: "pooled (each quark number from its best run) or single (one run at one μ)",
        stepping: Some(Stepping::Ring),
        ..row(Field::Sectors, "sectors", Role::Method, slot!(sectors: Sectors))
    },
    FieldInfo {
        placeholder: "SOLVER",
        help: "blocking (finite lattices), corners (inf) or clusters (infinite space); it chooses nmax and D if not given [default: auto]",
        in_effect: Some(|study| SolverChoice(Some(study.solver.id)).into_value()),
        ..row(
            Field::Solver,
            "solver",
            Role::Parameter,
            &Slot::<SolverChoice> {
                get: |study| SolverChoice(study.given.solver),
                set: |study, choice| study.given.solver = choice.0,
            },
        )
    },
    FieldInfo {
        placeholder: "LIST",
        help: "Any of f,sigma,rho,chi_m,chi_mu,plaquette,cumulant3,cumulant4,quark_numbers, meson_mass,baryon_mass,baryon_ratio,polyakov,antipolyakov",
        admits: |list| if list.is_empty() { Err("name at least one, such as f or rho") } else { Ok(()) },
        ..row(Field::Observables, "observables", Role::Job, set_slot!(observables: Observable))
    },
    FieldInfo {
        placeholder: "BOOL",
        help: "Add truncation errors, from runs at 3D/4 and 5D/8",
        ..row(Field::Errors, "errors", Role::Job, slot!(errors: bool))
    },
    FieldInfo {
        placeholder: "ERROR",
        help: "Raise D until the errors (of μc_n for a transition) are below this",
        ..row(Field::Tolerance, "tolerance", Role::Job, slot!(tolerance: Option<f64>))
    },
    FieldInfo {
        placeholder: "LtxLs",
        help: "Combine a_0 of this lattice with a_n/a_0 of a smaller one",
        matters_to: |job, _| job == JobKind::Transition,
        ..row(Field::RatiosFrom, "ratios_from", Role::Job, slot!(ratios_from: Option<Lattice>))
    },
    FieldInfo {
        symbol: Some("β"),
        placeholder: "LIST",
        help: "β = 2Nc/g² at which to sum the series Σ x_n βⁿ",
        admits: admit_betas,
        ..row(Field::Beta, "beta", Role::Job, slot!(betas: Vec<f64>))
    },
    FieldInfo {
        placeholder: "LIST",
        help: "What figures show, such as sigma,rho,critical",
        ..row(Field::Plots, "plots", Role::Figure, set_slot!(plots: Plot))
    },
    FieldInfo {
        placeholder: "LIST",
        help: "Any of exact,interpolation,large_mass,large_mu,monte_carlo,infinite",
        ..row(Field::Overlays, "overlays", Role::Figure, set_slot!(overlays: Overlay))
    },
];

fn runs_in_isospin(job: JobKind, study: &Study) -> bool {
    job == JobKind::Scan && study.scans_isospin()
}

fn admit_betas(list: &Value) -> Result<(), &'static str> {
    let is_allowed = |beta: &Value| beta.position().is_some_and(|beta| (0.0..=100.0).contains(&beta));
    let betas = list.items();
    if betas.len() <= 20 && betas.iter().all(is_allowed) { Ok(()) } else { Err("use up to 20 numbers from 0 to 100") }
}
