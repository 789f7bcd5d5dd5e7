//! Settles each instance's fate before any value is carried, since references depend on it.

use super::carrier::Carrier;
use super::datum::Datum;
use super::recipe::{Fate, Recipe};
use crate::diagnostic::Finding;
use crate::schema::{Action, Block, Mapping, NamedType, Schema};
use crate::store::AnyModel;
use foldhash::HashMap;
use std::ops::Range;

const ROWS_PER_JOB: u32 = 4096;

/// One step of a migration.
pub(super) struct Plan<'m> {
    pub model: &'m AnyModel,
    pub to: &'static Schema,
    pub mapping: &'m Mapping,
    /// For each old type: its new self, and the blocks for it and for the types under it.
    pub types: Vec<(Option<&'static NamedType>, Vec<&'static Block>)>,
    recipes: Vec<Recipe>,
    recipe_of_row: Vec<u32>,
    /// What stands for each instance that is replaced. One that is not here could not be.
    pub replacements: HashMap<u32, Replacement<'m>>,
}

pub(super) struct Replacement<'m> {
    pub value: Datum<'m>,
    /// The slots that went into it.
    pub read: Vec<(u32, usize)>,
}

impl<'m> Plan<'m> {
    /// It adds to `losses` each condition that could not be evaluated.
    pub fn new(
        model: &'m AnyModel,
        mapping: &'m Mapping,
        to: &'static Schema,
        losses: &mut Vec<Finding>,
    ) -> Self {
        let of_type = |named: &&'static NamedType| {
            let is_for_it = |block: &&Block| named.chain().any(|ty| ty.name() == block.subject);
            (new_type(named, mapping, to), mapping.blocks.iter().filter(is_for_it).collect())
        };
        let mut plan = Self {
            model,
            to,
            mapping,
            types: model.schema.types().iter().map(of_type).collect(),
            recipes: Vec::new(),
            recipe_of_row: Vec::new(),
            replacements: HashMap::default(),
        };
        plan.choose_recipes(losses);

        let (replaced, failures) = plan.over_rows(|carrier, row| {
            let Fate::Replaced(computed) = carrier.plan.recipe(row).fate else { return None };
            let value = carrier.compute(computed, true)?;
            Some((row, Replacement { value, read: std::mem::take(&mut carrier.read) }))
        });
        plan.replacements = replaced.into_iter().collect();
        losses.extend(failures);
        plan
    }

    fn choose_recipes(&mut self, losses: &mut Vec<Finding>) {
        let model = self.model;
        let mut blocks = vec![Vec::new(); model.shapes.count()];
        let mut unguarded = vec![0; model.shapes.count()];
        for (index, shape) in model.shapes.in_use() {
            let is_for_it = |block: &&Block| {
                model.schema.entity(block.subject).is_some_and(|entity| shape.is_a(entity))
            };
            blocks[index] = self.mapping.blocks.iter().filter(is_for_it).collect();
            unguarded[index] = self.add_recipe(index as u32, &blocks[index], &[]);
        }
        self.recipe_of_row = model.rows.iter().map(|row| unguarded[row.shape as usize]).collect();

        let (guarded, failures) = self.over_rows(|carrier, row| {
            let for_it = blocks[model.rows[row as usize].shape as usize].iter().enumerate();
            let met = for_it.filter(|(_, block)| {
                block.guard.as_ref().is_some_and(|guard| carrier.holds(guard))
            });
            let met: Vec<usize> = met.map(|(place, _)| place).collect();
            (!met.is_empty()).then_some((row, met))
        });
        losses.extend(failures);
        let mut known = HashMap::default();
        for (row, met) in guarded {
            let key = (model.rows[row as usize].shape, met);
            self.recipe_of_row[row as usize] =
                *known.entry(key).or_insert_with_key(|(shape, met)| {
                    self.add_recipe(*shape, &blocks[*shape as usize], met)
                });
        }
    }

    /// `met` has the places of the blocks whose conditions hold.
    fn add_recipe(&mut self, shape: u32, blocks: &[&'static Block], met: &[usize]) -> u32 {
        let places = 0..blocks.len();
        let applying = places.filter(|place| blocks[*place].guard.is_none() || met.contains(place));
        let applying: Vec<_> = applying.map(|place| blocks[place]).collect();
        let old = self.model.shapes.get(shape);
        let recipe = Recipe::new(old, &applying, self.to);
        self.recipes.push(Recipe { glances: self.glances(old, &recipe), ..recipe });
        self.recipes.len() as u32 - 1
    }

    pub fn recipe(&self, row: u32) -> &Recipe {
        &self.recipes[self.recipe_of_row[row as usize] as usize]
    }

    /// What `work` gives for each row, in order, and the losses that it noted.
    pub fn over_rows<T: Send>(
        &self,
        work: impl Fn(&mut Carrier<'_, 'm>, u32) -> Option<T> + Sync,
    ) -> (Vec<T>, Vec<Finding>) {
        let count = self.model.rows.len() as u32;
        let starts = (0..count).step_by(ROWS_PER_JOB as usize);
        let jobs: Vec<Range<u32>> =
            starts.map(|start| start..count.min(start + ROWS_PER_JOB)).collect();
        let done = self.model.workers.quiet().map_deep(jobs.len(), |index| {
            let mut carrier = Carrier::new(self);
            let results = jobs[index].clone().filter_map(|row| {
                carrier.start(row);
                work(&mut carrier, row)
            });
            (results.collect::<Vec<T>>(), carrier.losses)
        });
        let (results, losses): (Vec<_>, Vec<_>) = done.into_iter().unzip();
        (results.into_iter().flatten().collect(), losses.concat())
    }
}

fn new_type(old: &NamedType, mapping: &Mapping, to: &Schema) -> Option<&'static NamedType> {
    let is_for_all = |block: &&Block| block.subject == old.name() && block.guard.is_none();
    let actions = mapping.blocks.iter().filter(is_for_all).flat_map(|block| block.actions);
    let mut names = actions.filter_map(|action| match action {
        Action::Become(name) => Some(*name),
        _ => None,
    });
    to.named_type(names.next_back().unwrap_or(old.name()))
}
