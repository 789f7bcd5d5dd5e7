//! Walks from each definition to all that it needs, and reuses or copies that.

use super::compare::Comparison;
use super::links::{Identity, Links};
use super::memberships::Memberships;
use super::reuse::Match;
use super::source::{Common, Source, cannot_import};
use super::stock::Stock;
use super::{ImportReport, Imported, Reused, assumed, choose, contexts, faults};
use crate::authoring::declare_in;
use crate::global_id::written_id;
use crate::read::{label, references_in, refusal};
use crate::relations::contexts::main_context;
use crate::templates::find::Finder;
use crate::units::assignment::Units;
use crate::units::scope::Scopes;
use express_runtime::{AnyModel, Id, Instance, Result, View};
use foldhash::{HashMap, HashSet};
use std::sync::Arc;

pub struct Importer<'i, 'l> {
    model: &'i mut AnyModel,
    library: &'l AnyModel,
    project: Id,
    /// Whether the project's units are the model's only ones.
    is_uniform: bool,
    common: Common<'l>,
    stock: Stock,
    scopes: Scopes<'l>,
    unstated: &'i Units,
    sources: Vec<Source<'l>>,
    /// By the address of their units, which `scopes` keeps alive.
    source_places: HashMap<*const Units, usize>,
    /// What each shared thing became, in the source that first needed it.
    first_counterparts: HashMap<Instance<'l>, Id>,
    memberships: Memberships<'l>,
    /// From each copy to its original.
    originals: HashMap<Id, Instance<'l>>,
    to_declare: Vec<Id>,
    report: ImportReport,
}

/// An instance, and the place of the source that it is read through.
type Need<'l> = (usize, Instance<'l>);

enum Step<'l> {
    Begin(Need<'l>),
    /// All that it shares with others is in the model now.
    Finish(Need<'l>),
}

/// What is copied with an instance, and what must be there before.
#[derive(Default)]
struct Parts<'l> {
    private: Vec<Instance<'l>>,
    shared: Vec<Need<'l>>,
}

impl<'i, 'l> Importer<'i, 'l> {
    pub fn new(
        model: &'i mut AnyModel,
        library: &'l AnyModel,
        unstated: &'i Units,
    ) -> Result<Self> {
        let project =
            main_context(model).ok_or_else(|| refusal("the model has no project"))?.instance_id();
        let scopes = Scopes::new(model)?;
        let is_uniform = scopes.is_uniform();
        let target = Units::clone(scopes.main_units());
        let common =
            Common { links: Links::default(), target, templates: Finder::new(library).into() };
        Ok(Self {
            stock: Stock::new(model, &common.links),
            model,
            library,
            project,
            is_uniform,
            common,
            scopes: Scopes::new(library)?,
            unstated,
            sources: Vec::new(),
            source_places: HashMap::default(),
            first_counterparts: HashMap::default(),
            memberships: Memberships::default(),
            originals: HashMap::default(),
            to_declare: Vec::new(),
            report: ImportReport {
                imported: Vec::new(),
                reused: Vec::new(),
                declared_units: Vec::new(),
                faults: Vec::new(),
            },
        })
    }

