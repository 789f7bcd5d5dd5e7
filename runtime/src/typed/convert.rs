//! Conversions that serve every generated type at once, so that none needs code of its own.

use super::{Entity, Enumeration, Field};
use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::schema::{NamedType, Schema, Type};
use crate::store::{AnyModel, Origin, Workers};
use crate::value::{Id, Logical, Value};

/// A generated enumeration, defined type or select.
#[doc(hidden)]
pub trait Named: Field {
    const ENTRY: &'static NamedType;
}

impl<T: Enumeration> Named for T {
    const ENTRY: &'static NamedType = T::TYPE;
}

/// From a generated enumeration, defined type or select. The value of a defined type has the type's
/// name, which [`set`](AnyModel::set) writes only where it is needed.
impl<T: Named> From<T> for Value {
    fn from(value: T) -> Self {
        match T::ENTRY.underlying() {
            Type::Enumeration(_) => value.to_value(),
            _ if T::ENTRY.is_select() => value.to_value(),
            _ => Self::typed(T::ENTRY.name(), value.to_value()),
        }
    }
}

/// What `.into()` turns into any newtype of a string, in a generated crate.
/// A program may implement it for an identifier of its own.
#[diagnostic::on_unimplemented(message = "`{Self}` is not text")]
pub trait Text: Into<String> {}

impl Text for String {}
impl Text for &String {}
impl Text for &str {}

#[doc(hidden)]
pub fn parse_item<T: Enumeration>(text: &str) -> Result<T> {
    T::from_name(text).ok_or_else(|| {
        let message = format!("`{}` is not an item of {}", excerpt(text), T::TYPE.name());
        Error::new(ErrorKind::Name, message)
    })
}

/// What `.into()` turns into the select `S`: one of its types, the [`Id`] of an entity that it
/// admits, or a string, number or boolean that only one of its types can hold.
#[diagnostic::on_unimplemented(message = "`{Self}` is not one choice of the select `{S}`")]
pub trait ChoiceOf<S>: Choosable {}

/// An entity that the select `S` lists, or a subtype of one.
#[doc(hidden)]
#[diagnostic::on_unimplemented(message = "the select `{S}` does not admit `{Self}`")]
pub trait EntityIn<S> {}

impl<S, T: Entity + EntityIn<S>> ChoiceOf<S> for Id<T> {}
impl<S> ChoiceOf<S> for &str where String: ChoiceOf<S> {}
impl<S> ChoiceOf<S> for i32 where i64: ChoiceOf<S> {}

#[doc(hidden)]
pub trait Choosable {
    /// The name of the choice, and the value.
    fn choice(self, schema: &Schema, select: &NamedType) -> (Option<&'static str>, Value);
}

impl<T: Named> Choosable for T {
    fn choice(self, _: &Schema, _: &NamedType) -> (Option<&'static str>, Value) {
        (Some(T::ENTRY.name()), self.to_value())
    }
}

impl<T: Entity> Choosable for Id<T> {
    fn choice(self, schema: &Schema, select: &NamedType) -> (Option<&'static str>, Value) {
        (schema.selectable(select).entity_choice(schema.simple_shape(T::TYPE)), self.into())
    }
}

macro_rules! choosable {
    ($($plain:ty: $base:pat,)*) => {$(
        impl Choosable for $plain {
            fn choice(self, schema: &Schema, select: &NamedType) -> (Option<&'static str>, Value) {
                let mut choices = schema.selectable(select).named_types(schema);
                let only = choices.find(|named| matches!(named.root().underlying(), $base));
                (only.map(NamedType::name), self.into())
            }
        }
    )*};
}

choosable! {
    &str: Type::String(_),
    String: Type::String(_),
    i32: Type::Integer,
    i64: Type::Integer,
    f64: Type::Real | Type::Number,
    bool: Type::Boolean,
    Logical: Type::Logical,
}

/// Makes a select by the code that reads one, which already has an arm for each choice.
#[doc(hidden)]
pub fn choose<S: Named>(schema: &'static Schema, value: impl Choosable) -> S {
    let (name, value) = value.choice(schema, S::ENTRY);
    let chosen = name.and_then(|name| S::from_value(&Value::typed(name, value), blank(schema)));
    chosen.expect("`ChoiceOf` admits only choices")
}

/// Reading a field takes a model, though here only its schema is used.
pub(crate) fn blank(schema: &'static Schema) -> &'static AnyModel {
    static BLANKS: boxcar::Vec<AnyModel> = boxcar::Vec::new();
    let known = BLANKS.iter().find(|(_, model)| std::ptr::eq(model.schema, schema));
    let make = || AnyModel::without_instances(schema, Origin::default(), Workers::default());
    &BLANKS[known.map_or_else(|| BLANKS.push(make()), |(index, _)| index)]
}
