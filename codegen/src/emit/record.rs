//! The struct that creates and changes an entity's instances.

use super::hooks::those;
use super::markdown::doc;
use super::rust_type::{complexity, optional};
use super::{Emitter, allow, ident, placeholder};
use crate::ir::{AttributeId, Definition, EntityId, Type};
use crate::plan::hooks::Site;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// An attribute, and the name of its field.
type Field = (AttributeId, Ident);

impl Emitter<'_> {
    pub(super) fn record(&self, id: EntityId) -> TokenStream {
        let name = ident(&self.names.entity(id).rust);
        let fields = self.record_fields(id);
        let is_abstract = self.schema[id].is_abstract;

        let declaration = self.record_struct(id, &name, &fields);
        let constructor = (!is_abstract).then(|| self.constructor(&name, &fields));
        let concrete = (!is_abstract).then(|| quote!(impl rt::Concrete for #name {}));
        let lineage = self.schema[id].lineage.iter().map(|&id| ident(&self.names.entity(id).rust));
        let selects = self.select_memberships(id);
        let entity = self.entity_impl(id, &name, &fields);
        quote! {
            #declaration
            #constructor
            #concrete
            rt::is_a!(#name; #(#lineage),*);
            #selects
            #entity
        }
    }

    fn record_fields(&self, id: EntityId) -> Vec<Field> {
        let in_record = self.schema.fields(id);
        let members = self.names.members(self.schema, id).iter();
        let members = members.filter(|(member, _)| in_record.contains(member));
        members.map(|(member, name)| (member.effective, ident(name))).collect()
    }

    fn record_struct(&self, id: EntityId, name: &Ident, fields: &[Field]) -> TokenStream {
        let schema = self.schema;
        let declarations = fields.iter().enumerate().map(|(place, (attribute, field))| {
            let added = self.field_attributes(Site::Record(id), place);
            let docs = self.attribute_docs(*attribute);
            let ty = optional(schema.is_optional(*attribute), self.owned(&schema[*attribute].ty));
            let lints = allow(complexity(&ty));
            quote!(#docs #lints #added pub #field: #ty,)
        });
        let is_abstract = schema[id].is_abstract;
        let marker = is_abstract.then(|| quote!(_abstract: rt::Abstract,));
        let needs_nothing = fields.iter().all(|(attribute, _)| schema.is_optional(*attribute));
        let traits =
            [("Clone", true), ("Default", !is_abstract && needs_nothing), ("PartialEq", true)];
        let derives = self.derives(Site::Record(id), &those(&traits), &["Debug"]);
        let docs = self.entity_docs(id);
        quote! {
            #docs
            #derives
            pub struct #name { #(#declarations)* #marker }
        }
    }

    fn entity_impl(&self, id: EntityId, name: &Ident, fields: &[Field]) -> TokenStream {
        let view = ident(&self.names.entity(id).view);
        let table = ident(&self.names.entity(id).table);
        let fields = fields.iter().map(|(_, field)| field);
        let marker = self.schema[id].is_abstract.then(|| quote!(; _abstract));
        quote!(rt::entity!(#name, #view, Schema, tables::#table; #(#fields),* #marker);)
    }

    fn constructor(&self, name: &Ident, fields: &[Field]) -> TokenStream {
        let mut parameters = Vec::new();
        let mut values = Vec::new();
        let mut lints = Vec::new();
        for (attribute, field) in fields {
            if self.schema.is_optional(*attribute) {
                values.push(quote!(#field: None));
                continue;
            }
            let (ty, value) = self.argument(&self.schema[*attribute].ty, field);
            lints.extend(complexity(&ty));
            lints.extend(placeholder(&field.to_string()));
            parameters.push(quote!(#field: #ty));
            values.push(value.map_or(quote!(#field), |value| quote!(#field: #value)));
        }

        if parameters.len() > 7 {
            lints.push("clippy::too_many_arguments");
        }
        let docs = doc(["Takes the required attributes. The optional ones are `None`."]);
        let lints = allow(std::collections::BTreeSet::from_iter(lints));

        quote! {
            impl #name {
                #docs
                #[inline]
                #lints
                pub fn new(#(#parameters),*) -> Self {
                    Self { #(#values),* }
                }
            }
        }
    }

    /// The type that `new` takes for a field, and how that becomes the field's, if it is not the same.
    fn argument(&self, ty: &Type, name: &Ident) -> (TokenStream, Option<TokenStream>) {
        if let Some((loose, conversion)) = self.loose(ty) {
            return (loose, Some(quote!(#conversion(#name))));
        }
        if let Type::Aggregate(aggregate) = ty
            && let Some((loose, conversion)) =
                self.loose(&aggregate.element).filter(|_| !aggregate.optional)
        {
            return (
                quote!(impl IntoIterator<Item = #loose>),
                Some(quote!(#name.into_iter().map(#conversion).collect())),
            );
        }
        (self.owned(ty), None)
    }

    fn loose(&self, ty: &Type) -> Option<(TokenStream, TokenStream)> {
        let owned = self.owned(ty);
        match ty {
            Type::Entity(id) => {
                let entity = ident(&self.names.entity(*id).rust);
                Some((quote!(rt::Id<impl rt::IsA<#entity>>), quote!(rt::Id::upcast)))
            }
            Type::Named(id) if !matches!(self.schema[*id].definition, Definition::Defined(_)) => {
                None
            }
            Type::Named(_) | Type::String(_) => {
                Some((quote!(impl Into<#owned>), quote!(Into::into)))
            }
            _ => None,
        }
    }
}
