//! The inputs of one command, which its output must not replace.

use super::kinds::Kind;
use crate::console::Failure;
use same_file::Handle;
use std::io::Read;
use std::path::Path;

/// In place of a path, this stands for standard input or standard output.
pub const STANDARD_STREAM: &str = "-";

/// Each input, with what a message calls it.
#[derive(Clone, Default)]
#[must_use]
pub struct Inputs<'a> {
    all: Vec<(&'static str, &'a Path)>,
    edited: Option<&'a Path>,
}

impl<'a> Inputs<'a> {
    pub fn with<P: AsRef<Path> + 'a>(
        mut self,
        role: &'static str,
        paths: impl IntoIterator<Item = &'a P>,
    ) -> Self {
        self.all.extend(paths.into_iter().map(|path| (role, path.as_ref())));
        self
    }

    /// Adds the model that the command saves again. It is the one input that may be the output.
    pub fn editing(mut self, model: &'a Path) -> Self {
        self.all.push(("model", model));
        self.edited = Some(model);
        self
    }

    /// For a command that writes no file: refuses two inputs that are both standard input.
    pub fn check(&self) -> Result<(), Failure> {
        let mut piped = self.all.iter().filter(|(_, path)| *path == STANDARD_STREAM);
        if let (Some((first, _)), Some((second, _))) = (piped.next(), piped.next()) {
            let which = match first == second {
                true => format!("more than one {first}"),
                false => format!("both the {first} and the {second}"),
            };
            return Err(format!(
                "`-` is given for {which}, but standard input can be read only once"
            )
            .into());
        }
        Ok(())
    }

    /// As `check`, and refuses an output that cannot be written or that would destroy something.
    pub fn check_output(&self, kind: Kind, out: Option<&Path>) -> Result<(), Failure> {
        self.check()?;
        let Some(out) = out.filter(|out| *out != STANDARD_STREAM) else { return Ok(()) };
        let refuse = |problem: String| Err(format!("{}: {problem}", out.display()).into());
        if out.is_dir() {
            return refuse("expected the name of a file to write, found a folder".to_owned());
        }
        if !out.is_file() {
            return Ok(());
        }
        if self.edited.is_some_and(|model| is_same_file(model, out)) {
            return Ok(());
        }
        let is_it =
            |(_, input): &&(&str, &Path)| is_same_file(input, out) || has_schema(input, out);
        match (self.all.iter().find(is_it), Kind::of(out)) {
            (Some((role, _)), _) => refuse(format!(
                "the output would replace the {role} that this command reads; choose another name for the output"
            )),
            (None, Some(found)) if found != kind => refuse(format!(
                "the output is {kind}, and would replace {found}; choose another name, or delete that file first"
            )),
            _ => Ok(()),
        }
    }
}

/// This sees through links and letter case. Only ordinary files are opened, as a pipe would block.
fn is_same_file(input: &Path, out: &Path) -> bool {
    let input = match input == STANDARD_STREAM {
        true => Handle::stdin().ok(),
        false => input.is_file().then(|| Handle::from_path(input).ok()).flatten(),
    };
    input.is_some() && input == Handle::from_path(out).ok()
}

/// Whether `input` is a folder of schemas, and `out` is one of them.
fn has_schema(input: &Path, out: &Path) -> bool {
    let (Ok(folder), Ok(out)) = (input.canonicalize(), out.canonicalize()) else { return false };
    out.starts_with(folder) && Kind::of(&out) == Some(Kind::Schema)
}

/// Reads a file, or for `-` standard input. It stops one byte past `limit`, so that the caller
/// can tell that the input is too large.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    match path == STANDARD_STREAM {
        true => std::io::stdin().take(limit + 1).read_to_end(&mut bytes),
        false => {
            std::fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        }
    }
    .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    Ok(bytes)
}
