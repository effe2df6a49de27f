//! How fast this machine's cores are, from two probes of a few milliseconds.

use std::hint::black_box;
use std::time::Instant;

use ndarray::Array2;

use crate::linalg::{self, Svd};

// These two define the reference core.
const FLOP_RATE: f64 = 3.7e10;
const SECONDS_FOR_SMALL_MATRICES: f64 = 1.44e-4;
/// How much of a run goes as fast as a large product. Chosen, not measured.
const SHARE_OF_PRODUCTS: f64 = 0.3;

/// The time that a run takes here, over that on the reference core.
pub fn slowness() -> f64 {
    let of_products = FLOP_RATE / linalg::flop_rate(192);
    // The best of many short trials is not disturbed by other work.
    let of_the_rest =
        (0..30).map(|_| seconds_for_small_matrices()).fold(f64::MAX, f64::min) / SECONDS_FOR_SMALL_MATRICES;
    SHARE_OF_PRODUCTS * of_products + (1.0 - SHARE_OF_PRODUCTS) * of_the_rest
}

fn seconds_for_small_matrices() -> f64 {
    let started = Instant::now();
    for size in 1..=14 {
        let matrix = Array2::from_shape_fn((size, size), |(i, j)| ((i * i + 3 * j + i * j) % 11) as f64);
        black_box(Svd::new(&linalg::product(linalg::of(&matrix), linalg::of(&matrix))).is_ok());
    }
    started.elapsed().as_secs_f64()
}
