# Users' labels as the text of an exported file.

# Valid UTF-8 in every locale. In the C locale R takes unmarked UTF-8 for unknown bytes, and would write "<c3><a9>".
export_text <- function(x) {
  text <- as.character(if (inherits(x, "integer64")) plain_decimals(plain_numbers(x)) else x)
  if (!l10n_info()[["UTF-8"]]) {
    is_unmarked <- Encoding(text) == "unknown" & validUTF8(text) & is.na(iconv(text, "", "UTF-8"))
    text[is_unmarked] <- iconv(text[is_unmarked], "UTF-8", "UTF-8")
  }
  valid_text(text)
}

# Applies `convert` once to each distinct value of `x`.
convert_distinct <- function(x, convert) {
  id <- vctrs::vec_group_id(x)
  convert(vctrs::vec_slice(x, which(!duplicated(id))))[id]
}

is_plain_number <- function(x) {
  is.numeric(x) && !is.object(x)
}

# Numbers without an exponent, with 15 digits where those give the number back, and else with 17.
plain_decimals <- function(x) {
  x <- as.double(x) + 0
  text <- rep(NA_character_, length(x))
  left <- which(!is.na(x))
  for (digits in c(15L, 17L)) {
    text[left] <- sprintf(paste0("%.", digits, "g"), x[left])
    long <- left[grepl("e", text[left], fixed = TRUE)]
    decimals <- pmax(digits - 1L - as.integer(sub(".*e", "", text[long])), 0L)
    text[long] <- sub("([.][0-9]*[1-9])0+$", "\\1", sprintf("%.*f", decimals, x[long]))
    left <- left[as.double(text[left]) != x[left]]
  }
  text
}
