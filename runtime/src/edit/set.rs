//! Gives values to the attributes of one instance, old or new.

use super::batch::Batch;
use super::fit::{check_new_references, fit};
use super::merge::Merger;
use super::stand_in::StandIns;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::order::Order;
use crate::part21::{Patch, encode_record};
use crate::schema::{Attribute, Shape};
use crate::store::{AnyModel, Instance};
use crate::value::{Id, Value};

/// A new value for an attribute.
pub(crate) struct Change {
    pub attribute: &'static Attribute,
    /// What the editor saw. What is the same in both keeps its text. `None` keeps nothing.
    pub before: Option<Value>,
    pub after: Value,
}

impl AnyModel {
    /// Sets one explicit attribute by name, leaving the rest of the record byte for byte.
    /// In a list, the elements that stay keep their text too.
    ///
    /// # Errors
    /// If there is no such instance or attribute, or the value is not of the attribute's type.
    /// Bounds, required values and rules are left to validation.
    pub fn set<T>(&mut self, id: Id<T>, attribute: &str, value: impl Into<Value>) -> Result<()> {
        let instance = self.instance(id)?;
        let attribute = instance.member_named(attribute)?.effective;
        let after = fit(self, value.into(), attribute).map_err(|error| error.about(id.number()))?;
        let stored = instance.stored(attribute);
        let before = stored.filter(|value| value.as_list().is_some()).map(|list| list.to_value());
        self.change(id.row, &[Change { attribute, before, after }], &StandIns::default())
    }

    pub(crate) fn change(
        &mut self,
        row: u32,
        changes: &[Change],
        stand_ins: &StandIns,
    ) -> Result<()> {
        let instance = self.at(row);
        let merger = Merger { model: self, stand_ins };
        let mut patches = Vec::new();
        for change in changes {
            let position = settable_position(instance, change)?;
            let ty = instance
                .shape()
                .member(change.attribute)
                .map_or(change.attribute, |member| member.effective)
                .ty();
            let locate =
                |error: Error| instance.locate(error).on_attribute(change.attribute.name());
            check_new_references(self, change.before.as_ref(), &change.after, ty)
                .map_err(locate)?;
            let patch = match (instance.raw_values().get(position), &change.before) {
                (Some(stored), Some(before)) => merger.merge(stored, before, &change.after),
                _ => merger.encode(&change.after).map(Patch::Replace),
            };
            patches.push((position, patch.map_err(locate)?));
        }
        patches.retain(|(_, patch)| !patch.is_keep());
        if patches.is_empty() {
            return Ok(());
        }
        patches.order_by_key(|(position, _)| *position);
        let rewritten = vec![(row, self.patched(row, &patches)?)];
        self.commit(Batch { rewritten, ..Batch::default() }).map(drop)
    }

    /// Adds an instance. Attributes with no value given are `$`.
    pub(crate) fn add(
        &mut self,
        shape: &Shape,
        values: &[(&'static Attribute, Value)],
    ) -> Result<Id> {
        let merger = Merger { model: self, stand_ins: &StandIns::default() };
        let write_value = |position: usize, out: &mut Vec<u8>| {
            let slot = shape.slots[position].as_ref().expect("a new shape has only known slots");
            let given = values.iter().rfind(|(attribute, _)| attribute.original() == slot.original);
            let value = match given {
                _ if slot.effective.is_derived() => &Value::Derived,
                Some((_, value)) => value,
                None => &Value::Unset,
            };
            let text = check_new_references(self, None, value, slot.effective.ty())
                .and_then(|()| merger.encode(value));
            out.extend(text.map_err(|error| error.on_attribute(slot.effective.name()))?);
            Ok::<(), Error>(())
        };
        let number = self.new_number()?;
        let mut text = Vec::new();
        encode_record(number, shape, shape.slots.len(), &mut text, write_value)?;
        Ok(self.commit(Batch { added: vec![text], ..Batch::default() })?[0])
    }
}

/// Where in the record the new value goes.
fn settable_position(instance: Instance<'_>, change: &Change) -> Result<usize> {
    let refuse = |why: &str| instance.error(ErrorKind::Value, change.attribute, why.to_owned());
    let member = instance.shape().member(change.attribute);
    let member = member.filter(|member| member.effective.is_in_file());
    let member = member.ok_or_else(|| refuse("only explicit attributes can be set"))?;
    let slot = member.slot.ok_or_else(|| refuse("this complex instance has no place for it"))?;
    if member.effective.is_derived() && !matches!(change.after, Value::Derived) {
        return Err(refuse("it is derived for this instance, so it cannot be set"));
    }
    Ok(slot as usize)
}
