//! A SELECT as an enum for views.

use super::hooks::those;
use super::markdown::doc;
use super::select::{Choice, reads};
use super::{Emitter, ident};
use crate::ir::{Type, TypeId};
use crate::plan::hooks::Site;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn borrowed_select(&self, id: TypeId, choices: &[Choice<'_>]) -> TokenStream {
        let names = self.names.named_type(id);
        let name = ident(&names.view);
        let view = self.select_view(id);
        let table = ident(&names.table);
        let docs = doc([format!("A value of [`{}`] in a model.", names.rust)]);
        let variants = self.variants(Site::SelectView(id), choices, |ty| self.borrowed(ty));
        let reads = reads(choices);
        let type_names =
            choices.iter().map(|Choice { name, variant, .. }| quote!(Self::#variant(_) => #name));
        let (entities, values): (Vec<_>, Vec<_>) =
            choices.iter().partition(|choice| matches!(choice.ty, Type::Entity(_)));
        let as_instance = as_instance(&entities, !values.is_empty());
        let to_value = to_value(&values, !entities.is_empty());

        let plain_values = self.plain_values(choices);
        let has_text =
            values.iter().any(|choice| matches!(self.schema.base(&choice.ty), Type::String(_)));

        let borrows = self.select_borrows(id);
        let elided = if borrows { quote!(#name<'_>) } else { quote!(#name) };
        let (lifetime, inherent) = match !entities.is_empty() || has_text {
            true => (Some(quote!(<'m>)), &view),
            false => (None, &elided),
        };
        let lists: Vec<_> = values.iter().filter(|choice| self.is_list(&choice.ty)).collect();
        let traits = [("Clone", true), ("Copy", lists.is_empty()), ("Debug", true)];
        let derives = self.derives(Site::SelectView(id), &those(&traits), &["PartialEq"]);
        let owned = ident(&names.rust);
        let list_variants = lists.iter().map(|choice| &choice.variant);
        quote! {
            #docs
            #derives
            pub enum #view { #variants }

            impl #lifetime #inherent {
                /// The name of the choice, as the schema spells it.
                #[inline]
                pub fn type_name(&self) -> &'static str {
                    match self { #(#type_names),* }
                }

                /// The value with the name of its type, or the reference.
                #[inline]
                pub fn to_value(&self) -> rt::Value {
                    #to_value
                }

                #as_instance
                #plain_values
            }

            rt::select_view!(#elided, #name, #owned #(, #list_variants)*);

            impl<'m> rt::FromValue<'m> for #view {
                #[inline]
                fn from_value(value: rt::ValueRef<'m>, place: rt::Place<'m>) -> Option<Self> {
                    let choice = rt::ChoiceRef::new(&tables::#table, value, place)?;
                    #reads
                }

                #[inline]
                fn owned(&self) -> rt::Value {
                    self.to_value()
                }
            }
        }
    }

    fn is_list(&self, ty: &Type) -> bool {
        matches!(self.schema.base(ty), Type::Aggregate(_))
    }

    /// `as_real` and its like, each if some choice has such a value.
    fn plain_values(&self, choices: &[Choice<'_>]) -> TokenStream {
        let method = |sort: &Plain| {
            let arms = choices.iter().filter_map(|Choice { variant, ty, .. }| {
                let is_item = self.is_plain(ty) && self.schema.items(ty).is_some();
                let value = sort.conversion(self.schema.base(ty), is_item)?;
                Some(quote!(Self::#variant(value) => #value,))
            });
            let arms: Vec<_> = arms.collect();
            let others = (arms.len() < choices.len()).then(|| quote!(_ => None,));
            let (name, returns, what) = sort.method();
            let docs = doc([format!("The value, if it is {what}.")]);
            (!arms.is_empty()).then(|| {
                quote! {
                    #docs
                    #[inline]
                    pub fn #name(&self) -> Option<#returns> {
                        match *self { #(#arms)* #others }
                    }
                }
            })
        };
        use Plain::{Boolean, Integer, Item, Logical, Real, Text};
        [Real, Integer, Text, Boolean, Logical, Item].iter().filter_map(method).collect()
    }
}

enum Plain {
    Real,
    Integer,
    Text,
    Boolean,
    Logical,
    Item,
}

impl Plain {
    /// Its name, what it returns, and that in words.
    fn method(&self) -> (TokenStream, TokenStream, &'static str) {
        match self {
            Self::Real => (quote!(as_real), quote!(f64), "a real or an integer"),
            Self::Integer => (quote!(as_integer), quote!(i64), "an integer"),
            Self::Text => (quote!(as_str), quote!(&'m str), "a string"),
            Self::Boolean => (quote!(as_bool), quote!(bool), "true or false"),
            Self::Logical => (quote!(as_logical), quote!(rt::Logical), "a logical or a boolean"),
            Self::Item => (quote!(as_item), quote!(&'static str), "an enumeration's item"),
        }
    }

    fn conversion(&self, base: &Type, is_item: bool) -> Option<TokenStream> {
        Some(match (self, base) {
            (Self::Real, Type::Real | Type::Number)
            | (Self::Integer, Type::Integer)
            | (Self::Text, Type::String(_))
            | (Self::Boolean, Type::Boolean)
            | (Self::Logical, Type::Logical) => quote!(Some(value)),
            (Self::Real, Type::Integer) => quote!(Some(value as f64)),
            (Self::Integer, Type::Number) => quote!(rt::whole(value)),
            (Self::Boolean, Type::Logical) => quote!(value.to_bool()),
            (Self::Logical, Type::Boolean) => quote!(Some(value.into())),
            (Self::Item, _) if is_item => quote!(Some(rt::Enumeration::name(value))),
            _ => return None,
        })
    }
}

fn as_instance(entities: &[&Choice<'_>], has_values: bool) -> Option<TokenStream> {
    let variants = entities.iter().map(|choice| &choice.variant);
    let others = has_values.then(|| quote!(_ => None,));
    (!entities.is_empty()).then(|| {
        quote! {
            /// The instance, if the choice is an entity.
            #[inline]
            pub fn as_instance(&self) -> Option<rt::Instance<'m>> {
                match self { #(Self::#variants(view) => Some(rt::View::as_instance(view)),)* #others }
            }
        }
    })
}

/// The body of a view's `to_value`.
fn to_value(values: &[&Choice<'_>], has_entities: bool) -> TokenStream {
    let reference = quote!(rt::FromValue::owned(&self.as_instance()));
    if values.is_empty() {
        return reference;
    }
    let arms = values.iter().map(|Choice { name, variant, .. }| {
        quote!(Self::#variant(value) => rt::typed_view(#name, value),)
    });
    let others = has_entities.then(|| quote!(_ => #reference));
    quote!(match self { #(#arms)* #others })
}
