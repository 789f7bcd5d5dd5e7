//! The root of the generated code.

use super::markdown::inner_doc;
use super::tables::with;
use super::{Emitter, Layout, Target, ident};
use crate::plan::config::Rules;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn root(&self) -> TokenStream {
        let docs = inner_doc(self.front_page());
        match self.target {
            Target::Crate => quote!(#docs include!("schema.rs");),
            // These lints pass over what a library exports, but here nothing need be exported.
            Target::Included | Target::Earlier(_) => quote! {
                #[allow(dead_code, unused_imports)]
                #[allow(clippy::enum_variant_names, clippy::upper_case_acronyms, clippy::wrong_self_convention)]
                mod generated {
                    #docs
                    include!("schema.rs");
                }
                #[allow(unused_imports)]
                pub use generated::*;
            },
        }
    }

    pub(super) fn schema_file(&self, layout: &Layout<'_>) -> TokenStream {
        let name = &self.schema.name;
        let aliases = &self.config.aliases;
        let aliases = (!aliases.is_empty()).then(|| quote!(.with_aliases(&[#(#aliases),*])));
        let constants =
            with(quote!(with_constants), self.schema.constant_names().map(|name| quote!(#name)));
        let pairs = self.schema.whole_uses.iter().map(|(user, used)| quote!((#user, #used)));
        let uses = with(quote!(with_uses), pairs);
        let lines = self.config.xml_configuration.split_inclusive('\n');
        let xml = (!self.config.xml_configuration.is_empty())
            .then(|| quote!(.with_xml_configuration(concat!(#(#lines),*))));
        let modules: Vec<_> = self.versions.iter().map(|version| ident(&version.module)).collect();
        let mappings =
            with(quote!(with_mappings), modules.iter().map(|name| quote!(&#name::MAPPING)));
        let version = self.version();
        let structure = quote! {
            rt::Schema::new(#name, tables::entities(), tables::types())
                .with_global_rules(tables::global_rules()) #aliases #constants #uses #xml #version #mappings
        };
        let is_on = self.target.is_crate().then(|| quote!(#[cfg(feature = "rules")]));
        let mode = if self.config.rules == Rules::Stubs { quote!(Stubs) } else { quote!(Compiled) };
        let value = match (self.config.rules, &is_on) {
            (Rules::Off, _) => structure,
            (_, None) => quote!(#structure.with_bodies(rt::Rules::#mode, rules::BODIES)),
            (_, Some(_)) => quote!({
                let schema = #structure;
                #is_on
                let schema = schema.with_bodies(rt::Rules::#mode, rules::BODIES);
                schema
            }),
        };
        let rules = (self.config.rules != Rules::Off)
            .then(|| quote!(#is_on mod rules { include!("rules.rs"); }));
        let paths =
            self.versions.iter().map(|version| format!("earlier/{}/schema.rs", version.module));
        let modules = quote! {
            mod tables { include!("tables.rs"); }
            #rules
            #(mod #modules { include!(#paths); })*
        };
        let tables = quote! {
            /// The tables of this schema, for access by name.
            pub static SCHEMA: rt::Schema = #value;
        };
        if !self.config.has_no_types {
            return self.with_types(layout, modules, tables);
        }
        let mapping = self.mapping_onwards();
        quote!(use express_runtime::__private as rt; #modules #tables #mapping)
    }

    /// How its files say which version of the schema they are.
    fn version(&self) -> TokenStream {
        let declared = self.schema.version.iter();
        let marks = self.config.version_marks.into_iter();
        let marks = marks.map(|is_marked| ident(if is_marked { "Always" } else { "Never" }));
        quote!(#(.with_declared_version(#declared))* #(.with_version_marks(rt::VersionMarks::#marks))*)
    }

    fn mapping_onwards(&self) -> Option<TokenStream> {
        let Target::Earlier(version) = self.target else { return None };
        let next = version.next.as_deref().map(ident).into_iter();
        let name = &version.name;
        let description = self.schema.mapping.description.as_ref();
        let description =
            description.map(|_| quote!(.with_description(&rules::mapping::DESCRIPTION)));
        Some(quote! {
            pub static MAPPING: rt::Mapping = rt::Mapping::new(
                &SCHEMA, &super::#(#next::)*SCHEMA, rules::mapping::BLOCKS, rules::mapping::REASONS,
            ).of_version(#name) #description;
        })
    }

    fn with_types(
        &self,
        layout: &Layout<'_>,
        modules: TokenStream,
        tables: TokenStream,
    ) -> TokenStream {
        let serde = match self.target {
            Target::Crate => Some(quote!(#[cfg(feature = "serde")] include!("serde.rs");)),
            _ => self.config.serde.then(|| quote!(include!("serde.rs");)),
        };
        let entities = layout.includes("entities");
        let types = layout.includes("types");
        quote! {
            use express_runtime::__private as rt;
            pub use express_runtime::{self as runtime, Binary, Enumeration, Id, IsA, Logical, View, ids, selects};
            #modules

            /// A model of this schema.
            pub type Model = rt::Model<Schema>;

            /// Stands for this schema in [`Model`].
            #[derive(Debug)]
            pub enum Schema {}

            impl rt::TypedSchema for Schema {
                const SCHEMA: &'static rt::Schema = &SCHEMA;
            }

            #tables

            #types
            #entities
            #serde
        }
    }
}
