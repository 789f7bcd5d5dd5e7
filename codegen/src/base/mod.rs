//! What every stage needs: errors, suggestions and threads.

pub mod error;
pub mod parallel;
pub mod suggest;
