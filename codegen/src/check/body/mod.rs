//! Resolves the names in expressions and statements, and gives each expression its type.

mod algorithm;
mod attribute;
mod builtin;
mod call;
mod expression;
mod futile;
mod mapping;
mod mismatch;
mod name;
mod operator;
mod returns;
mod statement;
mod type_names;

use super::scopes::ScopeId;
use super::types::{build_type, innermost_name};
use super::{Checker, Item};
use crate::ir::*;
use express_parser::{Span, ast};
use mismatch::Need;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What stands for a defect: an expression that cannot be evaluated.
pub(super) fn failure(defect: &str) -> Expression {
    Operation::Fail(format!("the schema has a defect: {defect}")).into()
}

pub(super) fn resolve_all(checker: &mut Checker<'_>) {
    let index = Index::new(checker);
    for id in checker.schema.algorithm_ids() {
        algorithm::declare_signature(checker, id);
    }
    for id in checker.schema.type_ids() {
        let (scope, declaration) = checker.types[id.0];
        let mut resolver = Resolver::new(checker, &index, scope, Some(Type::Named(id)));
        if let (ast::Underlying::Concrete(written), Definition::Defined(outline)) =
            (&declaration.underlying, &resolver.schema()[id].definition)
            && !matches!(outline, Type::Generic)
        {
            let full = resolver.with_bounds(written, &outline.clone());
            resolver.checker.check_limits(scope, written, false);
            resolver.checker.schema[id].definition = Definition::Defined(full);
        }
        checker.schema[id].rules = resolver.rules(&declaration.name, &declaration.rules);
    }

    for id in checker.schema.entity_ids() {
        let (scope, entity) = checker.entities[id.0];
        let mut resolver = Resolver::new(checker, &index, scope, Some(Type::Entity(id)));
        for (written, attribute) in
            entity.attributes.iter().zip(resolver.schema()[id].attributes.clone())
        {
            let ty = resolver.with_bounds(&written.ty, &resolver.schema()[attribute].ty.clone());
            resolver.checker.check_limits(scope, &written.ty, false);
            if let ast::AttributeKind::Derived(value) = &written.kind {
                resolver.checker.schema[attribute].role =
                    Role::Derived(resolver.body(value, &ty, Need::Attribute(attribute)));
            }
            resolver.checker.schema[attribute].ty = ty;
        }
        checker.schema[id].rules = resolver.rules(&entity.name, &entity.rules);
    }

    for id in checker.schema.algorithm_ids() {
        if checker.schema[id].parent.is_none() {
            Resolver::new(checker, &index, ScopeId(0), None).algorithm(id);
        }
    }
    mapping::resolve(checker, &index);
}

/// By name in lower case.
struct Index {
    items: HashMap<String, Vec<TypeId>>,
    attributes: HashMap<String, Vec<AttributeId>>,
    /// The attributes of entities that the root does not take in. Reading one gives `?`.
    left_out: HashSet<String>,
    children: HashMap<AlgorithmId, Vec<AlgorithmId>>,
    /// Whether HIBOUND or LOBOUND is anywhere. If not, only arrays need to carry their bounds.
    reads_bounds: bool,
}

impl Index {
    fn new(checker: &Checker<'_>) -> Self {
        let schema = &checker.schema;
        let mentions_bounds = |unit: &crate::load::Unit<'_>| {
            let text = unit.source.slice(unit.schema.span).to_ascii_lowercase();
            text.contains("hibound") || text.contains("lobound")
        };
        let reads_bounds = checker.scopes.units.iter().any(mentions_bounds);
        let mut index = Self {
            items: HashMap::new(),
            attributes: HashMap::new(),
            left_out: HashSet::new(),
            children: HashMap::new(),
            reads_bounds,
        };

        for id in schema.type_ids() {
            if let Definition::Enumeration(items) = &schema[id].definition {
                for item in items {
                    index.items.entry(item.name.to_ascii_lowercase()).or_default().push(id);
                }
            }
        }

