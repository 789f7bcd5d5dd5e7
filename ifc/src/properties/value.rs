//! What each kind of property holds.

use crate::read::{Read, measure_of, named_in};
use crate::units::Unit;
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

/// A value, its measure, and its own unit.
type Reading<'m> = (PropertyValue<'m>, Option<&'static NamedType>, Option<Unit<'m>>);

pub(crate) fn read_value(property: Instance<'_>) -> Result<Reading<'_>> {
    let one = |attribute| sound(property, attribute, property.field(attribute)?);
    let many = |attribute| {
        let values = property.elements(attribute)?.into_iter();
        values.map(|value| sound(property, attribute, value)).collect::<Result<Vec<_>>>()
    };
    let unit = |attribute| Ok(property.link(attribute)?.map(Unit));
    let first_measure = |values: &[ValueRef<'_>]| values.iter().find_map(|own| measure_of(*own));

    Ok(match property.entity_name() {
        "IfcPropertySingleValue" => {
            let value = one("NominalValue")?;
            (PropertyValue::Single(value), measure_of(value), unit("Unit")?)
        }
        "IfcPropertyEnumeratedValue" => {
            let values = many("EnumerationValues")?;
            let measure = first_measure(&values);
            let unit = property.link("EnumerationReference")?.map(|own| own.link("Unit"));
            (PropertyValue::Enumerated(values), measure, unit.transpose()?.flatten().map(Unit))
        }
        "IfcPropertyListValue" => {
            let values = many("ListValues")?;
            let measure = first_measure(&values);
            (PropertyValue::List(values), measure, unit("Unit")?)
        }
        "IfcPropertyBoundedValue" => {
            let lower = one("LowerBoundValue")?;
            let upper = one("UpperBoundValue")?;
            let set_point = one("SetPointValue")?;
            let measure = first_measure(&[lower, upper, set_point]);
            (PropertyValue::Bounded { lower, upper, set_point }, measure, unit("Unit")?)
        }
        "IfcPropertyTableValue" => {
            let defining = many("DefiningValues")?;
            let defined = many("DefinedValues")?;
            let measure = first_measure(&defined);
            let defining_unit: Result<_> = unit("DefiningUnit");
            let table = PropertyValue::Table { defining, defining_unit: defining_unit?, defined };
            (table, measure, unit("DefinedUnit")?)
        }
        "IfcPropertyReferenceValue" => {
            (PropertyValue::Reference(one("PropertyReference")?), None, None)
        }
        _ => {
            let attribute = quantity_attribute(property).ok_or_else(|| {
                property.fault(format!("{property:?} is no property or quantity"))
            })?;
            (
                PropertyValue::Quantity(one(attribute.name())?),
                named_in(attribute.ty()),
                unit("Unit")?,
            )
        }
    })
}

pub(super) fn read_attribute<'m>(set: Instance<'m>, name: &str) -> Result<Reading<'m>> {
    let value = sound(set, name, set.field(name)?)?;
    let attribute = set.attributes().find(|(own, _)| own.name() == name);
    let measure = measure_of(value).or_else(|| named_in(attribute?.0.ty()));
    Ok((PropertyValue::Attribute(value), measure, None))
}

/// `LengthValue` and its like: the first attribute that each kind of quantity adds.
pub(super) fn quantity_attribute(quantity: Instance<'_>) -> Option<&'static Attribute> {
    let entity = quantity.entities().last().filter(|own| own.name().starts_with("IfcQuantity"))?;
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
