//! Which declarations the root takes in: those it can name, and those they need (ISO 10303-11, 11.4).
//!
//! A supertype brings no subtypes, and a select brings none of its entities: both lists are cut
//! down to what is there, as in a published long form.

use super::Extent;
use super::scopes::{DeclarationId, ScopeId, Scopes};
use express_parser::ast::*;

pub fn included(scopes: &Scopes<'_>, extent: Extent) -> Vec<bool> {
    if extent == Extent::Everything || !scopes.is_short_form() {
        return vec![true; scopes.declarations.len()];
    }
    let mut walker = Walker {
        scopes,
        included: vec![false; scopes.declarations.len()],
        pending: Vec::new(),
        scope: ScopeId(0),
    };
    let roots = [ScopeId(0)].into_iter().chain(scopes.of_mapping());
    for binding in roots.flat_map(|root| scopes.bindings(root)) {
        walker.include(binding.declaration);
    }

    while !walker.pending.is_empty() {
        while let Some(id) = walker.pending.pop() {
            walker.scope = scopes.declarations[id.0].inner;
            walker.declaration(scopes.declarations[id.0].ast);
        }
        for id in scopes.ids() {
            walker.follow_others(id);
        }
        if walker.pending.is_empty() {
            for id in scopes.ids() {
                walker.fill_emptied_select(id);
            }
        }
    }
    walker.included
}

struct Walker<'a> {
    scopes: &'a Scopes<'a>,
    included: Vec<bool>,
    pending: Vec<DeclarationId>,
    scope: ScopeId,
}

