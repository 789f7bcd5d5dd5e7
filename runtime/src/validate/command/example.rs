//! The `validate` example of every generated crate.

use super::{ReportFormat, Validation, open_argument};
use crate::file::ReadOptions;
use crate::schema::Schema;
use crate::validate::Validator;
use std::error::Error;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

const USAGE: &str = "usage: validate [OPTIONS] FILE...; --help lists the options";

const HELP: &str = "\
Usage: validate [OPTIONS] FILE...

A FILE of `-` is standard input.

Options:
  --format FORMAT   text, json, sarif or html [default: text]
  --all             List every finding, and not three of each group
  --deny-warnings   Exit 1 if there is any warning
  --skip RULE,...   Rules to skip: Owner.Label, or all those of an entity, type or RULE
  --waive FILE      Findings that become warnings: a line `version 2`, then lines `RULE: reason`
  --schema NAME     Read each file as this schema, whatever its FILE_SCHEMA says; a part of the name will do
  --encoding LABEL  The encoding of raw bytes in strings [default: UTF-8, else Windows-1252]
  -h, --help        Print this

Exit status: 0 fine; 1 a file has errors; 2 the command could not do its job.
";

struct Arguments {
    validation: Validation,
    options: ReadOptions,
    files: Vec<PathBuf>,
}

/// Does what `express validate` does, for one schema.
pub fn validate_main(schema: &'static Schema) -> ExitCode {
    ExitCode::from(run(schema).unwrap_or_else(|error| {
        complain(error);
        2
    }))
}

fn complain(error: impl Display) {
    // There is nowhere to report that stderr is closed.
    drop(writeln!(io::stderr(), "error: {error}"));
}

fn run(schema: &'static Schema) -> Result<u8, Box<dyn Error>> {
    if std::env::args_os().any(|word| word == "--help" || word == "-h") {
        print(format_args!("Checks Part 21 files against {schema:?} and its rules.\n\n{HELP}"))?;
        return Ok(0);
    }
    let Arguments { mut validation, options, files } = arguments(schema)?;
    validation.check_names(&[Validator::new(schema)])?;
    for file in files {
        let model = open_argument(&file, &[schema], &options).inspect_err(|error| complain(error));
        let report = model.map(|model| validation.validate(Validator::new(schema), &model));
        print(validation.add(&file, report))?;
    }
    print(validation.ending())?;
    Ok(validation.status())
}

/// A reader that has seen enough, such as `head`, is no error.
fn print(text: impl Display) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

fn arguments(schema: &'static Schema) -> Result<Arguments, Box<dyn Error>> {
    let mut validation = Validation::default();
    let mut options = ReadOptions::new().lenient(true);
    let mut files = Vec::new();
    let mut words = std::env::args_os().skip(1);

    while let Some(word) = words.next() {
        let Some(flag) = word.to_str().filter(|text| text.starts_with("--")) else {
            files.push(word.into());
            continue;
        };
        let (flag, attached) =
            flag.split_once('=').map_or((flag, None), |(flag, value)| (flag, Some(value)));
        let next = || words.next()?.into_string().ok();
        let value = || attached.map(str::to_owned).or_else(next).ok_or(USAGE);
        match flag {
            "--all" if attached.is_none() => validation.lists_all = true,
            "--deny-warnings" if attached.is_none() => validation.denies_warnings = true,
            "--format" => validation.format = ReportFormat::named(&value()?).ok_or(USAGE)?,
            "--skip" => validation.skipped.extend(value()?.split(',').map(str::to_owned)),
            "--waive" => validation.waive(value()?.as_ref())?,
            "--encoding" => options = options.encoding(&value()?)?,
            "--schema" => {
                let name = value()?;
                let has_part = |known: &&str| known.to_uppercase().contains(&name.to_uppercase());
                if !schema.aliases().iter().chain([&schema.name()]).any(has_part) {
                    let only = schema.name();
                    return Err(format!("the only schema on offer is {only}, not {name}").into());
                }
                options = options.ignore_schema_name(true);
            }
            _ => return Err(USAGE.into()),
        }
    }
    if files.is_empty() { Err(USAGE.into()) } else { Ok(Arguments { validation, options, files }) }
}
