//! Finds the mappings that take a model to another schema: the caller's, and those in `mappings/`.

use crate::catalogue::Catalogue;
use crate::protocols::{self, Edition};
use crate::tables::from_tables;
use express_codegen::__catalogue::{ends, read};
use express_codegen::{Error, Mapping, Source};
use express_runtime::schema::{self, Schema};
use express_runtime::{AnyModel, ErrorKind, Migrated};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};

const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";
const AP203E2: &str =
    "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF";

macro_rules! shipped {
    ($($file:literal: $old:expr => $new:expr,)*) => {
        [$(Shipped { file: $file, old: $old, new: $new, text: include_str!(concat!("../mappings/", $file)) }),*]
    };
}

struct Shipped {
    file: &'static str,
    old: &'static str,
    new: &'static str,
    text: &'static str,
}

static SHIPPED: [Shipped; 7] = shipped! {
    "ifc2x3-to-ifc4.map": "IFC2X3" => "IFC4",
    "ifc4-to-ifc4x3.map": "IFC4" => "IFC4X3_ADD2",
    "ifc4x3-rc2-to-add2.map": "IFC4X3_RC2" => "IFC4X3_ADD2",
    "ifc4x3-to-ifc4.map": "IFC4X3_ADD2" => "IFC4",
    "ap203-to-ap242.map": "CONFIG_CONTROL_DESIGN" => AP242,
    "ap203e2-to-ap242.map": AP203E2 => AP242,
    "ap214-to-ap242.map": "AUTOMOTIVE_DESIGN" => AP242,
};

/// Where a migration goes, and by which mappings of the caller's.
#[derive(Clone, Debug)]
#[must_use]
pub struct Route {
    to: Destination,
    mappings: Vec<PathBuf>,
    between: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
enum Destination {
    NameOrPath(PathBuf),
    Tables(&'static Schema),
}

impl Route {
    /// To a schema on offer, by its name, or to the one in a file.
    pub fn to(schema: impl Into<PathBuf>) -> Self {
        Self {
            to: Destination::NameOrPath(schema.into()),
            mappings: Vec::new(),
            between: Vec::new(),
        }
    }

    /// For the command: to `to`, if mappings that lead there from `from` are shipped.
    #[doc(hidden)]
    pub fn shipped(from: &Schema, to: &'static Schema) -> Option<Self> {
        shipped_path(from.name(), to.name())?;
        Some(Self { to: Destination::Tables(to), ..Self::to("") })
    }

    /// A mapping's file. Several are applied in order, and shipped ones fill the gaps between them.
    pub fn mapping(mut self, path: impl Into<PathBuf>) -> Self {
        self.mappings.push(path.into());
        self
    }

    /// The file of a schema that lies between two mappings. Several are taken in order.
    pub fn via(mut self, path: impl Into<PathBuf>) -> Self {
        self.between.push(path.into());
        self
    }
}

type Result<T> = express_runtime::Result<T>;

fn refusal(message: impl Into<String>) -> express_runtime::Error {
    express_runtime::Error::new(ErrorKind::Schema, message)
}

impl Catalogue {
    /// Takes a model along a route, with the mappings that are shipped for IFC and STEP. Where there
    /// is none, the two schemas alone say what becomes of each value.
    ///
    /// # Errors
    /// If a schema or a mapping cannot be loaded, or as for [`AnyModel::migrate`].
    pub fn migrate(&self, model: &AnyModel, route: &Route) -> Result<Migrated> {
        let to = match &route.to {
            Destination::NameOrPath(path) => self.by_name_or_path(path).map_err(refusal)?,
            Destination::Tables(schema) => schema,
        };
        if !route.mappings.is_empty() {
            self.refuse_if_migrated(model, to)?;
        }
        let between = route.between.iter().map(|path| self.by_name_or_path(path).map_err(refusal));
        let mut between: VecDeque<&'static Schema> = between.collect::<Result<_>>()?;
        let mut steps = Vec::new();
        let mut reached = model.schema();
        for (place, path) in route.mappings.iter().enumerate() {
            let failed = |error| {
                refusal(self.told(error, format!("the mapping {} cannot be used", path.display())))
            };
            let source = read(path).map_err(failed)?;
            let [old, new] = ends(&source).map_err(failed)?;
            let mut schema = |name: &str, at_hand: Option<&'static Schema>| {
                let is_it = |schema: &&Schema| schema.name().eq_ignore_ascii_case(name);
                let found =
                    at_hand.filter(is_it).or_else(|| between.pop_front_if(|next| is_it(next)));
                found.map_or_else(|| self.between(name, path, [model.schema(), to]), Ok)
            };
            let old = schema(
                &old,
                [reached, to].into_iter().find(|schema| schema.name().eq_ignore_ascii_case(&old)),
            )?;
            let new = schema(&new, Some(to).filter(|_| place + 1 == route.mappings.len()))?;
            steps.extend(self.shipped_steps(reached, old)?);
            steps.push(self.step(&source, old, new)?);
            reached = new;
        }
        if let Some(unused) = between.front() {
            return Err(refusal(format!("no mapping leads by way of {unused:?}")));
        }
        steps.extend(self.shipped_steps(reached, to)?);
        let mut migrated = model.migrate(to, &steps)?;
        if let Some([_, edition]) = self.editions_of(to) {
            migrated.identify_as(format!(
                "{} {}",
                to.name().to_ascii_uppercase(),
                edition.identifier
            ));
        }
        Ok(migrated)
    }

