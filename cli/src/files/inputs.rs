//! The inputs of one command, which its output must not replace.

use crate::console::Failure;
use same_file::Handle;
use std::io::Read;
use std::path::Path;

/// In place of a path, this stands for standard input or standard output.
pub const STANDARD_STREAM: &str = "-";

/// Each input, with what a message calls it.
#[derive(Default)]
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

    /// Refuses two inputs that are both standard input, and an output that is an input.
    pub fn check(self, out: Option<&Path>) -> Result<(), Failure> {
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

        let Some(out) = out.filter(|out| *out != STANDARD_STREAM && out.is_file()) else {
            return Ok(());
        };
        if self.edited.is_some_and(|model| is_same_file(model, out)) {
            return Ok(());
        }
        match self.all.iter().find(|(_, input)| is_same_file(input, out) || has_schema(input, out)) {
            Some((role, _)) => Err(format!(
                "{}: the output would replace the {role} that this command reads; choose another name for the output",
                out.display()
            )
            .into()),
            None => Ok(()),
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
    let extension = out.extension().unwrap_or_default().to_ascii_lowercase();
    out.starts_with(folder) && (extension == "exp" || extension == "express")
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
