//! One Rust function for each rule, derived attribute, computed bound and algorithm.

mod expression;
mod function;
mod statement;

use super::markdown::doc;
use super::tables::bound_name;
use super::{Emitter, Layout, allow, ident};
use crate::Rules;
use crate::ir::*;
use crate::names::Namespace;
use function::Function;
use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::quote;

/// A function that the runtime finds by name.
pub struct Entry<'a> {
    pub owner: &'a str,
    name: String,
    /// The constructor of its `Body`.
    sort: &'static str,
    code: Code<'a>,
}

enum Code<'a> {
    Expression(&'a Body),
    GlobalRule(AlgorithmId),
}

impl<'a> Emitter<'a> {
    pub(super) fn rule_entries(&self) -> Vec<Entry<'a>> {
        let (schema, subset, mut entries) = (self.schema, &self.subset, Vec::new());
        if self.config.rules == Rules::Off {
            return entries;
        }
        let entry = |owner: &'a Declared, name: String, sort, body| Entry {
            owner: &owner.name,
            name,
            sort,
            code: Code::Expression(body),
        };
        let rules = |owner: &'a Declared, rules: &'a [Rule]| {
            rules.iter().map(move |rule| {
                entry(owner, format!("{}.{}", owner.name, rule.declared.name), "rule", &rule.body)
            })
        };
        let bounds = |owner: &'a Declared, name: String, ty: &'a Type| {
            ty.computed_bounds().into_iter().zip(1..).map(move |(bound, place)| {
                entry(owner, bound_name(&name, place), "bound", &bound.body)
            })
        };
        for id in schema.entity_ids() {
            let owner = &schema[id].declared;
            for &attribute in &schema[id].attributes {
                entries.extend(bounds(
                    owner,
                    schema.qualified_name(attribute),
                    &schema[attribute].ty,
                ));
                if let (Role::Derived(body), true) =
                    (&schema[attribute].role, subset.attributes.contains(&attribute))
                {
                    entries.push(entry(owner, schema.qualified_name(attribute), "derive", body));
                }
            }
            entries
                .extend(rules(owner, &schema[id].rules).filter(|_| subset.entities.contains(&id)));
        }
        for id in schema.type_ids() {
            let owner = &schema[id].declared;
            entries.extend(
                schema.mentions(id).iter().flat_map(|ty| bounds(owner, owner.name.clone(), ty)),
            );
            entries.extend(rules(owner, &schema[id].rules).filter(|_| subset.types.contains(&id)));
        }
        for &id in subset.algorithms.iter().filter(|&&id| schema[id].kind == AlgorithmKind::Rule) {
            let name = &schema[id].declared.name;
            entries.push(Entry {
                owner: name,
                name: name.clone(),
                sort: "global",
                code: Code::GlobalRule(id),
            });
        }
        entries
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
        quote! {
            use super::tables::*;
            pub(super) const BODIES: &[&[Body]] = &[#(#modules::BODIES),*];
            #functions
            #(mod #modules { use super::*; include!(#paths); })*
        }
    }

    pub(super) fn rule_file(&self, entries: &[Entry<'_>]) -> TokenStream {
        let (mut taken, mut rows, mut functions) = (Namespace::of_rules(), Vec::new(), Vec::new());
        for entry in entries {
            let (name, sort, rust) =
                (&entry.name, ident(entry.sort), ident(&taken.claim(entry.name.to_snake_case())));
            let (function, suspect) = match entry.code {
                _ if self.config.rules == Rules::Stubs => {
                    (quote!(fn #rust(cx: &Context<'_>, _this: Val) -> Val { cx.stub() }), &None)
                }
                Code::Expression(body) => {
                    (Function::of_expression(self, &rust, &body.expression), &body.suspect)
                }
                Code::GlobalRule(id) => {
                    (Function::of_global_rule(self, &rust, id), &self.schema[id].suspect)
                }
            };
            let suspect = suspect
                .as_ref()
                .filter(|_| matches!(entry.sort, "rule" | "global"))
                .map(|reason| quote!(.suspect(#reason)));
            let docs = doc([format!("`{name}`")]);
            rows.push(quote!(Body::#sort(#name, #rust) #suspect));
            functions.push(quote!(#docs #function));
        }
        quote! {
            pub(super) const BODIES: &[Body] = &[#(#rows),*];
            #(#functions)*
        }
    }

    pub(super) fn function(&self, id: AlgorithmId) -> TokenStream {
        let docs = doc([format!("`{}`", self.schema[id].declared.name)]);
        let (unused, function) = (
            allow((!self.subset.algorithms.contains(&id)).then_some("dead_code")),
            Function::of_algorithm(self, id),
        );
        quote!(#docs #unused #function)
    }
}
