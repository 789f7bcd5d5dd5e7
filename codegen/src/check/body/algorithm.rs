//! Functions, procedures, constants and global rules.

use super::mismatch::Need;
use super::{Resolver, failure};
use crate::check::scopes::{ScopeId, duplicate};
use crate::check::types::{build_type, innermost_name};
use crate::check::{Checker, Item};
use crate::ir::*;
use express_parser::ast::{self, Declaration};
use std::collections::HashMap;

/// Enough of every algorithm for calls to it to be checked.
pub fn declare_signature(checker: &mut Checker<'_>, id: AlgorithmId) {
    let located = &checker.scopes.declarations[checker.algorithms[id.0].0];
    let (parameters, returns) = signature(located.ast);
    checker.schema[id].returns =
        returns.map_or(Type::Generic, |ty| quiet_outline(checker, located.inner, ty));
    for parameter in parameters {
        let ty = quiet_outline(checker, located.inner, &parameter.ty);
        let is_var = parameter.is_var && returns.is_none();
        let variable = VariableId(checker.schema.variables.len());
        let name = parameter.name.text.clone();
        checker.schema.variables.push(Variable {
            name,
            ty,
            place: Some((checker.scopes.source(located.inner).clone(), parameter.name.span)),
            owner: Some(id),
            is_var_parameter: is_var,
            is_cell: is_var,
        });
        checker.schema[id].parameters.push(variable);
    }
}

pub(super) fn signature(declaration: &Declaration) -> (&[ast::Parameter], Option<&ast::Type>) {
    match declaration {
        Declaration::Constant(constant) => (&[], Some(&constant.ty)),
        Declaration::Algorithm(ast::Algorithm {
            parameters,
            kind: ast::AlgorithmKind::Function { returns },
            ..
        }) => (parameters, Some(returns)),
        Declaration::Algorithm(algorithm) => (&algorithm.parameters, None),
        _ => (&[], None),
    }
}

pub fn quiet_outline(checker: &Checker<'_>, scope: ScopeId, written: &ast::Type) -> Type {
    let named = match innermost_name(written).and_then(|name| checker.item(scope, name)) {
        Some(Item::Entity(entity)) => Type::Entity(entity),
        Some(Item::Type(named)) => Type::Named(named),
        _ => Type::Generic,
    };
    build_type(written, named, &mut |_| Bound::Open)
}

impl Resolver<'_, '_> {
    pub(super) fn algorithm(&mut self, id: AlgorithmId) {
        let located = &self.checker.scopes.declarations[self.checker.algorithms[id.0].0];
        let outer = (
            self.scope,
            self.algorithm.replace(id),
            self.names.len(),
            self.defect.take(),
            self.suspect.take(),
        );
        self.scope = located.inner;

        let mut body = self.head(id, located.ast);
        let mut clauses = Vec::new();
        match located.ast {
            Declaration::Constant(ast::Variable { value: Some(value), .. }) => {
                body.push(self.returned(value))
            }
            Declaration::Algorithm(algorithm) => {
                for &child in self.index.children.get(&id).into_iter().flatten() {
                    self.algorithm(child);
                }
                body.extend(self.statements(&algorithm.body));
                match &algorithm.kind {
                    ast::AlgorithmKind::Rule { rules, .. } => {
                        clauses = self.rules(&algorithm.name, rules)
                    }
                    ast::AlgorithmKind::Function { .. } => {
                        self.require_a_return(&algorithm.name, &body)
                    }
                    ast::AlgorithmKind::Procedure => {}
                }
            }
            _ => {}
        }

        if let Some(defect) = self.defect.take() {
            let failure = failure(&format!("in {}, {defect}", self.schema()[id].declared.name));
            for clause in &mut clauses {
                clause.body.expression = failure.clone();
            }
            body = if clauses.is_empty() { vec![Statement::Return(failure)] } else { Vec::new() };
        }

        let algorithm = &mut self.checker.schema[id];
        algorithm.suspect = self
            .suspect
            .take()
            .or_else(|| clauses.iter().find_map(|clause| clause.body.suspect.clone()));
        algorithm.body = body;
        algorithm.clauses = clauses;
        self.names.truncate(outer.2);
        self.scope = outer.0;
        self.algorithm = outer.1;
        self.defect = outer.3;
        self.suspect = outer.4;
        self.hoist(id);
    }

    fn require_a_return(&mut self, name: &ast::Name, body: &[Statement]) {
        if self.defect.is_none() && body.iter().all(|statement| statement.results().is_empty()) {
            self.defect(
                name.span,
                format!("`{}` has no RETURN, so it gives no value", name.text),
                None,
            );
        } else if self.defect.is_none() {
            self.check_every_path_returns(name, body);
        }
    }

