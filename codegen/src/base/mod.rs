//! What every stage needs: errors, suggestions, sorting and threads.

pub mod error;
pub mod order;
pub mod parallel;
pub mod suggest;
