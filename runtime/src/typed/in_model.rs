//! The ways in which a program holds an instance.

use super::View;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::store::{AnyModel, Instance};
use crate::value::Id;

/// An [`Id`], a view or an [`Instance`], for a function that has the model and takes any of them.
pub trait InModel<'m> {
    /// The instance.
    ///
    /// # Errors
    /// If it is of another model, or was removed.
    fn instance_in(self, model: &'m AnyModel) -> Result<Instance<'m>>;
}

impl<'m, T> InModel<'m> for Id<T> {
    fn instance_in(self, model: &'m AnyModel) -> Result<Instance<'m>> {
        model.instance(self)
    }
}

impl<'m, V: View<'m>> InModel<'m> for V {
    fn instance_in(self, model: &'m AnyModel) -> Result<Instance<'m>> {
        match self.as_instance() {
            instance if std::ptr::eq(instance.model, model) => Ok(instance),
            other => Err(Error::new(ErrorKind::Id, format!("{other:?} is of another model"))),
        }
    }
}
