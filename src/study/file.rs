//! Run files: one RON format for presets, saved scenes and batch runs. `docs/formats.md` defines it.

use std::io::Read;
use std::path::Path;

use itertools::Itertools;

use super::syntax::Node;
use super::values::{boolean, choice, list, number, number_text, optional, same_name, unknown, whole};
use super::{Field, Scene, Study};
use crate::error::{Error, Result, require};

pub const FORMAT_VERSION: usize = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;
/// An exported JSON file holds its results as well.
const MAX_EXPORT_BYTES: u64 = 1 << 30;
const SECTIONS: [&str; 5] = ["version", "sweep", "parts", "full", "scene"];
const SCENE_FIELDS: [&str; 10] =
    ["view", "follow", "order", "step", "panel", "expanded", "ghost", "markers", "locks", "pins"];

/// Whether a file's `full` section applies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Quick,
    Full,
}

/// Reads a text file in UTF-8 or UTF-16.
pub fn read_text(path: &Path) -> Result<String> {
    let limit =
        if path.extension().is_some_and(|extension| extension == "json") { MAX_EXPORT_BYTES } else { MAX_FILE_BYTES };
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    read.map_err(|cause| Error::Invalid(format!("cannot read {}: {cause}", path.display())))?;
    require!(bytes.len() as u64 <= limit, "{} is too large: at most {limit} bytes are allowed", path.display());
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect_vec())
    };
    Ok(match bytes[..] {
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8_lossy(&bytes).into_owned(),
    })
}

impl Study {
    /// Loads a run file or a JSON export, or the preset of that name if there is no such file.
    pub fn load(source: &Path, form: Form) -> Result<Self> {
        let name = source.to_string_lossy();
        if !source.is_file() && !name.contains(['.', '/', '\\']) {
            return super::presets::named(&name, form);
        }
        let text = read_text(source)?;
        let export = serde_json::from_str::<Export>(text.trim_start_matches('\u{feff}'));
        let text = export.map_or(text, |export| export.run_file);
        Self::parse(&text, form).map_err(|error| Error::Invalid(format!("{name}: {error}")))
    }

    pub fn parse(text: &str, form: Form) -> Result<Self> {
        Self::from_node(&Node::parse(text)?, form)
    }

    pub fn from_node(root: &Node, form: Form) -> Result<Self> {
        let mut study = Self::default();
        study.read(root, form)?;
        // A flag may still supply a missing range, so only the parameters are checked here.
        for part in study.leaves().iter().filter(|part| part.sweep.is_empty()) {
            part.params().map_err(|error| locate_by_name(root, error))?;
        }
        let is_complete =
            study.leaves().iter().all(|part| part.job_kind() != super::JobKind::Scan || part.range.is_some());
        if is_complete {
            study.cases().map_err(|error| locate_by_name(root, error))?;
        }
        Ok(study)
    }

