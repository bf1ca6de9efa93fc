#' One projection step, column by column
#'
#' These functions work out one step of a cohort-component projection without migration, one column at a time. Use them
#' inside `mutate()` to teach the method or to check it by hand. They call the same code as [project_ccm()].
#'
#' Each vector must hold the age groups of one population, from the youngest to the oldest, and the groups must have
#' equal widths. So first sort your table by age, and group it by area or sex.
#'
#' In the formulas, `n` is the width of the groups, which is also the length of the step in years. `N(x)` and `N'(x)`
#' are the people in the group from age `x` at the start and at the end of the step. `L(x)` is the life table's
#' person-years, `l0` is its radix, and `F(x)` is the fertility rate. The last group starts at age `w`, and is called
#' *open* because it has no upper limit.
#'
#' | Function | Gives | Formula |
#' | --- | --- | --- |
#' | `survival_ratios()` | The share that survives into the next group | `s(x) = L(x+n) / L(x)` |
#' | `survivors()` | The people at the end of the step | `N'(x+n) = N(x) s(x)` |
#' | `births_by_age()` | The births, by the mother's age | `B(x) = n F(x) (N(x) + N'(x)) / 2` |
#' | `birth_coefficients()` | Surviving children per woman | `b(x) = share L(0) / (2 l0) (F(x) + s(x) F(x+n))` |
#' | `add_newborns()` | The survivors, with the first group filled in | `N'(0) = sum(b(x) N(x))` |
#'
#' The last two groups are pooled, which means that they survive together. So `survival_ratios()` gives
#' `s(w-n) = L(w) / (L(w-n) + L(w))` for the group before the open one, and `NA` for the open group. `survivors()` then
#' puts `(N(w-n) + N(w)) s(w-n)` people in the open group. It leaves the first group `NA` until `add_newborns()` fills
#' it in. `births_by_age()` gives 0 wherever `F(x)` is 0.
#'
#' The `share` of births is `1 / (1 + srb)` for girls and `srb / (1 + srb)` for boys. Children of both sexes are born to
#' women, so the coefficients for boys use the women's survival ratios together with the men's `L0`.
#'
#' @param Lx A numeric vector: the life table's person-years in each group.
#' @param population,women Numeric vectors: the number of people, or of women, in each group at the start of the step.
#' @param sx A numeric vector of survival ratios. If the last is `NA`, the last two groups are pooled.
#' @param fx A numeric vector: the births of both sexes per woman per year.
#' @param women_next A numeric vector: the number of women at the end of the step. It may be `NA` where `fx` is 0.
#' @param width A number: the width of the groups in years.
#' @param L0 A number: the `Lx` of the first age group, from the life table of the children's sex.
#' @param sex A string, `"female"` or `"male"`: the children's sex.
#' @param srb A number: the sex ratio at birth, in boys per girl.
#' @param radix A number: the births, `l0`, that the life table starts with.
#' @param survivors A numeric vector from `survivors()`.
#' @param bx A numeric vector from `birth_coefficients()`.
#' @inheritParams project_ccm
#' @return A numeric vector with one value for each age group.
#' @inherit project_ccm references
#' @examplesIf rlang::is_installed("dplyr")
#' sweden1993 |>
#'   dplyr::mutate(
#'     sFx = survival_ratios(LFx),
#'     NFx5 = survivors(NFx, sFx),
#'     Bx = births_by_age(Fx, NFx, NFx5, width = 5),
#'     bFx = birth_coefficients(Fx, sFx, LFx[1], sex = "female"),
#'     NFx5 = add_newborns(NFx5, NFx, bFx),
#'     .keep = "used"
#'   )
#' @export
survival_ratios <- function(Lx) {
  Lx <- check_by_age(Lx, arg = "Lx")
  ratios <- call_engine(rs_survival_ratios, list(Lx = Lx))
  closed <- seq_len(length(Lx) - 1)
  rises <- closed[-1][Lx[closed[-1]] > Lx[closed[-1] - 1]]
  stop_groups(
    "survival", "Lx", "rises, which gives survival above 1,", Lx, rises,
    c(
      "Check that you gave the life table's person-years, and not the population.",
      "Sort by age, group by sex and area, and merge ages 0 and 1-4 first."
    )
  )
  judge_person_years(Lx)
  c(ratios[closed], NA)
}

#' @rdname survival_ratios
#' @export
survivors <- function(population, sx) {
  hint <- "Give all the people at the start of the step first, and their survival ratios second."
  input <- list(population = check_by_age(population, hint = hint), sx = check_ratios(sx, population))
  c(NA, call_engine(rs_survivors, input)[-1])
}

