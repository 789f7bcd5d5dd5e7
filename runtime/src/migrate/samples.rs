//! Finds which values of an old type have no place in a new one, by fitting a sample of each kind.

use super::datum::Datum;
use super::forecast::Forecast;
use super::load::{Wrap, converted};
use crate::schema::{Action, Aggregate, AggregateKind, Bound, EntityType, NamedType, Type, Width};
use crate::value::Binary;

/// What only the mapping's checker can tell, since it sees into conditions.
pub trait Assumptions {
    /// Each entity that an instance of `old` may be, with each entity that it may become.
    fn targets(&self, old: &EntityType) -> Vec<(&'static EntityType, &'static EntityType)>;

    /// Each set of TYPE blocks whose conditions can hold together for a value, by their places.
    fn conditions_met(&self, old: &NamedType, item: Option<&str>) -> Vec<Vec<usize>>;
}

/// A kind of value that a valid old file may hold, and that the new type does not take.
pub struct Misfit {
    /// What happens to it.
    pub kind: MisfitKind,
    /// Which value it is.
    pub value: ValueKind,
    /// The old type that the value, or an element of it, is of. It is no SELECT.
    pub named: Option<&'static NamedType>,
    /// The item, if that type is an enumeration.
    pub item: Option<&'static str>,
    /// The new types that it would be of.
    pub new_types: Vec<&'static NamedType>,
}

