//! The test schemas, generated. Clippy and rustdoc hold this code to the project's own lints.

macro_rules! schemas {
    ($($module:ident $name:literal)*) => {$(
        #[doc = $name]
        pub mod $module {
            express_runtime::include_schema!($name);
        }
    )*};
}

schemas! {
    deep "deep"
    depot "depot"
    hazards "hazards"
    hooked "hooked"
    kitchen "kitchen"
    language "language"
    off "off"
    readme "readme"
    reasons "reasons"
    searches "searches"
    shapes "shapes"
    stubs "stubs"
    subset "subset"
    unquoted "unquoted"
    workshop "workshop"
    yard "yard"
}

/// defects
pub mod defects {
    include!(concat!(env!("OUT_DIR"), "/defects/src/schema.rs"));
}

/// Compiles and runs the Rust in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../../README.md")]
    struct Readme;
    #[doc = include_str!("../../../docs/tutorial.md")]
    struct Tutorial;
    #[doc = include_str!("../../../docs/models.md")]
    struct Models;
    #[doc = include_str!("../../../docs/generating.md")]
    struct Generating;
    #[doc = include_str!("../../../docs/mapping.md")]
    struct Mapping;
    #[doc = include_str!("../../../docs/migrating.md")]
    struct Migrating;
    #[doc = include_str!("../../../docs/serde.md")]
    struct Serde;
    #[doc = include_str!("../../../docs/validation.md")]
    struct Validation;
    #[doc = include_str!("../../../docs/step.md")]
    struct Step;
    #[doc = include_str!("../../../generated/ifc2x3/README.md")]
    #[doc = include_str!("../../../generated/ifc4/README.md")]
    #[doc = include_str!("../../../generated/ifc4x3/README.md")]
    #[doc = include_str!("../../../generated/template-library/README.md")]
    struct FrontPages;
}
