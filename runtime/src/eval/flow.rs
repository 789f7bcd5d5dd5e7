//! Finds which of the old model's values the result of a mapping's expression depends on.
//!
//! Evaluating an expression pushes the *origins* of its value on a stack: the attributes and the
//! elements that it read. The generator wraps some parts of the expression in the `flow_` methods.
//! These remove the origins of a part that gave `?` or that was only inspected, and carry origins
//! through variables and calls. What is on the stack at the end went into the result.

use super::heap::Object;
use super::{Context, Data, UNSET, Val, int};
use crate::order::Order;
use crate::schema::Attribute;
use crate::store::COMPUTED;
use foldhash::HashMap;
use std::hash::BuildHasher;
use std::ops::Range;

/// Where a value came from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// An attribute of the instance in a row.
    Attribute(u32, &'static Attribute),
    /// SELF, in a TYPE block.
    Subject,
}

/// An element of an aggregate, at any depth, that is not an aggregate itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Leaf {
    /// A hash of its value.
    pub key: u64,
    /// The address of its cell, if it was taken straight from the model.
    pub address: Option<usize>,
}

/// How a value that was read bears on the result. Of several reads of one value, the first here counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// It was read within INTENDED, so it counts wholly.
    Intended,
    /// The result depends on it. Of an aggregate, only `Flow::picked` and `Flow::results` count.
    Used,
    /// The result depends only on elements that an index took, so only `Flow::picked` counts.
    Indexed,
    Unused,
}

/// What became of the values that one evaluation read.
#[derive(Default)]
pub(crate) struct Flow {
    /// Each read, in the order of their roles.
    origins: Vec<(Origin, Role)>,
    /// The elements that were taken by an index, and that the result depends on.
    pub picked: Vec<Leaf>,
    /// The keys of the elements and the attributes of the result.
    pub results: Vec<u64>,
    /// Whether simple values went in, none was `?`, and yet the result is `?`.
    pub is_unexpectedly_unset: bool,
    /// What the TYPE blocks dropped in `converted`, and the mapping's reason for each.
    pub dropped: Vec<(String, Option<&'static str>)>,
}

impl Flow {
    pub fn origins(&self) -> impl Iterator<Item = (Origin, Role)> {
        self.origins.iter().copied()
    }
}

enum Node {
    Origin(Origin),
    Element(Leaf),
    /// Several nodes, which are these entries of `Recorder::joined`.
    Join(Range<usize>),
    /// One element was taken from the value of this node.
    Indexed(NodeId),
}

/// An index into `Recorder::nodes`.
type NodeId = usize;

#[derive(Default)]
pub(super) struct Recorder {
    nodes: Vec<Node>,
    joined: Vec<NodeId>,
    stack: Vec<NodeId>,
    /// The origins of each variable's value, by the depth of its call and its number there.
    variables: HashMap<(u32, i64), NodeId>,
    /// Those of the arguments of the calls that are about to be made.
    arguments: Vec<Option<NodeId>>,
    /// How many INTENDEDs are open, and what was read within any.
    intending: usize,
    intended: Vec<NodeId>,
    has_read_a_simple_value: bool,
    has_met_unset: bool,
    results: Vec<u64>,
    pub dropped: Vec<(String, Option<&'static str>)>,
}

impl Recorder {
    fn add(&mut self, node: Node) {
        self.nodes.push(node);
        self.push(self.nodes.len() - 1);
    }

    fn push(&mut self, node: NodeId) {
        self.stack.push(node);
        if self.intending > 0 {
            self.intended.push(node);
        }
    }

    /// Takes the origins above `mark` off the stack, as one node. A `?` has none.
    fn take(&mut self, mark: Val, value: Val) -> Option<NodeId> {
        let mark = (mark.integer().unwrap_or(0) as usize).min(self.stack.len());
        let mut above = self.stack.drain(mark..);
        if value.is_unset() || above.len() <= 1 {
            return above.next().filter(|_| !value.is_unset());
        }
        let start = self.joined.len();
        self.joined.extend(above);
        self.nodes.push(Node::Join(start..self.joined.len()));
        Some(self.nodes.len() - 1)
    }

