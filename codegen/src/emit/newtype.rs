//! A defined type: a newtype over what is left when every defined type under it is looked through.

use super::hooks::those;
use super::rust_type::complexity;
use super::{Emitter, allow, ident};
use crate::ir::{Definition, Type, TypeId};
use crate::plan::hooks::Site;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn newtype(&self, id: TypeId, underlying: &Type) -> TokenStream {
        let name = ident(&self.names.named_type(id).rust);
        let base = self.schema.base(underlying);
        let inner = self.owned(base);

        let docs =
            self.type_docs(id, &self.type_link(&self.schema.type_text(underlying), underlying));
        let derives = self.derives(Site::Type(id), &self.newtype_traits(base), &[]);
        let lints = allow(complexity(&inner));
        let conversions = self.newtype_conversions(&quote!(#name), underlying);
        let display = (matches!(base, Type::String(_)) || self.is_plain(base))
            .then(|| display(&name, quote!(std::fmt::Display::fmt(&self.0, f))));
        let entry = self.named_entry_impl(id);
        quote! {
            #docs
            #derives
            #lints
            pub struct #name(pub #inner);

            #conversions
            #display

            impl std::ops::Deref for #name {
                type Target = #inner;

                #[inline]
                fn deref(&self) -> &Self::Target {
                    &self.0
                }
            }

            #entry

            impl rt::Field for #name {
                #[inline]
                fn to_value(&self) -> rt::Value {
                    rt::Field::to_value(&self.0)
                }

                #[inline]
                fn from_value(value: &rt::Value, model: &rt::AnyModel) -> Option<Self> {
                    Some(Self(rt::Field::from_value(value, model)?))
                }
            }
        }
    }

    fn newtype_traits(&self, base: &Type) -> Vec<&'static str> {
        let is_ordered = self.is_plain(base) || matches!(base, Type::String(_));
        let is_exact = is_ordered && !matches!(base, Type::Real | Type::Number);
        those(&[
            ("Clone", true),
            ("Copy", self.is_copy(base)),
            ("Debug", true),
            ("PartialEq", true),
            ("Eq", is_exact),
            ("PartialOrd", is_ordered),
            ("Ord", is_exact),
            ("Hash", is_exact),
        ])
    }

    /// To and from its base and the type that it is defined over, and from `&str`.
    fn newtype_conversions(&self, name: &TokenStream, underlying: &Type) -> TokenStream {
        let base = self.schema.base(underlying);
        let inner = self.owned(base);
        let is_text = matches!(base, Type::String(_));
        // In its own crate a program may have an impl for a foreign type, which this would overlap.
        let takes_any_text = is_text && self.target.is_crate();
        let mut impls = match takes_any_text {
            true => quote! {
                impl<_T: rt::Text> From<_T> for #name {
                    #[inline]
                    fn from(text: _T) -> Self {
                        Self(text.into())
                    }
                }
            },
            false => conversion(&inner, name, quote!(Self(value))),
        };
        impls.extend(conversion(name, &inner, quote!(value.0)));
        if let Type::Named(parent) = underlying
            && let Definition::Defined(_) = self.schema[*parent].definition
        {
            let parent = self.owned(underlying);
            impls.extend(conversion(&parent, name, quote!(Self(value.0))));
            impls.extend(conversion(name, &parent, quote!(Self(value.0))));
        }
        if is_text && !takes_any_text {
            impls.extend(conversion(&quote!(&str), name, quote!(Self(value.into()))));
        }
        impls
    }
}

fn conversion(from: &TokenStream, to: &TokenStream, body: TokenStream) -> TokenStream {
    let lints = allow(complexity(from));
    quote! {
        impl From<#from> for #to {
            #[inline]
            #lints
            fn from(value: #from) -> Self {
                #body
            }
        }
    }
}

pub(super) fn display(name: &proc_macro2::Ident, body: TokenStream) -> TokenStream {
    quote! {
        impl std::fmt::Display for #name {
            #[inline]
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                #body
            }
        }
    }
}
