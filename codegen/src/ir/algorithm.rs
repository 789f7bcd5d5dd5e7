//! Algorithms, their variables and their statements.

use super::{AlgorithmId, AttributeId, Declared, EntityId, Expression, Rule, Type, VariableId};
use express_parser::{Source, Span};

/// A function, procedure, constant or global rule. A constant is a function of nothing.
pub struct Algorithm {
    pub declared: Declared,
    pub kind: AlgorithmKind,
    /// The algorithm that it is declared in.
    pub parent: Option<AlgorithmId>,
    pub parameters: Vec<VariableId>,
    pub returns: Type,
    pub body: Vec<Statement>,
    /// What a global rule is FOR.
    pub subjects: Vec<EntityId>,
    /// The WHERE clause of a global rule.
    pub clauses: Vec<Rule>,
    pub suspect: Option<String>,
    /// The variables of the algorithms around it that it needs, which it takes as more parameters.
    pub captures: Vec<VariableId>,
    pub writes_captures: bool,
    /// Whether its results are worth keeping.
    pub is_remembered: bool,
    /// Whether it can call itself, and has no effect but its result, so that a call can be run again.
    pub is_resumable: bool,
    pub is_of_a_mapping: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AlgorithmKind {
    Function,
    Procedure,
    Constant,
    Rule,
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// Where its name is, unless the checker made it.
    pub place: Option<(Source, Span)>,
    pub owner: Option<AlgorithmId>,
    pub is_var_parameter: bool,
    /// Whether it is assigned to or shared, and so needs a cell.
    pub is_cell: bool,
}

pub enum Statement {
    Let(VariableId, Expression),
    Assign {
        variable: VariableId,
        path: Vec<Step>,
        value: Expression,
    },
    /// An argument for a VAR parameter is always a plain variable.
    Call(AlgorithmId, Vec<Expression>),
    If {
        condition: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Case {
        selector: Expression,
        arms: Vec<(Vec<Expression>, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Repeat(Box<Repeat>),
    Return(Expression),
    Escape,
    Skip,
}

#[derive(Clone)]
pub enum Step {
    Index(Expression),
    /// Of a string or a binary.
    Range(Expression, Expression),
    Attribute(AttributeId),
    Named(String),
}

pub struct Repeat {
    /// The variable, and from, to and by.
    pub counter: Option<(VariableId, [Expression; 3])>,
    pub while_condition: Option<Expression>,
    pub until_condition: Option<Expression>,
    pub body: Vec<Statement>,
}

impl Statement {
    /// The lists of statements directly inside.
    pub fn blocks(&self) -> Vec<&[Statement]> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Case { arms, otherwise, .. } => {
                arms.iter().map(|(_, body)| &body[..]).chain([&otherwise[..]]).collect()
            }
            Self::Repeat(repeat) => vec![&repeat.body],
            _ => Vec::new(),
        }
    }

    /// The expressions directly inside.
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Let(_, value) | Self::Return(value) | Self::If { condition: value, .. } => {
                vec![value]
            }
            Self::Assign { path, value, .. } => path
                .iter()
                .flat_map(|step| match step {
                    Step::Index(index) => vec![index],
                    Step::Range(from, to) => vec![from, to],
                    Step::Attribute(_) | Step::Named(_) => Vec::new(),
                })
                .chain([value])
                .collect(),
            Self::Call(_, arguments) => arguments.iter().collect(),
            Self::Case { selector, arms, .. } => {
                arms.iter().flat_map(|(labels, _)| labels).chain([selector]).collect()
            }
            Self::Repeat(repeat) => {
                let bounds = repeat.counter.iter().flat_map(|(_, bounds)| bounds);
                bounds.chain(&repeat.while_condition).chain(&repeat.until_condition).collect()
            }
            Self::Escape | Self::Skip => Vec::new(),
        }
    }

    /// Calls `change` on each expression in it, at any depth, but for targets, labels and the heads of loops.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expression)) {
        let (expressions, blocks): (Vec<&mut Expression>, Vec<&mut Vec<Self>>) = match self {
            Self::Let(_, value) | Self::Return(value) | Self::Assign { value, .. } => {
                (vec![value], Vec::new())
            }
            Self::Call(_, arguments) => (arguments.iter_mut().collect(), Vec::new()),
            Self::If { condition, then, otherwise } => (vec![condition], vec![then, otherwise]),
            Self::Case { selector, arms, otherwise } => {
                (vec![selector], arms.iter_mut().map(|(_, body)| body).chain([otherwise]).collect())
            }
            Self::Repeat(repeat) => (Vec::new(), vec![&mut repeat.body]),
            Self::Escape | Self::Skip => return,
        };
        for expression in expressions {
            expression.rewrite(change);
        }
        for statement in blocks.into_iter().flatten() {
            statement.rewrite(change);
        }
    }

    /// Whether the statement after this one can never be reached.
    pub fn diverges(&self) -> bool {
        match self {
            Self::Return(_) | Self::Escape | Self::Skip => true,
            Self::If { .. } | Self::Case { .. } => {
                self.blocks().iter().all(|block| block.last().is_some_and(Self::diverges))
            }
            _ => false,
        }
    }

    /// What each RETURN in it gives.
    pub fn results(&self) -> Vec<&Expression> {
        match self {
            Self::Return(result) => vec![result],
            _ => self.blocks().into_iter().flatten().flat_map(Self::results).collect(),
        }
    }

    /// Whether it holds a SKIP of the loop that it is in.
    pub fn skips(&self) -> bool {
        match self {
            Self::Skip => true,
            Self::Repeat(_) => false,
            _ => self.blocks().into_iter().flatten().any(Self::skips),
        }
    }
}
