//! An enumeration: a fieldless enum.

use super::docs::alias;
use super::newtype::display;
use super::{Emitter, ident};
use crate::ir::{Declared, TypeId};
use crate::plan::hooks::Site;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn enumeration(&self, id: TypeId, items: &[Declared]) -> TokenStream {
        let names = self.names.named_type(id);
        let name = ident(&names.rust);
        let table = ident(&names.table);
        let docs = self.type_docs(id, "an enumeration");
        let variants: Vec<_> =
            self.names.variants(id, items).iter().map(|variant| ident(variant)).collect();
        let declarations =
            items.iter().zip(&variants).enumerate().map(|(place, (item, variant))| {
                let added = self.field_attributes(Site::Type(id), place);
                let docs =
                    self.member_docs(item, &format!("`.{}.`", item.name.to_ascii_uppercase()));
                // A search ignores case, so only a name with other letters needs an alias.
                let alias =
                    item.name.contains('_').then(|| alias(&item.name, &variant.to_string()));
                quote!(#docs #alias #added #variant)
            });
        let traits = ["Clone", "Copy", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
        let derives = self.derives(Site::Type(id), &traits, &[]);
        let display = display(&name, quote!(f.pad(rt::Enumeration::name(*self))));
        quote! {
            #docs
            #derives
            pub enum #name { #(#declarations),* }

            impl rt::Enumeration for #name {
                const TYPE: &'static rt::NamedType = &tables::#table;
                const ALL: &'static [Self] = &[#(Self::#variants),*];

                #[inline]
                fn position(self) -> usize {
                    self as usize
                }
            }

            impl<'m> rt::FromValue<'m> for #name {
                #[inline]
                fn from_value(value: rt::ValueRef<'m>, _: rt::Place<'m>) -> Option<Self> {
                    rt::enumeration(value)
                }

                #[inline]
                fn owned(&self) -> rt::Value {
                    rt::Field::to_value(self)
                }
            }

            impl std::str::FromStr for #name {
                type Err = rt::Error;

                #[inline]
                fn from_str(text: &str) -> rt::Result<Self> {
                    rt::parse_item(text)
                }
            }

            #display
        }
    }
}
