//! buildingSMART's library of templates, from `EXPRESS_DATA_DIR`.

use crate::public;
use express_ifc::{GlobalId, Templates, add_project, import, instantiate};
use express_runtime::schema::EntityType;
use express_runtime::{AnyModel, Draft, Id, Instance, Value, View};

fn text<'m>(instance: Instance<'m>, attribute: &str) -> &'m str {
    let value = instance.get(attribute).unwrap();
    value.as_str().or(value.as_item()).unwrap_or_default()
}

/// The entity itself or, if that is abstract, a subtype that is not.
fn concrete(entity: &'static EntityType) -> Option<&'static EntityType> {
    if !entity.is_abstract() {
        return Some(entity);
    }
    let mut subtypes =
        ifc4x3::SCHEMA.entities().iter().filter(|subtype| subtype.supertypes().contains(&entity));
    subtypes.find_map(|subtype| concrete(subtype))
}

/// Something that the template applies to.
fn new_owner(model: &mut AnyModel, template_type: &str, applicable: &str) -> Id {
    let is_for_history = template_type == "PSET_PERFORMANCEDRIVEN";
    let entries = if is_for_history { "IfcPerformanceHistory" } else { applicable };
    let create = |entry: &str| {
        let (entity, predefined) = entry.trim().split_once('/').unwrap_or((entry.trim(), ""));
        let entity = concrete(ifc4x3::SCHEMA.entity(entity)?)?;
        let owner = model.create(Draft::new().entity(entity.name())).ok()?;
        // Materials and profiles have neither.
        drop(model.set(owner, "GlobalId", GlobalId::random()));
        if !predefined.is_empty()
            && model.set(owner, "PredefinedType", Value::item(predefined)).is_err()
        {
            model.set(owner, "Category", predefined).ok()?;
        }
        Some(owner)
    };
    entries.split(',').find_map(create).unwrap_or_else(|| panic!("nothing is an {applicable}"))
}

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn every_template_of_ifc4x3_is_imported_and_instantiated() {
    let library = ifc4x3::Model::open(public("models/ifc/templates/Pset_IFC4X3.ifc")).unwrap();
    let templates: Vec<_> = library.instances_of("IfcPropertySetTemplate").unwrap().collect();
    let mut model = AnyModel::new(&ifc4x3::SCHEMA);
    add_project(&mut model, "Everything", None).unwrap();
    let imported = import(&mut model, &library, templates.iter().map(View::instance_id)).unwrap();

    for (template, imported) in templates.into_iter().zip(imported) {
        let owner = new_owner(
            &mut model,
            text(template, "TemplateType"),
            text(template, "ApplicableEntity"),
        );
        let parts =
            template.references().into_iter().filter(|part| part.is_a("IfcPropertyTemplate"));
        let quantities = parts.filter(|part| text(*part, "TemplateType").starts_with("Q_"));
        let values: Vec<_> = quantities.map(|part| (text(part, "Name"), Value::from(1))).collect();
        instantiate(&mut model, imported.id, owner, &values).unwrap();
    }

    let templates = Templates::new(&library);
    let report = templates.validator(model.schema()).skip("Library").unwrap().validate(&model);
    assert_eq!(templates.coverage(&model), (760, 0));
    assert!(report.findings().is_empty(), "{report}");
}
