//! The Rust types of EXPRESS types: owned for records, borrowed for views.

use super::{Emitter, ident};
use crate::ir::{Definition, Type, TypeId};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

impl Emitter<'_> {
    pub(super) fn owned(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::String(_) => quote!(String),
            Type::Binary(_) => quote!(rt::Binary),
            Type::Generic => quote!(rt::Value),
            Type::GenericEntity => quote!(rt::Id),
            Type::Named(id) => ident(&self.names.named_type(*id).rust).into_token_stream(),
            Type::Entity(id) => {
                let entity = ident(&self.names.entity(*id).rust);
                quote!(rt::Id<#entity>)
            }
            Type::Aggregate(aggregate) => {
                let element = optional(aggregate.optional, self.owned(&aggregate.element));
                quote!(Vec<#element>)
            }
            _ => self.borrowed(ty),
        }
    }

    /// A defined type is seen as its base.
    pub(super) fn borrowed(&self, ty: &Type) -> TokenStream {
        self.borrowed_within(ty, &mut Vec::new())
    }

    fn borrowed_within(&self, ty: &Type, open: &mut Vec<TypeId>) -> TokenStream {
        match ty {
            Type::Integer => quote!(i64),
            Type::Real | Type::Number => quote!(f64),
            Type::Boolean => quote!(bool),
            Type::Logical => quote!(rt::Logical),
            Type::String(_) => quote!(&'m str),
            Type::Binary(_) => quote!(rt::Bits<'m>),
            Type::GenericEntity => quote!(rt::Instance<'m>),
            Type::Entity(id) => {
                let view = ident(&self.names.entity(*id).view);
                quote!(#view<'m>)
            }
            Type::Aggregate(aggregate) => {
                let element =
                    optional(aggregate.optional, self.borrowed_within(&aggregate.element, open));
                quote!(rt::List<'m, #element>)
            }
            // A list of itself has no finite Rust type.
            Type::Named(id) if !open.contains(id) && !self.schema.has_no_choices(*id) => {
                match &self.schema[*id].definition {
                    Definition::Enumeration(_) => self.owned(ty),
                    Definition::Select(_) => self.select_view(*id),
                    Definition::Defined(underlying) => {
                        open.push(*id);
                        self.borrowed_within(underlying, open)
                    }
                }
            }
            Type::Named(_) | Type::Generic => quote!(rt::ValueRef<'m>),
        }
    }

    pub(super) fn select_view(&self, id: TypeId) -> TokenStream {
        let view = ident(&self.names.named_type(id).view);
        if self.select_borrows(id) { quote!(#view<'m>) } else { view.into_token_stream() }
    }

    pub(super) fn select_borrows(&self, id: TypeId) -> bool {
        let (entities, types) = self.schema.choices(id);
        !entities.is_empty() || types.into_iter().any(|choice| !self.is_plain(&Type::Named(choice)))
    }

    /// Whether it is `Copy` and borrows nothing, in a view as in a record.
    pub(super) fn is_plain(&self, ty: &Type) -> bool {
        let is_simple = matches!(
            self.schema.base(ty),
            Type::Integer | Type::Real | Type::Number | Type::Boolean | Type::Logical
        );
        is_simple || self.schema.items(ty).is_some_and(|items| !items.is_empty())
    }

    /// In a record.
    pub(super) fn is_copy(&self, ty: &Type) -> bool {
        self.is_plain(ty) || matches!(self.schema.base(ty), Type::Entity(_))
    }

    pub(super) fn untyped_alias(&self, id: TypeId) -> TokenStream {
        let docs = self.type_docs(id, "extensible, and with no choices in this schema");
        let name = ident(&self.names.named_type(id).rust);
        quote!(#docs pub type #name = rt::Value;)
    }
}

pub(super) fn optional(is_optional: bool, ty: TokenStream) -> TokenStream {
    if is_optional { quote!(Option<#ty>) } else { ty }
}

/// The lint for a type that the schema nests deeply.
pub(super) fn complexity(ty: &TokenStream) -> Option<&'static str> {
    let is_opening = |token: &proc_macro2::TokenTree| matches!(token, proc_macro2::TokenTree::Punct(punct) if punct.as_char() == '<');
    (ty.clone().into_iter().filter(is_opening).count() > 4).then_some("clippy::type_complexity")
}
