//! Settles each instance's fate before any value is carried, since references depend on it.

use super::carrier::{Carrier, Notes};
use super::datum::Datum;
use super::recipe::{Fate, Recipe};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::schema::{Block, Conversions, Mapping, Schema};
use crate::store::AnyModel;
use foldhash::HashMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const ROWS_PER_JOB: u32 = 4096;

/// A mapping may compute this many values, and `COMPUTED_PER_VALUE` for each value of the model.
const MOST_COMPUTED: u64 = 5_000_000;
const COMPUTED_PER_VALUE: u64 = 10;

/// One step of a migration.
pub(super) struct Plan<'m> {
    pub model: &'m AnyModel,
    pub to: &'static Schema,
    pub mapping: &'m Mapping,
    pub conversions: Arc<Conversions>,
    recipes: Vec<Recipe>,
    recipe_of_row: Vec<u32>,
    /// What stands for each instance that is replaced. One that is not here could not be.
    pub replacements: HashMap<u32, Datum<'m>>,
    /// How many values the mapping has computed, and how many it may.
    computed: AtomicU64,
    most_computed: u64,
}

impl<'m> Plan<'m> {
    pub fn new(
        model: &'m AnyModel,
        mapping: &'m Mapping,
        to: &'static Schema,
        notes: &mut Notes,
    ) -> Self {
        let values: usize = model.segments.iter().map(|segment| segment.cells.len()).sum();
        let mut plan = Self {
            model,
            to,
            mapping,
            conversions: Conversions::new(mapping, to).into(),
            recipes: Vec::new(),
            recipe_of_row: Vec::new(),
            replacements: HashMap::default(),
            computed: AtomicU64::new(0),
            most_computed: MOST_COMPUTED + COMPUTED_PER_VALUE * values as u64,
        };
        plan.choose_recipes(notes);

        let replaced = plan.over_rows(notes, |carrier, row| {
            let Fate::Replaced(computed) = carrier.plan.recipe(row).fate else { return None };
            Some((row, carrier.compute(computed)?))
        });
        plan.replacements = replaced.into_iter().collect();
        plan
    }

    /// Counts a value that the mapping computed against the limit.
    pub fn count(&self, datum: &Datum<'_>) {
        self.computed.fetch_add(datum.size(), Ordering::Relaxed);
    }

    fn has_room(&self) -> bool {
        self.computed.load(Ordering::Relaxed) <= self.most_computed
    }

    pub fn require_room(&self) -> Result<()> {
        let message = format!(
            "the mapping computes more than the limit of {} values for this model; look for a CREATE or a replacement that multiplies them",
            self.most_computed
        );
        if self.has_room() { Ok(()) } else { Err(Error::new(ErrorKind::Limit, message)) }
    }

    fn choose_recipes(&mut self, notes: &mut Notes) {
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

        let guarded = self.over_rows(notes, |carrier, row| {
            let for_it = blocks[model.rows[row as usize].shape as usize].iter().enumerate();
            let met = for_it.filter(|(_, block)| {
                block.guard.as_ref().is_some_and(|guard| carrier.holds(guard))
            });
            let met: Vec<usize> = met.map(|(place, _)| place).collect();
            (!met.is_empty()).then_some((row, met))
        });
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

    /// What `work` gives for each row, in order. It stops early once the limit is passed.
    pub fn over_rows<T: Send>(
        &self,
        notes: &mut Notes,
        work: impl Fn(&mut Carrier<'_, 'm>, u32) -> Option<T> + Sync,
    ) -> Vec<T> {
        let count = self.model.rows.len() as u32;
        let starts = (0..count).step_by(ROWS_PER_JOB as usize);
        let jobs: Vec<Range<u32>> =
            starts.map(|start| start..count.min(start + ROWS_PER_JOB)).collect();
        let done = self.model.workers.quiet().map_deep(jobs.len(), |index| {
            let mut carrier = Carrier::new(self);
            let results = jobs[index].clone().take_while(|_| self.has_room()).filter_map(|row| {
                carrier.start(row);
                work(&mut carrier, row)
            });
            (results.collect::<Vec<T>>(), carrier.notes)
        });
        let mut all = Vec::new();
        for (results, Notes { findings, uses }) in done {
            all.extend(results);
            notes.findings.extend(findings);
            notes.uses.extend(uses);
        }
        all
    }
}
