//! What is to be checked, worked out once for each shape and type.

use super::quick_pass::Glance;
use super::rule::{How, Rule};
use super::validator::{Validator, names_rule};
use crate::eval::{Context, SharedWalks};
use crate::order::Order;
use crate::schema::{Attribute, Body, BodyKind, Bound, EntityType, Form, Rules, Shape, Type};
use crate::store::AnyModel;
use std::sync::{Arc, OnceLock};

pub(super) struct Plan<'v> {
    validator: &'v Validator,
    model: &'v AnyModel,
    pub steps: i64,
    pub walks: SharedWalks,
    /// By the model's index of the shape.
    pub shapes: Vec<ShapePlan<'v>>,
    types: Vec<OnceLock<Vec<Rule<'v>>>>,
    /// Whether a select has rules on the selects inside it.
    nested_rules: Vec<OnceLock<bool>>,
    pub unique: Vec<UniqueClause>,
    pub global: Vec<Vec<(&'static str, Rule<'v>)>>,
}

#[derive(Default)]
pub(super) struct ShapePlan<'v> {
    /// What is wrong with every instance of this shape: a code and a message.
    pub faults: Vec<(&'static str, String)>,
    /// For each value of a record.
    pub glances: Vec<Glance>,
    /// The inverses that any count could break.
    pub inverses: Vec<InversePlan>,
    /// The derived attributes whose values could break their types.
    pub derived: Vec<(&'static Attribute, &'static Body)>,
    pub rules: Vec<Rule<'v>>,
}

pub(super) struct InversePlan {
    pub attribute: &'static Attribute,
    /// If only too many can break it: how many may be, and the key of the attribute that they use.
    pub ceiling: Option<(i64, u32)>,
}

impl InversePlan {
    fn new(attribute: &'static Attribute) -> Self {
        let most = match attribute.ty() {
            Type::Aggregate(aggregate) => match (aggregate.low, aggregate.high) {
                (Bound::At(0), Bound::At(most)) => Some(most),
                _ => None,
            },
            _ => None,
        };
        Self { attribute, ceiling: most.zip(attribute.inverse_of().map(Attribute::key)) }
    }
}

pub(super) struct UniqueClause {
    pub name: Arc<str>,
    pub entity: &'static EntityType,
    pub attributes: &'static [&'static Attribute],
}

impl<'v> Plan<'v> {
    pub fn new(
        validator: &'v Validator,
        model: &'v AnyModel,
        shapes: impl IntoIterator<Item = (usize, &'v Shape)>,
    ) -> Self {
        let schema = model.schema;
        let mut plan = Self {
            validator,
            model,
            steps: Context::step_limit(model),
            walks: SharedWalks::default(),
            shapes: Vec::new(),
            types: schema.types().iter().map(|_| OnceLock::new()).collect(),
            nested_rules: schema.types().iter().map(|_| OnceLock::new()).collect(),
            unique: Vec::new(),
            global: Vec::new(),
        };

        let mut entities: Vec<&'static EntityType> = Vec::new();
        for (index, shape) in shapes {
            plan.shapes.resize_with(plan.shapes.len().max(index + 1), ShapePlan::default);
            plan.shapes[index] = plan.shape(shape);
            entities.extend(&shape.entities);
        }

        entities.order_by_key(|entity| entity.index);
        entities.dedup();
        for entity in entities {
            for rule in *entity.unique_rules {
                let name = format!("{}.{}", entity.name(), rule.label);
                if !plan.is_skipped(&name) {
                    plan.unique.push(UniqueClause {
                        name: name.into(),
                        entity,
                        attributes: rule.attributes,
                    });
                }
            }
        }

        let clauses = |rule: &crate::schema::GlobalRule| {
            let body = schema.body(BodyKind::Global, rule.name);
            rule.labels
                .iter()
                .enumerate()
                .filter_map(|(place, &label)| {
                    Some((label, plan.rule(rule.name, label, place, |_| body)?))
                })
                .collect()
        };
        plan.global = schema.global_rules.iter().map(clauses).collect();
        plan
    }

    fn is_skipped(&self, rule: &str) -> bool {
        self.validator.skipped.iter().any(|name| names_rule(name, rule))
    }

    /// `place` is that of the clause among those that its body has.
    fn rule(
        &self,
        owner: &str,
        label: &str,
        place: usize,
        body: impl FnOnce(&str) -> Option<&'static Body>,
    ) -> Option<Rule<'v>> {
        let name = format!("{owner}.{label}");
        let hand_written = self
            .validator
            .hand_written
            .iter()
            .rfind(|(replaced, _)| replaced.eq_ignore_ascii_case(&name));
        let how = match (hand_written, body(&name)) {
            _ if self.is_skipped(&name) => return None,
            (Some((_, rule)), _) => How::HandWritten(rule),
            (None, Some(body)) => How::Generated(body),
            (None, None) if self.model.schema.rules() == Rules::Off => return None,
            (None, None) => How::Missing,
        };
        let text = match how {
            How::Generated(body) => body.texts.get(place).copied(),
            _ => None,
        };
        Some(Rule { name: name.into(), how, text })
    }

