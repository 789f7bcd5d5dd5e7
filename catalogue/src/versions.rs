//! Tells apart the versions of a schema that have one name, where a folder holds several.

use crate::catalogue::Catalogue;
use crate::mappings;
use crate::protocols;
use crate::scan::SchemaText;
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, Error, ErrorKind};

/// The files of IFC and STEP have their own ways to name an edition, which we must not add to.
fn is_published(name: &str) -> bool {
    protocols::of_schema(name).is_some() || mappings::is_shipped_for(name)
}

impl Catalogue {
    /// The others on offer that have the name of `text`, but for copies of its file.
    fn other_versions(&self, text: &SchemaText) -> Vec<&SchemaText> {
        let all = self.texts().unwrap_or_default().iter();
        let is_another = |other: &&SchemaText| {
            other.name.eq_ignore_ascii_case(&text.name) && other.checksum != text.checksum
        };
        if is_published(&text.name) { Vec::new() } else { all.filter(is_another).collect() }
    }

    /// What to pass to `Config::version_marks` for a schema, if its default will not do.
    pub(crate) fn version_marks(&self, name: &str, text: &SchemaText) -> Option<bool> {
        match is_published(name) {
            true => Some(false),
            false => (!self.other_versions(text).is_empty()).then_some(true),
        }
    }

    /// Loads `first`, or the other version of it that a file with this `FILE_SCHEMA` is of.
    pub(crate) fn load_version(
        &self,
        first: &SchemaText,
        identifiers: &[String],
    ) -> Result<&'static Schema, String> {
        let texts = [first].into_iter().chain(self.other_versions(first));
        let load = |text| Ok((text, self.load(text)?));
        let mut versions: Vec<(&SchemaText, &'static Schema)> =
            texts.map(load).collect::<Result<_, String>>()?;
        let is_marked =
            |(_, schema): &(_, &Schema)| schema.is_version_of(identifiers) == Some(true);
        if versions.iter().any(is_marked) {
            versions.retain(is_marked);
        }
        let (_, schema) = versions[0];
        if versions.iter().all(|(_, other)| other.is_same_version(schema)) {
            return Ok(schema);
        }
        let paths: Vec<_> =
            versions.iter().map(|(text, _)| text.path.display().to_string()).collect();
        Err(format!(
            "nothing says which version of {schema:?} is meant, and it may be any of {}; give that file in place of the folder",
            paths.join(", ")
        ))
    }

    /// A file's mark may have picked the new version as its schema. A mapping from the old one has
    /// the same names, so it would convert each value a second time.
    pub(crate) fn refuse_if_migrated(&self, model: &AnyModel, to: &Schema) -> Result<(), Error> {
        let text = self.text_of(model.schema());
        if text.is_none_or(|text| self.other_versions(&text).is_empty())
            || !model.schema().is_same_version(to)
            || to.is_version_of(&model.header().schema_identifiers) != Some(true)
        {
            return Ok(());
        }
        let message = "the file is already of the new version, so it must not be migrated again";
        Err(Error::new(ErrorKind::Schema, message))
    }
}
