//! Changes to types, and whether a new type admits every old value.

use super::ChangeKind::{Added, Modified, Removed};
use super::{Change, Differ, Pair, canonical, pairs};
use crate::ir::*;

impl Differ<'_> {
    pub(super) fn types(&self) -> Vec<Change> {
        let named = |schema: &Schema| {
            schema.type_ids().map(|id| (schema[id].declared.name.clone(), id)).collect::<Vec<_>>()
        };
        let mut changes = Vec::new();
        for (name, pair) in pairs(named(self.old), named(self.new)) {
            match pair {
                Pair::Added(_) => changes.push(Change::new(Added, "type", &name)),
                Pair::Removed(old) => {
                    // Files hold the name only of a type that is a choice in a select.
                    let is_choice = self.old.type_ids().any(|id| {
                        self.old.is_select(&Type::Named(id))
                            && self.old.choices(id).1.contains(&old)
                    });
                    changes.push(Change::new(Removed, "type", &name).files(is_choice).rust(true));
                }
                Pair::Kept(old, new) => {
                    changes.extend(self.definitions(&name, old, new));
                    changes.extend(self.rules(&name, &self.old[old].rules, &self.new[new].rules));
                }
            }
        }
        changes
    }

    fn member_changes(
        &self,
        name: &str,
        (old, old_members): (TypeId, &[Type]),
        (new, new_members): (TypeId, &[Type]),
    ) -> Vec<Change> {
        let named = |schema: &Schema, members: &[Type]| {
            members
                .iter()
                .map(|member| (schema.type_text(member), member.clone()))
                .collect::<Vec<_>>()
        };
        let variants_differ = flattened(self.old, old) != flattened(self.new, new);
        let change = |(member, pair): (String, Pair<Type>)| match pair {
            Pair::Added(_) => Some(Change::new(Added, "select-member", name).of(&member)),
            Pair::Removed(ty) => Some(
                Change::new(Removed, "select-member", name)
                    .of(&member)
                    .files(!self.select_admits(new, &ty)),
            ),
            Pair::Kept(..) => None,
        };
        let changes = pairs(named(self.old, old_members), named(self.new, new_members))
            .into_iter()
            .filter_map(change);
        changes.map(|change| change.rust(variants_differ)).collect()
    }

    fn definitions(&self, name: &str, old: TypeId, new: TypeId) -> Vec<Change> {
        match (&self.old[old].definition, &self.new[new].definition) {
            (Definition::Enumeration(old), Definition::Enumeration(new)) => {
                item_changes(name, old, new)
            }
            (Definition::Select(old_members), Definition::Select(new_members)) => {
                self.member_changes(name, (old, old_members), (new, new_members))
            }
            (Definition::Defined(old), Definition::Defined(new))
                if canonical::ty(self.old, old) == canonical::ty(self.new, new) =>
            {
                Vec::new()
            }
            (Definition::Defined(old), Definition::Defined(new)) => {
                let detail =
                    format!("from {} to {}", self.old.type_text(old), self.new.type_text(new));
                vec![
                    Change::new(Modified, "type", name)
                        .saying(detail)
                        .files(!self.admits(new, old))
                        .rust(self.differ_in_rust(old, new)),
                ]
            }
            (old, new) => {
                let sort = |definition: &Definition| match definition {
                    Definition::Defined(_) => "a defined type",
                    Definition::Enumeration(_) => "an enumeration",
                    Definition::Select(_) => "a select",
                };
                vec![
                    Change::new(Modified, "type", name)
                        .saying(format!("from {} to {}", sort(old), sort(new)))
                        .files(true)
                        .rust(true),
                ]
            }
        }
    }

    pub(super) fn differ_in_rust(&self, old: &Type, new: &Type) -> bool {
        match (old, new) {
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                old.optional != new.optional || self.differ_in_rust(&old.element, &new.element)
            }
            (Type::String(_), Type::String(_))
            | (Type::Binary(_), Type::Binary(_))
            | (Type::Real | Type::Number, Type::Real | Type::Number) => false,
            _ => canonical::ty(self.old, old) != canonical::ty(self.new, new),
        }
    }

    /// Whether all that a file could hold for `old` is valid for `new`.
    /// What changed inside a type that both name is that type's own change.
    pub(super) fn admits(&self, new: &Type, old: &Type) -> bool {
        self.admits_within(new, old, 16)
    }

    fn admits_within(&self, new: &Type, old: &Type, depth: usize) -> bool {
        let admits = |new: &Type, old: &Type| depth > 0 && self.admits_within(new, old, depth - 1);
        match (new, old) {
            _ if canonical::ty(self.new, new) == canonical::ty(self.old, old) => true,
            (Type::Named(select), _)
                if matches!(self.new[*select].definition, Definition::Select(_)) =>
            {
                let is_written_alike = matches!(old, Type::Entity(_)) || self.old.is_select(old);
                is_written_alike
                    && self.new[*select].rules.is_empty()
                    && self.select_admits(*select, old)
            }
            (_, Type::Named(named)) if matches!(&self.old[*named].definition, Definition::Defined(underlying) if admits(new, underlying)) => {
                true
            }
            (Type::Named(named), _) => {
                let new_items = self.new.items(new);
                let old_items = self.old.items(old);
                let has_items = new_items.zip(old_items).is_some_and(|(new, old)| {
                    old.iter().all(|item| {
                        new.iter().any(|new_item| canonical::key(new_item) == canonical::key(item))
                    })
                });
                self.new[*named].rules.is_empty()
                    && (has_items
                        || self
                            .new
                            .mentions(*named)
                            .iter()
                            .any(|underlying| admits(underlying, old)))
            }
            (Type::Entity(wanted), Type::Entity(_) | Type::Named(_)) => self
                .entities_of(old)
                .is_some_and(|all| all.iter().all(|&id| self.new.is_a(id, *wanted))),
            (Type::Number, Type::Integer | Type::Real)
            | (Type::Real, Type::Integer | Type::Number)
            | (Type::Logical, Type::Boolean) => true,
            (Type::String(new), Type::String(old)) | (Type::Binary(new), Type::Binary(old)) => {
                new.as_ref().is_none_or(|new| {
                    old.as_ref()
                        .is_some_and(|old| !new.fixed && is_at_most(&old.length, &new.length))
                })
            }
            (Type::Aggregate(new), Type::Aggregate(old)) => {
                let [new_size, old_size] = [new, old].map(|aggregate| sizes(aggregate));
                let is_unique = |aggregate: &Aggregate| {
                    aggregate.unique || aggregate.kind == AggregateKind::Set
                };
                let is_looser = is_unique(new) <= is_unique(old) && new.optional >= old.optional;
                is_looser
                    && is_at_most(&new_size.0, &old_size.0)
                    && is_at_most(&old_size.1, &new_size.1)
                    && admits(&new.element, &old.element)
            }
            _ => false,
        }
    }

    /// What the entities of an old type are in the new schema, if it holds nothing else and all are still there.
    fn entities_of(&self, old: &Type) -> Option<Vec<EntityId>> {
        let (entities, types) = self.old_choices(old)?;
        types.is_empty().then(|| {
            entities.iter().map(|&id| self.new.entity_named(&self.old[id].declared.name)).collect()
        })?
    }

    fn old_choices(&self, old: &Type) -> Option<(Vec<EntityId>, Vec<TypeId>)> {
        match old {
            Type::Entity(id) => Some((vec![*id], Vec::new())),
            Type::Named(id) if self.old.is_select(old) => Some(self.old.choices(*id)),
            Type::Named(id) => Some((Vec::new(), vec![*id])),
            _ => None,
        }
    }

    fn select_admits(&self, select: TypeId, old: &Type) -> bool {
        let Some((old_entities, old_types)) = self.old_choices(old) else { return false };
        let (entities, types) = self.new.choices(select);
        let has_entity = |&old: &EntityId| {
            self.new
                .entity_named(&self.old[old].declared.name)
                .is_some_and(|id| entities.iter().any(|&choice| self.new.is_a(id, choice)))
        };
        let has_type = |&old: &TypeId| {
            types.iter().any(|&choice| {
                canonical::key(&self.new[choice].declared)
                    == canonical::key(&self.old[old].declared)
            })
        };
        old_entities.iter().all(has_entity) && old_types.iter().all(has_type)
    }
}

