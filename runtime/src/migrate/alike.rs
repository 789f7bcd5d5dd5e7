//! A shortcut: passes a value by its references alone, where its type has not changed.

use super::plan::Plan;
use super::recipe::{Fate, Recipe, Source};
use crate::schema::{NamedType, Shape, Slot, Type};
use std::mem::discriminant;

/// Deeper types, and so those that hold themselves, go the plain way.
const DEEPEST: usize = 8;

impl Plan<'_> {
    /// For a record that may stay as it is: what the references in each slot must be.
    pub(super) fn glances(
        &self,
        old: &Shape,
        recipe: &Recipe,
    ) -> Option<Vec<Option<&'static Type>>> {
        let Fate::Kept(new, sources) = &recipe.fate else { return None };
        let is_plain = self.model.schema.has_glances
            && recipe.keeps_the_layout(old)
            && recipe.creations.is_empty()
            && recipe.dropped_entity.is_none()
            && recipe.lost_parts.is_empty();
        if !is_plain {
            return None;
        }
        let glance = |(place, source): (usize, &Source)| {
            let types =
                [&old.slots[place], &new.slots[place]].map(|slot| slot.as_ref().map(declared));
            let alike = types[0]
                .zip(types[1])
                .filter(|(before, after)| self.are_alike(before, after, DEEPEST));
            (source.slot() == Some(place as u32)).then(|| alike.map(|(_, after)| after.innermost()))
        };
        sources.iter().enumerate().map(glance).collect()
    }

    /// Whether a slot of a row holds only references that stay, and that `wanted` admits.
    #[inline]
    pub(super) fn passes(&self, row: u32, slot: usize, wanted: &Type) -> bool {
        let record = self.model.record(row);
        let mut passes = true;
        record.segment.each_reference(record.values[slot], &mut |number| {
            let fate = self.model.numbers.row(number).map(|target| &self.recipe(target).fate);
            passes &= matches!(fate, Some(Fate::Kept(shape, _)) if self.to.admits(wanted, shape));
        });
        passes
    }

    /// Whether every value but a reference is written the same in both.
    fn are_alike(&self, before: &Type, after: &Type, depth: usize) -> bool {
        let Some(depth) = depth.checked_sub(1) else { return false };
        match (before, after) {
            (Type::Entity(_), _) => matches!(after.base(), Type::Entity(_) | Type::Select(_)),
            (Type::Named(old), _) if self.conversions.has_blocks(old) => false,
            _ if let Some(old) = before.select() => {
                after.select().is_some_and(|new| self.have_like_choices(old, new, depth))
            }
            (Type::Named(old), _) => self.are_alike(old.underlying(), after, depth),
            _ => match (before, after.base()) {
                (Type::Aggregate(old), Type::Aggregate(new)) => {
                    self.are_alike(&old.element, &new.element, depth)
                }
                (Type::Enumeration(old), Type::Enumeration(new)) => {
                    old.iter().all(|item| self.to.item(new, item).is_some())
                }
                (old, new) => discriminant(old) == discriminant(new) && !old.names_its_values(),
            },
        }
    }

    fn have_like_choices(&self, old: &NamedType, new: &NamedType, depth: usize) -> bool {
        let from = self.model.schema;
        let choices = from.selectable(old);
        // A value may name a type that is only defined over a choice.
        let mut named = from.types().iter().filter(|ty| !ty.is_select() && choices.admits_type(ty));
        !choices.has_renamed_select()
            && named.all(|choice| {
                let holds_references = matches!(
                    choice.underlying().innermost().base(),
                    Type::Entity(_) | Type::Select(_)
                );
                self.conversions.successor(choice).is_some_and(|same| {
                    same.name() == choice.name()
                        && self.to.selectable(new).lists(same)
                        && !holds_references
                        && self.are_alike(&Type::Named(choice), same.underlying(), depth)
                })
            })
    }
}

fn declared(slot: &Slot) -> &'static Type {
    slot.original.ty()
}