    pub fn run(mut self, definitions: &[Instance<'l>]) -> Result<ImportReport> {
        for &definition in definitions {
            if !choose::is_importable(definition) {
                return Err(refusal(format!(
                    "{} is neither a type nor a template, a material or a profile",
                    label(definition)
                )));
            } else if definition.is_a("IfcRoot") && written_id(definition).is_none() {
                return Err(refusal(format!("{} has no GlobalId", label(definition))));
            }
            if !self.first_counterparts.contains_key(&definition) {
                self.bring(definition)?;
            }
            let id = self.first_counterparts[&definition];
            self.report.imported.push(Imported { id, is_new: self.originals.contains_key(&id) });
        }

        let holders =
            self.memberships.write(self.model, &mut self.sources, &self.common, &mut self.stock)?;
        self.originals.extend(holders);
        self.declare()?;
        self.report.faults = faults::of_copies(self.model, self.library, &self.originals)?;
        Ok(self.report)
    }

    /// Resources may refer to each other in long chains, so this does not recurse.
    fn bring(&mut self, definition: Instance<'l>) -> Result<()> {
        let mut begun = HashSet::default();
        let mut pending = vec![Step::Begin((self.source_of(definition)?, definition))];
        while let Some(step) = pending.pop() {
            match step {
                Step::Begin(need) | Step::Finish(need) if self.is_there(need) => {}
                Step::Begin(need) if !begun.insert(need) => {}
                Step::Begin(need @ (place, instance)) => {
                    if let Some(found) =
                        self.comparison(place).find_by_key(instance, instance == definition)?
                    {
                        self.reuse(need, found);
                        continue;
                    }
                    let Parts { private, mut shared } = self.parts(need, &begun)?;
                    shared.extend(self.far_ends(place, &private)?);
                    pending.push(Step::Finish(need));
                    pending.extend(shared.into_iter().rev().map(Step::Begin));
                }
                Step::Finish(need @ (place, instance)) => {
                    let private = self.parts(need, &begun)?.private;
                    let is_uniform = self.is_uniform;
                    match self.comparison(place).find_by_content(instance, is_uniform)? {
                        Some(found) => self.reuse(need, found),
                        None => self.copy(place, &private)?,
                    }
                }
            }
        }
        Ok(())
    }

    fn is_there(&self, (place, instance): Need<'l>) -> bool {
        self.sources[place].counterpart(instance).is_some()
    }

    fn comparison(&mut self, place: usize) -> Comparison<'_, 'l> {
        Comparison {
            source: &mut self.sources[place],
            common: &self.common,
            stock: &mut self.stock,
            model: self.model,
        }
    }

    fn source_of(&mut self, instance: Instance<'l>) -> Result<usize> {
        let units = self.scopes.units_around(instance)?;
        Ok(*self.source_places.entry(Arc::as_ptr(&units)).or_insert_with(|| {
            self.sources.push(Source::new(Units::clone(&units).over(self.unstated)));
            self.sources.len() - 1
        }))
    }

    /// A type or a template has units of its own around it, and so has a template's enumeration.
    /// All else is read among those of what needs it.
    fn need(&mut self, place: usize, user: Instance<'l>, part: Instance<'l>) -> Result<Need<'l>> {
        let has_a_scope = match self.common.links.of(part).identity {
            Identity::Type | Identity::Template => true,
            Identity::Enumeration => user.is_a("IfcPropertyTemplate"),
            _ => false,
        };
        let own_place = if has_a_scope { self.source_of(part)? } else { place };
        if own_place != place
            && let Some(id) = self.sources[own_place].counterpart(part)
        {
            self.sources[place].map.insert(part.instance_id(), id);
        }
        Ok((own_place, part))
    }