    fn read(&mut self, record: &Node, form: Form) -> Result<()> {
        let fields = record.fields("a run file")?;
        let section = |name: &str| fields.iter().find(|field| same_name(&field.0, name)).map(|field| &field.1);
        if let Some(node) = section("version") {
            let version = node.locate(node.text("version").and_then(|text| whole("version", &text)))?;
            let refusal = format!("version = {version} is not allowed: this program reads version {FORMAT_VERSION}");
            node.locate(if version == FORMAT_VERSION { Ok(()) } else { Err(Error::Invalid(refusal)) })?;
        }
        let mut settings = Vec::new();
        for (name, node) in fields.iter().filter(|field| !SECTIONS.iter().any(|section| same_name(&field.0, section))) {
            let known = || Field::all().map(|field| field.to_string()).chain(SECTIONS.map(String::from)).collect_vec();
            let field = node.locate(Field::named(name).map_err(|_| unknown("field", name, &known())))?;
            if settings.iter().any(|&(earlier, _)| earlier == field) {
                return node.locate(Err(Error::Invalid(format!("the field {field} is given twice"))));
            }
            settings.push((field, node));
        }
        // The order in the file must not matter, and `method` and `mu` reset the fields after them.
        for (field, node) in settings.into_iter().sorted_by_key(|setting| setting.0 as usize) {
            node.locate(self.set(field, &node.text(&field.to_string())?))?;
        }
        for (name, node) in section("sweep").map_or(Ok(&[][..]), |sweep| sweep.fields("sweep"))? {
            let values: Vec<String> = node.items().iter().map(|item| item.text(name)).try_collect()?;
            node.locate(Field::named(name).and_then(|field| self.sweep_over(field, &values)))?;
        }
        if let Some(full) = section("full") {
            let mut changed = self.clone();
            changed.read(full, form)?;
            if form == Form::Full {
                *self = changed;
            }
        }
        let inherited = Self { title: String::new(), about: String::new(), parts: Vec::new(), ..self.clone() };
        for node in section("parts").map_or(&[][..], Node::items) {
            let mut part = inherited.clone();
            part.read(node, form)?;
            node.locate(if part.parts.is_empty() {
                Ok(())
            } else {
                Err(Error::Invalid("a part may not have parts".into()))
            })?;
            self.parts.push(part);
        }
        section("scene").map_or(Ok(()), |scene| self.scene.read(scene))
    }

    /// The run file that reads back as this study.
    pub fn to_ron(&self) -> String {
        let entries = [vec![format!("version: {FORMAT_VERSION}")], self.entries(None)].concat();
        block('(', &entries, ')') + "\n"
    }

    /// A part states only how it differs from `parent`, and a pin how it differs from the defaults.
    fn entries(&self, parent: Option<&Self>) -> Vec<String> {
        let is_list = |field| {
            matches!(field, Field::Mass | Field::Mu | Field::Observables | Field::Beta | Field::Plots | Field::Overlays)
        };
        let value = |field: Field, text: &str| match field {
            Field::Title | Field::About | Field::Lattice | Field::RatiosFrom | Field::Range | Field::MuIRange => {
                quoted(text)
            }
            _ if is_list(field) && (text.contains(',') || text.is_empty()) => format!("[{}]", text.replace(',', ", ")),
            _ => text.to_string(),
        };
        let entry = |field: Field| {
            let unset = || {
                parent?
                    .get(field)
                    .filter(|_| field.is_flag())
                    .map(|_| if is_list(field) { "" } else { "none" }.to_string())
            };
            Some(format!("{field}: {}", value(field, &self.get(field).or_else(unset)?)))
        };
        let mut entries = Field::all().filter_map(entry).collect_vec();
        let axes = self
            .sweep
            .iter()
            .map(|(field, values)| format!("{field}: [{}]", values.iter().map(|text| value(*field, text)).join(", ")));
        entries.extend(
            (!self.sweep.is_empty() && self.parts.is_empty())
                .then(|| format!("sweep: {}", block('(', &axes.collect_vec(), ')'))),
        );
        let parts = self.parts.iter().map(|part| block('(', &part.entries(Some(self)), ')')).collect_vec();
        entries.extend((!parts.is_empty()).then(|| format!("parts: {}", block('[', &parts, ']'))));
        entries.extend(
            (self.scene != Scene::default()).then(|| format!("scene: {}", block('(', &self.scene.entries(), ')'))),
        );
        entries
    }
}

#[derive(serde::Deserialize)]
struct Export {
    run_file: String,
}

/// Puts the line of the field that a message starts with in front of it.
fn locate_by_name(root: &Node, error: Error) -> Error {
    let message = error.to_string();
    let top = root.fields("").unwrap_or_default();
    let swept = top.iter().filter(|field| field.0 == "sweep").flat_map(|field| field.1.fields("").unwrap_or_default());
    let is_named =
        |name: &str| Field::named(name).is_ok_and(|field| message.split(' ').next() == Some(&field.to_string()));
    let line = swept.chain(top).find(|field| is_named(&field.0)).map_or(root.line, |field| field.1.line);
    Error::Invalid(format!("line {line}: {message}"))
}

