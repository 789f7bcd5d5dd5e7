//! The second back end: builds the runtime's tables from the IR, and turns each body into closures
//! that make the calls which generated code makes. So an operator means one thing in both.

mod builtin;
mod expression;
mod frame;
mod mapping;
#[cfg(feature = "inspect")]
mod outline;
mod statement;
mod tables;

#[cfg(feature = "inspect")]
pub(crate) use outline::Outline;

use crate::base::error::Error;
use crate::check::checked::Schema;
use crate::ir::{self, AlgorithmId};
use crate::plan::bodies::{self, Code, Entry, Sort};
use crate::plan::config::Config;
use crate::plan::config::Rules;
use crate::plan::identity;
use crate::plan::subset::Subset;
use express_runtime::__private::{self as rt, Body, Context, Val};
use frame::Routine;
use std::sync::OnceLock;
use tables::Tables;

impl Config {
    /// For the command: the versions that the object identifier of the schema's edition may have.
    #[doc(hidden)]
    pub fn versions(&mut self, versions: &[i64]) -> &mut Self {
        self.versions = versions.to_vec();
        self
    }

    /// Makes a schema ready to open and validate models with, through `express_runtime::AnyModel`.
    /// The options that count are `alias`, `identity`, `quote_source`, `rules`, `version_marks` and
    /// `xml_configuration`.
    ///
    /// The result lives until the program ends, so load each schema once.
    ///
    /// ```
    /// use express_codegen::{Config, Schema, Source};
    /// use express_runtime::{AnyModel, Draft};
    ///
    /// let text = "SCHEMA orchard; ENTITY tree; age : INTEGER; WHERE born : age > 0; END_ENTITY; END_SCHEMA;";
    /// let schema = Config::new().interpret(Schema::from_sources([Source::new("", text)], None)?)?;
    /// let mut model = AnyModel::new(schema);
    /// model.create(Draft::new().entity("tree").set("age", -1))?;
    /// assert_eq!(model.validate().findings()[0].rule(), Some("tree.born"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If an option names what the schema lacks.
    pub fn interpret(&self, schema: Schema) -> Result<&'static rt::Schema, Error> {
        let identity = identity::attributes(&schema.ir, &self.identity)?;
        let subset = Subset::new(&schema.ir, &[])?;
        let ir: &'static ir::Schema = keep(schema.ir);
        let routines = ir.algorithms.iter().map(|_| OnceLock::new()).collect();
        let program = keep(Program { ir, tables: Tables::new(ir, &identity), routines });

        let aliases = keep_all(self.aliases.iter().map(|alias| keep_text(alias.clone())));
        let structure = program
            .tables
            .schema(ir)
            .with_aliases(aliases)
            .with_xml_configuration(keep_text(self.xml_configuration.clone()))
            .with_declared_version(ir.version.as_deref().unwrap_or_default())
            .with_version_marks(match self.version_marks {
                None => rt::VersionMarks::WhereShared,
                Some(true) => rt::VersionMarks::Always,
                Some(false) => rt::VersionMarks::Never,
            })
            .with_glances(ir.shortcuts == ir::Shortcuts::On)
            .with_versions(keep_all(self.versions.clone()));
        let all_bodies = || {
            let entries = bodies::all(ir, &subset).into_iter();
            keep_all([keep_all(entries.map(|entry| program.body(entry, self)))])
        };
        Ok(keep(match self.rules {
            Rules::Off => structure,
            Rules::Stubs => structure.with_bodies(rt::Rules::Stubs, all_bodies()),
            Rules::Compiled => structure.with_bodies(rt::Rules::Compiled, all_bodies()),
        }))
    }
}

struct Program {
    ir: &'static ir::Schema,
    tables: Tables,
    /// A file uses few of a schema's bodies, so each is made when it is first run.
    routines: Vec<OnceLock<Routine>>,
}

impl Program {
    fn body(&'static self, entry: Entry<'static>, config: &Config) -> Body {
        let constructor = match entry.sort {
            Sort::Rule => Body::rule,
            Sort::Global => Body::global,
            Sort::Derive => Body::derive,
            Sort::Bound => Body::bound,
        };
        let texts = keep_all(entry.texts().filter(|_| !config.hides_source).map(keep_text));
        let mut body = constructor(keep_text(entry.name), |cx, _| cx.stub()).quoting(texts);
        if config.rules == Rules::Stubs {
            return body;
        }
        if entry.is_suspect {
            body = body.doubtful();
        }
        if entry.is_unproven {
            body = body.unproven();
        }
        if entry.is_sized_by_function {
            body = body.sizing();
        }
        let routine = OnceLock::new();
        body.running(keep(move |cx: &Context<'_>, this: Val| {
            let make = || match entry.code {
                Code::Expression(expression) => Routine::of_expression(self, expression),
                Code::GlobalRule(id) => Routine::of_global_rule(self, id),
            };
            routine.get_or_init(make).run(cx, this)
        }))
    }

    #[inline]
    fn routine(&'static self, id: AlgorithmId) -> &'static Routine {
        self.routines[id.0].get_or_init(|| Routine::of_algorithm(self, id))
    }
}

fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn keep_all<T>(values: impl IntoIterator<Item = T>) -> &'static [T] {
    Vec::from_iter(values).leak()
}

fn keep_text(text: String) -> &'static str {
    text.leak()
}

fn keep_copy(text: &str) -> &'static str {
    keep_text(text.to_owned())
}
