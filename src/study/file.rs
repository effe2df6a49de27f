//! Run files: one RON format for presets, saved scenes and batch runs. `docs/formats.md` defines it.

use std::path::Path;

use itertools::Itertools;

use super::parse::{same_name, unknown};
use super::syntax::{self, Node, quoted};
use super::text::read_text;
use super::{Field, JobKind, Scene, Study, Value};
use crate::error::{Error, Refusal, Result, require};

/// JSON output and stored results have versions of their own.
pub const RUN_FILE_VERSION: usize = 1;
const SECTIONS: [&str; 5] = ["version", "sweep", "parts", "full", "scene"];

/// Whether a file's `full` section applies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Quick,
    Full,
}

impl Study {
    /// Loads a run file or a JSON export, or the preset of that name if there is no such file.
    pub fn load(source: &Path, form: Form) -> Result<Self> {
        let name = source.to_string_lossy();
        if !source.is_file() && !name.contains(['.', '/', '\\']) {
            return super::presets::named(&name, form);
        }
        let text = read_text(source)?;
        let study = run_file_in(&text).and_then(|text| Self::parse(&text, form));
        study.map_err(|error| Error::Invalid(format!("{name}: {error}")))
    }

    pub fn parse(text: &str, form: Form) -> Result<Self, Refusal> {
        Self::from_node(&Node::parse(text)?, form)
    }

    pub fn from_node(root: &Node, form: Form) -> Result<Self, Refusal> {
        let study = Self::unchecked(root, form)?;
        study.check().map_err(|refusal| {
            let line = line_of(root, refusal.parameter);
            refusal.on_line(line)
        })?;
        Ok(study)
    }

    /// Every value is read, but whether they agree with each other is left open.
    pub fn unchecked(root: &Node, form: Form) -> Result<Self, Refusal> {
        let mut study = Self::default();
        study.read(root, form)?;
        Ok(study)
    }

    /// A flag may still supply a missing range, so without one only the parameters are checked.
    fn check(&self) -> Result<(), Refusal> {
        for part in self.leaves().iter().filter(|part| part.sweep.is_empty()) {
            part.resolved_model()?;
        }
        if self.leaves().iter().all(|part| part.job_kind() != JobKind::Scan || part.range.is_some()) {
            self.cases()?;
        }
        Ok(())
    }

    fn read(&mut self, record: &Node, form: Form) -> Result<(), Refusal> {
        let version = version(record)?;
        if let Some(node) = section(record, "version")?.filter(|_| version != RUN_FILE_VERSION) {
            let refusal = format!("version = {version} is not allowed: this program reads version {RUN_FILE_VERSION}");
            return Err(Refusal::new(refusal).on_line(node.line));
        }
        self.read_fields(record)?;
        for (name, node) in section(record, "sweep")?.map_or(Ok(&[][..]), |sweep| sweep.fields("sweep"))? {
            let values: Vec<String> = node.items().iter().map(|item| item.text(name)).try_collect()?;
            node.locate(Field::named(name).and_then(|field| self.sweep_over(field, &values)))?;
        }
        if let Some(full) = section(record, "full")? {
            let mut changed = self.clone();
            changed.read(full, form)?;
            if form == Form::Full {
                *self = changed;
            }
        }
        let inherited = Self { title: String::new(), about: String::new(), parts: Vec::new(), ..self.clone() };
        for node in section(record, "parts")?.map_or(&[][..], Node::items) {
            let mut part = inherited.clone();
            part.read(node, form)?;
            if !part.parts.is_empty() {
                return Err(Refusal::new("a part may not have parts").on_line(node.line));
            }
            self.parts.push(part);
        }
        if let Some(scene) = section(record, "scene")? {
            self.scene.read(scene)?;
            // A saved view may hold the μ_B that was chosen before a sweep over μ replaced it.
            if self.check_sweep().is_err() {
                self.baryon = None;
            }
        }
        Ok(())
    }

    fn read_fields(&mut self, record: &Node) -> Result<(), Refusal> {
        let mut given = std::collections::BTreeMap::new();
        for (name, node) in record.fields("a run file")? {
            if SECTIONS.iter().any(|section| same_name(name, section)) {
                continue;
            }
            let known = || Field::all().map(Field::name).chain(SECTIONS).collect_vec();
            let field = node.locate(Field::named(name).map_err(|_| unknown("field", name, &known())))?;
            if given.insert(field, node).is_some() {
                return Err(Refusal::new(format!("the field {field} is given twice")).on_line(node.line));
            }
        }
        for (field, node) in given {
            node.locate(field.parse(&node.text(field.name())?).and_then(|setting| self.set(&setting)))?;
        }
        Ok(())
    }

