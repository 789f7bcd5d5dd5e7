//! One line for each type, which the runtime makes `Serialize` and `Deserialize` of.

use super::{Emitter, ident};
use crate::ir::{Definition, Type, TypeId};
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn serde_file(&self) -> TokenStream {
        let types = self.subset.types.iter().filter(|&&id| !self.schema.has_no_choices(id));
        let types = types.map(|&id| self.type_serde(id));
        let entities = self.subset.entities.iter().map(|&id| {
            let record = ident(&self.names.entity(id).rust);
            let view = ident(&self.names.entity(id).view);
            quote!(rt::with_serde!(entity #record, #view);)
        });
        quote! {
            rt::with_serde!(needs_the_feature);
            #(#types)*
            #(#entities)*
        }
    }

    fn type_serde(&self, id: TypeId) -> TokenStream {
        let name = ident(&self.names.named_type(id).rust);
        // A reference means nothing without its model.
        let mut lines = match self.schema.reachable_entities(&Type::Named(id)).is_empty() {
            true => quote!(rt::with_serde!(both_ways #name);),
            false => quote!(rt::with_serde!(one_way #name);),
        };
        if let Definition::Select(_) = self.schema[id].definition {
            let view = ident(&self.names.named_type(id).view);
            let lifetime = self.select_borrows(id).then(|| quote!(<'_>));
            lines.extend(quote!(rt::with_serde!(select_view #view #lifetime);));
        }
        lines
    }
}
