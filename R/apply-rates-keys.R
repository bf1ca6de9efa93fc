# Finds the keys of `apply_rates()`, among them those that only `rates` has, such as the type of household.

find_rate_keys <- function(by, projection, rates) {
  reserved <- c("rate", "count")
  tables <- list(projection, rates)
  named <- select_columns(by, tables, "by")
  chosen <- if (any(has_columns(projection, as.character(named)))) named else c(known_keys(projection), named)
  shared <- setdiff(shared_labels(rates, projection), reserved)
  # A shared column that does not tell rates apart, such as `source`, must not have to match.
  varies <- vapply(.subset(rates, shared), vctrs::vec_unique_count, 1L) > 1
  is_area <- grepl(area_pattern, fold_case(shared))
  shared <- shared[(varies | is_area) & !fold_case(shared) %in% "gender"]
  shared <- union(shared[grepl(area_pattern, fold_case(shared))], keys_needed(rates, chosen, shared))
  keys <- c(chosen, known_keys(rates), if (is.null(named) || !any(has_columns(projection, named))) shared)
  own <- own_rate_keys(rates, projection, as.character(keys))
  check_not_renamed(rates, projection, setdiff(c(own, known_keys(rates)), named), as.character(keys))
  find_keys(rlang::quo(!!as.character(c(keys, own))), tables, reserved)
}

# The columns of labels, unknown to the projection, that tell the rates apart.
own_rate_keys <- function(rates, projection, keys) {
  labels <- shared_labels(rates, rates)
  folded <- fold_case(labels)
  labels <- labels[!has_columns(projection, labels) & !folded %in% c("rate", "count", "gender", fold_case(keys))]
  is_text <- vapply(.subset(rates, labels), function(x) is.character(x) || is.factor(x), TRUE)
  # Years or sexes under another name, and numbers that may be counts, are left to the error about repeated rows.
  is_other <- grepl("^(time|period|date|yr)|year", fold_case(labels)) |
    vapply(labels, function(name) stands_for_sex(rates[[name]], name), TRUE)
  is_count <- !is_text & vapply(.subset(rates, labels), vctrs::vec_unique_count, 1L) > row_count(rates) / 2
  needed <- keys_needed(rates, keys, c(labels[is_text & !is_other], labels[!is_text & !is_other & !is_count]))
  # Kinds with ages of their own, such as levels of school, repeat no cell.
  kinds <- labels[is_text & grepl("(^|[_. ])(type|kind|level|stage|category|school|service)$", fold_case(labels))]
  has_labels <- !is.numeric(.subset2(rates, find_columns(rates, age_column_name(rates), "rates")))
  if (length(needed) == 0 && has_labels) kinds else needed
}

# Areas under another name would give every area the rates of all the others too.
check_not_renamed <- function(rates, projection, own, keys) {
  theirs <- keys[has_columns(projection, keys) & !has_columns(rates, keys)]
  for (name in own[!has_columns(projection, own)]) {
    values <- as.character(unique(rates[[name]]))
    is_area <- grepl(area_pattern, gsub("[ .]", "_", fold_case(name)))
    is_alike <- function(key) !is.numeric(rates[[name]]) && any(values %in% as.character(unique(projection[[key]])))
    twin <- Find(is_alike, theirs)
    if (is_area || !is.null(twin)) {
      stop_input(
        "column", sprintf("`rates` differ by %s, which `projection` does not have.", backtick(name)),
        i = if (is.null(twin)) {
          "If it names the projection's areas, give the column one name in both tables, or keep one area's rates."
        } else {
          sprintf("If it is the projection's %s, give it that name.", backtick(twin))
        },
        i = sprintf("To apply each of its sets of rates to every population, name %s in `by`.", backtick(name))
      )
    }
  }
}

# Areas may well have different schools, but a lost type of household would lower their totals unseen.
inform_if_own_keys_differ <- function(joined, people) {
  own <- setdiff(names(joined$keys), names(people$keys))
  if (length(own) == 0) {
    return(invisible())
  }
  n_kinds <- vctrs::vec_unique_count(joined$keys[own])
  found <- tabulate(joined$units$projection, row_count(people$keys))
  short <- which(found < n_kinds)
  if (length(short) > 0) {
    inform_input(
      "rates_absent",
      sprintf("`rates` lacks some values of %s for some populations, so those rates are 0.", enumerate(backtick(own))),
      key_bullets(people$keys, short, sprintf("it has %d of %d", found[short], n_kinds))
    )
  }
}
