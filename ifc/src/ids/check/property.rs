//! The property facet.

use super::value::{InUnit, found, is_a_value};
use super::{Checker, Outcome};
use crate::ids::restriction::{Truth, any, brief, quoted};
use crate::ids::specification::Property as Facet;
use crate::properties::entries::Unreadable;
use crate::properties::reader::{Properties, Property, Values};
use crate::properties::value::PropertyValue;
use crate::read::{Read, measure_of};
use crate::relations::objects::{each_own_set, parts_attribute, type_of};
use crate::units::assignment::Stated;
use crate::units::unit::Unit;
use express_runtime::schema::{NamedType, Type};
use express_runtime::{Instance, ValueRef};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

/// What an object has, by the name of each set, whether or not that has any values.
pub struct Held<'m> {
    sets: BTreeMap<&'m str, Vec<Property<'m>>>,
    faults: Vec<Unreadable<'m>>,
}

impl<'m> Held<'m> {
    fn of(object: Instance<'m>, reader: &Properties<'m>) -> Self {
        let Values { found, faults, .. } = reader.read(object);
        let owners = [Some(object), type_of(object).ok().flatten()].into_iter().flatten();
        let names = owners.flat_map(each_own_set).filter_map(|set| set.ok()?.text("Name").ok()?);
        let mut sets: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for name in names {
            sets.entry(name).or_default();
        }
        for property in found {
            if let Some(name) = property.set {
                sets.entry(name).or_default().push(property);
            }
        }
        Self { sets, faults }
    }
}

/// How the properties that the names match have fared so far.
#[derive(Default)]
struct Tally {
    /// What was found, of those that meet the facet and those that do not.
    met: Vec<String>,
    broken: Vec<String>,
    lacking: Vec<String>,
    doubt: Option<String>,
    is_own: bool,
}

impl Tally {
    fn is_named(&mut self, truth: Truth) -> bool {
        truth.map_err(|why| self.doubt = Some(why)).unwrap_or(false)
    }
}

impl<'m> Checker<'m> {
    pub(super) fn property(&self, object: Instance<'m>, facet: &Facet) -> Outcome {
        let reader = match &self.reader {
            Ok(reader) => reader,
            Err(why) => return Outcome::Unknown(why.clone()),
        };
        let held = self
            .held
            .borrow_mut()
            .entry(object)
            .or_insert_with(|| Rc::new(Held::of(object, reader)))
            .clone();
        let mut tally = Tally::default();
        for (set, properties) in &held.sets {
            if tally.is_named(facet.set.names(set)) {
                let before = tally.met.len() + tally.broken.len() + tally.lacking.len();
                properties.iter().for_each(|property| add(property, facet, &mut tally));
                if before == tally.met.len() + tally.broken.len() + tally.lacking.len() {
                    tally.lacking.push(format!("no such property in {}", quoted(set)));
                }
            }
        }

        // Once the one value that is named is the object's own, no other set can have a say.
        let is_settled = tally.is_own && facet.set.only().and(facet.name.only()).is_some();
        let could_be_named = |fault: &&Unreadable<'_>| match (fault.set, &fault.name) {
            (Some(set), Some(name)) => {
                facet.set.names(set) != Ok(false) && facet.name.names(name) != Ok(false)
            }
            (set, _) => !is_settled && set.is_none_or(|set| facet.set.names(set) != Ok(false)),
        };
        let doubt = tally
            .doubt
            .or_else(|| Some(held.faults.iter().find(could_be_named)?.error.to_string()));
        let Tally { met, broken, lacking, .. } = tally;
        match doubt {
            _ if !broken.is_empty() => Outcome::Broken(brief(broken.into_iter())),
            Some(why) => Outcome::Unknown(why),
            None if !lacking.is_empty() => Outcome::Absent(brief(lacking.into_iter())),
            None if met.is_empty() => Outcome::absent("no such set"),
            None => Outcome::Met(brief(met.into_iter())),
        }
    }
}

fn add(property: &Property<'_>, facet: &Facet, tally: &mut Tally) {
    if !tally.is_named(facet.name.names(property.outermost)) {
        return;
    }
    tally.is_own |= !property.is_inherited;
    let name = quoted(property.outermost);
    let is_complex =
        matches!(property.name, Cow::Owned(_)) || parts_attribute(property.instance).is_some();
    if is_complex || matches!(property.value, PropertyValue::Reference(_)) {
        return tally
            .broken
            .push(format!("{name} as a complex property or a reference, which IDS cannot check"));
    }
    let members = members(property);
    if members.is_empty() {
        return tally.lacking.push(format!("{name} with no value"));
    }

    let mut shown = Vec::new();
    let fits = |&(value, measure, unit): &Member<'_>| -> Truth {
        let type_name = measure.map_or("value of no named type", NamedType::name);
        if facet.data_type.as_ref().is_some_and(|wanted| !wanted.eq_ignore_ascii_case(type_name)) {
            shown.push(format!("{}, an {type_name}", value.untyped()));
            return Ok(false);
        }
        let Some(wanted) = &facet.value else {
            shown.push(value.untyped().to_string());
            return Ok(true);
        };
        let in_unit = |unit: Unit<'_>| InUnit {
            stated: Stated::of(unit),
            kind: unit.kind().ok().map(str::to_owned),
            is_a_difference: false,
        };
        let has_its_unit = unit.is_none()
            || members.iter().find(|other| other.2 == unit).is_some_and(|first| first.1 == measure);
        let unit = || {
            if has_its_unit {
                Ok(unit.map(in_unit))
            } else {
                Err(format!("{name} has values of several measures"))
            }
        };
        let seen = found(value, measure, &Type::Generic, unit)?;
        shown.push(seen.map_or(value.untyped().to_string(), |seen| seen.to_string()));
        seen.map_or(Ok(false), |seen| wanted.allows(seen))
    };
    match any(members.iter().map(fits)) {
        Ok(true) => tally.met.push(format!("{name} = {}", shown.pop().unwrap_or_default())),
        Ok(false) => tally.broken.push(format!("{name} = {}", brief(shown.into_iter()))),
        Err(why) => {
            tally.lacking.push(name);
            tally.doubt = Some(why);
        }
    }
}

type Member<'m> = (ValueRef<'m>, Option<&'static NamedType>, Option<Unit<'m>>);

/// The values that it offers, of which one must match.
fn members<'m>(property: &Property<'m>) -> Vec<Member<'m>> {
    let declared =
        property.measure.and_then(|name| property.instance.model().schema().named_type(name));
    let in_unit = |values: &[ValueRef<'m>], unit| -> Vec<Member<'m>> {
        let members = values.iter().map(|value| (*value, measure_of(*value).or(declared), unit));
        members
            .filter(|(value, measure, _)| {
                is_a_value(*value, &measure.map_or(Type::Generic, Type::Named))
            })
            .collect()
    };
    match &property.value {
        PropertyValue::Enumerated(values) | PropertyValue::List(values) => {
            in_unit(values, property.unit)
        }
        PropertyValue::Bounded { lower, upper, set_point } => {
            in_unit(&[*lower, *upper, *set_point], property.unit)
        }
        PropertyValue::Table { defining, defining_unit, defined } => {
            [in_unit(defining, *defining_unit), in_unit(defined, property.unit)].concat()
        }
        other => in_unit(other.one().as_slice(), property.unit),
    }
}
