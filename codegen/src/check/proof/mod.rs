//! Which derived values are sure to be of their types, so that validation need not compute them.
//!
//! Only the types of attributes are believed, since the validator holds every instance to those.
//! Nothing holds a variable, a parameter or a result to its type, so each is worked out from all
//! that can be assigned to it. Whatever is not listed here could be anything, and is not proven.

mod fit;
mod flow;
mod known;
mod values;

use super::Checker;
use crate::ir::*;
use known::{Known, Plain};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// How many expressions are looked at for one attribute before the proof is given up.
const MOST_STEPS: usize = 20_000;

pub(super) fn proven(checker: &Checker<'_>) -> BTreeSet<AttributeId> {
    let mut prover = Prover::new(checker);
    let schema = &checker.schema;
    let mut is_proven = |attribute: &Attribute| {
        let Role::Derived(body) = &attribute.role else { return false };
        prover.steps_left = MOST_STEPS;
        let this = Plain::Instance(attribute.entity).into();
        let known = prover.value(&body.expression, &Frame { this, ..Frame::default() });
        prover.fits(&known, &attribute.ty)
    };
    (0..schema.attributes.len()).map(AttributeId).filter(|&id| is_proven(&schema[id])).collect()
}

struct Prover<'p> {
    checker: &'p Checker<'p>,
    schema: &'p Schema,
    /// By name in lower case.
    attributes: HashMap<String, Vec<AttributeId>>,
    /// The first declarations of the attributes that some entity derives.
    derived: BTreeSet<AttributeId>,
    results: BTreeMap<(AlgorithmId, Vec<Known>), Known>,
    /// The functions whose calls are being worked out.
    calls: Vec<Call>,
    steps_left: usize,
}

/// A function's calls of itself are taken as one, whose arguments and result grow until they settle.
#[derive(Clone, PartialEq)]
struct Call {
    function: AlgorithmId,
    arguments: Vec<Known>,
    result: Known,
}

/// What SELF and each variable of one call may be, at any time.
#[derive(Clone, Default, PartialEq)]
struct Frame {
    this: Known,
    variables: BTreeMap<VariableId, Known>,
    result: Known,
}

impl<'p> Prover<'p> {
    fn new(checker: &'p Checker<'p>) -> Self {
        let schema = &checker.schema;
        let mut attributes: HashMap<String, Vec<AttributeId>> = HashMap::new();
        let mut derived = BTreeSet::new();
        for (index, attribute) in schema.attributes.iter().enumerate() {
            let name = attribute.declared.name.to_ascii_lowercase();
            attributes.entry(name).or_default().push(AttributeId(index));
            if let Role::Derived(_) = attribute.role {
                derived.insert(attribute.original);
            }
        }
        let results = BTreeMap::new();
        Self { checker, schema, attributes, derived, results, calls: Vec::new(), steps_left: 0 }
    }

    /// The type that the validator holds such a value to, where it stands.
    fn held_type(&self, attribute: AttributeId, depth: usize) -> Type {
        (0..depth).fold(self.schema[attribute].ty.clone(), |ty, _| self.schema.element(&ty))
    }
}
