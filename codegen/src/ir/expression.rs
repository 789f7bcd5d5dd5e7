//! Expressions, with every name resolved.

use super::{
    AggregateKind, AlgorithmId, AttributeId, EntityId, Schema, Shortcuts, Type, TypeId, VariableId,
};
pub use express_parser::ast::{BinaryOperator, Literal, UnaryOperator};

/// An operation and its operands, in the order that EXPRESS writes them.
#[derive(Clone)]
pub struct Expression {
    pub operation: Operation,
    pub operands: Vec<Expression>,
    /// As much of its type as is known without running it.
    pub ty: Type,
}

#[derive(Clone, PartialEq)]
pub enum Operation {
    Literal(Literal),
    /// Stands for a body that has a defect or an expression that has a type error, and gives the reason.
    Fail(String),
    This,
    Variable(VariableId),
    Population(EntityId),
    Item(TypeId, String),
    Attribute(AttributeId),
    /// An attribute that only the value can tell, by name.
    Named(String),
    Group(EntityId),
    /// A group that is an operand of `||`.
    Partial(EntityId),
    /// With two operands one element, and with three a range.
    Index,
    Unary(UnaryOperator),
    Binary(BinaryOperator),
    Aggregate,
    /// The operands are each element and then its count.
    Repeated,
    Interval([BinaryOperator; 2]),
    Query(VariableId),
    Call(AlgorithmId),
    Construct(EntityId),
    /// In a mapping: an instance, or a value with the name of its type, of the new schema.
    Create(String),
    /// By the name of its method in the runtime.
    Builtin(&'static str),
    /// `'name' IN TYPEOF(operand)`
    IsOfType(TypeName),
    /// `SIZEOF(TYPEOF(operand) * [names])`
    CountTypes(Vec<EntityId>, Vec<TypeId>),
    UsedBy(EntityId, AttributeId),
    /// Hands on the operand of a test by a misspelt name.
    Doubt(Box<Doubt>),
    /// Gives a value its declared type. The operands after the first are the bounds, if any.
    AsAggregate(AggregateKind),
    AsType(TypeId),
    /// Each element of the first operand, as the variable, through the second.
    Map(VariableId),
    /// All that is reached from the first operand, where the second gives what is next to the variable.
    /// It is `?` if that is not always instances of the model.
    Walk(VariableId),
    /// The union of the third operand over such a walk. Results are kept under the name.
    Gather(VariableId, String),
    /// TRUE if such a walk finds no cycle, and the third operand is FALSE for the start and all beyond.
    Acyclic(VariableId),
    /// `SIZEOF(first * second.inverse)`
    CountCommon(AttributeId),
    /// A QUERY with a third operand: a part of its condition that meets the variable only in `CountCommon`.
    QueryAmong(VariableId),
}

/// A count that needs no aggregate to be built.
pub enum Fused {
    CountWhere(VariableId),
    Size(AttributeId),
    HighIndex(AttributeId),
}

#[derive(Clone, PartialEq)]
pub struct Doubt {
    /// Whether the name is for USEDIN, and not for TYPEOF.
    pub is_role: bool,
    /// What the nearest name stands for.
    pub meant: Option<TypeName>,
    pub reason: String,
}

/// What a string in a TYPEOF test names.
#[derive(Clone, PartialEq)]
pub enum TypeName {
    Entity(EntityId),
    Named(TypeId),
    /// As the runtime's `Simple` spells it.
    Simple(&'static str),
    Unknown(String),
}

impl Operation {
    /// Worth skipping when the other side of AND or OR has decided.
    pub fn is_costly(&self) -> bool {
        use Operation::*;
        matches!(
            self,
            Query(_)
                | Call(_)
                | UsedBy(..)
                | Construct(_)
                | Create(_)
                | Fail(_)
                | Walk(_)
                | Gather(..)
                | Acyclic(_)
                | QueryAmong(_)
                | CountCommon(_)
                | Builtin("users" | "usedin" | "type_of" | "rolesof" | "value_unique")
        )
    }

    /// The variable that its operands after the first are functions of.
    pub fn bound_variable(&self) -> Option<VariableId> {
        use Operation::*;
        match self {
            Query(variable)
            | QueryAmong(variable)
            | Map(variable)
            | Walk(variable)
            | Gather(variable, _)
            | Acyclic(variable) => Some(*variable),
            _ => None,
        }
    }

    pub fn of(self, operands: impl IntoIterator<Item = Expression>) -> Expression {
        Expression { operation: self, operands: operands.into_iter().collect(), ty: Type::Generic }
    }
}

impl From<Operation> for Expression {
    fn from(operation: Operation) -> Self {
        operation.of([])
    }
}

impl From<Literal> for Expression {
    fn from(literal: Literal) -> Self {
        let ty = match literal {
            Literal::Integer(_) => Type::Integer,
            Literal::Real(_) => Type::Real,
            Literal::String(_) => Type::String(None),
            Literal::Binary(_) => Type::Binary(None),
            Literal::Logical(Some(_)) => Type::Boolean,
            Literal::Logical(None) => Type::Logical,
            Literal::Indeterminate => Type::Generic,
        };
        Self::from(Operation::Literal(literal)).typed(ty)
    }
}

impl Expression {
    pub fn typed(self, ty: Type) -> Self {
        Self { ty, ..self }
    }

    /// Whether it is the literal `?`.
    pub fn is_unset(&self) -> bool {
        self.operation == Operation::Literal(Literal::Indeterminate)
    }

    /// The method, if the runtime has one for this built-in and its operand's operation together.
    pub fn fused(&self, schema: &Schema) -> Option<(Fused, &Expression)> {
        (schema.shortcuts == Shortcuts::On).then_some(())?;
        let (Operation::Builtin(name), [operand]) = (&self.operation, &self.operands[..]) else {
            return None;
        };
        let fused = match (*name, &operand.operation) {
            ("sizeof", Operation::Query(variable)) => Fused::CountWhere(*variable),
            ("sizeof", Operation::Attribute(id)) => Fused::Size(*id),
            ("hiindex", Operation::Attribute(id)) => Fused::HighIndex(*id),
            _ => return None,
        };
        Some((fused, operand))
    }

    pub fn any(&self, test: &impl Fn(&Operation) -> bool) -> bool {
        test(&self.operation) || self.operands.iter().any(|operand| operand.any(test))
    }

    /// Calls `change` on every part, innermost first.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        for operand in &mut self.operands {
            operand.rewrite(change);
        }
        change(self);
    }

    pub fn is_written_as(&self, other: &Self) -> bool {
        self.operation == other.operation
            && self.operands.len() == other.operands.len()
            && self.operands.iter().zip(&other.operands).all(|(a, b)| a.is_written_as(b))
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.any(&|operation| *operation == Operation::Variable(variable))
    }

    pub fn size(&self) -> usize {
        1 + self.operands.iter().map(Self::size).sum::<usize>()
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Operation::Literal(Literal::String(text)) = &self.operation {
            Some(text)
        } else {
            None
        }
    }
}
