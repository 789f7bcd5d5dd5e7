//! The options of generation.

use super::hooks::{Hook, Kind};
use crate::base::error::Error;
use crate::check::checked::Schema;
use std::path::{Path, PathBuf};

/// What becomes of WHERE rules, global rules, functions and derived attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// Each is translated to Rust.
    #[default]
    Compiled,
    /// Each rule is a named function that reports "not evaluated".
    Stubs,
    /// There are none. Validation checks structure, inverses and UNIQUE clauses.
    Off,
}

impl std::str::FromStr for Rules {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "compiled" => Ok(Self::Compiled),
            "stubs" => Ok(Self::Stubs),
            "off" => Ok(Self::Off),
            _ => Err(Error::options(
                format!("rules are `compiled`, `stubs` or `off`, not `{text}`"),
                None,
            )),
        }
    }
}

/// How code is generated.
///
/// ```no_run
/// express_codegen::Config::new()
///     .only(["property_set_template"])
///     .rules(express_codegen::Rules::Off)
///     .compile(&["schemas"])?;
/// # Ok::<(), express_codegen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub(super) root: Option<String>,
    pub(crate) out_dir: Option<PathBuf>,
    pub(crate) name: Option<String>,
    pub(crate) rules: Rules,
    pub(crate) only: Vec<String>,
    pub(crate) aliases: Vec<String>,
    pub(crate) identity: Vec<String>,
    pub(crate) doc_url: Option<String>,
    pub(crate) notice: Option<String>,
    pub(crate) license: Option<String>,
    pub(crate) version_marks: Option<bool>,
    pub(crate) hides_source: bool,
    pub(crate) serde: bool,
    pub(crate) hooks: Vec<Hook>,
    pub(crate) renames: Vec<(String, String)>,
    pub(crate) dependencies: Vec<String>,
    pub(crate) earlier: Vec<super::earlier::Earlier>,
    pub(crate) has_no_types: bool,
    pub(super) shortcuts: crate::ir::Shortcuts,
    pub(crate) xml_configuration: String,
    #[cfg(feature = "docs")]
    pub(crate) docs: Option<PathBuf>,
    #[cfg(feature = "interpret")]
    pub(crate) versions: Vec<i64>,
}

impl Config {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// For tests: `load` turns off every rewrite, proof and glance. No verdict may change by it.
    #[doc(hidden)]
    pub fn without_shortcuts(&mut self) -> &mut Self {
        self.shortcuts = crate::ir::Shortcuts::Off;
        self
    }

    /// For the manifest: generates the tables and the rules, for use by name, and no types.
    #[doc(hidden)]
    pub fn tables_only(&mut self) -> &mut Self {
        self.has_no_types = true;
        self
    }

    /// Picks the root, where the files hold several schemas that could be it.
    pub fn schema(&mut self, name: impl Into<String>) -> &mut Self {
        self.root = Some(name.into());
        self
    }

    /// The name of the crate, or the one that `include_schema!` takes.
    /// The default is the schema's, in lower case.
    pub fn name(&mut self, name: impl Into<String>) -> &mut Self {
        self.name = Some(name.into());
        self
    }

    /// What becomes of the rules.
    pub fn rules(&mut self, rules: Rules) -> &mut Self {
        self.rules = rules;
        self
    }

    /// Generates types and rules only for these entities, their subtypes and what they need.
    /// The tables stay whole, so any file of the schema still opens and saves.
    pub fn only(&mut self, entities: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.only.extend(entities.into_iter().map(Into::into));
        self
    }

    /// Another name in `FILE_SCHEMA` that opens, with a warning, as this schema.
    pub fn alias(&mut self, name: impl Into<String>) -> &mut Self {
        self.aliases.push(name.into());
        self
    }

    /// The string attributes that findings identify an instance by: each is `Entity.Attribute`,
    /// or `Attribute` for all of that name. The default is those that are by themselves a UNIQUE
    /// key, and those called `id` or `name`.
    pub fn identity(
        &mut self,
        attributes: impl IntoIterator<Item = impl Into<String>>,
    ) -> &mut Self {
        self.identity.extend(attributes.into_iter().map(Into::into));
        self
    }

    /// Links each entity and type to its published page. In the pattern, `{name}` is its name and
    /// `{lowercase}` is that in lower case.
    pub fn doc_url(&mut self, pattern: impl Into<String>) -> &mut Self {
        self.doc_url = Some(pattern.into());
        self
    }

    /// Credit or terms, as plain text, for the crate's README and front page.
    pub fn notice(&mut self, text: impl Into<String>) -> &mut Self {
        self.notice = Some(text.into());
        self
    }

