//! What makes the store typed. Generated code implements these traits; programs only name them.

mod cast;
mod convert;
mod draft;
#[doc(hidden)]
mod field;
mod forward;
mod from_value;
mod impls;
mod in_model;
mod instances;
mod inverse;
mod list;
mod mend;
mod migrated;
mod model;
mod record;
mod select;

pub use cast::{has_a_subtype, is_of};
pub use convert::{ChoiceOf, EntityIn, Named, Text, choose, parse_item};
pub use field::{Choice, Field, field_list, typed};
pub use from_value::{ChoiceRef, FromValue, Place, enumeration, read, typed_view};
pub use in_model::InModel;
pub use instances::Instances;
pub use inverse::{Inverse, inverse, inverse_one};
pub use list::List;
pub use model::Model;
pub use record::{Abstract, Fields, debug_record};
pub use select::{display_choice, owned_choice, owned_list, whole};
#[cfg(feature = "serde")]
pub(crate) use {convert::blank, record::record_values};

use crate::diagnostic::Result;
use crate::schema::{EntityType, NamedType, Schema};
use crate::store::Instance;
use crate::value::{AnyEntity, Id};

/// The type that stands for a generated crate's schema in [`Model`].
pub trait TypedSchema: 'static {
    /// Its tables.
    const SCHEMA: &'static Schema;
}

/// The record of an entity. It also names the entity, as in `model.all::<T>()` and `Id<T>`.
pub trait Entity: Sized + 'static {
    /// The schema that it is of.
    type Schema: TypedSchema;
    /// Its view.
    type View<'m>: View<'m, Entity = Self>;
    /// Its entry in the tables.
    const TYPE: &'static EntityType;

    #[doc(hidden)]
    fn read(fields: &mut Fields<'_>) -> Self;

    #[doc(hidden)]
    fn fields(&self) -> Vec<&dyn Field>;
}

/// An entity that is not abstract, so its record can be inserted.
#[diagnostic::on_unimplemented(message = "`{Self}` is abstract: insert one of its subtypes")]
pub trait Concrete: Entity {}

/// `Self` is `T` or a subtype of it.
#[diagnostic::on_unimplemented(message = "`{Self}` is not `{T}` or a subtype of it")]
pub trait IsA<T> {}

/// A `Copy` handle to an instance. It dereferences to the view of its first supertype, and in the
/// end to [`Instance`].
pub trait View<'m>: Copy {
    /// The entity that it views the instance as.
    type Entity;

    #[doc(hidden)]
    fn wrap(instance: Instance<'m>) -> Self;

    /// The instance, for access by name.
    fn as_instance(&self) -> Instance<'m>;

    /// A reference to the instance, for records and edits.
    #[inline]
    fn instance_id(&self) -> Id<Self::Entity> {
        self.as_instance().to_id().cast()
    }

    /// Views the instance as any of its supertypes.
    #[inline]
    fn upcast<T: Entity>(&self) -> T::View<'m>
    where
        Self::Entity: IsA<T>,
    {
        View::wrap(self.as_instance())
    }

    /// Copies the values into a record.
    ///
    /// The record is of the entity that the instance is viewed as, so it lacks whatever a subtype
    /// adds, and inserting it makes a plain instance of that entity.
    /// [`duplicate`](crate::AnyModel::duplicate) makes a copy that keeps the entity and the text.
    ///
    /// # Errors
    /// If one is missing or of the wrong type.
    fn to_record(&self) -> Result<Self::Entity>
    where
        Self::Entity: Entity,
    {
        record::read_strictly(self.as_instance())
    }
}

impl<'m> View<'m> for Instance<'m> {
    type Entity = AnyEntity;

    #[inline]
    fn wrap(instance: Self) -> Self {
        instance
    }

    #[inline]
    fn as_instance(&self) -> Self {
        *self
    }
}

/// A generated enumeration.
pub trait Enumeration: Copy + std::fmt::Debug + 'static {
    /// Its entry in the tables.
    const TYPE: &'static NamedType;
    /// Every item, in the schema's order.
    const ALL: &'static [Self];

    #[doc(hidden)]
    fn position(self) -> usize;

    /// The item's name in upper case, as a file has it between dots.
    fn name(self) -> &'static str {
        Self::TYPE.items()[self.position()]
    }

    /// Finds an item, ignoring case.
    fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .get(Self::TYPE.items().iter().position(|item| item.eq_ignore_ascii_case(name))?)
            .copied()
    }
}
