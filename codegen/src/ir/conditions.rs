//! Which of a mapping's conditions can be TRUE together.
//!
//! A condition is taken apart into AND, OR, NOT, EXISTS, and comparisons with constants. Whatever
//! is left is a *term*, which is tried with each value that those constants tell apart. Terms are
//! taken to be independent, so a combination may be found that no file has, but none is missed.
//! Complex instances are not considered.

use super::*;
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// Past this many evaluations of the conditions, the search gives up.
const MOST_TRIALS: usize = 20_000;

/// What a term is taken to be.
#[derive(Clone, PartialEq)]
pub enum Sample {
    Unset,
    /// `None` is UNKNOWN.
    Logical(Option<bool>),
    Number(f64),
    Text(String),
    Item(String),
    /// For TYPEOF: an instance of this entity, or a value of this type.
    Instance(EntityId),
    Typed(TypeId),
    /// A value that equals none of the constants.
    Other,
}

/// What is known of an attribute of SELF, or of SELF in a TYPE block.
#[derive(Clone, PartialEq)]
#[cfg_attr(not(feature = "inspect"), allow(dead_code))]
pub enum Fact {
    Is(Sample),
    IsSet,
    RefersTo(EntityId),
    IsOfType(TypeId),
}

/// The conditions of the blocks for one entity, or for one type.
pub struct Conditions<'a> {
    schema: &'a Schema,
    /// The entity that SELF is of, and of none of its subtypes.
    entity: Option<EntityId>,
    guards: Vec<&'a Expression>,
    /// With no attribute, it is about SELF.
    fact: Option<(Option<AttributeId>, Fact)>,
}

/// A value, or the term that must be given one first.
type Outcome<'a, T> = Result<T, &'a Expression>;
type Chosen<'a> = Vec<(&'a Expression, Sample)>;

impl<'a> Conditions<'a> {
    pub fn new(
        schema: &'a Schema,
        entity: Option<EntityId>,
        guards: impl IntoIterator<Item = &'a Expression>,
    ) -> Self {
        Self { schema, entity, guards: guards.into_iter().collect(), fact: None }
    }

    #[cfg(feature = "inspect")]
    pub fn given(self, attribute: Option<AttributeId>, fact: Fact) -> Self {
        Self { fact: Some((attribute.map(|id| self.schema[id].original), fact)), ..self }
    }

    /// For each way that they can come out, whether each is TRUE. `None` if there are too many.
    pub fn combinations(&self) -> Option<BTreeSet<Vec<bool>>> {
        let mut found = BTreeSet::new();
        let mut pending: Vec<Chosen<'a>> = vec![Vec::new()];
        for _ in 0..MOST_TRIALS {
            let Some(chosen) = pending.pop() else { return Some(found) };
            let holds = |guard: &&'a Expression| Ok(self.truth(guard, &chosen)? == Some(true));
            match self.guards.iter().map(holds).collect() {
                Ok(combination) => _ = found.insert(combination),
                Err(term) => {
                    let with = |sample| [&chosen[..], &[(term, sample)]].concat();
                    pending.extend(self.samples(term).into_iter().map(with));
                }
            }
        }
        None
    }

