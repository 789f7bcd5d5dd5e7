//! The traits that every record and every view has. Each body is one call, so they compile quickly.

/// `Entity` and `Debug`, from one list of a record's fields.
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    ($record:ident, $view:ident, $schema:ident, $table:path; $($field:ident),* $(; $marker:ident)?) => {
        impl $crate::Entity for $record {
            type Schema = $schema;
            type View<'m> = $view<'m>;
            const TYPE: &'static $crate::__private::EntityType = &$table;

            #[inline]
            fn read(_fields: &mut $crate::__private::Fields<'_>) -> Self {
                Self {
                    $($field: $crate::__private::Fields::take(_fields),)*
                    $($marker: _fields.abstract_marker())?
                }
            }

            #[inline]
            fn fields(&self) -> ::std::vec::Vec<&dyn $crate::__private::Field> {
                $crate::__private::field_list(&[$(&self.$field),*])
            }
        }

        impl ::std::fmt::Debug for $record {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::__private::debug_record(self, ::std::stringify!($record $($field)*), f)
            }
        }
    };
}

/// As `__entity`, for generated code whose records do not derive `Clone` and `PartialEq`.
#[doc(hidden)]
#[macro_export]
macro_rules! __record {
    ($record:ident, $view:ident, $schema:ident, $table:path; $($field:ident),* $(; $marker:ident)?) => {
        $crate::__entity!($record, $view, $schema, $table; $($field),* $(; $marker)?);

        impl ::std::clone::Clone for $record {
            #[inline]
            fn clone(&self) -> Self {
                Self {
                    $($field: ::std::clone::Clone::clone(&self.$field),)*
                    $($marker: ::std::clone::Clone::clone(&self.$marker))?
                }
            }
        }

        impl ::std::cmp::PartialEq for $record {
            #[inline]
            fn eq(&self, _other: &Self) -> bool {
                true $(&& self.$field == _other.$field)*
            }
        }
    };
}

/// `IsA`, for the record itself and each of its supertypes.
#[doc(hidden)]
#[macro_export]
macro_rules! __is_a {
    ($record:ident; $($supertype:ident),*) => {
        $(impl $crate::IsA<$supertype> for $record {})*
    };
}

/// `View`, `Deref` and `Debug`, for a view that wraps its supertype's. Named once more, it also gets
/// the traits that compile more quickly written out than derived. Each macro call slows the
/// resolving of all later ones, so this makes none.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    ($view:ident, $record:ident, $($parent:ident)::+ $(; $handle:ident)?) => {
        $(
            impl ::std::clone::Clone for $handle<'_> {
                #[inline]
                fn clone(&self) -> Self {
                    *self
                }
            }

            impl ::std::marker::Copy for $handle<'_> {}
            impl ::std::cmp::Eq for $handle<'_> {}
        )?

        impl<'m> $crate::View<'m> for $view<'m> {
            type Entity = $record;

            #[inline]
            fn wrap(instance: $crate::Instance<'m>) -> Self {
                Self($crate::View::wrap(instance))
            }

            #[inline]
            fn as_instance(&self) -> $crate::Instance<'m> {
                $crate::View::as_instance(&self.0)
            }
        }

        impl<'m> ::std::ops::Deref for $view<'m> {
            type Target = $($parent)::+<'m>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl ::std::fmt::Debug for $view<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Debug::fmt(&self.0, f)
            }
        }
    };
}

/// `Clone` and `Copy`. A derived `Clone` proves once more that each field is `Clone`.
#[doc(hidden)]
#[macro_export]
macro_rules! __copy {
    ($name:ident) => {
        impl ::std::clone::Clone for $name<'_> {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl ::std::marker::Copy for $name<'_> {}
    };
}

/// The body of a view's `subtype`. It names the tables, since rustc walks all that a constant such
/// as `Entity::TYPE` leads to, each time that it evaluates one.
#[doc(hidden)]
#[macro_export]
macro_rules! __subtype {
    ($view:ident, $subtype:ident; $($variant:ident = $table:ident),* $(; $other:ident)?) => {{
        let instance = $crate::View::as_instance($view);
        $(if $crate::__private::is_of(instance, &tables::$table) {
            return Some($subtype::$variant($crate::View::wrap(instance)));
        })*
        $(if $crate::__private::has_a_subtype($view) {
            return Some($subtype::$other(instance));
        })?
        None
    }};
}

/// `Serialize` and `Deserialize`, so that generated code needs no dependency of its own.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    (needs_the_feature) => {};
    (entity $record:ident, $view:ident) => {
        $crate::__serde!(@$record, |record, to| $crate::__private::serialize_record(record, to));
        $crate::__serde!(@$view<'_>, |view, to| {
            $crate::__private::serde::Serialize::serialize(&$crate::View::as_instance(view), to)
        });
    };
    (select_view $view:ty) => {
        $crate::__serde!(@$view, |view, to| {
            $crate::__private::serialize_choice(&SCHEMA, &view.to_value(), to)
        });
    };
    (one_way $named:ident) => {
        $crate::__serde!(@$named, |value, to| {
            $crate::__private::serialize_named(&SCHEMA, value, to)
        });
    };
    (both_ways $named:ident) => {
        $crate::__serde!(one_way $named);

        impl<'de> $crate::__private::serde::Deserialize<'de> for $named {
            #[inline]
            fn deserialize<_D>(from: _D) -> ::std::result::Result<Self, _D::Error>
            where
                _D: $crate::__private::serde::Deserializer<'de>,
            {
                $crate::__private::deserialize_named(&SCHEMA, from)
            }
        }
    };
    (@$ty:ty, |$value:ident, $to:ident| $body:expr) => {
        impl $crate::__private::serde::Serialize for $ty {
            #[inline]
            fn serialize<_S>(&self, $to: _S) -> ::std::result::Result<_S::Ok, _S::Error>
            where
                _S: $crate::__private::serde::Serializer,
            {
                let $value = self;
                $body
            }
        }
    };
}

/// Says once what is missing.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    (needs_the_feature) => {
        ::std::compile_error!("`Config::serde` needs the `serde` feature of express-runtime");
    };
    ($($unused:tt)*) => {};
}
