#' One projection step as a worksheet
#'
#' Makes an exercise in the cohort-component method, with its answers. It projects one population by one step, without
#' migration, and returns a wide table like [sweden1993] with every column that a student works out by hand. Hand out
#' the given columns, and use the worked columns to mark the answers.
#'
#' You can use any tables that [project_ccm()] takes, and their age groups are matched to the population's in the same
#' way. The result equals that of `project_ccm(open_group = "pooled")` without migration. It can differ from that of the
#' default, `open_group = "auto"`: see the section on the open age group.
#'
#' In the names of the columns, `F` stands for females and `M` for males, except that `Fx` alone is fertility. The age
#' groups are `n` years wide, and the step lasts `n` years. `NF'(x)` is the number of women at the end of the step.
#'
#' | Columns | Given or worked | Meaning |
#' | --- | --- | --- |
#' | `Age`, `AgeGroup` | given | The group's lower bound, and its label |
#' | `NFx`, `NMx` | given | Women and men at the start |
#' | `LFx`, `LMx` | given | The life table's person-years, per 100,000 births whatever the radix of `mortality` |
#' | `Fx`, `srb` | given | Births per woman per year, and boys born per girl |
#' | `sFx`, `sMx` | worked | Survival ratios, `L(x+n) / L(x)` |
#' | `NFx5`, `NMx5` | worked | Women and men at the end. The names end in 5 whatever `n` is. |
#' | `Bx` | worked | Births of both sexes, `n F(x) (NF(x) + NF'(x)) / 2` |
#' | `bFx`, `bMx` | worked | Girls and boys in the first group at the end, per woman: see [birth_coefficients()] |
#'
#' The survival ratio of the last group, which starts at age `w`, is `NA`. That of the group before it is
#' `L(w) / (L(w-n) + L(w))`, and applies to both groups.
#'
#' `LFx` and `LMx` are the person-years that the step's survival ratios imply. If `mortality` has a column `sx` that
#' gives the last group its own ratio, the worksheet keeps the last two ratios as they are given. If the last group's
#' ratio is 1, nobody in it ever dies, so there is no life table and the person-years are `NA`.
#'
#' @section The open age group:
#' The last age group, such as 85 and over, is called open because it has no upper limit. The worksheet's life table
#' ends with that group, so the last two groups are pooled: they are added up and survive with one ratio.
#'
#' The life table in `mortality` may go further, as those of the Human Mortality Database do. By default,
#' [project_ccm()] then gives each of the two groups its own survival ratio, and so finds a different number of people
#' in the open group. A message says when this is the case. Give `open_group = "pooled"` to `project_ccm()` to get the
#' worksheet's numbers. `vignette("cohort-component")` explains both rules.
#'
#' @inheritParams project_ccm
#' @param by The *keys*, or columns that tell populations apart, as for [project_ccm()]. There must be only one
#'   population. Use keys to pick out its rates from tables that hold the rates of many.
#' @return A tibble with a row for each age group and the columns above. If the population has only women, there are no
#'   columns for men. The table is in the wide *lecture layout* that [cohortcast-tables] describes, so you can pass it
#'   to [project_ccm()].
#' @inherit project_ccm references
#' @seealso [survival_ratios()] for the function behind each column, and `vignette("cohort-component")` for the lesson.
#' @examples
#' ccm_worksheet(sweden1993)
#'
#' # An exercise on a made-up country, and its answers.
#' sheet <- ccm_worksheet(westlands2010[c("age", "population", "Lx", "fx")], srb = 1.04)
#' sheet[c("AgeGroup", "NFx", "LFx", "Fx")]
#' sheet[c("AgeGroup", "sFx", "NFx5", "Bx", "bFx")]
#' @export
ccm_worksheet <- function(population, mortality = NULL, fertility = NULL, ..., start = NULL, by = NULL, srb = 1.05,
                          radix = NULL) {
  check_no_dots(...)
  components <- without_migration(gather_ccm(population, mortality, fertility, NULL))
  keys <- find_keys(rlang::enquo(by), c(list(population), components$data))

  launch <- as_launch(population, keys, start, to = NULL, steps = 1, steps_given = FALSE)
  rates <- as_rates(components, keys, srb, radix, reached = "mortality")
  joined <- join_keys(c(list(population = launch$table), rates), keys)
  check_one_population(joined$keys)
  plan <- plan_ccm(launch, rates, joined, ccm_settings("end", FALSE, "pooled"), n_columns = 7)
  step <- call_engine(rs_step_inputs, plan$input, plan$explain)
  inform_of_pooling(step, plan)
  fill_worksheet(step, launch$width)
}

