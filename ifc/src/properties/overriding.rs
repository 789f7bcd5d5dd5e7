//! Copies a type's property for an occurrence, which may stand among other units.

use super::from_template::enumeration_in;
use super::reader::MAX_DEPTH;
use super::value::first_measure;
use crate::edit::Edit;
use crate::read::{Read, references_in};
use crate::templates::find::Finder;
use crate::units::assignment::Units;
use crate::units::convert::Converter;
use crate::units::place::Place;
use crate::units::scope::Scopes;
use express_runtime::{AnyModel, Id, Instance, Result, Value, View};
use foldhash::HashMap;
use std::sync::Arc;

/// These have units of their own around them, or no number that an override could change.
const LEFT_ALONE: [&str; 8] = [
    "IfcDerivedUnit",
    "IfcMaterial",
    "IfcMaterialDefinition",
    "IfcNamedUnit",
    "IfcOwnerHistory",
    "IfcProfileDef",
    "IfcPropertyEnumeration",
    "IfcShapeAspect",
];

/// A copy of a property or predefined set of `object_type` that means the same on `object`.
/// `replaced` is the property in it that is about to get a new value.
pub fn copy_for(
    model: &mut AnyModel,
    original: Id,
    replaced: Id,
    object_type: Id,
    object: Id,
) -> Result<Id> {
    let scopes = Scopes::new(model)?;
    let from = scopes.units_around(model.instance(object_type)?)?;
    let to = scopes.units_around(model.instance(object)?)?;
    let mut copy = original;
    if !Arc::ptr_eq(&from, &to) {
        copy = Copier { model, from: &from, to: &to, replaced, copies: HashMap::default() }
            .restated(original, 0)?;
    }
    if copy == original { model.duplicate_anew(original) } else { Ok(copy) }
}

struct Copier<'c> {
    model: &'c mut AnyModel,
    from: &'c Units,
    to: &'c Units,
    replaced: Id,
    copies: HashMap<Id, Id>,
}

impl Copier<'_> {
    /// The instance itself if nothing in it depends on the units, and else a converted copy.
    fn restated(&mut self, id: Id, depth: usize) -> Result<Id> {
        let instance = self.model.instance(id)?;
        if let Some(&copy) = self.copies.get(&id) {
            return Ok(copy);
        } else if LEFT_ALONE.iter().any(|entity| instance.is_a(entity)) {
            return Ok(id);
        } else if depth > 2 * MAX_DEPTH {
            return Err(
                instance.fault(format!("its parts nest past the limit of {MAX_DEPTH} levels"))
            );
        }

        let held =
            instance.attributes().map(|(attribute, value)| (attribute.name(), value.to_value()));
        let held: Vec<_> = held.collect();
        let mut changes = self.own_changes(id)?;
        for (attribute, mut value) in held {
            let mut is_changed = false;
            for part in references_in(&mut value) {
                let copy = self.restated(*part, depth + 1)?;
                is_changed |= std::mem::replace(part, copy) != copy;
            }
            changes.extend(is_changed.then_some((attribute, value)));
        }

        let copy = if changes.is_empty() { id } else { self.model.duplicate_with_links(id)? };
        for (attribute, value) in changes {
            self.model.set(copy, attribute, value)?;
        }
        self.copies.insert(id, copy);
        Ok(copy)
    }

    fn own_changes(&mut self, id: Id) -> Result<Vec<(&'static str, Value)>> {
        let instance = self.model.instance(id)?;
        if let Some(enumeration) = instance.link("EnumerationReference")? {
            let measure = first_measure(&enumeration.elements("EnumerationValues")?);
            let unit = Place::new(instance, "EnumerationValues", measure).stated(self.from)?;
            let old = enumeration.instance_id();
            let new = enumeration_in(self.model, old, unit, self.to)?;
            return Ok(Vec::from_iter((new != old).then(|| ("EnumerationReference", new.into()))));
        }
        let converter =
            Converter { from: self.from, to: self.to, names: ["its type's", "the object's"] };
        let mut finder = Finder::new(self.model);
        match converter
            .restate(instance, &mut |attribute| finder.prescribes_unit(instance, attribute))
        {
            Err(_) if id == self.replaced && has_one_value(instance) => Ok(Vec::new()),
            restatement => Ok(restatement?.changes),
        }
    }
}

fn has_one_value(property: Instance<'_>) -> bool {
    !["IfcPropertyBoundedValue", "IfcPropertyTableValue", "IfcRoot"]
        .iter()
        .any(|entity| property.is_a(entity))
}
