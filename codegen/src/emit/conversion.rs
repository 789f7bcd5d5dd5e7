//! What lets `.into()` make a select or a `Value`. The work is the runtime's; these impls have no
//! bodies to compile, but for one in each select.

use super::{Emitter, ident};
use crate::ir::{Definition, EntityId, Schema, Type, TypeId};
use crate::plan::subset::Subset;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;

pub(super) fn selects_listing(schema: &Schema, subset: &Subset) -> Vec<Vec<TypeId>> {
    let mut selects = vec![Vec::new(); schema.entities.len()];
    for &id in &subset.types {
        if matches!(schema[id].definition, Definition::Select(_)) {
            for entity in schema.choices(id).0 {
                selects[entity.0].push(id);
            }
        }
    }
    selects
}

impl Emitter<'_> {
    pub(super) fn named_entry_impl(&self, id: TypeId) -> TokenStream {
        let names = self.names.named_type(id);
        let name = ident(&names.rust);
        let table = ident(&names.table);
        quote!(impl rt::Named for #name { const ENTRY: &'static rt::NamedType = &tables::#table; })
    }

    pub(super) fn select_conversions(&self, id: TypeId) -> TokenStream {
        let name = ident(&self.names.named_type(id).rust);
        let mut types = self.schema.choices(id).1;
        // Such a type is `Value`, which may be any choice.
        types.retain(|&choice| !self.schema.has_no_choices(choice));
        let named: Vec<Type> = types.into_iter().map(Type::Named).collect();
        let choices = named.iter().map(|ty| self.owned(ty)).chain(self.unambiguous_bases(&named));
        quote! {
            #(impl rt::ChoiceOf<#name> for #choices {})*

            impl<_T: rt::ChoiceOf<Self>> From<_T> for #name {
                #[inline]
                fn from(choice: _T) -> Self {
                    rt::choose(&SCHEMA, choice)
                }
            }
        }
    }

    /// The plain Rust types that only one of the choices is made of.
    fn unambiguous_bases(&self, choices: &[Type]) -> Vec<TokenStream> {
        let is_simple = |base: &&Type| {
            use Type::{Boolean, Integer, Logical, Number, Real, String};
            matches!(base, Boolean | Integer | Logical | Number | Real | String(_))
        };
        let bases = choices.iter().map(|choice| self.schema.base(choice)).filter(is_simple);
        let mut bases: Vec<TokenStream> = bases.map(|base| self.owned(base)).collect();
        let names: Vec<String> = bases.iter().map(ToString::to_string).collect();
        bases.retain(|base| {
            let base_name = base.to_string();
            names.iter().filter(|name| **name == base_name).count() == 1
        });
        bases
    }

    /// An entity is in every select that its first supertype is in, and in those that are named.
    pub(super) fn select_memberships(&self, id: EntityId) -> TokenStream {
        let name = ident(&self.names.entity(id).rust);
        let first_supertype = self.schema[id].supertypes.first().copied();
        let inherited = first_supertype.map(|id| self.selects_admitting(id)).unwrap_or_default();
        let admitting = self.selects_admitting(id);
        let added =
            admitting.difference(&inherited).map(|&id| ident(&self.names.named_type(id).rust));

        let mut impls = quote!(#(impl rt::EntityIn<#added> for #name {})*);
        if let Some(supertype) = first_supertype.filter(|_| !inherited.is_empty()) {
            let supertype = ident(&self.names.entity(supertype).rust);
            // No generated name begins with an underscore.
            impls.extend(
                quote!(impl<_S> rt::EntityIn<_S> for #name where #supertype: rt::EntityIn<_S> {}),
            );
        }
        impls
    }

    fn selects_admitting(&self, id: EntityId) -> BTreeSet<TypeId> {
        self.schema[id].lineage.iter().flat_map(|id| &self.selects_listing[id.0]).copied().collect()
    }
}
