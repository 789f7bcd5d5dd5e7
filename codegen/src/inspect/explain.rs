//! The page of one item, as text.

use super::explain_prose::{described, indented};
use crate::base::error::Error;
use crate::base::order::Order;
use crate::check::checked::Schema;
use crate::ir::{self, *};
use crate::plan::names::Names;
use std::fmt::{self, Formatter};

/// One item of a schema, or all of it. It displays as text for a terminal.
pub struct Explanation<'s> {
    pub(super) schema: &'s ir::Schema,
    pub(super) names: Names,
    pub(super) subject: Option<Subject<'s>>,
    /// Each body's name and what it uses.
    uses: Vec<(String, Uses)>,
}

#[derive(Clone, Copy)]
pub(super) enum Subject<'s> {
    Entity(EntityId),
    Type(TypeId),
    Algorithm(AlgorithmId),
    /// A WHERE rule or a UNIQUE clause, after its owner.
    Rule(&'s Declared, &'s Declared),
}

impl Schema {
    /// Describes the entity, type, function, global rule or `Owner.Label` of that name, or else all.
    ///
    /// # Errors
    /// If nothing has the name. The error gives the nearest ones.
    pub fn explain(&self, name: Option<&str>) -> Result<Explanation<'_>, Error> {
        let schema = &self.ir;
        let subjects = subjects(schema);
        let find = |name: &str| {
            let found = subjects
                .iter()
                .find(|(known, _)| known.eq_ignore_ascii_case(name))
                .map(|(_, subject)| *subject);
            let candidates = subjects
                .iter()
                .map(|(known, _)| known.as_str())
                .filter(|known| known.contains('.') == name.contains('.'));
            found.ok_or_else(|| {
                super::unknown_name("entity, type, function or rule", name, candidates)
            })
        };

        Ok(Explanation {
            schema,
            names: Names::new(schema),
            subject: name.map(find).transpose()?,
            uses: uses(schema),
        })
    }
}

fn rules(schema: &ir::Schema) -> impl Iterator<Item = (&Declared, &Rule)> {
    let entities = schema.entities.iter().map(|entity| (&entity.declared, &entity.rules));
    let owners = entities.chain(schema.types.iter().map(|named| (&named.declared, &named.rules)));
    owners.flat_map(|(owner, rules)| rules.iter().map(move |rule| (owner, rule)))
}

pub(super) fn subjects(schema: &ir::Schema) -> Vec<(String, Subject<'_>)> {
    let mut all: Vec<_> = schema
        .entity_ids()
        .map(|id| (schema[id].declared.name.clone(), Subject::Entity(id)))
        .collect();
    all.extend(schema.type_ids().map(|id| (schema[id].declared.name.clone(), Subject::Type(id))));
    all.extend(
        schema.algorithm_ids().map(|id| (schema[id].declared.name.clone(), Subject::Algorithm(id))),
    );

    let unique = schema.entities.iter().flat_map(|entity| {
        entity.unique_rules.iter().map(|rule| (&entity.declared, &rule.declared))
    });
    let clauses = schema
        .algorithms
        .iter()
        .flat_map(|rule| rule.clauses.iter().map(|clause| (&rule.declared, &clause.declared)));
    let members =
        rules(schema).map(|(owner, rule)| (owner, &rule.declared)).chain(unique).chain(clauses);
    all.extend(members.map(|(owner, rule)| {
        (format!("{}.{}", owner.name, rule.name), Subject::Rule(owner, rule))
    }));
    all
}

fn uses(schema: &ir::Schema) -> Vec<(String, Uses)> {
    let of_rule = |(owner, rule): (&Declared, &Rule)| {
        (
            format!("{}.{}", owner.name, rule.declared.name),
            Uses::of_expression(&rule.body.expression),
        )
    };

    let mut all: Vec<_> = rules(schema).map(of_rule).collect();
    for (id, attribute) in schema.attributes.iter().enumerate() {
        if let Role::Derived(body) = &attribute.role {
            all.push((
                schema.qualified_name(AttributeId(id)),
                Uses::of_expression(&body.expression),
            ));
        }
    }

    all.extend(
        schema.algorithms.iter().map(|algorithm| {
            (algorithm.declared.name.clone(), Uses::of_algorithm(schema, algorithm))
        }),
    );
    all
}

