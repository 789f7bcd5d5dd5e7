//! One function: its signature, and the names of its variables.

use crate::emit::{Emitter, allow, ident, placeholder};
use crate::ir::*;
use crate::plan::names::Namespace;
use heck::ToSnakeCase;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use std::collections::BTreeSet;

pub(super) struct Function<'a> {
    pub emitter: &'a Emitter<'a>,
    pub lints: BTreeSet<&'static str>,
    /// The UNTIL condition of each open loop.
    pub untils: Vec<Option<TokenStream>>,
    used: BTreeSet<VariableId>,
    taken: Namespace,
    in_scope: Vec<Local>,
}

struct Local {
    variable: Option<VariableId>,
    claimed: String,
    name: Ident,
    /// Whether it is a `&Var` from the caller.
    is_borrowed: bool,
}

impl<'a> Function<'a> {
    fn new(emitter: &'a Emitter<'a>, uses: Uses) -> Self {
        let mut used = uses.variables;
        used.extend(uses.calls.iter().flat_map(|&callee| &emitter.schema[callee].captures));
        Self {
            emitter,
            lints: BTreeSet::new(),
            untils: Vec::new(),
            used,
            taken: Namespace::of_rules(),
            in_scope: Vec::new(),
        }
    }

    pub fn of_expression(
        emitter: &'a Emitter<'a>,
        name: &Ident,
        expression: &Expression,
    ) -> TokenStream {
        let uses = Uses::of_expression(expression);
        let this = ident(if uses.this { "this" } else { "_this" });
        let mut function = Self::new(emitter, uses);
        let body = function.expression(expression);
        let lints = allow(function.lints);
        let cx = ident(if mentions_context(body.clone()) { "cx" } else { "_cx" });
        quote!(#lints fn #name(#cx: &Context<'_>, #this: Val) -> Val { #body })
    }

    pub fn of_global_rule(emitter: &'a Emitter<'a>, name: &Ident, id: AlgorithmId) -> TokenStream {
        let rule = &emitter.schema[id];
        let mut function = Self::new(emitter, Uses::of_algorithm(emitter.schema, rule));
        let mut body: TokenStream =
            rule.body.iter().map(|statement| function.statement(statement, false)).collect();
        for clause in &rule.clauses {
            let label = &clause.declared.name;
            let condition = function.expression(&clause.body.expression);
            body.extend(quote!(cx.clause(#label, || #condition);));
        }
        let lints = allow(function.lints);
        quote!(#lints fn #name(cx: &Context<'_>, _this: Val) -> Val { #body UNSET })
    }

    pub fn of_algorithm(emitter: &'a Emitter<'a>, id: AlgorithmId) -> TokenStream {
        let schema = emitter.schema;
        let algorithm = &emitter.schema[id];
        let uses = Uses::of_algorithm(schema, algorithm);
        let calls_itself = uses.calls.contains(&id);
        let mut function = Self::new(emitter, uses);
        let is_read = |id: &VariableId| function.used.contains(id) || schema[*id].is_cell;
        let is_read: Vec<bool> = algorithm.parameters.iter().map(is_read).collect();
        let hands_all_on = algorithm.is_remembered || algorithm.is_resumable;
        function.used.extend(algorithm.parameters.iter().filter(|_| hands_all_on));

        let mut parameters = Vec::new();
        let mut names = Vec::new();
        let mut cells = TokenStream::new();
        for &variable in algorithm.parameters.iter().chain(&algorithm.captures) {
            let is_borrowed =
                schema[variable].is_var_parameter || schema[variable].owner != Some(id);
            let name = function.declare_as(variable, is_borrowed);
            parameters.push(if is_borrowed { quote!(#name: &Var) } else { quote!(#name: Val) });
            if !is_borrowed {
                cells.extend(function.cell_for(variable));
            }
            names.push(name);
        }

        let body = function.body(&algorithm.body);
        let call = match algorithm.kind {
            _ if algorithm.writes_captures => quote!(call_nested),
            AlgorithmKind::Procedure => quote!(call_procedure),
            _ if algorithm.is_remembered => quote!(call_remembered),
            _ => quote!(call),
        };

        let rust = emitter.names.algorithm(id);
        let padding = (names.len() == 1).then(|| quote!(UNSET));
        let own_name = &algorithm.declared.name;
        let key = algorithm.is_remembered.then(|| quote!(#own_name, [#(#names,)* #padding],));
        if parameters.len() >= 7 {
            function.lints.insert("clippy::too_many_arguments");
        }

        if calls_itself && !algorithm.is_resumable && passes_on_a_parameter(algorithm, id) {
            function.lints.insert("clippy::only_used_in_recursion");
        }
        let mut body = quote!(#cells #body);
        if algorithm.is_resumable {
            body = resumable(rust, &names, &is_read, body);
        }
        let lints = allow(function.lints);
        let name = ident(rust);
        quote! {
            #lints
            pub(super) fn #name(cx: &Context<'_>, #(#parameters),*) -> Val {
                cx.#call(#key || { #body })
            }
        }
    }

    pub fn declare(&mut self, variable: VariableId) -> Ident {
        self.declare_as(variable, false)
    }

    /// A variable that is declared again keeps its name. Any other gets one that hides nothing.
    fn declare_as(&mut self, variable: VariableId, is_borrowed: bool) -> Ident {
        if let Some(local) = self.in_scope.iter().find(|local| local.variable == Some(variable)) {
            return local.name.clone();
        }
        let claimed = self.taken.claim(self.emitter.schema[variable].name.to_snake_case());
        self.lints.extend(placeholder(&claimed));
        let name = ident(&if self.used.contains(&variable) {
            claimed.clone()
        } else {
            format!("_{claimed}")
        });
        self.in_scope.push(Local {
            variable: Some(variable),
            claimed,
            name: name.clone(),
            is_borrowed,
        });
        name
    }

    pub fn temporary(&mut self, name: &str) -> Ident {
        let claimed = self.taken.claim(name.to_owned());
        let name = ident(&claimed);
        self.in_scope.push(Local {
            variable: None,
            claimed,
            name: name.clone(),
            is_borrowed: false,
        });
        name
    }

    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.in_scope.len();
        let result = work(self);
        for local in self.in_scope.drain(outer..) {
            self.taken.release(&local.claimed);
        }
        result
    }

    /// Puts a parameter or a counter that is assigned to in a cell.
    pub fn cell_for(&self, variable: VariableId) -> TokenStream {
        let name = &self.local(variable).name;
        let is_needed = self.emitter.schema[variable].is_cell && self.used.contains(&variable);
        if is_needed { quote!(let #name = Var::new(#name);) } else { TokenStream::new() }
    }

    fn local(&self, variable: VariableId) -> &Local {
        self.in_scope
            .iter()
            .find(|local| local.variable == Some(variable))
            .expect("the checker declares each variable before its use")
    }

    pub fn name_of(&self, variable: VariableId) -> &Ident {
        &self.local(variable).name
    }

    pub fn read(&self, variable: VariableId) -> TokenStream {
        let name = self.name_of(variable);
        if self.emitter.schema[variable].is_cell { quote!(#name.get()) } else { quote!(#name) }
    }

    pub fn borrow(&self, variable: VariableId) -> TokenStream {
        let Local { name, is_borrowed, .. } = self.local(variable);
        if *is_borrowed { quote!(#name) } else { quote!(&#name) }
    }
}

/// A body that captures nothing, so that the runtime can run it again.
fn resumable(rust: &str, names: &[Ident], is_read: &[bool], body: TokenStream) -> TokenStream {
    let pattern =
        |(name, is_read): (&Ident, &bool)| if *is_read { quote!(#name) } else { quote!(_) };
    let patterns = names.iter().zip(is_read).map(pattern);
    quote! {
        cx.resumable(#rust, &[#(#names),*], &|cx, __given| {
            let &[#(#patterns),*] = __given else { return UNSET };
            #body
        })
    }
}

fn mentions_context(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => name == "cx",
        TokenTree::Group(group) => mentions_context(group.stream()),
        _ => false,
    })
}

/// Whether a call to itself hands on a parameter that the algorithm has no other use for.
fn passes_on_a_parameter(algorithm: &Algorithm, id: AlgorithmId) -> bool {
    fn reads(value: &Expression, parameter: VariableId, id: AlgorithmId) -> bool {
        let is_handed_on = |operand: &Expression| {
            value.operation == Operation::Call(id) && operand.operands.is_empty()
        };
        value.operation == Operation::Variable(parameter)
            || value
                .operands
                .iter()
                .any(|operand| !is_handed_on(operand) && reads(operand, parameter, id))
    }
    fn is_read(block: &[Statement], parameter: VariableId, id: AlgorithmId) -> bool {
        block
            .iter()
            .filter(|statement| !matches!(statement, Statement::Call(callee, _) if *callee == id))
            .any(|statement| {
                statement.expressions().iter().any(|value| reads(value, parameter, id))
                    || statement.blocks().iter().any(|inner| is_read(inner, parameter, id))
            })
    }
    !algorithm.parameters.iter().all(|&parameter| is_read(&algorithm.body, parameter, id))
}
