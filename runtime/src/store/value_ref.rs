//! Stored values, borrowed.

use super::{AnyModel, Instance, Segment};
use crate::diagnostic::{brief_list, excerpt};
use crate::schema::{Attribute, NamedType, Selectable, Type};
use crate::store::cell::{Cell, Tag};
use crate::value::{Bits, Id, Logical, Value, Verbatim};
use std::fmt;

/// A value as the model holds it, borrowed.
///
/// `{}` displays it briefly, for messages. `{:#}` displays all of it as [`Value`] does, for export.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ValueRef<'m> {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// `4`
    Integer(i64),
    /// `4.`
    Real(f64),
    /// `'text'`, decoded.
    String(&'m str),
    /// `"0FF"`
    Binary(Bits<'m>),
    /// `.ITEM.`, in upper case and without its dots. Booleans and logicals are `T`, `F` and `U`.
    Enumeration(&'m str),
    /// `#4`
    Instance(Instance<'m>),
    /// `#4`, where the model has no such instance.
    Dangling(Id),
    /// `(a, b)`: any aggregate.
    List(Values<'m>),
    /// `NAME(value)`
    Typed(Typed<'m>),
    /// Text that is no value, such as `1.#IND`; or an edition 3 name such as `@7`.
    Invalid(&'m str),
}

/// A list of values.
#[derive(Clone, Copy)]
pub struct Values<'m> {
    pub(crate) model: &'m AnyModel,
    pub(crate) segment: &'m Segment,
    pub(crate) cells: &'m [Cell],
}

/// A value with the name of its type.
#[derive(Clone, Copy)]
pub struct Typed<'m> {
    model: &'m AnyModel,
    segment: &'m Segment,
    cell: Cell,
}

impl Selectable {
    /// Looks through the names of the choices that are defined over another select.
    #[inline]
    pub fn unwrapped<'m>(&self, mut value: ValueRef<'m>) -> ValueRef<'m> {
        while self.has_renamed_select()
            && let ValueRef::Typed(typed) = value
            && typed.named_type().is_some_and(|named| named.renames_a_select() && self.lists(named))
        {
            value = typed.value();
        }
        value
    }
}

impl<'m> ValueRef<'m> {
    #[inline(always)]
    pub(crate) fn decode(model: &'m AnyModel, segment: &'m Segment, cell: Cell) -> Self {
        let reference = |number| match model.find(number) {
            Some(instance) => Self::Instance(instance),
            None => Self::Dangling(model.dangling(number)),
        };
        match cell.tag() {
            Tag::Real => Self::Real(f64::from_bits(cell.0)),
            Tag::Unset => Self::Unset,
            Tag::Derived => Self::Derived,
            Tag::Integer => Self::Integer(cell.signed_payload()),
            Tag::WideInteger => Self::Integer(segment.wide(cell) as i64),
            Tag::Reference => reference(cell.payload()),
            Tag::WideReference => reference(segment.wide(cell)),
            Tag::Computed => Self::Instance(model.at(cell.payload() as u32)),
            Tag::String => Self::String(segment.source_text(cell)),
            Tag::OwnString => Self::String(segment.own_text(cell)),
            Tag::Item => Self::Enumeration(segment.source_text(cell)),
            Tag::OwnItem => Self::Enumeration(segment.own_text(cell)),
            Tag::Binary => Self::Binary(Bits(segment.own_text(cell))),
            Tag::Invalid => Self::Invalid(segment.own_text(cell)),
            Tag::List | Tag::LongList => {
                Self::List(Values { model, segment, cells: segment.elements(cell) })
            }
            Tag::Typed => Self::Typed(Typed { model, segment, cell }),
        }
    }

    /// The value inside any type names.
    #[inline]
    #[must_use]
    pub fn untyped(mut self) -> Self {
        while let Self::Typed(typed) = self {
            self = typed.value();
        }
        self
    }

    /// The text of a string. Like the other `as_` methods, this looks inside type names.
    #[inline]
    pub fn as_str(self) -> Option<&'m str> {
        if let Self::String(text) = self.untyped() { Some(text) } else { None }
    }

    /// An integer.
    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        if let Self::Integer(integer) = self.untyped() { Some(integer) } else { None }
    }

    /// As `as_integer`, or a whole real where `attribute` redeclares a REAL or a NUMBER as an INTEGER.
    #[inline]
    pub(crate) fn as_integer_of(self, attribute: &Attribute) -> Option<i64> {
        self.as_integer().or_else(|| {
            let real = self.as_real().filter(|_| attribute.narrows_to_integer())?;
            Some(real as i64).filter(|&integer| integer as f64 == real && integer != i64::MAX)
        })
    }

    /// A real, or an integer as a real.
    #[inline]
    pub fn as_real(self) -> Option<f64> {
        match self.untyped() {
            Self::Real(real) => Some(real),
            Self::Integer(integer) => Some(integer as f64),
            _ => None,
        }
    }

    /// An enumeration item.
    #[inline]
    pub fn as_item(self) -> Option<&'m str> {
        if let Self::Enumeration(item) = self.untyped() { Some(item) } else { None }
    }

    /// `.T.`, `.F.` or `.U.`.
    #[inline]
    pub fn as_logical(self) -> Option<Logical> {
        Logical::from_item(self.as_item()?)
    }

    /// The instance that a reference leads to.
    #[inline]
    pub fn as_instance(self) -> Option<Instance<'m>> {
        if let Self::Instance(instance) = self { Some(instance) } else { None }
    }

    /// The elements of an aggregate.
    #[inline]
    pub fn as_list(self) -> Option<Values<'m>> {
        if let Self::List(values) = self.untyped() { Some(values) } else { None }
    }

    /// An owned copy.
    pub fn to_value(self) -> Value {
        match self {
            Self::Unset => Value::Unset,
            Self::Derived => Value::Derived,
            Self::Integer(integer) => integer.into(),
            Self::Real(real) => real.into(),
            Self::String(text) => text.into(),
            Self::Binary(bits) => Value::Binary(bits.into()),
            Self::Enumeration(item) => Value::item(item),
            Self::Instance(instance) => instance.to_id().into(),
            Self::Dangling(id) => id.into(),
            Self::List(values) => Value::List(values.iter().map(Self::to_value).collect()),
            Self::Typed(typed) => Value::typed(typed.name(), typed.value().to_value()),
            Self::Invalid(text) => Value::Invalid(Verbatim(text.to_owned())),
        }
    }
}

