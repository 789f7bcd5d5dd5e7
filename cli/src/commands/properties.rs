//! `express properties`.

use crate::console::{Failure, Outcome, Status, log, print};
use crate::files::inputs::{self, STANDARD_STREAM};
use crate::files::kinds::Kind;
use crate::files::output::{format_of, write_file};
use crate::files::wildcards;
use crate::model::open::{Opener, Reading, reading_status};
use crate::model::save::{is_closed_pipe, save};
use clap::{Args, ValueEnum};
use express_ifc::{Remark, Sheet, Table, TableFormat};
use express_runtime::AnyModel;
use std::io::{IsTerminal, Write, stdout};
use std::path::{Path, PathBuf};

/// A sheet that is wrong in one way is often so in every row.
const MOST_FAULTS: usize = 1000;

/// The library refuses more than this, and words the error.
const MAX_SHEET_BYTES: u64 = 1 << 30;

#[derive(Args)]
pub struct Arguments {
    /// An IFC file
    #[arg(value_parser = wildcards::one_input())]
    file: PathBuf,
    /// A row for each object, and a column for each property
    #[arg(long)]
    wide: bool,
    /// [default: as the name of --out says, or else csv]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Only these entities and their subtypes [default: every object and type]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    entity: Vec<String>,
    /// Write the cells of a wide table, as CSV or xlsx, back into the model
    #[arg(long, value_name = "SHEET", requires = "out", conflicts_with_all = ["format", "entity"])]
    apply: Option<PathBuf>,
    /// Where to save the table or, with --apply, the model; `-` is standard output
    #[arg(long)]
    out: Option<PathBuf>,
    /// An IFC file with the templates of new properties
    #[arg(long, value_name = "FILE", requires = "apply")]
    library: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Csv,
    Json,
    Xlsx,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let inputs = arguments
        .reading
        .inputs()
        .with("sheet", &arguments.apply)
        .with("library", &arguments.library);
    let (inputs, kind) = match arguments.apply {
        Some(_) => (inputs.editing(&arguments.file), Kind::Model),
        None => (inputs.with("model", [&arguments.file]), Kind::Sheet),
    };
    inputs.check_output(kind, arguments.out.as_deref())?;
    let opener = Opener::new(&arguments.reading, true)?;
    let mut model = opener.ifc(&arguments.file)?;
    let status = reading_status(&arguments.file, &model);
    let outcome = match arguments.apply.as_deref().zip(arguments.out.as_deref()) {
        Some((sheet, out)) => {
            let library = arguments.library.as_deref().map(|file| whole_library(&opener, file));
            apply(&mut model, sheet, library.transpose()?.as_ref(), out)
        }
        None => tabulate(&model, arguments),
    };
    Ok(outcome?.max(status))
}

fn whole_library(opener: &Opener, file: &Path) -> Result<AnyModel, Failure> {
    let library = opener.ifc(file)?;
    if !library.is_complete() {
        reading_status(file, &library);
        return Err(
            format!("{}: it is not whole, so a template could be missing", file.display()).into()
        );
    }
    Ok(library)
}

fn tabulate(model: &AnyModel, arguments: &Arguments) -> Outcome {
    let threads = arguments.reading.threads.unwrap_or(0).into();
    let mut table = Table::new(model)?.wide(arguments.wide).threads(threads);
    if !arguments.entity.is_empty() {
        table = table.entities(&arguments.entity)?;
    }
    let out = arguments.out.as_deref().filter(|out| *out != Path::new("-"));
    let by_name = || format_of(out?);
    let format = match arguments.format.or_else(by_name).unwrap_or(Format::Csv) {
        Format::Csv => TableFormat::Csv,
        Format::Json => TableFormat::Json,
        Format::Xlsx if out.is_none() && stdout().is_terminal() => {
            return Err("a workbook is not for a terminal; add `--out FILE.xlsx`"
                .to_owned()
                .into());
        }
        Format::Xlsx => TableFormat::Xlsx,
    };

    let mut left_out = Vec::new();
    let mut write =
        |writer: &mut dyn Write| table.write(format, writer).map(|errors| left_out = errors);
    match out {
        Some(out) => write_file(out, write)?,
        None => write(&mut stdout().lock())
            .or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })?,
    }
    for error in &left_out {
        log(format_args!("error: {}: {error}", arguments.file.display()));
    }
    Ok(Status::faulty_if(!left_out.is_empty()))
}

fn open_sheet(path: &Path) -> Result<Sheet, Failure> {
    if path != STANDARD_STREAM {
        return Ok(Sheet::open(path)?);
    }
    let sheet = Sheet::from_bytes(&inputs::read(path, MAX_SHEET_BYTES)?);
    Ok(sheet.map_err(|error| format!("{STANDARD_STREAM}: {error}"))?)
}

fn apply(model: &mut AnyModel, sheet: &Path, library: Option<&AnyModel>, out: &Path) -> Outcome {
    let tell = |severity: &str, remarks: &[Remark]| {
        for remark in remarks.iter().take(MOST_FAULTS) {
            log(format_args!("{severity}: {}: {remark}", sheet.display()));
        }
        if let Some(more @ 1..) = remarks.len().checked_sub(MOST_FAULTS) {
            log(format_args!("and {more} more"));
        }
    };
    let applied = match open_sheet(sheet)?.apply(model, library) {
        Ok(applied) => applied,
        Err(error) => {
            tell("error", &error.faults);
            log("nothing was written");
            return Ok(Status::Faulty);
        }
    };
    tell("warning", &applied.warnings);
    save(model, out, false)?;

    let mut text: String = applied.changes.iter().map(|change| format!("{change}\n")).collect();
    text += &match applied.changes.len() {
        1 => "1 value changed".to_owned(),
        count => format!("{count} values changed"),
    };
    match out == Path::new("-") {
        true => log(text),
        false => print(text + "\n")?,
    }
    Ok(Status::Fine)
}
