//! The enum of an entity's direct subtypes, so that a `match` on them is checked for completeness.

use super::markdown::doc;
use super::{Emitter, ident};
use crate::ir::EntityId;
use crate::plan::names::Namespace;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn subtype(&self, id: EntityId) -> TokenStream {
        let all = &self.schema[id].subtypes;
        let with_code = all.iter().filter(|subtype| self.subset.entities.contains(subtype));
        let subtypes: Vec<_> = with_code.map(|&subtype| self.names.entity(subtype)).collect();
        if subtypes.is_empty() {
            return TokenStream::new();
        }

        let names = self.names.entity(id);
        let name = ident(&names.subtype);
        let view = ident(&names.view);
        let members = self.names.members(self.schema, id).iter();
        let mut methods = Namespace::of(members.map(|(_, member)| member.as_str()));
        let method = ident(&methods.claim("subtype".to_owned()));
        let records: Vec<_> = subtypes.iter().map(|subtype| ident(&subtype.rust)).collect();
        let tables = subtypes.iter().map(|subtype| ident(&subtype.table));
        let views = subtypes.iter().map(|subtype| ident(&subtype.view));

        let mut variants = Namespace::of(subtypes.iter().map(|subtype| subtype.rust.as_str()));
        let other =
            (subtypes.len() < all.len()).then(|| ident(&variants.claim("Other".to_owned())));
        let other_variant = other.iter().map(|other| {
            let docs = doc(["A subtype that this subset has no type for."]);
            quote!(#docs #other(rt::Instance<'m>),)
        });
        let other_arm = other.iter().map(|other| quote!(; #other));
        let docs = doc([format!("The direct subtypes of [`{}`].", names.rust)]);
        quote! {
            #docs
            #[derive(Debug)]
            #[allow(missing_docs)]
            pub enum #name<'m> { #(#records(#views<'m>),)* #(#other_variant)* }

            rt::copy!(#name);

            impl<'m> #view<'m> {
                /// The direct subtype that it is an instance of. Of several, the first by name.
                #[inline]
                pub fn #method(&self) -> Option<#name<'m>> {
                    rt::subtype!(self, #name; #(#records = #tables),* #(#other_arm)*)
                }
            }
        }
    }
}
