//! Moves ids and instances up and down the inheritance graph.

use super::{Entity, IsA, View};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::schema::EntityType;
use crate::store::{AnyModel, Instance};
use crate::validate::Subject;
use crate::value::Id;

impl<T> Id<T> {
    /// The same reference, as one to a supertype.
    pub fn upcast<U>(self) -> Id<U>
    where
        T: IsA<U>,
    {
        self.cast()
    }

    /// The same reference, as one to any entity that its instance is one of.
    ///
    /// # Errors
    /// If the instance is not a `U`, was removed, or is of another model.
    pub fn downcast<U: Entity>(self, model: &AnyModel) -> Result<Id<U>> {
        model.instance(self)?.expect::<U>().map(|_| self.cast())
    }
}

impl<'m> Instance<'m> {
    /// Whether it is an instance of `T` or of a subtype.
    #[inline]
    pub fn is<T: Entity>(self) -> bool {
        self.shape().is_a(T::TYPE) && self.model.schema.owns(T::TYPE)
    }

    /// Views it as a `T`, if it is one.
    #[inline]
    pub fn downcast<T: Entity>(self) -> Option<T::View<'m>> {
        self.is::<T>().then(|| View::wrap(self))
    }

    pub(super) fn expect<T: Entity>(self) -> Result<T::View<'m>> {
        self.downcast::<T>().ok_or_else(|| {
            if !self.model.schema.owns(T::TYPE) {
                return Error::new(ErrorKind::Id, self.model.foreign(T::TYPE).message());
            }
            let message = format!("expected {}, found {}", T::TYPE.name(), self.entity_name());
            Error::new(ErrorKind::Id, message).about(self.number())
        })
    }
}

#[doc(hidden)]
#[inline]
pub fn is_of(instance: Instance<'_>, entity: &EntityType) -> bool {
    instance.shape().is_a(entity)
}

/// Whether the instance is of any subtype of the entity that it is viewed as.
#[doc(hidden)]
pub fn has_a_subtype<'m, V: View<'m, Entity: Entity>>(view: &V) -> bool {
    let mut entities = view.as_instance().entities().iter();
    entities.any(|entity| entity.supertypes().contains(&V::Entity::TYPE))
}

impl<'m> Subject<'m> {
    /// The instance, viewed as a `T`.
    ///
    /// # Errors
    /// If it is not one.
    pub fn view<T: Entity>(self) -> Result<T::View<'m>> {
        let view = self.instance().and_then(Instance::downcast::<T>);
        view.ok_or_else(|| {
            Error::new(
                ErrorKind::Value,
                format!("the rule was not given an instance of {}", T::TYPE.name()),
            )
        })
    }
}

/// A `Vec` of [`Id`]s of different subtypes.
///
/// `ids![wall, slab]` takes their supertype from where the list goes, such as a record's field.
/// Where that could be any subtype, as in a `new` function, name it: `ids![IfcProduct; wall, slab]`.
#[macro_export]
macro_rules! ids {
    ($($id:expr),* $(,)?) => {
        ::std::vec![$($crate::Id::upcast($id)),*]
    };
    ($supertype:ty; $($id:expr),* $(,)?) => {
        ::std::vec![$($crate::Id::upcast::<$supertype>($id)),*]
    };
}