        for (id, attribute) in schema.attributes.iter().enumerate() {
            index
                .attributes
                .entry(attribute.declared.name.to_ascii_lowercase())
                .or_default()
                .push(AttributeId(id));
        }

        for (located, item) in checker.scopes.declarations.iter().zip(&checker.items) {
            if let (ast::Declaration::Entity(entity), None) = (located.ast, item) {
                index
                    .left_out
                    .extend(entity.attributes.iter().map(|attribute| attribute.name.key()));
            }
        }

        for id in schema.algorithm_ids() {
            if let Some(parent) = &schema[id].parent {
                index.children.entry(*parent).or_default().push(id);
            }
        }
        index
    }
}

struct Resolver<'r, 'a> {
    checker: &'r mut Checker<'a>,
    index: &'r Index,
    scope: ScopeId,
    /// The type of SELF.
    this: Option<Type>,
    algorithm: Option<AlgorithmId>,
    /// Variables and aliases, by name in lower case, innermost last.
    names: Vec<(String, Expression)>,
    /// Those of the global rule at hand. Only the ones that it uses are gathered.
    populations: Vec<(VariableId, EntityId)>,
    loops: usize,
    /// The variables of the REPEATs at hand.
    counters: Vec<VariableId>,
    /// The first defect in the body at hand, and the first ground for suspicion.
    defect: Option<String>,
    suspect: Option<String>,
}

impl<'r, 'a> Resolver<'r, 'a> {
    fn new(
        checker: &'r mut Checker<'a>,
        index: &'r Index,
        scope: ScopeId,
        this: Option<Type>,
    ) -> Self {
        Self {
            checker,
            index,
            scope,
            this,
            algorithm: None,
            names: Vec::new(),
            populations: Vec::new(),
            loops: 0,
            counters: Vec::new(),
            defect: None,
            suspect: None,
        }
    }

    fn schema(&self) -> &Schema {
        &self.checker.schema
    }

    fn defect(&mut self, span: Span, message: String, help: Option<String>) -> Expression {
        let consequence = "rules that come here are reported as not evaluated";
        let help = match help {
            _ if self.counterparts().is_some() => help,
            Some(help) => Some(format!("{help} Until then, {consequence}")),
            None => Some(consequence.to_owned()),
        };
        self.checker.warn(self.scope, span, message.clone(), help);
        failure(self.defect.get_or_insert(message))
    }

    /// An expression whose defects are its own.
    fn body(&mut self, written: &ast::Expression, expected: &Type, need: Need<'_>) -> Body {
        let outer = (self.defect.take(), self.suspect.take());
        let expression = self.fitted(written, expected, need);
        let defect = std::mem::replace(&mut self.defect, outer.0);
        let suspect = std::mem::replace(&mut self.suspect, outer.1);
        Body { expression: defect.map_or(expression, |defect| failure(&defect)), suspect }
    }

    fn rules(&mut self, owner: &ast::Name, rules: &[ast::DomainRule]) -> Vec<Rule> {
        let labels = self.checker.labels(self.scope, rules.iter().map(|rule| rule.label.as_ref()));
        let rule = |(rule, label): (&ast::DomainRule, String)| Rule {
            declared: self.checker.declared_member(self.scope, owner, label, rule.span),
            body: self.rule_body(&rule.condition),
        };
        rules.iter().zip(labels).map(rule).collect()
    }

    /// A rule that is nothing but a comparison with `?` would pass whatever the model held.
    fn rule_body(&mut self, condition: &ast::Expression) -> Body {
        use BinaryOperator::{And, Or, Xor};
        let mut body = self.body(condition, &Type::Logical, Need::Of("a WHERE rule"));
        let Expression { operation, operands, .. } = &body.expression;
        let is_comparison =
            matches!(operation, Operation::Binary(operator) if !matches!(operator, And | Or | Xor));
        let reads_the_model =
            || operands.iter().any(|operand| operand.any(&|part| *part == Operation::This));
        if is_comparison && operands.iter().any(Expression::is_unset) && reads_the_model() {
            body.expression = failure("it compares with `?`, which is always UNKNOWN");
        }
        body
    }

