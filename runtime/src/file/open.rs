//! Opens a model, from a path, bytes or a stream.

use super::ReadOptions;
use super::sniff::not_part21;
use super::unwrap::{read_file, unwrap};
use crate::diagnostic::{Error, ErrorKind, Finding, FindingKind, Result};
use crate::part21::{self, OTHER_VERSION, SchemaChoice};
use crate::schema::Schema;
use crate::store::{AnyModel, Header, Origin, Packaging, Utf16};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

impl AnyModel {
    /// A model with a valid header and no instances.
    pub fn new(schema: &'static Schema) -> Self {
        let options = ReadOptions::new().ignore_schema_name(true);
        Self::from_bytes(part21::new_file(Header::new(schema)), &[schema], &options)
            .expect("a new file is well formed")
    }

    /// Opens a file with the one of `schemas` that its `FILE_SCHEMA` names.
    ///
    /// # Errors
    /// If it cannot be read, is neither Part 21 nor, with the `xml` feature, XML, or is of another schema. Unless the options are
    /// [lenient](ReadOptions::lenient), also if it is cut short or a record cannot be read.
    pub fn open(
        path: impl AsRef<Path>,
        schemas: &[&'static Schema],
        options: &ReadOptions,
    ) -> Result<Self> {
        let path = path.as_ref();
        let open = || Self::from_bytes(read_file(path, &options.workers)?, schemas, options);
        let mut model = open().map_err(|error| error.while_being("read").in_file(path))?;
        model.origin.packaging.path = Some(path.to_owned());
        Ok(model)
    }

    /// As [`open`](Self::open), from memory.
    ///
    /// # Errors
    /// As for `open`.
    pub fn from_bytes(
        bytes: impl Into<Vec<u8>>,
        schemas: &[&'static Schema],
        options: &ReadOptions,
    ) -> Result<Self> {
        let (text, packaging) = unwrap(bytes.into(), options.max_unpacked_size)?;
        let mut model = read_text(text, packaging, schemas, options)?;
        model.origin.had_a_choice_of_schema = schemas.len() > 1 || options.finder.is_some();
        let miscount = model.diagnostics().iter().find(|finding| finding.code == OTHER_VERSION);
        match (model.damage(), miscount) {
            (Some(error), _) if !options.lenient => Err(error),
            (_, Some(finding)) if options.refuses_miscounted => {
                Err(model.error_for(ErrorKind::Schema, finding))
            }
            _ => Ok(model),
        }
    }

    /// As [`open`](Self::open), from a stream, which is read to its end.
    ///
    /// # Errors
    /// As for `open`.
    pub fn from_reader(
        mut reader: impl Read,
        schemas: &[&'static Schema],
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        Self::from_bytes(bytes, schemas, options)
    }

    /// Reads text that was cut from this model's, with the same schema and encoding.
    pub(crate) fn read_alike(&self, text: Vec<u8>) -> Result<AnyModel> {
        self.read_as(self.schema, text)
    }

    /// As `read_alike`, with another schema.
    pub(crate) fn read_as(&self, schema: &'static Schema, text: Vec<u8>) -> Result<AnyModel> {
        let mut options = ReadOptions::new().ignore_schema_name(true);
        options.encoding = self.origin.encoding;
        options.workers = self.workers.quiet();
        let mut part = read_text(text, self.origin.packaging.for_a_part(), &[schema], &options)?;
        part.origin.had_a_choice_of_schema = self.origin.had_a_choice_of_schema;
        Ok(part)
    }
}

pub(super) fn read_text(
    text: Vec<u8>,
    packaging: Packaging,
    offered: &[&'static Schema],
    options: &ReadOptions,
) -> Result<AnyModel> {
    let offered = match offered {
        [] if options.finder.is_some() => &[&crate::schema::NO_SCHEMA],
        [] => return Err(Error::new(ErrorKind::Schema, "no schema is on offer")),
        _ => offered,
    };
    #[cfg(feature = "xml")]
    if super::sniff::is_xml(&text) {
        return super::xml::read(text, packaging, offered, options);
    }
    let text = Arc::new(text);
    if !part21::is_part21(&text) {
        return Err(not_part21(&text));
    }

    let utf16 = packaging.utf16;
    let encoding = utf16.map(Utf16::encoding).or(options.encoding);
    let mut origin = Origin { text, packaging, encoding, ..Origin::default() };
    if let Some(at) = utf16.and_then(|utf16| utf16.first_fault(&origin.text)) {
        let finding = Finding::error(FindingKind::Syntax, "encoding", "this is not valid UTF-16");
        origin.diagnostics.push(finding.at(at));
    }

    let choice = SchemaChoice {
        offered,
        ignores_name: options.ignore_schema_name,
        finder: options.finder.as_deref(),
    };
    part21::read(origin, choice, options.workers.clone())
}
