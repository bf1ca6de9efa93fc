//! The bridge between R and the engine. It only converts.
//!
//! Every entry point takes one named list and returns `list(value = )` or `list(fault = )`; see [`reply`].

mod accuracy;
mod agreement;
mod areas;
mod automatic;
mod cohort_change;
mod cohort_component;
mod controls;
mod extension;
mod fault;
mod fertility_fits;
mod fields;
mod forecast_models;
mod forecasts;
mod graduation;
mod growth;
mod huge_pages;
mod jumps;
mod labels;
mod life_tables;
mod migration_fits;
mod mortality_fits;
mod moves;
mod multistate;
mod plausibility;
mod raking;
mod regroup;
mod reply;
mod rows;
mod scaling;
mod session;
mod simulations;
mod special;
mod steps;
mod tables;
mod trends;
mod variants;
mod vectors;
mod zeros;

use extendr_api::prelude::*;

extendr_module! {
    mod cohortcast;
    use accuracy;
    use agreement;
    use areas;
    use automatic;
    use cohort_change;
    use cohort_component;
    use extension;
    use fertility_fits;
    use forecasts;
    use growth;
    use graduation;
    use labels;
    use life_tables;
    use migration_fits;
    use mortality_fits;
    use moves;
    use multistate;
    use plausibility;
    use raking;
    use regroup;
    use rows;
    use scaling;
    use session;
    use simulations;
    use special;
    use steps;
    use trends;
    use variants;
}
