//! Whether something of the model's has all the content of something of the library's.

use super::contexts::likeness;
use super::links::Identity;
use super::source::{Common, Source};
use super::stock::{Stock, content_of};
use express_runtime::{AnyModel, Id, Instance, Result, Value, View};
use foldhash::{HashMap, HashSet};

/// A conversion, and what mends its rounding, stay well within this.
const ROUNDING: f64 = 1e-10;

pub struct Comparison<'c, 'l> {
    pub source: &'c mut Source<'l>,
    pub common: &'c Common<'l>,
    pub stock: &'c mut Stock,
    pub model: &'c AnyModel,
}

impl<'l> Comparison<'_, 'l> {
    /// If `theirs` has all that `ours` has, styles and properties included: what stands for what.
    pub fn pairs(
        &mut self,
        ours: Instance<'l>,
        theirs: Id,
    ) -> Result<Option<Vec<(Instance<'l>, Id)>>> {
        let library = ours.model();
        let mut pairs = Vec::new();
        let mut assumed = HashSet::default();
        let mut pending = vec![(ours.instance_id(), theirs)];
        while let Some((ours, theirs)) = pending.pop() {
            let (Ok(ours), Ok(existing)) = (library.instance(ours), self.model.instance(theirs))
            else {
                return Ok(None);
            };
            let is_settled = self.source.counterpart(ours) == Some(theirs)
                || self.source.known_alike.contains(&(ours, theirs));
            if is_settled || !assumed.insert((ours, theirs)) {
                continue;
            }
            if !self.is_alike(ours, existing, &mut pending)? {
                return Ok(None);
            }
            pairs.push((ours, theirs));
        }
        self.source.known_alike.extend(assumed);
        Ok(Some(pairs))
    }

    /// Compares two records, and adds what they refer to, and what is attached to them, to `pending`.
    fn is_alike(
        &mut self,
        ours: Instance<'l>,
        theirs: Instance<'_>,
        pending: &mut Vec<(Id, Id)>,
    ) -> Result<bool> {
        let links = &self.common.links;
        if links.of(ours).identity == Identity::Context {
            return Ok(likeness(ours, theirs)?.is_some());
        }
        let our_values = self.source.values(ours, "", self.common)?;
        let mut values = our_values.iter().zip(content_of(theirs, ""));
        if ours.entity_name() != theirs.entity_name()
            || ours.raw_values().len() != theirs.raw_values().len()
            || !values.all(|((_, ours), (_, theirs))| agree(ours, &theirs, ROUNDING, pending))
        {
            return Ok(false);
        }

        let our_attachments = links.attachments(ours);
        if our_attachments.is_empty() {
            return Ok(true);
        }
        let by_print =
            |part: Instance<'_>| (self.stock.fingerprint(part, links), part.instance_id());
        let their_attachments: HashMap<u64, Id> =
            links.attachments(theirs).into_iter().map(by_print).collect();
        for part in our_attachments {
            let print = self.source.fingerprint(part, self.common, self.stock, self.model)?;
            let Some(&other) = their_attachments.get(&print) else { return Ok(false) };
            pending.push((part.instance_id(), other));
        }
        Ok(true)
    }
}

/// References are left for the caller to compare, in `references`.
pub fn agree(ours: &Value, theirs: &Value, tolerance: f64, references: &mut Vec<(Id, Id)>) -> bool {
    match (ours, theirs) {
        (Value::Reference(ours), Value::Reference(theirs)) => {
            references.push((*ours, *theirs));
            true
        }
        (Value::List(ours), Value::List(theirs)) => {
            ours.len() == theirs.len()
                && ours
                    .iter()
                    .zip(theirs)
                    .all(|(ours, theirs)| agree(ours, theirs, tolerance, references))
        }
        (Value::Typed(our_name, ours), Value::Typed(their_name, theirs)) => {
            our_name == their_name && agree(ours, theirs, tolerance, references)
        }
        (Value::Real(ours), Value::Real(theirs)) => (ours - theirs).abs() <= tolerance * ours.abs(),
        (Value::Real(real), Value::Integer(integer))
        | (Value::Integer(integer), Value::Real(real)) => *real == *integer as f64,
        _ => ours == theirs,
    }
}
