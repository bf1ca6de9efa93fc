# Reads what the titles and the sheet's name say of the whole table.

# Adds what holds for the whole table: from an argument, else from the titles.
add_stated <- function(long, titles, settings) {
  found <- list(year = year_in_titles(titles), sex = if (!long$value %in% c("fx", "births")) sex_in_titles(titles))
  for (role in c("year", "sex")) {
    column <- paste0(".", role)
    stated <- settings[[role]]
    if (!is.null(long$cells[[column]]) && any(!is.na(stated))) {
      fact <- sprintf("`%1$s` is only for a file that does not give the %1$s, but this file gives it.", role)
      stop_layout(long$name, fact, sprintf("Leave `%s` out, and filter the result.", role), "argument")
    }
    label <- stated %||% found[[role]] %||% NA
    if (is.null(long$cells[[column]]) && !is.na(label)) {
      long$cells[[column]] <- relabel(rep.int(1L, nrow(long$cells)), as.character(label))
      note <- sprintf("From the title or the sheet's name: `%s` is %s.", role, label)
      long$notes <- c(long$notes, if (is.null(stated)) note)
    }
  }
  long$day <- setdiff(turn_of_year(titles), NA)
  long
}

# The lines that describe the numbers, and not the file's making.
describing_titles <- function(block) {
  titles <- c(block[["sheet"]], block$titles)
  titles[!mentions(titles, "note_word")]
}

# The one sex that the titles name. Short words are ignored, so that "Isle of Man" is not read as male.
sex_in_titles <- function(titles) {
  for (title in titles) {
    words <- strsplit(heading_words(title), " ")[[1]]
    sexes <- intersect(match_sex(words[nchar(words) > 3 | words == "men"]), each_sex)
    if (length(sexes) == 1) {
      return(sex_levels[[sexes]])
    }
    if (length(sexes) == 2) {
      return(NULL)
    }
    if (grepl("both sexes", heading_words(title), fixed = TRUE) || is_named(sub(".* - ", "", title), "persons")) {
      return("total")
    }
  }
}

# A sheet's name or first line that is just a year or a period, or else the one year that the lines on the subject name.
year_in_titles <- function(titles) {
  if (length(titles) > 0 && grepl(sprintf("^%s$", year_or_period), titles[[1]], perl = TRUE)) {
    return(titles[[1]])
  }
  titles <- titles[!is.na(find_measure(titles)) | mentions(titles, role_meanings) | is_date_label(titles)]
  titles <- titles[!mentions(titles, "birth_word")]
  years <- unique(unlist(regmatches(titles, gregexpr(year_pattern, titles, perl = TRUE))))
  if (length(years) == 1) years
}
