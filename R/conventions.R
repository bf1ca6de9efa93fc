# A row of a table cannot be wrapped.
# nolint start: line_length_linter.
#' The conventions of textbooks and statistical offices
#'
#' Shows which call reproduces the method of a textbook or a statistical office. They all project by cohort components,
#' but they differ in what the age of a rate means, in when migrants move, and in whether arrivals and departures are
#' counted separately. The names of your columns select most of these conventions, so you can use an office's tables as
#' they are.
#'
#' @section Who uses which:
#' | Source | Mortality | Fertility | Migration | Call |
#' | --- | --- | --- | --- | --- |
#' | The textbook (Preston, Heuveline and Guillot 2001) | A life table by `age` | By `age` | Net counts by `age`, half at each end of the step | `project_ccm(population, mortality, fertility, migration)` |
#' | The United Nations' workshops | A life table by `age` | By `age` | Net counts by `age`, all at the end of the step | `project_ccm(population, mortality, fertility, migration, migration_timing = "end")` |
#' | The Office for National Statistics (ONS), England and Wales | `qx` by `age_reached` | By `age` | `immigration` and `emigration` by `age` | `project_ccm(population, mortality, fertility, migration, migrant_births = FALSE)` |
#' | Insee, France | `qx` by `age_reached` | By `age_reached` | Net counts by `age_reached` | `project_ccm(population, mortality, fertility, migration)` |
#' | The Federal Statistical Office (FSO), Switzerland | `qx` by `age_reached` | By `age_reached` | `immigration` and `emigration_rate` by `age_reached` | `project_multistate(population, mortality, fertility, transitions, migration, state = nationality, child_state = child_state)` |
#'
#' Add `to`, the last year, to each call. The FSO projects Swiss citizens and foreigners as two *states*, which are
#' groups that people can move between. Its `transitions` are naturalisations by `age_reached`, and its `child_state` is
#' the share of foreign mothers' children who are born Swiss. `docs/accuracy.md`, in the package's sources, says how
#' closely these calls match the three offices' published projections.
#'
#' @section Age and age reached:
#' A *step* is the time from one projected date to the next, and a *cohort* is the people who were born in the same
#' step. Take a woman who is 29 on 1 January and turns 30 in June. If she has a child in March, a table by `age` counts
#' the birth at 29, her age on the day. A table by `age_reached` counts it at 30, her age at the end of the step,
#' whatever the month. Children who are born during the step reach age 0.
#'
#' So a row by `age` covers parts of two cohorts, and a row by `age_reached` covers one whole cohort. The people in the
#' second are on average half a step younger than those in the first. Renaming the column therefore changes the result.
#' Use the name that matches the source's definition.
#'
#' One table may be by `age` while another is by `age_reached`. A table that has both columns is read by `age`, and a
#' population is always by `age`. Below, `N` is a cohort at the start of a step of `n` years, `P'` is the same cohort at
#' its end, and `s` is the share that survives. For age 0, `N` is the births.
#'
#' | Table by `age_reached` | Rule |
#' | --- | --- |
#' | Mortality | `s` is `1 - qx`, or `sx`. The table must have the population's age groups. |
#' | Fertility | The births are `n * fx * (N + P') / 2`, summed over the cohorts of women. |
#' | Migration | The net migrants `M` stay in their cohort: `P' = (N + M/2) s + M/2`, or `N s + M` with `migration_timing = "end"`. |
#' | Transitions | `probability * N` people move, and count in `M` of both states. |
#'
#' @section Net migration and gross flows:
#' *Net* migration is arrivals less departures: a count in `migration`, or a rate per person and year in
#' `migration_rate`. *Gross flows* keep the two apart. `immigration` and `emigration` are counts for one step, and
#' `emigration_rate` is per person and year. A town with 900 arrivals and 800 departures has a net migration of 100.
#'
#' Counts of arrivals and departures give the same population as their difference would. An `emigration_rate` makes
#' departures rise and fall with the number of people who could leave, which a fixed count does not. With gross flows,
#' the result has `immigration` and `emigration` beside `migration`. Gross flows are read only from a table that has
#' neither `migration` nor `migration_rate`.
#'
#' @section If you have no table of migration:
#' `residual_migration(method = "cohort")` works out net migration by age reached from two counts of the population.
#' With `as = "blend"` it gives gains as counts and losses as rates, which suits a projection of many steps.
#'
#' @seealso [project_ccm()] for the step by `age`, [project_multistate()], [residual_migration()], and
#'   [cohortcast-tables] for the rules that all tables follow.
#' @examples
#' # Made-up flows by age reached: 20,000 young adults arrive in each step,
#' # and 1% of every cohort leaves each year.
#' flows <- data.frame(age_reached = seq(0, 85, 5), immigration = 0, emigration_rate = 0.01)
#' flows$immigration[flows$age_reached == 25] <- 20000
#' projection <- project_ccm(sweden1993, migration = flows, start = 1993, to = 1998)
#' projection[projection$year == 1998, ]
#' @name conventions
NULL
# nolint end
