//! A phase diagram in JSON.

use serde::Serialize;

use super::named::Named;
use crate::analysis::{LandmarkKind, Plane};
use crate::report::diagram::{Diagram, LinePoint};
use crate::series::Series;
use crate::study::Solved;

#[derive(Serialize)]
pub struct DiagramLine {
    label: String,
    line: Vec<OnTheLine>,
    landmarks: Vec<Landmark>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    coexistence: Vec<TwoPhases>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    condensate: Vec<OnTheAxis>,
}

#[derive(Serialize)]
struct Landmark {
    kind: LandmarkKind,
    #[serde(flatten)]
    upright: Named<Option<Series>>,
    #[serde(flatten)]
    mu: Named<Option<Series>>,
}

#[derive(Serialize)]
struct TwoPhases {
    #[serde(flatten)]
    upright: Named<f64>,
    gamma2_mu: [f64; 2],
}

#[derive(Serialize)]
struct OnTheAxis {
    #[serde(rename = "T")]
    temperature: f64,
    #[serde(flatten)]
    sigma: Named<Option<f64>>,
}

#[derive(Serialize)]
struct OnTheLine {
    #[serde(flatten)]
    upright: Named<Option<Series>>,
    #[serde(flatten)]
    mu: Named<Option<Series>>,
    #[serde(flatten)]
    height: Named<Option<f64>>,
    found: String,
    order: String,
}

impl DiagramLine {
    pub fn new(diagram: &Diagram, results: &[Solved]) -> Self {
        let symbol = diagram.upright.symbol();
        let point = |point: LinePoint| OnTheLine {
            upright: Named::series(symbol, point.upright),
            mu: Named::series("gamma2_mu", point.mu),
            height: Named::number("height", point.height),
            found: point.found.to_string(),
            order: point.order.to_string(),
        };
        let landmark = |(kind, point): (LandmarkKind, LinePoint)| Landmark {
            kind,
            upright: Named::series(symbol, point.upright),
            mu: Named::series("gamma2_mu", point.mu),
        };
        let coexistence = diagram.plane.into_iter().flat_map(|plane| &plane.coexistence);
        let axis = diagram.plane.into_iter().filter(|plane| plane.has_only_the_axis()).flat_map(Plane::along_the_axis);
        Self {
            label: diagram.label.clone(),
            line: diagram.line(results).into_iter().map(point).collect(),
            landmarks: diagram.landmarks().into_iter().map(landmark).collect(),
            coexistence: coexistence
                .map(|own| TwoPhases { upright: Named(vec![(symbol.into(), own.upright)]), gamma2_mu: own.mu })
                .collect(),
            condensate: axis
                .map(|(temperature, sigma)| OnTheAxis { temperature, sigma: Named::number("sigma", Some(sigma)) })
                .collect(),
        }
    }
}