    /// What has been begun and not finished is in a cycle with this, and is copied with it.
    fn parts(&mut self, (place, root): Need<'l>, begun: &HashSet<Need<'l>>) -> Result<Parts<'l>> {
        let mut parts = Parts { private: vec![root], shared: Vec::new() };
        let mut seen: HashSet<_> = [root].into_iter().collect();
        let mut next = 0;
        while let Some(&instance) = parts.private.get(next) {
            next += 1;
            let mut changes =
                self.sources[place].restatement(instance, &self.common)?.changes.clone();
            let kept_units = changes.iter_mut().flat_map(|(_, value)| references_in(value));
            let kept_units: Vec<_> =
                kept_units.map(|id| self.library.instance(*id)).collect::<Result<_>>()?;
            for part in [instance.references(), kept_units, self.common.links.attachments(instance)]
                .concat()
            {
                if !seen.insert(part) {
                    continue;
                }
                let need = self.need(place, instance, part)?;
                match self.common.links.of(part).identity {
                    _ if self.is_there(need) => {}
                    Identity::None => parts.private.push(part),
                    _ if !begun.contains(&need) => parts.shared.push(need),
                    _ if need.0 == place => parts.private.push(part),
                    _ => {
                        return Err(cannot_import(
                            part,
                            "it is in a cycle with what has other units",
                        ));
                    }
                }
            }
        }
        Ok(parts)
    }

    /// The materials, sets, templates and others that relationships give to these members.
    fn far_ends(&mut self, place: usize, members: &[Instance<'l>]) -> Result<Vec<Need<'l>>> {
        let mut ends = Vec::new();
        let holders: Vec<_> =
            members.iter().flat_map(|member| self.common.links.memberships(*member)).collect();
        for (holder, list) in holders {
            if !self.sources[place].visited_holders.insert(holder) {
                continue;
            }
            for (_, value) in holder.attributes().filter(|(attribute, _)| attribute.name() != list)
            {
                for end in references_in(&mut value.to_value()) {
                    let end = self
                        .library
                        .instance(*end)
                        .map_err(|_| cannot_import(holder, &format!("{end} does not exist")))?;
                    let need = self.need(place, holder, end)?;
                    self.memberships.note_far_end(place, need);
                    ends.push(need);
                }
            }
        }
        Ok(ends)
    }

    fn reuse(&mut self, (place, instance): Need<'l>, Match { existing, pairs }: Match<'l>) {
        if !self.originals.contains_key(&existing) || pairs.is_none() {
            self.report.reused.push(Reused {
                original: instance.instance_id(),
                existing,
                differs: pairs.is_none(),
            });
        }
        // New geometry shares no points with old, so that editing one does not change the other.
        let is_geometry = |part: Instance<'_>| {
            part.is_a("IfcRepresentationItem") || part.is_a("IfcRepresentation")
        };
        let mut pairs = pairs.unwrap_or_default();
        pairs.retain(|(part, _)| !is_geometry(*part) && !self.is_there((place, *part)));
        for (part, id) in pairs {
            self.memberships.join(place, part, id, &self.common.links);
            self.note_counterpart(place, part, id);
        }
        self.note_counterpart(place, instance, existing);
    }

    fn note_counterpart(&mut self, place: usize, original: Instance<'l>, id: Id) {
        self.sources[place].map.insert(original.instance_id(), id);
        if self.common.links.of(original).identity != Identity::None {
            self.first_counterparts.entry(original).or_insert(id);
        }
    }

    fn copy(&mut self, place: usize, originals: &[Instance<'l>]) -> Result<()> {
        let source = &mut self.sources[place];
        let ids = originals.iter().map(View::instance_id);
        let copies = self.model.copy_from(self.library, ids, &mut source.map)?;
        for (&original, &copy) in originals.iter().zip(&copies) {
            self.convert(place, original, copy)?;
        }
        // Only now does each have its final content, and so its fingerprint.
        for (&original, &copy) in originals.iter().zip(&copies) {
            let traits = self.common.links.of(original);
            if let Some(wanted) = traits.is_rooted.then(|| written_id(original)).flatten()
                && self.stock.with_global_id(wanted).is_some()
            {
                self.model.set(copy, "GlobalId", self.stock.free_global_id(wanted))?;
            }
            match traits.identity {
                Identity::Context => contexts::adopt(self.model, self.project, copy)?,
                Identity::Type | Identity::Template => self.to_declare.push(copy),
                _ => {}
            }
            if traits.identity != Identity::None {
                self.first_counterparts.entry(original).or_insert(copy);
            }
            self.stock.add(self.model.instance(copy)?, &self.common.links);
            self.memberships.join(place, original, copy, &self.common.links);
            self.originals.insert(copy, original);
        }
        Ok(())
    }

    fn convert(&mut self, place: usize, original: Instance<'l>, copy: Id) -> Result<()> {
        let source = &mut self.sources[place];
        let restatement = source.restatement(original, &self.common)?;
        for (attribute, mut value) in restatement.changes.clone() {
            for id in references_in(&mut value) {
                *id = source.map.get(*id).unwrap_or(*id);
            }
            self.model
                .set(copy, attribute, value)
                .map_err(|error| cannot_import(original, error.message()))?;
        }
        for kind in &restatement.assumed {
            let declared = assumed::declare(
                self.model,
                self.project,
                &mut self.common.target,
                kind,
                &source.units,
                self.library,
            );
            let Some(unit) = declared.map_err(|error| cannot_import(original, error.message()))?
            else {
                continue;
            };
            for part in self.model.instance(unit)?.closure() {
                self.stock.add(part, &self.common.links);
            }
            self.report.declared_units.push(unit);
        }
        if self.common.links.of(original).identity == Identity::Enumeration {
            assumed::state_in_enumeration(self.model, copy, original, &self.common.target)?;
        }
        Ok(())
    }

    /// A property's template is declared only if it is in no set's.
    fn declare(&mut self) -> Result<()> {
        if self.model.schema().entity("IfcRelDeclares").is_none() {
            return Ok(());
        }
        let is_a_part = |copy: Instance<'_>| {
            copy.is_a("IfcPropertyTemplate")
                && copy.referrers().iter().any(|user| !user.is_a("IfcRelationship"))
        };
        self.to_declare.retain(|&id| !self.model.instance(id).is_ok_and(is_a_part));
        self.to_declare.sort_by_key(|copy| self.originals[copy].number());
        declare_in(self.model, self.project, std::mem::take(&mut self.to_declare))
    }
}
