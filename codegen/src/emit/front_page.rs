//! The page that a newcomer to a generated crate reads first.

use super::Emitter;
use super::markdown::plain_text;
use crate::ir::{AttributeId, Definition, Role, Type};
use crate::plan::config::Rules;

impl Emitter<'_> {
    pub(super) fn front_page(&self) -> Vec<String> {
        let schema = self.schema;
        let subset = &self.subset;
        let mut lines =
            vec![format!("The EXPRESS schema `{}` in Rust.", schema.name), String::new()];
        lines.extend(self.paragraphs(self.shown(&schema.prose)));
        let start = match self.config.has_no_types {
            true => "It has no types: `SCHEMA` opens and validates models that are used by name.",
            false => {
                "Start from [`Model`]. Each entity is a record, for creating and changing instances, and a view,\n\
                named with `View` after it, for reading them."
            }
        };
        lines.extend(start.lines().chain([""]).map(str::to_owned));

        lines.push(match self.config.rules {
            Rules::Compiled => "Its rules and derived attributes are compiled.".to_owned(),
            Rules::Stubs => "Its rules and derived attributes are stubs, which report that they were not evaluated.".to_owned(),
            Rules::Off => "Its rules and derived attributes are left out.".to_owned(),
        });

        if !self.versions.is_empty() {
            let names: Vec<_> =
                self.versions.iter().map(|version| format!("`{}`", version.name)).collect();
            lines.push(format!("It has mappings from the earlier versions {}.", names.join(", ")));
        }

        // In a module it would be a test of the user's crate, where its paths are unknown.
        if self.target.is_crate() && !self.config.has_no_types {
            lines.push(String::new());
            lines.extend(self.example().lines().map(str::to_owned));
        }

        if let Some(notice) = &self.config.notice {
            lines.extend(
                ["", "## Credit", ""]
                    .map(str::to_owned)
                    .into_iter()
                    .chain(plain_text(notice.trim())),
            );
        }

        if !subset.is_whole {
            lines.extend(["", "## Subset", ""].map(str::to_owned));
            lines.push(format!("There are Rust types for {} of the entities. The others are read, saved and used by name.", subset.entities.len()));
            lines.extend([
                "These rules are left out, and validation reports them as not evaluated:"
                    .to_owned(),
                String::new(),
            ]);
            let missing = subset.missing_rules(schema).into_iter();
            lines.extend(missing.flat_map(|(owner, rules)| {
                rules.iter().map(|rule| format!("- `{}.{}`", owner.name, rule.declared.name))
            }));
        }
        lines
    }

    /// Opens, reads, edits and validates.
    fn example(&self) -> String {
        let library = self.library;
        let (imports, reading, editing) = match self.example_attribute() {
            Some(id) => {
                let entity = self.schema[id].entity;
                let record = &self.names.entity(entity).rust;
                let members = self.names.members(self.schema, entity).iter().cloned();
                let field = members
                    .filter(|(member, _)| member.effective == id)
                    .map(|(_, name)| name)
                    .next()
                    .unwrap_or_default();
                let value = if self.schema.is_optional(id) {
                    "Some(\"New\".into())"
                } else {
                    "\"New\".into()"
                };
                (
                    format!("{{{record}, Model, View}}"),
                    format!(
                        "for one in model.all::<{record}>() {{\n        println!(\"{{one:?}}: {{:?}}\", one.{field}()?);"
                    ),
                    format!(
                        "let first = model.all::<{record}>().next().map(|one| one.instance_id());\n    \
                         if let Some(id) = first {{\n        model.update(id, |record| record.{field} = {value})?;\n    }}"
                    ),
                )
            }
            None => (
                "Model".to_owned(),
                "for one in model.instances() {\n        println!(\"{one:?}\");".to_owned(),
                "model.header_mut().name = \"New\".into();".to_owned(),
            ),
        };
        format!(
            "```rust,no_run\nuse {library}::{imports};\n\nfn main() -> {library}::runtime::Result<()> {{\n    \
             let mut model = Model::open(\"model.stp\")?;\n    {reading}\n    }}\n    {editing}\n    \
             print!(\"{{}}\", model.validate());\n    model.save(\"edited.stp\")\n}}\n```"
        )
    }

    /// A string that may be edited: a name if there is one, and of the entity with the most subtypes.
    fn example_attribute(&self) -> Option<AttributeId> {
        let schema = self.schema;
        let is_text = |ty: &Type| match ty {
            Type::Named(id) => {
                matches!(schema[*id].definition, Definition::Defined(Type::String(_)))
            }
            _ => matches!(ty, Type::String(_)),
        };
        let mut descendants = vec![0; schema.entities.len()];
        for ancestor in schema.entities.iter().flat_map(|entity| &entity.lineage) {
            descendants[ancestor.0] += 1;
        }
        let declaring =
            self.subset.entities.iter().flat_map(|&entity| &schema[entity].attributes).copied();
        declaring
            .filter(|&id| {
                matches!(schema[id].role, Role::Required | Role::Optional)
                    && is_text(&schema[id].ty)
            })
            .max_by_key(|&id| {
                (
                    schema[id].declared.name.eq_ignore_ascii_case("name"),
                    descendants[schema[id].entity.0],
                )
            })
    }
}
