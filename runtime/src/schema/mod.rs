//! The static tables that describe a schema. A generated crate has them as `SCHEMA`.

mod attribute;
mod conversions;
mod entity;
mod fingerprint;
mod index;
mod link;
mod mapping;
#[cfg(feature = "__sources")]
mod outline;
mod qualified;
mod rules;
mod shape;
mod subtypes;
mod types;
mod version;

pub use attribute::Attribute;
pub use entity::EntityType;
pub use mapping::Mapping;
#[doc(hidden)]
pub use mapping::{Action, Block};
#[cfg(feature = "__sources")]
#[doc(hidden)]
pub use outline::outline;
pub use rules::Rules;
#[doc(hidden)]
pub use rules::{Body, GlobalRule, UniqueRule};
#[doc(hidden)]
pub use subtypes::Subtypes;
pub use types::{Aggregate, AggregateKind, Bound, NamedType, Type, Width};

pub(crate) use attribute::Role;
pub(crate) use conversions::{Conversion, Conversions};
pub(crate) use index::{Index, Names, Selectable};
pub(crate) use rules::{BodyKind, Run};
pub(crate) use shape::{Form, Member, Part, Shape, Slot};
pub(crate) use version::Mark;
#[doc(hidden)]
pub use version::VersionMarks;

use std::fmt;
use std::sync::OnceLock;

/// For the command: opens any file, with every entity unknown.
#[doc(hidden)]
pub static NO_SCHEMA: Schema = Schema::new("no schema", &[], &[]);

/// A whole schema.
pub struct Schema {
    name: &'static str,
    aliases: &'static [&'static str],
    /// Those that the object identifier of its edition may have, where that is known.
    pub(crate) versions: &'static [i64],
    /// The version identifier that follows the schema's name in its text, or empty.
    declared_version: &'static str,
    version_marks: VersionMarks,
    /// In buildingSMART's format, or empty.
    pub(crate) xml_configuration: &'static str,
    entities: &'static [&'static EntityType],
    types: &'static [&'static NamedType],
    pub(crate) global_rules: &'static [GlobalRule],
    /// In upper case. A file may name them.
    pub(crate) constants: &'static [&'static str],
    /// Each schema that USEs the whole of another, with that other, in order.
    uses: &'static [(&'static str, &'static str)],
    /// Whether the validator may pass a value by a quick look. Only tests turn that off.
    pub(crate) has_glances: bool,
    rules: Rules,
    bodies: &'static [&'static [Body]],
    mappings: &'static [&'static Mapping],
    index: OnceLock<Index>,
}

#[doc(hidden)]
impl Schema {
    pub const fn new(
        name: &'static str,
        entities: &'static [&'static EntityType],
        types: &'static [&'static NamedType],
    ) -> Self {
        let index = OnceLock::new();
        Self {
            name,
            aliases: &[],
            versions: &[],
            declared_version: "",
            version_marks: VersionMarks::WhereShared,
            has_glances: true,
            xml_configuration: "",
            entities,
            types,
            global_rules: &[],
            constants: &[],
            uses: &[],
            rules: Rules::Off,
            bodies: &[],
            mappings: &[],
            index,
        }
    }

    pub const fn with_aliases(mut self, aliases: &'static [&'static str]) -> Self {
        self.aliases = aliases;
        self
    }

    pub const fn with_versions(mut self, versions: &'static [i64]) -> Self {
        self.versions = versions;
        self
    }

    pub const fn with_glances(mut self, has_glances: bool) -> Self {
        self.has_glances = has_glances;
        self
    }

    pub const fn with_xml_configuration(mut self, text: &'static str) -> Self {
        self.xml_configuration = text;
        self
    }

    pub fn xml_configuration(&self) -> &'static str {
        self.xml_configuration
    }

    pub const fn with_global_rules(mut self, rules: &'static [GlobalRule]) -> Self {
        self.global_rules = rules;
        self
    }

    pub const fn with_constants(mut self, names: &'static [&'static str]) -> Self {
        self.constants = names;
        self
    }

    pub const fn with_uses(mut self, uses: &'static [(&'static str, &'static str)]) -> Self {
        self.uses = uses;
        self
    }

    pub const fn with_bodies(mut self, rules: Rules, bodies: &'static [&'static [Body]]) -> Self {
        self.rules = rules;
        self.bodies = bodies;
        self
    }
}

impl Schema {
    /// The name, as the schema spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Other names in `FILE_SCHEMA` that open, with a warning, as this schema.
    pub fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// Every entity, in order of name.
    pub fn entities(&self) -> &'static [&'static EntityType] {
        self.entities
    }

    /// Every TYPE, in order of name.
    pub fn types(&self) -> &'static [&'static NamedType] {
        self.types
    }

    /// Finds an entity, ignoring case.
    pub fn entity(&self, name: &str) -> Option<&'static EntityType> {
        Some(self.entities[usize::from(self.index().names.entity(name.as_bytes())?)])
    }

    /// Finds a TYPE, ignoring case.
    pub fn named_type(&self, name: &str) -> Option<&'static NamedType> {
        Some(self.types[usize::from(self.index().names.named_type(name.as_bytes())?)])
    }

    /// The attributes of an entity, inherited ones first, each as its last redeclaration has it.
    ///
    /// Those that are [in the file](Attribute::is_in_file) come in file order.
    pub fn attributes_of(&self, entity: &EntityType) -> Vec<&'static Attribute> {
        let known = self.entity(entity.name()).map(|entity| self.simple_shape(entity));
        known.iter().flat_map(|shape| shape.attributes()).map(|member| member.effective).collect()
    }

    /// What the rules of this build do.
    pub fn rules(&self) -> Rules {
        self.rules
    }

    #[inline]
    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(self))
    }
}

/// The schema whose name or alias begins most like `name`. Editions differ at the end.
#[doc(hidden)]
pub fn nearest_schema(name: &str, offered: &[&'static Schema]) -> Option<&'static Schema> {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "").to_uppercase();
    let name = letters(name);
    let shared =
        |known: &&str| letters(known).chars().zip(name.chars()).take_while(|(a, b)| a == b).count();
    let likeness = |schema: &&Schema| schema.aliases.iter().chain([&schema.name]).map(shared).max();
    offered.iter().copied().rev().max_by_key(likeness).filter(|best| likeness(best) >= Some(3))
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Table entries are statics, so they are equal when they are the same one.
macro_rules! identified_by_address {
    ($($entry:ty),*) => {$(
        impl PartialEq for $entry {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self, other)
            }
        }

        impl Eq for $entry {}

        impl std::hash::Hash for $entry {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                std::ptr::hash(self, state);
            }
        }

        impl fmt::Debug for $entry {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }
    )*};
}

identified_by_address!(EntityType, NamedType, Attribute);