    /// The first edition of a protocol, and the one that `schema` is.
    fn editions_of(&self, schema: &Schema) -> Option<[&'static Edition; 2]> {
        let versions = self.text_of(schema)?.versions;
        let editions = &protocols::of_schema(schema.name())?.editions;
        let is_it =
            |edition: &&Edition| versions.iter().any(|version| edition.versions.contains(version));
        Some([editions.first()?, editions.iter().find(is_it)?])
    }

    fn source_of(&self, shipped: &Shipped, new: &Schema) -> Source {
        let text = match self.editions_of(new) {
            Some([first, edition]) => shipped.text.replace(&first.called, &edition.called),
            None => shipped.text.to_owned(),
        };
        // It was written for other editions than these may be, so an ambiguity must not refuse it.
        let text = text.replacen("MAPPING 2", "MAPPING 1", 1);
        Source::new(format!("{} (built in)", shipped.file), &text)
    }

    /// A schema that a mapping names, and that was not given. One that is named like either end of
    /// the route may be any version between them.
    fn between(&self, name: &str, mapping: &Path, ends: [&Schema; 2]) -> Result<&'static Schema> {
        let is_it = |schema: &&Schema| schema.name().eq_ignore_ascii_case(name);
        let is_certain = self.built_in.iter().any(is_it) || !ends.iter().any(is_it);
        self.named(name).ok().filter(|_| is_certain).ok_or_else(|| {
            let advice = "give its file with `--via SCHEMA`";
            refusal(format!(
                "it is not known which {name} is meant by {}: {advice}",
                mapping.display()
            ))
        })
    }

    /// None at all if the two are one.
    fn shipped_steps(
        &self,
        from: &'static Schema,
        to: &'static Schema,
    ) -> Result<Vec<&'static schema::Mapping>> {
        if std::ptr::eq(from, to) {
            return Ok(Vec::new());
        }
        let Some(path) = shipped_path(from.name(), to.name()) else {
            let text = format!("MAPPING 1 FROM {} TO {};", from.name(), to.name());
            return Ok(vec![self.step(&Source::new("", &text), from, to)?]);
        };
        let mut steps = Vec::new();
        let mut old = from;
        for (place, shipped) in path.iter().enumerate() {
            let new = if place + 1 == path.len() {
                to
            } else {
                self.named(shipped.new).map_err(refusal)?
            };
            let mut compiled = self.built_in.iter().flat_map(|schema| schema.mappings());
            let joins = |mapping: &&&schema::Mapping| {
                std::ptr::eq(mapping.old_schema(), old) && std::ptr::eq(mapping.new_schema(), new)
            };
            steps.push(match compiled.find(joins) {
                Some(mapping) => *mapping,
                None => self.step(&self.source_of(shipped, new), old, new)?,
            });
            old = new;
        }
        Ok(steps)
    }

    fn step(
        &self,
        source: &Source,
        old: &'static Schema,
        new: &'static Schema,
    ) -> Result<&'static schema::Mapping> {
        let declarations = |schema: &'static Schema| from_tables(schema.name(), schema);
        let load = || -> std::result::Result<_, Error> {
            let text = |schema| self.whole_of(schema).unwrap_or_else(|| declarations(schema));
            Mapping::from_source(source, &text(old)?, &text(new)?)?.interpret(old, new)
        };
        load().map_err(|error| {
            refusal(self.told(error, format!("the mapping {} cannot be used", source.name())))
        })
    }
}

/// Whether a shipped mapping leads from or to a schema of this name.
pub(crate) fn is_shipped_for(name: &str) -> bool {
    let mut names = SHIPPED.iter().flat_map(|shipped| [shipped.old, shipped.new]);
    names.any(|known| known.eq_ignore_ascii_case(name))
}

/// The fewest shipped mappings that lead from one name to another.
fn shipped_path(from: &str, to: &str) -> Option<Vec<&'static Shipped>> {
    let mut paths: VecDeque<Vec<&Shipped>> = [Vec::new()].into();
    while let Some(path) = paths.pop_front() {
        let reached = path.last().map_or(from, |last| last.new);
        if reached.eq_ignore_ascii_case(to) {
            return Some(path).filter(|path| !path.is_empty());
        }
        let is_unused = |next: &&Shipped| path.iter().all(|used| used.file != next.file);
        let onwards = SHIPPED.iter().filter(|next| next.old.eq_ignore_ascii_case(reached));
        paths.extend(onwards.filter(is_unused).map(|next| [&path[..], &[next]].concat()));
    }
    None
}
