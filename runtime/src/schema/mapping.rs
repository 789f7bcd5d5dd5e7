//! A mapping, as tables. It names what is in the two schemas, and its bodies run on the old one.

use super::{Body, Schema};
use std::fmt;

/// What a migration needs to know beyond its two schemas. `express_codegen` makes one from its text.
pub struct Mapping {
    pub(crate) from: &'static Schema,
    pub(crate) to: &'static Schema,
    pub(crate) version: &'static str,
    pub(crate) blocks: &'static [Block],
    /// A name, in which `*` is any, and why what it stands for may be reported.
    pub(crate) reasons: &'static [(&'static str, &'static str)],
    /// What becomes of each string of the header's description, and why.
    pub(crate) description: Option<&'static (Body, &'static str)>,
    /// What its checker warned of, where it was loaded at run time.
    pub(crate) warnings: &'static [&'static str],
}

/// What becomes of the instances of an entity, or the values of a type.
#[doc(hidden)]
pub struct Block {
    pub(crate) subject: &'static str,
    pub(crate) guard: Option<Body>,
    pub(crate) actions: &'static [Action],
}

/// An old attribute is `Entity.Attribute`, and a new one is as the mapping wrote it.
#[doc(hidden)]
pub enum Action {
    /// The new entity or type.
    Become(&'static str),
    /// The new attribute, and the old one.
    Move(&'static str, &'static str),
    Assign(&'static str, Body),
    /// The old item, and the new one.
    Item(&'static str, &'static str),
    /// An old attribute or item, and why it is lost. With no reason, it is ignored.
    Leave(&'static str, Option<&'static str>),
    /// The same, of the whole.
    LeaveSelf(Option<&'static str>),
    Replace(Body),
    Create(Body),
    /// An old attribute that holds a filler value, and why that is so.
    Omit(&'static str, &'static str),
    /// The instance stays, but what its entity said is lost, for this reason.
    DropEntity(&'static str),
}

#[doc(hidden)]
impl Block {
    pub const fn new(subject: &'static str, actions: &'static [Action]) -> Self {
        Self { subject, guard: None, actions }
    }

    pub const fn when(self, guard: Body) -> Self {
        Self { guard: Some(guard), ..self }
    }
}

#[doc(hidden)]
impl Mapping {
    pub const fn new(
        from: &'static Schema,
        to: &'static Schema,
        blocks: &'static [Block],
        reasons: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self { from, to, version: "", blocks, reasons, description: None, warnings: &[] }
    }

    pub const fn with_description(self, description: &'static (Body, &'static str)) -> Self {
        Self { description: Some(description), ..self }
    }

    pub const fn with_warnings(self, warnings: &'static [&'static str]) -> Self {
        Self { warnings, ..self }
    }

    pub const fn of_version(self, version: &'static str) -> Self {
        Self { version, ..self }
    }
}

impl Mapping {
    /// The schema that it takes files from.
    pub fn old_schema(&self) -> &'static Schema {
        self.from
    }

    /// The schema that it takes them to.
    pub fn new_schema(&self) -> &'static Schema {
        self.to
    }

    /// Why the attribute `owner.member`, or the entity `owner`, may be reported.
    pub(crate) fn reason(&self, owner: &str, member: Option<&str>) -> Option<&'static str> {
        let name = member.map_or(owner.to_owned(), |member| format!("{owner}.{member}"));
        self.find_reason(|pattern| pattern.eq_ignore_ascii_case(&name))
    }

    /// The same of a rule, for whose owner or label `*` may stand.
    pub(crate) fn reason_of_rule(&self, rule: &str) -> Option<&'static str> {
        let (owner, label) = rule.split_once('.')?;
        let fits = |pattern: &str, name: &str| pattern == "*" || pattern.eq_ignore_ascii_case(name);
        self.find_reason(|pattern| {
            let (first, last) = pattern.split_once('.').unwrap_or((pattern, "*"));
            fits(first, owner) && fits(last, label)
        })
    }

    fn find_reason(&self, names_it: impl Fn(&str) -> bool) -> Option<&'static str> {
        self.reasons.iter().find(|(pattern, _)| names_it(pattern)).map(|(_, reason)| *reason)
    }
}

impl fmt::Debug for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a mapping from {:?} to {:?}", self.from, self.to)
    }
}

impl Schema {
    #[doc(hidden)]
    pub const fn with_mappings(mut self, mappings: &'static [&'static Mapping]) -> Self {
        self.mappings = mappings;
        self
    }

    /// The mapping from each earlier schema that this one was generated with, oldest first.
    pub fn mappings(&self) -> &'static [&'static Mapping] {
        self.mappings
    }
}
