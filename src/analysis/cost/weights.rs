//! How much each trait of a task shifts each lever.

use std::collections::HashMap;
use std::sync::LazyLock;

use strum::VariantArray;

use super::traits::Trait;
use crate::analysis::task::{Job, Task};
use crate::solvers::{Lever, Levers, Solver};
use crate::theory::Model;

/// A row for each lever and a column for each trait. What it lacks counts as 0 until the next fit.
const TABLE: &str = include_str!("../../../assets/cost_weights.csv");

pub fn levers_of(task: &Task) -> Levers {
    static WEIGHTS: LazyLock<Vec<Vec<f64>>> = LazyLock::new(read);
    let traits = Trait::all_of(task);
    Levers::shifted(|lever| WEIGHTS[lever as usize].iter().zip(&traits).map(|(weight, own)| weight * own.value).sum())
}

fn rows() -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(TABLE.as_bytes()).deserialize().flatten().collect()
}

fn any_traits() -> Vec<Trait> {
    Trait::all_of(&Task::new(Model::default(), Solver::default(), Job::Point))
}

fn read() -> Vec<Vec<f64>> {
    let (rows, traits) = (rows(), any_traits());
    let of_lever = |lever: &Lever| {
        let row = rows.iter().find(|row| row["lever"] == <&str>::from(lever));
        let weight = |own: &Trait| row?.get(own.name)?.parse().ok();
        traits.iter().map(|own| weight(own).unwrap_or(0.0)).collect()
    };
    Lever::VARIANTS.iter().map(of_lever).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_been_fitted_to_these_levers_and_traits() {
        let (rows, traits) = (rows(), any_traits());
        assert!(rows.iter().map(|row| row["lever"].as_str()).eq(Lever::VARIANTS.iter().map(<&str>::from)));
        for row in rows {
            assert_eq!(row.len(), 1 + traits.len());
            assert!(traits.iter().all(|own| row[own.name].parse::<f64>().is_ok_and(f64::is_finite)), "{row:?}");
        }
    }
}
