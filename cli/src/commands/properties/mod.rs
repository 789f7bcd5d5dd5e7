//! `express properties`.

mod row;

use crate::console::{Failure, Outcome, Status, log, print_bytes};
use crate::model::open::{Opener, Reading, reading_status};
use clap::Args;
use express_runtime::{AnyModel, Error, Instance};
use row::{Rows, TableFormat};
use std::path::PathBuf;
use std::sync::mpsc::sync_channel;

const OBJECTS_PER_JOB: usize = 16;

/// How many jobs a thread may be ahead of the printing.
const JOBS_AHEAD: usize = 4;

#[derive(Args)]
pub struct Arguments {
    /// An IFC file
    file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: TableFormat,
    /// Only these entities and their subtypes [default: every object and type]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    entity: Vec<String>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let file = &arguments.file;
    let model = Opener::new(&arguments.reading, true)?.ifc(file)?;
    let mut status = reading_status(file, &model);
    let objects = chosen(&model, &arguments.entity)?;
    let reader = express_ifc::Properties::new(&model)?;
    if arguments.format == TableFormat::Csv {
        print_bytes(row::CSV_HEADING.as_bytes())?;
    }

    let job = |objects: &[Instance<'_>]| {
        let mut rows = Rows::new(arguments.format);
        let mut errors = Vec::new();
        for &object in objects {
            if let Err(error) = reader.of(object).and_then(|values| rows.add(object, &values)) {
                errors.push(format!("{object:?} is left out: {error}"));
            }
        }
        (rows.finish(), errors)
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads =
        arguments.reading.threads.filter(|count| *count > 0).map_or_else(cores, usize::from);
    in_order(&objects, threads, job, |(text, errors)| {
        print_bytes(&text)?;
        for error in errors {
            log(format_args!("error: {}: {error}", file.display()));
            status = Status::Faulty;
        }
        Ok(())
    })?;
    Ok(status)
}

/// Shares the objects among threads as jobs, and hands on each result as its turn comes.
fn in_order<'m, T: Send>(
    objects: &[Instance<'m>],
    threads: usize,
    work: impl Fn(&[Instance<'m>]) -> T + Sync,
    take: impl FnMut(T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let work = &work;
    let jobs = objects.chunks(OBJECTS_PER_JOB);
    std::thread::scope(|scope| {
        let start = |first: usize| {
            let (sender, results) = sync_channel(JOBS_AHEAD);
            let mut share = jobs.clone().skip(first).step_by(threads);
            scope.spawn(move || share.all(|job| sender.send(work(job)).is_ok()));
            results
        };
        let queues: Vec<_> = (0..threads.min(jobs.len())).map(start).collect();
        queues.iter().cycle().map_while(|queue| queue.recv().ok()).try_for_each(take)
    })
}

fn chosen<'m>(model: &'m AnyModel, entities: &[String]) -> Result<Vec<Instance<'m>>, Error> {
    if entities.is_empty() {
        return Ok(model.instances_of("IfcObjectDefinition")?.collect());
    }
    let mut objects = Vec::new();
    for (place, entity) in entities.iter().enumerate() {
        let is_new =
            |object: &Instance<'_>| !entities[..place].iter().any(|earlier| object.is_a(earlier));
        objects.extend(model.instances_of(entity)?.filter(is_new));
    }
    objects.sort_by_key(|object| object.number());
    Ok(objects)
}
