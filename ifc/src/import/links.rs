//! What an import must know of each entity: how it is shared, and what comes with it.

use crate::read::Read;
use express_runtime::Instance;
use foldhash::HashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// What has no GlobalId, and is shared where its content is the same.
const SHARED: [&str; 23] = [
    "IfcApproval",
    "IfcClassification",
    "IfcClassificationNotation",
    "IfcConstraint",
    "IfcDerivedUnit",
    "IfcDocumentInformation",
    "IfcExternalReference",
    "IfcLibraryInformation",
    "IfcMaterial",
    "IfcMaterialConstituentSet",
    "IfcMaterialLayerSet",
    "IfcMaterialList",
    "IfcMaterialProfileSet",
    "IfcMonetaryUnit",
    "IfcNamedUnit",
    "IfcOrganization",
    "IfcOwnerHistory",
    "IfcPerson",
    "IfcPersonAndOrganization",
    "IfcPresentationStyle",
    "IfcPresentationStyleAssignment",
    "IfcProfileDef",
    "IfcSurfaceTexture",
];

/// What belongs to an instance though it does not refer to it, and comes whole.
const ATTACHMENTS: [(&str, &str); 14] = [
    ("IfcElement", "HasOpenings"),
    ("IfcFace", "HasTextureMaps"),
    ("IfcIndexedPolygonalFace", "HasTexCoords"),
    ("IfcMaterial", "ClassifiedAs"),
    ("IfcMaterial", "HasRepresentation"),
    ("IfcMaterialDefinition", "HasProperties"),
    ("IfcObjectDefinition", "IsDecomposedBy"),
    ("IfcObjectDefinition", "IsNestedBy"),
    ("IfcProductDefinitionShape", "HasShapeAspects"),
    ("IfcProfileDef", "HasProperties"),
    ("IfcRepresentationItem", "StyledByItem"),
    ("IfcRepresentationMap", "HasShapeAspects"),
    ("IfcTessellatedFaceSet", "HasColours"),
    ("IfcTessellatedFaceSet", "HasTextures"),
];

/// Inverses to relationships that list others too, and come with only what is imported.
const MEMBERSHIPS: [&str; 9] = [
    "HasApprovals",
    "HasAssociations",
    "HasConstraints",
    "HasExternalReference",
    "HasExternalReferences",
    "IsDefinedBy",
    "IsTypedBy",
    "LayerAssignment",
    "LayerAssignments",
];

/// How it is decided whether the model has an instance already.
#[derive(Clone, Copy, PartialEq)]
pub enum Identity {
    /// It never has: this is a part of something else.
    None,
    /// By its GlobalId.
    Type,
    /// By its GlobalId and its content.
    Template,
    Set,
    /// By its purpose.
    Context,
    /// By a UNIQUE key.
    Application,
    Enumeration,
    /// By its content, among the instances of this entity.
    Content(&'static str),
}

pub struct Traits {
    pub identity: Identity,
    pub is_rooted: bool,
    attachments: Vec<&'static str>,
    /// IFC2X3 has no inverse from a material or a profile to its properties, which are of this entity.
    unlisted_attachment: Option<&'static str>,
    /// Each inverse, and the list that it is the inverse of.
    memberships: Vec<(&'static str, &'static str)>,
}

/// By the name of the entity.
#[derive(Default)]
pub struct Links(RefCell<HashMap<String, Rc<Traits>>>);

impl Links {
    pub fn of(&self, instance: Instance<'_>) -> Rc<Traits> {
        let mut known = self.0.borrow_mut();
        if let Some(traits) = known.get(instance.entity_name()) {
            return traits.clone();
        }
        known
            .entry(instance.entity_name().to_owned())
            .or_insert(Traits::of(instance).into())
            .clone()
    }

    pub fn attachments<'m>(&self, instance: Instance<'m>) -> Vec<Instance<'m>> {
        let traits = self.of(instance);
        let mut found: Vec<_> =
            traits.attachments.iter().flat_map(|inverse| instance.inverse(inverse)).collect();
        if let Some(entity) = traits.unlisted_attachment {
            found.extend(instance.referrers().into_iter().filter(|user| user.is_a(entity)));
        }
        found
    }

    /// Each relationship or layer that lists the instance, and the attribute that does.
    pub fn memberships<'m>(&self, instance: Instance<'m>) -> Vec<(Instance<'m>, &'static str)> {
        let holders = |&(inverse, list): &(&'static str, &'static str)| {
            instance.inverse(inverse).map(move |holder| (holder, list))
        };
        self.of(instance).memberships.iter().flat_map(holders).collect()
    }
}

impl Traits {
    fn of(instance: Instance<'_>) -> Self {
        let list_behind = |name: &str| {
            let mut attributes =
                instance.entities().iter().flat_map(|entity| entity.own_attributes());
            Some(attributes.find(|attribute| attribute.name() == name)?.inverse_of()?.name())
        };
        let attachments = ATTACHMENTS
            .into_iter()
            .filter(|(entity, inverse)| instance.is_a(entity) && list_behind(inverse).is_some());
        let unlisted =
            [("IfcMaterial", "IfcMaterialProperties"), ("IfcProfileDef", "IfcProfileProperties")];
        let unlisted = unlisted
            .into_iter()
            .find(|(entity, _)| instance.is_a(entity) && list_behind("HasProperties").is_none());
        Self {
            identity: identity_of(instance),
            is_rooted: instance.is_a("IfcRoot"),
            attachments: attachments.map(|(_, inverse)| inverse).collect(),
            unlisted_attachment: unlisted.map(|(_, attached)| attached),
            memberships: MEMBERSHIPS
                .into_iter()
                .filter_map(|inverse| Some((inverse, list_behind(inverse)?)))
                .collect(),
        }
    }
}

fn identity_of(instance: Instance<'_>) -> Identity {
    let special = [
        ("IfcTypeObject", Identity::Type),
        ("IfcPropertyTemplateDefinition", Identity::Template),
        ("IfcPropertySetDefinition", Identity::Set),
        ("IfcRepresentationContext", Identity::Context),
        ("IfcApplication", Identity::Application),
        ("IfcPropertyEnumeration", Identity::Enumeration),
    ];
    let mut all =
        special.into_iter().chain(SHARED.map(|entity| (entity, Identity::Content(entity))));
    all.find(|(entity, _)| instance.is_a(entity)).map_or(Identity::None, |(_, identity)| identity)
}
