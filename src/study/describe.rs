//! Studies and cases in words, and as command lines.

use itertools::Itertools;

use super::field::Role;
use super::{Case, Field, JobKind, Setting, Study, SweptField, Value};
use crate::analysis::BaryonIsospin;

impl Study {
    /// The command line that computes this study, leaving out its parts.
    pub fn command(&self) -> String {
        let kind = self.job_kind();
        if kind == JobKind::Diagram && self.sweep.is_empty() && !self.is_all_bulk() {
            // By itself the command would add temperatures.
            let only = SweptField { field: Field::Gamma, values: [self.value(Field::Gamma)].into() };
            return Self { sweep: vec![only], ..self.clone() }.command();
        }
        let job = if self.sweep.is_empty() { kind.to_string() } else { format!("sweep --job {kind}") };
        // A swept mass still needs the flag that gives the number of flavours.
        let is_needed =
            |&field: &Field| !self.is_replaced_by_sweep(field) || (field == Field::Mass && self.model.flavours() > 1);
        let fields = Field::all().filter(|&field| !matches!(field.info().role, Role::Caption | Role::Figure));
        let flags = fields.filter(is_needed).filter_map(|field| self.stated(field)).map(|Setting { field, value }| {
            if value == Value::Switch(true) {
                format!("--{}", field.flag())
            } else {
                format!("--{} {value}", field.flag())
            }
        });
        let sweeps = self.sweep.iter().map(|swept| {
            format!(
                "--over {}={}",
                swept.field,
                swept.values.iter().map(|value| value.items().iter().join("/")).join(",")
            )
        });
        ["osghotrg".to_string(), job].into_iter().chain(flags).chain(sweeps).join(" ")
    }

    /// Such as `SU(3), 32x32, nmax = 2, D = 48, m = 0.5`, without what is swept.
    pub fn summary(&self) -> String {
        heading(&self.shared_settings())
    }

    /// The parameters that all cases have, as far as they are worth stating.
    pub fn shared_settings(&self) -> Vec<Setting> {
        let is_bond_idle = self.solver.ignores_bond(&self.model) && self.has_one_solver();
        let study = self.in_one_set_of_potentials();
        let fields = Field::all()
            .filter(|&field| field.sets_parameters() && !self.is_replaced_by_sweep(field))
            .filter(|&field| !(field == Field::Bond && is_bond_idle))
            .filter(|&field| !(field == Field::Mu && self.uses_baryon_or_isospin()));
        let fields =
            fields.filter(|&field| !self.differs_by_solver(field)).sorted_by_key(|&field| field != Field::Colors);
        let stated = fields.filter_map(|field| study.stated(field));
        stated.map(|setting| self.without_what_is_swept(setting)).collect()
    }

    /// A lattice reads `Lt×8` if its time extent is swept, and the colours name no group if that is.
    fn without_what_is_swept(&self, setting: Setting) -> Setting {
        match &setting.value {
            Value::Lattice(lattice) if self.is_swept(Field::Lt) => Setting {
                value: Value::Text(format!("Lt×{}", lattice.names_of_extents().skip(1).join("×"))),
                ..setting
            },
            Value::Whole(_) if setting.field == Field::Colors && self.is_swept(Field::Group) => {
                Setting { value: Value::Text(setting.to_string()), ..setting }
            }
            _ => setting,
        }
    }

    fn uses_baryon_or_isospin(&self) -> bool {
        [Field::MuB, Field::MuI].into_iter().any(|field| self.is_swept(field) || self.setting(field).is_some())
    }

    /// Beside μ_B or μ_I, the given μ only supplies the other of the two, and is stated as that.
    fn in_one_set_of_potentials(&self) -> Self {
        let given = BaryonIsospin::of_quarks(self.model.colors, &self.mu_of_each_flavour());
        let given = given.filter(|_| self.uses_baryon_or_isospin() && !self.is_swept(Field::Mu));
        let unless_zero = |value: f64| (value != 0.0).then_some(value);
        Self {
            baryon: self.baryon.or(given.and_then(|given| unless_zero(given.baryon))),
            isospin: self.isospin.or(given.and_then(|given| unless_zero(given.isospin))),
            sweep: Vec::new(),
            parts: Vec::new(),
            ..self.clone()
        }
    }

    /// The setting if it matters to the job, and is a main one or differs from its default.
    fn stated(&self, field: Field) -> Option<Setting> {
        let info = field.info();
        let is_main = info.is_main && info.resets.iter().all(|&later| self.setting(later).is_none());
        let setting =
            self.setting(field).filter(|_| (info.matters_to)(self.job_kind(), self) && !self.is_idle(field))?;
        (is_main || setting.value != Self::default().value(field)).then_some(setting)
    }

    /// Whether the field is a choice of method, which the solver does without.
    fn is_idle(&self, field: Field) -> bool {
        field.info().role == Role::Method && !self.solver.has_method() && self.has_one_solver()
    }

    /// Why the field makes no difference to the tasks, if it makes none.
    pub fn why_idle(&self, field: Field) -> Option<String> {
        let kind = self.job_kind();
        let is_unrestricted = self.value_in_effect(Field::NR).is_empty() && self.sweep.is_empty();
        match field {
            Field::NR if is_unrestricted => Some("at nmax = 0 or with the plain scheme".into()),
            _ => (!(field.info().matters_to)(kind, self)).then(|| format!("on a {kind}")),
        }
    }

    /// Says which of its choices have no effect.
    pub fn idle_choices(&self) -> Option<String> {
        let is_chosen = |field: Field| self.is_swept(field) || self.value(field) != Self::default().value(field);
        let names = Field::all().filter(|&field| self.is_idle(field) && is_chosen(field)).join(", ");
        (!names.is_empty()).then(|| format!("the infinite lattice is not blocked, so these have no effect: {names}"))
    }
}

/// The settings as the heading of a table or figure.
pub fn heading(settings: &[Setting]) -> String {
    let stated = |field: Field| settings.iter().find(|setting| setting.field == field);
    let group = stated(Field::Group).map_or("SU".into(), |group| group.value.to_string().to_uppercase());
    let is_apart = |setting: &&Setting| setting.field != Field::Group || stated(Field::Colors).is_none();
    let words = settings.iter().filter(is_apart).map(|setting| match setting.field {
        Field::Colors if matches!(setting.value, Value::Whole(_)) => format!("{group}({})", setting.value),
        Field::Colors | Field::Lattice => setting.value.to_string(),
        _ => setting.to_string(),
    });
    { words }.join(", ")
}

/// Joins the labels that are not empty.
pub fn joined(labels: &[&str]) -> String {
    labels.iter().filter(|label| !label.is_empty()).join(", ")
}

impl Case {
    /// Such as `m = 0.5, D = 48`.
    pub fn label(&self) -> String {
        self.settings.iter().join(", ")
    }

    /// The label without the first swept field, which is the x axis of plots.
    pub fn curve_label(&self) -> String {
        self.settings.iter().skip(1).join(", ")
    }

    /// The label after the name of its part.
    pub fn whole_label(&self) -> String {
        joined(&[self.part_name(), &self.label()])
    }

    /// The whole label, or the main parameters if nothing is swept.
    pub fn describe(&self) -> String {
        if self.settings.is_empty() { Study::of_task(&self.task).summary() } else { self.whole_label() }
    }
}
