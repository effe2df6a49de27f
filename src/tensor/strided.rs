//! Copies between differently laid out arrays.
//!
//! Blocks are many and small, and have up to eight indices. ndarray's dynamic-rank views allocate
//! for each of those, so this loop nest does the permutations instead.

use super::PORTS;

/// One index of the copy.
#[derive(Clone, Copy, Default)]
pub struct Loop {
    count: usize,
    target_stride: usize,
    source_stride: usize,
}

impl Loop {
    pub fn new(count: usize, target_stride: usize, source_stride: usize) -> Self {
        Self { count, target_stride, source_stride }
    }
}

/// `target = factor · source` over the given loops, outermost first.
pub fn copy(target: &mut [f64], source: &[f64], loops: impl IntoIterator<Item = Loop>, factor: f64) {
    let mut nest = [Loop::new(1, 1, 1); PORTS + 2];
    let mut depth = 2;
    for next in loops.into_iter().filter(|next| next.count > 1) {
        let outer = &mut nest[depth - 1];
        if (outer.target_stride, outer.source_stride)
            == (next.count * next.target_stride, next.count * next.source_stride)
        {
            *outer = Loop { count: outer.count * next.count, ..next };
        } else {
            nest[depth] = next;
            depth += 1;
        }
    }
    run(target, source, &nest[2.min(depth - 2)..depth], factor);
}

fn run(target: &mut [f64], source: &[f64], nest: &[Loop], factor: f64) {
    let [outer, rest @ ..] = nest else { return };
    for i in 0..outer.count {
        let (target, source) = (&mut target[i * outer.target_stride..], &source[i * outer.source_stride..]);
        match *rest {
            [Loop { count, target_stride: 1, source_stride: 1 }] => {
                target[..count].iter_mut().zip(source).for_each(|(to, from)| *to = factor * from);
            }
            [Loop { count, target_stride, source_stride }] => {
                (0..count).for_each(|j| target[j * target_stride] = factor * source[j * source_stride]);
            }
            _ => run(target, source, rest, factor),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn shape_and_permutation() -> impl Strategy<Value = (Vec<usize>, Vec<usize>)> {
        prop::collection::vec(1..4_usize, 1..=PORTS).prop_flat_map(|shape| {
            let axes: Vec<usize> = (0..shape.len()).collect();
            (Just(shape), Just(axes).prop_shuffle())
        })
    }

    proptest! {
        #![proptest_config(seeded(128))]
        #[test]
        fn agrees_with_ndarray((shape, axes) in shape_and_permutation()) {
            let source: Vec<f64> = (0..shape.iter().product()).map(|i: usize| i as f64).collect();
            let permuted = ndarray::ArrayViewD::from_shape(shape, &source).unwrap().permuted_axes(axes);
            let expected = permuted.as_standard_layout();
            let loops = (0..permuted.ndim()).map(|i| {
                Loop::new(permuted.shape()[i], expected.strides()[i] as usize, permuted.strides()[i] as usize)
            });
            let mut target = vec![0.0; source.len()];
            copy(&mut target, &source, loops, 1.0);
            prop_assert_eq!(&target[..], expected.as_slice().unwrap());
        }
    }
}
