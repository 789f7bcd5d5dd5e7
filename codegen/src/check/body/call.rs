//! Calls of the schema's own functions, and constructors.

use super::Resolver;
use super::algorithm::signature;
use super::mismatch::Need;
use crate::check::Item;
use crate::ir::*;
use express_parser::ast;

/// What the arguments of a call say of the callee's type labels.
#[derive(Default)]
struct Labels {
    /// Each label in lower case, with the argument that gave it and the type that it stands for.
    bound: Vec<(String, usize, Type)>,
}

impl Resolver<'_, '_> {
    pub(super) fn call(&mut self, name: &ast::Name, written: &[ast::Expression]) -> Expression {
        match self.checker.item(self.scope, name) {
            Some(Item::Algorithm(id)) if self.is_value(id) => self.function_call(id, name, written),
            _ if let Some(created) = self.creation(name, written) => created,
            Some(Item::Entity(entity)) => self.constructor(entity, name, written),
            None if let Some(value) = self.mapping_builtin(name, written) => value,
            _ => self.builtin(name, written),
        }
    }

    fn constructor(
        &mut self,
        entity: EntityId,
        name: &ast::Name,
        written: &[ast::Expression],
    ) -> Expression {
        let schema = self.schema();
        let mut slots: Vec<AttributeId> =
            schema.members(entity).iter().map(|member| member.original).collect();
        slots.retain(|&slot| schema.is_in_file(slot));
        if slots.len() != written.len() {
            slots.retain(|&slot| schema[slot].entity == entity);
        }
        let needs =
            slots.iter().map(|&slot| (schema[slot].ty.clone(), Need::Attribute(slot))).collect();
        let arguments = self.arguments(name, written, needs);
        Operation::Construct(entity).of(arguments).typed(Type::Entity(entity))
    }

    fn function_call(
        &mut self,
        id: AlgorithmId,
        name: &ast::Name,
        written: &[ast::Expression],
    ) -> Expression {
        let arguments = self.arguments(name, written, self.parameters(id));
        let declaration = self.checker.scopes.declarations[self.checker.algorithms[id.0].0].ast;
        let (parameters, returns) = signature(declaration);
        let mut labels = Labels::default();
        for (place, (parameter, argument)) in parameters.iter().zip(&arguments).enumerate() {
            let Some((label, ty)) = self.labelled(&parameter.ty, &argument.ty) else { continue };
            let earlier = labels.bound.iter().find(|(bound_label, _, other)| {
                *bound_label == label.key()
                    && !self.checker.overlaps(other, &ty)
                    && !self.are_entities(other, &ty)
            });
            if let Some((_, first, other)) = earlier {
                let [a, b] = [other, &ty].map(|given| self.type_words(given));
                let message = format!(
                    "`{}` takes one type as `{}`, and is given {a} and {b}",
                    name.text, label.text
                );
                let operands =
                    [*first, place].map(|position| (&arguments[position], written[position].span));
                return self.mismatch(message, &operands, None);
            }
            labels.bound.push((label.key(), place, ty));
        }
        let declared = self.schema()[id].returns.clone();
        let ty =
            returns.map_or(Type::Generic, |written| self.instantiated(written, declared, &labels));
        Operation::Call(id).of(arguments).typed(ty)
    }

    fn are_entities(&self, a: &Type, b: &Type) -> bool {
        [a, b].iter().all(|ty| self.checker.overlaps(ty, &Type::GenericEntity))
    }

    pub(super) fn parameters(&self, id: AlgorithmId) -> Vec<(Type, Need<'static>)> {
        let schema = self.schema();
        schema[id]
            .parameters
            .iter()
            .map(|&parameter| (schema[parameter].ty.clone(), Need::Variable(parameter)))
            .collect()
    }

    pub(super) fn arguments(
        &mut self,
        name: &ast::Name,
        written: &[ast::Expression],
        needs: Vec<(Type, Need<'_>)>,
    ) -> Vec<Expression> {
        if !self.has_arguments(name, written.len(), needs.len()) {
            return written.iter().map(|argument| self.expression(argument)).collect();
        }
        written
            .iter()
            .zip(needs)
            .map(|(argument, (ty, need))| self.fitted(argument, &ty, need))
            .collect()
    }

    /// The label of a parameter's GENERIC, and the part of the argument's type that it meets.
    fn labelled<'w>(
        &self,
        parameter: &'w ast::Type,
        argument: &Type,
    ) -> Option<(&'w ast::Name, Type)> {
        match parameter {
            ast::Type::Generic { label, .. } => Some((label.as_ref()?, argument.clone())),
            ast::Type::Aggregate(aggregate) => {
                self.labelled(&aggregate.element, &self.schema().element(argument))
            }
            _ => None,
        }
    }

    fn instantiated(&self, written: &ast::Type, declared: Type, labels: &Labels) -> Type {
        match (written, &declared) {
            (ast::Type::Generic { label: Some(label), .. }, _) => {
                let given =
                    labels.bound.iter().filter(|(bound_label, ..)| *bound_label == label.key());
                self.checker.common_to(given.map(|(.., ty)| ty))
            }
            (ast::Type::Aggregate(written), Type::Aggregate(outline))
                if matches!(outline.element.innermost(), Type::Generic) =>
            {
                Type::aggregate(
                    outline.kind,
                    self.instantiated(&written.element, outline.element.clone(), labels),
                )
            }
            _ => declared,
        }
    }

    /// A result or a variable can only use a label that a parameter has.
    pub(super) fn check_label(&mut self, mut written: &ast::Type) {
        while let ast::Type::Aggregate(aggregate) = written {
            written = &aggregate.element;
        }
        let ast::Type::Generic { label: Some(label), .. } = written else { return };
        let mut algorithms = std::iter::successors(self.algorithm, |&id| self.schema()[id].parent);
        let is_declared = algorithms.any(|id| {
            let declaration = self.checker.scopes.declarations[self.checker.algorithms[id.0].0].ast;
            let labels = signature(declaration)
                .0
                .iter()
                .filter_map(|parameter| self.labelled(&parameter.ty, &Type::Generic));
            labels.into_iter().any(|(bound_label, _)| bound_label.key() == label.key())
        });
        if !is_declared {
            let message = format!("no parameter has the type label `{}`", label.text);
            self.checker.warn(self.scope, label.span, message, None);
        }
    }

    pub(super) fn has_arguments(&mut self, name: &ast::Name, given: usize, wanted: usize) -> bool {
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            self.defect(
                name.span,
                format!("`{}` takes {wanted} argument{plural}, and is given {given}", name.text),
                None,
            );
        }
        given == wanted
    }
}
