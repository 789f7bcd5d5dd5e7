//! Instances: which entity an element is, and which attribute each of its parts.

use super::Reader;
use super::link::Link;
use crate::diagnostic::excerpt;
use crate::schema::{Attribute, EntityType, Form, Shape, Type};
use crate::value::Value;
use crate::xml::layout::{COMPLEX, RENAMED, member_named};
use crate::xml::tokens::{Tag, local};
use std::borrow::Cow;
use std::sync::Arc;

/// As in Part 21.
const MAX_PARTS: usize = 256;

impl<'t> Reader<'t> {
    /// The rest of an element that holds instances.
    pub(super) fn population(&mut self) {
        while self.next_of_population() {}
    }

    /// Returns false at the end of the element.
    pub(super) fn next_of_population(&mut self) -> bool {
        let mut text = String::new();
        let Some(tag) = self.tokens.child(&mut text) else {
            self.stray_text(&text, self.records.list.last().map_or(0, |record| record.offset));
            return false;
        };
        self.stray_text(&text, tag.offset);
        match tag.name {
            "uos" if self.is_old_layout => self.population(),
            "express" | "schema_population" if self.is_old_layout => _ = self.tokens.skip(),
            name => _ = self.instance(&tag, name),
        }
        true
    }

    pub(super) fn stray_text(&mut self, text: &str, offset: usize) {
        if !text.trim().is_empty() {
            self.tokens.lose(
                "stray-text",
                offset,
                format!("`{}` is in no attribute", excerpt(text.trim())),
            );
        }
    }

