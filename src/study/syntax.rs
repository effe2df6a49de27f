//! RON text as a tree of words, lists and records, each with its line.
//!
//! Values stay text here, so that one parser per setting serves files and flags alike.

use std::fmt;

use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

use super::parse::is_minus;
use super::value::Typed;
use crate::error::Refusal;

type Result<T> = std::result::Result<T, Refusal>;

pub const MAX_NESTING: usize = 12;

pub struct Node {
    pub line: usize,
    content: Content,
}

enum Content {
    Word(String),
    List(Vec<Node>),
    Record(Vec<(String, Node)>),
}

impl Node {
    pub fn parse(text: &str) -> Result<Self> {
        let text = tidy(text)?;
        if text.trim().is_empty() {
            return Err(Refusal::new("the file is empty").on_line(1));
        }
        let breaks: Vec<usize> = text.match_indices('\n').map(|found| found.0).collect();
        let root: &RawValue = ron::from_str(&text).map_err(|error| {
            let line = error.span.end.line;
            if lacks_brackets(&text) {
                return Refusal::new("the outer brackets are missing: write (mass: 0.5, …)").on_line(line);
            }
            let near: String =
                text.lines().nth(line - 1).unwrap_or_default().trim().replace('"', "").chars().take(50).collect();
            Refusal::new(format!("{}, near {near:?}", error.code)).on_line(line)
        })?;
        Self::build(root, &|part: &str| {
            1 + breaks.partition_point(|&at| at < part.as_ptr() as usize - text.as_ptr() as usize)
        })
    }

    /// `line_of` gives the line on which a slice of the source begins.
    fn build(raw: &RawValue, line_of: &dyn Fn(&str) -> usize) -> Result<Self> {
        let text = raw.trim().get_ron();
        let line = line_of(text);
        let syntax =
            |error: ron::de::SpannedError| Refusal::new(error.code.to_string()).on_line(line + error.span.end.line - 1);
        // A record may be preceded by a name, which says nothing.
        let unnamed = text.trim_start_matches(|symbol: char| symbol.is_alphanumeric() || symbol == '_').trim_start();
        let content = if text.starts_with('[') {
            let items: Vec<&RawValue> = ron::from_str(text).map_err(syntax)?;
            Content::List(items.into_iter().map(|item| Self::build(item, line_of)).collect::<Result<_>>()?)
        } else if let Ok(Some(inner)) = ron::from_str::<Option<&RawValue>>(text) {
            return Self::build(inner, line_of);
        } else if let Ok(ends) = ron::from_str::<[&RawValue; 2]>(text) {
            Content::List(ends.into_iter().map(|item| Self::build(item, line_of)).collect::<Result<_>>()?)
        } else if unnamed.starts_with('(') {
            let Fields(fields) = ron::from_str(unnamed).map_err(syntax)?;
            Content::Record(
                fields
                    .into_iter()
                    .map(|(name, item)| Ok((name, Self::build(item, line_of)?)))
                    .collect::<Result<_>>()?,
            )
        } else {
            Content::Word(ron::from_str(text).unwrap_or_else(|_| text.to_string()))
        };
        Ok(Self { line, content })
    }

    /// Says where an error about this node's value arose, unless it says so already.
    pub fn locate<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|refusal| refusal.on_line(self.line))
    }

    /// A word, or the words of a list with commas between them.
    pub fn text(&self, name: &str) -> Result<String> {
        match &self.content {
            Content::Word(word) => Ok(word.clone()),
            Content::List(items) if items.iter().all(|item| matches!(item.content, Content::Word(_))) => {
                Ok(items.iter().map(|item| item.text(name)).collect::<Result<Vec<_>>>()?.join(","))
            }
            _ => self.locate(Err(Refusal::new(format!("{name} must be one value or a list of values")))),
        }
    }

    /// The value of a field called `name`.
    pub fn read<T: Typed>(&self, name: &str) -> Result<T> {
        self.locate(T::parse(name, &self.text(name)?))
    }

    /// The items of a list; anything else counts as a list of one.
    pub fn items(&self) -> &[Self] {
        if let Content::List(items) = &self.content { items } else { std::slice::from_ref(self) }
    }

    pub fn fields(&self, name: &str) -> Result<&[(String, Self)]> {
        let Content::Record(fields) = &self.content else {
            return self.locate(Err(Refusal::new(format!("{name} must be a record: (field: value, …)"))));
        };
        let mut seen = std::collections::HashSet::new();
        match fields.iter().find(|field| !seen.insert(field.0.to_lowercase())) {
            Some((twice, node)) => node.locate(Err(Refusal::new(format!("the field {twice} is given twice")))),
            None => Ok(fields),
        }
    }
}

