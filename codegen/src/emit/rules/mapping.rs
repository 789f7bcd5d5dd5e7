//! A mapping's blocks as tables, with a function for each expression.

use super::function::Function;
use crate::emit::{Emitter, ident};
use crate::ir::Expression;
use crate::ir::mapping::{Action, Block, Left, Mapping};
use crate::plan::names::Namespace;
use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::quote;

/// The functions so far, and their names.
struct Functions(Vec<TokenStream>, Namespace);

impl Emitter<'_> {
    pub(in crate::emit) fn mapping_file(&self) -> TokenStream {
        let mapping = &self.schema.mapping;
        let mut functions = Functions(Vec::new(), Namespace::of_rules());
        let blocks: Vec<_> =
            mapping.blocks.iter().map(|block| self.mapping_block(block, &mut functions)).collect();
        let reasons = mapping.reports.iter().map(|(name, reason)| quote!((#name, #reason)));
        let description = mapping.description.as_ref().map(|(value, reason)| {
            let name = ident(&functions.1.claim("header_description".to_owned()));
            functions.0.push(Function::of_expression(self, &name, value));
            let label = Mapping::DESCRIPTION_LABEL;
            quote!(pub const DESCRIPTION: (Body, &str) = (Body::rule(#label, #name), #reason);)
        });
        let functions = functions.0;
        quote! {
            pub const BLOCKS: &[Block] = &[#(#blocks),*];
            pub const REASONS: &[(&str, &str)] = &[#(#reasons),*];
            #description
            #(#functions)*
        }
    }

    fn mapping_block(&self, block: &Block, functions: &mut Functions) -> TokenStream {
        let schema = self.schema;
        let subject = block.subject_name(schema);
        let mut body = |action: Option<&Action>, purpose: &str, expression: &Expression| {
            let label = block.label(schema, action);
            let name = ident(&functions.1.claim(format!("{subject}_{purpose}").to_snake_case()));
            functions.0.push(Function::of_expression(self, &name, expression));
            quote!(Body::rule(#label, #name))
        };
        let guard = block.guard.as_ref().map(|guard| body(None, "when", guard)).into_iter();
        let entry = |action: &Action| {
            let (variant, arguments) = match action {
                Action::Become(name) => ("Become", vec![quote!(#name)]),
                Action::Move(target, source) => {
                    let source = schema.qualified_name(*source);
                    ("Move", vec![quote!(#target), quote!(#source)])
                }
                Action::Assign(target, value) => {
                    ("Assign", vec![quote!(#target), body(Some(action), target, value)])
                }
                Action::Item(old, new) => ("Item", vec![quote!(#old), quote!(#new)]),
                Action::Leave(left, reason) => {
                    let reason = reason.as_ref().map_or(quote!(None), |text| quote!(Some(#text)));
                    let name = match left {
                        Left::Whole => return quote!(Action::LeaveSelf(#reason)),
                        Left::Item(item) => item.clone(),
                        Left::Attribute(id) => schema.qualified_name(*id),
                    };
                    ("Leave", vec![quote!(#name), reason])
                }
                Action::Replace(value) => ("Replace", vec![body(Some(action), "becomes", value)]),
                Action::Create(value) => ("Create", vec![body(Some(action), "creates", value)]),
                Action::Omit(id, reason) => {
                    let name = schema.qualified_name(*id);
                    ("Omit", vec![quote!(#name), quote!(#reason)])
                }
                Action::DropEntity(reason) => ("DropEntity", vec![quote!(#reason)]),
            };
            let variant = ident(variant);
            quote!(Action::#variant(#(#arguments),*))
        };
        let actions: Vec<_> = block.actions.iter().map(entry).collect();
        quote!(Block::new(#subject, &[#(#actions),*]) #(.when(#guard))*)
    }
}
