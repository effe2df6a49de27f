//! Draws commands at random from all that users ask for.

use clap::ValueEnum;
use fastrand::Rng;
use itertools::Itertools;

/// A command without its bond dimension.
pub struct Family {
    words: String,
    /// The least and the largest D worth trying.
    pub bonds: [usize; 2],
    /// Roughly the power of D with which its time grows.
    pub growth: f64,
    is_usual: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Choice {
    /// All that the program accepts
    All,
    /// One flavour of SU(3) in two dimensions, with the default method, γ = 1, nmax ≤ 3 and m from 0.05 to 1
    Usual,
}

impl Choice {
    /// The program refuses some of these, which are then passed over.
    pub fn draw(self, random: &mut Rng) -> Family {
        loop {
            let family = any(random);
            if self == Self::All || family.is_usual {
                return family;
            }
        }
    }
}

impl Family {
    pub fn at(&self, bond: usize) -> String {
        format!("{} -D {bond}", self.words)
    }
}

fn pick<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

fn chance(random: &mut Rng, share: f64) -> bool {
    random.f64() < share
}

/// Empty for the infinite lattice.
fn extents(random: &mut Rng) -> Vec<usize> {
    let (dimension, sizes): (usize, &[usize]) = match random.usize(..100) {
        ..12 => return Vec::new(),
        12..74 => (2, &[4, 4, 6, 8, 8, 8, 12, 16, 16, 24, 32, 32, 64, 128, 1024]),
        74..90 => (3, &[2, 4, 4, 4, 6, 8, 8, 16, 32]),
        _ => (4, &[2, 4, 4, 4, 8, 8, 16]),
    };
    let space = pick(random, sizes);
    let time = match random.usize(..10) {
        ..6 => space,
        6..8 => pick(random, &[2, 4, 4, 8]),
        _ => pick(random, sizes),
    };
    [time].into_iter().chain(vec![space; dimension - 1]).collect()
}

fn any(random: &mut Rng) -> Family {
    let extents = extents(random);
    let dimension = extents.len().max(2);
    let is_finite = !extents.is_empty();
    let lattice = if is_finite { extents.iter().join("x") } else { "inf".into() };
    let has_baryons = chance(random, 0.93);
    let flavours = if chance(random, 0.25) { 2 } else { 1 };
    let colors =
        if has_baryons { pick(random, &[2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 5, 6]) } else { random.usize(1..=4) };
    let nmax = if dimension == 2 && flavours == 1 {
        pick(random, &[0, 0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6])
    } else {
        pick(random, &[0, 0, 0, 1, 1, 1, 2, 2, 3])
    };

    let mass =
        pick(random, &[0.0, 0.01, 0.05, 0.1, 0.1, 0.2, 0.3, 0.5, 0.5, 0.5, 0.7, 1.0, 1.0, 1.5, 2.0, 3.0, 10.0_f64]);
    let mut flags = vec![format!("-L {lattice} --nmax {nmax}")];
    flags.extend((colors != 3).then(|| format!("--colors {colors}")));
    flags.push(match flavours {
        1 => format!("-m {mass}"),
        _ => format!("-m {mass},{:.2}", if chance(random, 0.75) { mass } else { 2.0 * mass + 0.1 }),
    });
    flags.extend((!has_baryons).then(|| "--group u".into()));
    flags.extend(chance(random, 0.08).then(|| format!("--gamma {}", pick(random, &[0.7, 1.3, 2.0, 3.0]))));
    if is_finite {
        let method = match random.usize(..100) {
            ..11 => "--method paper",
            11..15 => "--scheme plain",
            15..17 => "--truncation superq",
            17..32 => "--sectors single",
            _ => "",
        };
        flags.push(method.into());
    }
    let has_own_options = flags.iter().skip(1).any(|flag| flag.starts_with("--"));
    flags.extend(chance(random, 0.18).then(|| "--errors".into()));
    flags.extend(
        chance(random, 0.25).then(|| format!("--observables {}", pick(random, &["f", "f,rho", "f,sigma,rho,chi_m"]))),
    );

    let job = if has_baryons {
        match random.usize(..100) {
            ..58 => "point",
            58..73 => "scan",
            73..96 => "transition",
            _ => "diagram",
        }
    } else {
        "point"
    };
    let near_the_step = mass.asinh() + 0.27 * (dimension as f64 - 1.0).powf(0.75) / (1.0 + 2.0 * mass * mass);
    match job {
        "point" if has_baryons && chance(random, 0.6) => {
            let share = if chance(random, 0.4) { 1.0 } else { 1.8 * random.f64() };
            flags.push(format!("--mu {:.3}", share * near_the_step));
        }
        "scan" => {
            // Two flavours are scanned in μ_B.
            let step = if flavours == 1 { near_the_step } else { colors as f64 * near_the_step };
            let [from, to] =
                pick(random, &[[0.0, 2.0], [0.0, 1.3], [0.8, 1.2], [0.95, 1.05]]).map(|share| share * step);
            flags.push(format!("--mu {from:.3}:{to:.3} --points {}", pick(random, &[5, 11, 21, 41])));
        }
        "diagram" => flags.push(format!("--over gamma={}", pick(random, &[1.0, 1.4, 2.0]))),
        _ => {}
    }
    Family {
        words: format!("{job} {}", flags.iter().filter(|flag| !flag.is_empty()).join(" ")),
        bonds: if dimension == 2 { [8, 500] } else { [4, 100] },
        growth: if is_finite { 2.0 * dimension.min(3) as f64 } else { 2.0 },
        is_usual: !has_own_options && dimension == 2 && flavours == 1 && nmax <= 3 && (0.05..=1.0).contains(&mass),
    }
}
