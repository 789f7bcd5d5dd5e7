//! Results go to stdout, and all else to stderr. Neither may panic when it is closed.

use clap::ValueEnum;
use express_codegen::Diagnostic;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TextOrJson {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine,
    /// The input has errors, or a comparison found a difference.
    Faulty,
    Failed,
}

impl Status {
    pub fn faulty_if(is_faulty: bool) -> Self {
        if is_faulty { Self::Faulty } else { Self::Fine }
    }
}

pub type Outcome = Result<Status, Failure>;

pub enum Failure {
    Schema(express_codegen::Error),
    Other(String),
}

impl From<express_codegen::Error> for Failure {
    fn from(error: express_codegen::Error) -> Self {
        Self::Schema(error)
    }
}

impl From<express_runtime::Error> for Failure {
    fn from(error: express_runtime::Error) -> Self {
        Self::Other(format!("{error:#}"))
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Other(message)
    }
}

impl Failure {
    pub fn report(self) -> Status {
        match self {
            Self::Other(message) => {
                log(format_args!("error: {message}"));
                Status::Failed
            }
            Self::Schema(error) => {
                diagnostics(error.diagnostics());
                if error.kind() == express_codegen::ErrorKind::Schema {
                    Status::Faulty
                } else {
                    Status::Failed
                }
            }
        }
    }
}

pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    printed(write!(out, "{text}").and_then(|()| out.flush()))
}

/// A reader that has seen enough, such as `head`, is no error.
fn printed(result: io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn log(line: impl Display) {
    drop(writeln!(io::stderr(), "{line}"));
}

pub fn diagnostics(all: &[Diagnostic]) {
    let colour = anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
    for diagnostic in all.iter() {
        // The library's advice is for build scripts too.
        let text = diagnostic.render(colour).replace(" or `Config::schema`", "");
        drop(writeln!(anstream::stderr(), "{text}\n"));
    }
}

/// A bar that shows only on a terminal, and only once the work has proved long.
#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    start: Instant,
}

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{prefix} [{bar:30}] {percent}%")
            .expect("the template is fixed")
            .progress_chars("=> ");
        Self {
            bar: ProgressBar::hidden().with_style(style).with_prefix("reading"),
            start: Instant::now(),
        }
    }

    pub fn stage(&self, name: &'static str) {
        self.bar.set_prefix(name);
    }

    pub fn update(&self, done: usize, all: usize) {
        if self.start.elapsed() > Duration::from_millis(100) && self.bar.is_hidden() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.update(|state| {
            state.set_len(all as u64);
            state.set_pos(done as u64);
        });
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
