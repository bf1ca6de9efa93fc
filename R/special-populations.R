#' Special populations: people who keep their ages
#'
#' The argument `special` keeps groups such as students from growing older in a projection. A university town has about
#' the same number of people aged 20 every year, because its students leave and others take their places. An ordinary
#' projection would move that peak up through the ages, and would give the students the town's fertility. The same is
#' true of prisoners, soldiers and the residents of care homes. Such groups are called *special populations*.
#'
#' @section What happens to them:
#' The special population must be included in `population`. It is subtracted, the remaining people are projected, and
#' the special population of each date is added to the result. So your rates, and any migration, must be those of the
#' remaining people.
#'
#' | Function | With `special` |
#' | --- | --- |
#' | [project_ccm()], [project_multistate()], [simulate_ccm()] | They have no births, deaths or changes of state. |
#' | [project_hamilton_perry()] | They are taken out of both censuses before the ratios are worked out. |
#' | [residual_migration()] | It gives the migration of the other people. Project it with the same `special`. |
#'
#' A cohort's *turnover* is its special population at the end of a step of the projection, minus that at the start. The
#' turnover is included in the result's `migration`, so births, deaths and migration still add up to the change in each
#' cohort. If the result has `immigration` and `emigration`, a gain is included in the first and a loss in the second.
#'
#' @section The table:
#' The table has `age`, `sex` and `population`. It needs rows only for the ages, sexes and areas that have such people.
#' If there are several kinds, such as students and soldiers, add up those of the same area, year, sex and age. It is an
#' error if the special population of any such group is larger than its whole population.
#'
#' * **Keys.** Keys are the columns that tell populations apart; see [cohortcast-tables]. The table needs those that
#'   tell the areas or states of `population` apart, and a value that matches no population is an error. If the table
#'   has a column of scenarios, a scenario that it does not mention has no special population. If it has no such column,
#'   it applies to all scenarios. If only `special` has a key, each of its values becomes a scenario.
#' * **Years.** Without `year`, the numbers apply throughout. With `year`, an area's rows for one year replace all its
#'   earlier rows, and apply until the next year given for that area. To close a prison, give a row with 0. The table
#'   must start no later than the first count of the population that is used. An individual area may start later, and
#'   has no special population until then.
#' * **Ages.** Groups that are narrower than the population's are added up. Wider ones, such as `"18-24"`, are divided
#'   evenly over their ages, with a message. A group without an upper limit, such as `"85+"`, must not start below the
#'   population's last group. A plain number usually stands for the population's age group that contains that age. There
#'   are two exceptions. If all the numbers are multiples of 5 and the population has narrower groups, they are read as
#'   the lower bounds of five-year groups. If they are three or more successive multiples of 10, they are read as the
#'   lower bounds of ten-year groups.
#' * **Sexes.** You may leave out `sex` if the population has only one. Rows for a sex that is not projected are not
#'   used.
#'
#' @examples
#' # 40,000 of Sweden's women aged 20-24 are taken to be students from abroad, and 60,000 from 2003.
#' students <- data.frame(
#'   year = c(1993, 2003), sex = "female", age = "20-24", population = c(40000, 60000)
#' )
#' project_ccm(sweden1993, start = 1993, to = 2003, special = students) |>
#'   subset(sex == "female" & age %in% c(20, 25))
#' @name special-populations
NULL
