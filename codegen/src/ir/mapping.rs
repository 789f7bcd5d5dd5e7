//! A checked mapping. It lies in the old schema, and knows the new one only by names.

use super::{AttributeId, EntityId, Expression, Member, Schema, Type, TypeId};
use express_parser::{Diagnostic, Span};
use std::collections::HashMap;

#[derive(Default)]
pub struct Mapping {
    pub blocks: Vec<Block>,
    /// `owner.member` or `owner`, where either may be `*`, and the reason.
    pub reports: Vec<(String, String)>,
    /// What becomes of each string of the header's description, and the reason.
    pub description: Option<(Expression, String)>,
    /// Each old type whose values stay as they are in a new one, by `KEEP`.
    pub kept_types: Vec<(TypeId, TypeId)>,
    /// What it leaves open to two readings.
    pub ambiguities: Vec<Diagnostic>,
}

impl Mapping {
    /// What a message calls the expression of `description`.
    pub const DESCRIPTION_LABEL: &str = "the mapping's HEADER description";
}

pub struct Block {
    pub subject: Subject,
    pub guard: Option<Expression>,
    pub actions: Vec<Action>,
    /// Where its subject is named, and where each action is.
    pub span: Span,
    pub action_spans: Vec<Span>,
    pub overrides: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Entity(EntityId),
    Type(TypeId),
}

/// As the runtime's `Action`. Names are as their schemas spell them, and items in upper case.
pub enum Action {
    Become(String),
    Move(String, AttributeId),
    Assign(String, Expression),
    Item(String, String),
    /// With no reason, it is ignored and no loss.
    Leave(Left, Option<String>),
    Replace(Expression),
    Create(Expression),
    Omit(AttributeId, String),
    DropEntity(String),
}

#[derive(Clone, PartialEq)]
pub enum Left {
    Whole,
    Attribute(AttributeId),
    Item(String),
}

impl Block {
    pub fn new_name(&self) -> Option<&str> {
        if let Some(Action::Become(name)) = self.actions.first() { Some(name) } else { None }
    }

    pub fn subject_name<'s>(&self, schema: &'s Schema) -> &'s str {
        match self.subject {
            Subject::Entity(id) => &schema[id].declared.name,
            Subject::Type(id) => &schema[id].declared.name,
        }
    }

    pub fn is_for(&self, schema: &Schema, entity: EntityId) -> bool {
        matches!(self.subject, Subject::Entity(subject) if schema.is_a(entity, subject))
    }

    /// What a message calls its condition, or the expression of an action.
    pub fn label(&self, schema: &Schema, action: Option<&Action>) -> String {
        let subject = self.subject_name(schema);
        match action {
            None => format!("the mapping's condition on {subject}"),
            Some(Action::Assign(target, _)) => format!("the mapping's {target} for {subject}"),
            Some(Action::Create(_)) => format!("what the mapping creates for {subject}"),
            Some(_) => format!("the mapping's replacement for {subject}"),
        }
    }
}

/// Whether these blocks, which are all for one entity, leave it no instance where no condition holds.
pub fn removes_all(blocks: &[&Block]) -> bool {
    let unguarded = blocks.iter().filter(|block| block.guard.is_none());
    let mut fates = unguarded.flat_map(|block| &block.actions).filter_map(|action| match action {
        Action::Become(_) => Some(false),
        Action::Replace(_) | Action::Leave(Left::Whole, _) => Some(true),
        _ => None,
    });
    fates.next_back().unwrap_or(false)
}

/// Whether `name`, which may be `entity.attribute`, means this member.
pub fn is_called(schema: &Schema, member: Member, name: &str) -> bool {
    let (owner, name) =
        name.split_once('.').map_or((None, name), |(owner, name)| (Some(owner), name));
    let is_its_owner = |owner| {
        schema.entity_named(owner).is_some_and(|id| schema.is_a(id, schema[member.original].entity))
    };
    [member.effective, member.original]
        .iter()
        .any(|&id| schema[id].declared.name.eq_ignore_ascii_case(name))
        && owner.is_none_or(is_its_owner)
}

impl Action {
    /// The old attribute that it drops, omits or ignores.
    pub fn left_attribute(&self) -> Option<AttributeId> {
        match self {
            Self::Leave(Left::Attribute(id), _) | Self::Omit(id, _) => Some(*id),
            _ => None,
        }
    }

