//! Finds what the model has already of what an import needs.

use super::compare::{Comparison, agree};
use super::contexts;
use super::links::Identity;
use super::source::cannot_import;
use crate::global_id::written_id;
use crate::properties::value::first_measure;
use crate::read::{Read, label, refusal};
use crate::units::place::Place;
use crate::units::scope::Scopes;
use express_runtime::{Id, Instance, Result};
use std::sync::Arc;

/// Those with one fingerprint differ only deep within their styles, so more are seldom worth trying.
const MOST_CANDIDATES: usize = 16;

/// An instance of the model that stands for one of the library.
pub struct Match<'l> {
    pub existing: Id,
    /// The same for its parts. `None` if the two differ, and only a key makes them one.
    pub pairs: Option<Vec<(Instance<'l>, Id)>>,
}

impl<'l> Comparison<'_, 'l> {
    /// By what can be told before its parts are brought. A template that was asked for is known by
    /// its GlobalId alone, as every type is.
    pub fn find_by_key(
        &mut self,
        instance: Instance<'l>,
        was_asked_for: bool,
    ) -> Result<Option<Match<'l>>> {
        let identity = self.common.links.of(instance).identity;
        let existing = match identity {
            Identity::Type => self.with_same_global_id(instance, was_asked_for)?,
            Identity::Template if was_asked_for => self.with_same_global_id(instance, true)?,
            Identity::Context => contexts::find(self.model, instance)?,
            Identity::Application | Identity::Enumeration => {
                self.stock.with_key_of(instance, identity)
            }
            _ => None,
        };
        let Some(existing) = existing else { return Ok(None) };
        if identity == Identity::Enumeration {
            self.require_same_enumeration(instance, existing)?;
            return Ok(Some(Match { existing, pairs: Some(Vec::new()) }));
        }
        // What cannot be converted is not needed here, and is not known to be the same.
        let is_alike = self.pairs(instance, existing).is_ok_and(|pairs| pairs.is_some());
        Ok(Some(Match { existing, pairs: is_alike.then(Vec::new) }))
    }

    /// Once all that it refers to and shares with others is in the model.
    pub fn find_by_content(
        &mut self,
        instance: Instance<'l>,
        is_uniform: bool,
    ) -> Result<Option<Match<'l>>> {
        let links = &self.common.links;
        let candidates = match links.of(instance).identity {
            // There a set has one type at most.
            Identity::Set if self.model.schema().entity("IfcContext").is_none() => Vec::new(),
            Identity::Set | Identity::Template => written_id(instance)
                .map(|id| self.stock.with_global_id_or_successor(id))
                .unwrap_or_default(),
            Identity::Content(entity) => {
                let mut print =
                    |part| self.source.fingerprint(part, self.common, self.stock, self.model);
                let whole = print(instance)?;
                let attached: Vec<u64> =
                    links.attachments(instance).into_iter().map(print).collect::<Result<_>>()?;
                self.stock
                    .with_content(self.model, links, entity, whole, &attached)
                    .iter()
                    .take(MOST_CANDIDATES)
                    .copied()
                    .collect()
            }
            _ => Vec::new(),
        };
        for existing in candidates {
            if (is_uniform || self.stands_in_the_project(existing)?)
                && let Some(pairs) = self.pairs(instance, existing)?
            {
                return Ok(Some(Match { existing, pairs: Some(pairs) }));
            }
        }
        Ok(None)
    }

    fn with_same_global_id(
        &self,
        instance: Instance<'_>,
        was_asked_for: bool,
    ) -> Result<Option<Id>> {
        let Some(id) = written_id(instance).and_then(|id| self.stock.with_global_id(id)) else {
            return Ok(None);
        };
        let found = self.model.instance(id)?;
        match found.entity_name() == instance.entity_name() {
            false if was_asked_for => Err(refusal(format!(
                "the GlobalId of {} is that of the model's {}",
                label(instance),
                label(found)
            ))),
            is_same => Ok(is_same.then_some(id)),
        }
    }

    /// The numbers of what stands in one of the model's own libraries are in that one's units.
    fn stands_in_the_project(&self, id: Id) -> Result<bool> {
        let existing = self.model.instance(id)?;
        if !["IfcMaterial", "IfcMaterialDefinition", "IfcProfileDef", "IfcRoot"]
            .iter()
            .any(|entity| existing.is_a(entity))
        {
            return Ok(true);
        }
        let scopes = Scopes::new(self.model)?;
        Ok(scopes
            .units_around(existing)
            .is_ok_and(|units| Arc::ptr_eq(&units, scopes.main_units())))
    }

    /// Its name is UNIQUE, and a property's values must be its very numbers.
    fn require_same_enumeration(&mut self, ours: Instance<'l>, existing: Id) -> Result<()> {
        let theirs = self.model.instance(existing)?;
        let values = self.source.values(ours, "Unit", self.common)?;
        let their_values = theirs.field("EnumerationValues")?.to_value();
        let has_the_values =
            values.iter().any(|(_, value)| agree(value, &their_values, 0.0, &mut Vec::new()));

        let listed = ours.elements("EnumerationValues")?;
        let measure = first_measure(&listed);
        let has_the_unit = !listed.iter().any(|value| value.as_real().is_some()) || {
            let around_theirs = Scopes::new(self.model)?.units_around(theirs)?;
            let their_unit =
                Place::new(theirs, "EnumerationValues", measure).stated(&around_theirs)?;
            match (
                Place::new(ours, "EnumerationValues", measure).stated(&self.common.target)?,
                their_unit,
            ) {
                (Some(ours), Some(theirs)) => ours.is_same_as(&theirs),
                (ours, theirs) => ours.is_none() && theirs.is_none(),
            }
        };
        if has_the_values && has_the_unit {
            return Ok(());
        }
        Err(cannot_import(
            ours,
            &format!("the model's {} has other values than the library's", label(theirs)),
        ))
    }
}
