//! The schemas on offer, and those of them that have been loaded.

use crate::protocols;
use crate::rule_prose::RuleProse;
use crate::scan::{self, SchemaText};
use crate::tables;
use express_codegen::{Config, Diagnostic, Source};
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, Error, ErrorKind, ReadOptions, Report};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The schemas that models may be of. Each is loaded once, when a model first needs it, and lives
/// until the program ends. Clones share what is loaded.
#[derive(Clone, Default)]
#[must_use]
pub struct Catalogue {
    pub(crate) built_in: Vec<&'static Schema>,
    pub(crate) place: Option<PathBuf>,
    /// What is on offer where there is no place.
    pub(crate) sources: Option<Arc<[Source]>>,
    /// Whether the place comes before what is built in.
    pub(crate) prefers_place: bool,
    pub(crate) wanted: Option<String>,
    pub(crate) allows_no_schema: bool,
    docs: Option<PathBuf>,
    config: Config,
    listener: Option<Arc<Listener>>,
    found: Arc<Found>,
}

type Checked = Result<express_codegen::Schema, express_codegen::Error>;
type Listener = dyn Fn(Notice<'_>) + Send + Sync;

/// What a [`Catalogue`] has to say beside its results.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice<'a> {
    /// Why a schema cannot be loaded.
    Errors(&'a [Diagnostic]),
    /// A schema that is not on offer would suit the model better.
    Hint(&'a str),
}

#[derive(Default)]
struct Found {
    texts: OnceLock<Result<Vec<SchemaText>, String>>,
    loaded: Mutex<Vec<(SchemaText, Result<&'static Schema, String>)>>,
    prose: RuleProse,
}

impl Catalogue {
    /// With the schemas of some generated crates, or none.
    pub fn new(built_in: &[&'static Schema]) -> Self {
        Self { built_in: built_in.to_vec(), ..Self::default() }
    }

    /// A schema's `.exp` file, or a folder of them, which comes before those that are built in.
    pub fn path(self, path: impl Into<PathBuf>) -> Self {
        Self { prefers_place: true, ..self.fallback(path) }
    }

    /// In place of [`path`](Self::path): a folder that is searched only if none that is built in fits.
    pub fn fallback(self, folder: impl Into<PathBuf>) -> Self {
        let place = Some(folder.into());
        Self { place, sources: None, prefers_place: false, found: Arc::default(), ..self }
    }

    /// In place of [`path`](Self::path), where there are no files: the texts that a folder would
    /// hold, each with a name of its own.
    pub fn sources(self, sources: impl IntoIterator<Item = Source>) -> Self {
        let sources = Some(sources.into_iter().collect());
        Self { place: None, sources, prefers_place: true, found: Arc::default(), ..self }
    }

    /// Reads every model as this schema, whatever it names. A part of the name will do.
    pub fn schema(self, name: impl Into<String>) -> Self {
        Self { wanted: Some(name.into()), ..self }
    }

    /// Opens a Part 21 file whose schema is not on offer with none, so that its attributes have no names.
    pub fn allow_no_schema(self, allows_no_schema: bool) -> Self {
        Self { allows_no_schema, ..self }
    }

    /// A folder of the specification's prose, for [`explain`](Self::explain).
    pub fn docs(self, folder: impl Into<PathBuf>) -> Self {
        Self { docs: Some(folder.into()), found: Arc::default(), ..self }
    }

    /// Tells `listener` of each [`Notice`]. With none, an error has a schema's errors in its message.
    pub fn on_notice(self, listener: impl Fn(Notice<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// For tests: see `Config::without_shortcuts`.
    #[doc(hidden)]
    pub fn without_shortcuts(mut self) -> Self {
        self.config.without_shortcuts();
        self
    }

    /// Opens a model with the schema that it names, in the edition that is nearest to its own.
    ///
    /// # Errors
    /// If its schema is not on offer or cannot be loaded, or as for [`AnyModel::open`].
    pub fn open(&self, path: impl AsRef<Path>, options: ReadOptions) -> Result<AnyModel, Error> {
        AnyModel::open(path, &self.built_in, &self.read_options(options))
    }

    /// Makes `options` find the schema here, for a model that is read from bytes or a stream.
    pub fn read_options(&self, options: ReadOptions) -> ReadOptions {
        let catalogue = self.clone();
        let options =
            if self.wanted.is_some() { options.ignore_schema_name(true) } else { options };
        options.find_schema_by(Arc::new(move |identifiers| {
            catalogue.schema_for(identifiers).map_err(|why| Error::new(ErrorKind::Schema, why))
        }))
    }

    /// The built-in schemas, and those that have been loaded so far.
    pub fn at_hand(&self) -> Vec<&'static Schema> {
        let loaded = self.found.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let loaded = loaded.iter().filter_map(|(_, schema)| schema.clone().ok());
        self.built_in.iter().copied().chain(loaded).collect()
    }

    /// Gives each finding of a rule what the remarks of `schema`, or the docs, say of that rule.
    ///
    /// # Errors
    /// If the docs cannot be read.
    pub fn explain(
        &self,
        schema: &'static Schema,
        report: &mut Report,
    ) -> Result<(), express_codegen::Error> {
        self.found.prose.explain(schema, self.docs.as_deref(), report)
    }

    pub(crate) fn tell(&self, notice: Notice<'_>) {
        if let Some(listener) = &self.listener {
            listener(notice);
        }
    }

    pub(crate) fn texts(&self) -> Result<&[SchemaText], String> {
        let scan = || match (&self.place, &self.sources) {
            (Some(place), _) => scan::scan(place),
            (None, sources) => Ok(scan::in_sources(sources.as_deref().unwrap_or_default())),
        };
        self.found.texts.get_or_init(scan).as_deref().map_err(String::clone)
    }

    pub(crate) fn load(&self, text: &SchemaText) -> Result<&'static Schema, String> {
        let mut loaded = self.found.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, schema)) = loaded.iter().find(|(earlier, _)| earlier == text) {
            return schema.clone();
        }
        let schema = self.interpret(text).map_err(|error| {
            self.told(error, format!("its schema cannot be loaded from {}", text.path.display()))
        });
        loaded.push((text.clone(), schema.clone()));
        schema
    }

    /// Tells the listener of the errors, or else adds them to `what`.
    pub(crate) fn told(&self, error: express_codegen::Error, what: String) -> String {
        self.tell(Notice::Errors(error.diagnostics()));
        if self.listener.is_some() { what } else { format!("{what}: {error}") }
    }

    /// The whole of a schema that was loaded here.
    pub(crate) fn whole_of(&self, schema: &Schema) -> Option<Checked> {
        Some(self.check(&self.text_of(schema)?))
    }

    pub(crate) fn text_of(&self, schema: &Schema) -> Option<SchemaText> {
        let loaded = self.found.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let is_it = |tables: &&Schema| std::ptr::eq(*tables, schema);
        let (text, _) = loaded.iter().find(|(_, tables)| tables.as_ref().is_ok_and(is_it))?;
        Some(text.clone())
    }

    fn check(&self, text: &SchemaText) -> Checked {
        let sources = self.sources.as_deref().unwrap_or_default();
        if let Some(own) = sources.iter().find(|source| text.path == Path::new(source.name())) {
            let of = |sources: &[Source]| {
                express_codegen::Schema::from_sources(sources.to_vec(), Some(&text.name))
            };
            return of(std::slice::from_ref(own)).or_else(|_| of(sources));
        }
        let mut config = self.config.clone();
        if !text.name.is_empty() {
            config.schema(&text.name);
        }
        // The folder is parsed only for a schema that imports from other files.
        config.load(&[&text.path]).or_else(|error| match &self.place {
            Some(folder) if folder.is_dir() => config.load(&[&text.path, folder]),
            _ => Err(error),
        })
    }

    fn interpret(&self, text: &SchemaText) -> Result<&'static Schema, express_codegen::Error> {
        let schema = self.check(text)?;
        let mut config = self.config.clone();
        for alias in protocols::aliases(schema.name()) {
            config.alias(alias);
        }
        if let Some(are_written) = self.version_marks(schema.name(), text) {
            config.version_marks(are_written);
        }
        config.xml_configuration(tables::xml_configuration(&self.built_in, schema.name()));
        let (schema, sentences) = RuleProse::read(schema, self.docs.as_deref())?;
        let tables = config.versions(&text.versions).interpret(schema)?;
        self.found.prose.keep(tables, sentences);
        Ok(tables)
    }
}

impl std::fmt::Debug for Catalogue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Catalogue")
            .field("built_in", &self.built_in)
            .field("place", &self.place)
            .finish_non_exhaustive()
    }
}