    fn where_rules(&self, owner: &str, labels: &[&str]) -> Vec<Rule<'v>> {
        labels
            .iter()
            .filter_map(|label| {
                self.rule(owner, label, 0, |name| self.model.schema.body(BodyKind::Where, name))
            })
            .collect()
    }

    #[inline]
    pub fn type_rules(&self, named: &crate::schema::NamedType) -> &[Rule<'v>] {
        self.types[usize::from(named.index)]
            .get_or_init(|| self.where_rules(named.name(), named.rules))
    }

    #[inline]
    pub fn has_nested_rules(&self, select: &crate::schema::NamedType) -> bool {
        *self.nested_rules[usize::from(select.index)].get_or_init(|| {
            let schema = self.model.schema;
            let inside = self.model.schema.selectable(select);
            schema
                .types()
                .iter()
                .any(|named| inside.lists(named) && named.is_select() && !named.rules.is_empty())
        })
    }

    fn shape(&self, shape: &Shape) -> ShapePlan<'v> {
        let can_fail = |inverse: &&Attribute| match inverse.ty() {
            Type::Aggregate(aggregate) => {
                !matches!((aggregate.low, aggregate.high), (Bound::At(0), Bound::Open))
            }
            _ => true,
        };
        let inverses = shape
            .attributes()
            .map(|member| member.effective)
            .filter(|attribute| attribute.inverse_of().is_some());
        let has_glances = self.model.schema.has_glances;
        let slots = shape.slots.iter().filter(|_| has_glances);
        ShapePlan {
            faults: [self.form_faults(shape), shape.combination_faults()].concat(),
            glances: slots.map(|slot| Glance::at(slot.as_ref())).collect(),
            inverses: match has_glances {
                true => inverses.filter(can_fail).map(InversePlan::new).collect(),
                false => {
                    inverses.map(|attribute| InversePlan { attribute, ceiling: None }).collect()
                }
            },
            derived: shape
                .attributes()
                .filter_map(|member| Some((member.effective, member.derive?)))
                .filter(|(_, body)| body.is_unproven)
                .collect(),
            rules: shape
                .entities
                .iter()
                .flat_map(|entity| self.where_rules(entity.name(), entity.rules))
                .collect(),
        }
    }

    fn form_faults(&self, shape: &Shape) -> Vec<(&'static str, String)> {
        let schema = self.model.schema;
        let unknown = |keyword: &str| {
            (
                "unknown-entity",
                format!("{} has no entity {}", schema.name(), crate::diagnostic::excerpt(keyword)),
            )
        };

        let parts = match &shape.form {
            Form::Simple(_) => return Vec::new(),
            Form::Unknown(keyword) => return vec![unknown(keyword)],
            Form::Complex(parts) => parts,
        };

        let mut faults: Vec<_> = parts
            .iter()
            .filter(|part| schema.entity(&part.keyword).is_none())
            .map(|part| unknown(&part.keyword))
            .collect();

        for entity in &shape.entities {
            let name = entity.name();
            let wanted = entity.own_slots().count();
            let given: Vec<_> =
                parts.iter().filter(|part| part.keyword.eq_ignore_ascii_case(name)).collect();
            faults.extend(match given[..] {
                [] => Some((
                    "illegal-combination",
                    format!("the part {name} is missing, though a subtype of it is there"),
                )),
                [part] if part.values as usize == wanted => None,
                [part] => Some((
                    "attribute-count",
                    format!("the part {name} has {} values, and should have {wanted}", part.values),
                )),
                _ => Some((
                    "illegal-combination",
                    format!("the part {name} is there more than once"),
                )),
            });
        }
        faults
    }
}
