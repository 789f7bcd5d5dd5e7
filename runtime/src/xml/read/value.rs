//! The value of an element, by the type that belongs there.

use super::Reader;
use crate::diagnostic::excerpt;
use crate::schema::Type;
use crate::value::{Binary, MAX_NESTING, Value};
use crate::xml::layout::{COMPLEX, RENAMED, is_simple, member_named};
use crate::xml::tokens::{Tag, local};

impl<'t> Reader<'t> {
    /// An element that is named for an attribute or for the type `ty`.
    pub(super) fn value(&mut self, tag: &Tag<'t>, ty: &Type) -> Value {
        if self.nesting >= MAX_NESTING / 2 {
            self.tokens.stop(
                "limit",
                tag.offset,
                format!("values nest deeper than the limit of {} levels", MAX_NESTING / 2),
            );
            return Value::Unset;
        }
        self.nesting += 1;
        let value = self.value_within_limit(tag, ty);
        self.nesting -= 1;
        value
    }

    fn value_within_limit(&mut self, tag: &Tag<'t>, ty: &Type) -> Value {
        let mut text = String::new();
        if self.is_the_instance(tag, ty, &mut text) {
            self.stray_text(&text, tag.offset);
            let declared = match ty.innermost().base() {
                Type::Entity(entity) => entity.name(),
                _ => tag.name,
            };
            let one = self.instance(tag, declared);
            let is_in_a_list = ty.aggregate().is_some() && one != Value::Unset;
            return if is_in_a_list { Value::List(vec![one]) } else { one };
        }
        for given in tag.data() {
            let message = format!("<{}> has no attribute {}", tag.name, excerpt(given.name.whole));
            self.tokens.lose("unknown-attribute", tag.offset, message);
        }

        if self.tokens.peek(&mut text).is_none() {
            self.tokens.child(&mut text);
            return self.childless(tag, &text, ty);
        }
        let value = match ty.aggregate() {
            Some(_) => self.aggregate(tag, ty, &mut text),
            None => self.only_child(ty, &mut text),
        };
        self.stray_text(&text, tag.offset);
        value
    }

    fn childless(&mut self, tag: &Tag<'t>, text: &str, ty: &Type) -> Value {
        let is_nil = tag.is_nil();
        if is_nil && !text.trim().is_empty() {
            let message = format!("<{}> is nil, and has a value, which was read", tag.name);
            self.tokens.warn("nil-content", tag.offset, message);
        }
        // A SELECT's element may say the type of its text.
        let stated = tag.prefixed("type").and_then(|name| self.wrapped_type(local(name)));
        if let (Some(Type::Named(stated)), Type::Named(declared)) = (stated, ty)
            && !ty.names_its_values()
            && !stated.chain().any(|above| above == *declared)
        {
            let message = format!("{} is no {ty}; it was read as {ty}", stated.name());
            self.tokens.error("xsi-type", tag.offset, message);
        }
        match stated {
            _ if is_nil && text.trim().is_empty() => Value::Unset,
            Some(Type::Named(named)) if ty.names_its_values() && !named.is_select() => {
                Value::typed(named.name(), self.text(text, &Type::Named(named), false, tag.offset))
            }
            _ if ty.aggregate().is_some() && text.trim().is_empty() => {
                self.aggregate_of(Vec::new(), tag, ty)
            }
            _ => match self.text(text, ty, false, tag.offset) {
                Value::Binary(binary) => Value::Binary(self.without_padding(binary, tag)),
                value => value,
            },
        }
    }

    fn without_padding(&mut self, binary: Binary, tag: &Tag<'t>) -> Binary {
        let Some(extra) = tag.get("extraBits") else { return binary };
        let bits = binary.bits();
        let Some(length) =
            extra.trim().parse().ok().and_then(|extra| bits.len().checked_sub(extra))
        else {
            let message = format!("`{}` is no number of extra bits", excerpt(extra));
            self.tokens.error("bad-value", tag.offset, message);
            return binary;
        };
        bits.iter().take(length).collect()
    }

    /// Whether the element is an instance or a reference, and not what holds one.
    fn is_the_instance(&mut self, tag: &Tag<'t>, ty: &Type, text: &mut String) -> bool {
        let states_an_entity =
            || tag.prefixed("type").is_some_and(|name| self.wrapped_type(local(name)).is_none());
        if tag.get("ref").or(tag.get("href")).is_some()
            || states_an_entity() && !is_simple(ty.innermost())
        {
            return true;
        }
        let Type::Entity(entity) = ty.innermost().base() else { return false };
        if tag.has_data() {
            return true;
        }
        let shape = self.schema.simple_shape(entity);
        match self.tokens.peek(text) {
            Some(child) if self.is_old_layout || ty.aggregate().is_some() => {
                self.entity(child).is_none() && member_named(shape, child).is_some()
            }
            Some(child) => {
                member_named(shape, child).is_some()
                    || self.entity(child).is_none() && child != COMPLEX
            }
            // A bare element is more likely nothing than an instance that lacks all it requires.
            None => {
                let could_be_bare = !entity.is_abstract()
                    && shape.slots.iter().flatten().all(|slot| slot.is_optional());
                let is_meant = could_be_bare || tag.get("id").is_some();
                is_meant && !self.is_old_layout && !tag.is_nil() && ty.aggregate().is_none()
            }
        }
    }

    fn only_child(&mut self, ty: &Type, text: &mut String) -> Value {
        let mut value = Value::Unset;
        while let Some(child) = self.tokens.child(text) {
            match self.item(&child, ty).0 {
                first if value == Value::Unset => value = first,
                _ => self.tokens.lose(
                    "repeated-child",
                    child.offset,
                    "there is a value already".to_owned(),
                ),
            }
        }
        value
    }

    /// An element that is named for its own type. Also returns the type that it was read as.
    pub(super) fn item(&mut self, tag: &Tag<'t>, ty: &Type) -> (Value, Option<Type>) {
        match self.wrapped_type(tag.name) {
            Some(Type::Named(named)) => {
                let item_type = Type::Named(named);
                let written = tag.name.trim_end_matches("-wrapper").trim_end_matches(RENAMED);
                self.check_case(written, named.name(), tag.offset);
                let value = self.value(tag, &item_type);
                let is_named = ty.names_its_values()
                    && value != Value::Unset
                    && (!named.is_select() || named.renames_a_select());
                if is_named {
                    (Value::typed(named.name(), value), None)
                } else {
                    (value, Some(item_type))
                }
            }
            Some(plain) => (self.value(tag, if is_simple(ty) { ty } else { &plain }), None),
            None if is_simple(ty) => {
                self.pass_over(tag, &format!("is no {ty}"));
                (Value::Unset, None)
            }
            None => (self.instance(tag, tag.name), None),
        }
    }

    /// The type that an element's name stands for, unless that is an entity.
    pub(super) fn wrapped_type(&self, name: &str) -> Option<Type> {
        let name = name.strip_suffix("-wrapper").unwrap_or(name);
        Some(match name {
            "long" | "integer" => Type::Integer,
            "double" | "decimal" if self.entity(name).is_none() => Type::Real,
            "boolean" => Type::Boolean,
            "logical" => Type::Logical,
            "string" => Type::String(crate::schema::Width::Any),
            "hexBinary" => Type::Binary(crate::schema::Width::Any),
            _ => Type::Named(self.schema.named_type(name.strip_suffix(RENAMED).unwrap_or(name))?),
        })
    }
}
