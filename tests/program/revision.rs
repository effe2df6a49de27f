//! Truncated results, pinned to the engine revision.
//!
//! These are no evidence that the numbers are right. They make a change of numbers raise the revision,
//! so that stored results are known to be older. Never edit the file of a revision: raise
//! `Revision::CURRENT`, and add a file with the values that the program then prints.

use serde_json::Value;

use crate::common::*;

/// Above what another processor's rounding does to Σ, and far below any truncation error at these D.
const ROUNDING: f64 = 1e-8;

#[test]
fn numbers_change_only_with_the_revision() {
    let revision = &json("point --lattice 2 --nmax 0")["engine_revision"];
    let pins: Value = serde_json::from_str(&read(data(&format!("revisions/{revision}.json")))).unwrap();
    for (arguments, values) in pins.as_object().unwrap() {
        let found = json(arguments);
        assert_eq!(found["truncated"], true, "{arguments}");
        for (field, pinned) in values.as_object().unwrap() {
            println!("{arguments}: {field}");
            assert_close(found.pointer(field).unwrap(), &numbers(pinned), ROUNDING);
        }
    }
}
