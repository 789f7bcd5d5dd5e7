//! Findings that are accepted for a reason, and so become warnings.

mod condition;
mod parse;

use super::Validator;
use super::validator::names_rule;
use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result, excerpt};
use crate::schema::Schema;
use crate::store::{AnyModel, Instance, Utf16};
use condition::Condition;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

const MAX_BYTES: u64 = 1 << 20;

/// The codes of the findings that are about one attribute's value.
const CODES: [&str; 8] = [
    "bounds",
    "dangling-reference",
    "derived-value",
    "missing-value",
    "repeated-element",
    "unknown-item",
    "width",
    "wrong-type",
];

/// A list of waivers, in the format of `--waive`, for [`Validator::waive_all`].
#[derive(Clone, Debug)]
pub struct Waivers {
    pub(super) all: Vec<Arc<Waiver>>,
    allows_unknown_names: bool,
}

#[derive(Debug)]
pub(super) struct Waiver {
    subject: Subject,
    conditions: Vec<Condition>,
    /// None stands for all.
    schemas: Arc<[Edition]>,
    pub reason: Arc<str>,
    /// Its file and line.
    place: String,
}

#[derive(Debug)]
enum Subject {
    Rule(String),
    /// With no entity, the attribute of that name in any.
    Value {
        code: &'static str,
        entity: Option<String>,
        attribute: String,
    },
}

#[derive(Debug)]
struct Edition {
    /// Its own, or an alias.
    name: String,
    /// None stands for all.
    versions: Vec<i64>,
}

impl Waivers {
    /// Reads a file of at most 1 MiB, in UTF-8, UTF-16 or Windows-1252.
    ///
    /// # Errors
    /// If it cannot be read, or as for [`parse`](Self::parse).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(path.as_ref(), std::fs::File::open(&path))
    }

    /// `path` is what errors call the reader.
    pub(super) fn read(path: &Path, reader: std::io::Result<impl Read>) -> Result<Self> {
        let mut bytes = Vec::new();
        reader
            .and_then(|reader| reader.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::from(error).while_being("read").in_file(path))?;
        if bytes.len() as u64 > MAX_BYTES {
            let message = "it is larger than the limit of 1 MiB";
            return Err(Error::new(ErrorKind::Limit, message).in_file(path));
        }
        Self::parse(&path.display().to_string(), &decode(&bytes))
    }

    /// `file` is what errors call the text.
    ///
    /// # Errors
    /// At the first line that is not of the format.
    pub fn parse(file: &str, text: &str) -> Result<Self> {
        let all = parse::waivers(file, text).map_err(|why| Error::new(ErrorKind::Format, why))?;
        Ok(Self { all, allows_unknown_names: false })
    }

    /// For a list that serves several editions: a waiver of what a schema lacks is no error.
    #[must_use]
    pub fn allow_unknown_names(self) -> Self {
        Self { allows_unknown_names: true, ..self }
    }

    /// Whether each waiver is known to one of the validators that it is for.
    pub(super) fn check_names(&self, validators: &[Validator]) -> Result<()> {
        for waiver in self.all.iter().filter(|_| !self.allows_unknown_names) {
            let for_it = validators.iter().filter(|validator| waiver.is_for(validator.schema));
            let problems: Option<Vec<(bool, String)>> =
                for_it.map(|validator| waiver.unknown_name(validator)).collect();
            // A schema that has the waiver's subject knows best what is wrong with the rest.
            let best = problems.into_iter().flatten().min_by_key(|(has_subject, _)| !has_subject);
            if let Some((_, problem)) = best {
                return Err(Error::new(ErrorKind::Name, format!("{}: {problem}", waiver.place)));
            }
        }
        Ok(())
    }
}

impl Waiver {
    pub fn of_rule(name: &str, reason: &str) -> Self {
        Self {
            subject: Subject::Rule(name.to_owned()),
            conditions: Vec::new(),
            schemas: Arc::default(),
            reason: reason.into(),
            place: String::new(),
        }
    }

    pub fn is_for(&self, schema: &Schema) -> bool {
        let is_it = |Edition { name, versions }: &Edition| {
            let mut names = schema.aliases().iter().copied().chain([schema.name()]);
            names.any(|known| known.eq_ignore_ascii_case(name))
                && (versions.is_empty()
                    || versions.iter().any(|version| schema.versions.contains(version)))
        };
        self.schemas.is_empty() || self.schemas.iter().any(is_it)
    }

    /// A finding of no instance meets no condition.
    pub fn covers(&self, model: &AnyModel, finding: &Finding) -> bool {
        let instance = finding.row.map(|row| model.at(row));
        let is_named = match &self.subject {
            Subject::Rule(name) => finding.rule().is_some_and(|rule| names_rule(name, rule)),
            Subject::Value { code, entity, attribute } => {
                let is_of =
                    |entity: &String| instance.is_some_and(|instance| instance.is_a(entity));
                finding.code == *code
                    && finding.kind == FindingKind::Structure
                    && finding.attribute.is_some_and(|name| name.eq_ignore_ascii_case(attribute))
                    && entity.iter().all(is_of)
            }
        };
        let holds =
            |condition: &Condition| instance.is_some_and(|it: Instance<'_>| condition.holds(it));
        is_named && self.conditions.iter().all(holds)
    }

    /// Whether the schema has the subject, and what it lacks.
    fn unknown_name(&self, validator: &Validator) -> Option<(bool, String)> {
        let schema = validator.schema;
        let of_subject = match &self.subject {
            Subject::Rule(name) if !validator.can_waive(name) => {
                Some(format!("no rule has the name `{}`", excerpt(name)))
            }
            Subject::Rule(name) if !self.conditions.is_empty() && is_global(schema, name) => {
                Some(format!("`{}` is a global rule, so it has no instance to test", excerpt(name)))
            }
            Subject::Rule(_) => None,
            Subject::Value { entity: None, attribute, .. } => {
                condition::unknown_attribute(schema, attribute)
            }
            Subject::Value { entity: Some(entity), attribute, .. } => {
                let shape = schema.entity(entity).map(|entity| schema.simple_shape(entity));
                let is_known = shape.is_some_and(|shape| shape.member_named(attribute).is_some());
                let name = excerpt(&format!("{entity}.{attribute}"));
                (!is_known).then(|| format!("no attribute has the name `{name}`"))
            }
        };
        let of_condition =
            || self.conditions.iter().find_map(|condition| condition.unknown_name(schema));
        of_subject.map(|problem| (false, problem)).or_else(|| Some((true, of_condition()?)))
    }
}

/// Names are ASCII, so a wrong guess can only affect the text of a reason.
fn decode(bytes: &[u8]) -> String {
    let encoding = match Utf16::detect(bytes) {
        Some(utf16) => utf16.encoding(),
        None if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        None => encoding_rs::WINDOWS_1252,
    };
    encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

fn is_global(schema: &Schema, name: &str) -> bool {
    let owner = name.split('.').next().unwrap_or_default();
    schema.global_rules.iter().any(|rule| rule.name.eq_ignore_ascii_case(owner))
}
