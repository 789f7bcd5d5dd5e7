//! Functions that try every path from an instance, to see that none comes back on itself.
//!
//! ```text
//! FUNCTION f(link; path; ...) : BOOLEAN
//!   IF link.end IN path THEN RETURN (FALSE); END_IF;
//!   next := ... link.end ...;
//!   REPEAT i := 1 TO HIINDEX(next);
//!     IF NOT f(next[i], path + link.end, ...) THEN RETURN (FALSE); END_IF;
//!   END_REPEAT;
//!   RETURN (TRUE);
//! ```
//!
//! One search that visits each end once comes first. Unless it shows TRUE, the rest runs as written.

use super::shapes::*;
use crate::ir::*;

struct Search {
    /// Of the first statement that is no declaration.
    place: usize,
    end: Expression,
    next: Expression,
}

pub fn rewrite(schema: &mut Schema) {
    for id in schema.algorithm_ids() {
        if let Some(search) = search(schema, id) {
            let place = search.place;
            let condition = search.proof(schema, id);
            let then = vec![Statement::Return(Literal::Logical(Some(true)).into())];
            schema[id].body.insert(place, Statement::If { condition, then, otherwise: Vec::new() });
        }
    }
}

fn search(schema: &Schema, id: AlgorithmId) -> Option<Search> {
    let ([link, path, constants @ ..], [head @ .., check, finding, looping, last]) =
        (&schema[id].parameters[..], &schema[id].body[..])
    else {
        return None;
    };
    let [end, seen] = operands_of(refusal(check)?, Operation::Binary(BinaryOperator::In))?;
    let visit = Visit::of(looping)?;
    let (source, next) = assigned(finding)?;
    let [step] = visit.body else { return None };
    let [recursion] = operands_of(refusal(step)?, Operation::Unary(UnaryOperator::Not))?;
    let [passed, longer, handed_on @ ..] = &recursion.operands[..] else { return None };
    let [shorter, added] = operands_of(longer, Operation::Binary(BinaryOperator::Add))?;
    let added = operands_of(added, Operation::Aggregate).map_or(added, |[only]| only);

    let mut beyond_the_end = next.clone();
    replace(&mut beyond_the_end, end, &Literal::Indeterminate.into());
    let is_a_search = head.iter().all(is_declaration)
        && returns(last, true)
        && is_attribute_of(end, *link)
        && is_same(added, end)
        && [seen, shorter].iter().all(|value| is_variable(value, *path))
        && counts_from_one(&schema[*path].ty)
        && source == visit.source
        && !schema[id].parameters.contains(&source)
        && recursion.operation == Operation::Call(id)
        && visit.is_element(passed)
        && handed_on.iter().zip(constants).all(|(value, constant)| is_variable(value, *constant))
        && depends_only_on(schema, &beyond_the_end, constants)
        && self_contained(schema, id).is_some();
    is_a_search.then(|| Search { place: head.len(), end: end.clone(), next: next.clone() })
}

impl Search {
    fn proof(self, schema: &mut Schema, id: AlgorithmId) -> Expression {
        let Self { end, mut next, .. } = self;
        let parameters = schema[id].parameters.clone();
        let [node, link] = ["end", "link"].map(|name| {
            new_variable(&mut schema.variables, name.to_owned(), Type::Generic, Some(id))
        });
        replace(&mut next, &end, &read(schema, node));
        let mut next_end = end.clone();
        replace(&mut next_end, &read(schema, parameters[0]), &read(schema, link));

        // Many links may lead to one end, so the ends are kept, each once.
        let ends = Operation::AsAggregate(AggregateKind::Bag).of([next]);
        let ends = Operation::Map(link).of([ends, next_end]);
        let ends = Operation::AsAggregate(AggregateKind::Set).of([ends]);
        let inputs = [node].into_iter().chain(parameters[2..].iter().copied());
        let key = key(schema[id].declared.name.clone(), inputs.map(|input| read(schema, input)));
        let recalled = Operation::Builtin("recall").of([key.clone()]);
        let ends =
            Operation::Builtin("nvl").of([recalled, Operation::Builtin("keep").of([key, ends])]);

        let is_on_the_path = Operation::Binary(BinaryOperator::In)
            .of([node, parameters[1]].map(|variable| read(schema, variable)));
        Operation::Acyclic(node).of([end, ends, is_on_the_path]).typed(Type::Boolean)
    }
}

/// The condition of `IF condition THEN RETURN (FALSE); END_IF`.
fn refusal(statement: &Statement) -> Option<&Expression> {
    let Statement::If { condition, then, otherwise } = statement else { return None };
    (matches!(&then[..], [only] if returns(only, false)) && otherwise.is_empty())
        .then_some(condition)
}

fn returns(statement: &Statement, truth: bool) -> bool {
    matches!(statement, Statement::Return(value)
        if value.operation == Operation::Literal(Literal::Logical(Some(truth))))
}

/// The variable itself, or what attributes lead to from it.
fn is_attribute_of(value: &Expression, variable: VariableId) -> bool {
    match value.operation {
        Operation::Attribute(_) | Operation::Named(_) | Operation::Group(_) => {
            is_attribute_of(&value.operands[0], variable)
        }
        _ => is_variable(value, variable),
    }
}

fn replace(whole: &mut Expression, old: &Expression, new: &Expression) {
    whole.rewrite(&mut |part| {
        if is_same(part, old) {
            *part = new.clone();
        }
    });
}
