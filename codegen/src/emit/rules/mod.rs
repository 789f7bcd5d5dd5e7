//! One Rust function for each rule, derived attribute, computed bound and algorithm.

mod expression;
mod function;
mod mapping;
mod statement;

use super::markdown::doc;
use super::tables::with;
use super::{Emitter, Layout, Target, allow, ident};
use crate::ir::*;
use crate::plan::bodies::{self, Code, Entry};
use crate::plan::config::Rules;
use crate::plan::names::Namespace;
use function::Function;
use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::quote;

impl<'a> Emitter<'a> {
    pub(super) fn rule_entries(&self) -> Vec<Entry<'a>> {
        match self.config.rules {
            Rules::Off => Vec::new(),
            _ => bodies::all(self.schema, &self.subset),
        }
    }

    pub(super) fn functions(&self) -> impl Iterator<Item = AlgorithmId> {
        let is_wanted =
            |id: &AlgorithmId| self.subset.is_whole || self.subset.algorithms.contains(id);
        let is_compiled = self.config.rules == Rules::Compiled;
        self.schema
            .algorithm_ids()
            .filter(move |&id| is_compiled && self.schema[id].kind != AlgorithmKind::Rule)
            .filter(is_wanted)
    }

    /// Each file of rules is a module, since modules are what rustc compiles side by side.
    pub(super) fn rule_index(&self, layout: &Layout<'_>) -> TokenStream {
        let paths: Vec<_> = layout.paths_in("rules").collect();
        let modules: Vec<_> = paths
            .iter()
            .map(|path| ident(&path["rules/".len()..path.len() - ".rs".len()]))
            .collect();
        let functions = layout.includes("functions");
        let functions =
            (!functions.is_empty()).then(|| quote!(mod functions { use super::*; #functions }));
        let mapping = matches!(self.target, Target::Earlier(_)).then(|| {
            quote!(
                pub(super) mod mapping {
                    use super::*;
                    include!("mapping.rs");
                }
            )
        });
        quote! {
            use super::tables::*;
            pub(super) const BODIES: &[&[Body]] = &[#(#modules::BODIES),*];
            #functions
            #mapping
            #(mod #modules { use super::*; include!(#paths); })*
        }
    }

    pub(super) fn rule_file(&self, entries: &[Entry<'_>]) -> TokenStream {
        let mut taken = Namespace::of_rules();
        let mut rows = Vec::new();
        let mut functions = Vec::new();
        for entry in entries {
            let name = &entry.name;
            let sort = ident(entry.sort.constructor());
            let rust = ident(&taken.claim(entry.name.to_snake_case()));
            let function = match entry.code {
                _ if self.config.rules == Rules::Stubs => {
                    quote!(fn #rust(cx: &Context<'_>, _this: Val) -> Val { cx.stub() })
                }
                Code::Expression(body) => Function::of_expression(self, &rust, body),
                Code::GlobalRule(id) => Function::of_global_rule(self, &rust, id),
            };
            let is_compiled = self.config.rules == Rules::Compiled;
            let suspect = (is_compiled && entry.is_suspect).then(|| quote!(.doubtful()));
            let docs = doc([format!("`{name}`")]);
            let texts = entry.texts().filter(|_| !self.config.hides_source);
            let quotes = with(quote!(quoting), texts.map(|text| quote!(#text)));
            let unproven = (is_compiled && entry.is_unproven).then(|| quote!(.unproven()));
            let sized = (is_compiled && entry.is_sized_by_function).then(|| quote!(.sizing()));
            rows.push(quote!(Body::#sort(#name, #rust) #suspect #quotes #unproven #sized));
            functions.push(quote!(#docs #function));
        }

        quote! {
            pub(super) const BODIES: &[Body] = &[#(#rows),*];
            #(#functions)*
        }
    }

    pub(super) fn function(&self, id: AlgorithmId) -> TokenStream {
        let docs = doc([format!("`{}`", self.schema[id].declared.name)]);
        let unused = allow((!self.subset.algorithms.contains(&id)).then_some("dead_code"));
        let function = Function::of_algorithm(self, id);
        quote!(#docs #unused #function)
    }
}
