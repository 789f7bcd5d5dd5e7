//! `REPORT`: the names whose faults a mapping leaves to the report.

use crate::base::suggest;
use crate::check::body::Resolver;
use crate::ir::mapping::Counterparts;
use crate::ir::*;
use express_parser::ast::mapping::{MemberName, Report};

impl Resolver<'_, '_> {
    pub(super) fn report(&mut self, report: &Report, new: &Counterparts<'_>) {
        for MemberName { owner, name, .. } in &report.names {
            let first = owner.as_ref().unwrap_or(name);
            let schemas = [new.new, self.schema()];
            let fits =
                |pattern: &str, known: &str| pattern == "*" || pattern.eq_ignore_ascii_case(known);
            let owners: Vec<_> = schemas.into_iter().flat_map(owners).collect();
            let named = owners.iter().filter(|(known, _)| fits(&first.text, known));
            let (part, candidates): (_, Vec<&str>) = match owner {
                Some(_) if named.clone().next().is_some() => {
                    (name, named.flat_map(|(_, members)| members()).collect())
                }
                _ => (first, owners.iter().map(|(known, _)| *known).collect()),
            };
            let is_known = candidates.iter().any(|known| fits(&part.text, known));
            let help = (!is_known).then(|| suggest::did_you_mean(&part.text, candidates));
            drop(owners);

            let member = owner.as_ref().map(|_| format!(".{}", name.text));
            let whole = first.text.clone() + &member.unwrap_or_default();
            match help {
                Some(help) => {
                    _ = self.refuse::<()>(part.span, format!("neither schema has `{whole}`"), help)
                }
                None => self.checker.schema.mapping.reports.push((whole, report.reason.clone())),
            }
        }
    }
}

type Members<'s> = Box<dyn Fn() -> Vec<&'s str> + 's>;

/// Each entity, type and algorithm, and the names of its attributes and rules.
fn owners(schema: &Schema) -> Vec<(&str, Members<'_>)> {
    fn labels(rules: &[Rule]) -> Vec<&str> {
        rules.iter().map(|rule| rule.declared.name.as_str()).collect()
    }
    let mut owners: Vec<(&str, Members<'_>)> = Vec::new();
    for id in schema.entity_ids() {
        let entity = &schema[id];
        let members = move || {
            let attributes = schema.members(id).into_iter();
            let attributes =
                attributes.map(|member| schema[member.effective].declared.name.as_str());
            let keys = entity.unique_rules.iter().map(|rule| rule.declared.name.as_str());
            attributes.chain(keys).chain(labels(&entity.rules)).collect()
        };
        owners.push((&entity.declared.name, Box::new(members)));
    }
    for named in &schema.types {
        owners.push((&named.declared.name, Box::new(|| labels(&named.rules))));
    }
    for algorithm in &schema.algorithms {
        owners.push((&algorithm.declared.name, Box::new(|| labels(&algorithm.clauses))));
    }
    owners
}
