//! Numerical tools that know nothing of demography, and the threads and memory that they run on.

#![deny(missing_docs)]

pub(crate) mod band;
pub(crate) mod dot;
pub(crate) mod exp;
pub(crate) mod lanes;
pub(crate) mod least_squares;
pub mod memory;
pub(crate) mod minimise;
pub mod random;
pub(crate) mod roots;
pub(crate) mod singular;
pub mod workers;

#[cfg(test)]
pub(crate) mod tests;
