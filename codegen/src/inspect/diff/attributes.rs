//! All the attributes of one entity, inherited ones too, since those are what its records hold.

use super::ChangeKind::{Added, Modified, Removed};
use super::{Change, Differ, Pair, canonical, pairs};
use crate::ir::*;
use std::collections::HashMap;

fn kind(schema: &Schema, member: Member) -> &'static str {
    match schema[member.original].role {
        Role::Required | Role::Optional => "attribute",
        Role::Derived(_) => "derived",
        Role::Inverse(_) => "inverse",
    }
}

/// By name, with the declaring entity's in front where two share one.
fn named(schema: &Schema, entity: EntityId, wanted: &str) -> Vec<(String, Member)> {
    let mut members = schema.members(entity);
    members.retain(|&member| kind(schema, member) == wanted);
    let name = |member: &Member| &schema[member.effective].declared.name;
    let mut counts: HashMap<String, usize> = HashMap::new();
    for member in &members {
        *counts.entry(name(member).to_ascii_lowercase()).or_default() += 1;
    }
    let is_shared = |member: &Member| counts[&name(member).to_ascii_lowercase()] > 1;

    members
        .iter()
        .map(|member| {
            (
                if is_shared(member) {
                    schema.qualified_name(member.original)
                } else {
                    name(member).clone()
                },
                *member,
            )
        })
        .collect()
}

impl Differ<'_> {
    pub(super) fn attributes(&self, item: &str, old: EntityId, new: EntityId) -> Vec<Change> {
        let mut changes = Vec::new();
        for kind in ["attribute", "derived", "inverse"] {
            let old = named(self.old, old, kind);
            let new = named(self.new, new, kind);
            if kind == "attribute" {
                changes.extend(self.moves(item, &old, &new));
            }
            for (name, pair) in pairs(old, new) {
                let change = |how| Change::new(how, kind, item).of(&name);
                match pair {
                    Pair::Added(new) => {
                        let breaks_files = kind == "attribute"
                            || kind == "derived" && self.observed.depends_on(new.effective)
                            || kind == "inverse" && limits_count(&self.new[new.effective].ty);
                        changes.push(
                            change(Added)
                                .saying(self.new.attribute_text(new.effective))
                                .files(breaks_files)
                                .rust(kind == "attribute"),
                        );
                    }
                    Pair::Removed(_) => {
                        let breaks_files = kind == "attribute" || self.observed.reads(&name);
                        changes.push(change(Removed).files(breaks_files).rust(true))
                    }
                    Pair::Kept(old, new) => {
                        let details = self.modifications(old, new).into_iter();
                        changes.extend(details.map(|(detail, files, rust)| {
                            change(Modified).saying(detail).files(files).rust(rust)
                        }));
                    }
                }
            }
        }
        changes
    }

    /// An attribute that only shifts because another came or went has not moved.
    fn moves(&self, item: &str, old: &[(String, Member)], new: &[(String, Member)]) -> Vec<Change> {
        let places = [old, new].map(|list| {
            let names = list.iter().map(|(name, _)| name.to_ascii_lowercase());
            names.zip(0..).collect::<HashMap<String, usize>>()
        });
        let place = |side: usize, name: &str| places[side].get(&name.to_ascii_lowercase()).copied();
        let old_order = old.iter().filter(|(name, _)| place(1, name).is_some());
        let new_order = new.iter().filter(|(name, _)| place(0, name).is_some());
        let moved =
            old_order.zip(new_order).filter(|((old, _), (new, _))| !old.eq_ignore_ascii_case(new));
        let change = |(_, (name, member)): (_, &(String, Member))| {
            let [from, to] = [0, 1].map(|side| place(side, name).unwrap_or(0) + 1);
            // `new` takes the required attributes in order.
            let is_argument = matches!(self.new[member.effective].role, Role::Required);
            Change::new(Modified, "attribute", item)
                .of(name)
                .saying(format!("moved from place {from} to {to}"))
                .files(true)
                .rust(is_argument)
        };
        moved.map(change).collect()
    }

    /// Each in words, and whether it breaks files and Rust.
    fn modifications(&self, old_member: Member, new_member: Member) -> Vec<(String, bool, bool)> {
        let old = &self.old[old_member.effective];
        let new = &self.new[new_member.effective];
        let mut found = Vec::new();
        let mut note = |detail: &str, files, rust| found.push((detail.to_owned(), files, rust));
        match (&old.role, &new.role) {
            (Role::Required, Role::Optional) => note("made optional", false, true),
            (Role::Optional, Role::Required) => note("made required", true, true),
            (Role::Required | Role::Optional, Role::Derived(_)) => note("made derived", true, true),
            (Role::Derived(_), Role::Required | Role::Optional) => {
                note("no longer derived", true, true)
            }
            (Role::Derived(a), Role::Derived(b))
                if canonical::expression(self.old, &a.expression)
                    != canonical::expression(self.new, &b.expression) =>
            {
                note("derived another way", self.observed.depends_on(new_member.effective), false);
            }
            (Role::Inverse(a), Role::Inverse(b))
                if canonical::key(&self.old[*a].declared)
                    != canonical::key(&self.new[*b].declared) =>
            {
                note(
                    &format!(
                        "from FOR {} to FOR {}",
                        self.old[*a].declared.name, self.new[*b].declared.name
                    ),
                    limits_count(&new.ty) || self.observed.reads(&new.declared.name),
                    false,
                );
            }
            _ => {}
        }

        if canonical::ty(self.old, &old.ty) != canonical::ty(self.new, &new.ty) {
            let binds_files = match new.role {
                Role::Derived(_) => self.observed.depends_on(new_member.effective),
                Role::Inverse(_) => limits_count(&new.ty),
                Role::Required | Role::Optional => true,
            };
            let detail = format!(
                "retyped from {} to {}",
                self.old.type_text(&old.ty),
                self.new.type_text(&new.ty)
            );
            note(
                &detail,
                binds_files && !self.admits(&new.ty, &old.ty),
                self.differ_in_rust(&old.ty, &new.ty),
            );
        }
        found
    }
}

/// Whether an inverse of this type can make a file invalid.
pub(super) fn limits_count(ty: &Type) -> bool {
    let Type::Aggregate(aggregate) = ty else { return true };
    !matches!(aggregate.bounds_or_default(), (Bound::At(0), Bound::Open))
}
