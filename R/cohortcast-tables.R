#' The tables that cohortcast takes and returns
#'
#' Every function takes plain long data frames, in any row order, and returns tibbles. Any result is valid input to
#' the next function.
#'
#' @section Columns:
#' | Table | Columns besides `age` | Optional |
#' | --- | --- | --- |
#' | population | `population` | `year`, `sex` |
#' | mortality | the first of `sx`, `Lx`, `mx`, `deaths` with `exposure`, `qx`, `lx`, `dx`, `ex` | `year`, `sex`, `ax` |
#' | fertility | `fx`, or `births` with `exposure` | `year`, `srb` |
#' | migration | `migration`, `migration_rate`, or both | `year`, `sex`; `age` may be absent |
#' | gross migration | any of `immigration`, `emigration`, `emigration_rate` | the same |
#' | transitions, for [project_multistate()] | `from`, `to`, `probability` | `year`, `sex` |
#' | moves, for [transition_probabilities()] | `from`, `to`, `moves` | `year`, `sex` |
#'
#' Names match in any letter case, except `lx` and `Lx`. Other columns are not used. Rates are per person, not per
#' 1,000. `sx` holds survival ratios by age at the start of a step, with the newborns' ratio in a row whose age is
#' `"birth"` or negative; `NA` in the open group pools it with the one before.
#'
#' What starts from death rates, such as [life_table()], [fit_lee_carter()] and [scale_mortality()], looks for `mx`
#' first, and for `Lx` and `sx` after `qx`. A projection starts with them: to project with a changed `mx`, drop `Lx`.
#' Where columns that say the same thing disagree, such as `qx` and `mx`, or `fx` and `births / exposure`, a warning
#' names the one that is used. Keep the one that you mean, and drop the rest.
#'
#' A life table's survivors (`lx`), deaths (`dx`) or life expectancy (`ex`) are enough by themselves, and are used only
#' where there is no other choice. `lx` is also read beside `Lx`, and `ex` or `Tx` beside `lx` or `dx`; [life_table()]
#' has the method. Observed deaths are not `dx`: name them `deaths`, and give `exposure`. A warning says so if `dx`
#' starts at age 0 and does not add up to a round number.
#'
#' A death rate can be above 1, where people live less than a year on average. Below age 80 it is used with a warning.
#' If over a quarter of those rates are above 1, and they look like rates per 1,000 or per 100,000, they are refused.
#'
#' Age labels such as `"0-10"`, `"10-20"` stop short of their upper bounds. [parse_age()] has the rules.
#'
#' `fx` counts the children of both sexes. If it is given by the sex of the child, the rows are added up, with a
#' message, and their ratio is the sex ratio at birth unless you give `srb`. Male rows that repeat the female ones, or
#' that look like the rates of fathers, are left out.
#'
#' `migration` counts the net migrants of one step, unless its `year` is a period (see below). `migration_rate` is per
#' person and year.
#'
#' [read_age_table()], [read_hmd()] and [read_wpp()] make these tables from files, and [regroup_ages()] changes their
#' age groups.
#'
#' One table can stand for several. A wide one with `Age`, `NFx`, `LFx`, `Fx` and optionally `NMx` and `LMx`, like
#' [sweden1993], holds the women's and men's population and `Lx`, and fertility. A long one, like [westlands2010],
#' has mortality, `fx` and optionally migration beside `population`. A table passed beside either replaces that part.
#'
#' @section Tables by age reached:
#' Many statistical offices give rates by the *age reached*: the age group that a cohort is in at the end of a step,
#' which is 0 for those born in it. Mortality, fertility, migration and transitions may have `age_reached` in place of
#' `age`, each table for itself. Where a table has both, `age` is used. The two lie half a step apart, so never rename
#' one to the other.
#'
#' Such mortality has `sx`, the share of the cohort that survives the step, or else `qx`, the share that dies in it. It
#' must have exactly the population's age groups. The last row is for all who are in the open group at the end. A
#' projection uses every value as it stands, even 0 or 1, and none may be missing. Life expectancy comes from the
#' cumulated survival; for that, an open group above age 95 without deaths takes the last mortality before it.
#'
#' Fertility and migration may cover fewer ages, or wider groups. Groups narrower than the population's give a warning,
#' because an age reached in one year is not an age reached in five.
#'
#' | Function | With a table by `age_reached` |
#' | --- | --- |
#' | [project_ccm()], [project_multistate()], [simulate_ccm()], [leslie_matrix()] | Uses it as it is |
#' | [read_age_table()], [regroup_ages()], [scale_fertility()], [plot_lexis()] | Keeps `age_reached` |
#' | [life_table()], [scale_mortality()] | Returns a table by `age` |
#' | [ccm_worksheet()] | Takes mortality, and refuses fertility |
#' | The fits, [graduate()], and whatever needs a population | Refuses it |
#'
#' @section Gross flows:
#' `immigration` and `emigration` count those who arrive and those who leave in one step, and `emigration_rate` is per
#' person and year. None may be negative, and one that is absent counts as 0. The count and the rate of emigrants add
#' up. A rate that would take more than everybody, which is one above 0.2 in steps of five years, is an error. Periods,
#' and tables without `age` or `sex`, follow the rules of net migration. The projection and its [indicators()] then
#' have `immigration` and `emigration` beside `migration`.
#'
#' Gross flows are read only where the table has neither `migration` nor `migration_rate`. Beside those they are left
#' unread, with a warning if they say something else. [fit_block_bootstrap()] takes net migration only.
#'
#' @section Ages, sexes and years:
#' `age` is a group's lower bound, as a number or a label such as `"05-09"` or `"85+"`. The last group is open, so
#' shorten a table with [regroup_ages()] and never with a filter, which would give the oldest the death rate of younger
#' people. An otherwise even run of numbers that skips a step is taken for a missing row; labels can say that a group
#' really is wider. [parse_age()] lists the labels that can be read.
#' [extend_ages()] carries mortality or a population to a higher open age.
#'
#' `sex` is any usual spelling, such as `F`, `Female` or `women`, in the languages of [parse_age()]. Numeric codes
#' are refused, because offices disagree on them; so is `M` beside `H` or `V`, where it may stand for *mujer*.
#' Rows for both sexes together are dropped where the two sexes are there too; alone they are kept as
#' `total`, which every method but the cohort-component one accepts.
#'
#' A column `gender` that holds such spellings is read as `sex` where there is no `sex`. If `by` names it, it is a key
#' instead. Each gender is then a population with its own mothers, so the methods that work out births warn.
#'
#' `year` in a rate table is when its rates start to hold; they hold until the next year that the table has for that
#' key. Without `year` they are constant. Only the keys and years that a call uses are checked for bad values.
#' In a projection, the flows of a `year` are those of the step that ended in it.
#'
#' [read_age_table()] reads a date as its year. Where a population's dates mix 1 January and 31 December, it counts
#' 31 December as the 1 January after it, so that 1 January 2015 and 31 December 2019 are five years apart. It cannot
#' do that for tables that you read separately and then combine.
#'
#' @section Periods:
#' The `year` of migrants or `moves` may be a period, such as `"2020-2025"` or `"2020/21"`, which says how long the
#' counts took. They are then scaled to the step: 500 migrants in each of `"2020-2025"` and `"2025-2030"` are 100
#' in a step of one year. Counts under a bare year, or without `year`, are those of one step. A period of rates counts
#' as its first year. [project_ccm()] says when a period includes its last year, and warns where that is in doubt.
#'
#' @section Keys:
#' Keys tell populations apart: country, area, scenario. They are the columns named in `by`, else the groups of a
#' grouped data frame and the keys that a result remembers. `year`, `sex` and `age` never need naming. A forgotten key
#' is an error when cells repeat. When each year or each table is of another area, a warning or a message names the
#' column, provided that it holds text or has a name such as `area` or `region_code`.
#'
#' A table that lacks a key is shared by all its values, so `by = c(country, scenario)` runs every scenario of a
#' fertility table for every country of the population. A country that only the rate tables have is skipped. One that
#' a rate table lacks is an error, and so are repeated cells. Migration counts are never divided among the values of a
#' key that they lack: each gets them in full, and a message says so.
#'
#' The key `.sim` names the trajectories of rates from `simulate()`, which [simulate_ccm()] summarises.
#'
#' @section Results:
#' Results have the keys first, with their types, and are sorted by keys, `year`, `sex` and `age`. Text sorts by
#' character code, the same in every locale. `year` and `age` are integers and `sex` is a factor. Results are plain R
#' data.
#'
#' @section What a result remembers:
#' Besides its columns, a result remembers:
#'
#' * Its keys, so that `by` is said once.
#' * That the last age group of migration or moves is open, although `"65+"` has become 65. This lasts from the readers
#'   through [regroup_ages()] and the forecasts of [fit_block_bootstrap()], so that people above that age move too.
#' * The periods of its counts, although `"2020-2025"` has become 2020. Do not scale such counts to the step yourself.
#' * That it was made by `residual_migration(method = "end")`. A projection then takes `migration_timing = "end"` by
#'   itself, and `"even"` for the recommended `method = "cohort"`. If you name the other timing, that one is used, with
#'   a warning.
#'
#' | From | These keep it | These lose it |
#' | --- | --- | --- |
#' | base R | `[`, `$<-`, `subset()`, `saveRDS()` | `data.frame()`, `transform()`, `merge()`, `cbind()`, `aggregate()` |
#' | dplyr | `filter()`, `mutate()`, `select()`, `summarise()`, `reframe()` and the like | `group_modify()` |
#' | tidyr | `pivot_longer()`, `pivot_wider()`, `gather()`, `spread()` | `nest()` with `unnest()` |
#' | tidyr | `complete()`, `separate()`, `unite()`, `fill()`, `drop_na()` | `expand()`, `expand_grid()`, `crossing()` |
#'
#' Joins, `bind_rows()` and `rbind()` keep only what their first table remembers, and a text file keeps none of it.
#' After such a loss, name `by` and `migration_timing` yourself, and write open groups and periods into `age` and
#' `year` again.
#'
#' @section Implausible figures:
#' A wrong unit or a wrong column can leave every cell possible, and yet describe no population that ever lived. So the
#' functions that estimate or project also judge what their tables imply:
#'
#' | Table | What is judged |
#' | --- | --- |
#' | mortality | Life expectancy at birth and in the open group, and the survival of newborns |
#' | fertility | The total fertility rate (TFR), the mean age of mothers, and the sex ratio at birth |
#' | migration | Net migrants per person and year, in a projection |
#' | population | Growth from one date to the next, and the size of an early open group |
#'
#' They also look for a column that has the shape of another, such as `lx` named `Lx` or `qx` named `mx`, for a total
#' among the ages, and for rates whose years all lie over a century before the launch. A warning of class
#' `cohortcast_warning_implausible` gives the figure, the place and the likely slips. An open group that looks cut off
#' by a filter gets a message. The check never changes a result.
#'
#' The bounds lie outside what real populations show: the UN's countries from 1950 to 2100, Sweden since 1751, and
#' counties and districts. They are in `system.file("plausible-bounds.csv", package = "cohortcast")`, beside the range
#' that was observed. For made-up cases, `options(cohortcast.check_plausibility = FALSE)` turns the whole check off.
#' Impossible values, such as negative counts, remain errors.
#'
#' A slip that gives the figures of some real population cannot be detected. Shares of the TFR in five-year groups,
#' given as `fx`, imply a TFR of 5, and rates that count only daughters imply half of the true TFR. Both pass. The check
#' also passes over most rates from fewer than 100 `births` or `deaths`, and the growth of places under 100 people.
#' Among trajectories under `.sim`, a figure must be beyond the bounds in most, and their migration is not judged.
#'
#' @section Conditions:
#' Errors, warnings and messages inherit from `cohortcast_error`, `cohortcast_warning` and `cohortcast_message`. Each
#' names the argument, the first offending cells, the cause and what to do.
#'
#' @name cohortcast-tables
NULL