impl Scene {
    pub const MAX_PINS: usize = 6;

    fn read(&mut self, record: &Node) -> Result<()> {
        for (name, node) in record.fields("scene")? {
            let mut read_field = || {
                match &*name.to_lowercase() {
                    "view" => self.view = Some(choice(name, &node.text(name)?)?),
                    "follow" => self.follow = boolean(name, &node.text(name)?)?,
                    "order" => self.order = whole(name, &node.text(name)?)?,
                    "step" => self.step = optional(&node.text(name)?, |text| whole(name, text))?,
                    "panel" => self.panel = whole(name, &node.text(name)?)?,
                    "expanded" => self.expanded = boolean(name, &node.text(name)?)?,
                    "ghost" => self.ghost = boolean(name, &node.text(name)?)?,
                    "markers" => self.markers = choice(name, &node.text(name)?)?,
                    "locks" => self.locks = node.items().iter().map(read_lock).try_collect()?,
                    "pins" => {
                        require!(node.items().len() <= Self::MAX_PINS, "at most {} pins are allowed", Self::MAX_PINS);
                        self.pins = node.items().iter().map(|pin| Study::from_node(pin, Form::Quick)).try_collect()?;
                    }
                    _ => return Err(unknown("scene field", name, &SCENE_FIELDS.map(String::from))),
                }
                Ok(())
            };
            node.locate(read_field())?;
        }
        Ok(())
    }

    fn entries(&self) -> Vec<String> {
        let Self { follow, order, panel, expanded, ghost, markers, .. } = self;
        let mut entries = Vec::from_iter(self.view.map(|view| format!("view: {view}")));
        entries.push(format!("follow: {follow}, order: {order}, panel: {panel}"));
        entries.push(format!("expanded: {expanded}, ghost: {ghost}, markers: {markers}"));
        entries.extend(self.step.map(|step| format!("step: {step}")));
        let locks = self
            .locks
            .iter()
            .map(|(name, limits)| format!("[{}, [{}]]", quoted(name), limits.map(number_text).join(", ")));
        entries.extend((!self.locks.is_empty()).then(|| format!("locks: {}", block('[', &locks.collect_vec(), ']'))));
        let pins = self.pins.iter().map(|pin| block('(', &pin.entries(None), ')'));
        entries.extend((!self.pins.is_empty()).then(|| format!("pins: {}", block('[', &pins.collect_vec(), ']'))));
        entries
    }
}

fn read_lock(node: &Node) -> Result<(String, [f64; 4])> {
    if let [name, limits] = node.items()
        && let [left, right, bottom, top] = list(&limits.text("locks")?, |text| number("locks", text))?[..]
        && left < right
        && bottom < top
    {
        return Ok((name.text("locks")?, [left, right, bottom, top]));
    }
    Err(Error::Invalid("a lock must be [\"y label\", [x from, x to, y from, y to]], with rising limits".into()))
}

fn quoted(text: &str) -> String {
    ron::to_string(text).expect("a string can always be written")
}

fn block(open: char, entries: &[String], close: char) -> String {
    format!(
        "{open}\n{}{close}",
        entries.iter().map(|entry| format!("    {},\n", entry.replace('\n', "\n    "))).join("")
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::presets;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn parse(text: &str) -> Result<Study> {
        Study::parse(text, Form::Quick)
    }

    #[test]
    fn files_as_people_type_them_read_like_clean_ones() {
        let clean =
            parse(r#"(version: 1, lattice: "8x8", mass: [1.0], mu: [-0.25], truncation: superq, bond: 20)"#).unwrap();
        assert_eq!((clean.base.mass[0], clean.base.mu[0], clean.base.bond), (1.0, -0.25, 20));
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
            ("(sweep: (\nlattice: [8, 24]))", "line 2: lattice = 24 is not allowed"),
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
            study.scene.pins.push(Study::default());
            study.scene.locks.push(("ρ₀".into(), [0.0, 1.0, -1e-9, 3.0]));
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