# A teacher who checks the worksheet against `project_ccm()` needs to know why the last row differs.
inform_of_pooling <- function(pooled, plan) {
  plan$input$settings$open_group <- "auto"
  by_default <- call_engine(rs_step_inputs, plan$input, plan$explain)
  ratios <- function(step) unlist(lapply(step$sexes, `[[`, "sx"))
  if (!isTRUE(all.equal(ratios(pooled), ratios(by_default), tolerance = 1e-12))) {
    inform_input(
      "open_group_pooled",
      sprintf("At ages %d and over, this worksheet differs from `project_ccm()`.", max(pooled$age)),
      i = "The worksheet gives the last two age groups one survival ratio.",
      i = "`project_ccm()` gives each its own, as `mortality` has older ages.",
      i = "Use `project_ccm(open_group = \"pooled\")` to make the two agree."
    )
  }
}

without_migration <- function(components) {
  if (!is.null(components$data$migration)) {
    inform_input(
      "migration_ignored",
      "A worksheet has no migration, so the migration in `population` is left out.",
      i = "`project_ccm()` includes it."
    )
    components$data$migration <- NULL
  }
  components
}

check_one_population <- function(keys) {
  if (row_count(keys) > 1) {
    stop_input(
      "repeated",
      sprintf("A worksheet is for one population, but the tables hold %s.", format_count(row_count(keys))),
      bullets(paste("One is", describe_cells(utils::head(keys, 3))), row_count(keys)),
      i = "Filter `population` to one population, and the rates to one scenario."
    )
  }
}

fill_worksheet <- function(step, width) {
  women <- work_one_sex(step, sex_female, width)
  men <- if (length(step$sexes) > 1) work_one_sex(step, sex_male, width)
  if (anyNA(c(women$Lx, men$Lx))) {
    inform_input("no_life_table", "Nobody dies in the open age group of `mortality`, so its person-years are `NA`.")
  }
  tibble::tibble(
    Age = step$age, AgeGroup = age_labels(step$age),
    NFx = women$begin, LFx = women$Lx, Fx = step$fx, NMx = men$begin, LMx = men$Lx, srb = step$srb,
    sFx = women$sx, NFx5 = women$end, Bx = births_by_age(step$fx, women$begin, women$end, width), bFx = women$bx,
    sMx = men$sx, bMx = men$bx, NMx5 = men$end
  )
}

work_one_sex <- function(step, sex, width) {
  own <- step$sexes[[sex]]
  mothers <- step$sexes[[1]]
  # Not through `birth_coefficients()`, which takes a very low `L0` for a mistaken radix.
  bx <- call_engine(rs_birth_coefficients, list(
    fx = step$fx, sx = mothers$sx, L0 = width * own$newborn_survival, radix = 1, sex = sex_levels[[sex]], srb = step$srb
  ))
  open <- length(own$sx)
  list(
    begin = own$population,
    # Rounding takes off the noise of multiplying the ratios back, so that a published `Lx` returns as it was.
    Lx = signif(1e5 * own$Lx, 13),
    sx = if (own$sx[[open]] == own$sx[[open - 1]]) replace(own$sx, open, NA) else own$sx,
    bx = bx,
    end = add_newborns(survivors(own$population, own$sx), mothers$population, bx)
  )
}
