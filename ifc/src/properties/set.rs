//! Sets one value of one object. Whatever is shared on the way to it is copied first.

use super::from_template::blank_property;
use super::new_value::{attach, give, put_value};
use super::overriding::copy_for;
use super::reader::{MAX_DEPTH, name_of};
use super::sharing::Sharing;
use crate::edit::Edit;
use crate::read::{Read, lineage, refusal};
use crate::relations::objects::{overrides, own_sets, parts_attribute, type_of};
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
    let request = Request::new(object.untyped(), set, name, value.into());
    model.transaction(|model| {
        let mut sharing = Sharing::default();
        request.carry_out(model, &mut sharing)?;
        sharing.finish(model)
    })
}

/// Where a bounded value or a table has its values.
const PARTS_OF_A_VALUE: [&str; 5] =
    ["LowerBoundValue", "UpperBoundValue", "SetPointValue", "DefiningValues", "DefinedValues"];

pub struct Request<'r> {
    pub object: Id,
    pub set: &'r str,
    pub name: &'r str,
    pub value: Value,
    /// The set and the property that are meant, where several have the names.
    pub only: Option<(Id, Id)>,
    /// The property to make, if there is none and the model has no template for it.
    pub blank: Option<Draft>,
}

impl<'r> Request<'r> {
    pub fn new(object: Id, set: &'r str, name: &'r str, value: Value) -> Self {
        Self { object, set, name, value, only: None, blank: None }
    }

    /// The object's own sets of that name, and the value's places in them.
    fn own_places<'m>(
        &self,
        model: &'m AnyModel,
        sharing: &Sharing,
    ) -> Result<(Vec<Instance<'m>>, Vec<Place>)> {
        let owner = model.instance(self.object)?;
        let direct = sets_named(Some(owner), self.set)?;
        let overrides = overrides(owner);
        let mut places = Vec::new();
        for &set in &direct {
            let relations = overrides.iter().filter(|(_, of_set)| *of_set == set);
            let overriding = places_in(
                &relations.map(|(relation, _)| *relation).collect::<Vec<_>>(),
                self.name,
            )?;
            let is_meant =
                |(only, _): (Id, Id)| sharing.current(self.object, only) == set.instance_id();
            if self.only.is_none_or(is_meant) {
                places.extend(if overriding.is_empty() {
                    places_in(&[set], self.name)?
                } else {
                    overriding
                });
            }
        }
        let is_meant =
            |place: &Place| self.only.is_some_and(|(_, only)| place.parts.last() == Some(&only));
        if places.iter().any(is_meant) {
            places.retain(is_meant);
        }
        Ok((direct, places))
    }

    /// The object's own sets that it will change.
    #[cfg(feature = "sheets")]
    pub fn changed_sets(&self, model: &AnyModel) -> Result<Vec<Id>> {
        let (direct, places) = self.own_places(model, &Sharing::default())?;
        Ok(match places.is_empty() {
            true => Vec::from_iter(
                direct.last().filter(|set| parts_attribute(**set).is_some()).map(View::instance_id),
            ),
            false => places.iter().map(|place| place.set).collect(),
        })
    }

    pub fn carry_out(&self, model: &mut AnyModel, sharing: &mut Sharing) -> Result<()> {
        let owner = model.instance(self.object)?;
        let (direct, places) = self.own_places(model, sharing)?;
        let inherited = type_of(owner).and_then(|object_type| sets_named(object_type, self.set));
        // A damaged type does not keep an object from changing its own value.
        let inherited = if places.is_empty() { inherited? } else { inherited.unwrap_or_default() };
        let sets = [&direct[..], &inherited].concat();
        let found = Finder::new(model).of_value(owner, &sets, self.set, self.name)?;
        let template = found.as_ref().map(|found| found.template.instance_id());

        if !places.is_empty() {
            // Two sets of one name must not come to disagree.
            return places
                .iter()
                .try_for_each(|place| self.put_in_own(model, sharing, place, template));
        }
        let last_own = direct.last().map(View::instance_id);
        if let Some((place, object_type)) =
            places_in(&inherited, self.name)?.pop().zip(type_of(owner)?)
        {
            let object_type = object_type.instance_id();
            return self.override_in(model, sharing, &place, object_type, last_own, template);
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
            None if let Some(blank) = &self.blank => {
                let attribute = self.name.rsplit_once('.').map(|(_, last)| last);
                (
                    model.create(blank.clone())?,
                    attribute.filter(|last| PARTS_OF_A_VALUE.contains(last)),
                )
            }
            None => (new_property(model, self.name, &self.value, wants_a_quantity)?, None),
        };
        put_value(model, property, attribute, self.value.clone(), template)?;
        self.add_to_set(model, sharing, last_own, property).map(drop)
    }

    fn put_in_own(
        &self,
        model: &mut AnyModel,
        sharing: &mut Sharing,
        place: &Place,
        template: Option<Id>,
    ) -> Result<()> {
        let set = sharing.own_set(model, self.object, place.set)?;
        let property = sharing.own_parts(model, set, &place.parts)?;
        put_value(model, property, place.attribute.as_deref(), self.value.clone(), template)
    }

    /// `place` is the value's among those of the object's type.
    fn override_in(
        &self,
        model: &mut AnyModel,
        sharing: &mut Sharing,
        place: &Place,
        object_type: Id,
        existing_set: Option<Id>,
        template: Option<Id>,
    ) -> Result<()> {
        let original = place.parts.first().copied().unwrap_or(place.set);
        let replaced = place.parts.last().copied().unwrap_or(place.set);
        let copy = copy_for(model, original, replaced, object_type, self.object)?;
        let set = match place.parts.is_empty() {
            true => {
                sharing.note_copy(self.object, place.set, copy);
                give(model, self.object, copy).map(|()| copy)?
            }
            false => self.add_to_set(model, sharing, existing_set, copy)?,
        };
        let places = places_in(&[model.instance(set)?], self.name)?;
        places.iter().try_for_each(|place| self.put_in_own(model, sharing, place, template))
    }

    /// Adds a property to the object's set, or to a new one, and returns that.
    fn add_to_set(
        &self,
        model: &mut AnyModel,
        sharing: &mut Sharing,
        set: Option<Id>,
        property: Id,
    ) -> Result<Id> {
        let Some(set) = set else { return attach(model, self.object, self.set, vec![property]) };
        let set = sharing.own_set(model, self.object, set)?;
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

/// A predefined set that has no name answers to its entity's.
fn sets_named<'m>(owner: Option<Instance<'m>>, name: &str) -> Result<Vec<Instance<'m>>> {
    let mut sets = Vec::new();
    for set in owner.map(own_sets).transpose()?.unwrap_or_default() {
        if set.text("Name")?.unwrap_or(set.entity_name()) == name && !sets.contains(&set) {
            sets.push(set);
        }
    }
    Ok(sets)
}

