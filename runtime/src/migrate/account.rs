//! Accounts for each old value that no new attribute takes as it is.
//!
//! Any instance's action may carry it, so this is done once all of them have run.

use super::carrier::Carrier;
use super::datum::Datum;
use super::leaves::CarriedLeaves;
use super::plan::Plan;
use super::recipe::{Computed, Fate, Leftover, Verdict, VerdictKind};
use super::record::{Change, Piece};
use crate::diagnostic::{Finding, FindingKind};
use crate::eval::{Context, Data, Flow, Leaf, Origin, Role, Val};
use crate::schema::{Attribute, Body};
use crate::store::ValueRef;
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

/// What an expression did with one of those values.
pub(super) struct Use {
    /// The row, and the slot in it.
    value: (u32, u32),
    /// What a message calls the expression.
    by: &'static str,
    extent: Extent,
}

enum Extent {
    Whole,
    Elements(Vec<Leaf>),
    /// It was read, and is not in the result.
    Nothing {
        is_result_unset: bool,
    },
}

/// A value that is derived in the new schema. It is a loss unless the same value is derived.
pub(super) struct NowDerived<'m> {
    pub attribute: &'static Attribute,
    pub value: ValueRef<'m>,
    pub loss: Finding,
}

/// How many filler values were left out, by `entity.attribute` and the mapping's reason.
#[derive(Default)]
pub(super) struct Omitted(BTreeMap<(String, &'static str), usize>);

impl Omitted {
    pub fn summary(&self) -> Option<Finding> {
        let each = |((name, reason), count): (&(String, &str), &usize)| {
            format!("{count} of {name} ({reason})")
        };
        let parts: Vec<String> = self.0.iter().map(each).collect();
        let message = format!("filler values are left out: {}", parts.join("; "));
        (!parts.is_empty()).then(|| Finding::warning(FindingKind::Structure, "omitted", message))
    }
}

/// Adds a loss for each value that is neither carried nor declared to say nothing.
pub(super) fn account<'m>(
    plan: &Plan<'m>,
    changes: &[Change<'m>],
    uses: Vec<Use>,
    losses: &mut Vec<Finding>,
    omitted: &mut Omitted,
) -> Vec<NowDerived<'m>> {
    if changes.is_empty() {
        return Vec::new();
    }
    let mut accountant = Accountant {
        carrier: Carrier::new(plan),
        uses: HashMap::default(),
        omitted,
        now_derived: Vec::new(),
    };
    for one in uses {
        accountant.uses.entry(one.value).or_default().push(one);
    }
    changes.iter().for_each(|change| accountant.record(change));
    losses.append(&mut accountant.carrier.notes.findings);
    accountant.now_derived
}

struct Accountant<'a, 'm> {
    carrier: Carrier<'a, 'm>,
    uses: HashMap<(u32, u32), Vec<Use>>,
    omitted: &'a mut Omitted,
    now_derived: Vec<NowDerived<'m>>,
}

/// How much of a value the expressions carry.
enum Balance {
    Carried,
    Unread,
    /// With what to say of it.
    Short(String),
}

impl<'m> Accountant<'_, 'm> {
    fn record(&mut self, change: &Change<'m>) {
        let plan = self.carrier.plan;
        let recipe = plan.recipe(change.row);
        self.carrier.start(change.row);
        let with_value =
            |leftover: &'_ Leftover| Some((*leftover, self.carrier.value_at(leftover.slot)?));
        let held: Vec<(Leftover, ValueRef<'m>)> =
            recipe.leftovers.iter().filter_map(with_value).collect();

        if let Fate::Lost(None) = recipe.fate {
            let is_carried = |(leftover, value): &(Leftover, ValueRef<'m>)| {
                matches!(self.balance(leftover.slot, *value), Balance::Carried)
            };
            if held.is_empty() || !held.iter().all(is_carried) {
                self.carrier.lose(format!("{:?} has no such entity", plan.to), None);
            }
            return;
        }
        for (leftover, value) in held {
            self.value(change, leftover, value);
        }
    }

    fn value(&mut self, change: &Change<'m>, leftover: Leftover, value: ValueRef<'m>) {
        let Leftover { slot, verdict, namesake } = leftover;
        let successor = namesake.and_then(|place| change.values.as_ref()?.get(place));
        let is_the_same = match successor {
            Some(Piece::New(datum)) => datum.is_written_as(value),
            Some(Piece::Old(taken)) => *taken == slot,
            None => false,
        };
        let balance = if is_the_same { Balance::Carried } else { self.balance(slot, value) };
        let attribute = self.carrier.old_attribute(slot).map(|old| old.effective);
        let reason = match (&balance, verdict.map(|verdict| verdict.kind)) {
            (Balance::Carried, _) => return,
            (_, Some(VerdictKind::Omit(reason))) => {
                let name = attribute.map(Attribute::qualified_name).unwrap_or_default();
                return *self.omitted.0.entry((name, reason)).or_default() += 1;
            }
            (_, Some(VerdictKind::Drop(reason))) => Some(reason),
            _ => None,
        };

        let is_now_derived =
            matches!((successor, reason), (Some(Piece::New(Datum::Derived)), None));
        let message = match (balance, successor, reason) {
            _ if is_now_derived => format!("{value} is now derived, and differs"),
            (Balance::Short(message), ..) => message,
            (_, Some(Piece::New(Datum::Unset)) | None, Some(_)) => format!("{value} is dropped"),
            (_, Some(_), _) => format!("{value} is overwritten"),
            (_, None, None) => format!("{value} has no place"),
        };
        self.carrier.attribute = attribute;
        self.carrier.lose(message, reason);
        if let (true, Some(place)) = (is_now_derived, namesake)
            && let Fate::Kept(shape, _) = &self.carrier.plan.recipe(change.row).fate
            && let Some(new) = &shape.slots[place]
            && let Some(loss) = self.carrier.notes.findings.pop()
        {
            self.now_derived.push(NowDerived { attribute: new.effective, value, loss });
        }
    }

    fn balance(&self, slot: u32, value: ValueRef<'m>) -> Balance {
        let row = self.carrier.instance.row;
        let Some(uses) = self.uses.get(&(row, slot)) else { return Balance::Unread };
        let is_empty = matches!(value.untyped(), ValueRef::List(elements) if elements.is_empty());
        if is_empty || uses.iter().any(|one| matches!(one.extent, Extent::Whole)) {
            return Balance::Carried;
        }
        let partial = uses.iter().filter_map(|one| match &one.extent {
            Extent::Elements(leaves) => Some((one.by, leaves)),
            _ => None,
        });
        let (Some((by, _)), Some(old)) = (partial.clone().next(), self.carrier.old_attribute(slot))
        else {
            let is_result_unset =
                matches!(uses[0].extent, Extent::Nothing { is_result_unset: true });
            return Balance::Short(not_in_the_result(value, uses[0].by, is_result_unset));
        };
        let carried = CarriedLeaves::sum(partial.flat_map(|(_, leaves)| leaves.iter().copied()));
        let rest = match self.carrier.leaves_of(row, old.effective) {
            Some(leaves) => carried.describe_rest(value, &leaves),
            None => Some(format!("{value} may be lost in part")),
        };
        rest.map_or(Balance::Carried, |rest| Balance::Short(left_behind(&rest, by)))
    }
}

fn not_in_the_result(value: ValueRef<'_>, by: &str, is_result_unset: bool) -> String {
    let outcome = if is_result_unset { "gives `?`" } else { "gives a value that does not hold it" };
    format!("{value} is lost, because {by} reads it and {outcome}")
}

fn left_behind(rest: &str, by: &str) -> String {
    format!("{rest}, because {by} uses only a part of the aggregate")
}

impl<'m> Carrier<'_, 'm> {
    /// Notes what an action did with values that have no other place. Returns whether it read any.
    pub fn note_uses(&mut self, computed: Computed, flow: &Flow, is_result_unset: bool) -> bool {
        let mut carried_leaves = [None, None];
        let mut seen = HashSet::default();
        for (origin, role) in flow.origins() {
            let Origin::Attribute(row, attribute) = origin else { continue };
            let Some(slot) = self.leftover_slot(row, attribute, computed) else { continue };
            if !seen.insert((row, slot)) {
                continue;
            }
            let record = self.plan.model.at(row).raw_values();
            let is_a_list = record.get(slot as usize).is_some_and(is_an_aggregate);
            let extent = match role {
                Role::Used | Role::Indexed if is_a_list => {
                    let is_indexed = role == Role::Indexed;
                    let carried = carried_leaves[usize::from(is_indexed)]
                        .get_or_insert_with(|| CarriedLeaves::of(flow, is_indexed));
                    Extent::Elements(
                        carried.among(&self.leaves_of(row, attribute).unwrap_or_default()),
                    )
                }
                Role::Unused => Extent::Nothing { is_result_unset },
                _ => Extent::Whole,
            };
            self.notes.uses.push(Use { value: (row, slot), by: computed.body.name, extent });
        }
        !seen.is_empty()
    }

    /// The slot of an attribute that needs an action to carry it, if this action can. An instance's
    /// own action cannot where a later one drops the attribute.
    fn leftover_slot(&self, row: u32, attribute: &Attribute, computed: Computed) -> Option<u32> {
        let slot = self.plan.model.shape(row).member(attribute)?.slot?;
        let verdict = self.plan.recipe(row).leftover(slot)?.verdict;
        let is_overruled =
            |later: Verdict| row == self.instance.row && later.order > computed.order;
        (!verdict.is_some_and(is_overruled)).then_some(slot)
    }

    /// Notes a loss unless all of `value` is in what a TYPE block's expression made of it.
    pub fn account_for_subject(
        &mut self,
        value: ValueRef<'m>,
        body: &Body,
        flow: &Flow,
        is_result_unset: bool,
        subject: impl Fn(&Context<'m>, Val) -> Val,
    ) {
        let role =
            flow.origins().find(|(origin, _)| *origin == Origin::Subject).map(|(_, role)| role);
        let message = match role {
            Some(Role::Intended) => None,
            _ if is_result_unset || role == Some(Role::Unused) => {
                Some(not_in_the_result(value, body.name, is_result_unset))
            }
            Some(role) if is_an_aggregate(value) => {
                let leaves =
                    self.leaves(|context| subject(context, self.this())).unwrap_or_default();
                let rest =
                    CarriedLeaves::of(flow, role == Role::Indexed).describe_rest(value, &leaves);
                rest.map(|rest| left_behind(&rest, body.name))
            }
            _ => None,
        };
        if let Some(message) = message {
            self.lose(message, None);
        }
    }

    fn leaves_of(&self, row: u32, attribute: &'static Attribute) -> Option<Vec<Leaf>> {
        self.leaves(|context| context.attr(Val::new(Data::Instance(row)), attribute))
    }

    /// `None` if an element is not of its type.
    fn leaves(&self, aggregate: impl FnOnce(&Context<'m>) -> Val) -> Option<Vec<Leaf>> {
        let mut leaves = Vec::new();
        let gather = || self.context.leaves(aggregate(&self.context), &mut leaves);
        self.context.evaluate(self.steps, gather).ok().map(|()| leaves)
    }
}

fn is_an_aggregate(value: ValueRef<'_>) -> bool {
    matches!(value.untyped(), ValueRef::List(_))
}