    /// Whether new, edited and migrated files record the schema's version in `FILE_SCHEMA`.
    ///
    /// By default they do where another version with the same name is known, such as an
    /// [earlier](Self::earlier) one. Pass `true` to start with a schema's first version, and `false`
    /// for a published schema, whose readers expect its bare name.
    pub fn version_marks(&mut self, are_written: bool) -> &mut Self {
        self.version_marks = Some(are_written);
        self
    }

    /// The `license` in a generated crate's manifest, as an SPDX expression such as `MIT`.
    ///
    /// There is no default, because the crate is a translation of a schema that has its own terms.
    /// A crate with a [`notice`](Self::notice) and no licence names its README as its `license-file`.
    pub fn license(&mut self, expression: impl Into<String>) -> &mut Self {
        self.license = Some(expression.into());
        self
    }

    /// Whether docs hold the schema's remarks, and docs and findings the text of its rules. They
    /// do by default; turn it off for a schema that is not yours to quote.
    pub fn quote_source(&mut self, quote: bool) -> &mut Self {
        self.hides_source = !quote;
        self
    }

    /// Whether [`compile`](Self::compile) gives the types `Serialize` and `Deserialize`, which needs
    /// the `serde` feature of `express-runtime`. A crate has them behind its own `serde` feature.
    pub fn serde(&mut self, serde: bool) -> &mut Self {
        self.serde = serde;
        self
    }

    /// Derives more traits, such as `Eq, strum::EnumIter`. Those that a type has are passed over.
    ///
    /// A pattern is an EXPRESS name, in which `*` is any text. It may begin with a sort: `record:`,
    /// `view:`, `enumeration:`, `select:` or `newtype:`. With none, it is for all but views.
    /// One that matches nothing is an error, once code is generated.
    pub fn derive(&mut self, pattern: impl Into<String>, traits: impl Into<String>) -> &mut Self {
        self.hook(Kind::Derive, pattern.into(), traits.into())
    }

    /// Adds attributes, such as `#[non_exhaustive]`, to the types that match a
    /// [pattern](Self::derive).
    pub fn type_attribute(
        &mut self,
        pattern: impl Into<String>,
        attributes: impl Into<String>,
    ) -> &mut Self {
        self.hook(Kind::TypeAttribute, pattern.into(), attributes.into())
    }

    /// Adds attributes to fields and variants. The [pattern](Self::derive) is `Entity.Attribute`,
    /// which subtypes inherit, `Enumeration.ITEM`, `Select.Choice`, or the last name alone.
    pub fn field_attribute(
        &mut self,
        pattern: impl Into<String>,
        attributes: impl Into<String>,
    ) -> &mut Self {
        self.hook(Kind::FieldAttribute, pattern.into(), attributes.into())
    }

    fn hook(&mut self, kind: Kind, pattern: String, text: String) -> &mut Self {
        self.hooks.push(Hook { kind, pattern, text });
        self
    }

    /// Chooses the Rust name of an entity, a type, an `Entity.Attribute` or an `Enumeration.ITEM`.
    /// Files, findings and access by name keep the schema's.
    pub fn rename(&mut self, name: impl Into<String>, rust: impl Into<String>) -> &mut Self {
        self.renames.push((name.into(), rust.into()));
        self
    }

    /// A line for a generated crate's `[dependencies]`, such as `strum = "0.27"`, for its derives.
    pub fn dependency(&mut self, line: impl Into<String>) -> &mut Self {
        self.dependencies.push(line.into());
        self
    }

    /// The text of a configuration in buildingSMART's format, which says how models are laid out
    /// when they are saved as XML.
    pub fn xml_configuration(&mut self, text: impl Into<String>) -> &mut Self {
        self.xml_configuration = text.into();
        self
    }

    /// A folder of the specification's prose, which [`load`](Self::load) and
    /// [`compile`](Self::compile) read as [`Schema::with_docs`] does.
    #[cfg(feature = "docs")]
    pub fn docs(&mut self, folder: impl Into<PathBuf>) -> &mut Self {
        self.docs = Some(folder.into());
        self
    }

    /// Where [`compile`](Self::compile) writes, in place of `OUT_DIR`.
    pub fn out_dir(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.out_dir = Some(path.into());
        self
    }

    /// Reads and checks the schema, with the root that was picked.
    ///
    /// # Errors
    /// As for [`Schema::load`].
    pub fn load(&self, paths: &[impl AsRef<Path>]) -> Result<Schema, Error> {
        let schema =
            Schema::from_inputs(crate::load::read(paths)?, self.root.as_deref(), self.shortcuts)?;
        #[cfg(feature = "docs")]
        if let Some(folder) = &self.docs {
            return schema.with_docs(folder);
        }
        Ok(schema)
    }
}