    /// Completes a type's outline with the bounds that are expressions.
    fn with_bounds(&mut self, written: &ast::Type, outline: &Type) -> Type {
        build_type(written, outline.innermost().clone(), &mut |bound| {
            let body = self.body(bound, &Type::Integer, Need::Of("a bound or a width"));
            let is_constant = !body
                .expression
                .any(&|operation| matches!(operation, Operation::This | Operation::Variable(_)));
            self.checker.constant_bound(self.scope, bound).filter(|_| is_constant).unwrap_or_else(
                || {
                    let text = self
                        .checker
                        .scopes
                        .source(self.scope)
                        .slice(bound.span)
                        .split_whitespace()
                        .collect::<Vec<_>>()
                        .join(" ")
                        .replace(char::is_control, " ");
                    Bound::Computed(Arc::new(ComputedBound { text, body }))
                },
            )
        })
    }

    /// The type of a variable, parameter or result. An unknown name in it is a defect, not an error.
    fn local_type(&mut self, written: &ast::Type) -> Type {
        if let Some(name) = innermost_name(written)
            && !matches!(self.checker.item(self.scope, name), Some(Item::Entity(_) | Item::Type(_)))
        {
            let help =
                self.checker.suggest(&name.text, self.checker.scopes.visible_names(self.scope));
            self.defect(name.span, format!("cannot find type `{}`", name.text), help);
        }
        self.checker.check_limits(self.scope, written, true);
        self.with_bounds(written, &algorithm::quiet_outline(self.checker, self.scope, written))
    }

    fn declare_variable(&mut self, name: &ast::Name, ty: Type) -> VariableId {
        let id = self.new_variable(&name.text, ty);
        self.checker.schema[id].place =
            Some((self.checker.scopes.source(self.scope).clone(), name.span));
        id
    }

    fn new_variable(&mut self, name: &str, ty: Type) -> VariableId {
        let variables = &mut self.checker.schema.variables;
        variables.push(Variable {
            name: name.to_owned(),
            ty,
            place: None,
            owner: self.algorithm,
            is_var_parameter: false,
            is_cell: false,
        });
        VariableId(variables.len() - 1)
    }

    fn bind(&mut self, id: VariableId) {
        let variable = &self.schema()[id];
        self.names.push((
            variable.name.to_ascii_lowercase(),
            Operation::Variable(id).of([]).typed(variable.ty.clone()),
        ));
    }

    /// Gives a value the type that it is assigned or passed as, where that changes how it behaves.
    fn conformed(&mut self, value: Expression, ty: &Type) -> Expression {
        let aggregate = match ty {
            _ if value.is_unset() => return value,
            Type::Named(named) if !self.schema().is_select(ty) => {
                return Operation::AsType(*named).of([value]).typed(ty.clone());
            }
            Type::Aggregate(aggregate) if aggregate.kind != AggregateKind::Any => aggregate,
            _ => return value,
        };

        let mut operands = vec![value];
        if matches!(&aggregate.element, Type::Aggregate(inner) if matches!(inner.kind, AggregateKind::Array | AggregateKind::Set))
        {
            let element = self.new_variable("element", Type::Generic);
            let each = self.conformed(Operation::Variable(element).into(), &aggregate.element);
            operands = vec![Operation::Map(element).of(operands.into_iter().chain([each]))];
        }

        let bounds = aggregate
            .bounds
            .iter()
            .filter(|_| aggregate.kind == AggregateKind::Array || self.index.reads_bounds);
        operands.extend(bounds.flat_map(|(low, high)| [low, high]).map(Bound::to_expression));
        Operation::AsAggregate(aggregate.kind).of(operands).typed(ty.clone())
    }
}