    fn set_variable(&mut self, key: (u32, i64), origins: Option<NodeId>) {
        match origins {
            Some(node) => self.variables.insert(key, node),
            None => self.variables.remove(&key),
        };
    }

    /// For each node, whether `roots` lead to it. A node comes after those that it is made of.
    fn reached(&self, roots: &[NodeId], through_indexes: bool) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes.len()];
        roots.iter().for_each(|&root| is_reached[root] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            match node {
                _ if !is_reached[id] => {}
                Node::Join(parts) => {
                    self.joined[parts.clone()].iter().for_each(|&part| is_reached[part] = true)
                }
                Node::Indexed(whole) => is_reached[*whole] |= through_indexes,
                _ => {}
            }
        }
        is_reached
    }

    fn finish(mut self, is_unset: bool) -> Flow {
        if is_unset {
            self.stack.clear();
        }
        let (is_used, is_intended) =
            (self.reached(&self.stack, true), self.reached(&self.intended, true));
        let is_used_whole = self.reached(&self.stack, false);
        let is_expected = self.has_met_unset || !self.intended.is_empty();
        let mut flow = Flow {
            is_unexpectedly_unset: is_unset && self.has_read_a_simple_value && !is_expected,
            results: self.results,
            dropped: self.dropped,
            ..Flow::default()
        };
        for (id, node) in self.nodes.into_iter().enumerate() {
            match node {
                Node::Origin(origin) if is_intended[id] => {
                    flow.origins.push((origin, Role::Intended))
                }
                Node::Origin(origin) if is_used_whole[id] => {
                    flow.origins.push((origin, Role::Used))
                }
                Node::Origin(origin) if is_used[id] => flow.origins.push((origin, Role::Indexed)),
                Node::Origin(origin) => flow.origins.push((origin, Role::Unused)),
                Node::Element(leaf) if is_used[id] || is_intended[id] => flow.picked.push(leaf),
                _ => {}
            }
        }
        flow.origins.order_by_key(|(_, role)| *role);
        flow
    }
}

/// What generated mappings call. Each returns `value` unchanged.
impl Context<'_> {
    /// The height of the stack, taken before the part that another `flow_` method wraps.
    pub fn flow_mark(&self) -> Val {
        if self.trace.is_following() { int(self.flow.borrow().stack.len() as i64) } else { UNSET }
    }

    /// A part that may give `?` where what takes it would go on regardless.
    pub fn flow_unless_unset(&self, mark: Val, value: Val) -> Val {
        if value.is_unset() { self.flow_inspected(mark, value) } else { value }
    }

    /// A part such as `EXISTS(x)` or `SIZEOF(x)`, whose result holds nothing of the value.
    pub fn flow_inspected(&self, mark: Val, value: Val) -> Val {
        self.record(value, |recorder| _ = recorder.take(mark, UNSET))
    }

    /// `aggregate[index]`
    pub fn flow_indexed(&self, mark: Val, value: Val) -> Val {
        self.record(value, |recorder| {
            if !value.is_aggregate()
                && let Some(origins) = recorder.take(mark, value)
            {
                recorder.add(Node::Indexed(origins));
            }
        })
    }

    /// The value that is assigned to a variable.
    pub fn flow_assigned(&self, mark: Val, variable: Val, value: Val) -> Val {
        self.record(value, |recorder| {
            let origins = recorder.take(mark, value);
            recorder.set_variable(self.variable_key(variable), origins);
        })
    }

    /// The value that is read from a variable.
    pub fn flow_variable(&self, variable: Val, value: Val) -> Val {
        self.record(value, |recorder| match recorder.variables.get(&self.variable_key(variable)) {
            Some(&origins) if !value.is_unset() => recorder.push(origins),
            _ => {}
        })
    }

    /// SELF, in a TYPE block.
    pub fn flow_subject(&self, value: Val) -> Val {
        self.record(value, |recorder| recorder.add(Node::Origin(Origin::Subject)))
    }

    /// An argument of a call.
    pub fn flow_argument(&self, mark: Val, value: Val) -> Val {
        self.record(value, |recorder| {
            let origins = recorder.take(mark, value);
            recorder.arguments.push(origins);
        })
    }

    /// The last of `count` arguments. The callee's first variables are its parameters.
    pub fn flow_call(&self, count: Val, value: Val) -> Val {
        self.record(value, |recorder| {
            for parameter in (0..count.integer().unwrap_or(0)).rev() {
                let origins = recorder.arguments.pop().flatten();
                recorder.set_variable((self.depth.get() + 1, parameter), origins);
            }
        })
    }

    /// Opens an INTENDED.
    pub fn flow_intend(&self) -> Val {
        self.record(UNSET, |recorder| recorder.intending += 1)
    }

    /// Closes it.
    pub fn flow_intended(&self, _opening: Val, value: Val) -> Val {
        self.record(value, |recorder| recorder.intending = recorder.intending.saturating_sub(1))
    }
}