impl Explanation<'_> {
    /// The attributes, types, global rules and bodies that name it.
    pub(super) fn referrers(&self, subject: Subject<'_>) -> Vec<String> {
        let schema = self.schema;
        let is_subject = |ty: &Type| match (ty.innermost(), subject) {
            (Type::Entity(a), Subject::Entity(b)) => *a == b,
            (Type::Named(a), Subject::Type(b)) => *a == b,
            _ => false,
        };

        let attributes =
            (0..schema.attributes.len()).map(AttributeId).filter(|&id| is_subject(&schema[id].ty));
        let mut names: Vec<String> = attributes.map(|id| schema.qualified_name(id)).collect();
        names.extend(
            schema
                .type_ids()
                .filter(|&id| schema.mentions(id).iter().any(is_subject))
                .map(|id| schema[id].declared.name.clone()),
        );

        let in_signature = |algorithm: &&Algorithm| {
            let parameters = algorithm.parameters.iter().map(|&parameter| &schema[parameter].ty);
            parameters.chain([&algorithm.returns]).any(is_subject)
                || algorithm.subjects.iter().any(|&id| is_subject(&Type::Entity(id)))
        };

        names.extend(
            schema
                .algorithms
                .iter()
                .filter(in_signature)
                .map(|algorithm| algorithm.declared.name.clone()),
        );

        if let Subject::Algorithm(id) = subject {
            names.extend(
                self.uses
                    .iter()
                    .filter(|(_, uses)| uses.calls.contains(&id))
                    .map(|(name, _)| name.clone()),
            );
        }
        names.order();
        names.dedup();
        names
    }

    pub(super) fn rust_name(&self, subject: Subject<'_>) -> String {
        use heck::ToSnakeCase;
        match subject {
            Subject::Entity(id) => self.names.entity(id).rust.clone(),
            Subject::Type(id) => self.names.named_type(id).rust.clone(),
            Subject::Algorithm(id) => self.names.algorithm(id).to_owned(),
            Subject::Rule(owner, rule) => format!("{}.{}", owner.name, rule.name).to_snake_case(),
        }
    }

    pub(super) fn rules_of(&self, id: EntityId) -> Vec<(String, &Declared)> {
        let of_owner = |&owner: &EntityId| {
            let owner = &self.schema[owner];
            let labels = owner
                .unique_rules
                .iter()
                .map(|rule| &rule.declared)
                .chain(owner.rules.iter().map(|rule| &rule.declared));
            labels.map(|label| (format!("{}.{}", owner.declared.name, label.name), label))
        };
        self.schema[id].lineage.iter().flat_map(of_owner).collect()
    }

    pub(super) fn entity_names(&self, ids: &[EntityId]) -> Vec<&str> {
        ids.iter().map(|&id| self.schema[id].declared.name.as_str()).collect()
    }

    fn page(&self, subject: Subject<'_>, f: &mut Formatter<'_>) -> fmt::Result {
        let schema = self.schema;
        let (title, declared) = match subject {
            Subject::Entity(id) => ("ENTITY", &schema[id].declared),
            Subject::Type(id) => ("TYPE", &schema[id].declared),
            Subject::Algorithm(id) => (keyword(schema[id].kind), &schema[id].declared),
            Subject::Rule(owner, rule) => (&*format!("Rule of {}:", owner.name), rule),
        };
        let is_abstract = matches!(subject, Subject::Entity(id) if schema[id].is_abstract);
        writeln!(f, "{title} {}{}", declared.name, if is_abstract { " (abstract)" } else { "" })?;
        indented(f, 2, &declared.prose.text())?;
        let names = declared
            .prose
            .names
            .iter()
            .map(|(locale, name)| printable(&format!("{locale}: {name}")));
        list(f, "In other languages", &names.collect::<Vec<_>>())?;
        write!(f, "\nRust: {}", self.rust_name(subject))?;
        if let Subject::Entity(id) = subject {
            writeln!(f, ", viewed as {}", self.names.entity(id).view)?;

            list(f, "Supertypes", &self.entity_names(schema[id].ancestors()))?;
            list(f, "Subtypes", &self.entity_names(&schema[id].subtypes))?;
            self.attributes(id, f)?;
            described(f, "Rules", &self.rules_of(id))?;
            self.concepts(id, f)?;
        } else {
            writeln!(f)?;
            for (title, members) in self.members_of(subject) {
                let has_text =
                    members.iter().any(|(_, declared)| !declared.prose.blocks.is_empty());
                described(f, title, if has_text { &members } else { &[] })?;
            }
        }
        list(f, "Referred to by", &self.referrers(subject))?;
        writeln!(
            f,
            "\nSource, {}:{}",
            declared.source.name(),
            declared.source.position(declared.span.range().start).0
        )?;
        for line in declared.text().lines() {
            writeln!(f, "  {}", printable(line))?;
        }
        Ok(())
    }

    fn attributes(&self, id: EntityId, f: &mut Formatter<'_>) -> fmt::Result {
        let schema = self.schema;
        let rows = schema.listed_attributes(id);
        let in_file = rows.iter().filter(|row| row.number.is_some()).count();
        let inverses = rows.iter().filter(|row| schema.inverse_of(row.attribute).is_some()).count();
        writeln!(f, "\nAttributes ({in_file}) and inverses ({inverses})")?;

        let name_lengths = rows.iter().map(|row| schema[row.attribute].declared.name.len());
        let width = name_lengths.max().unwrap_or(0);
        for Listed { owner, number, attribute } in rows {
            if let Some(owner) = owner {
                writeln!(f, "  {}", schema[owner].declared.name)?;
            }
            let number = number.map(|number| number.to_string()).unwrap_or_default();
            let name = &schema[attribute].declared.name;
            let ty = schema.attribute_text(attribute);
            let derived = if schema.is_derived(attribute) { ", derived" } else { "" };
            writeln!(f, "  {number:>4}  {name:width$}  {ty}{derived}")?;
            // What is inherited has all its text on its own page.
            let prose = &schema[attribute].declared.prose;
            match prose.blocks.first().filter(|_| schema[attribute].entity != id) {
                Some(first) => indented(f, 10, &first.text())?,
                None => indented(f, 10, &prose.text())?,
            }
        }
        Ok(())
    }
}