fn places_in(sets: &[Instance<'_>], name: &str) -> Result<Vec<Place>> {
    let mut places = Vec::new();
    for &set in sets {
        let start = Place { set: set.instance_id(), parts: Vec::new(), attribute: None };
        find(set, name, start, &mut places)?;
    }
    Ok(places)
}

/// A name may have dots of its own, so whole matches come first.
fn find(whole: Instance<'_>, name: &str, place: Place, found: &mut Vec<Place>) -> Result<()> {
    let Some(list) = parts_attribute(whole) else {
        if whole.has(name) && !["GlobalId", "OwnerHistory", "Name"].contains(&name) {
            found.push(Place { attribute: Some(name.to_owned()), ..place });
        }
        return Ok(());
    };
    let through = |part: Instance<'_>| Place {
        set: place.set,
        parts: [&place.parts[..], &[part.instance_id()]].concat(),
        attribute: None,
    };
    let count = found.len();
    let mut outer = None;
    let mut seen = foldhash::HashSet::default();
    for part in whole.links(list)? {
        match name.strip_prefix(name_of(part)?) {
            Some("") if seen.insert(part) => found.push(through(part)),
            Some(rest) if let Some(inner) = rest.strip_prefix('.') => outer = Some((part, inner)),
            _ => {}
        }
    }
    match outer.filter(|_| found.len() == count && place.parts.len() < MAX_DEPTH) {
        Some((part, inner)) => find(part, inner, through(part), found),
        None => Ok(()),
    }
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