impl Context<'_> {
    #[inline]
    fn record(&self, value: Val, change: impl FnOnce(&mut Recorder)) -> Val {
        if self.trace.is_following() {
            change(&mut self.flow.borrow_mut());
        }
        value
    }

    fn variable_key(&self, variable: Val) -> (u32, i64) {
        (self.depth.get(), variable.integer().unwrap_or(0))
    }

    /// Evaluates `expression`, hands its value to `export`, and tells where that value came from.
    pub(crate) fn following<T>(
        &self,
        expression: impl FnOnce() -> Val,
        export: impl FnOnce(Val) -> T,
    ) -> (T, Flow) {
        self.flow.take();
        let value = self.trace.following(expression);
        let exported = export(value);
        (exported, self.flow.take().finish(value.is_unset()))
    }

    pub(super) fn follow_read(&self, owner: Val, attribute: &'static Attribute, value: Val) {
        let mut recorder = self.flow.borrow_mut();
        recorder.has_met_unset |= value.is_unset();
        if let Data::Instance(row @ ..COMPUTED) = owner.data()
            && !value.is_unset()
        {
            recorder.has_read_a_simple_value |= !matches!(
                value.data(),
                Data::Instance(_) | Data::Aggregate(_) | Data::Constructed(_)
            );
            recorder.add(Node::Origin(Origin::Attribute(row, attribute)));
        }
    }

    pub(super) fn follow_element(&self, aggregate: Val, index: Val, element: Val) {
        if let Some(offset) = self.offset(aggregate, index) {
            self.follow_leaf(aggregate, offset, element);
        }
    }

    pub(super) fn follow_leaf(&self, aggregate: Val, offset: usize, element: Val) {
        if let Some(leaf) = self.leaf(aggregate, offset, element) {
            self.flow.borrow_mut().add(Node::Element(leaf));
        }
    }

    /// Notes a value that is in the result.
    pub(crate) fn follow_result(&self, value: Val) {
        let key = self.key_of(value);
        self.flow.borrow_mut().results.extend(key);
    }

    /// The leaves of an aggregate, in order.
    pub(crate) fn leaves(&self, aggregate: Val, found: &mut Vec<Leaf>) {
        for (offset, element) in self.to_vec(aggregate).into_iter().enumerate() {
            match self.leaf(aggregate, offset, element) {
                Some(leaf) => found.push(leaf),
                None => self.leaves(element, found),
            }
        }
    }

    fn leaf(&self, aggregate: Val, offset: usize, element: Val) -> Option<Leaf> {
        let key = self.key_of(element)?;
        let Data::Aggregate(place) = aggregate.data() else { return None };
        let address = match self.heap.borrow().get(place) {
            Object::Stored { values, .. } => values.cells.get(offset).map(std::ptr::from_ref),
            _ => None,
        };
        Some(Leaf { key, address: address.map(<*const _>::addr) })
    }

    fn key_of(&self, value: Val) -> Option<u64> {
        let hasher = foldhash::quality::FixedState::default();
        Some(match value.data() {
            Data::Unset | Data::Aggregate(_) | Data::Constructed(_) => return None,
            Data::Logical(logical) => hasher.hash_one((0, logical as u8)),
            Data::Integer(_) | Data::Real(_) => hasher.hash_one((1, value.number()?.to_bits())),
            Data::Instance(row) => hasher.hash_one((2, row)),
            Data::Item(..) => hasher.hash_one(self.item_name(value)),
            Data::Text(_) | Data::Binary(_) => hasher.hash_one(&*self.text_of(value)?),
        })
    }
}
