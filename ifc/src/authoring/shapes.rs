//! Representation contexts, and the shapes in them.

use super::objects::place;
use crate::edit::Edit;
use crate::read::{Read, label, refusal};
use crate::relations::contexts::main_context;
use express_runtime::{AnyModel, Draft, Id, Instance, Result, Value, View};

/// The project's `Model` context, such as [`add_project`](crate::add_project) makes.
///
/// # Errors
/// If there is no project, or it has no such context.
pub fn model_context(model: &AnyModel) -> Result<Id> {
    let project = main_context(model).ok_or_else(|| refusal("the model has no project"))?;
    for context in project.links("RepresentationContexts")? {
        if context.entity_name() == "IfcGeometricRepresentationContext"
            && is_called(context, "ContextType", "Model")?
        {
            return Ok(context.instance_id());
        }
    }
    Err(project.fault(format!("{} has no Model context", label(project))))
}

/// The subcontext of the [`model_context`] with an identifier such as `Body`. It is added if absent.
///
/// # Errors
/// As for `model_context`.
pub fn subcontext(model: &mut AnyModel, identifier: &str) -> Result<Id> {
    let parent = model_context(model)?;
    for existing in model.instance(parent)?.inverse("HasSubContexts") {
        if is_called(existing, "ContextIdentifier", identifier)? {
            return Ok(existing.instance_id());
        }
    }
    let view = if identifier.eq_ignore_ascii_case("Axis") { "GRAPH_VIEW" } else { "MODEL_VIEW" };
    let draft = Draft::new()
        .entity("IfcGeometricRepresentationSubContext")
        .set("ContextIdentifier", identifier)
        .set("ContextType", "Model")
        .set("ParentContext", parent)
        .set("TargetView", Value::item(view));
    model.create(draft)
}

fn is_called(context: Instance<'_>, attribute: &str, name: &str) -> Result<bool> {
    Ok(context.text(attribute)?.is_some_and(|text| text.eq_ignore_ascii_case(name)))
}

/// Gives one product a representation in a [`subcontext`], such as `Body`, of a type such as
/// `SweptSolid`. A product with no placement is put at the world's origin.
///
/// # Errors
/// If it is no product, shares its shapes or has that one already, or there is no item.
pub fn add_shape<T, U>(
    model: &mut AnyModel,
    product: Id<T>,
    identifier: &str,
    representation_type: &str,
    items: impl IntoIterator<Item = Id<U>>,
) -> Result<Id> {
    let items: Vec<Id> = items.into_iter().map(Id::untyped).collect();
    let owner = model.instance(product)?;
    if !owner.is_a("IfcProduct") || items.is_empty() {
        return Err(owner.fault("a shape needs a product, and at least one item"));
    }
    let is_placed = owner.link("ObjectPlacement")?.is_some();
    let definition = owner.link("Representation")?;
    for existing in
        definition.map(|shapes| shapes.links("Representations")).transpose()?.iter().flatten()
    {
        if is_called(*existing, "RepresentationIdentifier", identifier)? {
            return Err(owner.fault(format!("{} has a {identifier} already", label(owner))));
        }
    }
    if definition.is_some_and(|shapes| shapes.inverse("ShapeOfProduct").count() > 1) {
        return Err(owner.fault(format!("{} shares its shapes with another product", label(owner))));
    }
    let definition = definition.map(|shapes| shapes.instance_id());

    model.transaction(|model| {
        let draft = Draft::new()
            .entity("IfcShapeRepresentation")
            .set("ContextOfItems", subcontext(model, identifier)?)
            .set("RepresentationIdentifier", identifier)
            .set("RepresentationType", representation_type)
            .set("Items", items);
        let shape = model.create(draft)?;
        let definition = match definition {
            Some(existing) => existing,
            None => model.create(Draft::new().entity("IfcProductDefinitionShape"))?,
        };
        model.relist(definition, "Representations", |shapes| shapes.push(shape))?;
        model.set(product, "Representation", definition)?;
        if !is_placed {
            place(model, product.untyped(), None)?;
        }
        Ok(shape)
    })
}
