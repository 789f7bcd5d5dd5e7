//! Invariant: removing elements brings no error, and leaves nothing unused that was in use.

use crate::public;
use express_ifc::{remove, validator};
use express_runtime::{AnyModel, ReadOptions, View};
use std::collections::HashSet;

#[test]
#[cfg_attr(not(public_data), ignore = "needs EXPRESS_DATA_DIR")]
fn removing_elements_of_real_exports_leaves_them_as_valid_as_they_were() {
    for name in ["AC20-FZK-Haus", "duplex", "IfcOpenHouse_IFC4"] {
        let path = public(&format!("models/ifc/exports/{name}.ifc"));
        let mut model =
            AnyModel::open(path, &[&ifc4::SCHEMA, &ifc2x3::SCHEMA], &ReadOptions::new()).unwrap();
        let faults = |model: &AnyModel| -> HashSet<String> {
            let report = validator(model.schema()).validate(model);
            let errors = report
                .errors()
                .map(|error| format!("{:?} {} {:?}", error.instance(), error.code(), error.rule()));
            let may_be_unused =
                ["IfcObjectDefinition", "IfcRepresentationContext", "IfcOwnerHistory"];
            let unused = model.instances().filter(|instance| {
                instance.referrers().is_empty()
                    && !may_be_unused.iter().any(|entity| instance.is_a(entity))
            });
            errors.chain(unused.map(|instance| format!("{instance:?} is unused"))).collect()
        };
        let before = faults(&model);
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..3 {
            let chosen = rng.choose_multiple(
                model.instances_of("IfcElement").unwrap().map(|element| element.instance_id()),
                6,
            );
            assert!(remove(&mut model, chosen).unwrap().len() > 6);
        }
        assert_eq!(faults(&model).difference(&before).next(), None, "{name}");
    }
}
