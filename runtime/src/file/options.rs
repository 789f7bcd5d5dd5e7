//! The choices that a caller has in opening a file.

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::part21::SchemaFinder;
use crate::store::Workers;
use encoding_rs::Encoding;
use std::sync::Arc;

/// How a file is opened. The default is strict.
#[derive(Clone)]
#[must_use]
pub struct ReadOptions {
    pub(crate) lenient: bool,
    pub(crate) refuses_miscounted: bool,
    pub(crate) ignore_schema_name: bool,
    pub(crate) version: Option<String>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) max_unpacked_size: u64,
    pub(crate) workers: Workers,
    pub(crate) finder: Option<Arc<SchemaFinder>>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            lenient: false,
            refuses_miscounted: false,
            ignore_schema_name: false,
            version: None,
            encoding: None,
            max_unpacked_size: 2 << 30,
            workers: Workers::default(),
            finder: None,
        }
    }
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Opens a file that is cut short or has records that cannot be read. The rest is loaded, the
    /// model is [incomplete](crate::AnyModel::is_complete), and saving keeps the unread text.
    pub fn lenient(self, lenient: bool) -> Self {
        Self { lenient, ..self }
    }

    /// Refuses a file in which a record has too few or too many values, as those of another version
    /// of the schema do. Without this it opens, with a [diagnostic](crate::AnyModel::diagnostics).
    pub fn refuse_miscounted(self, refuses_miscounted: bool) -> Self {
        Self { refuses_miscounted, ..self }
    }

    /// Opens the file with the first schema on offer, whatever its `FILE_SCHEMA` says.
    pub fn ignore_schema_name(self, ignore_schema_name: bool) -> Self {
        Self { ignore_schema_name, ..self }
    }

    /// For [`open_migrated`](crate::Model::open_migrated): which of a crate's earlier schemas the
    /// file is of, by the name that it was given, or `current`.
    pub fn version(self, version: impl Into<String>) -> Self {
        Self { version: Some(version.into()), ..self }
    }

    /// For the command: is shown `FILE_SCHEMA`, and gives the only schema to offer.
    #[doc(hidden)]
    pub fn find_schema_by(self, finder: Arc<SchemaFinder>) -> Self {
        Self { finder: Some(finder), ..self }
    }

    /// Names the encoding of bytes above 127 in strings, such as `GB18030` or `Shift_JIS`.
    /// Without it they are UTF-8 where they can be, and otherwise Windows-1252.
    ///
    /// # Errors
    /// If the label is not that of an encoding in which ASCII stands for itself.
    pub fn encoding(self, label: &str) -> Result<Self> {
        match Encoding::for_label(label.as_bytes())
            .filter(|encoding| encoding.is_ascii_compatible())
        {
            Some(encoding) => Ok(Self { encoding: Some(encoding), ..self }),
            None => Err(Error::new(
                ErrorKind::Name,
                format!(
                    "`{label}` is not an encoding for strings, as GB18030 is; UTF-16 files need no option"
                ),
            )),
        }
    }

    /// The most bytes that a zip or gzip file may unpack to. The default is 2 GiB.
    pub fn max_unpacked_size(self, max_unpacked_size: u64) -> Self {
        Self { max_unpacked_size, ..self }
    }

    /// How many threads load the model, and later validate and normalise it.
    /// The default, 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.workers.threads = threads;
        self
    }

    /// For tests: lets rules use only so many bytes of stack, as on WebAssembly.
    #[cfg(feature = "__resume")]
    #[doc(hidden)]
    pub fn stack_limit(mut self, bytes: usize) -> Self {
        self.workers.stack_limit = Some(bytes);
        self
    }

    /// Is told the steps done and the steps in all, as the model is loaded, validated or normalised.
    pub fn progress(mut self, report: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        self.workers.progress = Some(Arc::new(report));
        self
    }
}
