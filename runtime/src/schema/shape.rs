//! Where each attribute lies in the instances of one entity, or of one combination of entities.

use super::{Attribute, Body, BodyKind, EntityType, Role, Schema};
use crate::order::Order;
use std::sync::Arc;

pub(crate) struct Shape {
    pub form: Form,
    /// The entity's name, or the names of the most specific parts joined by `+`.
    pub name: Arc<str>,
    /// Every entity that an instance is one of, supertypes first.
    pub entities: Vec<&'static EntityType>,
    pub has_unknown_entity: bool,
    /// For each entity of the schema, where its attributes begin in `members`.
    first_member: Box<[u32]>,
    /// One for each declaration, so a redeclared attribute is here more than once.
    members: Vec<Member>,
    /// For each value of a record, the attribute that it is for.
    pub slots: Vec<Option<Slot>>,
}

/// How a record names its entities.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Simple(&'static EntityType),
    Unknown(Box<str>),
    /// The values of all parts are stored as one list, in the order they were written.
    Complex(Vec<Part>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Part {
    /// In upper case.
    pub keyword: Box<str>,
    pub values: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Member {
    declared: &'static Attribute,
    /// The most specific redeclaration.
    pub effective: &'static Attribute,
    pub slot: Option<u32>,
    pub derive: Option<&'static Body>,
}

pub(crate) struct Slot {
    pub original: &'static Attribute,
    pub effective: &'static Attribute,
    /// The other redeclarations, nearest first. Each binds the value too.
    pub others: Vec<&'static Attribute>,
    pub key: u32,
}

impl Slot {
    /// Whether every declaration allows `$`.
    pub fn is_optional(&self) -> bool {
        self.declarations().all(Attribute::is_optional)
    }

    /// From the most specific to the first.
    pub fn declarations(&self) -> impl Iterator<Item = &'static Attribute> {
        std::iter::once(self.effective).chain(self.others.iter().copied()).chain([self.original])
    }
}

const ABSENT: u32 = u32::MAX;

impl Shape {
    pub fn new(schema: &Schema, form: Form) -> Self {
        let named: Vec<&'static EntityType> = match &form {
            Form::Simple(entity) => vec![entity],
            Form::Unknown(_) => Vec::new(),
            Form::Complex(parts) => {
                parts.iter().filter_map(|part| schema.entity(&part.keyword)).collect()
            }
        };

        let entities = with_supertypes(&named);
        let size = entities.iter().map(|entity| usize::from(entity.index) + 1).max().unwrap_or(0);
        let mut first_member = vec![ABSENT; size].into_boxed_slice();
        let mut members = Vec::new();
        for entity in &entities {
            first_member[usize::from(entity.index)] = members.len() as u32;
            let member = |&attribute: &&'static Attribute| Member {
                declared: attribute,
                effective: attribute,
                slot: None,
                derive: None,
            };
            members.extend(entity.own_attributes().iter().map(member));
        }

        let name = name(schema, &form, &entities).into();
        let has_unknown_entity = match &form {
            Form::Complex(parts) => named.len() < parts.len(),
            _ => named.is_empty(),
        };
        let mut shape = Self {
            form,
            name,
            entities,
            has_unknown_entity,
            first_member,
            members,
            slots: Vec::new(),
        };
        shape.apply_redeclarations(schema);
        shape
    }

    /// The shape that a new instance of all these entities is written in.
    pub fn form_for(entities: &[&'static EntityType]) -> Form {
        let all = with_supertypes(entities);
        if let [only] = most_specific(&all)[..] {
            return Form::Simple(only);
        }
        let part = |entity: &&EntityType| Part {
            keyword: entity.name().to_ascii_uppercase().into(),
            values: entity.own_slots().count() as u32,
        };
        let mut parts: Vec<Part> = all.iter().map(part).collect();
        parts.order_by(|a, b| a.keyword.cmp(&b.keyword));
        Form::Complex(parts)
    }

    fn apply_redeclarations(&mut self, schema: &Schema) {
        let mut redeclarations = vec![Vec::new(); self.members.len()];
        for index in 0..self.members.len() {
            let declared = self.members[index].declared;
            let Some(original) = declared.redeclares.and_then(|original| self.index_of(original))
            else {
                continue;
            };
            redeclarations[original].push(declared);
            let effective = &mut self.members[original].effective;
            if declared.is_derived() || !effective.is_derived() {
                *effective = declared;
            }
        }

        for (position, original) in self.file_order(schema).into_iter().enumerate() {
            let slot = original.and_then(|original| {
                let index = self.index_of(original)?;
                let member = &mut self.members[index];
                member.slot.get_or_insert(position as u32);
                let mut others = std::mem::take(&mut redeclarations[index]);
                others.retain(|other| *other != member.effective);
                others.reverse();
                Some(Slot { original, effective: member.effective, others, key: original.key() })
            });
            self.slots.push(slot);
        }

        for index in 0..self.members.len() {
            let declared = self.members[index].declared;
            let mut member = self.members[self.index_of(declared.original()).unwrap_or(index)];
            if let Role::Derived = member.effective.role {
                member.derive = schema.body(BodyKind::Derive, &member.effective.qualified_name());
            }
            self.members[index] = Member { declared, ..member };
        }
    }

    fn file_order(&self, schema: &Schema) -> Vec<Option<&'static Attribute>> {
        let Form::Complex(parts) = &self.form else {
            return self.entities.iter().flat_map(|entity| entity.own_slots()).map(Some).collect();
        };
        let of_part = |part: &Part| {
            let of_entity =
                schema.entity(&part.keyword).into_iter().flat_map(EntityType::own_slots);
            of_entity.map(Some).chain(std::iter::repeat(None)).take(part.values as usize)
        };
        parts.iter().flat_map(of_part).collect()
    }

    #[inline]
    pub fn is_a(&self, entity: &EntityType) -> bool {
        self.first_member.get(usize::from(entity.index)).is_some_and(|&first| first != ABSENT)
    }

    #[inline]
    fn index_of(&self, attribute: &Attribute) -> Option<usize> {
        let first = *self.first_member.get(usize::from(attribute.entity().index))?;
        (first != ABSENT).then(|| first as usize + usize::from(attribute.position))
    }

    #[inline]
    pub fn member(&self, attribute: &Attribute) -> Option<&Member> {
        self.members.get(self.index_of(attribute)?)
    }

    /// Each attribute once.
    pub fn attributes(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| member.declared.redeclares.is_none())
    }

    /// The attributes that answer to `Attribute` or `Entity.Attribute`, ignoring case.
    pub fn members_named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Member> {
        let dot = name.bytes().position(|byte| byte == b'.');
        let (owner, name) = dot.map_or((None, name), |dot| (Some(&name[..dot]), &name[dot + 1..]));
        let scope = owner.map(|owner| {
            let entity =
                self.entities.iter().find(|entity| entity.name().eq_ignore_ascii_case(owner));
            with_supertypes(entity.copied().as_slice())
        });
        self.members.iter().filter(move |member| {
            member.declared.name().eq_ignore_ascii_case(name)
                && scope.as_ref().is_none_or(|scope| scope.contains(&member.declared.entity()))
        })
    }

    /// The first attribute with this name, which has no qualifier.
    #[inline]
    pub fn member_named(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.declared.name().eq_ignore_ascii_case(name))
    }

    pub fn most_specific(&self) -> Vec<&'static EntityType> {
        most_specific(&self.entities)
    }
}