/// What happens to a value that does not fit.
#[derive(Clone, Copy, PartialEq)]
pub enum MisfitKind {
    /// It is a loss.
    NoPlace,
    /// It is kept, and breaks a bound, a width or uniqueness.
    Narrower,
    /// It is kept, in this type, whose rules it did not have to meet.
    NewRules(&'static NamedType),
}

/// The whole value, as a condition may test it.
#[derive(Clone, Copy)]
pub enum ValueKind {
    /// Nothing is known but that it is set.
    Any,
    /// This item of an enumeration.
    Item(&'static str),
    /// The logical UNKNOWN.
    Unknown,
    /// A reference to an instance of this old entity.
    Reference(&'static EntityType),
    /// A value of this choice of a SELECT.
    Choice(&'static NamedType),
}

#[derive(Clone)]
struct Sample {
    datum: Datum<'static>,
    value: ValueKind,
    item: Option<&'static str>,
    path: TypePath,
}

/// The types that lie between an attribute and one simple value in it, outermost first.
#[derive(Clone)]
struct TypePath {
    aggregates: Vec<&'static Aggregate>,
    names: Vec<&'static NamedType>,
    leaf: &'static Type,
}

/// Only so many levels of a nested aggregate get two elements, so that a sample stays small.
const MOST_DOUBLED: usize = 4;

impl Forecast<'_, '_> {
    /// The kinds of value of `old` that do not fit `new`.
    pub fn misfits(
        &mut self,
        old: &'static Type,
        new: &'static Type,
        assumptions: &dyn Assumptions,
    ) -> Vec<Misfit> {
        let mut found = Vec::new();
        for sample in self.samples(old, assumptions, &mut Vec::new()) {
            let fitted = self.carrier.fit(sample.datum.clone(), new);
            let is_lost = self.carrier.notes.findings.drain(..).count() > 0;
            let path = match &fitted {
                Some(fitted) => self.path_of(fitted, new),
                None => self.path_of(&Datum::Unset, new.innermost()),
            };
            let kind = match fitted {
                _ if is_lost => Some(MisfitKind::NoPlace),
                Some(_) if is_narrower(&sample, &path) => Some(MisfitKind::Narrower),
                Some(_) => self.newly_ruled(&sample.path, &path).map(MisfitKind::NewRules),
                None => None,
            };
            found.extend(kind.map(|kind| Misfit {
                kind,
                value: sample.value,
                named: sample.path.names.first().copied(),
                item: sample.item,
                new_types: path.names,
            }));
        }
        found
    }

    /// `seen` has the types that were sampled already, since one may hold itself.
    fn samples(
        &self,
        ty: &'static Type,
        assumptions: &dyn Assumptions,
        seen: &mut Vec<&'static NamedType>,
    ) -> Vec<Sample> {
        let plan = self.carrier.plan;
        let path = TypePath { aggregates: Vec::new(), names: Vec::new(), leaf: ty };
        let simple = |datum, value, item| Sample { datum, value, item, path: path.clone() };
        let any = |datum| vec![simple(datum, ValueKind::Any, None)];
        let references = |entity: &EntityType| {
            let reference = |(old, new)| {
                simple(
                    Datum::New(plan.to.simple_shape(new), Vec::new()),
                    ValueKind::Reference(old),
                    None,
                )
            };
            assumptions.targets(entity).into_iter().map(reference).collect::<Vec<_>>()
        };
        let entities = plan.model.schema.entities().iter().copied();
        match ty {
            Type::Integer => any(Datum::Integer(1)),
            Type::Real | Type::Number => any(Datum::Real(0.5)),
            Type::Boolean => any(Datum::Logical("T")),
            Type::Logical => [
                any(Datum::Logical("T")),
                vec![simple(Datum::Logical("U"), ValueKind::Unknown, None)],
            ]
            .concat(),
            Type::String(_) | Type::Generic => any(Datum::Text("any text".into())),
            Type::Binary(_) => any(Datum::Binary(Binary::from_iter([true]))),
            Type::Enumeration(items) => items
                .iter()
                .map(|item| simple(Datum::Item(item), ValueKind::Item(item), Some(*item)))
                .collect(),
            Type::Entity(entity) => references(entity),
            Type::GenericEntity => entities
                .filter(|entity| entity.supertypes().is_empty())
                .flat_map(references)
                .collect(),
            Type::Aggregate(aggregate) => {
                let elements = self.samples(&aggregate.element, assumptions, seen);
                elements.into_iter().map(|element| in_aggregate(element, aggregate)).collect()
            }
            Type::Named(named) if let Some(select) = ty.select() => {
                let choices = plan.model.schema.selectable(select);
                let mut all: Vec<Sample> = entities
                    .filter(|entity| choices.lists_entity(entity))
                    .flat_map(references)
                    .collect();
                for choice in
                    choices.named_types(plan.model.schema).filter(|choice| !choice.is_select())
                {
                    let samples = self.named_samples(choice, Datum::Named, assumptions, seen);
                    all.extend(
                        samples
                            .into_iter()
                            .map(|sample| Sample { value: ValueKind::Choice(choice), ..sample }),
                    );
                }
                all.iter_mut().for_each(|sample| sample.path.names.extend(named.chain()));
                all
            }
            Type::Named(named) => self.named_samples(named, Datum::Declared, assumptions, seen),
            Type::Select(_) => Vec::new(),
        }
    }

    /// A value that a TYPE block computes or declares lost gives no sample.
    fn named_samples(
        &self,
        named: &'static NamedType,
        wrap: Wrap<'static>,
        assumptions: &dyn Assumptions,
        seen: &mut Vec<&'static NamedType>,
    ) -> Vec<Sample> {
        if seen.contains(&named) {
            return Vec::new();
        }
        seen.push(named);
        let plan = self.carrier.plan;
        let mut all = Vec::new();
        for mut sample in self.samples(named.root().underlying(), assumptions, seen) {
            sample.path.names.splice(..0, named.chain());
            let item = if let Datum::Item(item) = sample.datum { Some(item) } else { None };
            for met in assumptions.conditions_met(named, item) {
                let conversion = plan.conversions.of(named, item, |place, _| met.contains(&place));
                let datum = converted(sample.datum.clone(), named, wrap, &conversion, plan.to);
                if !matches!(conversion.action, Some(Action::Replace(_)))
                    && !matches!(datum, Datum::Gone)
                {
                    all.push(Sample { datum, ..sample.clone() });
                }
            }
        }
        all
    }

    /// Follows a fitted sample down its new type.
    fn path_of(&self, mut datum: &Datum<'_>, ty: &'static Type) -> TypePath {
        let mut path = TypePath { aggregates: Vec::new(), names: Vec::new(), leaf: ty };
        loop {
            path.leaf = match (datum, path.leaf) {
                (_, Type::Named(named)) => {
                    path.names.push(named);
                    named.underlying()
                }
                (Datum::Typed(name, inner), _)
                    if let Some(named) = self.carrier.plan.to.named_type(name) =>
                {
                    datum = inner;
                    path.names.push(named);
                    named.underlying()
                }
                (Datum::List(elements), Type::Aggregate(aggregate))
                    if let Some(first) = elements.first() =>
                {
                    datum = first;
                    path.aggregates.push(aggregate);
                    &aggregate.element
                }
                _ => return path,
            };
        }
    }

    fn newly_ruled(&self, old: &TypePath, new: &TypePath) -> Option<&'static NamedType> {
        let conversions = &self.carrier.plan.conversions;
        let is_known =
            |new: &NamedType| old.names.iter().any(|old| conversions.successor(old) == Some(new));
        new.names.iter().copied().find(|new| !new.rules.is_empty() && !is_known(new))
    }
}

fn in_aggregate(mut element: Sample, aggregate: &'static Aggregate) -> Sample {
    let is_doubled = sizes(aggregate).1 != Some(1) && element.path.aggregates.len() < MOST_DOUBLED;
    element.path.aggregates.insert(0, aggregate);
    let datum = Datum::List(vec![element.datum; 1 + usize::from(is_doubled)]);
    Sample { datum, value: ValueKind::Any, ..element }
}

/// The least and the greatest number of elements, where those are numbers.
fn sizes(aggregate: &Aggregate) -> (Option<i64>, Option<i64>) {
    let number = |bound| if let Bound::At(number) = bound { Some(number) } else { None };
    match (aggregate.kind, number(aggregate.low), number(aggregate.high)) {
        (AggregateKind::Array, Some(low), Some(high)) => {
            let size = Some(high.saturating_sub(low).saturating_add(1));
            (size, size)
        }
        (AggregateKind::Array, ..) => (None, None),
        (_, low, high) => (low, high),
    }
}

/// Fitting pairs aggregates from the outside. One that is left over holds, or held, one element.
fn is_narrower(sample: &Sample, new: &TypePath) -> bool {
    let old = &sample.path;
    let levels = 0..old.aggregates.len().max(new.aggregates.len());
    let is_level_narrower =
        |level: usize| match (old.aggregates.get(level), new.aggregates.get(level)) {
            (Some(old), Some(new)) => {
                !admits_sizes(new, old)
                    || new.unique && !old.unique
                    || old.optional && !new.optional
            }
            (None, Some(new)) => sizes(new).0.is_none_or(|least| least > 1),
            (old, None) => old.is_some_and(|old| sizes(old).0 != Some(1)),
        };
    levels.into_iter().any(is_level_narrower) || is_too_wide(sample, new.leaf)
}

/// Computed bounds are taken to be the same if both have them.
fn admits_sizes(new: &Aggregate, old: &Aggregate) -> bool {
    let is_open = |aggregate: &Aggregate| matches!(aggregate.high, Bound::Open);
    let ((low, high), (new_low, new_high)) = (sizes(old), sizes(new));
    let admits_least = match (low, new_low) {
        (Some(low), Some(new_low)) => new_low <= low,
        (low, new_low) => new_low == Some(0) || low == new_low,
    };
    let admits_most = match (high, new_high) {
        (Some(high), Some(new_high)) => high <= new_high,
        (high, new_high) => is_open(new) || high == new_high && !is_open(old),
    };
    admits_least && admits_most
}

fn is_too_wide(sample: &Sample, new: &Type) -> bool {
    let (Type::String(width) | Type::Binary(width)) = new else { return false };
    let (is_fixed, limit) = match width {
        Width::Any => return false,
        Width::AtMost(limit) => (false, **limit),
        Width::Fixed(limit) => (true, **limit),
    };
    let (was_fixed, length) = match (sample.path.leaf, sample.item) {
        (_, Some(item)) => (true, Bound::At(item.len() as i64)),
        (Type::String(Width::AtMost(length)) | Type::Binary(Width::AtMost(length)), _) => {
            (false, **length)
        }
        (Type::String(Width::Fixed(length)) | Type::Binary(Width::Fixed(length)), _) => {
            (true, **length)
        }
        _ => return true,
    };
    match (length, limit) {
        (Bound::At(length), Bound::At(limit)) if is_fixed => !was_fixed || length != limit,
        (Bound::At(length), Bound::At(limit)) => length > limit,
        (Bound::Computed(_), Bound::Computed(_)) => is_fixed && !was_fixed,
        _ => true,
    }
}
