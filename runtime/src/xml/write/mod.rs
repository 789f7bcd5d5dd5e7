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
use crate::diagnostic::{Finding, FindingKind, Result};
use crate::schema::{self, Attribute, EntityType};
use crate::store::{AnyModel, Instance, ValueRef};
use std::fmt::Write;

/// By row and key of the attribute: the values that the XSD's form would lose, and so get one that holds all.
pub(crate) type SpeltOut = foldhash::HashMap<(u32, u32), &'static Attribute>;

const ROWS_PER_JOB: u32 = 8192;

/// How many jobs' text is held at once, for each thread.
const JOBS_AT_ONCE: usize = 8;

/// A document of these rows, and a warning for each way in which it departs from the XSD or the header.
pub(crate) fn write_rows(
    model: &AnyModel,
    rows: &[u32],
    layout: &Layout,
    spelt_out: &SpeltOut,
) -> (String, Vec<Finding>) {
    let mut writer = Writer::new(layout, spelt_out);
    writer.begin(&model.header);
    for row in rows {
        writer.instance(model.at(*row));
    }
    writer.end();
    (writer.out, writer.warnings)
}

/// Hands the whole model's document to `take`, piece by piece.
pub(crate) fn write_whole(
    model: &AnyModel,
    layout: &Layout,
    spelt_out: &SpeltOut,
    take: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let text_of = |write: &dyn Fn(&mut Writer<'_>)| {
        let mut writer = Writer::new(layout, spelt_out);
        write(&mut writer);
        writer.out
    };
    take(&text_of(&|writer| writer.begin(&model.header)))?;
    let end = model.all_rows().end;
    let starts: Vec<u32> = model.all_rows().step_by(ROWS_PER_JOB as usize).collect();
    let workers = model.workers.quiet();
    for batch in starts.chunks(JOBS_AT_ONCE * workers.count()) {
        let texts = workers.map(batch.len(), |job| {
            text_of(&|writer| {
                for row in model.live_rows(batch[job]..end.min(batch[job] + ROWS_PER_JOB)) {
                    writer.instance(model.at(row));
                }
            })
        });
        texts.iter().try_for_each(|text| take(text))?;
    }
    take(&text_of(&|writer| writer.end()))
}

struct Writer<'l> {
    layout: &'l Layout,
    spelt_out: &'l SpeltOut,
    out: String,
    warnings: Vec<Finding>,
}

impl<'l> Writer<'l> {
    fn new(layout: &'l Layout, spelt_out: &'l SpeltOut) -> Self {
        Self { layout, spelt_out, out: String::new(), warnings: Vec::new() }
    }

    /// As `put!`, for what is written so often that formatting would show.
    #[inline]
    fn push<const N: usize>(&mut self, pieces: [&str; N]) {
        for piece in pieces {
            self.out += piece;
        }
    }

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
        let number = Some(instance.number());
        if let schema::Form::Simple(entity) = instance.shape().form {
            return self.entity(instance, entity, number);
        }
        match instance.shape().most_specific()[..] {
            [] => {}
            [entity] => self.entity(instance, entity, number),
            ref parts => {
                put!(self, " <{COMPLEX} id=\"i{}\">\n", instance.number());
                for part in parts {
                    self.entity(instance, part, None);
                }
                put!(self, " </{COMPLEX}>\n");
            }
        }
    }

    fn entity(&mut self, instance: Instance<'_>, entity: &'static EntityType, id: Option<u64>) {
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
        self.push([" <", &name]);
        if let Some(number) = id {
            self.push([" id=\"i", itoa::Buffer::new().format(number), "\""]);
        }
        for field in fields.iter().filter(|field| field.form == Form::Text) {
            if let Some(value) = given(field) {
                self.push([" ", &field.name, "=\""]);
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
            self.push([" </", &name, ">\n"]);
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
        if !is_needed {
            return;
        }
        let mut members = instance.inverse_members(attribute).map(ValueRef::Instance).peekable();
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