    /// The run file that reads back as this study.
    pub fn to_ron(&self) -> String {
        syntax::record(&[vec![format!("version: {RUN_FILE_VERSION}")], self.entries(None)].concat()) + "\n"
    }

    /// A part also states that it lacks what its `parent` has.
    pub(super) fn entries(&self, parent: Option<&Self>) -> Vec<String> {
        let is_written = |&field: &Field| {
            self.setting(field).is_some()
                || (field.is_flag() && parent.is_some_and(|parent| parent.setting(field).is_some()))
        };
        let entry = |field| format!("{field}: {}", written(&self.value(field)));
        let mut entries = Field::all().filter(is_written).map(entry).collect_vec();
        if !self.parts.is_empty() {
            let parts = self.parts.iter().map(|part| syntax::record(&part.entries(Some(self))));
            entries.push(format!("parts: {}", syntax::list(&parts.collect_vec())));
        } else if !self.sweep.is_empty() {
            let axes = self
                .sweep
                .iter()
                .map(|axis| format!("{}: [{}]", axis.field, axis.values.iter().map(written).join(", ")));
            entries.push(format!("sweep: {}", syntax::record(&axes.collect_vec())));
        }
        if self.scene != Scene::default() {
            entries.push(format!("scene: {}", syntax::record(&self.scene.entries())));
        }
        entries
    }
}

/// Fails if `path` holds a run file of a later version, which must not be replaced.
pub fn spare_newer_run_file(path: &Path) -> Result<()> {
    let found = read_text(path).ok().and_then(|text| version(&Node::parse(&text).ok()?).ok());
    let found = found.unwrap_or(RUN_FILE_VERSION);
    require!(found <= RUN_FILE_VERSION, "{} has version {found}, so it is kept: use a newer osghotrg", path.display());
    Ok(())
}

#[derive(serde::Deserialize)]
struct Export {
    run_file: String,
}

/// The text itself, or the run file that it holds if it is JSON.
fn run_file_in(text: &str) -> Result<String, Refusal> {
    let json = text.trim_start_matches('\u{feff}');
    if !json.trim_start().starts_with('{') {
        return Ok(text.into());
    }
    serde_json::from_str::<Export>(json).map(|export| export.run_file).map_err(|error| {
        let line = json.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let near = line.get(error.column().saturating_sub(2)..).unwrap_or_default();
        let not_finite = ["NaN", "Infinity"].into_iter().find(|word| near.chars().take(10).collect::<String>().contains(word));
        let cause = match not_finite {
            _ if error.is_data() => "this JSON is no result of osghotrg, since it lacks the text run_file; write a run file, as in (mass: 0.5)".into(),
            Some(word) => format!("JSON has no {word}: write null or a number"),
            None if has_trailing_comma(json, &error) => "JSON allows no trailing comma before a closing bracket".into(),
            None => format!("this is not valid JSON: {}", error.to_string().split(" at line").next().unwrap_or_default()),
        };
        Refusal::new(cause).on_line(error.line().max(1))
    })
}

/// serde names it only in the parts that it reads, and not in those that it skips.
fn has_trailing_comma(json: &str, error: &serde_json::Error) -> bool {
    let start: usize = json.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let read = json.get(..start + error.column()).unwrap_or_default();
    read.strip_suffix([']', '}']).is_some_and(|before| before.trim_end().ends_with(','))
}

fn section<'a>(record: &'a Node, name: &str) -> Result<Option<&'a Node>, Refusal> {
    Ok(record.fields("a run file")?.iter().find(|(own, _)| same_name(own, name)).map(|(_, node)| node))
}

fn version(record: &Node) -> Result<usize, Refusal> {
    section(record, "version")?.map_or(Ok(RUN_FILE_VERSION), |node| node.read("version"))
}

/// The line on which a parameter is swept or set, or else that of the record.
fn line_of(record: &Node, parameter: Option<&str>) -> usize {
    let swept = section(record, "sweep").ok().flatten().and_then(|sweep| sweep.fields("").ok());
    let mut entries = swept.into_iter().chain(record.fields("")).flatten();
    let found = entries.find(|(name, _)| Field::named(name).is_ok_and(|field| Some(field.name()) == parameter));
    found.map_or(record.line, |(_, node)| node.line)
}

