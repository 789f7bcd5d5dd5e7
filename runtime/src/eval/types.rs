//! USEDIN and ROLESOF, and the tests that they and TYPEOF are compiled to.

use super::{Context, Data, UNSET, Val, int};
use crate::schema::{AggregateKind, Attribute, EntityType, NamedType};
use crate::value::Logical;

/// The names in TYPEOF that belong to no schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Simple {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    Array,
    List,
    Set,
    Bag,
}

impl Context<'_> {
    /// `'SCHEMA.ENTITY' IN TYPEOF(value)`
    pub fn is_a(&self, value: Val, entity: &'static EntityType) -> Val {
        let holds = self.is_of(value, entity);
        if self.trace.is_on() {
            self.note_entity_test(entity, holds);
        }
        holds.into()
    }

    #[inline]
    pub(super) fn is_of(&self, value: Val, entity: &'static EntityType) -> bool {
        match value.data() {
            Data::Instance(row) => self.model.shape(row).is_a(entity),
            _ => self.shape_of(value).is_some_and(|shape| shape.is_a(entity)),
        }
    }

    /// `'SCHEMA.TYPE' IN TYPEOF(value)`
    pub fn is_type(&self, value: Val, named: &'static NamedType) -> Val {
        let schema = self.model.schema;
        let value_type = value.type_index().map(|index| schema.types()[index]);
        if !named.is_select() {
            return value_type
                .is_some_and(|found| found.chain().any(|parent| parent == named))
                .into();
        }
        let select = schema.selectable(named);
        let admits_entity = self.shape_of(value).is_some_and(|shape| select.admits_shape(&shape));
        (admits_entity || value_type.is_some_and(|found| select.admits_type(found))).into()
    }

    /// `'SCHEMA.NAME' IN TYPEOF(value)`, where nothing has that name.
    pub fn is_unknown_type(&self, _: Val, _name: &str) -> Val {
        super::FALSE
    }

    /// `'REAL' IN TYPEOF(value)`
    pub fn is_simple(&self, value: Val, simple: Simple) -> Val {
        simple_types(value).contains(&simple).into()
    }

    /// `SIZEOF(TYPEOF(value) * ['SCHEMA.A', 'SCHEMA.B'])`
    pub fn count_types(
        &self,
        value: Val,
        entities: &[&'static EntityType],
        types: &[&'static NamedType],
    ) -> Val {
        let entities = self
            .shape_of(value)
            .map_or(0, |shape| entities.iter().filter(|entity| shape.is_a(entity)).count());
        int((entities + types.iter().filter(|named| self.is_type(value, named).is_true()).count())
            as i64)
    }

    /// An unknown entity may be a subtype of any, so no answer about its target's users is sure.
    #[inline]
    pub(super) fn require_known_users(&self, row: u32) {
        if let Some(user) = self.model.unknown_user(row) {
            self.fail_on_a_fault(self.model.at(row).used_by_unknown(user));
        }
    }

    fn bag_of_users<I: Iterator<Item = u32>>(
        &self,
        value: Val,
        role: Option<(&'static EntityType, &'static Attribute)>,
        rows: impl FnOnce(u32) -> I,
    ) -> Val {
        let Data::Instance(row) = value.data() else { return self.no_users(value) };
        self.require_known_users(row);
        let users: Vec<Val> = rows(row).map(|user| Val::new(Data::Instance(user))).collect();
        self.spend(users.len());
        let bag = self.new_aggregate(users).of_kind(Some(AggregateKind::Bag));
        if self.trace.is_on() {
            self.note_users(row, role, bag);
        }
        bag
    }

    fn no_users(&self, value: Val) -> Val {
        match value.data() {
            Data::Unset => UNSET,
            _ => self.new_aggregate(Vec::new()).of_kind(Some(AggregateKind::Bag)),
        }
    }

    /// `USEDIN(value, '')`
    pub fn users(&self, value: Val) -> Val {
        self.bag_of_users(value, None, |row| self.model.all_referrers(row))
    }

    /// `USEDIN(value, 'SCHEMA.ENTITY.ATTRIBUTE')`
    pub fn used_by(
        &self,
        value: Val,
        entity: &'static EntityType,
        attribute: &'static Attribute,
    ) -> Val {
        self.bag_of_users(value, Some((entity, attribute)), |row| {
            self.model
                .referrers_by(row, attribute.key())
                .filter(|&user| self.model.shape(user).is_a(entity))
        })
    }

    /// USEDIN, for a role that is computed or that names nothing.
    pub fn usedin(&self, value: Val, role: Val) -> Val {
        let Some(role) = self.text_of(role) else { return UNSET };
        if role.is_empty() {
            return self.users(value);
        }
        let schema = self.model.schema;
        let resolve = || {
            let (entity, attribute) = role.rsplit_once('.')?;
            let entity = schema.qualified_entity(entity)?;
            Some((entity, schema.simple_shape(entity).member_named(attribute)?.effective))
        };
        match resolve() {
            Some((entity, attribute)) => self.used_by(value, entity, attribute),
            None => self.no_users(value),
        }
    }

    pub fn rolesof(&self, value: Val) -> Val {
        let row = match value.data() {
            Data::Unset => return UNSET,
            Data::Instance(row) => row,
            _ => return self.set_of_names(Vec::new()),
        };
        self.require_known_users(row);
        let mut roles = Vec::new();
        let mut referrers = self.model.all_referrers(row);
        while let Some((key, _)) = referrers.next_entry().filter(|_| self.tick()) {
            roles.extend(Some(key).filter(|key| roles.last() != Some(key)));
        }
        let schema = self.model.schema;
        let names = |key: u32| {
            let entity = schema.entities().get((key >> 16) as usize)?;
            let attribute = entity.own_attributes()[usize::from(key as u16)];
            let owners = schema.qualified_names(entity.known_as, entity.name()).into_iter();
            Some(owners.map(move |owner| format!("{owner}.{attribute:?}")))
        };
        self.set_of_names(roles.into_iter().filter_map(names).flatten().collect())
    }
}

pub(super) fn simple_types(value: Val) -> &'static [Simple] {
    match (value.data(), value.kind()) {
        (Data::Integer(_), _) => &[Simple::Integer, Simple::Real, Simple::Number],
        (Data::Real(_), _) => &[Simple::Real, Simple::Number],
        (Data::Logical(Logical::Unknown), _) => &[Simple::Logical],
        (Data::Logical(_), _) => &[Simple::Boolean, Simple::Logical],
        (Data::Text(_), _) => &[Simple::String],
        (Data::Binary(_), _) => &[Simple::Binary],
        (_, Some(AggregateKind::Array)) => &[Simple::Array],
        (_, Some(AggregateKind::List)) => &[Simple::List],
        (_, Some(AggregateKind::Set)) => &[Simple::Set],
        (_, Some(AggregateKind::Bag)) => &[Simple::Bag],
        _ => &[],
    }
}
