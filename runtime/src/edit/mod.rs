//! Edits. Each one writes the record's new text and reads it back, so the store has a single way
//! in and always holds what saving will write. A failed edit changes nothing.

mod draft;
mod fit;
mod remove;

pub use draft::Draft;
pub(crate) use fit::name_narrowed;

use crate::id::NO_ROW;
use crate::read::{Keyword, RecordLayout, Scanner};
use crate::schema::{Attribute, Shape};
use crate::store::{COMPUTED, Row, Segment};
use crate::write::{encode, encode_record, splice};
use crate::{AnyModel, Error, ErrorKind, Id, Result, Value};
use std::sync::Arc;

impl AnyModel {
    /// Sets one explicit attribute by name, leaving the rest of the record byte for byte.
    ///
    /// # Errors
    /// If there is no such instance or attribute, or the value is not of the attribute's type.
    /// Bounds, required values and rules are left to validation.
    pub fn set<T>(&mut self, id: Id<T>, attribute: &str, value: impl Into<Value>) -> Result<()> {
        let instance = self.instance(id)?;
        let attribute = instance.member_named(attribute)?.effective;
        let value = fit::fit(self, value.into(), attribute)
            .map_err(|error| error.at(None, Some(id.number())))?;
        self.change(instance.row, vec![(attribute, value)])
    }

    pub(crate) fn change(
        &mut self,
        row: u32,
        values: Vec<(&'static Attribute, Value)>,
    ) -> Result<()> {
        let instance = self.at(row);
        let mut changes = Vec::new();
        for (attribute, value) in values {
            let refuse = |why: &str| instance.error(ErrorKind::Value, attribute, why.to_owned());
            let member =
                instance.shape().member(attribute).filter(|member| member.effective.is_in_file());
            let member = member.ok_or_else(|| refuse("only explicit attributes can be set"))?;
            let slot =
                member.slot.ok_or_else(|| refuse("this complex instance has no place for it"))?;
            if member.effective.is_derived() && !matches!(value, Value::Derived) {
                return Err(refuse("it is derived for this instance, so it cannot be set"));
            }
            let mut text = Vec::new();
            self.encode_checked(&value, attribute, &mut text)
                .map_err(|error| error.at(None, Some(instance.number())))?;
            changes.push((slot as usize, text));
        }
        changes.sort_by_key(|(slot, _)| *slot);
        self.replace_values(row, &changes)
    }

    fn encode_checked(
        &self,
        value: &Value,
        attribute: &'static Attribute,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        encode(value, 0, out)
            .and_then(|()| self.check_references(value))
            .map_err(|error| error.on_attribute(attribute.name()))
    }

    fn check_references(&self, value: &Value) -> Result<()> {
        match value {
            // It dangled in the file, and is being put back.
            Value::Reference(id) if id.model == self.token && id.row == NO_ROW => Ok(()),
            Value::Reference(id) => match self.instance(*id) {
                Ok(_) if self.numbers.row(id.number()) == Some(id.row) => Ok(()),
                Ok(_) => Err(Error::new(
                    ErrorKind::Id,
                    format!("cannot refer to {id}: an earlier instance has its number"),
                )),
                Err(error) => Err(Error::new(
                    ErrorKind::Id,
                    format!("cannot refer to {id}: {}", error.message()),
                )),
            },
            Value::List(elements) => {
                elements.iter().try_for_each(|element| self.check_references(element))
            }
            Value::Typed(_, value) => self.check_references(value),
            _ => Ok(()),
        }
    }

    fn replace_values(&mut self, row: u32, changes: &[(usize, Vec<u8>)]) -> Result<()> {
        let (source, layout) = self.layout(row)?;
        let (segment, record, _) = self.read_back(splice(&source, &layout, changes))?;
        self.retire(row, &layout);
        let stored = &mut self.rows[row as usize];
        if stored.segment < self.origin.segments {
            stored.segment = self.segments.len() as u32;
            self.segments.push(Segment::default());
        }
        (self.segments[stored.segment as usize], stored.record) = (segment, record);
        self.link(row);
        Ok(())
    }

    /// Takes a row's present values out of everything that was worked out from them.
    fn retire(&mut self, row: u32, layout: &RecordLayout) {
        if self.rows[row as usize].segment < self.origin.segments {
            self.replaced.insert(row, layout.start..layout.end);
        }
        self.unlink(row);
        self.computed.clear();
    }

    fn layout(&self, row: u32) -> Result<(Arc<Vec<u8>>, RecordLayout)> {
        let stored = self.rows[row as usize];
        let segment = &self.segments[stored.segment as usize];
        let names = &self.schema.index().names;
        let mut scanner = Scanner::new(
            &segment.source,
            segment.offset(stored.record),
            names,
            self.origin.encoding,
        );
        let (_, _, layout) =
            scanner.record_with_layout().map_err(|fault| unreadable(&scanner, fault))?;
        Ok((segment.source.clone(), layout))
    }

    fn read_back(&self, text: Vec<u8>) -> Result<(Segment, u32, Keyword)> {
        let source = Arc::new(text);
        let mut scanner =
            Scanner::new(&source, 0, &self.schema.index().names, self.origin.encoding);
        let (record, keyword, _) =
            scanner.record_with_layout().map_err(|fault| unreadable(&scanner, fault))?;
        Ok((scanner.segment, record, keyword))
    }

    /// Adds an instance. Attributes with no value given are `$`.
    pub(crate) fn add(
        &mut self,
        shape: &Shape,
        values: &[(&'static Attribute, Value)],
    ) -> Result<Id> {
        let full = |what: &str| {
            Error::new(ErrorKind::Limit, format!("the model has reached the limit of its {what}"))
        };
        let number =
            self.highest_number.checked_add(1).ok_or_else(|| full("instance numbers, 2^64 - 1"))?;
        let row = Some(self.rows.len() as u32)
            .filter(|&row| row < COMPUTED)
            .ok_or_else(|| full("instances, 2^31"))?;
        let mut text = Vec::new();
        encode_record(number, shape, shape.slots.len(), &mut text, |position, out| {
            let slot = shape.slots[position]
                .as_ref()
                .expect("a new shape has an attribute for each value");
            let given = values.iter().rfind(|(attribute, _)| attribute.original() == slot.original);
            let value = if slot.effective.is_derived() {
                &Value::Derived
            } else {
                given.map_or(&Value::Unset, |(_, value)| value)
            };
            self.encode_checked(value, slot.effective, out)
        })?;
        let (segment, record, keyword) = self.read_back(text)?;
        let shape = match keyword {
            Keyword::Odd(key) => self.shapes.use_odd(&key)?,
            Keyword::Entity(entity) => {
                self.shapes.use_simple(entity.into());
                entity.into()
            }
        };
        self.rows.push(Row { segment: self.segments.len() as u32, record, shape });
        self.segments.push(segment);
        self.numbers.add(number, row);
        self.highest_number = number;
        if let Some(lists) = self.rows_by_shape.get_mut() {
            lists.resize(self.shapes.count(), Vec::new());
            lists[shape as usize].push(row);
        }
        self.link(row);
        self.computed.clear();
        Ok(Id::new(self.token, row, number))
    }
}

fn unreadable(scanner: &Scanner<'_>, fault: crate::read::Fault) -> Error {
    Error::new(
        ErrorKind::Value,
        format!("the record would not read back: {}", scanner.explain(fault).message()),
    )
}
