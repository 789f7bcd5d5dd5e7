//! Lists, writes and checks IFC property templates, through `express_ifc`.

use clap::Parser;
use express_ifc::{
    GlobalId, NewTemplate, Templates, add_library, add_template, declare, find_definition,
    instantiate,
};
use express_runtime::schema::Schema;
use express_runtime::{AnyModel, Draft, Finding, ReadOptions, Result, Severity, Value, View};
use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Lists, writes and checks IFC property templates
#[derive(Parser)]
enum Command {
    /// Show the projects and libraries in a file, and the templates that they declare
    List { library: PathBuf },
    /// Write a project that declares a library of templates, and a wall that uses one
    New {
        out: PathBuf,
        #[arg(long, default_value = "IFC4X3", value_parser = ["IFC4", "IFC4X3", "IFC4X3_ADD2"], ignore_case = true)]
        schema: String,
    },
    /// Hold a model's property sets and quantities against a library's templates
    Check { library: PathBuf, model: PathBuf },
}

/// The lines to print, and whether all is well.
type Outcome = Result<(Vec<String>, bool)>;

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::List { library } => list(&library),
        Command::New { out, schema } if schema.eq_ignore_ascii_case("IFC4") => {
            new(&out, &ifc4::SCHEMA)
        }
        Command::New { out, .. } => new(&out, &ifc4x3::SCHEMA),
        Command::Check { library, model } => check(&library, &model),
    };
    let (lines, is_well) = match outcome {
        Ok(outcome) => outcome,
        Err(error) => return fail(&error),
    };
    let mut out = std::io::stdout().lock();
    match lines.iter().try_for_each(|line| writeln!(out, "{}", line.replace(char::is_control, " ")))
    {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => fail(&error),
        _ => ExitCode::from(u8::from(!is_well)),
    }
}

fn fail(error: &dyn std::error::Error) -> ExitCode {
    eprintln!("error: {error:#}");
    ExitCode::from(2)
}

fn open(path: &Path) -> Result<AnyModel> {
    AnyModel::open(path, &[&ifc4::SCHEMA, &ifc4x3::SCHEMA, &ifc2x3::SCHEMA], &ReadOptions::new())
}

fn list(library: &Path) -> Outcome {
    let (tree, left_out) = express_ifc::tree(&open(library)?);
    let errors = left_out.iter().map(|error| format!("left out: {error}"));
    Ok((tree.lines().map(str::to_owned).chain(errors).collect(), left_out.is_empty()))
}

fn new(out: &Path, schema: &'static Schema) -> Outcome {
    let mut model = AnyModel::new(schema);
    model.header_mut().description = vec!["ViewDefinition [DesignTransferView]".into()];
    let millimetre = Draft::new()
        .entity("IfcSIUnit")
        .set("UnitType", Value::item("LENGTHUNIT"))
        .set("Prefix", Value::item("MILLI"))
        .set("Name", Value::item("METRE"));
    let millimetre = model.create(millimetre)?;
    let units =
        model.create(Draft::new().entity("IfcUnitAssignment").set("Units", [millimetre]))?;
    let project = model.create(named("IfcProject", "Example").set("UnitsInContext", units))?;
    let parts = model.create(named("IfcProjectLibrary", "Building parts"))?;
    let walls = add_library(&mut model, parts, "Walls")?;
    declare(&mut model, project, [parts])?;

    let template = NewTemplate::new("Example_Wall", "IfcWall")
        .template_type("PSET_OCCURRENCEDRIVEN")
        .single("Thickness", "IfcPositiveLengthMeasure")
        .enumerated("Finish", ["Brick", "Render"]);
    let template = add_template(&mut model, walls, &template)?;
    let thickness = find_definition(&model, "Thickness")?.instance_id();
    model.set(thickness, "PrimaryUnit", millimetre)?;

    let wall = model.create(named("IfcWall", "North wall"))?;
    instantiate(
        &mut model,
        template,
        wall,
        &[("Thickness", 240.into()), ("Finish", "Brick".into())],
    )?;
    model.save(out)?;
    Ok((vec![format!("wrote {}", out.display())], true))
}

fn named(entity: &str, name: &str) -> Draft {
    Draft::new().entity(entity).set("GlobalId", GlobalId::random()).set("Name", name)
}

fn check(library: &Path, model: &Path) -> Outcome {
    let library = open(library)?;
    let model = open(model)?;
    let templates = Templates::new(&library);
    let of_library = Templates::library_validator(library.schema()).validate(&library);
    let of_model = templates.validator(model.schema()).validate(&model);

    let is_a_fault = |finding: &&Finding| {
        finding.severity() == Severity::Error && finding.rule() != Some("Template.Property")
    };
    let (faults, notes): (Vec<_>, Vec<_>) = of_model.findings().iter().partition(is_a_fault);
    let line = |sort: &str, finding: &Finding| {
        format!("{sort} #{} {}", finding.instance().unwrap_or(0), finding.message())
    };
    // A file may be its own library.
    let listed: HashSet<_> = faults.iter().map(|finding| finding.message()).collect();
    let others = of_library.errors().filter(|finding| !listed.contains(finding.message()));

    let mut lines: Vec<String> = others.map(|finding| line("in the library:", finding)).collect();
    lines.extend(faults.iter().map(|finding| line("fault: model", finding)));
    lines.extend(notes.iter().map(|finding| line("note: model", finding)));
    let (checked, unchecked) = templates.coverage(&model);
    lines.push(format!(
        "{checked} sets checked, {unchecked} with no template: {} faults, {} notes",
        faults.len(),
        notes.len()
    ));
    Ok((lines, faults.is_empty()))
}
