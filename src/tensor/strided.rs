//! Copies between differently laid out arrays. This is not in the paper.
//!
//! Blocks are many and small, and have up to eight indices. ndarray's dynamic-rank views allocate
//! for each of those, so this loop nest does the permutations instead.

use super::port::PORTS;

/// One index of the copy: its range, and its stride in the target and in the source.
#[derive(Clone, Copy)]
pub struct Loop {
    pub count: usize,
    pub to: usize,
    pub from: usize,
}

impl Loop {
    pub fn contiguous(count: usize) -> Self {
        Self { count, to: 1, from: 1 }
    }

    /// Whether this loop steps over exactly one run of `inner`, so that the two are one loop.
    fn continues(self, inner: Self) -> bool {
        self.to == inner.count * inner.to && self.from == inner.count * inner.from
    }
}

/// `target = factor · source` over the given loops, outermost first.
pub fn copy(target: &mut [f64], source: &[f64], loops: impl IntoIterator<Item = Loop>, factor: f64) {
    // `run` needs two loops, so the nest starts with two trivial ones that it uses only if it must.
    const PADDING: usize = 2;
    let mut nest = [Loop::contiguous(1); PORTS + PADDING];
    let mut depth = PADDING;
    for next in loops.into_iter().filter(|next| next.count > 1) {
        let outer = &mut nest[depth - 1];
        if outer.continues(next) {
            *outer = Loop { count: outer.count * next.count, ..next };
        } else {
            nest[depth] = next;
            depth += 1;
        }
    }
    run(target, source, &nest[PADDING.min(depth - PADDING)..depth], factor);
}

fn run(target: &mut [f64], source: &[f64], nest: &[Loop], factor: f64) {
    let [outer, rest @ ..] = nest else { return };
    for i in 0..outer.count {
        let target = &mut target[i * outer.to..];
        let source = &source[i * outer.from..];
        match *rest {
            [Loop { count, to: 1, from: 1 }] => {
                target[..count].iter_mut().zip(source).for_each(|(to, from)| *to = factor * from);
            }
            [Loop { count, to, from }] => {
                (0..count).for_each(|j| target[j * to] = factor * source[j * from]);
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
            let loops = (0..permuted.ndim()).map(|i| Loop {
                count: permuted.shape()[i],
                to: expected.strides()[i] as usize,
                from: permuted.strides()[i] as usize,
            });
            let mut target = vec![0.0; source.len()];
            copy(&mut target, &source, loops, 1.0);
            prop_assert_eq!(&target[..], expected.as_slice().unwrap());
        }
    }
}
