//! The statements of an algorithm.

use super::Resolver;
use super::mismatch::Need;
use crate::check::Item;
use crate::ir::*;
use express_parser::Span;
use express_parser::ast::{self, StatementKind};

/// An alias is replaced by its target, so aliases of aliases could double in size at each level.
const MAX_ALIAS_TERMS: usize = 1000;

impl Resolver<'_, '_> {
    /// What cannot be reached is checked, and then dropped.
    pub(super) fn statements<'s>(
        &mut self,
        written: impl IntoIterator<Item = &'s ast::Statement>,
    ) -> Vec<Statement> {
        let mut resolved: Vec<Statement> =
            written.into_iter().flat_map(|statement| self.statement(statement)).collect();
        resolved.truncate(
            resolved.iter().position(Statement::diverges).map_or(usize::MAX, |last| last + 1),
        );
        resolved
    }

    fn statement(&mut self, written: &ast::Statement) -> Vec<Statement> {
        let kind = self.algorithm.map(|id| self.schema()[id].kind);
        vec![match &written.kind {
            StatementKind::Null => return Vec::new(),
            StatementKind::Compound(body) => return self.statements(body),
            StatementKind::Call { procedure, arguments } => {
                return self.procedure_call(procedure, arguments);
            }
            StatementKind::Escape | StatementKind::Skip if self.loops == 0 => {
                return self.misplaced(written.span, "a REPEAT");
            }
            StatementKind::Return(_) if kind == Some(AlgorithmKind::Rule) => {
                return self.misplaced(written.span, "a function or a procedure");
            }
            StatementKind::Alias { name, target, body } => {
                let mut resolved = self.expression(target);
                if resolved.size() > MAX_ALIAS_TERMS {
                    resolved = self.defect(
                        target.span,
                        format!("this alias is past the limit of {MAX_ALIAS_TERMS} terms"),
                        None,
                    );
                }
                self.names.push((name.key(), resolved));
                let body = self.statements(body);
                self.names.pop();
                return body;
            }
            StatementKind::Assign { target, value } => {
                let place = self.expression(target);
                let value = self.fitted(value, &place.ty, Need::Target((&place, target.span)));
                return self.assignment(target.span, place, value).into_iter().collect();
            }
            StatementKind::Escape => Statement::Escape,
            StatementKind::Skip => Statement::Skip,
            StatementKind::Return(None) if kind == Some(AlgorithmKind::Function) => {
                Statement::Return(self.misused(written.span, "a function's RETURN needs a value"))
            }
            StatementKind::Return(Some(_)) if kind == Some(AlgorithmKind::Procedure) => {
                Statement::Return(self.misused(written.span, "a procedure's RETURN has no value"))
            }
            StatementKind::Return(None) => Statement::Return(Literal::Indeterminate.into()),
            StatementKind::Return(Some(value)) => self.returned(value),
            StatementKind::Repeat(repeat) => self.repeat(repeat),
            StatementKind::If { condition, then, otherwise } => Statement::If {
                condition: self.condition(condition),
                then: self.statements(then),
                otherwise: self.statements(otherwise),
            },
            StatementKind::Case { selector: written, actions, otherwise } => {
                let selector = self.expression(written);
                let need = Need::Of("a label of this CASE");
                let arm = |action: &ast::CaseAction| {
                    let labels =
                        action.labels.iter().map(|label| self.fitted(label, &selector.ty, need));
                    (labels.collect(), self.statements([&action.statement]))
                };
                let arms: Vec<_> = actions.iter().map(arm).collect();
                self.check_labels(actions, &arms);
                let otherwise = self.statements(otherwise.as_deref());
                if arms.is_empty() {
                    return otherwise;
                }
                Statement::Case { selector, arms, otherwise }
            }
        }]
    }

    fn misplaced(&mut self, span: Span, place: &str) -> Vec<Statement> {
        self.defect(span, format!("this statement can stand only in {place}"), None);
        Vec::new()
    }

    /// Reports a statement that is wrong, and returns an expression that fails in its place.
    fn misused(&mut self, span: Span, message: &str) -> Expression {
        self.checker.warn(self.scope, span, message.to_owned(), None);
        super::failure(message)
    }

    pub(super) fn returned(&mut self, value: &ast::Expression) -> Statement {
        let id = self.algorithm.expect("only an algorithm returns");
        let ty = self.schema()[id].returns.clone();
        let value = self.fitted(value, &ty, Need::Result(id));
        Statement::Return(self.conformed(value, &ty))
    }

    fn repeat(&mut self, written: &ast::Repeat) -> Statement {
        let names = self.names.len();
        let counters = self.counters.len();
        let counter = written.increment.as_ref().map(|increment| {
            let mut bound = |written_bound| {
                self.fitted(written_bound, &Type::Number, Need::Of("a bound or a step of a REPEAT"))
            };
            let by = increment.by.as_ref().map_or(Literal::Integer(1).into(), &mut bound);
            let bounds = [bound(&increment.from), bound(&increment.to), by];
            let ty = self.checker.common(&bounds[0].ty, &bounds[2].ty);
            let variable =
                self.declare_variable(&increment.variable, self.plain_or(&ty, Type::Number));
            self.bind(variable);
            self.counters.push(variable);
            (variable, bounds)
        });

        let while_condition =
            written.while_condition.as_ref().map(|condition| self.condition(condition));
        let until_condition =
            written.until_condition.as_ref().map(|condition| self.condition(condition));
        self.loops += 1;
        let body = self.statements(&written.body);
        self.loops -= 1;
        self.names.truncate(names);
        self.counters.truncate(counters);
        let reaches_its_end =
            !body.last().is_some_and(Statement::diverges) || body.iter().any(Statement::skips);
        let until_condition = until_condition.filter(|_| reaches_its_end);
        Statement::Repeat(Box::new(Repeat { counter, while_condition, until_condition, body }))
    }

    fn assignment(
        &mut self,
        span: Span,
        mut place: Expression,
        value: Expression,
    ) -> Option<Statement> {
        // The runtime gives an attribute's value its type.
        let value = if matches!(place.operation, Operation::Attribute(_)) {
            value
        } else {
            self.conformed(value, &place.ty)
        };

        let mut path = Vec::new();
        loop {
            match place.operation {
                Operation::Variable(variable) => {
                    if self.counters.contains(&variable) {
                        let message = "the variable of a REPEAT cannot be assigned to";
                        let help = "the loop goes on from the value that it had";
                        self.checker.warn(
                            self.scope,
                            span,
                            message.to_owned(),
                            Some(help.to_owned()),
                        );
                    }
                    path.reverse();
                    return Some(Statement::Assign { variable, path, value });
                }
                Operation::Attribute(attribute) => path.push(Step::Attribute(attribute)),
                Operation::Named(name) => path.push(Step::Named(name)),
                Operation::Index => {
                    let from = place.operands.remove(1);
                    path.push(match place.operands.get(1).cloned() {
                        Some(to) => Step::Range(from, to),
                        None => Step::Index(from),
                    });
                }
                Operation::Fail(_) => {
                    return Some(Statement::Let(self.new_variable("target", Type::Generic), place));
                }
                Operation::Group(_) => {}
                _ if self.defect.is_some() => return None,
                _ => {
                    self.defect(
                        span,
                        "only a variable, or an element or attribute of one, can be assigned to"
                            .to_owned(),
                        None,
                    );
                    return None;
                }
            }
            place = place.operands.swap_remove(0);
        }
    }

    fn procedure_call(&mut self, name: &ast::Name, written: &[ast::Expression]) -> Vec<Statement> {
        match (self.checker.item(self.scope, name), name.key().as_str()) {
            (Some(Item::Algorithm(id)), _)
                if self.schema()[id].kind == AlgorithmKind::Procedure =>
            {
                self.own_procedure_call(id, name, written)
            }
            (_, "insert") => Vec::from_iter(self.list_edit("insert", 3, name, written)),
            (_, "remove") => Vec::from_iter(self.list_edit("remove", 2, name, written)),
            _ => {
                self.unknown(name, "procedure");
                Vec::new()
            }
        }
    }

    /// INSERT or REMOVE: the list comes first, the position last, and any element between.
    fn list_edit(
        &mut self,
        method: &'static str,
        count: usize,
        name: &ast::Name,
        written: &[ast::Expression],
    ) -> Option<Statement> {
        self.has_arguments(name, written.len(), count).then_some(())?;
        let need = Need::Argument(&name.text);
        let list =
            self.fitted(&written[0], &Type::aggregate(AggregateKind::List, Type::Generic), need);
        self.check_is_a_list((&list, written[0].span), &name.text);
        let mut arguments = vec![list.clone()];
        if let [_, element, _] = written {
            arguments.push(self.fitted(element, &self.schema().element(&list.ty), need));
        }
        arguments.push(self.fitted(&written[count - 1], &Type::Integer, need));
        let changed = Operation::Builtin(method).of(arguments).typed(list.ty.clone());
        self.assignment(written[0].span, list, changed)
    }

    fn own_procedure_call(
        &mut self,
        procedure: AlgorithmId,
        name: &ast::Name,
        written: &[ast::Expression],
    ) -> Vec<Statement> {
        let parameters = self.schema()[procedure].parameters.clone();
        let mut arguments = self.arguments(name, written, self.parameters(procedure));
        if arguments.len() != parameters.len() {
            return Vec::new();
        }
        // An element or an attribute that is passed as VAR goes through a variable, and back.
        let mut before = Vec::new();
        let mut after = Vec::new();
        for ((parameter, argument), written) in
            parameters.into_iter().zip(&mut arguments).zip(written)
        {
            if self.schema()[parameter].is_var_parameter
                && !matches!(argument.operation, Operation::Variable(_))
            {
                let variable = self.new_variable("argument", argument.ty.clone());
                let passed = Operation::Variable(variable).of([]).typed(argument.ty.clone());
                let place = std::mem::replace(argument, passed);
                before.push(Statement::Let(variable, place.clone()));
                after.extend(self.assignment(written.span, place, argument.clone()));
            }
        }
        before.push(Statement::Call(procedure, arguments));
        before.extend(after);
        before
    }
}
