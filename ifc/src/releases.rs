//! Opens a file of an earlier release as the types of a later one.

use express_runtime::{AnyModel, Migrated, Model, ReadOptions, Result, TypedSchema};
use std::path::Path;

/// Opens a file of IFC2X3, IFC4 or IFC4X3, and migrates it to the release that is asked for.
///
/// ```no_run
/// let migrated = express_ifc::open_any_release("house.ifc", &Default::default())?;
/// print!("{}", migrated.report());
/// let model: ifc4x3::Model = migrated.into_model()?;
/// # Ok::<(), express_runtime::Error>(())
/// ```
///
/// # Errors
/// As for [`AnyModel::open`], and if the file is of a later release than that.
pub fn open_any_release<S: TypedSchema>(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Migrated<Model<S>>> {
    Model::migrated_by(&ifc_tables::SCHEMA, options, |finding| AnyModel::open(path, &[], finding))
}
