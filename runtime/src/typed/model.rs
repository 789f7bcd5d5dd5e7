//! The model of one generated schema.

use super::record::{Revision, record_values};
use super::{Concrete, Entity, Instances, TypedSchema, View};
use crate::diagnostic::{Error, Result};
use crate::edit::transaction;
use crate::file::ReadOptions;
use crate::store::AnyModel;
use crate::value::Id;
use std::io::Read;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::path::Path;

/// A model of one schema. A generated crate has it as `Model`.
///
/// It dereferences to [`AnyModel`], which has everything that needs no generated type: the header,
/// look-up by number, removing, validating and saving.
pub struct Model<S>(AnyModel, PhantomData<fn() -> S>);

impl<S: TypedSchema> Model<S> {
    /// A model with a valid header and no instances.
    pub fn new() -> Self {
        Self::wrap(AnyModel::new(S::SCHEMA))
    }

    /// Opens a file strictly.
    ///
    /// # Errors
    /// As for [`AnyModel::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::new())
    }

    /// Opens a file.
    ///
    /// # Errors
    /// As for [`AnyModel::open`].
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        AnyModel::open(path, &[S::SCHEMA], options).map(Self::wrap)
    }

    /// Reads a file's bytes strictly.
    ///
    /// # Errors
    /// As for [`AnyModel::open`].
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::from_bytes_with(bytes, &ReadOptions::new())
    }

    /// Reads a file's bytes.
    ///
    /// # Errors
    /// As for [`AnyModel::open`].
    pub fn from_bytes_with(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        AnyModel::from_bytes(bytes, &[S::SCHEMA], options).map(Self::wrap)
    }

    /// Reads a stream strictly, to its end.
    ///
    /// # Errors
    /// As for [`AnyModel::open`].
    pub fn from_reader(reader: impl Read) -> Result<Self> {
        Self::from_reader_with(reader, &ReadOptions::new())
    }

    /// Reads a stream to its end.
    ///
    /// # Errors
    /// As for [`AnyModel::open`].
    pub fn from_reader_with(reader: impl Read, options: &ReadOptions) -> Result<Self> {
        AnyModel::from_reader(reader, &[S::SCHEMA], options).map(Self::wrap)
    }

    /// The instances of `T` and its subtypes, in file order.
    pub fn all<T: Entity<Schema = S>>(&self) -> Instances<'_, T::View<'_>> {
        Instances::new(self.0.population(T::TYPE))
    }

    /// Views the instance that an id refers to.
    ///
    /// # Errors
    /// If it was removed, is of another model, or is not a `T`.
    pub fn get<T: Entity<Schema = S>>(&self, id: Id<T>) -> Result<T::View<'_>> {
        self.0.instance(id)?.expect::<T>()
    }

    /// Adds an instance. [`create`](AnyModel::create) adds complex ones.
    ///
    /// # Errors
    /// If the record holds a real that is not finite, or an id that is stale, of another model, or
    /// of an instance that has become another entity.
    /// Also if a model of another schema has been assigned to this one.
    pub fn insert<T: Concrete<Schema = S>>(&mut self, record: T) -> Result<Id<T>> {
        if !self.0.schema.owns(T::TYPE) {
            return Err(self.0.foreign(T::TYPE));
        }
        self.0.add(S::SCHEMA.simple_shape(T::TYPE), &record_values(&record)).map(Id::cast)
    }

    /// Changes an instance of `T`, or of any subtype, through its record.
    ///
    /// **An invalid enumeration, boolean or logical cannot be edited with certainty here.** Its
    /// field holds an ordinary value of the type, since there is none to spare. Assigning that same
    /// value is not seen, and what is computed from it passes for a repair. Use
    /// [`update_checked`](Self::update_checked) to refuse such a record, and [`set`](AnyModel::set)
    /// to overwrite the value.
    ///
    /// Only what `change` alters is written: other fields, and the other elements of a list, stay
    /// byte for byte. Any other invalid value is kept too. It is shown as a stand-in, which can be
    /// replaced, removed or moved within its list, but not built upon.
    ///
    /// # Errors
    /// As for [`get`](Self::get) and [`insert`](Self::insert), and if a new value bears the trace of
    /// a stand-in. The instance is then unchanged.
    pub fn update<T: Entity<Schema = S>>(
        &mut self,
        id: Id<T>,
        change: impl FnOnce(&mut T),
    ) -> Result<()> {
        self.try_update(id, |record| {
            change(record);
            Ok(())
        })
    }

    /// As [`update`](Self::update), for a `change` that can fail. Nothing is written if it does.
    ///
    /// # Errors
    /// Those of `change`, and those of `update`.
    pub fn try_update<T: Entity<Schema = S>, R, E: From<Error>>(
        &mut self,
        id: Id<T>,
        change: impl FnOnce(&mut T) -> Result<R, E>,
    ) -> Result<R, E> {
        let mut revision = Revision::<T>::of(self.get(id)?.as_instance());
        let outcome = change(&mut revision.record)?;
        let (changes, stand_ins) = revision.changes()?;
        self.0.change(id.row, &changes, &stand_ins)?;
        Ok(outcome)
    }

    /// As [`update`](Self::update), for a record that needs no stand-in.
    ///
    /// # Errors
    /// Also if any field's value is missing or of the wrong type. `change` is then not called.
    pub fn update_checked<T: Entity<Schema = S>>(
        &mut self,
        id: Id<T>,
        change: impl FnOnce(&mut T),
    ) -> Result<()> {
        self.get(id)?.to_record()?;
        self.update(id, change)
    }

    /// As [`AnyModel::transaction`], with the typed model.
    ///
    /// # Errors
    /// Those of `edit`.
    pub fn transaction<T, E>(
        &mut self,
        edit: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        transaction(self, |model| &mut model.0, edit)
    }

    pub(crate) fn wrap(model: AnyModel) -> Self {
        Self(model, PhantomData)
    }
}

impl<S: TypedSchema> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

/// As for [`AnyModel`], the ids of the instances that are there now serve in both models.
impl<S> Clone for Model<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<S> Deref for Model<S> {
    type Target = AnyModel;

    #[inline]
    fn deref(&self) -> &AnyModel {
        &self.0
    }
}

impl<S> DerefMut for Model<S> {
    fn deref_mut(&mut self) -> &mut AnyModel {
        &mut self.0
    }
}

impl<S> From<Model<S>> for AnyModel {
    fn from(model: Model<S>) -> Self {
        model.0
    }
}

/// A model of another schema is handed back.
impl<S: TypedSchema> TryFrom<AnyModel> for Model<S> {
    type Error = Box<AnyModel>;

    fn try_from(model: AnyModel) -> Result<Self, Box<AnyModel>> {
        if std::ptr::eq(model.schema, S::SCHEMA) {
            Ok(Self::wrap(model))
        } else {
            Err(Box::new(model))
        }
    }
}

impl<S> std::fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
