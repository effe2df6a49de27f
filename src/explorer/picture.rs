//! What each view shows, gathered from the results that are there.

use itertools::Itertools;

use super::agenda::{has_figure, saturation, task_of};
use super::app::App;
use super::controls::{Viewpoint, position};
use super::tables;
use crate::analysis::{Job, Line, Outcome, Quantity, Sample, Task};
use crate::engine::Spectrum;
use crate::report::figure::{Figure, Panel, Style};
use crate::report::plots::{self, Source, coefficient_panel, step_panel};
use crate::study::{Case, Field, JobKind, Plot, Solved, Study, View};

#[derive(Default)]
pub struct Picture {
    pub figure: Figure,
    /// Text below the panels.
    pub lines: Vec<String>,
    /// What the panels were drawn from: the current result first, then the pins.
    pub results: Vec<(Case, Outcome)>,
}

impl App {
    /// The transition of the current parameters, with the points of the scan if there is one.
    pub fn main_curve(&self) -> Option<(Task, Outcome)> {
        let (transition, scan) = (self.best(self.agenda.transition.as_ref()), self.best(self.agenda.scan.as_ref()));
        let (task, mut outcome) = transition.or(scan).map(|(task, outcome)| (task.clone(), outcome.clone()))?;
        if let Some((_, (_, scan))) = transition.zip(scan) {
            let own = std::mem::take(&mut outcome.samples);
            // The two may be at different D, so their points are not interleaved.
            let windows = outcome.transitions.iter().filter_map(|step| step.window).collect_vec();
            let is_wide = |window: &&crate::analysis::Span| {
                self.study.range.is_some_and(|[from, to]| to - from >= window.width())
            };
            let outside = scan.samples.iter().filter(|sample| {
                !windows.iter().filter(is_wide).any(|window| (window.from..=window.to).contains(&sample.x))
            });
            let keeps_own = windows.iter().any(|window| is_wide(&window));
            outcome.samples = outside
                .cloned()
                .chain(own.into_iter().filter(|_| keeps_own))
                .sorted_by(|x, y| x.x.total_cmp(&y.x))
                .collect();
            outcome.failures.extend(scan.failures.iter().cloned());
            outcome.warnings.extend(scan.warnings.iter().cloned());
            outcome.is_truncated |= scan.is_truncated;
            outcome.bond = outcome.bond.min(scan.bond);
        }
        Some((task, outcome))
    }

    /// The values at the chosen μ, and the outcome that they come from.
    pub fn chosen(&self) -> Option<(&Task, &Outcome, &Sample)> {
        let (task, outcome) = self.best(self.agenda.point.as_ref().or(self.agenda.transition.as_ref()))?;
        let centre = outcome.transitions.iter().find_map(|step| step.half_height).unwrap_or(0.0);
        Some((
            task,
            outcome,
            outcome.samples.iter().min_by(|x, y| (x.x - centre).abs().total_cmp(&(y.x - centre).abs()))?,
        ))
    }

    pub fn viewpoint(&self) -> Option<Viewpoint> {
        let chosen = if self.study.scene.follow { self.chosen()?.2.x } else { position(&self.study) };
        let own = || {
            let windows =
                self.best(self.agenda.transition.as_ref())?.1.transitions.iter().filter_map(|step| step.window);
            windows.flat_map(|window| [window.from, window.to]).minmax().into_option().map(Into::into)
        };
        Some(Viewpoint { chosen, range: self.study.range.or_else(own)? })
    }

    pub fn viewpoint_or_guess(&self) -> Viewpoint {
        let whole = || [0.0, task_of(&self.study, JobKind::Point).map_or(1.0, |task| saturation(&task))];
        self.viewpoint().unwrap_or_else(|| Viewpoint {
            chosen: position(&self.study),
            range: self.study.range.unwrap_or_else(whole),
        })
    }

    pub fn order(&self) -> usize {
        self.study.scene.order.min(self.study.base.nmax)
    }

    pub fn spectra(&self) -> &[Spectrum] {
        self.best(self.agenda.point.as_ref().or(self.agenda.transition.as_ref()))
            .map_or(&[], |(_, outcome)| &outcome.spectra)
    }

    /// The position of the spectrum that is shown.
    pub fn step(&self) -> usize {
        let loss = |spectrum: &Spectrum| spectrum.orders[0].discarded_weight / 2_f64.powi(spectrum.step as i32);
        let worst = self
            .spectra()
            .iter()
            .rev()
            .position_max_by(|x, y| loss(x).total_cmp(&loss(y)))
            .map(|i| self.spectra().len() - 1 - i);
        self.study.scene.step.filter(|&step| step < self.spectra().len()).or(worst).unwrap_or(0)
    }

