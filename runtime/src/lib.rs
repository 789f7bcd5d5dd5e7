//! What crates generated from EXPRESS run on: a store, a reader and writer for Part 21
//! (ISO 10303-21), and a validator. It knows no schema but the tables that it is handed.
//!
//! A generated crate re-exports this one as `runtime`. Start from [`Model`] for typed access, or
//! from [`AnyModel`] to serve several schemas by name.

// Each room uses only those below it: docs/architecture.md has the order.
mod diagnostic;
mod edit;
#[doc(hidden)]
mod eval;
mod file;
mod migrate;
mod order;
mod part21;
pub mod schema;
#[cfg(feature = "serde")]
mod serial;
#[cfg(feature = "__sources")]
mod sources;
mod store;
mod typed;
mod validate;
mod value;
#[cfg(feature = "xml")]
mod xml;

pub use diagnostic::{Error, ErrorKind, Finding, FindingKind, Identity, Result, Severity};
pub use edit::{CopyMap, Draft, Removal};
pub use file::{ReadOptions, SaveOptions};
pub use migrate::Migrated;
pub use store::{AnyModel, Header, Instance, Typed, ValueRef, Values, ValuesIter};
pub use typed::{
    ChoiceOf, Concrete, Entity, Enumeration, FromValue, InModel, Instances, Inverse, IsA, List,
    Model, Text, TypedSchema, View,
};
pub use validate::{Findings, Report, Specification, Subject, Validator, Verdict, Waivers};
pub use value::{AnyEntity, Binary, Bits, Id, Logical, MAX_NESTING, Value, Verbatim};
#[cfg(all(feature = "xml", feature = "__sources"))]
pub use xml::Xsd;

/// Includes what `express_codegen` generated in `build.rs`. The name is the schema's, in lower case.
#[macro_export]
macro_rules! include_schema {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $name, "/include.rs"));
    };
}

/// What only the `express` command and its libraries call.
#[doc(hidden)]
pub mod __command {
    pub use crate::edit::Recipe;
    pub use crate::file::{abandon_saves, replace};
    pub use crate::migrate::{
        Assumptions, FieldSource, Forecast, Misfit, MisfitKind, RecordForecast, RecordOutcome,
        ValueKind,
    };
    pub use crate::part21::version_in;
    #[cfg(feature = "__sources")]
    pub use crate::schema::outline;
    pub use crate::schema::{NO_SCHEMA, nearest_schema};
    pub use crate::validate::{
        About, Assessment, Grade, ReportFormat, SarifPlace, SarifResult, Validation, open_argument,
        open_contents, sarif_log,
    };
    #[cfg(all(feature = "xml", feature = "__sources"))]
    pub use crate::xml::Xsd;
}

/// What only generated code calls.
#[doc(hidden)]
pub mod __private {
    pub use crate::eval::{
        Again, Context, FALSE, RESUMES, Simple, Step, TRUE, UNKNOWN, UNSET, Val, Var, int, not,
        real,
    };
    pub use crate::schema::{
        Action, Aggregate, AggregateKind, Attribute, Block, Body, Bound, EntityType, GlobalRule,
        Mapping, NamedType, Rules, Schema, Subtypes, Type, UniqueRule, VersionMarks, Width,
    };
    #[cfg(feature = "serde")]
    pub use crate::serial::{
        deserialize_named, serialize_choice, serialize_named, serialize_record,
    };
    #[cfg(feature = "__sources")]
    pub use crate::sources::SOURCES;
    pub use crate::typed::{
        Abstract, Choice, ChoiceOf, ChoiceRef, EntityIn, Field, Fields, Named, Place, choose,
        debug_record, display_choice, enumeration, field_list, has_a_subtype, inverse, inverse_one,
        is_of, owned_choice, owned_list, parse_item, read, typed, typed_view, whole,
    };
    pub use crate::validate::validate_main;
    pub use crate::{
        __copy as copy, __entity as entity, __is_a as is_a, __record as record,
        __select_view as select_view, __serde as with_serde, __subtype as subtype, __view as view,
    };
    pub use crate::{
        AnyModel, Binary, Bits, Concrete, Entity, Enumeration, Error, FromValue, Id, Instance,
        Inverse, IsA, List, Logical, Model, Result, Text, TypedSchema, Value, ValueRef, View,
    };
    #[cfg(feature = "serde")]
    pub use serde;
}
