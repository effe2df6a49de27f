//! The result of the paper's simultaneous tanh fits (section 5.5, equations 5.9 to 5.12).
//!
//! ρ = ρ_low + h (T₊ + T₋) and Σ = b (T₊ − T₋), with T_± = tanh(a (μ ± μc)) and with a, b and μc
//! series in β. T₊ is 1 unless the model is symmetrised. Order n of the data has the weight 1/r_n²,
//! where r_n is its range.

use serde::{Deserialize, Serialize};

use crate::observables::Measured;
use crate::series::Series;

/// A parameter of the model, which is a series in β.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parameter {
    MuC,
    A,
    B,
    ACombined,
}

impl Parameter {
    pub const ALL: [Self; 4] = [Self::MuC, Self::A, Self::B, Self::ACombined];

    /// In JSON and CSV.
    pub fn name(self) -> &'static str {
        match self {
            Self::MuC => "mu_c",
            Self::A => "a",
            Self::B => "b",
            Self::ACombined => "a_combined",
        }
    }

    /// The size to expect of the coefficients above order 0.
    pub fn natural_size(self, fitted: &Series) -> f64 {
        match self {
            Self::MuC => fitted.get(1).map_or(0.0, |first| first.abs()).max(1e-3),
            Self::A | Self::B | Self::ACombined => fitted[0].abs(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    /// The density, between these plateaus.
    Rising([f64; 2]),
    /// The condensate, down to zero.
    Falling,
}

/// The coefficients of βⁿ in one parameter of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coefficients {
    /// As fitted. Only the first `determined` of them may be shown.
    pub raw: Series,
    pub determined: usize,
    pub fit_error: Series,
    /// The truncation error of the leading coefficients, as far as it is known. It includes the doubt.
    pub error: Option<Series>,
    /// What the fit itself says of it: at least the fit error. Engine revision 1 has none.
    #[serde(default)]
    pub doubt: Option<Series>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub shape: Shape,
    pub symmetrised: bool,
    pub mu_c: Coefficients,
    pub a: Coefficients,
    /// Only for the condensate.
    pub b: Option<Coefficients>,
    /// a_0 of this lattice times a_n/a_0 of a smaller one, where that was asked for.
    pub a_combined: Option<Coefficients>,
    /// The number of orders that the model describes; higher ones took no part in the fit.
    pub orders: usize,
    /// The root-mean-square residual of each order, as a share of its range.
    pub rms: Series,
}

impl Coefficients {
    pub fn get(&self, order: usize) -> Option<f64> {
        (order < self.determined).then(|| self.raw[order])
    }

    pub fn error(&self, order: usize) -> Option<f64> {
        self.get(order).and(self.error?.get(order).copied())
    }

    pub fn doubt(&self, order: usize) -> Option<f64> {
        self.get(order).and(self.doubt?.get(order).copied())
    }

    pub fn term(&self, order: usize) -> Option<Measured> {
        Some(Measured { value: self.get(order)?, error: self.error(order), doubt: self.doubt(order) })
    }

    pub fn terms(&self) -> impl Iterator<Item = Option<Measured>> {
        (0..self.raw.len()).map(|order| self.term(order))
    }

    /// [`Coefficients::at`], with the errors and doubts of its terms added up. What the series leaves out is in neither.
    pub fn sum(&self, beta: f64) -> Measured {
        let of = |series: Option<Series>| Some(series?.with_order(self.determined.max(1) - 1).at(beta.abs()));
        let errors: Option<Vec<f64>> = (0..self.determined.clamp(1, self.raw.len())).map(|n| self.error(n)).collect();
        let errors = errors.and_then(|errors| Series::try_from(errors).ok());
        Measured { value: self.at(beta), error: of(errors), doubt: of(self.error.or(self.doubt)) }
    }

    /// The sum of the determined terms.
    pub fn at(&self, beta: f64) -> f64 {
        self.known().at(beta)
    }

    /// The determined terms, and order 0 in any case.
    pub fn known(&self) -> Series {
        self.raw.with_order(self.determined.max(1) - 1)
    }
}

impl Fit {
    pub fn parameter(&self, parameter: Parameter) -> Option<&Coefficients> {
        match parameter {
            Parameter::MuC => Some(&self.mu_c),
            Parameter::A => Some(&self.a),
            Parameter::B => self.b.as_ref(),
            Parameter::ACombined => self.a_combined.as_ref(),
        }
    }

    pub fn parameter_mut(&mut self, parameter: Parameter) -> Option<&mut Coefficients> {
        match parameter {
            Parameter::MuC => Some(&mut self.mu_c),
            Parameter::A => Some(&mut self.a),
            Parameter::B => self.b.as_mut(),
            Parameter::ACombined => self.a_combined.as_mut(),
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = (Parameter, &Coefficients)> {
        Parameter::ALL.into_iter().filter_map(|parameter| Some((parameter, self.parameter(parameter)?)))
    }

    /// The model's expansion in β, for the orders that were fitted.
    pub fn expansion(&self, x: f64) -> Series {
        self.evaluate(x, |coefficients| coefficients.raw.with_order(self.orders - 1), &self.a)
    }

    /// The model at `beta`, from the determined coefficients.
    pub fn resummed(&self, x: f64, beta: f64) -> f64 {
        self.evaluate(x, |coefficients| Series::constant(0, coefficients.at(beta)), self.sharpness())[0]
    }

    /// The best knowledge of a(β).
    pub fn sharpness(&self) -> &Coefficients {
        self.a_combined.as_ref().unwrap_or(&self.a)
    }

    /// A parameter as plots and sweeps show it: for a, the best knowledge.
    pub fn best(&self, parameter: Parameter) -> Option<&Coefficients> {
        if parameter == Parameter::A { Some(self.sharpness()) } else { self.parameter(parameter) }
    }

    fn evaluate(&self, x: f64, series: impl Fn(&Coefficients) -> Series, a: &Coefficients) -> Series {
        let a = series(a);
        let mu_c = series(&self.mu_c);
        let step = (a * (-mu_c + x)).tanh_and_slope().0;
        let mirror =
            if self.symmetrised { (a * (mu_c + x)).tanh_and_slope().0 } else { Series::constant(a.order(), 1.0) };
        match (self.shape, &self.b) {
            (Shape::Rising([low, high]), _) => (mirror + step) * ((high - low) / 2.0) + low,
            (Shape::Falling, b) => b.as_ref().map_or(a * 0.0, &series) * (mirror - step),
        }
    }
}