#' @rdname survival_ratios
#' @export
births_by_age <- function(fx, women, women_next, width = 5) {
  is_width_assumed <- missing(width)
  fx <- check_birth_rates(fx)
  input <- list(
    fx = fx,
    begin = check_by_age(women, along = fx, hint = women_at_start),
    end = check_by_age(women_next, along = fx, may_miss = which(fx == 0)),
    width = check_number(width, above = 0)
  )
  youngest <- input$width * (match(TRUE, fx > 0, nomatch = 1L) - 1)
  if (is_width_assumed && youngest >= 50) {
    stop_input(
      "argument",
      sprintf("With the default `width` of %d, the youngest mothers would be %d.", width, youngest),
      i = "Give the width of the age groups: `width = 1` for single years."
    )
  }
  judge_birth_rates(fx, input$width)
  input$end[fx == 0] <- 0
  call_engine(rs_births_by_age, input)
}

#' @rdname survival_ratios
#' @export
birth_coefficients <- function(fx, sx, L0, ..., sex = c("female", "male"), srb = 1.05, radix = 1e5) {
  check_no_dots(...)
  input <- list(
    fx = check_birth_rates(fx),
    sx = check_ratios(sx, fx),
    L0 = check_first_person_years(L0),
    sex = check_choice(sex, c("female", "male")),
    srb = check_srb(srb),
    radix = check_number(radix, above = 0)
  )
  L0 <- input$L0
  radix <- input$radix
  if (L0 <= radix / 2 || L0 > radix * 50) {
    stop_input(
      "argument",
      sprintf("`L0` of %s cannot come from a life table with a `radix` of %s.", format_value(L0), format_value(radix)),
      i = "Set `radix` to the table's `l0`: `L0` is a little less than the radix times the width of the groups."
    )
  }
  judge_birth_rates(input$fx, ceiling(L0 / radix))
  call_engine(rs_birth_coefficients, input)
}

#' @rdname survival_ratios
#' @export
add_newborns <- function(survivors, women, bx) {
  survivors <- check_by_age(survivors, may_miss = 1)
  input <- list(
    women = check_by_age(women, along = survivors, hint = women_at_start),
    bx = check_by_age(bx, along = survivors)
  )
  c(call_engine(rs_newborns, input), survivors[-1])
}

women_at_start <- "Give the women of every age group at the start of the step, not the survivors at its end."

check_first_person_years <- function(L0) {
  check_given(L0, "L0")
  if (is.numeric(L0) && length(L0) > 1) {
    stop_argument("L0", "one number", L0, i = "Give only the person-years of the first age group, as in `LFx[1]`.")
  }
  check_number(L0, min = 0)
}

check_by_age <- function(x, along = x, may_miss = NULL, arg = rlang::caller_arg(x), hint = NULL) {
  check_given(x, arg)
  if (!is.numeric(x) || length(x) < 2 || length(x) != length(along)) {
    n <- if (length(along) < 2 || identical(x, along)) "two or more" else length(along)
    stop_argument(arg, sprintf("a numeric vector with one value for each of %s age groups", n), x)
  }
  force(arg)
  x <- plain_numbers(x)
  is_bad <- !is.finite(x) | x < 0
  is_bad[may_miss] <- is_bad[may_miss] & !is.na(x[may_miss])
  stop_groups("value", arg, "is missing, infinite or negative", x, which(is_bad), gap_remedy(x, which(is_bad), hint))
  as.double(x)
}

# Survivors lack their first value and survival ratios their last. A gap at one end alone therefore suggests that the
# wrong column was given, and `hint` says which one is wanted.
gap_remedy <- function(x, bad, hint) {
  lacks_one_end <- length(bad) == 1 && bad %in% c(1, length(x)) && is.na(x[[bad]])
  if (lacks_one_end && !is.null(hint)) hint else "Give a number of 0 or more there."
}

check_ratios <- function(sx, along) {
  sx <- check_by_age(sx, along, may_miss = length(sx), arg = "sx")
  stop_groups("survival", "sx", "is above 1", sx, which(sx > 1), "A survival ratio is a share from 0 to 1.")
  sx
}

check_birth_rates <- function(fx) {
  fx <- check_by_age(fx, arg = "fx")
  stop_groups("per_thousand", "fx", "is above 1", fx, which(fx > 1), "If these are per 1,000, divide them by 1000.")
  stop_groups("value", "fx", "is above 0", fx, which(fx[1] > 0), "Start at age 0, where nobody gives birth.")
  fx
}

stop_groups <- function(class, arg, problem, x, groups, remedy) {
  if (length(groups) > 0) {
    shown <- utils::head(groups, 3)
    stop_input(
      class,
      sprintf("`%s` %s in %s.", arg, problem, count_of(length(groups), "age group")),
      bullets(sprintf("Group %d holds %s", shown, format_value(x[shown])), length(groups)),
      rlang::set_names(remedy, rep("i", length(remedy)))
    )
  }
}
