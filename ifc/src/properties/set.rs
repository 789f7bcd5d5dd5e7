//! Sets one value of one object. Whatever is shared on the way to it is copied first.

use super::from_template::blank_property;
use super::new_value::{attach, give, put_value};
use super::overriding::copy_for;
use super::reader::{MAX_DEPTH, name_of};
use crate::edit::Edit;
use crate::read::{Read, ids, lineage, refusal};
use crate::relations::objects::{own_sets, owners, parts_attribute, type_of};
use crate::templates::find::Finder;
use express_runtime::{AnyModel, Draft, Id, Instance, Result, Value, View};

/// Sets a value of an object, type, material or profile, and of nothing else: a set or property
/// that is shared is copied, and a value of the object's type is overridden.
///
/// `name` is as [`Properties`](crate::Properties) gives it, so `Outer.Inner` is a part of a complex
/// property. `Name.LowerBoundValue` and the like are the values of a bounded one or of a table.
///
/// The set and the property are made if need be: as the model's template for them says, or else as
/// quantities if the set's name begins with `Qto_`. A bare value takes the type of the one that it
/// replaces, of its siblings, or of its template; [`Value::typed`] gives another.
///
/// A number is in the unit that its property, enumeration or template states, or else in that of the
/// object's library or project. The values that an override leaves keep their meaning.
///
/// # Errors
/// If the value does not fit the property, its enumeration or its unit, or if something that must
/// be changed cannot be read.
pub fn set_property<T>(
    model: &mut AnyModel,
    object: Id<T>,
    set: &str,
    name: &str,
    value: impl Into<Value>,
) -> Result<()> {
    let request = Request { object: object.untyped(), set, name, value: value.into() };
    model.transaction(|model| request.carry_out(model))
}

struct Request<'r> {
    object: Id,
    set: &'r str,
    name: &'r str,
    value: Value,
}

impl Request<'_> {
    fn carry_out(&self, model: &mut AnyModel) -> Result<()> {
        let owner = model.instance(self.object)?;
        let direct = sets_named(Some(owner), self.set)?;
        let places = places_in(&direct, self.name)?;
        let inherited = type_of(owner).and_then(|object_type| sets_named(object_type, self.set));
        // A damaged type does not keep an object from changing its own value.
        let inherited = if places.is_empty() { inherited? } else { inherited.unwrap_or_default() };
        let sets = [&direct[..], &inherited].concat();
        let found = Finder::new(model).of_value(owner, &sets, self.set, self.name)?;
        let template = found.as_ref().map(|found| found.template.instance_id());

        if !places.is_empty() {
            // Two sets of one name must not come to disagree.
            return places.iter().try_for_each(|place| self.put_in_own(model, place, template));
        }
        let last_own = direct.last().map(View::instance_id);
        if let Some((place, object_type)) =
            places_in(&inherited, self.name)?.pop().zip(type_of(owner)?)
        {
            return self.override_in(model, &place, object_type.instance_id(), last_own, template);
        }

        let wants_a_quantity = direct
            .last()
            .or(inherited.last())
            .map_or(self.set.starts_with("Qto_"), |set| set.is_a("IfcElementQuantity"));
        let (property, attribute) = match found
            .filter(|found| !found.is_nested && found.template.is_a("IfcSimplePropertyTemplate"))
        {
            Some(found) => {
                let template = found.template.instance_id();
                let attribute = found.attribute;
                (blank_property(model, template, self.object)?, attribute)
            }
            None => (new_property(model, self.name, &self.value, wants_a_quantity)?, None),
        };
        put_value(model, property, attribute, self.value.clone(), template)?;
        self.add_to_set(model, last_own, property).map(drop)
    }

    fn put_in_own(&self, model: &mut AnyModel, place: &Place, template: Option<Id>) -> Result<()> {
        let set = own_set(model, self.object, place.set)?;
        let property = own_parts(model, set, &place.parts)?;
        put_value(model, property, place.attribute.as_deref(), self.value.clone(), template)
    }

    /// `place` is the value's among those of the object's type.
    fn override_in(
        &self,
        model: &mut AnyModel,
        place: &Place,
        object_type: Id,
        existing_set: Option<Id>,
        template: Option<Id>,
    ) -> Result<()> {
        let original = place.parts.first().copied().unwrap_or(place.set);
        let replaced = place.parts.last().copied().unwrap_or(place.set);
        let copy = copy_for(model, original, replaced, object_type, self.object)?;
        let set = match place.parts.is_empty() {
            true => give(model, self.object, copy).map(|()| copy)?,
            false => self.add_to_set(model, existing_set, copy)?,
        };
        let places = places_in(&[model.instance(set)?], self.name)?;
        places.iter().try_for_each(|place| self.put_in_own(model, place, template))
    }

    /// Adds a property to the object's set, or to a new one, and returns that.
    fn add_to_set(&self, model: &mut AnyModel, set: Option<Id>, property: Id) -> Result<Id> {
        let Some(set) = set else { return attach(model, self.object, self.set, vec![property]) };
        let set = own_set(model, self.object, set)?;
        let instance = model.instance(set)?;
        let list = parts_attribute(instance).ok_or_else(|| {
            instance.fault(format!("an {} has no {}", instance.entity_name(), self.name))
        })?;
        model.relist(set, list, |parts| parts.push(property))?;
        Ok(set)
    }
}

/// Where a value is.
struct Place {
    set: Id,
    /// The complex properties on the way, and then the property.
    parts: Vec<Id>,
    attribute: Option<String>,
}

