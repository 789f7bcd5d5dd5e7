//! What every select's view has, by one call each, and lists of selects.

use super::convert::blank;
use super::{Field, FromValue, List, Named};
use crate::diagnostic::Result;
use crate::schema::{Schema, Type};
use crate::value::{Logical, Value};
use std::fmt::{self, Display};

/// A `Vec` of a select, from any of its choices: `selects![wall, slab]`.
#[macro_export]
macro_rules! selects {
    ($($choice:expr),* $(,)?) => {
        ::std::vec![$(::std::convert::Into::into($choice)),*]
    };
}

/// `Display`, `PartialEq`, and the conversion to the owned select. That can fail only for a
/// variant with a list, whose elements have not been checked yet.
#[doc(hidden)]
#[macro_export]
macro_rules! __select_view {
    (@common $view:ty) => {
        impl ::std::fmt::Display for $view {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::__private::display_choice(&SCHEMA, &self.to_value(), f)
            }
        }

        impl ::std::cmp::PartialEq for $view {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.to_value() == other.to_value()
            }
        }
    };
    ($view:ty, $name:ident, $owned:ident) => {
        $crate::__select_view!(@common $view);

        impl ::std::convert::From<$view> for $owned {
            #[inline]
            fn from(view: $view) -> Self {
                $crate::__private::owned_choice(&SCHEMA, view.type_name(), view.to_value())
            }
        }
    };
    ($view:ty, $name:ident, $owned:ident, $($list:ident),+) => {
        $crate::__select_view!(@common $view);

        impl ::std::convert::TryFrom<$view> for $owned {
            type Error = $crate::Error;

            #[inline]
            fn try_from(view: $view) -> $crate::Result<Self> {
                $(if let $name::$list(list) = &view {
                    return $crate::__private::owned_list(list).map(Self::$list);
                })+
                Ok($crate::__private::owned_choice(&SCHEMA, view.type_name(), view.to_value()))
            }
        }
    };
}

/// For a choice that is no list.
#[doc(hidden)]
pub fn owned_choice<S: Named>(schema: &'static Schema, name: &str, value: Value) -> S {
    let named = if let Value::Reference(_) = value { Value::typed(name, value) } else { value };
    S::from_value(&named, blank(schema)).expect("a view holds only choices")
}

#[doc(hidden)]
pub fn owned_list<'m, E: FromValue<'m>, T: Field>(list: &List<'m, E>) -> Result<T> {
    list.to_field()
}

/// The value without the name of its type, as a newtype displays.
#[doc(hidden)]
pub fn display_choice(schema: &Schema, choice: &Value, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Value::Typed(name, value) = choice else { return f.pad(&choice.to_string()) };
    let base = schema.named_type(name).map(|named| named.underlying().base());
    match (&**value, base) {
        (Value::Integer(integer), _) => integer.fmt(f),
        (Value::Real(real), _) => real.fmt(f),
        (Value::Enumeration(item), Some(Type::Boolean)) => (item == "T").fmt(f),
        (Value::Enumeration(item), Some(Type::Logical))
            if let Some(logical) = Logical::from_item(item) =>
        {
            logical.fmt(f)
        }
        (Value::String(text) | Value::Enumeration(text), _) => f.pad(text),
        (other, _) => f.pad(&other.to_string()),
    }
}

/// A NUMBER that has no fraction, and that a real holds exactly.
#[doc(hidden)]
pub fn whole(number: f64) -> Option<i64> {
    let is_exact = number.abs() < (1_u64 << f64::MANTISSA_DIGITS) as f64;
    (is_exact && number.fract() == 0.0).then_some(number as i64)
}
