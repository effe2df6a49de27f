//! Helpers for the unit tests.

use proptest::test_runner::{Config, RngSeed};

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = found.len() == expected.len() && found.iter().zip(expected).all(|(x, y)| (x - y).abs() <= tolerance);
    assert!(close, "{found:?} is not within {tolerance:e} of {expected:?}");
}

/// `.ci/full` sets this variable. Without it a calibration leaves only a small case, at the same tolerance.
pub fn quick_or_full<T>(quick: T, full: T) -> T {
    if std::env::var_os("OSGHOTRG_FULL_TESTS").is_some() { full } else { quick }
}

/// Property tests run the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
