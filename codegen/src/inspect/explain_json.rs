//! The pages of items, as JSON.

use super::explain::{Explanation, Subject, keyword};
use super::explain_prose::Members;
use crate::ir::*;
use serde_json::{Value, json};

impl Explanation<'_> {
    /// One object, with the lists `entities`, `types`, `functions` and `rules`.
    pub fn to_json(&self) -> String {
        let schema = self.schema;
        let subjects: Vec<Subject<'_>> =
            self.subject.map(|subject| vec![subject]).unwrap_or_else(|| {
                let algorithms = schema
                    .algorithm_ids()
                    .filter(|&id| schema[id].parent.is_none())
                    .map(Subject::Algorithm);
                schema
                    .entity_ids()
                    .map(Subject::Entity)
                    .chain(schema.type_ids().map(Subject::Type))
                    .chain(algorithms)
                    .collect()
            });

        let mut entities = Vec::new();
        let mut types = Vec::new();
        let mut functions = Vec::new();
        let mut rules = Vec::new();
        for subject in subjects {
            let (list, declared, mut object) = match subject {
                Subject::Entity(id) => (&mut entities, &schema[id].declared, self.entity(id)),
                Subject::Type(id) => (&mut types, &schema[id].declared, self.named_type(id)),
                Subject::Rule(owner, rule) => (
                    &mut rules,
                    rule,
                    json!({"name": format!("{}.{}", owner.name, rule.name), "kind": "where"}),
                ),
                Subject::Algorithm(id) => {
                    let Algorithm { declared, kind, .. } = &schema[id];
                    let list =
                        if *kind == AlgorithmKind::Rule { &mut rules } else { &mut functions };
                    (
                        list,
                        declared,
                        json!({"name": declared.name, "kind": keyword(*kind).to_ascii_lowercase()}),
                    )
                }
            };
            object["rust_name"] = self.rust_name(subject).into();
            object["referred_to_by"] = self.referrers(subject).into();
            object["remark"] = declared.prose.text().into();
            object["names"] = declared.prose.names.iter().cloned().collect();
            let members = self.members_of(subject).into_iter().flat_map(|(_, members)| members);
            object["member_remarks"] = remarks(members.chain(self.own_members(subject)));
            object["source"] = declared.text().into();
            list.push(object);
        }
        json!({"schema": schema.name, "entities": entities, "types": types, "functions": functions, "rules": rules}).to_string()
    }

    fn entity(&self, id: EntityId) -> Value {
        let schema = self.schema;
        let entity = &self.schema[id];
        let mut attributes = Vec::new();
        let mut derived = Vec::new();
        let mut inverses = Vec::new();

        for (Member { original, effective }, rust_name) in self.names.members(schema, id).to_vec() {
            let attribute = &schema[effective];
            let mut object = json!({
                "name": attribute.declared.name,
                "type": schema.type_text(&attribute.ty),
                "declared_by": schema[schema[original].entity].declared.name,
                "rust_name": rust_name,
            });
            if let Some(forward) = schema.inverse_of(effective) {
                object["entity"] = schema.type_text(attribute.ty.innermost()).into();
                object["attribute"] = schema[forward].declared.name.as_str().into();
                inverses.push(object);
            } else if schema.is_in_file(original) {
                object["optional"] = schema.is_optional(effective).into();
                object["derived"] = schema.is_derived(effective).into();
                attributes.push(object);
            } else {
                derived.push(object);
            }
        }

        json!({
            "name": entity.declared.name,
            "abstract": entity.is_abstract,
            "supertypes": self.entity_names(&entity.supertypes),
            "subtypes": self.entity_names(&entity.subtypes),
            "attributes": attributes,
            "inverses": inverses,
            "derived": derived,
            "rules": self.rules_of(id).into_iter().map(|(name, _)| name).collect::<Vec<_>>(),
            "concepts": self.concepts_of(id).into_iter().collect::<Value>(),
        })
    }

    /// An entity's own attributes and rules.
    fn own_members(&self, subject: Subject<'_>) -> Members<'_> {
        let Subject::Entity(id) = subject else { return Vec::new() };
        let entity = &self.schema[id];
        let attributes =
            entity.attributes.iter().map(|&attribute| &self.schema[attribute].declared);
        let unique = entity.unique_rules.iter().map(|rule| &rule.declared);
        let all = attributes.chain(unique).chain(entity.rules.iter().map(|rule| &rule.declared));
        all.map(|declared| (declared.name.clone(), declared)).collect()
    }

    fn named_type(&self, id: TypeId) -> Value {
        let schema = self.schema;
        let named = &self.schema[id];
        let (kind, key, value): (_, _, Value) = match &named.definition {
            Definition::Defined(underlying) => {
                ("defined", "underlying", schema.type_text(underlying).into())
            }
            Definition::Enumeration(items) => {
                ("enumeration", "items", items.iter().map(|item| item.name.as_str()).collect())
            }
            Definition::Select(members) => (
                "select",
                "members",
                members.iter().map(|member| schema.type_text(member)).collect(),
            ),
        };

        let rules: Vec<_> = named
            .rules
            .iter()
            .map(|rule| format!("{}.{}", named.declared.name, rule.declared.name))
            .collect();
        json!({"name": named.declared.name, "kind": kind, key: value, "rules": rules})
    }
}

fn remarks<'s>(members: impl Iterator<Item = (String, &'s Declared)>) -> Value {
    members
        .map(|(name, declared)| (name, declared.prose.text()))
        .filter(|(_, text)| !text.is_empty())
        .collect()
}
