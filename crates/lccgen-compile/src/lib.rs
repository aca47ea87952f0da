//! From constants and [`Settings`] to the best netlist that the searches find.
//!
//! An internal crate of `lccgen`, with no stable interface of its own.
//!
//! A front end, [`matrix`], [`filter`] or [`network`], states linear maps. `circuit` resolves the defaults and
//! the units, and `search` solves the map under its error budget.

mod circuit;
mod failure;
pub mod filter;
mod fixed_depths;
pub mod matrix;
pub mod network;
mod runner;
mod search;
mod settings;

pub use circuit::{
    Aim, Circuit, Clipping, EXACT_BITS, LEAST_SAMPLES, MOST_SAMPLED_INPUTS, Note, is_short,
};
pub use failure::Failure;
pub use fixed_depths::or_fixed_depth;
pub use lccgen_lower::{Clock, Timing};
pub use search::{Algorithm, Method};
pub use settings::{
    Accuracy, Effort, InputFormat, Optimize, Rounding, SearchSettings, Settings, Solver,
    usual_sqnr_db,
};
