//! Questions that the checker, the emitters and the inspectors all ask of a schema.

use super::*;
use crate::base::order::Order;

/// One attribute of an entity, own or inherited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Member {
    pub original: AttributeId,
    /// Its last redeclaration. One as derived outranks any other, as it does in the runtime.
    pub effective: AttributeId,
}

/// An attribute as a specification's page lists it.
pub struct Listed {
    /// The entity that declares it, if that is not the one that declares the row above.
    pub owner: Option<EntityId>,
    /// Its place in a record, counted from 1.
    pub number: Option<usize>,
    pub attribute: AttributeId,
}

impl Schema {
    pub fn entity_ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.entities.len()).map(EntityId)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len()).map(TypeId)
    }

    pub fn algorithm_ids(&self) -> impl Iterator<Item = AlgorithmId> + use<> {
        (0..self.algorithms.len()).map(AlgorithmId)
    }

    pub fn entity_named(&self, name: &str) -> Option<EntityId> {
        self.entity_ids().find(|&id| self[id].declared.name.eq_ignore_ascii_case(name))
    }

    pub fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self[entity].lineage.contains(&supertype)
    }

    /// Inherited ones first. Those that are in the file come in file order.
    pub fn members(&self, entity: EntityId) -> Vec<Member> {
        let mut members: Vec<Member> = Vec::new();
        for &id in self[entity].lineage.iter().flat_map(|&ancestor| &self[ancestor].attributes) {
            let original = self[id].original;
            if original == id {
                members.push(Member { original, effective: id });
            } else if let Some(member) =
                members.iter_mut().find(|member| member.original == original)
                && (self.is_derived(id) || !self.is_derived(member.effective))
            {
                member.effective = id;
            }
        }
        members
    }

    /// An entity's attributes, numbered as in a file and grouped by the entity that declares them.
    pub fn listed_attributes(&self, entity: EntityId) -> Vec<Listed> {
        let mut numbers = 1..;
        let mut last_owner = None;
        let listed = |member: Member| {
            let owner = Some(self[member.original].entity);
            Listed {
                owner: owner.filter(|_| std::mem::replace(&mut last_owner, owner) != owner),
                number: if self.is_in_file(member.original) { numbers.next() } else { None },
                attribute: member.effective,
            }
        };
        self.members(entity).into_iter().map(listed).collect()
    }

    pub fn is_derived(&self, attribute: AttributeId) -> bool {
        matches!(self[attribute].role, Role::Derived(_))
    }

    pub fn is_optional(&self, attribute: AttributeId) -> bool {
        matches!(self[attribute].role, Role::Optional)
    }

    pub fn inverse_of(&self, attribute: AttributeId) -> Option<AttributeId> {
        if let Role::Inverse(forward) = self[attribute].role { Some(forward) } else { None }
    }

    /// Whether a record has a place for it, even if that holds `*`.
    pub fn is_in_file(&self, attribute: AttributeId) -> bool {
        matches!(self[self[attribute].original].role, Role::Required | Role::Optional)
    }

    /// The members that a record has fields for.
    pub fn fields(&self, entity: EntityId) -> Vec<Member> {
        let mut members = self.members(entity);
        members.retain(|member| {
            self.is_in_file(member.original) && !self.is_derived(member.effective)
        });
        members
    }

    /// The declaration that a name means in an entity: its own, or else the nearest supertype's.
    pub fn find_attribute(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        let all =
            self[entity].lineage.iter().flat_map(|&ancestor| &self[ancestor].attributes).copied();
        let is_nearer =
            |best: AttributeId, next: AttributeId| self.is_a(self[next].entity, self[best].entity);
        all.filter(|&id| self[id].declared.name.eq_ignore_ascii_case(name))
            .reduce(|best, next| if is_nearer(best, next) { next } else { best })
    }

    pub fn qualified_name(&self, attribute: AttributeId) -> String {
        format!("{}.{}", self[self[attribute].entity].declared.name, self[attribute].declared.name)
    }

    /// Each `SCHEMA.NAME` of an entity or a type, or none if it has only its name in the root.
    pub fn other_names<'d>(&self, declared: &'d Declared) -> &'d [String] {
        let in_root = format!("{}.{}", self.name, declared.name).to_ascii_uppercase();
        if declared.known_as == [in_root] { &[] } else { &declared.known_as }
    }

    /// In upper case, as a file names them.
    pub fn constant_names(&self) -> impl Iterator<Item = String> {
        let is_constant = |algorithm: &&Algorithm| {
            algorithm.kind == AlgorithmKind::Constant && algorithm.parent.is_none()
        };
        self.algorithms
            .iter()
            .filter(is_constant)
            .map(|algorithm| algorithm.declared.name.to_ascii_uppercase())
    }

    /// Looks through defined types. An enumeration or a select stays named.
    pub fn base<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Named(id) = ty
            && let Definition::Defined(underlying) = &self[*id].definition
        {
            ty = underlying;
        }
        ty
    }

    /// A type, the one that it is defined over, and so on.
    pub fn chain(&self, first: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(first), |&id| match self[id].definition {
            Definition::Defined(Type::Named(next)) => Some(next),
            _ => None,
        })
    }

    pub fn items(&self, ty: &Type) -> Option<&[Declared]> {
        let Type::Named(id) = self.base(ty) else { return None };
        if let Definition::Enumeration(items) = &self[*id].definition { Some(items) } else { None }
    }

    pub fn is_select(&self, ty: &Type) -> bool {
        matches!(self.base(ty), Type::Named(id) if matches!(self[*id].definition, Definition::Select(_)))
    }

    pub fn element(&self, ty: &Type) -> Type {
        if let Type::Aggregate(aggregate) = self.base(ty) {
            aggregate.element.clone()
        } else {
            Type::Generic
        }
    }

    /// The entities and the types that a select admits, with the selects inside it flattened.
    pub fn choices(&self, select: TypeId) -> (Vec<EntityId>, Vec<TypeId>) {
        let mut entities = std::collections::BTreeSet::new();
        let mut types = std::collections::BTreeSet::new();
        let mut pending = vec![select];
        while let Some(id) = pending.pop() {
            for member in self.mentions(id) {
                match member {
                    Type::Entity(entity) => _ = entities.insert(*entity),
                    Type::Named(named) if types.insert(*named) && self.is_select(member) => {
                        pending.push(*named)
                    }
                    _ => {}
                }
            }
        }
        (
            entities.into_iter().collect(),
            types.into_iter().filter(|&id| !self.is_select(&Type::Named(id))).collect(),
        )
    }

    /// An extensible type that nothing extends.
    pub fn has_no_choices(&self, id: TypeId) -> bool {
        match &self[id].definition {
            Definition::Defined(_) => false,
            Definition::Enumeration(items) => items.is_empty(),
            Definition::Select(members) => {
                members.iter().all(|member| self.is_select(member))
                    && self.choices(id) == (vec![], vec![])
            }
        }
    }

    /// The entities that a value of this type can refer to, through any selects and aggregates.
    pub fn reachable_entities(&self, ty: &Type) -> Vec<EntityId> {
        let mut entities = Vec::new();
        let mut seen = Vec::new();
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            match ty.innermost() {
                Type::Entity(entity) => entities.push(*entity),
                Type::Named(id) if !seen.contains(id) => {
                    seen.push(*id);
                    pending.extend(self.mentions(*id));
                }
                _ => {}
            }
        }
        entities.order();
        entities.dedup();
        entities
    }

    /// The named types that a value of this type, or an element of it, can be of.
    pub fn reachable_types(&self, ty: &Type) -> std::collections::BTreeSet<TypeId> {
        let mut types = std::collections::BTreeSet::new();
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            if let Type::Named(id) = ty.innermost()
                && types.insert(*id)
            {
                pending.extend(self.mentions(*id));
            }
        }
        types
    }

    /// The types that a TYPE's own definition names.
    pub fn mentions(&self, id: TypeId) -> &[Type] {
        match &self[id].definition {
            Definition::Defined(underlying) => std::slice::from_ref(underlying),
            Definition::Select(members) => members,
            Definition::Enumeration(_) => &[],
        }
    }

    /// As EXPRESS writes it.
    pub fn type_text(&self, ty: &Type) -> String {
        let sized = |keyword: &str, width: &Option<Width>| match width {
            Some(width) => {
                format!("{keyword}({}){}", width.length, if width.fixed { " FIXED" } else { "" })
            }
            None => keyword.to_owned(),
        };
        match ty {
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::Generic => "GENERIC".to_owned(),
            Type::GenericEntity => "GENERIC_ENTITY".to_owned(),
            Type::String(width) => sized("STRING", width),
            Type::Binary(width) => sized("BINARY", width),
            Type::Entity(id) => self[*id].declared.name.clone(),
            Type::Named(id) => self[*id].declared.name.clone(),
            Type::Aggregate(aggregate) => {
                let keyword = ["ARRAY", "LIST", "SET", "BAG", "AGGREGATE"][aggregate.kind as usize];
                let bounds =
                    aggregate.bounds.as_ref().map(|(low, high)| format!(" [{low}:{high}]"));
                let optional = if aggregate.optional { "OPTIONAL " } else { "" };
                let unique = if aggregate.unique { "UNIQUE " } else { "" };
                format!(
                    "{keyword}{} OF {optional}{unique}{}",
                    bounds.unwrap_or_default(),
                    self.type_text(&aggregate.element)
                )
            }
        }
    }

    /// What follows an attribute's name: `OPTIONAL Label`, or `SET [0:1] OF Relation FOR Related`.
    pub fn attribute_text(&self, attribute: AttributeId) -> String {
        let ty = self.type_text(&self[attribute].ty);
        match self[attribute].role {
            Role::Optional => format!("OPTIONAL {ty}"),
            Role::Inverse(forward) => format!("{ty} FOR {}", self[forward].declared.name),
            Role::Required | Role::Derived(_) => ty,
        }
    }
}
