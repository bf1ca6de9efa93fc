//! What is fitted to rates: graduation, forecasts, scaling, regrouping and extension to older ages.

pub mod extension;
pub mod forecast;
pub mod graduation;
pub mod regroup;
pub mod scaling;
