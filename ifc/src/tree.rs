//! A file's libraries as indented text.

use crate::global_id::written_id;
use crate::read::{Read, all};
use crate::relations::contexts::{MAX_DEPTH, contexts, declared, nested_libraries};
use crate::templates::data::{self, filled};
use crate::units::unit::Unit;
use express_runtime::{AnyModel, Error, Instance, Result};
use foldhash::HashSet;

/// Each project and library, with what it declares indented below it; and why any instance was
/// left out.
pub fn tree(model: &AnyModel) -> (String, Vec<Error>) {
    let mut tree = Tree::default();
    let contexts = contexts(model);
    let within = |context: &Instance<'_>| {
        [declared(*context), nested_libraries(*context)].map(|found| {
            found.unwrap_or_default().into_iter().map(Instance::number).collect::<Vec<_>>()
        })
    };
    let inner: HashSet<u64> = contexts.iter().flat_map(within).flatten().collect();

    // Those that only a cycle leads to come last.
    let (outer, others): (Vec<_>, Vec<_>) =
        contexts.into_iter().partition(|context| !inner.contains(&context.number()));
    for context in outer.into_iter().chain(others) {
        if !tree.shown.contains(&context) {
            tree.add(context, "", 0);
        }
    }

    let definitions = all(model, "IfcPropertySetTemplate").chain(all(model, "IfcTypeObject"));
    let undeclared: Vec<_> =
        definitions.filter(|definition| !tree.shown.contains(definition)).collect();
    if !undeclared.is_empty() {
        tree.line(0, "Declared by no project or library");
    }
    for definition in undeclared {
        tree.add(definition, "", 1);
    }
    (tree.text, tree.errors)
}

#[derive(Default)]
struct Tree<'m> {
    text: String,
    errors: Vec<Error>,
    shown: HashSet<Instance<'m>>,
}

impl<'m> Tree<'m> {
    fn line(&mut self, depth: usize, text: &str) {
        self.text += &format!("{}{}\n", "  ".repeat(depth), text.replace(char::is_control, " "));
    }

    fn add(&mut self, instance: Instance<'m>, how: &str, depth: usize) {
        let is_first = self.shown.insert(instance);
        let (heading, inside) =
            match heading(instance).and_then(|title| Ok((title, inside(instance)?))) {
                Ok(read) => read,
                Err(error) => return self.errors.extend(is_first.then_some(error)),
            };
        self.line(depth, &format!("{how}{heading}"));
        // What is inside is shown only the first time, which also ends cycles.
        if !inside.is_empty() && (!is_first || depth >= MAX_DEPTH) {
            return self.line(depth + 1, "(shown elsewhere)");
        }
        for (how, inner) in inside {
            self.add(inner, how, depth + 1);
        }
    }
}

fn inside(outer: Instance<'_>) -> Result<Vec<(&'static str, Instance<'_>)>> {
    if !outer.has("UnitsInContext") {
        return Ok(outer
            .links("HasPropertyTemplates")?
            .into_iter()
            .map(|part| ("", part))
            .collect());
    }
    let (libraries, others): (Vec<_>, Vec<_>) =
        declared(outer)?.into_iter().partition(|definition| definition.is_a("IfcProjectLibrary"));
    let groups = [("declares ", libraries), ("nests ", nested_libraries(outer)?), ("", others)];
    Ok(groups
        .into_iter()
        .flat_map(|(how, all)| all.into_iter().map(move |member| (how, member)))
        .collect())
}

fn heading(instance: Instance<'_>) -> Result<String> {
    let name = instance.text("Name")?.unwrap_or_default();
    let template_type = instance.item("TemplateType")?.unwrap_or("(no type)");
    if instance.is_a("IfcPropertySetTemplate") {
        let applicable =
            filled(instance, "ApplicableEntity")?.map(|entities| format!(" for {entities}"));
        return Ok(format!("{name} {template_type}{}", applicable.unwrap_or_default()));
    }
    if instance.is_a("IfcPropertyTemplate") {
        data::template_type(instance)?;
        let details = [vec![template_type.to_owned()], details(instance)?].concat();
        return Ok(format!("{name}: {}", details.join(", ")));
    }
    let id = written_id(instance).filter(|_| instance.is_a("IfcTypeObject"));
    let id = id.map(|id| format!(" ({id})")).unwrap_or_default();
    Ok(format!("{} #{} {}{id}", instance.entity_name(), instance.number(), name.trim()))
}

fn details(template: Instance<'_>) -> Result<Vec<String>> {
    let mut details = Vec::new();
    for (label, attribute) in
        [("", "PrimaryMeasureType"), ("second measure ", "SecondaryMeasureType")]
    {
        details.extend(filled(template, attribute)?.map(|text| format!("{label}{text}")));
    }
    for (label, attribute) in [("unit", "PrimaryUnit"), ("second unit", "SecondaryUnit")] {
        details.extend(template.link(attribute)?.map(|unit| format!("{label} {}", Unit(unit))));
    }
    if let Some(enumeration) = template.link("Enumerators")? {
        let values = enumeration.elements("EnumerationValues")?;
        let values: Vec<String> = values.iter().map(|value| format!("{value:#}")).collect();
        details.push(format!("one of {}", values.join(" | ")));
    }
    details.extend(
        filled(template, "Expression")?.map(|expression| format!("expression {expression}")),
    );
    details.extend(template.item("AccessState")?.map(str::to_owned));
    Ok(details)
}
