//! What the two schemas alone say: which entities an instance becomes, and which attribute is which.

use crate::schema::{Attribute, EntityType, Form, Member, Schema, Shape};
use foldhash::HashMap;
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
    let is_a_value = |member: &Member| member.effective.inverse_of().is_none();
    let mut free: Vec<Option<Member>> =
        old.attributes().copied().filter(is_a_value).map(Some).collect();
    let mut found = vec![None; new.slots.len()];

    let keys: [fn(&'static Attribute) -> String; 3] = [
        |attribute| attribute.original().qualified_name(),
        |attribute| attribute.name().to_owned(),
        |attribute| attribute.original().name().to_owned(),
    ];
    for key in keys {
        let key = |attribute| key(attribute).to_ascii_lowercase();
        let mut by_key: HashMap<String, Vec<usize>> = HashMap::default();
        for (index, member) in free.iter().enumerate() {
            if let Some(member) = member {
                by_key.entry(key(member.effective)).or_default().push(index);
            }
        }
        for (place, slot) in new.slots.iter().enumerate() {
            let Some(slot) = slot.as_ref().filter(|_| found[place].is_none()) else { continue };
            // Of two with one name, neither is guessed at.
            if let Some(&[only]) = by_key.get(&key(slot.effective)).map(Vec::as_slice) {
                found[place] = free[only].take();
            }
        }
    }
    found
}