    /// Brings the parameters, populations and locals into scope, and returns what sets them up.
    fn head(&mut self, id: AlgorithmId, declaration: &Declaration) -> Vec<Statement> {
        let (written, returns) = signature(declaration);
        let parameters = self.schema()[id].parameters.clone();
        let (locals, entities) = match declaration {
            Declaration::Algorithm(ast::Algorithm {
                locals,
                kind: ast::AlgorithmKind::Rule { entities, .. },
                ..
            }) => (&locals[..], &entities[..]),
            Declaration::Algorithm(algorithm) => (&algorithm.locals[..], &[][..]),
            _ => (&[][..], &[][..]),
        };
        let mut seen = HashMap::new();
        for name in written
            .iter()
            .map(|parameter| &parameter.name)
            .chain(locals.iter().map(|local| &local.name))
        {
            if let Some(first) = seen.insert(name.key(), name) {
                self.checker.diagnostics.push(duplicate(
                    self.checker.scopes.source(self.scope),
                    first,
                    name,
                ));
            }
        }
        for name in entities {
            self.bind_population(name);
        }
        let first = self.names.len();
        let mut variables = parameters.clone();
        for local in locals {
            self.check_label(&local.ty);
            variables.push(
                self.declare_variable(
                    &local.name,
                    quiet_outline(self.checker, self.scope, &local.ty),
                ),
            );
        }
        for &variable in &variables {
            self.bind(variable);
        }
        // Bounds may name any of the variables, so types are completed once all are in scope.
        let types = written
            .iter()
            .map(|parameter| &parameter.ty)
            .chain(locals.iter().map(|local| &local.ty));
        for (index, (ty, &variable)) in types.zip(&variables).enumerate() {
            let ty = self.local_type(ty);
            self.names[first + index].1.ty = ty.clone();
            self.checker.schema[variable].ty = ty;
        }
        if let Some(written) = returns {
            self.check_label(written);
            self.checker.schema[id].returns = self.local_type(written);
        }

        let mut setup: Vec<Statement> =
            parameters.iter().filter_map(|&parameter| self.conform_parameter(parameter)).collect();
        for (local, &variable) in locals.iter().zip(&variables[parameters.len()..]) {
            let ty = self.schema()[variable].ty.clone();
            let value = match &local.value {
                Some(value) => self.fitted(value, &ty, Need::Variable(variable)),
                None => unset_array(&ty),
            };
            setup.push(Statement::Let(variable, self.conformed(value, &ty)));
        }
        setup
    }

    fn bind_population(&mut self, name: &ast::Name) {
        let Some(Item::Entity(entity)) = self.checker.item(self.scope, name) else {
            let help =
                self.checker.suggest(&name.text, self.checker.scopes.visible_names(self.scope));
            self.defect(name.span, format!("cannot find entity `{}`", name.text), help);
            return;
        };
        let variable =
            self.declare_variable(name, Type::aggregate(AggregateKind::Set, Type::Entity(entity)));
        self.bind(variable);
        self.populations.push((variable, entity));
        if let Some(rule) = self.algorithm {
            self.checker.schema[rule].subjects.push(entity);
        }
    }

    /// An argument keeps its own TYPE and its own bounds, save that an array's may be declared.
    fn conform_parameter(&mut self, variable: VariableId) -> Option<Statement> {
        let ty = self.schema()[variable].ty.clone();
        let Type::Aggregate(aggregate) = self.schema().base(&ty).clone() else { return None };
        let mut value = self.conformed(Operation::Variable(variable).into(), &ty);
        if aggregate.kind != AggregateKind::Array {
            value.operands.truncate(1);
        }
        let is_changed =
            aggregate.kind != AggregateKind::Any && !self.schema()[variable].is_var_parameter;
        is_changed.then_some(Statement::Let(variable, value))
    }

    /// Sets up the locals that are needed before their turn, and only the parameters and populations that are used.
    fn hoist(&mut self, id: AlgorithmId) {
        let schema = &mut self.checker.schema;
        let is_of_parameter = |statement: &&Statement| matches!(statement, Statement::Let(variable, _) if schema[id].parameters.contains(variable));
        let count = schema[id].body.iter().take_while(is_of_parameter).count();
        let mut first: Vec<Statement> = schema[id].body.drain(..count).collect();
        let mut used = Uses::of_algorithm(schema, &schema[id]).variables;
        let mut pending = vec![id];
        let mut early = std::collections::BTreeSet::new();
        while let Some(parent) = pending.pop() {
            for &child in self.index.children.get(&parent).into_iter().flatten() {
                early.extend(Uses::of_algorithm(schema, &schema[child]).variables);
                pending.push(child);
            }
        }

        used.extend(&early);
        let populations =
            self.populations.extract_if(.., |(variable, _)| schema[*variable].owner == Some(id));
        first.extend(populations.map(|(variable, entity)| {
            Statement::Let(variable, Operation::Population(entity).into())
        }));
        first.retain(
            |statement| matches!(statement, Statement::Let(variable, _) if used.contains(variable)),
        );

        let mut unset = Vec::new();
        for statement in &mut schema[id].body {
            for value in statement.expressions() {
                early.extend(Uses::of_expression(value).variables);
            }
            if let Statement::Let(variable, value) = statement
                && early.contains(variable)
            {
                unset.push(Statement::Let(*variable, Literal::Indeterminate.into()));
                *statement = Statement::Assign {
                    variable: *variable,
                    path: Vec::new(),
                    value: value.clone(),
                };
            }
        }
        schema[id].body.splice(..0, unset.into_iter().chain(first));
    }
}

/// An array variable has its places from the start, so that its elements can be assigned.
fn unset_array(ty: &Type) -> Expression {
    let unset = || Expression::from(Literal::Indeterminate);
    let Type::Aggregate(aggregate) = ty else { return unset() };
    let (AggregateKind::Array, Some((low, high))) = (aggregate.kind, &aggregate.bounds) else {
        return unset();
    };
    let span =
        Operation::Binary(BinaryOperator::Subtract).of([high.to_expression(), low.to_expression()]);
    let count = Operation::Binary(BinaryOperator::Add).of([span, Literal::Integer(1).into()]);
    Operation::Repeated.of([unset_array(&aggregate.element), count])
}
