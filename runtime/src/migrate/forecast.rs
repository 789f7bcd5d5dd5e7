//! What a migration would do, asked before there is a file. `diff --map` is built on this.
//!
//! It decides nothing itself. It makes the recipes that a migration makes, and hands sample values
//! to the code that fits real ones, so that the two cannot disagree.

use super::carrier::{Carrier, Notes};
use super::plan::Plan;
use super::recipe::{Computed, Fate, Recipe, Source};
use crate::file::ReadOptions;
use crate::schema::{Attribute, Block, EntityType, Mapping, Slot};
use crate::store::AnyModel;

/// A loss is noted on an instance, so the model that samples are fitted in has one.
const PLACEHOLDER: &str = "ISO-10303-21;HEADER;ENDSEC;DATA;#1=!SAMPLE();ENDSEC;END-ISO-10303-21;";

/// Answers questions about one mapping.
pub struct Forecast<'p, 'm> {
    pub(super) carrier: Carrier<'p, 'm>,
}

/// What becomes of the instances of one entity that meet the same conditions.
pub struct RecordForecast {
    /// What becomes of the instances.
    pub outcome: RecordOutcome,
    /// Each explicit attribute of the new entity, and where its value comes from.
    pub fields: Vec<(&'static Attribute, FieldSource)>,
    /// The old attributes that no new one takes, and that the mapping says nothing of.
    pub unplaced: Vec<&'static Attribute>,
    /// The actions whose expressions are run: a block's place in the mapping, and theirs in it.
    pub expressions: Vec<(usize, usize)>,
}

/// What becomes of the instances themselves.
#[derive(Clone, Copy, PartialEq)]
pub enum RecordOutcome {
    /// As instances of this new entity.
    Kept(&'static EntityType),
    /// A value takes the place of each.
    Replaced,
    /// The mapping drops or ignores them.
    Removed,
    /// The new schema has no such entity, and the mapping says nothing.
    Lost,
}

/// Where the value of a new attribute comes from.
#[derive(Clone, Copy)]
pub enum FieldSource {
    /// It is `$`.
    Nothing,
    /// An old attribute.
    Attribute(&'static Attribute),
    /// An action of the mapping.
    Expression,
}

impl Mapping {
    /// The mapping's expressions are never run, so they may be stubs.
    #[doc(hidden)]
    pub fn forecast<T>(&self, ask: impl FnOnce(&mut Forecast<'_, '_>) -> T) -> T {
        let options = ReadOptions::new().ignore_schema_name(true).lenient(true).threads(1);
        let model = AnyModel::from_bytes(PLACEHOLDER, &[self.from], &options);
        let model = model.expect("the placeholder is well formed");
        let plan = Plan::new(&model, self, self.to, &mut Notes::default());
        ask(&mut Forecast { carrier: Carrier::new(&plan) })
    }
}

impl Forecast<'_, '_> {
    /// `applying` has the places of the blocks that apply, in order.
    pub fn record(&self, entity: &'static EntityType, applying: &[usize]) -> RecordForecast {
        let Plan { mapping, to, .. } = self.carrier.plan;
        let old = mapping.from.simple_shape(entity);
        let blocks: Vec<&'static Block> =
            applying.iter().map(|&place| &mapping.blocks[place]).collect();
        let recipe = Recipe::new(old, &blocks, to);

        let mut running: Vec<Computed> = recipe.creations.clone();
        let mut fields = Vec::new();
        let old_attribute = |slot: u32| Some(old.slots.get(slot as usize)?.as_ref()?.effective);
        let outcome = match &recipe.fate {
            Fate::Kept(new, sources) => {
                for (Slot { effective, .. }, source) in new.slots.iter().flatten().zip(sources) {
                    let source = match *source {
                        Source::Star | Source::Unchecked(_) => continue,
                        Source::Nothing => None,
                        Source::Stored(slot) => old_attribute(slot).map(FieldSource::Attribute),
                        Source::Derived(attribute) => Some(FieldSource::Attribute(attribute)),
                        Source::Computed(computed) => {
                            running.push(computed);
                            Some(FieldSource::Expression)
                        }
                    };
                    fields.push((*effective, source.unwrap_or(FieldSource::Nothing)));
                }
                RecordOutcome::Kept(new.most_specific()[0])
            }
            Fate::Replaced(computed) => {
                running.push(*computed);
                RecordOutcome::Replaced
            }
            Fate::Lost(None) | Fate::AsWritten => RecordOutcome::Lost,
            Fate::Lost(_) | Fate::Ignored => RecordOutcome::Removed,
        };

        let places = |&block: &usize| {
            (0..mapping.blocks[block].actions.len()).map(move |action| (block, action))
        };
        let actions: Vec<(usize, usize)> = applying.iter().flat_map(places).collect();
        let undeclared = recipe.leftovers.iter().filter(|leftover| leftover.verdict.is_none());
        let unplaced = undeclared.filter_map(|leftover| old_attribute(leftover.slot));
        RecordForecast {
            outcome,
            fields,
            unplaced: unplaced.filter(|attribute| !attribute.is_derived()).collect(),
            expressions: running.iter().map(|computed| actions[computed.order]).collect(),
        }
    }
}
