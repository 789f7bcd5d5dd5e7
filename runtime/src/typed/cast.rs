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
    /// Whether it is an instance of `T` or of a subtype. It is not, if `T` is of another schema.
    #[inline]
    pub fn is<T: Entity>(self) -> bool {
        self.shape().is_a(T::TYPE) && self.model.schema.owns(T::TYPE)
    }

    /// Views it as a `T`, if it is one.
    ///
    /// # Panics
    /// If `T` is of another schema than the model's, so that no file could make it one. A model
    /// that was opened with several schemas on offer gives `None`, since there the file chose.
    #[inline]
    #[track_caller]
    pub fn downcast<T: Entity>(self) -> Option<T::View<'m>> {
        if !self.model.schema.owns(T::TYPE) {
            self.require_a_choice_of_schema(std::any::type_name::<T>());
            return None;
        }
        self.shape().is_a(T::TYPE).then(|| View::wrap(self))
    }

    #[cold]
    #[track_caller]
    fn require_a_choice_of_schema(self, rust_type: &str) {
        assert!(
            self.model.origin.had_a_choice_of_schema,
            "`{rust_type}` is of another schema than this model's {}: each generated crate has \
             types of its own",
            self.model.schema.name()
        );
    }

    pub(super) fn expect<T: Entity>(self) -> Result<T::View<'m>> {
        self.is::<T>().then(|| View::wrap(self)).ok_or_else(|| {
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
        let instance = self.instance().filter(|instance| instance.is::<T>());
        instance.map(View::wrap).ok_or_else(|| {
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
