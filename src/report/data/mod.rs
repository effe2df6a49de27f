//! The user's own data, laid over the plots that they belong to.

mod columns;
mod names;
mod pulls;
mod sheet;

use std::path::Path;

use itertools::Itertools;

use self::columns::{Columns, Values};
pub use self::pulls::Comparison;
use self::pulls::{Pair, interpolated};
use self::sheet::{Record, Sheet};
use super::figure::{Curve, Figure, Panel, Point, Style};
use crate::error::{Error, Refusal, Result};
use crate::observables::Measured;
use crate::study::{Subject, number_text, read_text_up_to};

const MAX_BYTES: u64 = 1 << 20;
const BETA: &str = "β";

pub struct Data {
    /// Of the file, without its folder.
    name: String,
    sheet: Sheet,
    columns: Columns,
}

/// What came of laying data over a figure.
#[derive(Default)]
pub struct Laid {
    pub comparisons: Vec<Comparison>,
    pub warnings: Vec<String>,
}

/// A point, with the β that its row names.
struct Datum {
    point: Point,
    beta: Option<f64>,
}

impl Data {
    /// `chosen` is the text of `--columns`.
    pub fn read(path: &Path, chosen: Option<&str>) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let data = Self::parse(name, &read_text_up_to(path, MAX_BYTES)?, chosen);
        data.map_err(|refusal| Error::Invalid(format!("{}: {refusal}", path.display())))
    }

    fn parse(name: String, text: &str, chosen: Option<&str>) -> Result<Self, Refusal> {
        let sheet = Sheet::read(text)?;
        let columns = Columns::of(&sheet, chosen)?;
        for row in &sheet.rows {
            let of_values = columns.values.iter().flat_map(|values| [Some(values.column), values.errors]).flatten();
            // One of several columns for x may hold words, such as a lattice.
            let of_x =
                columns.abscissae.iter().filter(|abscissa| columns.abscissae.len() == 1 || abscissa.1 != Some("L"));
            for column in of_x.map(|abscissa| abscissa.0).chain(of_values) {
                let cell: String = row.cells[column].chars().take(40).collect();
                let is_error = columns.values.iter().any(|values| values.errors == Some(column));
                let cause = match sheet::value(&row.cells[column]) {
                    None if !cell.is_empty() => "is not a finite number",
                    None if columns.abscissae.len() == 1 && columns.abscissae[0].0 == column => "lacks the value of x",
                    Some(error) if is_error && error < 0.0 => "is a negative error",
                    _ => continue,
                };
                return Err(Refusal::new(format!("{cell:?} in column {} {cause}", column + 1)).on_line(row.line));
            }
        }
        Ok(Self { name, sheet, columns })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each column of values goes to one panel: a sum at finite β if there is one, and else the order that it names.
    pub fn lay_over(&self, figure: &mut Figure) -> Laid {
        let mut laid = Laid::default();
        let colour = figure
            .panels
            .iter()
            .flat_map(|panel| &panel.curves)
            .filter_map(|curve| curve.colour)
            .max()
            .map_or(0, |last| last + 1);
        for values in &self.columns.values {
            let candidates = figure.panels.iter().enumerate().filter_map(|(position, panel)| {
                let data = self.points_for(panel, values)?;
                Some((position, self.compared(panel, &data), data))
            });
            let mut candidates = candidates.collect_vec();
            if values.ordinate.is_none() {
                candidates.sort_by(|one, other| distance(&one.1).total_cmp(&distance(&other.1)));
            } else {
                candidates
                    .sort_by_key(|own| !matches!(figure.panels[own.0].subject, Subject::Sum(_) | Subject::FitSum(_)));
            }
            let is_guessed = values.ordinate.is_none() && candidates.len() > 1;
            let Some((position, comparisons, data)) = candidates.into_iter().next() else { continue };
            let panel = &mut figure.panels[position];
            laid.warnings.extend(is_guessed.then(|| {
                format!("{} does not name its values, so it is laid over the nearest plot, {}; --columns mu=1,rho=2 would name them", self.name, panel.y.label)
            }));
            panel.curves.push(Curve::new(
                &self.name,
                Style::Points,
                Some(colour),
                data.iter().map(|datum| datum.point),
            ));
            laid.comparisons.extend(comparisons);
        }
        laid
    }

    /// The points of one column, if the panel is a place for them.
    fn points_for(&self, panel: &Panel, values: &Values) -> Option<Vec<Datum>> {
        let is_drawn = match values.ordinate {
            Some(ordinate) => ordinate.is_drawn_in(panel.subject),
            None => matches!(
                panel.subject,
                Subject::Term { .. } | Subject::Sum(_) | Subject::FitTerm { .. } | Subject::FitSum(_)
            ),
        };
        let column_of = |label: Option<&str>| self.columns.abscissae.iter().find(|own| own.1 == label).map(|own| own.0);
        let x = column_of(Some(&panel.x.label)).or(column_of(None)).filter(|_| is_drawn && !panel.is_empty())?;
        let beta = column_of(Some(BETA)).filter(|&column| column != x);
        let datum = |row: &Record| {
            let cell = |column: usize| sheet::value(&row.cells[column]);
            let value = Measured::new(cell(values.column)?, values.errors.and_then(cell));
            Some(Datum { point: Point::new(cell(x)?, value), beta: beta.and_then(cell) })
        };
        let data = self
            .sheet
            .rows
            .iter()
            .filter_map(datum)
            .filter(|datum| computed(panel, datum.beta).is_some())
            .collect_vec();
        (!data.is_empty()).then_some(data)
    }

    /// One comparison for each β.
    fn compared(&self, panel: &Panel, data: &[Datum]) -> Vec<Comparison> {
        let comparison = |beta: Option<f64>| {
            let curve = computed(panel, beta)?;
            let at = curve.beta.filter(|_| panel.x.label != BETA).map(|beta| format!(" at β = {}", number_text(beta)));
            let is_one_of_several = curve.beta.is_none()
                && panel.curves.iter().filter(|other| other.is_data() && other.colour.is_some()).count() > 1;
            let which = if is_one_of_several { format!(" of {}", curve.label) } else { at.unwrap_or_default() };
            let own = data.iter().filter(|datum| datum.beta == beta);
            Some(Comparison {
                name: format!("{} against {}{which}", self.name, panel.y.label),
                variable: panel.x.label.clone(),
                pairs: own
                    .map(|datum| Pair { datum: datum.point, computed: interpolated(curve, datum.point.x) })
                    .collect(),
            })
        };
        data.iter().map(|datum| datum.beta).unique_by(|beta| beta.map(f64::to_bits)).filter_map(comparison).collect()
    }
}

