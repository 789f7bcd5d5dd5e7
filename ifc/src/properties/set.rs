//! Sets one value of one object. Whatever is shared on the way to it is copied first.

use super::new_value::{attach, give, put_value};
use super::{MAX_DEPTH, name_of};
use crate::edit::Edit;
use crate::read::{Read, ids, lineage, refusal};
use crate::relations::objects::{own_sets, owners, parts_attribute, type_of};
use express_runtime::{AnyModel, Draft, Id, Instance, Result, Value, View};

/// Sets a value of an object, type, material or profile, and of nothing else: a set or property
/// that is shared is copied, and a value of the object's type is overridden.
///
/// `name` is as [`Properties`](crate::Properties) gives it, so `Outer.Inner` is a part of a complex
/// property. `Name.LowerBoundValue` and the like are the values of a bounded one or of a table.
///
/// The set and the property are made if need be: as quantities if the set's name begins with
/// `Qto_`. A bare value takes the type of the one that it replaces; [`Value::typed`] gives another.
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
    let object = object.untyped();
    let value = value.into();
    model.transaction(|model| {
        let owner = model.instance(object)?;
        let own = sets_named(Some(owner), set)?;
        let places = places_in(&own, name)?;
        if !places.is_empty() {
            // Two sets of one name must not come to disagree.
            for place in places {
                let set = own_set(model, object, place.set)?;
                put(model, set, &place, value.clone())?;
            }
            return Ok(());
        }

        let inherited = sets_named(type_of(owner)?, set)?;
        let own = own.last().map(View::instance_id);
        let is_of_quantities = |set: &Instance<'_>| set.is_a("IfcElementQuantity");
        let like = own.map(|own| model.instance(own)).transpose()?.or(inherited.last().copied());
        let wants_a_quantity = like.as_ref().map_or(set.starts_with("Qto_"), is_of_quantities);
        let property = match places_in(&inherited, name)?.pop() {
            Some(Place { set, parts, attribute }) if parts.is_empty() => {
                let copy = model.duplicate_anew(set)?;
                give(model, object, copy)?;
                return put_value(model, copy, attribute.as_deref(), value, None);
            }
            Some(Place { parts, attribute, .. }) => {
                let copy = model.duplicate_anew(parts[0])?;
                put(
                    model,
                    copy,
                    &Place { set: copy, parts: parts[1..].to_vec(), attribute },
                    value,
                )?;
                copy
            }
            None => new_property(model, name, value, wants_a_quantity)?,
        };
        let Some(own) = own else { return attach(model, object, set, vec![property]).map(drop) };
        let own = own_set(model, object, own)?;
        let instance = model.instance(own)?;
        let list = parts_attribute(instance).ok_or_else(|| {
            instance.fault(format!("an {} has no {name}", instance.entity_name()))
        })?;
        model.relist(own, list, |parts| parts.push(property))
    })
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

/// `whole` is not shared.
fn put(model: &mut AnyModel, mut whole: Id, place: &Place, value: Value) -> Result<()> {
    for &part in &place.parts {
        let holder = model.instance(whole)?;
        let list = parts_attribute(holder).unwrap_or_default();
        let is_another_holder =
            |own: &Instance<'_>| *own != holder && parts_attribute(*own).is_some();
        if !model.instance(part)?.referrers().iter().any(is_another_holder) {
            whole = part;
            continue;
        }
        let copy = copy_with_links(model, part)?;
        model.relist(whole, list, |parts| replace(parts, part, copy))?;
        whole = copy;
    }
    put_value(model, whole, place.attribute.as_deref(), value, None)
}

fn replace(list: &mut [Id], old: Id, new: Id) {
    for member in list.iter_mut().filter(|member| **member == old) {
        *member = new;
    }
}

/// The set itself if only `owner` has it, and else a copy that takes its place there.
fn own_set(model: &mut AnyModel, owner: Id, set: Id) -> Result<Id> {
    let instance = model.instance(owner)?;
    if owners(model.instance(set)?)?.iter().all(|own| *own == instance) {
        return Ok(set);
    }
    let is_a_type = instance.is_a("IfcTypeObject");
    let relations =
        ids(instance.inverse("IsDefinedBy").filter(|own| own.is_a("IfcRelDefinesByProperties")));
    let copy = copy_with_links(model, set)?;
    if is_a_type {
        model.relist(owner, "HasPropertySets", |sets| replace(sets, set, copy))?;
    }
    for mut relation in relations {
        let mut sets = ids(model.instance(relation)?.links("RelatingPropertyDefinition")?);
        if !sets.contains(&set) {
            continue;
        }
        if ids(model.instance(relation)?.links("RelatedObjects")?).iter().any(|own| *own != owner) {
            model.relist(relation, "RelatedObjects", |objects| {
                objects.retain(|own| *own != owner)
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

/// The copy has the original's template, classifications and other references.
fn copy_with_links(model: &mut AnyModel, original: Id) -> Result<Id> {
    const LINKS: [(&str, &str); 3] = [
        ("IfcRelDefinesByTemplate", "RelatedPropertySets"),
        ("IfcRelAssociates", "RelatedObjects"),
        ("IfcResourceLevelRelationship", "RelatedResourceObjects"),
    ];
    let referrers = model.instance(original)?.referrers().into_iter();
    let link = |referrer: Instance<'_>| {
        let (_, list) =
            LINKS.iter().find(|(entity, list)| referrer.is_a(entity) && referrer.has(list))?;
        Some((referrer.instance_id(), *list))
    };
    let links: Vec<_> = referrers.filter_map(link).collect();
    let copy = model.duplicate_anew(original)?;
    for (relation, list) in links {
        model.relist(relation, list, |members| members.push(copy))?;
    }
    Ok(copy)
}

fn new_property(model: &mut AnyModel, name: &str, value: Value, is_a_quantity: bool) -> Result<Id> {
    let entity = match &value {
        _ if is_a_quantity => quantity_for(model, &value).ok_or_else(|| {
            refusal(format!(
                "the new quantity {name} needs a typed value, such as an IfcLengthMeasure"
            ))
        })?,
        Value::List(_) => "IfcPropertyListValue",
        Value::Reference(_) => "IfcPropertyReferenceValue",
        _ => "IfcPropertySingleValue",
    };
    let property = model.create(Draft::new().entity(entity).set("Name", name))?;
    put_value(model, property, None, value, None)?;
    Ok(property)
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
