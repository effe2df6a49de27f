//! Round values along an axis, labelled with just enough digits to differ.

use super::figure::Scale;
use super::notation::superscript;

/// At most `most` ticks between the limits. Positions and limits are in the axis's own scale, so on
/// a logarithmic axis they are exponents.
pub fn ticks([low, high]: [f64; 2], scale: Scale, most: usize) -> Vec<(f64, String)> {
    let rough = (high - low) / most.max(1) as f64;
    if !(rough.is_normal() && rough > 0.0) {
        return Vec::new();
    }
    let decade = 10_f64.powf(rough.log10().floor());
    let steps = [1.0, 2.0, 5.0, 10.0, 20.0]
        .map(|factor| if scale == Scale::Linear { factor * decade } else { (factor * decade).max(1.0) });
    let multiples = |step: f64| (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    let step = steps.into_iter().find(|&step| multiples(step).count() <= most.max(1)).unwrap_or(steps[4]);
    let values = multiples(step).take(most + 1).map(|multiple| multiple as f64 * step);
    values.map(|value| (value, label(value, step, [low, high], scale))).collect()
}

/// The label of a multiple of `step` on an axis with these limits.
pub fn label(value: f64, step: f64, [low, high]: [f64; 2], scale: Scale) -> String {
    let exponent = |size: f64| (size.abs().log10() + 1e-9).floor() as i32;
    let place = exponent(step);
    match scale {
        Scale::Log10 if value == 0.0 => "1".into(),
        Scale::Log10 => format!("10{}", superscript(value as i32)),
        Scale::Log2 => format!("{}", value.exp2()),
        Scale::Linear if value == 0.0 => "0".into(),
        Scale::Linear if (-3..6).contains(&exponent(low.abs().max(high.abs()))) => {
            format!("{value:.0$}", (-place).max(0) as usize)
        }
        Scale::Linear => format!("{value:.0$e}", (exponent(value) - place).max(0) as usize),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    #[test]
    fn a_narrow_window_gets_enough_digits() {
        let labels: Vec<String> = ticks([0.66035, 0.66335], Scale::Linear, 4).into_iter().map(|tick| tick.1).collect();
        assert_eq!(labels, ["0.661", "0.662", "0.663"]);
    }

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn labels_read_back_as_their_positions(centre in -3.0..3.0_f64, size in -9..8, width in -8.0..1.0_f64, most in 1..12_usize) {
            let (centre, width) = (centre * 10_f64.powi(size), 10_f64.powf(width + f64::from(size)));
            let found = ticks([centre - width, centre + width], Scale::Linear, most);
            prop_assert!(found.len() <= most && (most < 3 || !found.is_empty()));
            for (position, label) in found {
                prop_assert!((label.parse::<f64>().unwrap() - position).abs() < 1e-4 * width, "{} at {}", label, position);
            }
        }
    }
}
