//! The tables' entry for an entity.

use super::link::Link;
use super::qualified::KnownAs;
use super::{Attribute, Subtypes, UniqueRule};

/// An ENTITY.
pub struct EntityType {
    name: &'static str,
    pub(crate) index: u16,
    is_abstract: bool,
    pub(crate) known_as: KnownAs,
    supertypes: &'static [&'static EntityType],
    attributes: Link<&'static [&'static Attribute]>,
    pub(crate) subtypes: Link<&'static [Subtypes]>,
    pub(crate) unique_rules: Link<&'static [UniqueRule]>,
    pub(crate) rules: &'static [&'static str],
}

#[doc(hidden)]
impl EntityType {
    pub const fn new(name: &'static str, index: u16) -> Self {
        Self {
            name,
            index,
            is_abstract: false,
            known_as: KnownAs::InRoot,
            supertypes: &[],
            attributes: Link::Known(&[]),
            subtypes: Link::Known(&[]),
            unique_rules: Link::Known(&[]),
            rules: &[],
        }
    }

    /// For an entry that is built at run time, and completed by [`complete`](Self::complete).
    pub fn incomplete(self) -> Self {
        Self {
            attributes: Link::later(),
            subtypes: Link::later(),
            unique_rules: Link::later(),
            ..self
        }
    }

    pub fn complete(
        &self,
        attributes: &'static [&'static Attribute],
        subtypes: &'static [Subtypes],
        unique_rules: &'static [UniqueRule],
    ) {
        self.attributes.set(attributes);
        self.subtypes.set(subtypes);
        self.unique_rules.set(unique_rules);
    }

    pub const fn abstract_supertype(self) -> Self {
        Self { is_abstract: true, ..self }
    }

    pub const fn known_as(self, names: &'static [&'static str]) -> Self {
        Self { known_as: KnownAs::Each(names), ..self }
    }

    /// What earlier generators write in place of `known_as`.
    pub const fn declared_in(self, schema: &'static str) -> Self {
        Self { known_as: KnownAs::In(schema), ..self }
    }

    pub const fn subtype_of(self, supertypes: &'static [&'static EntityType]) -> Self {
        Self { supertypes, ..self }
    }

    pub const fn supertype_of(self, subtypes: &'static [Subtypes]) -> Self {
        Self { subtypes: Link::Known(subtypes), ..self }
    }

    pub const fn with_attributes(self, attributes: &'static [&'static Attribute]) -> Self {
        Self { attributes: Link::Known(attributes), ..self }
    }

    pub const fn with_unique_rules(self, unique_rules: &'static [UniqueRule]) -> Self {
        Self { unique_rules: Link::Known(unique_rules), ..self }
    }

    pub const fn with_rules(self, rules: &'static [&'static str]) -> Self {
        Self { rules, ..self }
    }
}

impl EntityType {
    /// The name, as the schema spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether only its subtypes can have instances.
    pub fn is_abstract(&self) -> bool {
        self.is_abstract
    }

    /// The direct supertypes, in the schema's order.
    pub fn supertypes(&self) -> &'static [&'static EntityType] {
        self.supertypes
    }

    /// The attributes that it declares or redeclares.
    /// [`Schema::attributes_of`](super::Schema::attributes_of) has the inherited ones too.
    pub fn own_attributes(&self) -> &'static [&'static Attribute] {
        *self.attributes
    }

    /// The attributes that are by themselves the key of one of its UNIQUE clauses.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &'static Attribute> {
        self.unique_rules.iter().filter_map(|rule| match rule.attributes {
            [only] => Some(*only),
            _ => None,
        })
    }

    /// The attributes that its part of a complex instance holds.
    pub(crate) fn own_slots(&self) -> impl Iterator<Item = &'static Attribute> {
        self.attributes
            .iter()
            .copied()
            .filter(|attribute| attribute.redeclares.is_none() && attribute.is_in_file())
    }
}
