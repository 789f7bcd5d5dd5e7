//! Which projects and libraries an instance stands in, and so which units hold around it.

use super::assignment::Units;
use crate::read::{Read, label};
use crate::relations::contexts::{MAX_DEPTH, contexts, main_context, parents};
use crate::relations::objects::{is_attached_to_resource, owners};
use express_runtime::{AnyModel, Id, Instance, Result, View};
use foldhash::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Instances that stand in the same units get the same `Arc`.
pub struct Scopes<'m> {
    main: Option<Instance<'m>>,
    main_units: Arc<Units>,
    /// Whether the main context's units are the only ones in the file.
    is_uniform: bool,
    /// By id, so that a reader of properties serves for shorter borrows too.
    known: Mutex<HashMap<Id, Scope>>,
}

#[derive(Clone)]
struct Scope {
    units: Arc<Units>,
    /// How many contexts it is within.
    depth: usize,
}

impl<'m> Scopes<'m> {
    pub fn new(model: &'m AnyModel) -> Result<Self> {
        let main = main_context(model);
        let adds_none = |context: &Instance<'_>| {
            Some(*context) == main || matches!(context.link("UnitsInContext"), Ok(None))
        };
        Ok(Self {
            main,
            main_units: main.map(Units::stated_by).transpose()?.unwrap_or_default().into(),
            is_uniform: contexts(model).iter().all(adds_none),
            known: Mutex::default(),
        })
    }

    /// The project's.
    pub fn main_units(&self) -> &Arc<Units> {
        &self.main_units
    }

    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    /// A definition stands in the library that declares it, a part in its whole, and anything
    /// else where its users do. What is in no library stands in the project.
    pub fn units_around(&self, instance: Instance<'m>) -> Result<Arc<Units>> {
        if self.is_uniform {
            return Ok(self.main_units.clone());
        }
        self.scope(instance, 0).map(|scope| scope.units)
    }

    fn known(&self) -> MutexGuard<'_, HashMap<Id, Scope>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `climbed` is the number of contexts on the way here.
    fn scope(&self, instance: Instance<'m>, climbed: usize) -> Result<Scope> {
        let too_deep = || {
            instance.fault(format!(
            "{} is within libraries that nest past the limit of {MAX_DEPTH} levels, or in a cycle",
            label(instance)
        ))
        };
        if let Some(scope) = self.known().get(&instance.instance_id()) {
            return Ok(scope.clone());
        } else if Some(instance) == self.main {
            return Ok(self.outermost());
        } else if climbed > MAX_DEPTH {
            return Err(too_deep());
        }

        let mut scope = self
            .nearest_scopes(instance, climbed)?
            .into_iter()
            .reduce(merged)
            .unwrap_or_else(|| self.outermost());
        if is_a_context(instance) {
            let stated = Units::stated_by(instance)?;
            if !stated.is_empty() {
                scope.units = stated.over(&scope.units).into();
            }
            scope.depth += 1;
        }
        if scope.depth > MAX_DEPTH {
            return Err(too_deep());
        }
        self.known().insert(instance.instance_id(), scope.clone());
        Ok(scope)
    }

    fn outermost(&self) -> Scope {
        Scope { units: self.main_units.clone(), depth: 0 }
    }

    fn nearest_scopes(&self, start: Instance<'m>, climbed: usize) -> Result<Vec<Scope>> {
        let mut scopes = Vec::new();
        let mut seen = HashSet::default();
        let mut pending = holders(start)?;
        while let Some(holder) = pending.pop() {
            if !seen.insert(holder) {
                continue;
            } else if is_a_context(holder) || self.known().contains_key(&holder.instance_id()) {
                scopes.push(self.scope(holder, climbed + usize::from(is_a_context(start)))?);
                continue;
            }
            let next = holders(holder)?;
            if next.is_empty() && holder.is_a("IfcRoot") {
                scopes.push(self.outermost());
            }
            pending.extend(next);
        }
        Ok(scopes)
    }
}

fn merged(one: Scope, other: Scope) -> Scope {
    let depth = one.depth.max(other.depth);
    match Arc::ptr_eq(&one.units, &other.units) {
        true => Scope { depth, ..one },
        false => Scope { depth, units: one.units.shared_with(&other.units).into() },
    }
}

fn is_a_context(instance: Instance<'_>) -> bool {
    instance.has("UnitsInContext")
}

/// What an instance stands in, one step up.
fn holders(instance: Instance<'_>) -> Result<Vec<Instance<'_>>> {
    if instance.is_a("IfcPropertySetDefinition") {
        return owners(instance);
    }
    if instance.is_a("IfcRoot") {
        let mut found = parents(instance)?;
        // A template that nothing declares is where its sets are.
        if found.is_empty() {
            for relation in instance.inverse("Defines") {
                found.extend(relation.links("RelatedPropertySets")?);
            }
        }
        return Ok(found);
    }
    if is_attached_to_resource(instance) {
        return owners(instance);
    }

    let mut users = instance.referrers();
    if instance.is_a("IfcPropertyEnumeration") && users.iter().any(|user| user.is_a("IfcProperty"))
    {
        users.retain(|user| user.is_a("IfcProperty"));
    }
    let mut found = Vec::new();
    for user in users {
        if user.is_a("IfcRelAssociates") {
            found.extend(user.links("RelatedObjects")?);
        } else if !only_mentions(user, instance) {
            found.push(user);
        }
    }
    Ok(found)
}

/// Whether the user refers to the instance without making it a part of itself.
fn only_mentions(user: Instance<'_>, instance: Instance<'_>) -> bool {
    let is_a_resource = instance.is_a("IfcMaterialDefinition") || instance.is_a("IfcMaterial");
    user.is_a("IfcRelationship") || is_a_resource && user.is_a("IfcPropertyReferenceValue")
}
