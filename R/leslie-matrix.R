#' The Leslie matrix of a population
#'
#' Writes one step of [project_ccm()], without migration, as a matrix. Multiplying the matrix by a population, as in
#' `leslie %*% population`, gives the population one step later. A step lasts as many years as the age groups are wide.
#'
#' The first row holds the *birth coefficients*: the children who are alive at the end of the step, per woman in each
#' age group at its start. Just below the diagonal are the *survival ratios*: the share of each group that survives into
#' the next. The bottom right corner holds the survival ratio of the *open group*, the last age group, which has no
#' upper limit. Children are counted in the women's columns, so the first row of the matrix for men is all zeros. With
#' `sex = "both"`, the rows and columns for women come first, and those for men follow.
#'
#' Let the groups be `n` years wide. `L(x)` is the life table's person-years in the group from age `x`, `l0` is its
#' radix, `F(x)` is the fertility rate, and `srb` is the number of boys born per girl. For women, the survival ratio is
#' `s(x) = L(x+n) / L(x)`, and the birth coefficient is `b(x) = L(0) / (2 l0) (F(x) + s(x) F(x+n)) / (1 + srb)`. The
#' open group, from age `w`, and the group before it share the survival ratio `L(w) / (L(w-n) + L(w))`.
#'
#' @param mortality A data frame with the mortality of one population, as for [project_ccm()]. It may hold `fx` too, as
#'   [sweden1993] does.
#' @param fertility A data frame as for [project_ccm()]. It is not needed for `sex = "male"`.
#' @param sex A string that says whom the matrix is for: `"female"`, `"male"` or `"both"`.
#' @param width A whole number: the width of the age groups and the length of the step, in years. The default is the
#'   width of the groups in `mortality`, with ages 0 and 1-4 merged.
#' @param year A whole number: the year in which the step starts. It is needed only if the rates change over time.
#' @inheritParams project_ccm
#' @return A numeric matrix whose row and column names are the age groups. With `sex = "both"`, each name starts with
#'   the sex.
#' @references Leslie, P. H. (1945). On the use of matrices in certain population mathematics. *Biometrika*, 33,
#'   183-212.
#' @seealso [birth_coefficients()] for the first row, and [stable_population()] for the population that these rates lead
#'   to in the long run.
#' @examples
#' leslie <- leslie_matrix(sweden1993)
#' round(leslie[1:5, 1:5], 4)
#' leslie %*% sweden1993$NFx
#' @export
leslie_matrix <- function(mortality, fertility = NULL, ..., sex = c("female", "male", "both"), width = NULL,
                          year = NULL, srb = 1.05, radix = NULL) {
  check_no_dots(...)
  sex <- check_choice(sex, c("female", "male", "both"))
  sexes <- switch(sex, female = sex_female, male = sex_male, both = each_sex)
  components <- gather_components(mortality, "mortality", list(mortality = mortality, fertility = fertility))
  if (sex == "male") {
    components$data$fertility <- NULL
  } else {
    require_component(components, "fertility")
  }
  rates <- rlang::try_fetch(
    as_rates(components, character(), srb, radix),
    cohortcast_error_repeated = function(error) {
      # There is no `by` here, so the advice to use it is left out.
      facts <- sub(" Use `by = .*", "", c(error$message, error$body))
      stop_input("repeated", facts, i = "A matrix is for one population. Filter the tables to one first.")
    }
  )
  inform_if_areas_differ(rates)
  year <- if (is.null(year)) only_year(rates) else check_whole(year)
  units <- lapply(rates, function(table) 1L)
  grid <- check_no_gaps(keep_years_in_force(keep_sexes(rates$mortality, sexes), 1L, new_span(year, year + 1L)))
  width <- if (is.null(width)) suppressMessages(common_width(grid)) else check_whole(width, min = 1, max = max_age)
  n_groups <- max(min(last_ages(grid)) %/% width + 1L, 2L)
  span <- new_span(year, year + width, sexes, width, open_age = (n_groups - 1L) * width)
  rates <- check_rates(rates, units, span)

  input <- c(rates, list(sexes = as.list(sex_levels[sexes]), width = width, groups = n_groups, year = year))
  labels <- as.character(age_labels((seq_len(n_groups) - 1L) * width))
  labels <- if (sex == "both") paste(rep(sex_levels[sexes], each = n_groups), labels) else labels
  matrix(call_engine(rs_leslie_matrix, input, explain_rates(rates)), length(labels), dimnames = list(labels, labels))
}

only_year <- function(rates) {
  years <- lapply(rates, function(table) unique(table$schedules$year))
  changing <- match(TRUE, lengths(years) > 1)
  if (!is.na(changing)) {
    stop_input(
      "year",
      sprintf("`%s` has rates for several years: %s.", rates[[changing]]$arg, enumerate(years[[changing]], shown = 6)),
      i = "Choose one with `year`."
    )
  }
  max(unlist(years) %||% 0L)
}