    /// The current result and the pins, labelled by how they differ.
    fn compared(&self) -> Vec<(Case, Outcome)> {
        let current = self.main_curve();
        let pins = self.agenda.pins.iter().filter_map(|pin| Some((pin.top().clone(), self.lookup(pin.top())?.clone())));
        let others = pins.filter(|pin| {
            pin.0.params.flavours() == self.study.base.flavours()
                && current.as_ref().is_none_or(|current| current.0 != pin.0)
        });
        let all = current.clone().into_iter().chain(others).collect_vec();
        let studies = all
            .iter()
            .map(|(task, outcome)| Study::of_task(&task.with_bond(outcome.bond)))
            .chain(current.is_none().then(|| self.study.clone()))
            .collect_vec();
        let differing = Field::all()
            .filter(|&field| field.can_be_swept() && !studies.iter().map(|study| study.get(field)).all_equal());
        let differing = differing.filter(|&field| field != Field::Mu || self.study.base.flavours() > 1).collect_vec();
        let case = |((task, outcome), study): ((Task, Outcome), &Study)| {
            (
                Case { task, values: differing.iter().filter_map(|&field| Some((field, study.get(field)?))).collect() },
                outcome,
            )
        };
        all.into_iter().zip(&studies).map(case).collect()
    }

    pub fn picture(&self) -> Picture {
        let mut picture = match self.view() {
            View::Sweep => self.sweep_picture(),
            View::Map => self.map_picture(),
            view => self.curve_picture(view),
        };
        for panel in &mut picture.figure.panels {
            if let Some(&(_, [left, right, bottom, top])) =
                self.study.scene.locks.iter().find(|lock| lock.0 == panel.y.label)
            {
                panel.y.limits = Some([bottom, top]);
                panel.x.limits = panel.x.limits.filter(|_| panel.x.label.starts_with('μ')).or(Some([left, right]));
            }
        }
        picture
    }

    fn sweep_picture(&self) -> Picture {
        if !has_figure(&self.study) {
            return Picture {
                lines: vec!["No sweep yet. Press e and type, say: mass 0.2,0.5,1".into()],
                ..Picture::default()
            };
        }
        let cases = self.study.cases().unwrap_or_default().into_iter();
        let results = cases
            .filter_map(|case| self.cache.outcome(&case.task).cloned().map(|outcome| (case, outcome)))
            .collect_vec();
        // Half a transition would pass for an undetermined one, while half a scan is just shorter.
        let is_whole = |task: &Task| self.cache.get(task).is_some() || !matches!(task.job, Job::Transition { .. });
        let figure =
            plots::figure(&self.study, &|task| self.lookup(task).filter(|_| is_whole(task))).unwrap_or_default();
        let lacks_errors = results.iter().any(|(case, outcome)| outcome.is_truncated && !case.task.wants_errors());
        let lines = [self.study.about.clone()]
            .into_iter()
            .filter(|about| !about.is_empty() && self.study.title == self.initial.title);
        Picture {
            figure,
            lines: lines.chain(lacks_errors.then(|| "This run has no error estimates.".into())).collect(),
            results,
        }
    }

    fn map_picture(&self) -> Picture {
        let Some((task, outcome)) = self.best(self.agenda.map.as_ref()) else {
            let hint =
                self.agenda.map.is_none().then(|| "A map over μ_B and μ_I needs two flavours: set Nf to 2.".into());
            return Picture { lines: hint.into_iter().collect(), ..Picture::default() };
        };
        let case = Case { task: task.clone(), values: Vec::new() };
        let panels = Source { study: &self.study, results: &[Solved { case: &case, outcome }], lookup: &|_| None }
            .panels(Plot::Map);
        let figure = Figure {
            panels,
            subtitle: Study::of_task(task).summary(),
            notes: outcome.warnings.clone(),
            ..Figure::default()
        };
        Picture { figure, ..Picture::default() }
    }