    /// Whether the two do the same, whatever their reasons say.
    pub fn is_written_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Become(a), Self::Become(b)) => a == b,
            (Self::Move(a, from_a), Self::Move(b, from_b)) => a == b && from_a == from_b,
            (Self::Assign(a, value_a), Self::Assign(b, value_b)) => {
                a == b && value_a.is_written_as(value_b)
            }
            (Self::Item(a, to_a), Self::Item(b, to_b)) => a == b && to_a == to_b,
            (Self::Leave(a, why_a), Self::Leave(b, why_b)) => {
                a == b && why_a.is_some() == why_b.is_some()
            }
            (Self::Replace(a), Self::Replace(b)) | (Self::Create(a), Self::Create(b)) => {
                a.is_written_as(b)
            }
            (Self::Omit(a, _), Self::Omit(b, _)) => a == b,
            _ => false,
        }
    }

    pub fn expression_mut(&mut self) -> Option<&mut Expression> {
        match self {
            Self::Assign(_, value) | Self::Replace(value) | Self::Create(value) => Some(value),
            _ => None,
        }
    }

    pub fn expression(&self) -> Option<&Expression> {
        match self {
            Self::Assign(_, value) | Self::Replace(value) | Self::Create(value) => Some(value),
            _ => None,
        }
    }
}

/// What the old schema's entities and types are in the new one.
pub struct Counterparts<'a> {
    pub new: &'a Schema,
    entities: HashMap<String, EntityId>,
    types: HashMap<String, TypeId>,
    /// The enumerations that have each item, by its name in upper case.
    items: HashMap<String, Vec<TypeId>>,
}

impl<'a> Counterparts<'a> {
    pub fn new(new: &'a Schema) -> Self {
        let entities = new.entity_ids().map(|id| (new[id].declared.name.to_ascii_lowercase(), id));
        let types = new.type_ids().map(|id| (new[id].declared.name.to_ascii_lowercase(), id));
        let mut items: HashMap<String, Vec<TypeId>> = HashMap::new();
        for id in new.type_ids() {
            for item in new.items(&Type::Named(id)).unwrap_or_default() {
                items.entry(item.name.to_ascii_uppercase()).or_default().push(id);
            }
        }
        Self { new, entities: entities.collect(), types: types.collect(), items }
    }

    pub fn types_with_item(&self, name: &str) -> &[TypeId] {
        self.items.get(&name.to_ascii_uppercase()).map_or(&[], Vec::as_slice)
    }

    pub fn entity(&self, name: &str) -> Option<EntityId> {
        self.entities.get(&name.to_ascii_lowercase()).copied()
    }

    pub fn named_type(&self, name: &str) -> Option<TypeId> {
        self.types.get(&name.to_ascii_lowercase()).copied()
    }

    /// What an instance of just this entity becomes when no condition holds, and then what it may
    /// become under each block that has one.
    pub fn targets<'m>(
        &self,
        old: &Schema,
        blocks: &'m [Block],
        entity: EntityId,
    ) -> (Option<EntityId>, Vec<(EntityId, &'m Block)>) {
        let namesake = self.entity(&old[entity].declared.name);
        let mut usual = namesake;
        let mut guarded = Vec::new();
        for block in blocks {
            let Some(target) = block.new_name().and_then(|name| self.entity(name)) else {
                continue;
            };
            if block.subject == Subject::Entity(entity)
                || namesake.is_none() && block.is_for(old, entity)
            {
                match block.guard {
                    None => (usual, guarded) = (Some(target), Vec::new()),
                    Some(_) => guarded.push((target, block)),
                }
            }
        }
        (usual, guarded)
    }

    /// The new self of an old type, where no condition holds.
    pub fn type_for(&self, old: &Schema, blocks: &[Block], id: TypeId) -> Option<TypeId> {
        let is_for_all =
            |block: &&Block| block.subject == Subject::Type(id) && block.guard.is_none();
        let renamed = blocks.iter().filter(is_for_all).filter_map(Block::new_name).next_back();
        self.named_type(renamed.unwrap_or(&old[id].declared.name))
    }
}
