//! The small edits that IFC's are made of. Whoever makes several opens a transaction.

use crate::global_id::GlobalId;
use crate::read::{Read, all, ids, refusal};
use express_runtime::{AnyModel, Draft, Id, Instance, Result, View};

pub trait Edit {
    /// A copy of one record, with a GlobalId of its own.
    fn duplicate_anew(&mut self, original: Id) -> Result<Id>;
    /// As `duplicate_anew`, with the original's template, classifications and other references.
    fn duplicate_with_links(&mut self, original: Id) -> Result<Id>;
    /// Changes a list of references.
    fn relist(&mut self, id: Id, attribute: &str, change: impl FnOnce(&mut Vec<Id>)) -> Result<()>;
    /// A draft of an `IfcRoot`. IFC2X3 requires an owner history, so there it has the model's first.
    fn rooted(&self, entity: &str) -> Result<Draft>;
    /// `sides` are the attributes for the one and for the many.
    fn relate(&mut self, entity: &str, sides: [&str; 2], one: Id, many: Vec<Id>) -> Result<Id>;
}

impl Edit for AnyModel {
    fn duplicate_anew(&mut self, original: Id) -> Result<Id> {
        let copy = self.duplicate(original)?;
        if self.instance(copy)?.is_a("IfcRoot") {
            self.set(copy, "GlobalId", GlobalId::random())?;
        }
        Ok(copy)
    }

    fn duplicate_with_links(&mut self, original: Id) -> Result<Id> {
        let links = links_to(self.instance(original)?);
        let copy = self.duplicate_anew(original)?;
        for (relation, list) in links {
            self.relist(relation, list, |members| members.push(copy))?;
        }
        Ok(copy)
    }

    fn relist(&mut self, id: Id, attribute: &str, change: impl FnOnce(&mut Vec<Id>)) -> Result<()> {
        let mut members = ids(self.instance(id)?.links(attribute)?);
        change(&mut members);
        self.set(id, attribute, members)
    }

    fn rooted(&self, entity: &str) -> Result<Draft> {
        let draft = Draft::new().entity(entity).set("GlobalId", GlobalId::random());
        let root = self.schema().entity("IfcRoot");
        let mut attributes = root.into_iter().flat_map(|root| root.own_attributes());
        if !attributes
            .any(|attribute| attribute.name() == "OwnerHistory" && !attribute.is_optional())
        {
            return Ok(draft);
        }
        let history = all(self, "IfcOwnerHistory").next().ok_or_else(|| {
            refusal(format!(
                "{:?} requires an IfcOwnerHistory, and the model has none",
                self.schema()
            ))
        })?;
        Ok(draft.set("OwnerHistory", history.instance_id()))
    }

    fn relate(&mut self, entity: &str, sides: [&str; 2], one: Id, many: Vec<Id>) -> Result<Id> {
        self.create(self.rooted(entity)?.set(sides[0], one).set(sides[1], many))
    }
}

/// The relationships that give it a template, a classification or the like, each with its list.
pub fn links_to(original: Instance<'_>) -> Vec<(Id, &'static str)> {
    const LINKS: [(&str, &str); 3] = [
        ("IfcRelDefinesByTemplate", "RelatedPropertySets"),
        ("IfcRelAssociates", "RelatedObjects"),
        ("IfcResourceLevelRelationship", "RelatedResourceObjects"),
    ];
    let link = |referrer: Instance<'_>| {
        let (_, list) =
            LINKS.iter().find(|(entity, list)| referrer.is_a(entity) && referrer.has(list))?;
        Some((referrer.instance_id(), *list))
    };
    original.referrers().into_iter().filter_map(link).collect()
}