/// Depth first and left to right, each entity after its supertypes: the order of values in a file.
fn with_supertypes(entities: &[&'static EntityType]) -> Vec<&'static EntityType> {
    fn visit(entity: &'static EntityType, order: &mut Vec<&'static EntityType>) {
        if !order.contains(&entity) {
            for supertype in entity.supertypes() {
                visit(supertype, order);
            }
            order.push(entity);
        }
    }
    let mut order = Vec::new();
    for entity in entities {
        visit(entity, &mut order);
    }
    order
}

fn most_specific(all: &[&'static EntityType]) -> Vec<&'static EntityType> {
    let has_subtype =
        |entity: &&EntityType| all.iter().any(|other| other.supertypes().contains(entity));
    let mut found: Vec<_> = all.iter().copied().filter(|entity| !has_subtype(entity)).collect();
    found.order_by_key(|entity| entity.index);
    found
}

fn name(schema: &Schema, form: &Form, entities: &[&'static EntityType]) -> String {
    let mut names: Vec<&str> = most_specific(entities).iter().map(|entity| entity.name()).collect();
    match form {
        Form::Simple(_) => {}
        Form::Unknown(keyword) => names.push(keyword),
        Form::Complex(parts) => {
            names.extend(
                parts
                    .iter()
                    .map(|part| &*part.keyword)
                    .filter(|keyword| schema.entity(keyword).is_none()),
            );
        }
    }
    names.join("+")
}
