//! Whether every value of an old attribute has a place in the new one.

use super::Search;
use super::records::{is_called, is_left};
use crate::base::suggest;
use crate::inspect::diff::Change;
use crate::inspect::diff::ChangeKind::{Modified, Removed};
use crate::inspect::diff::types::{is_at_most, sizes};
use crate::ir::mapping::{Action, Block, Left, Subject};
use crate::ir::*;

/// An old attribute, and the new one that takes its value.
pub(super) struct Place<'a> {
    entity: EntityId,
    source: Member,
    field: Member,
    /// The conditions under which the mapping does something else with it.
    exceptions: Vec<&'a Expression>,
}

/// Why a value may not fit.
enum Misfit {
    Item(TypeId, String),
    /// It lies within a type that has one name in both schemas.
    InType(TypeId),
    /// The new type has rules that the old one lacks.
    Ruled(TypeId),
    Other,
}

impl<'a> Place<'a> {
    pub fn new(
        search: &Search<'a>,
        entity: EntityId,
        source: Member,
        field: Member,
        guarded: impl Iterator<Item = &'a Block>,
    ) -> Self {
        let deals_with_it = |block: &&Block| {
            let reads_it = |guard: &Expression| {
                Uses::of_expression(guard)
                    .attributes
                    .iter()
                    .any(|&id| search.old[id].original == source.original)
            };
            block.actions.iter().any(|action| match action {
                Action::Move(name, _) | Action::Assign(name, _) => {
                    is_called(search.new, field, name)
                }
                Action::Become(_) | Action::Replace(_) | Action::Leave(Left::Whole, _) => {
                    block.guard.iter().any(reads_it)
                }
                _ => is_left(&[action], source.original),
            })
        };
        let exceptions = guarded.filter(deals_with_it).flat_map(|block| &block.guard).collect();
        Self { entity, source, field, exceptions }
    }
}