    pub(super) fn entity(&self, name: &str) -> Option<&'static EntityType> {
        self.schema.entity(name.strip_suffix(RENAMED).unwrap_or(name))
    }

    /// An element that defines an instance or refers to one. `xsi:type` overrides `entity`.
    pub(super) fn instance(&mut self, tag: &Tag<'t>, entity: &str) -> Value {
        if let Some(reference) = self.reference(tag) {
            return reference;
        }
        if self.is_nothing(tag) {
            self.tokens.skip();
            return Value::Unset;
        }
        let name = tag.prefixed("type").map_or(entity, local);
        if name != entity
            && entity == tag.name
            && let (Some(stated), Some(named)) = (self.entity(name), self.entity(entity))
            && !self.schema.simple_shape(stated).is_a(named)
        {
            let message =
                format!("{stated:?} is no subtype of {named:?}; it was read as {stated:?}");
            self.tokens.error("xsi-type", tag.offset, message);
        }
        let outer_nesting = std::mem::take(&mut self.nesting);
        let reference = match self.entity(name) {
            Some(entity) => {
                self.check_case(
                    name.strip_suffix(RENAMED).unwrap_or(name),
                    entity.name(),
                    tag.offset,
                );
                let (record, reference) =
                    self.define(tag, Cow::Borrowed(self.schema.simple_shape(entity)));
                let values = self.values(tag, record, entity);
                self.records.fill(record, &values);
                reference
            }
            None if name == COMPLEX => self.complex(tag),
            None => self.unknown(tag, name),
        };
        self.nesting = outer_nesting;
        reference
    }

    /// `xsi:nil` only says that there are no children, so an instance may have it too.
    fn is_nothing(&mut self, tag: &Tag<'t>) -> bool {
        let mut text = String::new();
        let is_nothing = tag.is_nil()
            && tag.get("id").is_none()
            && !tag.has_data()
            && self.tokens.peek(&mut text).is_none();
        self.stray_text(&text, tag.offset);
        is_nothing
    }

    /// Its place is kept, so that what refers to it does not dangle.
    fn unknown(&mut self, tag: &Tag<'t>, name: &str) -> Value {
        let is_a_keyword = name.starts_with(|character: char| character.is_ascii_alphabetic())
            && name.len() < 256
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let message = format!(
            "{:?} has no entity {}, so what is in it cannot be read",
            self.schema,
            excerpt(name)
        );
        self.tokens.lose("unknown-element", tag.offset, message);
        self.tokens.skip();
        if !is_a_keyword {
            return Value::Unset;
        }
        let shape = Shape::new(self.schema, Form::Unknown(name.to_ascii_uppercase().into()));
        self.define(tag, Cow::Owned(Arc::new(shape))).1
    }

    /// Each part is one of its most specific entities, with all that entity's attributes.
    fn complex(&mut self, tag: &Tag<'t>) -> Value {
        let placeholder =
            Shape::new(self.schema, Form::Unknown(COMPLEX.to_ascii_uppercase().into()));
        let (record, reference) = self.define(tag, Cow::Owned(Arc::new(placeholder)));
        let mut parts: Vec<(&'static EntityType, Vec<Value>)> = Vec::new();
        let mut text = String::new();
        while let Some(part) = self.tokens.child(&mut text) {
            let entity = self.entity(part.name.strip_suffix("-value").unwrap_or(part.name));
            match entity.filter(|named| {
                parts.len() < MAX_PARTS && parts.iter().all(|(other, _)| other != named)
            }) {
                Some(entity) => parts.push((entity, self.values(&part, record, entity))),
                None => self.pass_over(&part, "is not another entity of the instance"),
            }
        }
        self.stray_text(&text, tag.offset);
        if parts.is_empty() {
            return reference;
        }

        let shape =
            self.schema.shape_of(&parts.iter().map(|(entity, _)| *entity).collect::<Vec<_>>());
        let mut values = blank(shape);
        for (entity, own_values) in parts {
            let slots = self.schema.simple_shape(entity).slots.iter().flatten();
            for (slot, value) in slots
                .zip(own_values)
                .filter(|(_, value)| !matches!(value, Value::Unset | Value::Derived))
            {
                self.put(shape, &mut values, slot.original, value, tag.offset);
            }
        }
        self.records.list[record].shape = Cow::Borrowed(shape);
        self.records.fill(record, &values);
        reference
    }

    pub(super) fn pass_over(&mut self, tag: &Tag<'t>, why: &str) {
        self.tokens.lose("unknown-element", tag.offset, format!("<{}> {why}", excerpt(tag.name)));
        self.tokens.skip();
    }

    fn values(&mut self, tag: &Tag<'t>, record: usize, entity: &'static EntityType) -> Vec<Value> {
        let shape = self.schema.simple_shape(entity);
        let mut values = blank(shape);
        for given in tag.data() {
            match self
                .attribute(shape, given.name.local, tag.offset)
                .filter(|attribute| attribute.inverse_of().is_none())
            {
                Some(attribute) => {
                    let value = self.text(
                        &given.value,
                        attribute.ty(),
                        attribute.is_optional(),
                        tag.offset,
                    );
                    self.put(shape, &mut values, attribute, value, tag.offset);
                }
                None => {
                    let message =
                        format!("{} has no attribute {}", entity.name(), excerpt(given.name.whole));
                    self.tokens.lose("unknown-attribute", tag.offset, message);
                }
            }
        }

        let mut text = String::new();
        while let Some(child) = self.tokens.child(&mut text) {
            let Some(attribute) = self.attribute(shape, child.name, child.offset) else {
                self.pass_over(&child, &format!("is no attribute of {}", entity.name()));
                continue;
            };
            if attribute.inverse_of().is_some() {
                self.inverse(&child, record, attribute);
            } else {
                let value = self.value(&child, attribute.ty());
                self.put(shape, &mut values, attribute, value, child.offset);
            }
        }
        self.stray_text(&text, tag.offset);
        values
    }

    fn attribute(
        &mut self,
        shape: &Shape,
        name: &str,
        offset: usize,
    ) -> Option<&'static Attribute> {
        let attribute = member_named(shape, name)?;
        if name.eq_ignore_ascii_case(attribute.name()) {
            self.check_case(name, attribute.name(), offset);
        }
        Some(attribute)
    }

    pub(super) fn check_case(&mut self, written: &str, declared: &str, offset: usize) {
        if written != declared {
            self.tokens.warn("letter-case", offset, format!("{written} was read as {declared}"));
        }
    }

    fn put(
        &mut self,
        shape: &Shape,
        values: &mut [Value],
        attribute: &Attribute,
        value: Value,
        offset: usize,
    ) {
        let name = attribute.name();
        let slot = shape.member(attribute).and_then(|member| member.slot);
        match (slot.map(|slot| &mut values[slot as usize]), value) {
            (_, Value::Unset) => {}
            (None | Some(Value::Derived), _) => {
                self.tokens.warn(
                    "derived-given",
                    offset,
                    format!("{name} is derived, so its value is left out"),
                );
            }
            (Some(held @ Value::Unset), value) => *held = value,
            (Some(held), value) if *held == value && shape.most_specific().len() > 1 => {}
            (Some(Value::List(held)), Value::List(more))
                if attribute.ty().element().names_its_values()
                    || matches!(attribute.ty().element(), Type::Entity(_)) =>
            {
                held.extend(more);
                self.tokens.warn(
                    "repeated-child",
                    offset,
                    format!("{name} is given again; its items were added"),
                );
            }
            (Some(_), _) => {
                self.tokens.lose("repeated-child", offset, format!("{name} is given again"))
            }
        }
    }

    fn inverse(&mut self, tag: &Tag<'t>, record: usize, inverse: &'static Attribute) {
        let owner = self.records.list[record].number;
        let members = match self.value(tag, inverse.ty()) {
            Value::List(members) => members,
            one => vec![one],
        };
        for member in members {
            match member {
                Value::Reference(id) => {
                    self.links.push(Link {
                        owner,
                        inverse,
                        member: id.number(),
                        offset: tag.offset,
                    });
                }
                Value::Unset => {}
                _ => self.tokens.lose(
                    "bad-value",
                    tag.offset,
                    format!("{} has what is no instance", inverse.name()),
                ),
            }
        }
    }
}

fn blank(shape: &Shape) -> Vec<Value> {
    let is_derived = shape
        .slots
        .iter()
        .map(|slot| slot.as_ref().is_some_and(|filled| filled.effective.is_derived()));
    is_derived.map(|derived| if derived { Value::Derived } else { Value::Unset }).collect()
}