fn sets_named<'m>(owner: Option<Instance<'m>>, name: &str) -> Result<Vec<Instance<'m>>> {
    let mut sets = Vec::new();
    for set in owner.map(own_sets).transpose()?.unwrap_or_default() {
        if set.text("Name")? == Some(name) && !sets.contains(&set) {
            sets.push(set);
        }
    }
    Ok(sets)
}

fn places_in(sets: &[Instance<'_>], name: &str) -> Result<Vec<Place>> {
    let mut places = Vec::new();
    for &set in sets {
        let mut place = Place { set: set.instance_id(), parts: Vec::new(), attribute: None };
        if find(set, name, &mut place)? {
            places.push(place);
        }
    }
    Ok(places)
}

/// A name may have dots of its own, so a whole match comes first.
fn find(whole: Instance<'_>, name: &str, place: &mut Place) -> Result<bool> {
    let Some(list) = parts_attribute(whole) else {
        let is_a_value = whole.has(name) && !["GlobalId", "OwnerHistory", "Name"].contains(&name);
        place.attribute = is_a_value.then(|| name.to_owned());
        return Ok(is_a_value);
    };
    let mut outer = None;
    for part in whole.links(list)?.into_iter().rev() {
        match name.strip_prefix(name_of(part)?) {
            Some("") => {
                place.parts.push(part.instance_id());
                return Ok(true);
            }
            Some(rest) if let Some(inner) = rest.strip_prefix('.') => {
                outer = outer.or(Some((part, inner)))
            }
            _ => {}
        }
    }
    let Some((part, inner)) = outer.filter(|_| place.parts.len() < MAX_DEPTH) else {
        return Ok(false);
    };
    place.parts.push(part.instance_id());
    find(part, inner, place)
}

/// Copies each shared part on a path down from `whole`, which is not shared. Returns the last.
fn own_parts(model: &mut AnyModel, mut whole: Id, path: &[Id]) -> Result<Id> {
    for &part in path {
        let holder = model.instance(whole)?;
        let list = parts_attribute(holder).unwrap_or_default();
        let is_another_holder =
            |user: &Instance<'_>| *user != holder && parts_attribute(*user).is_some();
        if !model.instance(part)?.referrers().iter().any(is_another_holder) {
            whole = part;
            continue;
        }
        let copy = model.duplicate_with_links(part)?;
        model.relist(whole, list, |parts| replace(parts, part, copy))?;
        whole = copy;
    }
    Ok(whole)
}

fn replace(list: &mut [Id], old: Id, new: Id) {
    for member in list.iter_mut().filter(|member| **member == old) {
        *member = new;
    }
}

/// The set itself if only `owner` has it, and else a copy that takes its place there.
fn own_set(model: &mut AnyModel, owner: Id, set: Id) -> Result<Id> {
    let instance = model.instance(owner)?;
    if owners(model.instance(set)?)?.iter().all(|holder| *holder == instance) {
        return Ok(set);
    }
    let is_a_type = instance.is_a("IfcTypeObject");
    let relations = ids(instance
        .inverse("IsDefinedBy")
        .filter(|relation| relation.is_a("IfcRelDefinesByProperties")));
    let copy = model.duplicate_with_links(set)?;
    if is_a_type {
        model.relist(owner, "HasPropertySets", |sets| replace(sets, set, copy))?;
    }
    for mut relation in relations {
        let mut sets = ids(model.instance(relation)?.links("RelatingPropertyDefinition")?);
        if !sets.contains(&set) {
            continue;
        }
        if ids(model.instance(relation)?.links("RelatedObjects")?)
            .iter()
            .any(|related| *related != owner)
        {
            model.relist(relation, "RelatedObjects", |objects| {
                objects.retain(|related| *related != owner)
            })?;
            relation = model.duplicate_anew(relation)?;
            model.set(relation, "RelatedObjects", [owner])?;
        }
        replace(&mut sets, set, copy);
        let definition = match sets[..] {
            [only] => only.into(),
            _ => Value::typed("IfcPropertySetDefinitionSet", sets),
        };
        model.set(relation, "RelatingPropertyDefinition", definition)?;
    }
    Ok(copy)
}

/// One that can hold `value`, and has none yet.
fn new_property(
    model: &mut AnyModel,
    name: &str,
    value: &Value,
    is_a_quantity: bool,
) -> Result<Id> {
    let entity = match value {
        _ if is_a_quantity => quantity_for(model, value).ok_or_else(|| {
            refusal(format!(
                "the new quantity {name} needs a typed value, such as an IfcLengthMeasure"
            ))
        })?,
        Value::List(_) => "IfcPropertyListValue",
        Value::Reference(_) => "IfcPropertyReferenceValue",
        _ => "IfcPropertySingleValue",
    };
    model.create(Draft::new().entity(entity).set("Name", name))
}

fn quantity_for(model: &AnyModel, value: &Value) -> Option<&'static str> {
    let Value::Typed(measure, _) = value else { return None };
    lineage(model.schema().named_type(measure)?).find_map(|measure| match measure.name() {
        "IfcLengthMeasure" => Some("IfcQuantityLength"),
        "IfcAreaMeasure" => Some("IfcQuantityArea"),
        "IfcVolumeMeasure" => Some("IfcQuantityVolume"),
        "IfcMassMeasure" => Some("IfcQuantityWeight"),
        "IfcCountMeasure" => Some("IfcQuantityCount"),
        "IfcTimeMeasure" => Some("IfcQuantityTime"),
        "IfcNumericMeasure" => Some("IfcQuantityNumber"),
        _ => None,
    })
}
