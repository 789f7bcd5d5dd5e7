//! Saves a model to a path, or to standard output.

use crate::console::log;
use crate::files::interrupt;
use express_runtime::{AnyModel, Finding, FindingKind, SaveOptions};
use std::path::Path;

/// A reader that has seen enough, such as `head`, is no error.
pub fn save(model: &AnyModel, out: &Path, normalize: bool) -> express_runtime::Result<()> {
    let stdout = || std::io::BufWriter::new(std::io::stdout().lock());
    let saved = match (out == Path::new("-"), normalize) {
        (true, true) => model.write_normalized_to(stdout()),
        (true, false) => model.write_to(stdout()),
        (false, _) => {
            let findings = save_file(model, out, &SaveOptions::new().normalize(normalize));
            findings.map(|findings| tell_of_saving(out, &findings))
        }
    };
    saved.or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

pub fn save_file(
    model: &AnyModel,
    path: &Path,
    options: &SaveOptions,
) -> express_runtime::Result<Vec<Finding>> {
    interrupt::watch();
    model.save_with(path, options)
}

/// The reader has told of what it left out.
pub fn tell_of_saving(file: &Path, findings: &[Finding]) {
    for finding in findings.iter().filter(|finding| finding.kind() != FindingKind::Syntax) {
        let line = finding.to_string();
        let line = line.trim_start_matches("error: ").trim_start_matches("warning: ");
        let times = if finding.count() > 1 {
            format!(" ({} times)", finding.count())
        } else {
            String::new()
        };
        log(format_args!("warning: {}: {line}{times}", file.display()));
    }
}

pub fn is_closed_pipe(error: &express_runtime::Error) -> bool {
    let source = std::error::Error::source(error);
    let source = source.and_then(|source| source.downcast_ref::<std::io::Error>());
    source.is_some_and(|source| source.kind() == std::io::ErrorKind::BrokenPipe)
}