/// The curve that data at `beta` are compared with. Data that name no β take the last one.
fn computed(panel: &Panel, beta: Option<f64>) -> Option<&Curve> {
    let own = || {
        panel
            .curves
            .iter()
            .filter(|curve| curve.colour.is_some() && curve.style != Style::Dashed && !curve.points.is_empty())
    };
    let Some(last) = own().filter_map(|curve| curve.beta).next_back().filter(|_| panel.x.label != BETA) else {
        return own().next().filter(|_| beta.is_none_or(|beta| beta == 0.0));
    };
    // The canonical sum is a line, and holds further than the series.
    own().filter(|curve| curve.beta == Some(beta.unwrap_or(last))).min_by_key(|curve| curve.style != Style::Line)
}

/// The mean distance of the data from their curves.
fn distance(comparisons: &[Comparison]) -> f64 {
    let differences =
        comparisons.iter().flat_map(|own| &own.pairs).filter_map(Pair::difference).map(f64::abs).collect_vec();
    if differences.is_empty() { f64::INFINITY } else { differences.iter().sum::<f64>() / differences.len() as f64 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(text: &str, chosen: Option<&str>) -> Result<Vec<[Option<f64>; 3]>, String> {
        let data = Data::parse(String::new(), text, chosen).map_err(|refusal| refusal.to_string())?;
        let Values { column, errors, .. } = data.columns.values[0];
        let columns = [Some(data.columns.abscissae[0].0), Some(column), errors];
        Ok(data.sheet.rows.iter().map(|row| columns.map(|column| sheet::value(&row.cells[column?]))).collect())
    }

    #[test]
    fn every_usual_way_to_save_a_table_gives_the_same_points() {
        let files = [
            "mu,rho,err\n0.5,1.25,0.1\n1,-3,0.25\n",
            "\u{feff}MU;Rho;Error\r\n0,5;1,25;0,1\r\n1;−3;0,25\r\n;;\r\n",
            "Run 5 2024\n\n,,\nrho, mu, rho_error\n1.25, 0.5, 0.1\n-3, 1, 0.25",
            "# by hand\n# μ ρ dρ\n 0.5   1.25  1e-1 # first\n\n 1 -3 0.25\n",
            "0,5\t1,25\t0,1\n1\t-3\t0,25\n",
            "0,5 1,25 0,1\r1 -3 0,25\r",
            "\"mu\",\"rho\",\"err\"\n\"0,5\",\"1,25\",\"0,1\"\n\"1\",\"-3\",\"0,25\"\n",
            "sep=;\nmu;n;err;\n0.5;1.25;0.1;\n1;-3;0.25;\n",
            "My three words\n0.5 1.25 0.1\n1 -3 0.25\n",
        ];
        let expected = vec![[0.5, 1.25, 0.1].map(Some), [1.0, -3.0, 0.25].map(Some)];
        for text in files {
            assert_eq!(points(text, None), Ok(expected.clone()), "{text}");
        }
        assert_eq!(points("7 0.1 1.25 0.5\n8 0.25 -3 1\n", Some("mu=4,rho=3,error=2")), Ok(expected));
    }

    #[test]
    fn what_is_ambiguous_is_refused_with_its_line() {
        let cases = [
            ("mu,rho\n0,5,1,25\n", "line 2: it has 4 columns, where the table has 2; if its commas are decimal"),
            ("0,5,1,25\n", "line 1: 4 columns have no known names"),
            ("mu rho\n1 2\n2 three\n", "line 3: \"three\" in column 2 is not a finite number"),
            ("mu rho\n1 2\n2 3 4\n", "line 3: it has 3 columns"),
            ("mu,rho,density\n1,2,3\n", "line 1: two columns have the same meaning"),
            ("mu,err,rho,sigma\n1,2,3,4\n", "line 1: it is not clear whose errors"),
            ("mu,rho,err\n1,2,-3\n", "line 2: \"-3\" in column 3 is a negative error"),
            ("mu,rho\n0.5,NaN\n1,2\n", "line 2: \"NaN\" in column 2 is not a finite number"),
            ("only words\n", "line 1: no line has two numbers"),
        ];
        for (text, start) in cases {
            assert!(points(text, None).is_err_and(|message| message.starts_with(start)), "{:?}", points(text, None));
        }
    }
}
