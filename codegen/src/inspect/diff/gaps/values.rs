//! Puts into words the values of an old attribute that have no place in the new one.

use super::cases::Case;
use super::{MOST_TO_COMPARE, Search};
use crate::base::suggest;
use crate::inspect::diff::Change;
use crate::inspect::diff::ChangeKind::{Modified, Removed};
use crate::ir::conditions::{Fact, Sample};
use crate::ir::*;
use express_runtime::__command::{Forecast, Misfit, MisfitKind, ValueKind};
use std::rc::Rc;

const ADMITS_FEWER: &str = "it admits fewer values";

impl Search<'_> {
    /// `field` takes the value of `source`.
    pub(super) fn attribute(
        &mut self,
        case: &Case,
        source: AttributeId,
        field: AttributeId,
        forecast: &mut Forecast<'_, '_>,
    ) {
        let Self { old, new, outline, cases, .. } = *self;
        if self.reports_attribute(case.entity, &old[source].declared.name) {
            return;
        }
        let is_now_required = old.is_optional(source) && !new.is_optional(field);
        if is_now_required && cases.admits(case, source, Fact::Is(Sample::Unset)) {
            self.attribute_gap(source, field, "made required".to_owned());
        }
        let [before, after] =
            [outline.old.tables.attribute(source), outline.new.tables.attribute(field)];
        let find = || Rc::from(forecast.misfits(before.ty(), after.ty(), cases));
        let misfits: Rc<[Misfit]> =
            self.misfits.entry((source, field)).or_insert_with(find).clone();
        for misfit in misfits.iter() {
            let fact = match misfit.value {
                ValueKind::Any => Fact::IsSet,
                ValueKind::Unknown => Fact::Is(Sample::Logical(None)),
                ValueKind::Item(item) => Fact::Is(Sample::Item(item.to_owned())),
                ValueKind::Reference(entity) => Fact::RefersTo(outline.old.entity_id(entity)),
                ValueKind::Choice(named) => Fact::IsOfType(outline.old.type_id(named)),
            };
            if cases.admits(case, source, fact) {
                self.misfit(misfit, source, field);
            }
        }
    }

    fn misfit(&mut self, misfit: &Misfit, source: AttributeId, field: AttributeId) {
        let Self { old, new, outline, .. } = *self;
        let named = misfit.named.map(|entry| outline.old.type_id(entry));
        let new_types: Vec<TypeId> =
            misfit.new_types.iter().map(|entry| outline.new.type_id(entry)).collect();
        let successor =
            named.and_then(|id| self.counterparts.type_for(old, &old.mapping.blocks, id));
        let reported =
            named.map(|id| &old[id]).into_iter().chain(new_types.iter().map(|&id| &new[id]));
        let is_declared = reported.into_iter().any(|one| self.is_reported(&one.declared.name));
        let enumeration = new_types
            .iter()
            .copied()
            .chain(successor)
            .find(|&id| new.items(&Type::Named(id)).is_some());
        let [before, after] = [old.type_text(&old[source].ty), new.type_text(&new[field].ty)];

        match (named, misfit.item.zip(enumeration), misfit.kind) {
            (Some(id), Some((item, wanted)), MisfitKind::NoPlace) => {
                self.removed_item(id, item, wanted)
            }
            _ if is_declared => {}
            (Some(id), ..) if successor.is_some_and(|same| self.is_in_the_type(same, field)) => {
                let name = &old[id].declared.name;
                let change = Change::new(Modified, "type", name).saying(ADMITS_FEWER);
                self.add(change, None, vec![format!("REPORT {name} : 'why';")]);
            }
            _ if before.eq_ignore_ascii_case(&after) => {
                self.attribute_gap(source, field, ADMITS_FEWER.to_owned())
            }
            _ => self.attribute_gap(source, field, format!("retyped from {before} to {after}")),
        }
    }

    /// Whether the attribute adds nothing to a type, so that a misfit must be the type's own.
    fn is_in_the_type(&self, named: TypeId, field: AttributeId) -> bool {
        match &self.new[field].ty {
            ty @ Type::Named(id) if self.new.is_select(ty) => {
                self.new.choices(*id).1.contains(&named)
            }
            Type::Named(id) => *id == named,
            _ => false,
        }
    }

    fn attribute_gap(&mut self, source: AttributeId, field: AttributeId, detail: String) {
        let Self { old, new, .. } = *self;
        let owner = &old[old[source].entity].declared.name;
        let change = Change::new(Modified, "attribute", owner).of(&old[source].declared.name);
        let advice = vec![format!("{} := ...;", new[field].declared.name)];
        self.add(change.saying(detail), Some(format!("ENTITY {owner}")), advice);
    }

    fn removed_item(&mut self, enumeration: TypeId, item: &str, wanted: TypeId) {
        let name = &self.old[enumeration].declared.name;
        let advice = self.likely_item(enumeration, item, wanted).into_iter();
        let advice = advice.chain([format!("DROP {item} : 'why';")]).collect();
        let change = Change::new(Removed, "enumeration-item", name).of(item);
        self.add(change, Some(format!("TYPE {name}")), advice);
    }

    /// An action that renames the item, together with any others that seem to be merged with it.
    fn likely_item(&self, enumeration: TypeId, item: &str, wanted: TypeId) -> Option<String> {
        let names = |schema: &Schema, id: TypeId| {
            let items =
                schema.items(&Type::Named(id)).filter(|all| all.len() <= MOST_TO_COMPARE)?;
            Some(items.iter().map(|item| item.name.to_ascii_uppercase()).collect::<Vec<_>>())
        };
        let (before, after) = (names(self.old, enumeration)?, names(self.new, wanted)?);
        let added: Vec<&str> =
            after.iter().filter(|name| !before.contains(name)).map(String::as_str).collect();
        let likely = |removed: &str| {
            let near = suggest::nearest(removed, after.iter().map(String::as_str)).first().copied();
            let overlapping =
                added.iter().find(|name| name.contains(removed) || removed.contains(**name));
            near.or(overlapping.copied()).or(added.first().copied().filter(|_| added.len() == 1))
        };
        let target = likely(item)?;
        let merged =
            before.iter().filter(|name| !after.contains(name) && likely(name) == Some(target));
        Some(format!("{} AS {target};", merged.map(String::as_str).collect::<Vec<_>>().join(", ")))
    }
}
