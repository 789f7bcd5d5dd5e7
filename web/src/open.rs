//! Opens models with the schemas that were given, and tells the page how far that has come.

use crate::files::File;
use crate::host::progress;
use express_catalogue::{Catalogue, Notice};
use express_checks::SCHEMAS;
use express_codegen::{Severity, Source};
use express_runtime::__command::open_contents;
use express_runtime::{AnyModel, ReadOptions};
use serde::Deserialize;
use std::sync::{Arc, Mutex};

const MOST_ERRORS: usize = 20;
const ONE_THREAD: &str = "there is one thread, and a panic ends it";

/// The command's flags of these names. An empty one is not given.
#[derive(Deserialize)]
pub struct Reading {
    schema: String,
    encoding: String,
}

pub struct Opener {
    pub catalogue: Catalogue,
    options: ReadOptions,
    /// What the steps that the runtime counts are steps of.
    stage: Arc<Mutex<&'static str>>,
    notices: Arc<Mutex<Vec<String>>>,
}

impl Opener {
    pub fn new(schemas: &[Source], given: &Reading) -> Result<Self, String> {
        let notices = Arc::<Mutex<Vec<String>>>::default();
        let heard = notices.clone();
        let listener =
            move |notice: Notice<'_>| heard.lock().expect(ONE_THREAD).extend(lines(&notice));
        let mut catalogue = Catalogue::new(&SCHEMAS).sources(schemas.to_vec()).on_notice(listener);
        if !given.schema.is_empty() {
            catalogue = catalogue.schema(&given.schema);
        }

        let stage = Arc::new(Mutex::new(""));
        let current = stage.clone();
        let tell = move |done, all| progress(&current.lock().expect(ONE_THREAD), done, all);
        let mut reading = ReadOptions::new().lenient(true).progress(tell);
        if !given.encoding.is_empty() {
            reading = reading.encoding(&given.encoding).map_err(|error| error.to_string())?;
        }
        Ok(Self { options: catalogue.read_options(reading), catalogue, stage, notices })
    }

    pub fn begin(&self, stage: &'static str) {
        *self.stage.lock().expect(ONE_THREAD) = stage;
        progress(stage, 0, 0);
    }

    pub fn open(&self, file: File) -> Result<AnyModel, String> {
        self.begin("Opening");
        open_contents(file.name.as_ref(), file.bytes, &SCHEMAS, &self.options)
            .map_err(|why| [vec![why], self.take_notices()].concat().join("\n\n"))
    }

    pub fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut self.notices.lock().expect(ONE_THREAD))
    }
}

fn lines(notice: &Notice<'_>) -> Vec<String> {
    match notice {
        Notice::Errors(diagnostics) => {
            let errors = diagnostics.iter().filter(|found| found.severity() == Severity::Error);
            errors.take(MOST_ERRORS).map(ToString::to_string).collect()
        }
        Notice::Hint(hint) => vec![format!("note: {hint}")],
        _ => Vec::new(),
    }
}
