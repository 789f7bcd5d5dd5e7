//! Makes an instance one of another entity.

use super::batch::Batch;
use super::fit::fit;
use super::merge::Merger;
use super::relink::relink;
use super::remove::in_use;
use super::stand_in::StandIns;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::order::Order;
use crate::part21::{Patch, Rescanner, copy_comments, encode_record};
use crate::schema::{Attribute, Shape, Slot, Type};
use crate::store::{AnyModel, Instance, RecordLayout, ValueRef};
use crate::value::{Id, Value};
use std::convert::Infallible;

impl AnyModel {
    /// Makes an instance one of another entity, with the same number and id. For a complex
    /// instance, join the names with `+`.
    ///
    /// A value stays if the new entity inherits its attribute too, or has one of the same name, and
    /// the value is of that one's type. The other values are returned, each with its attribute.
    /// New attributes are `$`.
    ///
    /// # Errors
    /// For an unknown or abstract entity, or a record with values that belong to no attribute.
    /// [`ErrorKind::InUse`], with the [referrers](Error::referrers), if any needs the old entity.
    pub fn change_entity<T>(
        &mut self,
        id: Id<T>,
        entity: &str,
    ) -> Result<Vec<(&'static Attribute, Value)>> {
        let instance = self.instance(id)?;
        let shape = self.new_shape(entity.split('+').map(str::trim))?;
        if shape.name == instance.shape().name {
            return Ok(Vec::new());
        }
        refuse_if_needed(instance, &shape)?;

        let (source, layout) = Rescanner::of_row(self, id.row)?;
        let mut texts: Vec<Option<Vec<u8>>> = vec![None; shape.slots.len()];
        let mut dropped = Vec::new();
        for (position, value) in instance.raw_values().iter().enumerate() {
            let Some(old) = slot_with_value(instance, position, value)? else { continue };
            match self.carry_over(instance.shape(), old, value, &shape)? {
                Some((new_position, patch)) if texts[new_position].is_none() => {
                    let text = texts[new_position].insert(Vec::new());
                    patch.apply(source, layout.values[position].clone(), text)?;
                }
                _ => dropped.push((old.effective, value.to_value())),
            }
        }

        let text = record_text(id.number(), &shape, &texts, &comments(source.text, &layout));
        self.commit(Batch { rewritten: vec![(id.row, text)], ..Batch::default() })?;
        Ok(dropped)
    }

    /// Where a value goes in the new shape, and how its text must change for that.
    fn carry_over(
        &self,
        old_shape: &Shape,
        old: &Slot,
        value: ValueRef<'_>,
        shape: &Shape,
    ) -> Result<Option<(usize, Patch)>> {
        let by_name = || {
            let namesake = shape.only_member_named(old.effective.name()).ok()?;
            old_shape.member(namesake.effective.original()).is_none().then_some(namesake)
        };
        let member = shape.member(old.original).copied().or_else(by_name);
        let Some((position, new)) =
            member.and_then(|new| Some((new.slot? as usize, new.effective)))
        else {
            return Ok(None);
        };
        if new == old.effective {
            return Ok(Some((position, Patch::Keep)));
        }
        let before = value.to_value();
        let Some(after) = fit(self, before.clone(), new).ok().filter(|_| !new.is_derived()) else {
            return Ok(None);
        };
        let merger = Merger { model: self, stand_ins: &StandIns::default() };
        Ok(Some((position, merger.merge(value, &before, &after)?)))
    }
}

/// `None` if there is no value to keep or to lose.
fn slot_with_value<'m>(
    instance: Instance<'m>,
    position: usize,
    value: ValueRef<'_>,
) -> Result<Option<&'m Slot>> {
    match (value, instance.shape().slots.get(position)) {
        (ValueRef::Unset | ValueRef::Derived, _) => Ok(None),
        (_, Some(Some(slot))) => Ok(Some(slot)),
        _ => {
            let message = format!("{value} belongs to no attribute, and would be lost");
            Err(instance.locate(Error::new(ErrorKind::Value, message)))
        }
    }
}

/// Refuses if a reference that is sound now would be to the wrong entity.
fn refuse_if_needed(instance: Instance<'_>, shape: &Shape) -> Result<()> {
    let schema = instance.model.schema;
    let breaks = |ty: &Type| schema.admits(ty, instance.shape()) && !schema.admits(ty, shape);
    let mut blockers = Vec::new();
    let mut uses = instance.model.all_referrers(instance.row);
    while let Some((key, row)) = uses.next_entry() {
        let referrer = instance.model.at(row);
        let slot = referrer.shape().slots.iter().flatten().find(|slot| slot.key == key);
        // The type mostly settles it, which spares reading a list of a great many.
        let innermost = slot.map_or(&Type::Generic, |slot| slot.effective.ty().innermost());
        if schema.admits(innermost, instance.shape()) && innermost.select().is_none() {
            if breaks(innermost) {
                blockers.push(referrer);
            }
        } else if !schema.admits(innermost, shape) || may_nest(instance, innermost) {
            relink(referrer, |leaf, _| {
                if leaf.value.as_instance() == Some(instance) && breaks(leaf.ty) {
                    blockers.push(referrer);
                }
                Ok(Some(Patch::Keep))
            })?;
        }
    }

    if blockers.is_empty() {
        return Ok(());
    }
    blockers.order_by_key(|referrer| referrer.row);
    blockers.dedup();
    let what = format!("it cannot be {} while these refer to it", shape.name);
    Err(in_use(&what, &blockers).about(instance.number()))
}

/// Whether a select has a choice that can itself hold references.
fn may_nest(instance: Instance<'_>, ty: &Type) -> bool {
    let schema = instance.model.schema;
    let holds_references = |named| {
        let inside = Type::Named(named);
        matches!(inside.innermost().base(), Type::Entity(_) | Type::Select(_))
    };
    ty.select()
        .is_some_and(|select| schema.selectable(select).named_types(schema).any(holds_references))
}

/// Those between the values of a record.
fn comments(text: &[u8], layout: &RecordLayout) -> Vec<u8> {
    let mut found = Vec::new();
    let mut at = layout.start;
    for value in &layout.values {
        copy_comments(&text[at..value.start], &mut found);
        at = value.end;
    }
    copy_comments(&text[at..layout.end], &mut found);
    found
}

fn record_text(number: u64, shape: &Shape, texts: &[Option<Vec<u8>>], comments: &[u8]) -> Vec<u8> {
    let mut record = Vec::new();
    let Ok(()) = encode_record(number, shape, texts.len(), &mut record, |position, out| {
        let slot = shape.slots[position].as_ref();
        let absent = if slot.is_some_and(|slot| slot.effective.is_derived()) { b"*" } else { b"$" };
        out.extend(texts[position].as_deref().unwrap_or(absent));
        Ok::<(), Infallible>(())
    });
    let semicolon = record.len() - 1;
    record.splice(semicolon..semicolon, comments.iter().copied());
    record
}
