//! Invariant: a rewrite, a proof or a glance never changes a verdict. The reference is the same
//! schema with all of them off. `tests/peers/shortcuts.py` does the same on the public models.

mod edges;
mod idioms;
mod near_misses;
mod shapes;
mod xml;