fn flattened(schema: &Schema, select: TypeId) -> Vec<String> {
    let (entities, types) = schema.choices(select);
    entities
        .iter()
        .map(|&id| &schema[id].declared)
        .chain(types.iter().map(|&id| &schema[id].declared))
        .map(canonical::key)
        .collect()
}

/// The least and the greatest number of elements.
fn sizes(aggregate: &Aggregate) -> (Bound, Bound) {
    match (aggregate.kind, aggregate.bounds_or_default()) {
        (AggregateKind::Array, (Bound::At(low), Bound::At(high))) => {
            let size = Bound::At(high.saturating_sub(low).saturating_add(1));
            (size.clone(), size)
        }
        (_, bounds) => bounds,
    }
}

fn is_at_most(a: &Bound, b: &Bound) -> bool {
    match (a, b) {
        (_, Bound::Open) => true,
        (Bound::At(a), Bound::At(b)) => a <= b,
        (Bound::Computed(a), Bound::Computed(b)) => a.text.eq_ignore_ascii_case(&b.text),
        _ => false,
    }
}

fn item_changes(name: &str, old: &[Declared], new: &[Declared]) -> Vec<Change> {
    let named =
        |items: &[Declared]| items.iter().map(|item| (item.name.clone(), ())).collect::<Vec<_>>();
    // A new variant breaks a `match` that lists them all.
    let change = |(item, pair): (String, Pair<()>)| match pair {
        Pair::Added(()) => Some(Change::new(Added, "enumeration-item", name).of(&item).rust(true)),
        Pair::Removed(()) => {
            Some(Change::new(Removed, "enumeration-item", name).of(&item).files(true).rust(true))
        }
        Pair::Kept(..) => None,
    };
    pairs(named(old), named(new)).into_iter().filter_map(change).collect()
}
