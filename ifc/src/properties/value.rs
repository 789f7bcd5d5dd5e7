//! What each kind of property holds.

use crate::read::{Read, measure_of, named_in};
use crate::units::place::Place;
use crate::units::unit::Unit;
use express_runtime::schema::{Attribute, NamedType};
use express_runtime::{Instance, Result, ValueRef};

/// What a [`Property`](crate::Property) holds. A value that is not given is [`ValueRef::Unset`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PropertyValue<'m> {
    /// Of an `IfcPropertySingleValue`.
    Single(ValueRef<'m>),
    /// Of an `IfcPropertyEnumeratedValue`: those that are chosen.
    Enumerated(Vec<ValueRef<'m>>),
    /// Of an `IfcPropertyListValue`.
    List(Vec<ValueRef<'m>>),
    /// Of an `IfcPropertyBoundedValue`.
    Bounded {
        /// `LowerBoundValue`
        lower: ValueRef<'m>,
        /// `UpperBoundValue`
        upper: ValueRef<'m>,
        /// `SetPointValue`
        set_point: ValueRef<'m>,
    },
    /// Of an `IfcPropertyTableValue`.
    Table {
        /// `DefiningValues`
        defining: Vec<ValueRef<'m>>,
        /// Their own unit, or else the project's.
        defining_unit: Option<Unit<'m>>,
        /// `DefinedValues`
        defined: Vec<ValueRef<'m>>,
    },
    /// Of an `IfcPropertyReferenceValue`.
    Reference(ValueRef<'m>),
    /// Of an `IfcPhysicalSimpleQuantity`.
    Quantity(ValueRef<'m>),
    /// An attribute of a predefined set.
    Attribute(ValueRef<'m>),
}

impl<'m> PropertyValue<'m> {
    /// The value of a single value, a reference, a quantity or an attribute, or the only one chosen.
    pub fn one(&self) -> Option<ValueRef<'m>> {
        match self {
            Self::Single(one)
            | Self::Reference(one)
            | Self::Quantity(one)
            | Self::Attribute(one) => Some(*one),
            Self::Enumerated(chosen) if chosen.len() == 1 => Some(chosen[0]),
            _ => None,
        }
    }
}

/// A value, its measure, and where it stands. For a table, those are of the defined values.
pub(crate) struct Reading<'m> {
    pub value: PropertyValue<'m>,
    pub measure: Option<&'static NamedType>,
    pub place: Place<'m>,
}

/// A table's `defining_unit` is left for the caller, who knows the units around it.
pub(crate) fn read_value(property: Instance<'_>) -> Result<Reading<'_>> {
    let one = |attribute| sound(property, attribute, property.field(attribute)?);
    let many = |attribute| {
        let values = property.elements(attribute)?.into_iter();
        values.map(|value| sound(property, attribute, value)).collect::<Result<Vec<_>>>()
    };

    let (attribute, measure, value) = match property.entity_name() {
        "IfcPropertySingleValue" => {
            let value = one("NominalValue")?;
            ("NominalValue", measure_of(value), PropertyValue::Single(value))
        }
        "IfcPropertyEnumeratedValue" => {
            let values = many("EnumerationValues")?;
            ("EnumerationValues", first_measure(&values), PropertyValue::Enumerated(values))
        }
        "IfcPropertyListValue" => {
            let values = many("ListValues")?;
            ("ListValues", first_measure(&values), PropertyValue::List(values))
        }
        "IfcPropertyBoundedValue" => {
            let lower = one("LowerBoundValue")?;
            let upper = one("UpperBoundValue")?;
            let set_point = one("SetPointValue")?;
            let measure = first_measure(&[lower, upper, set_point]);
            ("LowerBoundValue", measure, PropertyValue::Bounded { lower, upper, set_point })
        }
        "IfcPropertyTableValue" => {
            let defining = many("DefiningValues")?;
            let defined = many("DefinedValues")?;
            let measure = first_measure(&defined);
            (
                "DefinedValues",
                measure,
                PropertyValue::Table { defining, defining_unit: None, defined },
            )
        }
        "IfcPropertyReferenceValue" => {
            ("PropertyReference", None, PropertyValue::Reference(one("PropertyReference")?))
        }
        _ => {
            let attribute = quantity_attribute(property).ok_or_else(|| {
                property.fault(format!("{property:?} is no property or quantity"))
            })?;
            (
                attribute.name(),
                named_in(attribute.ty()),
                PropertyValue::Quantity(one(attribute.name())?),
            )
        }
    };
    Ok(Reading { value, measure, place: Place::new(property, attribute, measure) })
}

pub(crate) fn first_measure(values: &[ValueRef<'_>]) -> Option<&'static NamedType> {
    values.iter().find_map(|value| measure_of(*value))
}

pub(crate) fn defining_place<'m>(table: Instance<'m>, defining: &[ValueRef<'_>]) -> Place<'m> {
    Place::new(table, "DefiningValues", first_measure(defining))
}

pub(super) fn read_attribute<'m>(set: Instance<'m>, name: &'m str) -> Result<Reading<'m>> {
    let value = sound(set, name, set.field(name)?)?;
    let attribute = set.attributes().find(|(attribute, _)| attribute.name() == name);
    let measure = measure_of(value).or_else(|| named_in(attribute?.0.ty()));
    Ok(Reading {
        value: PropertyValue::Attribute(value),
        measure,
        place: Place::new(set, name, measure),
    })
}

/// `LengthValue` and its like: the first attribute that each kind of quantity adds.
pub(super) fn quantity_attribute(quantity: Instance<'_>) -> Option<&'static Attribute> {
    let entity =
        quantity.entities().last().filter(|entity| entity.name().starts_with("IfcQuantity"))?;
    entity.own_attributes().first().copied()
}

fn sound<'m>(holder: Instance<'_>, attribute: &str, value: ValueRef<'m>) -> Result<ValueRef<'m>> {
    fn is_sound(value: ValueRef<'_>) -> bool {
        match value {
            ValueRef::Invalid(_) | ValueRef::Dangling(_) | ValueRef::Derived => false,
            ValueRef::Typed(typed) => is_sound(typed.value()),
            ValueRef::List(list) => list.iter().all(is_sound),
            _ => true,
        }
    }
    if is_sound(value) { Ok(value) } else { Err(holder.misfit(attribute, value, "a value")) }
}
