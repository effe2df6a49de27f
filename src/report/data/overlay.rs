//! Lays each set of values over its plot, and compares it with the results that its rows belong to.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::family::{Family, Lookup, variable};
use super::names::{Ordinate, is_sum};
use super::pulls::{Comparison, Pair};
use super::row::Reading;
use super::{Data, Datum};
use crate::analysis::Parameter;
use crate::report::figure::{Curve, Figure, Panel, Point, Style, Window};
use crate::report::notation::{parameter_symbol, symbol, term_symbol};
use crate::study::{Field, Solved, joined, number_text};

/// Data stretch an axis by at most this share of it on each side.
const MOST_STRETCH: f64 = 0.5;

/// What came of laying data over a figure.
#[derive(Default)]
pub struct Laid {
    pub comparisons: Vec<Comparison>,
    pub warnings: Vec<String>,
}

/// One set of values, taken for one ordinate.
struct Set<'a> {
    data: &'a Data,
    values: &'a [Datum],
    ordinate: Ordinate,
    families: &'a [Family<'a>],
    /// The positions of the panels that can take it, which are alike but for their part of the study.
    panels: Vec<usize>,
    /// What those are against.
    x: Option<Field>,
    /// For rows that state none.
    usual_beta: f64,
}

fn abscissa(panel: &Panel) -> Option<Field> {
    Field::all().find(|field| field.symbol() == panel.x.label)
}

/// The β of its sums, or 0.
fn betas(panel: &Panel) -> Vec<f64> {
    let own = panel.curves.iter().filter_map(|curve| curve.beta).collect_vec();
    if own.is_empty() { vec![0.0] } else { own }
}

impl Data {
    /// `usual_beta` is for rows that state no β and have no plot.
    pub fn lay_over<'a>(
        &self,
        figure: &mut Figure,
        results: &[Solved<'a>],
        usual_beta: f64,
        lookup: Lookup<'a>,
    ) -> Laid {
        let name = &self.name;
        let families = Family::all(self, results);
        let lookup = &|task: &_| lookup(task);
        let mut laid = Laid::default();
        laid.warnings.extend(self.remarks.iter().map(|remark| format!("{name}: {remark}")));
        let mut colours = Colours::beyond(figure);
        let mut is_matched = vec![false; self.rows.len()];
        let mut is_drawn = false;
        for (&ordinate, values) in &self.sets {
            let set = |ordinate| Set::new(self, values, ordinate, &families, figure, usual_beta);
            let Some(set) = ordinate.map(set).or_else(|| nearest(figure, set, lookup)) else { continue };
            if ordinate.is_none() {
                let label = &figure.panels[set.panels[0]].y.label;
                laid.warnings.push(format!(
                    "{name} does not name its values, so it is laid over the nearest plot, {label}; --columns mu=1,rho=2 would name them"
                ));
            }
            laid.comparisons.extend(set.comparisons(lookup, &mut is_matched));
            is_drawn |= set.draw(figure, &mut colours);
        }
        let unmatched = self.rows.iter().zip(is_matched).filter(|(_, is_matched)| !is_matched).collect_vec();
        let has_no_family = |row| families.iter().all(|own| !own.has(Reading { row, x: None }, None));
        // Then it is its parameters that keep it off the plots.
        let is_foreign = unmatched.len() == self.rows.len() && self.rows.iter().all(has_no_family);
        let missing_axes = self.missing_axes(figure);
        if !is_drawn && (missing_axes.is_some() || !is_foreign) {
            laid.warnings.push(self.without_a_plot(figure, missing_axes));
        }
        if let Some((first, _)) = unmatched.first().filter(|_| is_drawn || is_foreign || !laid.comparisons.is_empty()) {
            let (count, line) = (unmatched.len(), first.line);
            laid.warnings.push(format!(
                "{name}: {count} row(s) match no computed parameters and have no pull, the first in line {line}"
            ));
        }
        laid
    }

    /// The symbols of its parameters, if no plot is against any of them.
    fn missing_axes(&self, figure: &Figure) -> Option<String> {
        let first = Reading { row: &self.rows[0], x: None };
        let is_plotted = |field: &Field| figure.panels.iter().any(|panel| abscissa(panel) == Some(*field));
        let stated = Field::all().filter(|&field| first.number(field).is_some()).collect_vec();
        (!stated.is_empty() && !stated.iter().any(is_plotted))
            .then(|| stated.iter().map(|own| own.symbol()).join(" or "))
    }

    fn without_a_plot(&self, figure: &Figure, missing_axes: Option<String>) -> String {
        let cause = missing_axes.map(|axes| format!("there is no plot against {axes}, only ")).unwrap_or_default();
        let plots = figure.panels.iter().map(|panel| format!("{} against {}", panel.y.label, panel.x.label));
        format!(
            "the columns of {}, or its β, match none of the plots: {cause}{}",
            self.name,
            plots.unique().take(12).join(", ")
        )
    }
}

