//! What the two schemas alone say: which entities an instance becomes, and which attribute is which.

use crate::schema::{Attribute, EntityType, Form, Member, Schema, Shape};
use std::sync::Arc;

/// An old entity, and the name that a mapping gives it.
pub(super) type Rename = (&'static EntityType, &'static str);

/// The new shape, unless no entity is left, and the old entities that have no place in it.
pub(super) fn new_shape(
    old: &Shape,
    renames: &[Rename],
    to: &'static Schema,
) -> (Option<Arc<Shape>>, Vec<&'static EntityType>) {
    let (kept, lost) = new_entities(old, renames, to);
    if kept.is_empty() {
        return (None, lost);
    }
    let canonical = to.shape_of(&kept);
    // A complex instance keeps the order of its parts, and any fault in them.
    if let Form::Complex(parts) = &old.form {
        let as_written = Shape::new(to, old.form.clone());
        let is_intact = as_written.name == canonical.name
            && as_written.entities.len() == old.entities.len()
            && parts.iter().all(|part| has_same_slots(old, &part.keyword, to));
        if is_intact {
            return (Some(Arc::new(as_written)), lost);
        }
    }
    (Some(canonical.clone()), lost)
}

pub(super) fn new_entities(
    old: &Shape,
    renames: &[Rename],
    to: &'static Schema,
) -> (Vec<&'static EntityType>, Vec<&'static EntityType>) {
    let mut kept = Vec::new();
    let mut lost = Vec::new();
    for leaf in old.most_specific() {
        let namesake = to.entity(leaf.name());
        // A subtype that the new schema still has stays what it is.
        let applies = |(subject, _): &&Rename| {
            *subject == leaf || namesake.is_none() && descends_from(leaf, subject)
        };
        match renames.iter().rfind(applies).map_or(namesake, |(_, name)| to.entity(name)) {
            Some(entity) => kept.push(entity),
            None => lost.push(leaf),
        }
    }
    (kept, lost)
}

fn descends_from(entity: &EntityType, ancestor: &EntityType) -> bool {
    let mut pending = entity.supertypes().to_vec();
    let mut seen = Vec::new();
    while let Some(next) = pending.pop() {
        if !seen.contains(&next) {
            seen.push(next);
            pending.extend(next.supertypes());
        }
    }
    seen.contains(&ancestor)
}

/// Whether a part of a complex instance holds the same attributes in both schemas.
pub(super) fn has_same_slots(old: &Shape, keyword: &str, to: &Schema) -> bool {
    let names = |entity: &EntityType| -> Vec<String> {
        entity.own_slots().map(|attribute| attribute.name().to_ascii_lowercase()).collect()
    };
    let before = old.entities.iter().find(|entity| entity.name().eq_ignore_ascii_case(keyword));
    before.is_none_or(|before| to.entity(keyword).map(names) == Some(names(before)))
}

/// For each slot of `new`, the explicit or derived attribute of `old` that has its name.
pub(super) fn namesakes(old: &Shape, new: &Shape) -> Vec<Option<Member>> {
    let mut free: Vec<Member> = old.attributes().copied().collect();
    free.retain(|member| member.effective.inverse_of().is_none());
    let mut found = vec![None; new.slots.len()];

    let is_same = |a: &str, b: &str| a.eq_ignore_ascii_case(b);
    let has_same_declaration = |a: &Attribute, b: &Attribute| {
        let [a, b] = [a, b].map(Attribute::original);
        is_same(a.name(), b.name()) && is_same(a.entity().name(), b.entity().name())
    };
    let has_same_name = |a: &Attribute, b: &Attribute| is_same(a.name(), b.name());
    let had_same_name = |a: &Attribute, b: &Attribute| has_same_name(a.original(), b.original());
    type Test<'t> = &'t dyn Fn(&Attribute, &Attribute) -> bool;
    let tests: [Test<'_>; 3] = [&has_same_declaration, &has_same_name, &had_same_name];
    for test in tests {
        for (place, slot) in new.slots.iter().enumerate() {
            let Some(slot) = slot.as_ref().filter(|_| found[place].is_none()) else { continue };
            let fits = |member: &Member| test(member.effective, slot.effective);
            // Of two with one name, neither is guessed at.
            if free.iter().filter(|member| fits(member)).count() == 1 {
                found[place] = free.extract_if(.., |member| fits(member)).next();
            }
        }
    }
    found
}
