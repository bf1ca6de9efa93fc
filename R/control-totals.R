#' Make a projection meet known births, deaths and totals
#'
#' A *control* is a known or planned total that a projection must meet, such as last year's registered births or the
#' population of a housing plan. [project_ccm()] and [project_multistate()] take a table of them as `controls`. Your
#' rates then supply only the pattern by age, and the controls set the level.
#'
#' A *step* is the time from one projected date to the next. All the controls of a step are met together, during that
#' step, with a relative error below `1e-9`. So the next step starts from the controlled population, and in every row
#' the births, deaths and migration still add up to the change in the cohort.
#'
#' @section How each figure is met:
#' * `births`: the fertility rates `fx` of all ages are multiplied by one factor. If you give the births of both girls
#'   and boys, they also set the sex ratio at birth. The births of one sex alone leave that ratio unchanged.
#' * `deaths`: all survival ratios, including that of the newborns, are raised to the same power. If the deaths are
#'   given by sex, each sex has its own power.
#' * `population`: extra net migrants are added to those in `migration`. They move, give birth and die as other migrants
#'   do. If the step has `immigration`, they have its ages and sexes. Otherwise their ages follow
#'   [migration_schedule()], and for a total of both sexes, half of them are women. They are included in the result's
#'   `migration`. If the result has `immigration` and `emigration`, a gain is also included in the first and a loss in
#'   the second. A loss never removes more people of an age and sex than there are; the other groups lose more instead.
#'   The total includes any `special` population.
#'
#' If no factor, power or migration can give a figure, the call stops with an error of class
#' `cohortcast_error_controls`. This happens, for example, if there are to be births but there are no women of
#' childbearing age. A step with controls is calculated many times over, so it takes longer than one without.
#'
#' @section Years:
#' A row applies only to its own `year`. Write `NA` for a figure that is not to be controlled. A 0 means that there are
#' none.
#'
#' * `births` and `deaths` are those of the whole step that **starts** in `year`. With five-year age groups, give the
#'   events of five years, and label them with the first year or with a period such as `"2020-2025"`. A year that lies
#'   inside a step is an error. A projection and its [indicators()] label events with the year in which the step ends,
#'   so to use those as controls, first subtract the length of a step from their `year`.
#' * `population` is the total at the date `year`. A total for a date inside a step cannot be met. It is ignored, with a
#'   message, if there is also a total for the end of that step. Otherwise it is an error.
#' * The population that the projection starts from is never changed, and you get a warning if its control differs from
#'   it. Use [constrain_to()] to adjust it beforehand.
#' * Years outside the projection are not used. You get a warning if all the years are outside it.
#'
#' @section Keys and sexes:
#' *Keys* are the columns that tell populations apart, such as an area or a scenario; see [cohortcast-tables].
#'
#' * A population that has no row in `controls` is projected without controls.
#' * If `controls` lacks a key that `population` has, such as the area or the state, each figure is the **sum** over
#'   that key. All the areas then share one factor for births and one power for deaths. Extra migrants are divided among
#'   the areas as the step's immigrants are. If there are no immigrants, they are divided in proportion to the areas'
#'   populations at the start of the step, not counting any `special` population.
#' * If `controls` and `population` both lack a key, such as a scenario of fertility, each scenario meets every figure.
#' * If only `controls` has a key, and `by` names it, each of its values becomes a scenario.
#' * Without `sex`, a figure is for everybody who is projected. So if only women are projected, `births` counts girls.
#'   With `sex`, you may give rows for `"total"` as well as for `"female"` and `"male"`, but they must agree.
#' * In [project_multistate()], the `births` of a state are counted by the child's state, as they are in the result.
#'
#' @examples
#' # Roll a census forward on registered events.
#' # The counts are made up, and each is that of five years.
#' registered <- data.frame(
#'   year = c(1993, 1998), births = c(510000, 455000), deaths = c(475000, 470000)
#' )
#' rolled <- project_ccm(sweden1993, start = 1993, to = 2003, controls = registered)
#' indicators(rolled)[c("year", "population", "births", "deaths")]
#'
#' # Follow two made-up housing plans. `migration` shows how many must move in to fill the dwellings.
#' plans <- data.frame(
#'   plan = rep(c("modest", "ambitious"), each = 2),
#'   year = c(1998, 2003),
#'   dwellings = c(4.1e6, 4.2e6, 4.2e6, 4.4e6)
#' )
#' plans$population <- 2.2 * plans$dwellings
#' housed <- project_ccm(sweden1993, start = 1993, to = 2003, by = plan, controls = plans)
#' indicators(housed)[c("plan", "year", "population", "migration")]
#' @name control-totals
NULL
