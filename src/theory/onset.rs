//! Closed forms for where a cold lattice starts and stops filling with quarks.

use super::Model;

/// Up to this |μ| a flavour leaves the vacuum as it is, at any β.
///
/// The hermitian part of the Dirac operator is at least 2m − 2γ sinh μ. While that is positive, the determinant
/// has no zero in e^μ, and at T = 0 it does not depend on μ.
pub fn surely_empty_below(model: &Model, mass: f64) -> f64 {
    (mass / model.gamma).asinh()
}

/// From this |μ| on a flavour fills the lattice, at any β.
///
/// The forward hop in time then outweighs all other terms, and an expansion in those has no closed loop.
pub fn surely_full_above(model: &Model, mass: f64) -> f64 {
    (mass.hypot(directions_in_space(model)) / model.gamma).asinh()
}

fn directions_in_space(model: &Model) -> f64 {
    (model.lattice.dimension() - 1) as f64
}

/// The μ below which the full lattice takes up a hole, at β = 0. `None` where the formula is untested.
///
/// With F_0 = 1, F_1 = 2m and F_n = 2m F_(n−1) + F_(n−2), let G(z) = Σ F_n^Nc zⁿ. Then z = e^(−Nc μ) solves
/// 4 (d − 1) z² G(z) G(−z) = 1 for odd Nc, and 2 (d − 1) z G(z) = 1 for even Nc. It is tested only for d = 2.
pub fn holes_below(model: &Model) -> Option<f64> {
    let &[mass] = &model.mass[..] else { return None };
    if !(model.group.has_baryons() && model.colors > 2 && model.is_isotropic()) {
        return None;
    }
    // F_n grows like aⁿ, and its powers are sums of geometric series. `t` is z a^Nc.
    let colors = model.colors as i32;
    let ln_a = mass.asinh();
    let ratio = (-2.0 * ln_a).exp();
    let generating = |t: f64| {
        let binomials = (0..=colors)
            .scan(1.0, |next, k| Some(std::mem::replace(next, *next * f64::from(colors - k) / f64::from(k + 1))));
        let terms = binomials.zip(0..).map(|(binomial, k)| binomial * ratio.powi(k) / (1.0 - (-ratio).powi(k) * t));
        terms.sum::<f64>() / (1.0 + ratio).powi(colors)
    };
    let is_beyond = |t: f64| {
        let z = t * (-f64::from(colors) * ln_a).exp();
        let hop = if colors % 2 == 1 { 4.0 * z * z * generating(t) * generating(-t) } else { 2.0 * z * generating(t) };
        directions_in_space(model) * hop > 1.0
    };
    let [_, t] = (0..f64::MANTISSA_DIGITS).fold([0.0, 1.0], |[low, high]: [f64; 2], _| {
        let middle = low.midpoint(high);
        if is_beyond(middle) { [low, middle] } else { [middle, high] }
    });
    Some(ln_a - t.ln() / f64::from(colors))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::Lattice;

    fn holes(colors: usize, mass: f64) -> Option<f64> {
        holes_below(&Model::new(Lattice::infinite(), colors, vec![mass]))
    }

    #[test]
    fn holes_appear_where_the_transfer_matrix_has_them() {
        for (mass, expected) in [(0.0, 0.29379), (0.05, 0.29558)] {
            assert!((holes(3, mass).unwrap() - expected).abs() < 5e-6, "m = {mass}");
        }
        assert_eq!(holes(2, 0.5), None);
    }

    #[test]
    fn they_appear_between_the_two_bounds() {
        for (colors, mass) in itertools::iproduct!(3..=6, [0.0, 0.01, 0.3, 2.0, 1e3, 1e100]) {
            let found = holes(colors, mass).unwrap();
            assert!(
                (surely_empty_below(&Model::default(), mass)..=surely_full_above(&Model::default(), mass))
                    .contains(&found),
                "{colors}, {mass}"
            );
        }
    }
}