impl<'m> Values<'m> {
    /// The number of values.
    #[inline]
    pub fn len(self) -> usize {
        self.cells.len()
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.cells.is_empty()
    }

    /// The value at an index, counted from 0.
    #[inline]
    pub fn get(self, index: usize) -> Option<ValueRef<'m>> {
        Some(ValueRef::decode(self.model, self.segment, *self.cells.get(index)?))
    }

    /// The values in order.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = ValueRef<'m>> + DoubleEndedIterator + Clone {
        self.cells.iter().map(move |&cell| ValueRef::decode(self.model, self.segment, cell))
    }
}

/// An iterator over [`Values`].
#[derive(Clone, Debug)]
pub struct ValuesIter<'m>(Values<'m>);

impl<'m> IntoIterator for Values<'m> {
    type Item = ValueRef<'m>;
    type IntoIter = ValuesIter<'m>;

    fn into_iter(self) -> ValuesIter<'m> {
        ValuesIter(self)
    }
}

impl<'m> IntoIterator for &Values<'m> {
    type Item = ValueRef<'m>;
    type IntoIter = ValuesIter<'m>;

    fn into_iter(self) -> ValuesIter<'m> {
        ValuesIter(*self)
    }
}

impl<'m> Iterator for ValuesIter<'m> {
    type Item = ValueRef<'m>;

    #[inline]
    fn next(&mut self) -> Option<ValueRef<'m>> {
        let cell = *self.0.cells.split_off_first()?;
        Some(ValueRef::decode(self.0.model, self.0.segment, cell))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl DoubleEndedIterator for ValuesIter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let cell = *self.0.cells.split_off_last()?;
        Some(ValueRef::decode(self.0.model, self.0.segment, cell))
    }
}

impl ExactSizeIterator for ValuesIter<'_> {}

impl<'m> Typed<'m> {
    /// The type, if the schema has one of this name.
    #[inline]
    pub fn named_type(self) -> Option<&'static NamedType> {
        self.model.schema.types().get(usize::from(self.cell.unpair().1)).copied()
    }

    /// The name as the schema spells it, or in upper case if the schema has no such type.
    pub fn name(self) -> &'m str {
        match self.named_type() {
            Some(named) => named.name(),
            None => self.segment.own_text(self.segment.cells[self.cell.unpair().0 + 1]),
        }
    }

    /// The type of the value in the parentheses.
    pub(crate) fn underlying(self) -> &'static Type {
        self.named_type().map_or(&Type::Generic, NamedType::underlying)
    }

    /// The value in the parentheses.
    #[inline]
    pub fn value(self) -> ValueRef<'m> {
        ValueRef::decode(self.model, self.segment, self.segment.cells[self.cell.unpair().0])
    }
}

impl fmt::Display for ValueRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            _ if f.alternate() => write!(f, "{}", self.to_value()),
            Self::Unset => f.write_str("$"),
            Self::Derived => f.write_str("*"),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => write!(f, "{real:?}"),
            Self::String(text) => write!(f, "'{}'", excerpt(text)),
            Self::Binary(bits) => write!(f, "\"{}\"", excerpt(bits.0)),
            Self::Enumeration(item) => write!(f, ".{}.", excerpt(item)),
            Self::Instance(instance) => write!(f, "{instance:?}"),
            Self::Dangling(id) => write!(f, "{id}"),
            Self::List(values) => write!(f, "{values:?}"),
            Self::Typed(typed) => write!(f, "{typed:?}"),
            Self::Invalid(text) => write!(f, "`{}`", excerpt(text)),
        }
    }
}

impl fmt::Debug for Values<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&brief_list(self.len(), self.iter().map(|value| value.to_string())))
    }
}

impl fmt::Debug for Typed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", excerpt(self.name()), self.value())
    }
}