    fn truth(&self, whole: &'a Expression, chosen: &Chosen<'a>) -> Outcome<'a, Option<bool>> {
        use BinaryOperator::{And, Or, Xor};
        let whole = bare(whole);
        Ok(match (&whole.operation, &whole.operands[..]) {
            (Operation::Unary(UnaryOperator::Not), [part]) => {
                self.truth(part, chosen)?.map(|is| !is)
            }
            (Operation::Binary(operator @ (And | Or | Xor)), [left, right]) => {
                let deciding =
                    [(And, false), (Or, true)].into_iter().find(|(it, _)| it == operator);
                let deciding = deciding.map(|(_, value)| value);
                let left = self.truth(left, chosen)?;
                if left.is_some() && left == deciding {
                    return Ok(left);
                }
                match (left, self.truth(right, chosen)?) {
                    (_, right @ Some(_)) if right == deciding => right,
                    (Some(left), Some(right)) if *operator == Xor => Some(left != right),
                    (left, right) => left.and(right),
                }
            }
            (Operation::Builtin("exists"), [part]) => {
                Some(self.value(part, chosen)? != Sample::Unset)
            }
            (Operation::IsOfType(name), [part]) if self.has_known_kinds(part, name) => {
                let is_of_it = |(other, _): &&(&Expression, Sample)| {
                    matches!(&other.operation, Operation::IsOfType(name) if self.has_known_kinds(part, name))
                        && self.are_the_same(bare(&other.operands[0]), bare(part))
                };
                Some(self.is_of_type(&chosen.iter().find(is_of_it).ok_or(whole)?.1, name))
            }
            _ if let Some((term, operator, constants)) = comparison(whole) => {
                let value = self.value(term, chosen)?;
                let mut results =
                    constants.iter().map(|constant| compare(&value, operator, constant));
                results.try_fold(false, |any, result| Some(any || result?))
            }
            _ => match self.value(whole, chosen)? {
                Sample::Logical(truth) => truth,
                _ => None,
            },
        })
    }

    fn value(&self, term: &'a Expression, chosen: &Chosen<'a>) -> Outcome<'a, Sample> {
        let term = bare(term);
        let earlier = || chosen.iter().find(|(other, _)| self.are_the_same(other, term));
        constant(term).or_else(|| Some(earlier()?.1.clone())).ok_or(term)
    }

    /// Whether a TYPEOF test can be decided from the entities and the choices that its value may have.
    fn has_known_kinds(&self, value: &Expression, name: &TypeName) -> bool {
        let ty = self.type_of(bare(value));
        matches!(name, TypeName::Entity(_) | TypeName::Named(_))
            && (matches!(ty, Type::Entity(_)) || self.schema.is_select(ty))
    }

    fn type_of<'e>(&self, term: &'e Expression) -> &'e Type
    where
        'a: 'e,
    {
        self.own_attribute(term).flatten().map_or(&term.ty, |id| &self.schema[id].ty)
    }

    /// One kind of value from each set that the conditions' TYPEOF tests cannot tell apart.
    fn kinds(&self, term: &Expression) -> Vec<Sample> {
        let schema = self.schema;
        let (entities, types) =
            match (self.fact_about(term), self.entity, schema.base(self.type_of(term))) {
                (Some(Fact::Is(Sample::Unset)), ..) => return vec![Sample::Unset],
                (Some(Fact::RefersTo(entity)), ..) => return vec![Sample::Instance(*entity)],
                (Some(Fact::IsOfType(named)), ..) => return vec![Sample::Typed(*named)],
                (_, Some(entity), _) if term.operation == Operation::This => {
                    return vec![Sample::Instance(entity)];
                }
                (.., Type::Entity(entity)) => (vec![*entity], Vec::new()),
                (.., Type::Named(select)) => schema.choices(*select),
                _ => Default::default(),
            };
        let is_admitted = |id: &EntityId| entities.iter().any(|&choice| schema.is_a(*id, choice));
        let instances =
            schema.entity_ids().filter(|&id| !schema[id].is_abstract).filter(is_admitted);
        let mut kinds: Vec<Sample> =
            instances.map(Sample::Instance).chain(types.into_iter().map(Sample::Typed)).collect();
        kinds.extend((kinds.is_empty() || self.may_be_unset(term)).then_some(Sample::Unset));

        let mut names = Vec::new();
        self.guards.iter().for_each(|guard| tested_types(guard, &mut names));
        let mut seen = BTreeSet::new();
        kinds.retain(|kind| {
            seen.insert(names.iter().map(|name| self.is_of_type(kind, name)).collect::<Vec<_>>())
        });
        kinds
    }

    fn is_of_type(&self, kind: &Sample, name: &TypeName) -> bool {
        let schema = self.schema;
        let (entities, types) = match name {
            TypeName::Entity(id) => (vec![*id], Vec::new()),
            TypeName::Named(id) if schema.is_select(&Type::Named(*id)) => schema.choices(*id),
            TypeName::Named(id) => (Vec::new(), vec![*id]),
            _ => return false,
        };
        match kind {
            Sample::Instance(entity) => entities.iter().any(|&wanted| schema.is_a(*entity, wanted)),
            Sample::Typed(named) => schema.chain(*named).any(|kin| types.contains(&kin)),
            _ => false,
        }
    }

    /// `Some` if the term is an attribute of SELF, with its declaration unless the entity lacks it.
    fn own_attribute(&self, term: &Expression) -> Option<Option<AttributeId>> {
        let entity = self.entity?;
        let [owner] = &term.operands[..] else { return None };
        (bare(owner).operation == Operation::This).then_some(())?;
        match &term.operation {
            Operation::Attribute(id) => Some(Some(*id)),
            Operation::Named(name) => Some(self.schema.find_attribute(entity, name)),
            _ => None,
        }
    }

    fn fact_about(&self, term: &Expression) -> Option<&Fact> {
        let (subject, fact) = self.fact.as_ref()?;
        let is_it = match subject {
            None => term.operation == Operation::This,
            Some(wanted) => {
                self.own_attribute(term)?.is_some_and(|id| self.schema[id].original == *wanted)
            }
        };
        is_it.then_some(fact)
    }

    fn are_the_same(&self, a: &Expression, b: &Expression) -> bool {
        let original = |term| self.own_attribute(term).flatten().map(|id| self.schema[id].original);
        match (original(a), original(b)) {
            (None, None) => a.is_written_as(b),
            (a, b) => a == b,
        }
    }

    fn samples(&self, term: &'a Expression) -> Vec<Sample> {
        if let (Operation::IsOfType(name), [value]) = (&term.operation, &term.operands[..])
            && self.has_known_kinds(value, name)
        {
            return self.kinds(bare(value));
        }
        let attribute = self.own_attribute(term);
        let fact = self.fact_about(term);
        match (attribute, fact) {
            (Some(None), _) => return vec![Sample::Unset],
            (_, Some(Fact::Is(sample))) => return vec![sample.clone()],
            _ => {}
        }
        let ty = self.type_of(term);
        let mut constants = Vec::new();
        self.guards.iter().for_each(|guard| self.gather_constants(guard, term, &mut constants));
        let mut samples = self.told_apart(ty, constants);
        if term.operation == Operation::Builtin("sizeof") {
            samples.retain(|sample| !matches!(sample, Sample::Number(size) if *size < 0.0));
        }
        if fact.is_none() && self.may_be_unset(term) {
            samples.push(Sample::Unset);
        }
        samples
    }

    fn gather_constants(&self, part: &Expression, term: &Expression, found: &mut Vec<Sample>) {
        match comparison(part) {
            Some((other, _, constants)) if self.are_the_same(other, term) => {
                found.extend(constants)
            }
            _ => part.operands.iter().for_each(|inner| self.gather_constants(inner, term, found)),
        }
    }

    /// One value of a type from each set that comparisons with `constants` cannot tell apart.
    fn told_apart(&self, ty: &Type, constants: Vec<Sample>) -> Vec<Sample> {
        let [yes, no, unknown] = [Some(true), Some(false), None].map(Sample::Logical);
        let base = self.schema.base(ty);
        let mut samples = match base {
            Type::Boolean => return vec![yes, no],
            Type::Logical => return vec![yes, no, unknown],
            _ if let Some(items) = self.schema.items(ty) => {
                let all = items.iter().map(|item| Sample::Item(item.name.to_ascii_uppercase()));
                let (mut named, others): (Vec<_>, Vec<_>) =
                    all.partition(|item| constants.contains(item));
                named.extend(others.into_iter().take(1));
                return named;
            }
            Type::Integer | Type::Real | Type::Number => Vec::new(),
            Type::Generic | Type::Named(_) => vec![Sample::Other, yes, no, unknown],
            _ => vec![Sample::Other],
        };
        for constant in constants {
            let near = match (constant, base) {
                (Sample::Number(number), Type::Integer) => {
                    [number.ceil() - 1.0, number.floor(), number.floor() + 1.0]
                        .map(Sample::Number)
                        .to_vec()
                }
                (Sample::Number(number), _) => {
                    [number.next_down(), number, number.next_up()].map(Sample::Number).to_vec()
                }
                (other, _) => vec![other],
            };
            samples
                .extend(near.into_iter().filter(|one| !samples.contains(one)).collect::<Vec<_>>());
        }
        if samples.is_empty() { vec![Sample::Other] } else { samples }
    }

    /// A function that returns BOOLEAN is trusted to.
    fn may_be_unset(&self, term: &Expression) -> bool {
        if let (Some(Some(id)), Some(entity)) = (self.own_attribute(term), self.entity) {
            let mut members = self.schema.members(entity).into_iter();
            let member = members.find(|member| member.original == self.schema[id].original);
            return member.is_none_or(|member| match self.schema[member.effective].role {
                Role::Required => false,
                Role::Inverse(_) => !matches!(self.schema[id].ty, Type::Aggregate(_)),
                _ => true,
            });
        }
        match (&term.operation, &term.operands[..]) {
            (Operation::This | Operation::IsOfType(_) | Operation::Population(_), _) => false,
            (Operation::Builtin("sizeof" | "length") | Operation::Query(_), [part, ..]) => {
                self.may_be_unset(bare(part))
            }
            (Operation::Call(_), _) => !matches!(term.ty, Type::Boolean),
            _ => true,
        }
    }
}

