#' The tables that cohortcast takes and returns
#'
#' This page defines the words that the help pages use, and gives the rules that all tables follow. The functions take
#' ordinary data frames with one row for each age group (and each sex, year and area), in any order. They return
#' tibbles, which you can pass on to the next function.
#'
#' @section Words used in the help:
#' * A **key** is a column that tells populations apart, such as `country`, `area` or `scenario`. You name the keys in
#'   the argument `by`. The columns `year`, `sex` and `age` do not need to be named.
#' * The **launch** is the date from which a projection starts. The launch population is the population at that date.
#' * A **step** is the time from one projected date to the next. In a cohort-component projection it lasts as many years
#'   as the age groups are wide: one year for single ages, and five years for five-year groups.
#' * A **cohort** is the people who were born in the same period. In each step it moves into the next age group.
#' * A **schedule** is a set of values by age for one population, year and sex, such as the death rates of the women of
#'   one area in 2020.
#' * A **cell** is one age group of one schedule, such as that area's women aged 20-24 in 2020. It is usually one row of
#'   your table.
#' * The **open group** is the last age group, such as 85 and over, which has no upper limit. The age at which it starts
#'   is the **open age**.
#' * **Flows** are the births, deaths and migrants that change a population during a step.
#' * A **trajectory** is one of the many possible futures in a simulation.
#' * The **lecture layout** is a wide table that is used in teaching. It has one row for each age group, with separate
#'   columns for women and men. [sweden1993] is an example, and its columns are listed under "One table for several".
#'
#' @section Columns:
#' | Table | Columns besides `age` | Optional columns |
#' | --- | --- | --- |
#' | population | `population` | `year`, `sex` |
#' | mortality | one of the measures below | `year`, `sex`, `ax` |
#' | fertility | `fx`, or `births` with `exposure` | `year`, `srb` |
#' | net migration | `migration`, `migration_rate`, or both | `year`, `sex`; `age` may be left out |
#' | gross migration | any of `immigration`, `emigration`, `emigration_rate` | `year`, `sex`; `age` may be left out |
#' | transitions, for [project_multistate()] | `from`, `to`, `probability` | `year`, `sex` |
#' | moves, for [transition_probabilities()] | `from`, `to`, `moves` | `year`, `sex` |
#'
#' Column names may be in upper or lower case, except that `lx` and `Lx` are different columns. Other columns are not
#' used. All rates are per person, not per 1,000. `exposure` is the person-years lived, which is about the mid-year
#' population times the number of years in which the events were counted.
#'
#' `fx` is the births per woman per year, counting children of both sexes. `srb` is the sex ratio at birth, in boys per
#' girl. If `fx` is given by the sex of the child, the two rows are added up, with a message, and their ratio is used as
#' the sex ratio at birth unless you give `srb`. Rows for males are left out if they repeat the rows for females, or if
#' they look like the fertility rates of fathers.
#'
#' `migration` is the number of net migrants (arrivals minus departures) in one step, unless its `year` is a period; see
#' "Periods". `migration_rate` is net migrants per person per year.
#'
#' [read_age_table()], [read_hmd()] and [read_wpp()] make these tables from files, and [regroup_ages()] changes their
#' age groups.
#'
#' @section Measures of mortality:
#' | Column | Meaning |
#' | --- | --- |
#' | `sx` | The survival ratio: the share of an age group that is alive, in the next group, one step later |
#' | `Lx` | The person-years that a life table's cohort lives in the age group |
#' | `mx` | The death rate, in deaths per person per year |
#' | `deaths` with `exposure` | Observed deaths and person-years, whose ratio is the death rate |
#' | `qx` | The probability that a person who reaches the age group dies in it |
#' | `lx` | The life table's survivors at the start of the age group |
#' | `dx` | The life table's deaths in the age group |
#' | `ex` | Life expectancy at the start of the age group |
#'
#' A projection uses the first of these that your table has, in the order above. So to project with an `mx` that you
#' have changed, drop `Lx` and `sx` from the table. Functions that work with death rates, such as [life_table()],
#' [fit_lee_carter()] and [scale_mortality()], look for `mx` first, and for `Lx` and `sx` only after `qx`. If two
#' columns should agree but do not, such as `qx` and `mx`, or `fx` and `births / exposure`, a warning says which one is
#' used. Keep the one that you mean, and drop the other.
#'
#' The optional column `ax` is the average number of years lived in an age group by those who die in it.
#'
#' `sx` is given by age at the start of a step. The survival ratio of the newborns goes in an extra row, whose age is
#' `"birth"` or a negative number. If `sx` is `NA` in the open group, that group and the one before it share one ratio.
#'
#' Any one of `lx`, `dx` and `ex` is enough by itself. `lx` is also used if it stands beside `Lx`, and `ex` or `Tx` (the
#' person-years above an age) is used if it stands beside `lx` or `dx`. [life_table()] describes the method. Observed
#' deaths are not `dx`: name them `deaths`, and give `exposure`. You get a warning about this if `dx` starts at age 0
#' and does not add up to a round number.
#'
#' A death rate can be above 1, at ages where people live less than a year on average. Below age 80, such a rate is used
#' with a warning. It is an error if over a quarter of the rates below 80 are above 1, and they look like rates per
#' 1,000 or per 100,000.
#'
#' @section One table for several:
#' One table can hold both the population and its rates, in either of two layouts.
#'
#' * The *lecture layout*, like [sweden1993], has the columns `Age`, `NFx` (the number of women), `LFx` (their `Lx`) and
#'   `Fx` (their fertility rates). It may also have `NMx` and `LMx` for men.
#' * A long table, like [westlands2010], has a measure of mortality, `fx` and optionally migration beside `population`.
#'
#' If you also pass a separate table of mortality, fertility or migration, it replaces that part.
#'
#' @section Tables by age reached:
#' Many statistical offices give rates by the *age reached*. This is the age group that a cohort is in at the end of a
#' step, which is 0 for those born during the step. A table of mortality, fertility, migration or transitions may have
#' `age_reached` in place of `age`, whatever the other tables have. If a table has both, `age` is used. The two kinds of
#' age are half a step apart, so never rename one to the other. [conventions] explains the difference.
#'
#' Mortality by age reached has `sx`, the share of the cohort that survives the step, or else `qx`, the share that dies
#' during it. It must have exactly the population's age groups. Its last row is for everybody who is in the open group
#' at the end of the step. A projection uses every value as it is, even 0 or 1, so none may be missing. Life expectancy
#' is worked out by multiplying the survival ratios together. For that purpose, an open group above age 95 in which
#' nobody dies takes the mortality of the last group in which some do.
#'
#' Fertility and migration by age reached may cover fewer ages than the population, or have wider groups. Narrower
#' groups give a warning, because the age reached after one year is not the age reached after five.
#'
#' | Function | What it does with a table by `age_reached` |
#' | --- | --- |
#' | [project_ccm()], [project_multistate()], [simulate_ccm()], [leslie_matrix()] | Uses it as it is |
#' | [read_age_table()], [regroup_ages()], [scale_fertility()], [plot_lexis()] | Keeps `age_reached` |
#' | [life_table()], [scale_mortality()] | Returns a table by `age` |
#' | [ccm_worksheet()] | Accepts mortality, but not fertility |
#' | The `fit_*()` functions, [graduate()], and any argument that takes a population | Stops with an error |
#'
#' @section Gross flows:
#' *Gross flows* count arrivals and departures separately. `immigration` and `emigration` are the numbers who arrive and
#' leave in one step, and `emigration_rate` is emigrants per person per year. None of them may be negative, and a column
#' that is absent counts as 0. If you give both `emigration` and `emigration_rate`, their emigrants are added. A rate
#' that would remove more people than there are, such as one above 0.2 in steps of five years, is an error. Periods, and
#' tables without `age` or `sex`, follow the same rules as for net migration. The projection and its [indicators()] have
#' `immigration` and `emigration` beside `migration`.
#'
#' Gross flows are used only if the table has neither `migration` nor `migration_rate`. Otherwise they are ignored, with
#' a warning if they disagree with the net figures. [fit_block_bootstrap()] takes only net migration.
#'
#' @section Ages, sexes and years:
#' `age` is the lower bound of an age group, as a number or as a label such as `"05-09"` or `"85+"`. [parse_age()] lists
#' the labels that can be read. In a series such as `"0-10"`, `"10-20"`, each group stops just before its upper bound.
#' If ages given as numbers are evenly spaced except for one gap, a row is taken to be missing. If that group really is
#' wider, use labels to say so.
#'
#' The last age group is taken to be open. So to shorten a table, use [regroup_ages()] and never a filter, which would
#' give the oldest people the death rate of younger ones. [extend_ages()] extends mortality or a population to a higher
#' open age.
#'
#' `sex` may have any usual spelling, such as `F`, `Female` or `women`, in the languages that [parse_age()] lists.
#' Numeric codes are an error, because offices use them differently. So is `M` together with `H` or `V`, because there
#' it may stand for the Spanish *mujer* (woman). Rows for both sexes together are dropped if the table also has rows for
#' each sex. Otherwise they are kept, with the sex `total`. Every method except the cohort-component one accepts such
#' rows.
#'
#' If there is no column `sex`, a column `gender` with such spellings is read in its place. But if you name `gender` in
#' `by`, it is a key instead. Each gender is then a separate population with its own mothers, so the methods that work
#' out births give a warning.
#'
#' In a table of rates, `year` is the year from which the rates apply. They apply until the next year that the table has
#' for that population. Without `year` they are constant. Only the populations and years that a call uses are checked
#' for bad values. In the result of a projection, the flows of a `year` are those of the step that ended in that year.
#'
#' [read_age_table()] reads a date as its year. If a population's dates include both 1 January and 31 December, it
#' counts 31 December as the following 1 January, so that 1 January 2015 and 31 December 2019 are five years apart. It
#' cannot do that for tables that you read separately and then combine.
#'
#' @section Periods:
#' In a table of migrants or `moves`, `year` may be a period, such as `"2020-2025"` or `"2020/21"`. The period says how
#' much time the counts cover, and they are scaled to the length of a step. For example, 500 migrants in each of
#' `"2020-2025"` and `"2025-2030"` become 100 in each step of one year. If `year` is a single year, or is absent, the
#' counts are those of one step. In a table of rates, a period is read as its first year. [project_ccm()] explains when
#' a period includes its last year, and warns if that is in doubt.
#'
#' @section Keys:
#' The keys are the columns that you name in `by`. Without `by`, they are the groups of a grouped data frame, and the
#' keys that an earlier result remembers.
#'
#' If you forget to name a key, so that a table has several rows for one cell, you get an error. If no cell is repeated,
#' but different years or different tables are for different areas, a warning or a message names the column. This works
#' only if the column holds text, or has a name such as `area` or `region_code`.
#'
#' A table that lacks a key is used for all the values of that key. For example, if the population has `country` and
#' fertility has `scenario`, then `by = c(country, scenario)` runs every scenario for every country. A country that is
#' only in the tables of rates is skipped. A country of the population that is missing from a table of rates with the
#' column `country` is an error. Counts of migrants are never divided among the values of a key that their table lacks.
#' Each population gets them in full, and a message says so.
#'
#' The key `.sim` numbers the trajectories of rates from `simulate()`. [simulate_ccm()] summarises over them.
#'
#' @section Results:
#' A result has the keys as its first columns, with the types that they had in your tables. Its rows are sorted by the
#' keys, `year`, `sex` and `age`. Text is sorted by character code, so the order is the same in every locale. `year` and
#' `age` are integers, and `sex` is a factor. Results are ordinary R data.
#'
#' @section What a result remembers:
#' A result carries some information besides its columns, which later functions use:
#'
#' * Its keys, so that you need to give `by` only once.
#' * Whether the last age group of migration or moves is open, although the label `"65+"` has become the number 65. This
#'   ensures that people above that age move too. The functions that read files record it, and [regroup_ages()] and the
#'   forecasts of [fit_block_bootstrap()] keep it.
#' * The periods that its counts cover, although `"2020-2025"` has become 2020. So do not scale such counts to the
#'   length of a step yourself.
#' * Which method of [residual_migration()] made it. A projection then uses `migration_timing = "end"` for
#'   `method = "end"`, and `"even"` for the recommended `method = "cohort"`. If you ask for the other timing, your
#'   choice is used, with a warning.
#'
#' Some functions keep this information, and others lose it:
#'
#' | From | These keep it | These lose it |
#' | --- | --- | --- |
#' | base R | `[`, `$<-`, `subset()`, `saveRDS()` | `data.frame()`, `transform()`, `merge()`, `cbind()`, `aggregate()` |
#' | dplyr | `filter()`, `mutate()`, `select()`, `summarise()`, `reframe()` and the like | `group_modify()` |
#' | tidyr | `pivot_longer()`, `pivot_wider()`, `gather()`, `spread()` | `nest()` with `unnest()` |
#' | tidyr | `complete()`, `separate()`, `unite()`, `fill()`, `drop_na()` | `expand()`, `expand_grid()`, `crossing()` |
#'
#' Joins, `bind_rows()` and `rbind()` keep only what their first table remembers, and a text file keeps none of it. If
#' the information is lost, give `by` and `migration_timing` yourself, and write the open groups and periods into `age`
#' and `year` again.
#'
#' @section Implausible figures:
#' With a wrong unit or a wrong column, every value may be possible, and yet the table may describe no population that
#' ever lived. So the functions that estimate or project also check what their tables imply:
#'
#' | Table | What is checked |
#' | --- | --- |
#' | mortality | Life expectancy at birth and in the open group, and the survival of newborns |
#' | fertility | The total fertility rate (TFR), the mean age of mothers, and the sex ratio at birth |
#' | migration | Net migrants per person and year, in a projection |
#' | population | Growth from one date to the next, and the size of an open group that starts at a low age |
#'
#' They also look for a column with the wrong name, such as `lx` named `Lx` or `qx` named `mx`, for a row of totals
#' among the ages, and for rates whose years are all more than a century before the launch. A warning of class
#' `cohortcast_warning_implausible` gives the figure, says where it is, and lists the likely mistakes. You get a message
#' if a filter seems to have removed the oldest ages. The check never changes a result.
#'
#' The limits of the check are wider than the range of real populations: the UN's countries from 1950 to 2100, Sweden
#' since 1751, and counties and districts. The file `system.file("plausible-bounds.csv", package = "cohortcast")` lists
#' the limits and the observed range. For made-up examples, `options(cohortcast.check_plausibility = FALSE)` turns the
#' whole check off. Impossible values, such as negative counts, are still errors.
#'
#' The check cannot detect a mistake that gives the figures of some real population. For example, if `fx` holds each
#' five-year group's share of the TFR, it implies a TFR of 5. If it counts only daughters, it implies half of the true
#' TFR. Both pass the check. The check also skips most rates that are based on fewer than 100 `births` or `deaths`, and
#' the growth of places with fewer than 100 people. For trajectories under `.sim`, it warns only if most of them are
#' beyond the limits, and it does not check their migration.
#'
#' @section Errors, warnings and messages:
#' These have the classes `cohortcast_error`, `cohortcast_warning` and `cohortcast_message`, so you can catch them with
#' [tryCatch()]. Each one names the argument, the first cells at fault and the cause, and says what to do.
#'
#' @name cohortcast-tables
NULL