/// For values without a name: the plot from which they lie least far on average.
fn nearest<'a>(figure: &Figure, set: impl Fn(Ordinate) -> Set<'a>, lookup: Lookup<'a>) -> Option<Set<'a>> {
    let distance = |set: &Set<'a>| {
        let comparisons = set.comparisons(lookup, &mut vec![false; set.data.rows.len()]);
        let differences = comparisons.iter().flat_map(|own| &own.pairs).filter_map(Pair::difference).collect_vec();
        let sum: f64 = differences.iter().map(|difference| difference.abs()).sum();
        if differences.is_empty() { f64::INFINITY } else { sum / differences.len() as f64 }
    };
    let ordinates = figure.panels.iter().filter_map(|panel| Ordinate::of(panel.subject)).unique();
    let sets = ordinates.map(set).filter(|set| !set.panels.is_empty()).map(|set| (distance(&set), set));
    sets.min_by(|x, y| x.0.total_cmp(&y.0)).map(|(_, set)| set)
}

/// A colour, and so a marker, for each label of data.
struct Colours {
    first: usize,
    labels: Vec<String>,
}

impl Colours {
    fn beyond(figure: &Figure) -> Self {
        let used = figure.panels.iter().flat_map(|panel| &panel.curves).filter_map(|curve| curve.colour);
        Self { first: used.max().map_or(0, |last| last + 1), labels: Vec::new() }
    }

    fn of(&mut self, label: &str) -> usize {
        if !self.labels.iter().any(|known| known == label) {
            self.labels.push(label.into());
        }
        self.first + self.labels.iter().take_while(|known| *known != label).count()
    }
}

