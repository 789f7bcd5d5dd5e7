//! The parts of a page that come from prose: the text of members, and concepts.

use super::explain::{Explanation, Subject, printable, subjects};
use crate::base::order::Order;
use crate::check::checked::Schema;
use crate::ir::*;
use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

impl Schema {
    /// For the command: what its prose says of each rule and inverse, by the name that findings
    /// give it. A global rule's clause with no text of its own has the rule's.
    #[doc(hidden)]
    pub fn rule_sentences(&self) -> BTreeMap<String, String> {
        let schema = &self.ir;
        let mut sentences = BTreeMap::new();
        for (name, subject) in subjects(schema) {
            if let Subject::Rule(owner, rule) = subject {
                let is_global = schema
                    .algorithms
                    .iter()
                    .any(|algorithm| std::ptr::eq(&algorithm.declared, owner));
                let has_its_own = !rule.prose.blocks.is_empty() || !is_global;
                sentences.insert(name, if has_its_own { rule } else { owner }.prose.sentence());
            }
        }
        for id in (0..schema.attributes.len())
            .map(AttributeId)
            .filter(|&id| schema.inverse_of(id).is_some())
        {
            sentences.insert(schema.qualified_name(id), schema[id].declared.prose.sentence());
        }
        sentences.retain(|_, sentence| !sentence.is_empty());
        sentences
    }
}

/// Each with the name to show.
pub(super) type Members<'s> = Vec<(String, &'s Declared)>;

impl<'s> Explanation<'s> {
    /// The items and the rules of a type or a global rule, each under its title.
    pub(super) fn members_of(&self, subject: Subject<'_>) -> [(&'static str, Members<'s>); 2] {
        let schema = self.schema;
        let (items, rules) = match subject {
            Subject::Type(id) => (self.items_of(id), &schema[id].rules[..]),
            Subject::Algorithm(id) => (None, &schema[id].clauses[..]),
            _ => (None, &[][..]),
        };
        let named = |declared: &'s Declared| (declared.name.clone(), declared);
        [
            ("Items", items.unwrap_or_default().iter().map(named).collect()),
            ("Rules", rules.iter().map(|rule| named(&rule.declared)).collect()),
        ]
    }

    fn items_of(&self, id: TypeId) -> Option<&'s [Declared]> {
        match &self.schema[id].definition {
            Definition::Enumeration(items) => Some(items),
            _ => None,
        }
    }

    /// Each supertype that brings concepts, and then the entity, with their names.
    pub(super) fn concepts_of(&self, id: EntityId) -> Vec<(&'s str, Vec<&'s str>)> {
        let schema = self.schema;
        let of_owner = |&owner: &EntityId| {
            let applying =
                schema.concepts.iter().filter(|concept| concept.applies_to.contains(&owner));
            let mut names: Vec<&str> = applying.map(|concept| concept.name.as_str()).collect();
            names.order();
            (schema[owner].declared.name.as_str(), names)
        };
        schema[id].lineage.iter().map(of_owner).filter(|(_, names)| !names.is_empty()).collect()
    }

    pub(super) fn concepts(&self, id: EntityId, f: &mut Formatter<'_>) -> fmt::Result {
        let groups = self.concepts_of(id);
        if !groups.is_empty() {
            writeln!(
                f,
                "\nConcepts ({})",
                groups.iter().map(|(_, names)| names.len()).sum::<usize>()
            )?;
        }
        for (owner, names) in groups {
            writeln!(f, "  {owner}")?;
            indented(f, 4, &names.join("\n"))?;
        }
        Ok(())
    }
}

pub(super) fn described(
    f: &mut Formatter<'_>,
    title: &str,
    members: &[(String, &Declared)],
) -> fmt::Result {
    if !members.is_empty() {
        writeln!(f, "\n{title} ({})", members.len())?;
    }
    for (name, declared) in members {
        writeln!(f, "  {name}")?;
        indented(f, 6, &declared.prose.text())?;
    }
    Ok(())
}

pub(super) fn indented(f: &mut Formatter<'_>, width: usize, text: &str) -> fmt::Result {
    for line in text.lines() {
        writeln!(f, "{:width$}{}", "", printable(line.trim()))?;
    }
    Ok(())
}
