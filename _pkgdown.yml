# docs holds the pages for contributors.
destination: site

template:
  bootstrap: 5

reference:
  - title: Start here
    desc: The tables that every function takes and returns, the options, and data to try them on.
    contents:
      - cohortcast-tables
      - conventions
      - cohortcast-package
      - sweden1993
      - westlands2010
  - title: Read and prepare data
    contents:
      - read_age_table
      - read_hmd
      - read_wpp
      - parse_age
      - age_labels
      - regroup_ages
      - extend_ages
  - title: Prepare rates and scenarios
    contents:
      - life_table
      - scale_fertility
      - residual_migration
      - migration_schedule
  - title: Project by the cohort-component method
    contents:
      - project_ccm
      - project_variants
      - assumptions
      - project_multistate
      - special-populations
      - control-totals
      - transition_probabilities
      - leslie_matrix
      - stable_population
  - title: Teach and explore
    contents:
      - survival_ratios
      - ccm_worksheet
      - explore_projection
  - title: Project with little data
    contents:
      - fit_trend
      - project_share
      - forecast_areas
      - project_hamilton_perry
      - cohort_change_ratios
      - project_variable_r
  - title: Work with small areas
    contents:
      - graduate
      - constrain_to
      - small-area-forecasts
  - title: Forecast with uncertainty
    contents:
      - forecast_ccm
      - fit_mortality
      - fit_fertility
      - fit_migration
      - automatic-fits
      - fit_lee_carter
      - fit_block_bootstrap
      - simulate_ccm
      - tidy.cohortcast_simulation
      - tidy.cohortcast_area_forecast
  - title: Describe a population and its growth
    contents:
      - indicators
      - summary.cohortcast_tbl
      - sum_ages
      - apply_rates
      - growth_rates
      - decompose_growth
      - doubling_time
  - title: Hand results on
    contents:
      - write_projection
      - report_projection
  - title: Test a method on the past
    contents:
      - backtest
      - projection_errors
  - title: Draw
    contents:
      - plot_pyramid
      - autoplot.cohortcast_tbl
      - plot_indicator
      - plot_components
      - plot_fan
      - plot_lexis

articles:
  - title: A short course
    navbar: ~
    contents:
      - cohort-component
      - leslie-matrices
      - little-data
      - small-areas
      - uncertainty
      - your-own-country
      - council
