//! Writes a model with every instance at the top.
//!
//! What has no form is left out or made to fit. `compare` then finds it in what is read back.

/// Writing to a `String` cannot fail.
macro_rules! put {
    ($writer:expr, $($piece:tt)*) => { _ = write!($writer.out, $($piece)*) };
}

mod frame;
mod text;
mod values;

#[cfg(feature = "__sources")]
pub(super) use text::escape;

use super::configuration::Tagging;
use super::layout::{COMPLEX, Field, Form, Layout, xml_name};
use crate::diagnostic::{Finding, FindingKind};
use crate::schema::{Attribute, EntityType};
use crate::store::{AnyModel, Instance, ValueRef};
use std::fmt::Write;

/// By row and key of the attribute: the values that the XSD's form would lose, and so get one that holds all.
pub(crate) type SpeltOut = foldhash::HashMap<(u32, u32), &'static Attribute>;

/// The text, and a warning for each way in which it departs from the XSD or the header.
pub(crate) fn write(
    model: &AnyModel,
    layout: &Layout,
    spelt_out: &SpeltOut,
) -> (String, Vec<Finding>) {
    let mut writer = Writer { layout, spelt_out, out: String::new(), warnings: Vec::new() };
    writer.begin(&model.header);
    for instance in model.instances() {
        writer.instance(instance);
    }
    writer.end();
    (writer.out, writer.warnings)
}

struct Writer<'l> {
    layout: &'l Layout,
    spelt_out: &'l SpeltOut,
    out: String,
    warnings: Vec<Finding>,
}

impl Writer<'_> {
    fn warn_of_header(&mut self, message: String) {
        self.warnings.push(Finding::warning(FindingKind::Header, "xml-header", message));
    }

    /// One warning stands for all instances that have the attribute so.
    fn warn_of_xsd(
        &mut self,
        instance: Instance<'_>,
        attribute: &Attribute,
        message: &'static str,
    ) {
        let attribute = Some(attribute.name());
        let is_alike =
            |earlier: &&mut Finding| earlier.attribute == attribute && earlier.message == message;
        match self.warnings.iter_mut().find(is_alike) {
            Some(earlier) => earlier.count += 1,
            None => {
                let warning = Finding::warning(FindingKind::Structure, "beyond-xsd", message);
                self.warnings.push(instance.attach_to(Finding { attribute, ..warning }));
            }
        }
    }

    fn instance(&mut self, instance: Instance<'_>) {
        let id = format!(" id=\"i{}\"", instance.number());
        match instance.shape().most_specific()[..] {
            [] => {}
            [entity] => self.entity(instance, entity, &id),
            ref parts => {
                put!(self, " <{COMPLEX}{id}>\n");
                for part in parts {
                    self.entity(instance, part, "");
                }
                put!(self, " </{COMPLEX}>\n");
            }
        }
    }

    fn entity(&mut self, instance: Instance<'_>, entity: &'static EntityType, id: &str) {
        let name = xml_name(entity.name());
        let fields = self.layout.fields(entity);
        let spelt_out = self.spelt_out;
        let is_spelt_out = |attribute: &Attribute| {
            !spelt_out.is_empty() && spelt_out.contains_key(&(instance.row, attribute.key()))
        };
        let given = |field: &Field| {
            instance
                .stored(field.attribute)
                .filter(|value| !matches!(value, ValueRef::Unset | ValueRef::Derived))
                .filter(|_| !is_spelt_out(field.attribute))
        };
        put!(self, " <{name}{id}");
        for field in fields.iter().filter(|field| field.form == Form::Text) {
            if let Some(value) = given(field) {
                put!(self, " {}=\"", field.name);
                self.text(value, field.attribute.ty().innermost());
                put!(self, "\"");
            }
        }

        put!(self, ">\n");
        let start = self.out.len();
        for field in fields.iter().filter(|field| field.form != Form::Text) {
            if field.attribute.inverse_of().is_some() {
                self.inverse(instance, field);
            } else if let Some(value) = given(field) {
                put!(self, "  ");
                self.field(field, value);
                put!(self, "\n");
            }
        }
        let shape = self.layout.schema.simple_shape(entity);
        for slot in shape.slots.iter().flatten().filter(|slot| is_spelt_out(slot.original)) {
            put!(self, "  ");
            let value = instance.stored(slot.original).unwrap_or(ValueRef::Unset);
            self.field(&self.layout.fullest(shape, slot.original), value);
            put!(self, "\n");
            let message = "the XSD has no form that holds this value, so it is written as an element that the XSD lacks";
            self.warn_of_xsd(instance, slot.original, message);
        }
        if self.out.len() == start {
            self.out.truncate(start - 2);
            put!(self, "/>\n");
        } else {
            put!(self, " </{name}>\n");
        }
    }

    /// It is written only in place of a forward attribute that is dropped.
    fn inverse(
        &mut self,
        instance: Instance<'_>,
        Field { name, attribute, form, repeats }: &Field,
    ) {
        let is_needed = attribute
            .inverse_of()
            .is_some_and(|forward| self.layout.tagging(forward) == Tagging::Dropped);
        let mut members = instance
            .inverse_members(attribute)
            .filter(|_| is_needed)
            .map(ValueRef::Instance)
            .peekable();
        let ty = attribute.ty().innermost();
        if *form == Form::Element {
            for (place, member) in members.enumerate() {
                if place == 1 && !repeats {
                    let message = "the XSD allows one such element, and it is repeated to keep all";
                    self.warn_of_xsd(instance, attribute, message);
                }
                put!(self, "  ");
                self.element(name, member, ty, "");
                put!(self, "\n");
            }
        } else if members.peek().is_some() {
            put!(self, "  <{name}>");
            for member in members {
                self.item(member, ty, "");
            }
            put!(self, "</{name}>\n");
        }
    }
}