fn written(value: &Value) -> String {
    match value {
        Value::Text(_) | Value::Lattice(_) | Value::Range(_) => quoted(&value.to_string()),
        Value::List(items) if items.len() != 1 => format!("[{}]", items.iter().join(", ")),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Lock, Subject, presets};
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn parse(text: &str) -> Result<Study, Refusal> {
        Study::parse(text, Form::Quick)
    }

    #[test]
    fn files_as_people_type_them_read_like_clean_ones() {
        let clean =
            parse(r#"(version: 1, lattice: "8x8", mass: [1.0], mu: [-0.25], truncation: superq, bond: 20)"#).unwrap();
        assert_eq!((clean.model.mass[0], clean.model.mu[0], clean.solver.bond()), (1.0, -0.25, 20));
        for typed in [
            "\u{feff}(\r\n lattice: 8X8, // square\r\n mass: 1,\r\n mu: −0.25,\r\n truncation: SuperQ, bond: 20.0,\r\n)",
            "Run(Lattice: “8×8”, /* heavy */ m: \"1\", mu: [\"−.25\",], truncation: \"SUPERQ\", D:\u{a0}2e1, n_r: None) // end",
        ] {
            assert_eq!(parse(typed), Ok(clean.clone()), "{typed}");
        }
    }

    #[test]
    fn a_mistake_is_reported_with_its_line_and_cause() {
        let cases = [
            ("(\nbnod: 3)", "line 2: unknown field \"bnod\": did you mean bond?"),
            ("(\n\nmass: NaN)", "line 3: mass = NaN is not allowed"),
            ("(nmax: 1,\nbond: 0)", "line 2: bond D = 0 is not allowed"),
            ("(sweep: (\nlattice: [8, 25]))", "line 2: lattice = 25 is not allowed"),
            ("(nmax: 0,\nmass: [1, 1, 1])", "line 2: 3 masses are not allowed"),
            ("(bond: 3,\nD: 4)", "line 2: the field bond is given twice"),
            ("(scene: (\nveiw: rho))", "line 2: unknown scene field \"veiw\": did you mean view?"),
            ("(full: (\nbnod: 3))", "line 2: unknown field"),
            ("(version: 2)", "line 1: version = 2 is not allowed"),
            ("(bond: 3\nnmax: 1)", "line 2: Expected comma"),
            (&"[".repeat(10_000), "line 1: brackets may be nested at most 12 deep"),
        ];
        for (text, expected) in cases {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.starts_with(expected), "{message}");
        }
    }

    #[test]
    fn too_many_tasks_are_refused_before_they_are_made() {
        let values = (1..=200).join(",");
        let message = parse(&format!("(sweep: (mass: [{values}], bond: [{values}], mu: [{values}]))")).unwrap_err();
        assert!(message.to_string().contains("8000000 tasks"), "{message}");
    }

    #[test]
    fn every_preset_survives_being_written() {
        for (name, form) in itertools::iproduct!(presets::names(), [Form::Quick, Form::Full]) {
            let mut study = presets::named(name, form).unwrap();
            study.title = "a \"quoted\" \\ title\n(".into();
            study.scene.pins.push(parse("(nmax: 1, bond: 8)").unwrap());
            study.scene.locks.push(Lock { subject: Subject::Spectrum, x: [0.0, 1.0], y: [-1e-9, 3.0] });
            let again = parse(&study.to_ron()).unwrap();
            assert_eq!(
                (again.cases(), &again.scene, again.to_ron()),
                (study.cases(), &study.scene, study.to_ron()),
                "{name}"
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(400))]
        #[test]
        fn a_damaged_file_gives_a_line_or_a_study(at in 0..400_usize, cut in 0..4_usize, insert in "[\\[\\](),:\"“r#/*\\\\0-9a-z−\n]{0,4}") {
            let clean: Vec<char> = presets::named("s_values", Form::Quick).unwrap().to_ron().chars().rev().take(404).collect();
            let text: String = clean[..at].iter().copied().chain(insert.chars()).chain(clean[at + cut..].iter().copied()).rev().collect();
            for text in [format!("({text}"), format!("(title: {insert})")] {
                if let Err(error) = parse(&text) {
                    prop_assert!(error.to_string().starts_with("line "), "{}", error);
                }
            }
        }
    }
}