impl Search<'_> {
    pub(super) fn attribute(&mut self, place: &Place<'_>) {
        let Self { old, new, .. } = *self;
        let Place { entity, source, field, .. } = *place;
        let name = &old[source.effective].declared.name;
        if self.reports_attribute(entity, name) {
            return;
        }
        let owner = &old[old[source.effective].entity].declared.name;
        let has_exceptions = !place.exceptions.is_empty();
        let attribute_gap = |search: &mut Self, detail: String| {
            let change = Change::new(Modified, "attribute", owner).of(name).saying(detail);
            let advice = vec![format!("{} := ...;", new[field.effective].declared.name)];
            search.add(change, Some(format!("ENTITY {owner}")), advice);
        };
        if old.is_optional(source.effective) && !new.is_optional(field.effective) && !has_exceptions
        {
            attribute_gap(self, "made required".to_owned());
        }

        let [before, after] = [&old[source.effective].ty, &new[field.effective].ty];
        let mut misfits = Vec::new();
        self.misfits(before, after, false, &mut Vec::new(), &mut misfits);
        for misfit in misfits {
            let is_item = |operation: &Operation, item: &str| matches!(operation, Operation::Item(_, named) if named == item);
            match misfit {
                Misfit::Item(_, item)
                    if place
                        .exceptions
                        .iter()
                        .any(|guard| guard.any(&|part| is_item(part, &item))) => {}
                Misfit::Item(id, item) => self.removed_item(id, &item, after),
                Misfit::InType(id) => {
                    let name = &old[id].declared.name;
                    let change =
                        Change::new(Modified, "type", name).saying("it admits fewer values");
                    self.add(change, None, vec![format!("REPORT {name} : 'why';")]);
                }
                Misfit::Ruled(id) if self.is_reported(&new[id].declared.name) => {}
                _ if has_exceptions => {}
                _ => attribute_gap(
                    self,
                    format!("retyped from {} to {}", old.type_text(before), new.type_text(after)),
                ),
            }
        }
    }

    fn removed_item(&mut self, enumeration: TypeId, item: &str, wanted: &Type) {
        let name = &self.old[enumeration].declared.name;
        let items = self.new.items(wanted.innermost()).unwrap_or_default();
        let near = suggest::nearest(item, items.iter().map(|item| item.name.as_str()));
        let advice = near.first().map(|likely| format!("{item} AS {likely};")).into_iter();
        let advice = advice.chain([format!("DROP {item} : 'why';")]).collect();
        self.add(
            Change::new(Removed, "enumeration-item", name).of(item),
            Some(format!("TYPE {name}")),
            advice,
        );
    }

    /// `is_named` says that files hold the name of the old type. `open` has the pairs being compared.
    fn misfits(
        &self,
        before: &Type,
        after: &Type,
        is_named: bool,
        open: &mut Vec<(TypeId, String)>,
        found: &mut Vec<Misfit>,
    ) {
        let new = self.new;
        match (before, new.base(after)) {
            (_, Type::Generic) => {}
            (Type::Named(id), _) => {
                let pair = (*id, new.type_text(after));
                if !open.contains(&pair) {
                    open.push(pair);
                    self.named_misfits(*id, after, is_named, open, found);
                    open.pop();
                }
            }
            (Type::Aggregate(a), Type::Aggregate(b)) => {
                let [(low, high), (new_low, new_high)] = [a, b].map(|aggregate| sizes(aggregate));
                let is_unique = |list: &Aggregate| list.unique || list.kind == AggregateKind::Set;
                let is_looser = is_at_most(&new_low, &low)
                    && is_at_most(&high, &new_high)
                    && is_unique(b) <= is_unique(a)
                    && b.optional >= a.optional;
                found.extend((!is_looser).then_some(Misfit::Other));
                self.misfits(&a.element, &b.element, false, open, found);
            }
            (_, Type::Aggregate(list)) => {
                found.extend((!is_at_most(&sizes(list).0, &Bound::At(1))).then_some(Misfit::Other));
                self.misfits(before, &list.element, is_named, open, found);
            }
            (Type::Entity(id), _) => {
                let admitted = new.reachable_entities(after);
                let is_admitted =
                    |target: &EntityId| admitted.iter().any(|&wanted| new.is_a(*target, wanted));
                let fits = matches!(after, Type::GenericEntity)
                    || self.outcomes[id.0].iter().all(is_admitted);
                found.extend((!fits).then_some(Misfit::Other));
            }
            (_, Type::Named(select)) if new.is_select(after) => {
                let choices = new.choices(*select).1;
                let mut fitting =
                    choices.iter().filter(|&&id| is_coerced(before, new.base(&Type::Named(id))));
                found.extend(
                    (fitting.next().is_none() || fitting.next().is_some()).then_some(Misfit::Other),
                );
            }
            (_, base) => found.extend((!is_coerced(before, base)).then_some(Misfit::Other)),
        }
    }

    fn named_misfits(
        &self,
        id: TypeId,
        after: &Type,
        is_named: bool,
        open: &mut Vec<(TypeId, String)>,
        found: &mut Vec<Misfit>,
    ) {
        let Self { old, new, .. } = *self;
        if let Type::Named(select) = old.base(&Type::Named(id))
            && old.is_select(&Type::Named(id))
        {
            let (entities, types) = old.choices(*select);
            for choice in
                entities.into_iter().map(Type::Entity).chain(types.into_iter().map(Type::Named))
            {
                self.misfits(&choice, after, true, open, found);
            }
            return;
        }
        let for_it = self
            .blocks
            .iter()
            .filter(|block| old.chain(id).any(|kin| block.subject == Subject::Type(kin)));
        let actions: Vec<&Action> = for_it.clone().flat_map(|block| &block.actions).collect();
        let is_whole =
            |action: &Action| matches!(action, Action::Replace(_) | Action::Leave(Left::Whole, _));
        let has_exceptions = for_it.clone().any(|block| block.guard.is_some());
        if for_it
            .filter(|block| block.guard.is_none())
            .flat_map(|block| &block.actions)
            .any(is_whole)
        {
            return;
        }

        let renamed =
            old.chain(id).filter_map(|kin| self.counterparts.type_for(old, self.blocks, kin));
        let kin: Vec<TypeId> = renamed.flat_map(|renamed| new.chain(renamed)).collect();
        let wanted = match (after, new.base(after)) {
            (_, Type::Aggregate(list))
                if !matches!(old.base(&Type::Named(id)), Type::Aggregate(_)) =>
            {
                return self.misfits(&Type::Named(id), &list.element, is_named, open, found);
            }
            (_, Type::Named(select)) if new.is_select(after) => {
                let choices = new.choices(*select).1;
                let Some(choice) = kin.iter().find(|kin| choices.contains(kin)) else {
                    return found.push(Misfit::Other);
                };
                Type::Named(*choice)
            }
            (Type::Named(wanted), _) if new.chain(*wanted).any(|under| kin.contains(&under)) => {
                after.clone()
            }
            _ if is_named => return found.push(Misfit::Other),
            _ => after.clone(),
        };
        if let Type::Named(wanted) = wanted {
            let ruled = new
                .chain(wanted)
                .find(|under| !kin.contains(under) && !new[*under].rules.is_empty());
            found.extend(ruled.map(Misfit::Ruled));
        }

        let mut inner = Vec::new();
        match old.items(&Type::Named(id)) {
            Some(_) if matches!(new.base(&wanted), Type::String(_)) => {}
            Some(items) => {
                let listed = new.items(&wanted).unwrap_or_default();
                let is_listed =
                    |name: &str| listed.iter().any(|item| item.name.eq_ignore_ascii_case(name));
                let has_a_place = |item: &String| {
                    let said = actions.iter().rev().find_map(|action| match action {
                        Action::Item(from, to) if from == item => Some(is_listed(to)),
                        Action::Leave(Left::Item(left), _) if left == item => Some(true),
                        _ => None,
                    });
                    said.unwrap_or_else(|| is_listed(item))
                };
                let names = items.iter().map(|item| item.name.to_ascii_uppercase());
                found.extend(
                    names.filter(|item| !has_a_place(item)).map(|item| Misfit::Item(id, item)),
                );
            }
            None => self.misfits(old.base(&Type::Named(id)), &wanted, false, open, &mut inner),
        }
        let is_itself = matches!(wanted, Type::Named(wanted) if kin.contains(&wanted));
        let is_declared = matches!(wanted, Type::Named(wanted) if new.chain(wanted).any(|under| self.is_reported(&new[under].declared.name)));
        for misfit in inner {
            match misfit {
                Misfit::Other if has_exceptions || is_declared => {}
                Misfit::Other if is_itself => found.push(Misfit::InType(id)),
                other => found.push(other),
            }
        }
    }
}

/// Whether every value of a simple type is one of another, or becomes one.
fn is_coerced(before: &Type, after: &Type) -> bool {
    match (before, after) {
        (Type::String(a), Type::String(b)) | (Type::Binary(a), Type::Binary(b)) => {
            b.as_ref().is_none_or(|new| {
                a.as_ref().is_some_and(|old| {
                    is_at_most(&old.length, &new.length)
                        && (!new.fixed || old.fixed && is_at_most(&new.length, &old.length))
                })
            })
        }
        (Type::Integer, Type::Integer)
        | (Type::Integer | Type::Real | Type::Number, Type::Real | Type::Number)
        | (Type::Boolean, Type::Boolean)
        | (Type::Boolean | Type::Logical, Type::Logical)
        | (Type::GenericEntity, Type::GenericEntity) => true,
        _ => false,
    }
}