impl<'a> Set<'a> {
    /// It goes to a sum at finite β if there is one for it, and else to the order that it names.
    fn new(
        data: &'a Data,
        values: &'a [Datum],
        ordinate: Ordinate,
        families: &'a [Family<'a>],
        figure: &Figure,
        usual_beta: f64,
    ) -> Self {
        let on = |panel: &Panel| Self {
            data,
            values,
            ordinate,
            families,
            panels: Vec::new(),
            x: abscissa(panel),
            usual_beta: betas(panel).pop().unwrap_or_default(),
        };
        let takes_it = |panel: &&Panel| {
            let (set, betas) = (on(panel), betas(panel));
            let has_a_place = |datum: &Datum| {
                let row = set.row(datum);
                set.shows(row, &betas) && families.first().is_some_and(|family| set.stated_x(row, family).is_some())
            };
            !panel.is_empty() && ordinate.is_drawn_in(panel.subject) && values.iter().any(has_a_place)
        };
        let Some(best) = figure.panels.iter().filter(takes_it).min_by_key(|panel| !is_sum(panel.subject)) else {
            return Self { data, values, ordinate, families, panels: Vec::new(), x: None, usual_beta };
        };
        let is_alike = |panel: &Panel| panel.subject == best.subject && panel.x.label == best.x.label;
        Self { panels: figure.panels.iter().positions(is_alike).collect(), ..on(best) }
    }

    fn row(&self, datum: &Datum) -> Reading<'a> {
        Reading { row: &self.data.rows[datum.row], x: self.x }
    }

    /// One order is the same at every β.
    fn beta(&self, row: Reading) -> f64 {
        if self.ordinate.order.is_some() { 0.0 } else { row.number(Field::Beta).unwrap_or(self.usual_beta) }
    }

    /// Whether a panel with curves at these β has one for the row.
    fn shows(&self, row: Reading, betas: &[f64]) -> bool {
        self.x == Some(Field::Beta) || betas.contains(&self.beta(row))
    }

    fn stated_x(&self, row: Reading, family: &Family) -> Option<f64> {
        let task = &family.case().task;
        if self.x? == variable(task) { row.position(task) } else { row.number(self.x?) }
    }

    /// What a family's values are listed against, if there is no plot.
    fn listed_against(&self, family: &Family) -> Field {
        let along_mu = self.ordinate.quantity.map(|_| variable(&family.case().task));
        self.x.or(along_mu).or(family.settings.first().map(|setting| setting.field)).unwrap_or(Field::Beta)
    }

    /// One for each β and each family, or for all that differ only in x.
    fn comparisons(&self, lookup: Lookup<'a>, is_matched: &mut [bool]) -> Vec<Comparison> {
        let mut comparisons: Vec<Comparison> = Vec::new();
        let by_beta = |one: &&Datum, other: &&Datum| self.beta(self.row(one)).total_cmp(&self.beta(self.row(other)));
        let sorted = self.values.iter().sorted_by(by_beta).collect_vec();
        let mut places = BTreeMap::new();
        for family in self.families {
            let field = self.listed_against(family);
            for alike in sorted.chunk_by(|one, other| by_beta(one, other).is_eq()) {
                let beta = self.beta(self.row(alike[0]));
                let computed = family.at(beta, lookup);
                let name = self.name(family, field, beta);
                for datum in alike.iter().filter(|datum| beta >= 0.0 && family.has(self.row(datum), None)) {
                    let position = family.position(self.row(datum));
                    let of_family =
                        family.settings.iter().find(|own| own.field == field).and_then(|own| own.value.position());
                    let x = match field {
                        Field::Beta => Some(beta),
                        _ if field == variable(&family.case().task) => position,
                        _ => of_family.or(self.row(datum).number(field)),
                    };
                    let Some(x) = x.filter(|_| position.is_some() || self.ordinate.quantity.is_none()) else {
                        continue;
                    };
                    is_matched[datum.row] = true;
                    let place = *places.entry(name.clone()).or_insert(comparisons.len());
                    if place == comparisons.len() {
                        comparisons.push(Comparison {
                            name: name.clone(),
                            variable: field.symbol(),
                            pairs: Vec::new(),
                        });
                    }
                    let pair =
                        Pair { datum: Point::new(x, datum.value), computed: computed.value(self.ordinate, position) };
                    comparisons[place].pairs.push(pair);
                }
            }
        }
        comparisons
    }

    /// Such as `mc.csv against ρ(β) of m = 0.5 at β = 1`.
    fn name(&self, family: &Family, x: Field, beta: f64) -> String {
        let flavours = family.case().task.model.flavours();
        let is_summed = self.ordinate.order.is_none() && (beta > 0.0 || self.usual_beta > 0.0 || x == Field::Beta);
        let order = self.ordinate.order.unwrap_or(0);
        let what = match self.ordinate.quantity {
            Some(quantity) if is_summed => symbol(quantity, flavours) + "(β)",
            Some(quantity) => term_symbol(quantity, flavours, order),
            None if is_summed => "μc(β)".into(),
            None => parameter_symbol(Parameter::MuC, order),
        };
        let whose =
            joined(&[family.case().part_name(), &family.settings.iter().filter(|own| own.field != x).join(", ")]);
        let whose = if whose.is_empty() { whose } else { format!(" of {whose}") };
        let at = if is_summed && x != Field::Beta { format!(" at β = {}", number_text(beta)) } else { String::new() };
        format!("{} against {what}{whose}{at}", self.data.name)
    }

    /// Returns whether any point has found a panel. Rows that state different parameters get curves of their own.
    fn draw(&self, figure: &mut Figure, colours: &mut Colours) -> bool {
        let betas = self.panels.iter().flat_map(|&panel| betas(&figure.panels[panel])).collect_vec();
        let mut curves: BTreeMap<(usize, String), Vec<Point>> = BTreeMap::new();
        for datum in self.values.iter().filter(|_| !self.panels.is_empty()) {
            let row = self.row(datum);
            let Some(family) = self.families.iter().find(|own| own.has(row, self.x)) else { continue };
            let Some(x) = self.stated_x(row, family).filter(|_| self.shows(row, &betas)) else { continue };
            let is_of_its_part = |&panel: &usize| figure.panels[panel].title.starts_with(family.case().part_name());
            let panel = self.panels.iter().copied().find(is_of_its_part).unwrap_or(self.panels[0]);
            let is_stated = |field: Field| Some(field) != self.x && row.number(field).is_some();
            let beta = is_stated(Field::Beta).then(|| format!("β = {}", number_text(self.beta(row))));
            let settings = family.settings.iter().filter(|own| is_stated(own.field)).map(ToString::to_string);
            curves.entry((panel, settings.chain(beta).join(", "))).or_default().push(Point::new(x, datum.value));
        }
        let are_alike = curves.keys().map(|(_, label)| label).all_equal();
        for ((panel, label), points) in &curves {
            let label = joined(&[&self.data.name, if are_alike { "" } else { label }]);
            let colour = Some(colours.of(&label));
            add_within_reach(&mut figure.panels[*panel], Curve::new(label, Style::Points, colour, points.clone()));
        }
        !curves.is_empty()
    }
}

/// A far point must not squeeze the computed curve, so it stays outside the frame, and the panel says so.
fn add_within_reach(panel: &mut Panel, curve: Curve) {
    let before = panel.window();
    let is_near = |point: &&Point| {
        before
            .spot(point.x, point.y)
            .is_some_and(|spot| spot.iter().all(|part| (-MOST_STRETCH..=1.0 + MOST_STRETCH).contains(part)))
    };
    let near = curve.points.iter().filter(is_near).copied().collect_vec();
    if near.len() < curve.points.len() {
        let mut without_the_far = panel.clone();
        without_the_far.curves.push(Curve { points: near, ..curve.clone() });
        let Window { x, y, .. } = without_the_far.window();
        (panel.x.limits, panel.y.limits) = (Some(x), Some(y));
    }
    let points = curve.points.clone();
    panel.has_users_data = true;
    panel.curves.push(curve);
    let window = panel.window();
    let outside = points.iter().filter(|point| window.visible(point).is_none()).count();
    if outside > 0 {
        panel.add_note(format!("{outside} of the data outside"));
    }
}