impl fmt::Display for Explanation<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let schema = self.schema;
        if let Some(subject) = self.subject {
            return self.page(subject, f);
        }
        writeln!(f, "SCHEMA {}", schema.name)?;
        list(
            f,
            "Entities",
            &schema.entities.iter().map(|entity| &entity.declared.name).collect::<Vec<_>>(),
        )?;

        list(
            f,
            "Types",
            &schema.types.iter().map(|named| &named.declared.name).collect::<Vec<_>>(),
        )?;

        let titles = [
            ("Constants", AlgorithmKind::Constant),
            ("Functions", AlgorithmKind::Function),
            ("Procedures", AlgorithmKind::Procedure),
            ("Global rules", AlgorithmKind::Rule),
        ];

        for (title, kind) in titles {
            let of_kind = schema
                .algorithms
                .iter()
                .filter(|algorithm| algorithm.kind == kind && algorithm.parent.is_none());
            list(f, title, &of_kind.map(|algorithm| &algorithm.declared.name).collect::<Vec<_>>())?;
        }
        Ok(())
    }
}

pub(super) fn keyword(kind: AlgorithmKind) -> &'static str {
    ["FUNCTION", "PROCEDURE", "CONSTANT", "RULE"][kind as usize]
}

pub(super) fn list(f: &mut Formatter<'_>, title: &str, items: &[impl fmt::Display]) -> fmt::Result {
    if !items.is_empty() {
        writeln!(f, "\n{title} ({})", items.len())?;
    }
    for item in items {
        writeln!(f, "  {item}")?;
    }
    Ok(())
}

/// A schema's text must not be able to drive the terminal.
pub(super) fn printable(line: &str) -> String {
    line.trim_end().replace('\t', "    ").replace(char::is_control, "\u{fffd}")
}
