//! A stored value as IDS sees it: of its declared type, and in SI units.

use crate::ids::restriction::Found;
use crate::read::measure_of;
use crate::units::assignment::Stated;
use crate::units::measures::{LEVELS, MONEY, kind_of};
use crate::units::size::Size;
use express_runtime::ValueRef;
use express_runtime::schema::{NamedType, Type};

/// `$`, `''`, `()` and `.U.` are no value.
pub fn is_a_value(value: ValueRef<'_>, ty: &Type) -> bool {
    let is_logical = |named: Option<&NamedType>| {
        matches!(named.map_or(ty, NamedType::underlying).base(), Type::Logical | Type::Boolean)
    };
    match value.untyped() {
        ValueRef::Unset | ValueRef::Derived | ValueRef::String("") => false,
        ValueRef::Enumeration("U") => !is_logical(measure_of(value)),
        ValueRef::List(items) => !items.is_empty(),
        _ => true,
    }
}

/// The unit that a number is in, with the kind of that unit if it is known.
pub struct InUnit {
    pub stated: Stated,
    pub kind: Option<String>,
    /// A difference of temperatures has no offset.
    pub is_a_difference: bool,
}

/// `None` for a reference, a list or bits, which match no value. `unit` is asked only of a number.
pub fn found<'m>(
    value: ValueRef<'m>,
    measure: Option<&'static NamedType>,
    declared: &Type,
    unit: impl FnOnce() -> Result<Option<InUnit>, String>,
) -> Result<Option<Found<'m>>, String> {
    let base = measure.map_or(declared, NamedType::underlying).base();
    Ok(Some(match (value.untyped(), base) {
        (ValueRef::Instance(_) | ValueRef::List(_) | ValueRef::Binary(_), _) => return Ok(None),
        (ValueRef::String(text), Type::String(_))
        | (ValueRef::Enumeration(text), Type::Enumeration(_)) => Found::Text(text),
        (ValueRef::Enumeration(item @ ("T" | "F")), Type::Boolean | Type::Logical) => {
            Found::Truth(item == "T")
        }
        (ValueRef::Integer(integer), Type::Integer) => {
            match in_si(integer as f64, measure, unit()?)? {
                same if same == integer as f64 => Found::Integer(integer),
                converted => Found::Real(converted),
            }
        }
        // Exporters write counts as `5.` too.
        (ValueRef::Real(whole), Type::Integer) if whole == whole as i64 as f64 => {
            return found(ValueRef::Integer(whole as i64), measure, declared, unit);
        }
        (number, Type::Real | Type::Number) if let Some(real) = number.as_real() => {
            Found::Real(in_si(real, measure, unit()?)?)
        }
        _ => {
            return Err(format!(
                "{value} is no {}",
                measure.map_or(declared.to_string(), |named| named.name().to_owned())
            ));
        }
    }))
}

/// Where no unit is stated, a value is in SI units already. Money and levels have none.
fn in_si(
    number: f64,
    measure: Option<&'static NamedType>,
    unit: Option<InUnit>,
) -> Result<f64, String> {
    let Some(InUnit { stated, kind, is_a_difference }) = unit else { return Ok(number) };
    let wanted = measure.map(kind_of).transpose()?.flatten();
    if let Some((wanted, kind)) = wanted
        .zip(kind.as_deref())
        .filter(|(wanted, kind)| ![*wanted, "USERDEFINED"].contains(kind))
    {
        return Err(format!(
            "a value of the kind {wanted} has {} as its unit, which is a {kind}",
            stated.name
        ));
    } else if wanted.is_some_and(|kind| kind == MONEY || LEVELS.contains(&kind)) {
        return Ok(number);
    }
    let mut conversion = stated
        .size()?
        .conversion_to(&Size::ASSUMED)
        .ok_or(format!("its unit, {}, has no size in SI units", stated.name))?;
    conversion.offset *= f64::from(!is_a_difference);
    Ok(if conversion.factor == 1.0 && conversion.offset == 0.0 {
        number
    } else {
        conversion.apply(number)
    })
}