impl Walker<'_> {
    fn include(&mut self, id: DeclarationId) {
        if !std::mem::replace(&mut self.included[id.0], true) {
            self.pending.push(id);
        }
    }

    fn name(&mut self, name: &Name) {
        self.name_if(name, |_| true);
    }

    fn name_if(&mut self, name: &Name, wanted: impl Fn(&Declaration) -> bool) {
        if let Some(id) = self
            .scopes
            .find(self.scope, &name.text)
            .filter(|id| wanted(self.scopes.declarations[id.0].ast))
        {
            self.include(id);
        }
    }

    fn has(&self, scope: ScopeId, name: &Name) -> bool {
        self.scopes.find(scope, &name.text).is_some_and(|id| self.included[id.0])
    }

    /// A rule or a constraint comes when all that it is for has, and a local declaration with its algorithm.
    fn follow_others(&mut self, id: DeclarationId) {
        let located = &self.scopes.declarations[id.0];
        let follows = match (located.parent, located.ast) {
            (Some(parent), _) => self.included[parent.0],
            (_, Declaration::SubtypeConstraint(constraint)) => {
                self.has(located.scope, &constraint.entity)
            }
            (
                _,
                Declaration::Algorithm(Algorithm {
                    kind: AlgorithmKind::Rule { entities, .. },
                    ..
                }),
            ) => entities.iter().all(|entity| self.has(located.scope, entity)),
            _ => false,
        };
        if follows {
            self.include(id);
        }
    }

    /// A select with no choice left would make its attributes impossible to give, so it keeps them all.
    fn fill_emptied_select(&mut self, id: DeclarationId) {
        let located = &self.scopes.declarations[id.0];
        if let Declaration::Type(TypeDeclaration {
            underlying: Underlying::Select(choices), ..
        }) = located.ast
            && self.included[id.0]
            && !choices.extensible
            && choices.based_on.is_none()
            && !choices.items.iter().any(|item| self.has(located.scope, item))
        {
            self.scope = located.scope;
            for item in &choices.items {
                self.name(item);
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Constant(constant) => self.variable(constant),
            Declaration::SubtypeConstraint(constraint) => {
                for entity in &constraint.total_over {
                    self.name(entity);
                }
            }
            Declaration::Type(declaration) => {
                match &declaration.underlying {
                    Underlying::Concrete(ty) => self.ty(ty),
                    Underlying::Enumeration(choices) => {
                        if let Some(base) = &choices.based_on {
                            self.name(base);
                        }
                    }
                    Underlying::Select(choices) => {
                        if let Some(base) = &choices.based_on {
                            self.name(base);
                        }
                        for item in &choices.items {
                            self.name_if(item, |found| matches!(found, Declaration::Type(_)));
                        }
                    }
                }
                self.rules(&declaration.rules);
            }
            Declaration::Entity(entity) => {
                for supertype in &entity.supertypes {
                    self.name(supertype);
                }
                for attribute in &entity.attributes {
                    self.ty(&attribute.ty);
                    if let AttributeKind::Derived(value) = &attribute.kind {
                        self.expression(value);
                    }
                }
                self.rules(&entity.rules);
            }
            Declaration::Algorithm(algorithm) => {
                for parameter in &algorithm.parameters {
                    self.ty(&parameter.ty);
                }
                for local in &algorithm.locals {
                    self.variable(local);
                }
                self.statements(&algorithm.body);
                match &algorithm.kind {
                    AlgorithmKind::Function { returns } => self.ty(returns),
                    AlgorithmKind::Rule { rules, .. } => self.rules(rules),
                    AlgorithmKind::Procedure => {}
                }
            }
        }
    }

    fn rules(&mut self, rules: &[DomainRule]) {
        for rule in rules {
            self.expression(&rule.condition);
        }
    }

    fn variable(&mut self, variable: &Variable) {
        self.ty(&variable.ty);
        if let Some(value) = &variable.value {
            self.expression(value);
        }
    }

    fn ty(&mut self, ty: &Type) {
        match ty {
            Type::Named(name) => self.name(name),
            Type::String(Some(width)) | Type::Binary(Some(width)) => self.expression(&width.length),
            Type::Aggregate(aggregate) => {
                for bound in aggregate.bounds.iter().flat_map(|(low, high)| [low, high]) {
                    self.expression(bound);
                }
                self.ty(&aggregate.element);
            }
            _ => {}
        }
    }

    fn expression(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Call(name, _) => self.name(name),
            // A bare name that is also an entity's is an attribute or a variable.
            ExpressionKind::Name(name) => self.name_if(name, |found| {
                matches!(found, Declaration::Constant(_) | Declaration::Algorithm(_))
            }),
            ExpressionKind::Attribute(value, _) => {
                if let ExpressionKind::Name(name) = &value.kind {
                    self.name_if(name, |found| matches!(found, Declaration::Type(found) if !matches!(found.underlying, Underlying::Select(_))));
                }
            }
            _ => {}
        }
        for operand in expression.operands() {
            self.expression(operand);
        }
    }

    fn statements<'s>(&mut self, statements: impl IntoIterator<Item = &'s Statement>) {
        for statement in statements {
            let (expressions, inner): (Vec<&Expression>, Vec<&Statement>) = match &statement.kind {
                StatementKind::Null | StatementKind::Escape | StatementKind::Skip => continue,
                StatementKind::Assign { target, value } => (vec![target, value], Vec::new()),
                StatementKind::Return(value) => (value.iter().collect(), Vec::new()),
                StatementKind::Compound(body) => (Vec::new(), body.iter().collect()),
                StatementKind::Alias { target, body, .. } => (vec![target], body.iter().collect()),
                StatementKind::If { condition, then, otherwise } => {
                    (vec![condition], then.iter().chain(otherwise).collect())
                }
                StatementKind::Call { procedure, arguments } => {
                    self.name(procedure);
                    (arguments.iter().collect(), Vec::new())
                }
                StatementKind::Case { selector, actions, otherwise } => (
                    actions.iter().flat_map(|action| &action.labels).chain([selector]).collect(),
                    actions
                        .iter()
                        .map(|action| &action.statement)
                        .chain(otherwise.as_deref())
                        .collect(),
                ),
                StatementKind::Repeat(repeat) => {
                    let bounds = repeat.increment.iter().flat_map(|increment| {
                        [&increment.from, &increment.to].into_iter().chain(&increment.by)
                    });
                    (
                        bounds
                            .chain(&repeat.while_condition)
                            .chain(&repeat.until_condition)
                            .collect(),
                        repeat.body.iter().collect(),
                    )
                }
            };
            for expression in expressions {
                self.expression(expression);
            }
            self.statements(inner);
        }
    }
}