/// Undoes what editors do to a file, and quotes words such as `8X8` and `0:1.2`, which RON cannot
/// read bare. Lines keep their numbers.
fn tidy(text: &str) -> Result<String> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let (mut out, mut rest, mut depth) = (String::new(), text.as_str(), 0_usize);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let run = |is_part: &dyn Fn(char) -> bool| rest.find(|symbol| !is_part(symbol)).unwrap_or(rest.len());
        let length = if let Some(length) = verbatim_length(rest) {
            out.push_str(&rest[..length]);
            length
        } else if let Some((inside, _)) = after.split_once(['”', '“']).filter(|_| matches!(first, '“' | '„')) {
            out.push_str(&format!("\"{inside}\""));
            first.len_utf8() + inside.len() + '”'.len_utf8()
        } else if first.is_ascii_digit() || is_minus(first) || "+.∞".contains(first) || rest.starts_with("inf^") {
            let length = run(&|symbol| symbol.is_alphanumeric() || is_minus(symbol) || "+.:×_^∞".contains(symbol));
            out.push_str(&format!("\"{}\"", &rest[..length]));
            length
        } else if first.is_alphabetic() || first == '_' {
            let length = run(&|symbol| symbol.is_alphanumeric() || "_-".contains(symbol));
            out.push_str(&rest[..length].replace('-', "_"));
            length
        } else if let Some(cause) = foreign_syntax(rest) {
            return Err(Refusal::new(cause).on_line(1 + out.matches('\n').count()));
        } else {
            depth = (depth + usize::from("([{".contains(first))).saturating_sub(usize::from(")]}".contains(first)));
            if depth > MAX_NESTING {
                let line = 1 + out.matches('\n').count();
                return Err(Refusal::new(format!("brackets may be nested at most {MAX_NESTING} deep")).on_line(line));
            }
            out.push(if first != '\n' && (first.is_whitespace() || first == '\u{200b}') { ' ' } else { first });
            first.len_utf8()
        };
        rest = &rest[length..];
    }
    Ok(out + "\n")
}

/// What is wrong if `text` starts with a habit from another format.
fn foreign_syntax(text: &str) -> Option<&'static str> {
    match text.chars().next()? {
        // RON's attributes start with #!.
        '#' if !text[1..].trim_start().strip_prefix('!').is_some_and(|rest| rest.trim_start().starts_with('[')) => {
            Some("# does not start a comment in a run file: use //")
        }
        '%' => Some("% does not start a comment in a run file: use //"),
        '=' => Some("= is not allowed: write fields with a colon, inside brackets, as in (mass: 0.5)"),
        ';' => Some("; is not allowed: put commas between fields"),
        _ => None,
    }
}

/// Whether the first thing after any comments is a field.
fn lacks_brackets(mut text: &str) -> bool {
    while let Some(length) = verbatim_length(text.trim_start()).filter(|_| text.trim_start().starts_with('/')) {
        text = &text.trim_start()[length..];
    }
    let after_a_name = text.trim_start().trim_start_matches(|symbol: char| symbol.is_alphanumeric() || symbol == '_');
    after_a_name.trim_start().starts_with(':')
}

/// The length of the comment or string that `text` starts with.
fn verbatim_length(text: &str) -> Option<usize> {
    let until = |start: usize, end: &str| text[start..].find(end).map_or(text.len(), |at| start + at + end.len());
    if text.starts_with("//") {
        return Some(until(2, "\n"));
    }
    if text.starts_with("/*") {
        return Some(block_comment_length(text.as_bytes()));
    }
    if let Some(raw) = text.strip_prefix('r').filter(|raw| raw.trim_start_matches('#').starts_with('"')) {
        let hashes = raw.len() - raw.trim_start_matches('#').len();
        return Some(until(hashes + 2, &format!("\"{}", &raw[..hashes])));
    }
    let mut escaped = false;
    let closing = text.strip_prefix('"')?.find(|symbol| {
        let closes = symbol == '"' && !escaped;
        escaped = symbol == '\\' && !escaped;
        closes
    });
    Some(closing.map_or(text.len(), |at| at + 2))
}

/// RON lets one hold another.
fn block_comment_length(text: &[u8]) -> usize {
    let (mut length, mut depth) = (2, 1);
    while depth > 0 && length < text.len() {
        match text[length..] {
            [b'/', b'*', ..] => (length, depth) = (length + 2, depth + 1),
            [b'*', b'/', ..] => (length, depth) = (length + 2, depth - 1),
            _ => length += 1,
        }
    }
    length
}

/// A RON struct with any fields.
struct Fields<'a>(Vec<(String, &'a RawValue)>);

#[derive(serde::Deserialize)]
#[serde(field_identifier)]
enum Name {
    Any(String),
}

impl<'de> Deserialize<'de> for Fields<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_struct("", &[], Fields(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Fields<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a record")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some((Name::Any(name), value)) = map.next_entry()? {
            self.0.push((name, value));
        }
        Ok(self)
    }
}

pub fn quoted(text: &str) -> String {
    ron::to_string(text).expect("a string can always be written")
}

/// A record with one entry on each line.
pub fn record(entries: &[String]) -> String {
    format!("(\n{})", indented(entries))
}

/// A list with one entry on each line.
pub fn list(entries: &[String]) -> String {
    format!("[\n{}]", indented(entries))
}

fn indented(entries: &[String]) -> String {
    entries.iter().map(|entry| format!("    {},\n", entry.replace('\n', "\n    "))).collect()
}
