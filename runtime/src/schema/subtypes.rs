//! Decides whether one combination of entities is legal, without listing the legal ones.

use super::{EntityType, Shape};
use crate::order::Order;

/// A SUPERTYPE OF or SUBTYPE_CONSTRAINT expression.
#[doc(hidden)]
pub enum Subtypes {
    Entity(&'static EntityType),
    OneOf(&'static [Subtypes]),
    And(&'static [Subtypes]),
    AndOr(&'static [Subtypes]),
    TotalOver(&'static [&'static EntityType]),
}

enum Fit {
    Legal,
    /// An AND lacks a side. Another branch that names the same entities may still account for them.
    Incomplete(String),
    Illegal(String),
}

impl Subtypes {
    fn operands(&self) -> &[Subtypes] {
        match self {
            Self::OneOf(operands) | Self::And(operands) | Self::AndOr(operands) => operands,
            Self::Entity(_) | Self::TotalOver(_) => &[],
        }
    }

    fn entities(&self) -> Vec<&'static EntityType> {
        let mut found = match self {
            Self::Entity(entity) => vec![*entity],
            _ => self.operands().iter().flat_map(Self::entities).collect(),
        };
        found.order_by_key(|entity| entity.index);
        found.dedup();
        found
    }

    fn present(&self, shape: &Shape) -> Vec<&'static EntityType> {
        self.entities().into_iter().filter(|entity| shape.is_a(entity)).collect()
    }

    fn fit(&self, shape: &Shape) -> Fit {
        if let Self::TotalOver(entities) = self
            && !entities.iter().any(|entity| shape.is_a(entity))
        {
            return Fit::Illegal(format!("must also be one of {}", list(entities)));
        }

        let present = self.present(shape);
        if present.is_empty() {
            return Fit::Legal;
        }
        let operands = self.operands().iter();

        match self {
            Self::Entity(_) | Self::TotalOver(_) => Fit::Legal,
            Self::OneOf(_) => {
                let covering =
                    operands.filter(|operand| operand.present(shape).len() == present.len());
                let best = covering.map(|operand| operand.fit(shape)).min_by_key(Fit::rank);
                best.unwrap_or_else(|| {
                    Fit::Illegal(format!("can be only one of {}", list(&present)))
                })
            }
            Self::And(_) => {
                let side = |operand: &Subtypes| match operand.present(shape).is_empty() {
                    true => Fit::Incomplete(format!(
                        "that is {} must also be one of {}",
                        list(&present),
                        list(&operand.entities())
                    )),
                    false => operand.fit(shape),
                };
                operands.map(side).max_by_key(Fit::rank).unwrap_or(Fit::Legal)
            }
            Self::AndOr(_) => {
                let fits: Vec<_> = operands.map(|operand| (operand.fit(shape), operand)).collect();
                let legal = fits.iter().filter(|(fit, _)| matches!(fit, Fit::Legal));
                let accounted: Vec<_> =
                    legal.flat_map(|(_, operand)| operand.present(shape)).collect();
                match fits.into_iter().map(|(fit, _)| fit).max_by_key(Fit::rank) {
                    Some(Fit::Incomplete(_))
                        if present.iter().all(|entity| accounted.contains(entity)) =>
                    {
                        Fit::Legal
                    }
                    worst => worst.unwrap_or(Fit::Legal),
                }
            }
        }
    }
}

impl Fit {
    fn rank(&self) -> u8 {
        match self {
            Self::Legal => 0,
            Self::Incomplete(_) => 1,
            Self::Illegal(_) => 2,
        }
    }
}

fn list(entities: &[&EntityType]) -> String {
    entities.iter().map(|entity| entity.name()).collect::<Vec<_>>().join(", ")
}

impl Shape {
    /// Why the schema allows no instance of just these entities: a code and a message for each reason.
    pub(crate) fn combination_faults(&self) -> Vec<(&'static str, String)> {
        let leaves = self.most_specific();
        let mut faults = Vec::new();
        for entity in leaves.iter().filter(|entity| entity.is_abstract()) {
            faults.push((
                "abstract-entity",
                format!("{} is abstract: only its subtypes have instances", entity.name()),
            ));
        }

        for entity in &self.entities {
            for constraint in *entity.subtypes {
                if let Fit::Incomplete(reason) | Fit::Illegal(reason) = constraint.fit(self) {
                    faults.push((
                        "illegal-combination",
                        format!("an instance of {} {reason}", entity.name()),
                    ));
                }
            }
        }

        if !self.is_connected() {
            faults.push((
                "illegal-combination",
                format!("{} are not joined by any supertype", list(&leaves)),
            ));
        }
        faults
    }

    fn is_connected(&self) -> bool {
        let mut reached: Vec<&EntityType> = self.entities.iter().copied().take(1).collect();
        let mut next = 0;
        while let Some(&entity) = reached.get(next) {
            for &other in &self.entities {
                let related =
                    entity.supertypes().contains(&other) || other.supertypes().contains(&entity);
                if related && !reached.contains(&other) {
                    reached.push(other);
                }
            }
            next += 1;
        }
        reached.len() == self.entities.len()
    }
}

#[cfg(all(feature = "xml", feature = "__sources"))]
impl super::Schema {
    /// Whether some entity has two subtypes that no ONEOF keeps apart.
    pub(crate) fn allows_complex_instances(&self) -> bool {
        self.entities.iter().any(|&supertype| {
            let subtypes: Vec<_> = self
                .entities
                .iter()
                .filter(|entity| entity.supertypes().contains(&supertype))
                .collect();
            let keeps_apart = |constraint: &Subtypes| match constraint {
                Subtypes::OneOf(operands) => subtypes.iter().all(|subtype| {
                    operands.iter().any(
                        |operand| matches!(operand, Subtypes::Entity(named) if named == *subtype),
                    )
                }),
                _ => false,
            };
            subtypes.len() > 1 && !supertype.subtypes.iter().any(keeps_apart)
        })
    }

    /// Whether a subtype redeclares it as derived.
    pub(crate) fn is_ever_derived(&self, attribute: &super::Attribute) -> bool {
        let mut all = self.entities.iter().flat_map(|entity| entity.own_attributes());
        all.any(|declared| declared.is_derived() && declared.original() == attribute)
    }
}