/// Without what only gives a value its type.
fn bare(mut expression: &Expression) -> &Expression {
    while let Operation::AsType(_) | Operation::AsAggregate(_) = expression.operation {
        expression = &expression.operands[0];
    }
    expression
}

fn tested_types<'e>(expression: &'e Expression, found: &mut Vec<&'e TypeName>) {
    if let Operation::IsOfType(name) = &expression.operation {
        found.push(name);
    }
    expression.operands.iter().for_each(|operand| tested_types(operand, found));
}

fn constant(expression: &Expression) -> Option<Sample> {
    Some(match &bare(expression).operation {
        Operation::Item(_, item) => Sample::Item(item.clone()),
        Operation::Literal(Literal::Integer(integer)) => Sample::Number(*integer as f64),
        Operation::Literal(Literal::Real(real)) => Sample::Number(*real),
        Operation::Literal(Literal::String(text)) => Sample::Text(text.clone()),
        Operation::Literal(Literal::Logical(truth)) => Sample::Logical(*truth),
        _ => return None,
    })
}

/// `term operator constant`. `term IN [constants]` is an equality with any of them.
fn comparison(whole: &Expression) -> Option<(&Expression, BinaryOperator, Vec<Sample>)> {
    use BinaryOperator::*;
    let (Operation::Binary(operator), [left, right]) = (&whole.operation, &whole.operands[..])
    else {
        return None;
    };
    let mirrored = match operator {
        In if bare(right).operation == Operation::Aggregate => {
            let constants = bare(right).operands.iter().map(constant).collect::<Option<_>>()?;
            return Some((bare(left), Equal, constants));
        }
        Equal | NotEqual => *operator,
        Less => Greater,
        LessOrEqual => GreaterOrEqual,
        Greater => Less,
        GreaterOrEqual => LessOrEqual,
        _ => return None,
    };
    let (term, operator, constant) = match (constant(left), constant(right)) {
        (_, Some(constant)) => (left, *operator, constant),
        (constant, None) => (right, mirrored, constant?),
    };
    let is_decided = matches!(operator, Equal | NotEqual) || matches!(constant, Sample::Number(_));
    is_decided.then(|| (bare(term), operator, vec![constant]))
}

fn compare(value: &Sample, operator: BinaryOperator, constant: &Sample) -> Option<bool> {
    use BinaryOperator::*;
    let order: Ordering = match (value, operator, constant) {
        (Sample::Unset, ..) => return None,
        (_, Equal | NotEqual, _) => return Some((value == constant) == (operator == Equal)),
        (Sample::Number(a), _, Sample::Number(b)) => a.partial_cmp(b)?,
        _ => return None,
    };
    Some(match operator {
        Less => order.is_lt(),
        LessOrEqual => order.is_le(),
        Greater => order.is_gt(),
        _ => order.is_ge(),
    })
}
