//! The handle to one instance.

use super::{AnyModel, COMPUTED, ValueRef, Values};
use crate::diagnostic::{Error, ErrorKind, Finding, Identity, Result, excerpt};
use crate::schema::{Attribute, EntityType, Form, Member, Shape};
use crate::value::Id;
use std::fmt;
use std::hash::{Hash, Hasher};

/// An instance in a model, used by name. Every generated view dereferences to one.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) model: &'m AnyModel,
    pub(crate) row: u32,
}

impl<'m> Instance<'m> {
    /// The number after the `#`. It is 0 for a value that a derived attribute constructed.
    #[inline]
    pub fn number(self) -> u64 {
        self.model.number(self.row)
    }

    /// The line of its record in the file as it was read. An inserted instance has none.
    pub fn line(self) -> Option<u64> {
        Some(self.model.origin.position(self.model.offset(self.row)?).0)
    }

    /// The model that it is in.
    pub fn model(self) -> &'m AnyModel {
        self.model
    }

    /// The name of its entity: as the schema spells it, or in upper case if the schema has no such
    /// entity. A complex instance has the names of its most specific entities, joined by `+`.
    pub fn entity_name(self) -> &'m str {
        &self.shape().name
    }

    /// Every entity that it is an instance of, supertypes first.
    pub fn entities(self) -> &'m [&'static EntityType] {
        &self.shape().entities
    }

    /// Whether it is written as a list of parts.
    pub fn is_complex(self) -> bool {
        matches!(self.shape().form, Form::Complex(_))
    }

    /// Whether it is an instance of the named entity or of a subtype. Case is ignored.
    pub fn is_a(self, entity: &str) -> bool {
        self.model.schema.entity(entity).is_some_and(|entity| self.shape().is_a(entity))
    }

    /// Each value of its record with the attribute that it is for, in file order.
    pub fn attributes(self) -> impl Iterator<Item = (&'static Attribute, ValueRef<'m>)> {
        let slots = self.shape().slots.iter().zip(self.raw_values().iter());
        slots.filter_map(|(slot, value)| Some((slot.as_ref()?.effective, value)))
    }

    /// For `express-ifc`: the one of `attributes` that has exactly this name. It reads no other.
    #[doc(hidden)]
    #[inline]
    pub fn written(self, name: &str) -> Option<ValueRef<'m>> {
        let mut slots = self.shape().slots.iter();
        let place = slots
            .position(|slot| slot.as_ref().is_some_and(|filled| filled.effective.name() == name));
        self.raw_values().get(place?)
    }

    /// The instance as its author knows it: by the attributes that the schema's setting names.
    pub fn identity(self) -> Identity {
        Identity {
            number: self.number(),
            entity: self.shape().name.clone(),
            position: self.model.offset(self.row).map(|at| self.model.origin.position(at)),
            values: self.identifying().map(|(name, text)| (name, text.to_owned())).collect(),
        }
    }

    pub(crate) fn identifying(self) -> impl Iterator<Item = (&'static str, &'m str)> {
        self.shape().slots.iter().enumerate().filter_map(move |(position, slot)| {
            let slot = slot.as_ref().filter(|slot| slot.original.identifies)?;
            let text = self.raw_values().get(position)?.as_str()?;
            (!text.trim().is_empty()).then_some((slot.effective.name(), text))
        })
    }

    /// The values of its record as they were written, even if the entity is unknown.
    #[inline]
    pub fn raw_values(self) -> Values<'m> {
        let record = self.model.record(self.row);
        Values { model: self.model, segment: record.segment, cells: record.values }
    }

    /// The instances that refer to this one by any attribute: each once, in file order.
    pub fn referrers(self) -> Vec<Instance<'m>> {
        let mut rows: Vec<u32> = self.model.all_referrers(self.row).collect();
        rows.sort_unstable();
        rows.dedup();
        rows.into_iter().map(|row| self.model.at(row)).collect()
    }

    #[inline]
    pub(crate) fn to_id(self) -> Id {
        Id::new(self.model.tokens.of_row(self.row), self.row, self.number())
    }

    #[inline]
    pub(crate) fn shape(self) -> &'m Shape {
        self.model.shape(self.row)
    }

    pub(crate) fn member_named(self, name: &str) -> Result<Member> {
        self.shape().only_member_named(name).map_err(|error| error.at(None, Some(self.number())))
    }

    /// What the record has for an attribute, which is `*` if that is derived.
    #[inline]
    pub(crate) fn stored(self, attribute: &Attribute) -> Option<ValueRef<'m>> {
        self.raw_values().get(self.shape().member(attribute)?.slot? as usize)
    }

    #[cold]
    pub(crate) fn error(
        self,
        kind: ErrorKind,
        attribute: &'static Attribute,
        message: String,
    ) -> Error {
        self.locate(Error::new(kind, message)).on_attribute(attribute.name())
    }

    /// Names this instance and its place in a finding.
    pub(crate) fn attach_to(self, finding: Finding) -> Finding {
        let entity = Some(self.shape().name.clone());
        let offset = self.model.offset(self.row);
        Finding { instance: Some(self.number()), row: Some(self.row), entity, offset, ..finding }
    }

    /// Gives an error of the caller's own this instance's number and line.
    #[cold]
    pub fn locate(self, error: Error) -> Error {
        let position = self.model.offset(self.row).map(|offset| self.model.origin.position(offset));
        error.at(position, Some(self.number()))
    }
}

impl Shape {
    pub(crate) fn only_member_named(&self, name: &str) -> Result<Member> {
        let mut found = self.members_named(name);
        let Some(first) = found.next() else {
            return Err(Error::new(
                ErrorKind::Name,
                format!("{} has no attribute `{name}`", self.name),
            ));
        };
        match found.find(|other| other.effective != first.effective) {
            None => Ok(*first),
            Some(other) => {
                let [a, b] = [first, other].map(|member| member.effective.qualified_name());
                Err(Error::new(
                    ErrorKind::Name,
                    format!("`{name}` is ambiguous: write `{a}` or `{b}`"),
                ))
            }
        }
    }
}

impl PartialEq for Instance<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.row == other.row && std::ptr::eq(self.model, other.model)
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.row.hash(state);
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.row {
            COMPUTED.. => write!(f, "a constructed {}", self.entity_name()),
            _ => write!(f, "#{} {}", self.number(), excerpt(self.entity_name())),
        }
    }
}
