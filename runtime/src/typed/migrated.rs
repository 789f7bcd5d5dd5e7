//! Opens a file of an earlier schema as today's types.

use super::{Model, TypedSchema};
use crate::diagnostic::Result;
use crate::file::ReadOptions;
use crate::migrate::{Migrated, open_migrated};
use crate::schema::Schema;
use crate::store::AnyModel;
use std::path::Path;

impl<S: TypedSchema> Model<S> {
    /// Opens a file of this schema, or of an earlier one that it was generated with, and
    /// [migrates](AnyModel::migrate) it.
    ///
    /// # Errors
    /// As for [`open`](Self::open). Also if the file does not record its version, its
    /// `FILE_SCHEMA` fits several, and the options name no [`version`](ReadOptions::version).
    pub fn open_migrated(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Migrated<Self>> {
        Self::migrated_by(S::SCHEMA, options, |finding| AnyModel::open(path, &[], finding))
    }

    /// As [`open_migrated`](Self::open_migrated), from memory.
    ///
    /// # Errors
    /// As for `open_migrated`.
    pub fn from_bytes_migrated(
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Migrated<Self>> {
        Self::migrated_by(S::SCHEMA, options, |finding| AnyModel::from_bytes(bytes, &[], finding))
    }

    /// For `express-ifc`: with the mappings that `newest` has.
    #[doc(hidden)]
    pub fn migrated_by(
        newest: &'static Schema,
        options: &ReadOptions,
        read: impl FnOnce(&ReadOptions) -> Result<AnyModel>,
    ) -> Result<Migrated<Self>> {
        Ok(open_migrated(newest, S::SCHEMA, options, read)?.map(Self::wrap))
    }
}
