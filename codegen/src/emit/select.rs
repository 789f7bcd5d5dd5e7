//! A SELECT as an enum for records, with the selects inside it flattened.

use super::hooks::those;
use super::markdown::doc;
use super::rust_type::complexity;
use super::{Emitter, allow, ident};
use crate::ir::{EntityId, Type, TypeId};
use crate::plan::hooks::Site;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub(super) struct Choice<'a> {
    pub name: &'a str,
    pub variant: Ident,
    pub ty: Type,
}

impl Emitter<'_> {
    pub(super) fn select(&self, id: TypeId) -> TokenStream {
        let schema = self.schema;
        let names = &self.names;
        let (entities, types) = schema.choices(id);
        let entity = |id: EntityId| Choice {
            name: &schema[id].declared.name,
            variant: ident(&names.entity(id).rust),
            ty: Type::Entity(id),
        };
        let named = |id: TypeId| Choice {
            name: &schema[id].declared.name,
            variant: ident(&names.named_type(id).rust),
            ty: Type::Named(id),
        };
        let choices: Vec<_> =
            entities.into_iter().map(entity).chain(types.into_iter().map(named)).collect();
        [self.owned_select(id, &choices), self.borrowed_select(id, &choices)].into_iter().collect()
    }

    fn owned_select(&self, id: TypeId, choices: &[Choice<'_>]) -> TokenStream {
        let names = self.names.named_type(id);
        let name = ident(&names.rust);
        let table = ident(&names.table);
        let docs = self.type_docs(id, &format!("a select. Its view is [`{}`]", names.view));
        let variants = self.variants(Site::Type(id), choices, |ty| self.owned(ty));
        let writes = choices.iter().map(|Choice { name, variant, ty }| match ty {
            Type::Entity(_) => quote!(Self::#variant(id) => rt::Field::to_value(id)),
            _ => quote!(Self::#variant(value) => rt::typed(#name, value)),
        });
        let reads = reads(choices);
        let entry = self.named_entry_impl(id);
        let conversions = self.select_conversions(id);
        let is_copy = choices.iter().all(|choice| self.is_copy(&choice.ty));
        let traits = [("Clone", true), ("Copy", is_copy), ("Debug", true), ("PartialEq", true)];
        let derives = self.derives(Site::Type(id), &those(&traits), &[]);
        quote! {
            #docs
            #derives
            pub enum #name { #variants }

            #conversions
            #entry

            impl rt::Field for #name {
                #[inline]
                fn to_value(&self) -> rt::Value {
                    match self { #(#writes),* }
                }

                #[inline]
                fn from_value(value: &rt::Value, model: &rt::AnyModel) -> Option<Self> {
                    let choice = rt::Choice::new(&tables::#table, value, model)?;
                    #reads
                }
            }
        }
    }

    pub(super) fn variants(
        &self,
        site: Site,
        choices: &[Choice<'_>],
        rust_type: impl Fn(&Type) -> TokenStream,
    ) -> TokenStream {
        let variant = |(place, Choice { name, variant, ty }): (usize, &Choice<'_>)| {
            let docs = doc([format!("`{name}`")]);
            let ty = rust_type(ty);
            let lints = allow(complexity(&ty));
            let added = self.field_attributes(site, place);
            quote!(#docs #lints #added #variant(#ty),)
        };
        choices.iter().enumerate().map(variant).collect()
    }
}

pub(super) fn reads(choices: &[Choice<'_>]) -> TokenStream {
    let arms = choices
        .iter()
        .map(|Choice { name, variant, .. }| quote!(#name => choice.to(Self::#variant),));
    quote!(match choice.name { #(#arms)* _ => None })
}
