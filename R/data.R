#' Sweden in 1993
#'
#' This table holds the population of Sweden in 1993 by sex and five-year age group, with its life tables and
#' fertility rates. It is the textbook example of the cohort-component method. The table is in the lecture layout,
#' which has one row for each age group and separate columns for women and men (see [cohortcast-tables]). This one
#' table can therefore serve as the population, the mortality and the fertility of [project_ccm()].
#'
#' @format A tibble with 18 rows, one for each age group, and 7 columns:
#' \describe{
#'   \item{Age}{Integer. The youngest age in the group. The last group, 85 and over, has no upper limit.}
#'   \item{AgeGroup}{Character. The group's label, from `"00-04"` to `"85+"`.}
#'   \item{NFx}{Double. The number of women.}
#'   \item{LFx}{Double. The person-years of the women's life table: the years that 100,000 newborn girls (the radix)
#'     would live in this age group.}
#'   \item{Fx}{Double. The age-specific fertility rate: births of both sexes per woman per year.}
#'   \item{NMx}{Double. The number of men.}
#'   \item{LMx}{Double. The person-years of the men's life table, also with a radix of 100,000.}
#' }
#' @source Preston, S. H., Heuveline, P. and Guillot, M. (2001). *Demography: Measuring and Modeling Population
#'   Processes*, chapter 6. Oxford: Blackwell.
#' @examples
#' sweden1993
#'
#' # The total fertility rate
#' 5 * sum(sweden1993$Fx)
"sweden1993"

#' The women of "Westlands" in 2010
#'
#' This table is the worked example of a United Nations workshop. It holds the female population of a made-up country
#' by five-year age group, with its mortality, migration and fertility for 2010-2015. Because it has a column for each
#' of these, this one table can serve as all four inputs of [project_ccm()].
#'
#' The workshop assumes a sex ratio at birth of 1.04 boys per girl, and adds the migrants at the end of the five
#' years. It prints a total of 7,632 thousand women for 2015. Its inputs were rounded for publication, and the rounded
#' values in this table give 7,634 thousand.
#'
#' @format A tibble with 18 rows, one for each age group, and 5 columns:
#' \describe{
#'   \item{age}{Integer. The youngest age in the group. The last group, 85 and over, has no upper limit.}
#'   \item{population}{Double. The number of women in 2010, in thousands.}
#'   \item{Lx}{Double. The person-years of the life table: the years that 100,000 newborn girls (the radix) would live
#'     in this age group.}
#'   \item{migration}{Double. Female immigrants minus emigrants over the five years, in thousands.}
#'   \item{fx}{Double. The age-specific fertility rate: births of both sexes per woman per year.}
#' }
#' @source Sawyer, C. and Bassarsky, L. (2016). Overview of projection methods. Session II of the United Nations
#'   *Regional Workshop on the Production of Population Projections*, Addis Ababa, 7-11 March 2016.
#' @examples
#' westlands2010
#'
#' # Life expectancy at birth
#' sum(westlands2010$Lx) / 1e5
"westlands2010"
