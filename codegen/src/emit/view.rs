//! The handle that reads an entity's instances.

use super::docs::alias;
use super::markdown::doc;
use super::rust_type::{complexity, optional};
use super::{Emitter, allow, ident};
use crate::ir::{EntityId, Member, Type};
use crate::plan::hooks::Site;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

impl Emitter<'_> {
    pub(super) fn view(&self, id: EntityId) -> TokenStream {
        let schema = self.schema;
        let names = self.names.entity(id);
        let name = ident(&names.rust);
        let view = ident(&names.view);
        let first_supertype = schema[id].supertypes.first().copied();
        let parent = first_supertype.map_or(quote!(rt::Instance), |supertype| {
            ident(&self.names.entity(supertype).view).into_token_stream()
        });
        let accessors = self.accessors(id, &view);
        let definition = self.shown(&schema[id].declared.prose).first().map(std::slice::from_ref);
        let mut lines = self.paragraphs(definition.unwrap_or_default());
        lines.push(format!("An instance of [`{name}`] in a model."));
        let docs = doc(lines);
        let written = ["Clone", "Copy", "Debug", "Eq"];
        let derives = self.derives(Site::View(id), &["PartialEq", "Hash"], &written);
        quote! {
            #docs
            #derives
            pub struct #view<'m>(#parent<'m>);

            #accessors

            rt::view!(#view, #name, #parent; #view);
        }
    }

    /// Dereferencing reaches those of the first supertype. What another supertype brings, or this
    /// entity changes, is declared here.
    fn accessors(&self, id: EntityId, view: &Ident) -> Option<TokenStream> {
        let first_supertype = self.schema[id].supertypes.first();
        let inherited =
            first_supertype.map(|&supertype| self.names.members(self.schema, supertype));
        let inherited = inherited.unwrap_or_default();
        let members = self.names.members(self.schema, id);
        let added = members.iter().filter(|member| !inherited.contains(member));
        let accessors: Vec<_> =
            added.filter_map(|(member, name)| self.accessor(*member, name)).collect();

        let has_len = members.iter().any(|(_, name)| name == "len");
        let lints = allow(has_len.then_some("clippy::len_without_is_empty"));
        (!accessors.is_empty()).then(|| quote!(#lints impl<'m> #view<'m> { #(#accessors)* }))
    }

    /// `None` for an inverse whose entity is outside the subset.
    fn accessor(&self, member: Member, name: &str) -> Option<TokenStream> {
        let schema = self.schema;
        let id = member.effective;
        let ty = &schema[id].ty;
        let table = ident(self.names.attribute(id));
        let (returns, call) = match (schema.inverse_of(id), ty.innermost()) {
            (Some(_), Type::Entity(referrer)) if !self.subset.entities.contains(referrer) => {
                return None;
            }
            (Some(_), referrer) => {
                let view = self.borrowed(referrer);
                match ty {
                    Type::Aggregate(_) => (quote!(rt::Inverse<'m, #view>), quote!(inverse)),
                    _ => (quote!(rt::Result<#view>), quote!(inverse_one)),
                }
            }
            (None, _) => {
                let is_optional = schema.is_optional(id)
                    || schema.is_derived(id) && schema.is_optional(member.original);
                let value = optional(is_optional, self.borrowed(ty));
                (quote!(rt::Result<#value>), quote!(read))
            }
        };

        let docs = self.attribute_docs(id);
        let alias = alias(&schema[id].declared.name, name);
        let lints = allow(complexity(&returns));
        let name = ident(name);
        Some(quote! {
            #docs
            #alias
            #[inline]
            #lints
            pub fn #name(&self) -> #returns {
                rt::#call(self, &tables::#table)
            }
        })
    }
}
