//! Aggregates, as accessors return them.

use super::{Field, FromValue, Place};
use crate::diagnostic::Result;
use crate::store::{ValueRef, Values};
use crate::value::Value;
use std::fmt;
use std::marker::PhantomData;

/// A borrowed ARRAY, LIST, SET or BAG, and an iterator over it.
///
/// Elements are checked as they are read, so one bad element does not hide the others.
pub struct List<'m, T> {
    values: Values<'m>,
    place: Place<'m>,
    element: PhantomData<fn() -> T>,
}

impl<'m, T: FromValue<'m>> List<'m, T> {
    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The element at an index, counted from 0 whatever the schema's bounds.
    ///
    /// # Errors
    /// If there is none there, or it is of the wrong type.
    #[inline]
    pub fn get(&self, index: usize) -> Result<T> {
        let beyond = || {
            self.place.error(format!("it has {} elements, so none at index {index}", self.len()))
        };
        self.convert(self.values.get(index).ok_or_else(beyond)?)
    }

    /// The elements, leaving this list as it is.
    #[inline]
    pub fn iter(&self) -> Self {
        self.clone()
    }

    /// All the elements.
    ///
    /// # Errors
    /// For the first that is of the wrong type.
    pub fn to_vec(&self) -> Result<Vec<T>> {
        self.iter().collect()
    }

    /// As a record holds it.
    pub(super) fn to_field<F: Field>(&self) -> Result<F> {
        let list = ValueRef::List(self.values);
        F::from_value(&list.to_value(), self.values.model).ok_or_else(|| self.place.mismatch(list))
    }

    #[inline]
    fn convert(&self, value: ValueRef<'m>) -> Result<T> {
        T::from_value(value, self.place).ok_or_else(|| self.place.mismatch(value))
    }
}

impl<'m, T: FromValue<'m>> Iterator for List<'m, T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        let value = self.values.get(0)?;
        self.values.cells = &self.values.cells[1..];
        Some(self.convert(value))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len(), Some(self.len()))
    }
}

impl<'m, T: FromValue<'m>> ExactSizeIterator for List<'m, T> {}

impl<'m, T> FromValue<'m> for List<'m, T> {
    #[inline]
    fn from_value(value: ValueRef<'m>, place: Place<'m>) -> Option<Self> {
        Some(Self { values: value.as_list()?, place, element: PhantomData })
    }

    fn owned(&self) -> Value {
        ValueRef::List(self.values).to_value()
    }
}

impl<T> Clone for List<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<T> fmt::Debug for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values.fmt(f)
    }
}
