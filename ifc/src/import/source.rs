//! The library, as it reads in the model's units.

use super::links::{Identity, Links};
use super::stock::{Content, Fingerprints, Stock, content_of};
use crate::read::{label, refusal};
use crate::templates::find::Finder;
use crate::units::assignment::Units;
use crate::units::convert::{Converter, Restatement};
use express_runtime::{AnyModel, CopyMap, Error, Id, Instance, Result, Value, View};
use foldhash::{HashMap, HashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// What all sources share.
pub struct Common<'l> {
    pub links: Links,
    /// The project's units.
    pub target: Units,
    pub templates: RefCell<Finder<'l>>,
}

/// The library's instances among one assignment of units. One that two such have is copied twice.
pub struct Source<'l> {
    pub units: Units,
    pub map: CopyMap,
    /// The relationships whose other ends have been asked for.
    pub visited_holders: HashSet<Instance<'l>>,
    /// Pairs that were found to have the same content.
    pub known_alike: HashSet<(Instance<'l>, Id)>,
    restated: HashMap<Instance<'l>, Rc<Restatement>>,
    fingerprints: Fingerprints,
}

impl<'l> Source<'l> {
    pub fn new(units: Units) -> Self {
        Self {
            units,
            map: CopyMap::new(),
            visited_holders: HashSet::default(),
            known_alike: HashSet::default(),
            restated: HashMap::default(),
            fingerprints: Fingerprints::default(),
        }
    }

    pub fn counterpart(&self, instance: Instance<'_>) -> Option<Id> {
        self.map.get(instance.instance_id())
    }

    pub fn restatement(
        &mut self,
        instance: Instance<'l>,
        common: &Common<'l>,
    ) -> Result<Rc<Restatement>> {
        if let Some(known) = self.restated.get(&instance) {
            return Ok(known.clone());
        }
        let converter = Converter {
            from: &self.units,
            to: &common.target,
            names: ["the library's", "the model's"],
        };
        let mut must_keep =
            |attribute: &str| common.templates.borrow_mut().prescribes_unit(instance, attribute);
        let restatement = converter
            .restate(instance, &mut must_keep)
            .map_err(|error| cannot_import(instance, error.message()))?;
        Ok(self.restated.entry(instance).or_insert(restatement.into()).clone())
    }

    /// What a copy would have, but for `left_out`. References are still the library's.
    pub fn values(
        &mut self,
        instance: Instance<'l>,
        left_out: &str,
        common: &Common<'l>,
    ) -> Result<Vec<(&'static str, Value)>> {
        let restatement = self.restatement(instance, common)?;
        let mut values = content_of(instance, left_out);
        for (attribute, value) in &mut values {
            if let Some((_, new)) =
                restatement.changes.iter().find(|(changed, _)| changed == attribute)
            {
                value.clone_from(new);
            }
        }
        Ok(values)
    }

    /// That which its counterpart in the model has, or which a copy would have.
    pub fn fingerprint(
        &mut self,
        instance: Instance<'l>,
        common: &Common<'l>,
        stock: &mut Stock,
        model: &AnyModel,
    ) -> Result<u64> {
        let mut fingerprints = std::mem::take(&mut self.fingerprints);
        let print = fingerprints.of(instance, |part| match self.counterpart(part) {
            Some(id) => Ok(Content::Known(stock.fingerprint(model.instance(id)?, &common.links))),
            None if common.links.of(part).identity == Identity::Context => Ok(Content::CONTEXT),
            None => self.values(part, "", common).map(Content::Values),
        });
        self.fingerprints = if print.is_ok() { fingerprints } else { Fingerprints::default() };
        print
    }
}

pub fn cannot_import(instance: Instance<'_>, why: &str) -> Error {
    instance.locate(refusal(format!("cannot import {}: {why}", label(instance))))
}