    fn curve_picture(&self, view: View) -> Picture {
        let results = self.compared();
        let solved = results.iter().map(|(case, outcome)| Solved { case, outcome }).collect_vec();
        let study = Study { sweep: Vec::new(), parts: Vec::new(), scene: Default::default(), ..self.study.clone() };
        // The interpolation formula of a preview comes from the chosen D.
        let support = |task: &Task| self.lookup(task).or_else(|| self.lookup(&task.with_bond(self.study.base.bond)));
        let source = Source { study: &study, results: &solved, lookup: &support };
        let density = Quantity::density(Line::through(&study.params().unwrap_or_default()));
        let spectrum = || {
            if self.chosen().is_some() || !self.spectra().is_empty() {
                step_panel(self.spectra().get(self.step()))
            } else {
                source.spectra_at(usize::MAX)
            }
        };

        let of_source = |source: &Source| match view {
            View::Overview => {
                [Quantity::Sigma(0), density].map(|quantity| coefficient_panel(source, quantity, self.order())).to_vec()
            }
            View::Sigma => source.panels(Plot::Sigma),
            View::Rho => source.panels(Plot::Rho),
            View::F => source.panels(Plot::F),
            View::Sums => [Plot::SigmaSum, Plot::RhoSum].into_iter().flat_map(|plot| source.panels(plot)).collect(),
            View::Compare => vec![coefficient_panel(source, density, self.order())],
            _ => Vec::new(),
        };
        let mut panels = of_source(&source);
        if let Some((task, outcome)) =
            self.ghost.as_ref().filter(|_| self.study.scene.ghost || self.main_curve().is_none())
        {
            let case = Case { task: task.clone(), values: Vec::new() };
            let earlier =
                of_source(&Source { study: &study, results: &[Solved { case: &case, outcome }], lookup: &|_| None });
            add_ghost(&mut panels, earlier, &self.ghost_label(task, outcome));
        }
        for panel in &mut panels {
            panel.x.limits = self.study.range;
            panel.marks.extend(self.viewpoint().map(|viewpoint| (viewpoint.chosen, String::new())));
        }

        let critical = || {
            source
                .panels(Plot::Critical)
                .into_iter()
                .map(|panel| Panel { marks: study.betas.iter().map(|&beta| (beta, String::new())).collect(), ..panel })
        };
        match view {
            View::Overview => panels.extend([spectrum()].into_iter().chain(critical().take(1))),
            View::Spectra => panels
                .extend([spectrum()].into_iter().chain((solved.len() > 1).then(|| source.spectra_at(self.step())))),
            View::Fit => panels.extend(critical().chain(source.panels(Plot::Residuals))),
            View::Compare => panels.extend(critical().take(1)),
            _ => {}
        }
        let lines = tables::lines(self, view, &solved);
        let subtitle = results
            .first()
            .map_or(String::new(), |(case, outcome)| Study::of_task(&case.task.with_bond(outcome.bond)).summary());
        let warnings = solved
            .iter()
            .map(|solved| solved.outcome)
            .chain(self.chosen().map(|chosen| chosen.1))
            .flat_map(|outcome| &outcome.warnings);
        let figure = Figure { title: String::new(), subtitle, panels, notes: warnings.unique().cloned().collect() };
        Picture { figure, lines, results }
    }

    /// Names the parameters of the ghost that differ from the current ones.
    fn ghost_label(&self, task: &Task, outcome: &Outcome) -> String {
        let earlier = Study::of_task(&task.with_bond(outcome.bond));
        let fields =
            Field::all().filter(|&field| field.can_be_swept() && !matches!(field, Field::Mu | Field::MuB | Field::MuI));
        let changes = fields
            .filter(|&field| earlier.get(field) != self.study.get(field))
            .filter_map(|field| Some(format!(" {} = {}", field.symbol(), earlier.get(field)?)));
        format!("before:{}", { changes }.join(","))
    }

    /// The number of places where the cursor can stand in the panel in focus.
    pub fn cursor_stops(&self) -> usize {
        let panels = self.picture().figure.panels;
        panels.get(self.study.scene.panel % panels.len().max(1)).map_or(0, |panel| stops(panel).len())
    }
}

fn add_ghost(panels: &mut [Panel], earlier: Vec<Panel>, label: &str) {
    for old in earlier {
        let (Some(panel), Some(mut curve)) =
            (panels.iter_mut().find(|panel| panel.y.label == old.y.label), old.curves.into_iter().next())
        else {
            continue;
        };
        (curve.label, curve.style) = (label.into(), Style::Ghost);
        panel.curves.insert(0, curve);
    }
}

/// The places where a cursor can stand: the x of the visible points, or the cells of a map.
pub fn stops(panel: &Panel) -> Vec<(f64, Option<f64>)> {
    if let Some(heat) = &panel.heat {
        return heat.ys.iter().cartesian_product(&heat.xs).map(|(&y, &x)| (x, Some(y))).collect();
    }
    let (window, has_data) = (panel.window(), panel.curves.iter().any(|curve| curve.is_data()));
    let points = panel
        .curves
        .iter()
        .filter(|curve| curve.is_data() || (!has_data && curve.style == Style::Line))
        .flat_map(|curve| &curve.points);
    points
        .map(|point| point.x)
        .filter(|&x| (0.0..=1.0).contains(&window.across(x)))
        .sorted_by(f64::total_cmp)
        .dedup()
        .map(|x| (x, None))
        .collect()
}
