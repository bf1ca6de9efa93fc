# Conditions take finished strings and never a template, so that users' text stays text. The first string is the
# headline; those named `x` give the facts, and those named `i` the remedy.

stop_input <- function(class, ..., parent = NULL) {
  rlang::abort(c(...), class = condition_class("error", class), call = user_call(), parent = parent)
}

warn_input <- function(class, ...) {
  rlang::warn(c(...), class = condition_class("warning", class))
}

inform_input <- function(class, ...) {
  rlang::inform(c(...), class = condition_class("message", class))
}

condition_class <- function(kind, class) {
  paste0("cohortcast_", kind, c(paste0("_", class), ""))
}

# The frame of the function that the user typed: the outermost of ours among the callers.
user_call <- function() {
  parents <- sys.parents()
  frame <- sys.nframe()
  found <- NULL
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), environment(user_call))) {
      found <- sys.frame(frame)
    }
    frame <- if (parents[[frame]] > 0 && parents[[frame]] < frame) parents[[frame]] else frame_that_made(frame)
  }
  found
}

# A handler of conditions has no caller, so the search goes on from the function in which it was written.
frame_that_made <- function(frame) {
  home <- environment(sys.function(frame))
  Position(function(earlier) identical(earlier, home), sys.frames()[seq_len(frame - 1)], nomatch = 0)
}

# Lists the first few of `total` things as `x` bullets.
bullets <- function(lines, total = length(lines), shown = 3) {
  lines <- utils::head(lines, shown)
  if (total > length(lines)) {
    lines <- c(lines, sprintf("... and %s more", format_count(total - length(lines))))
  }
  rlang::set_names(paste0(lines, "."), rep("x", length(lines)))
}

# Names cells, as in `area "North", male, age 85, in 2030`. Any part may be absent.
describe_cells <- function(keys = NULL, year = NULL, sex = NULL, age = NULL, reached = FALSE) {
  parts <- c(
    unname(Map(function(name, value) paste(valid_text(name), format_value(value)), names(keys), keys)),
    list(
      if (is.numeric(sex)) sex_levels[sex] else as.character(sex),
      if (!is.null(age)) ifelse(age < 0, "birth", paste(if (isTRUE(reached)) "age reached" else "age", age))
    )
  )
  parts <- parts[lengths(parts) > 0]
  if (length(year) > 0) {
    parts <- c(parts, list(paste(if (length(parts) > 0) "in" else "year", year)))
  }
  if (length(parts) == 0) "the table" else do.call(paste, c(parts, sep = ", "))
}

# A file read in the wrong encoding leaves bytes on which R's string functions stop. They become "<e9>".
valid_text <- function(x) {
  text <- iconv(enc2utf8(as.character(x)), "UTF-8", "UTF-8", sub = "byte")
  # Some iconv() let through code points beyond Unicode's last.
  is_left <- !validUTF8(text)
  if (any(is_left)) {
    text[is_left] <- iconv(text[is_left], "latin1", "ASCII", sub = "byte")
  }
  text
}

format_value <- function(x) {
  if (is.character(x) || is.factor(x)) {
    ifelse(is.na(x), "NA", paste0("\"", gsub("[[:cntrl:]]", " ", valid_text(x)), "\""))
  } else if (is.numeric(x) && !is.object(x)) {
    vapply(x, format, "", digits = 7, scientific = 8)
  } else {
    format(x)
  }
}

# What an argument is, for "must be ..., not ...".
describe_object <- function(x) {
  if (is.null(x)) {
    "`NULL`"
  } else if (is.atomic(x) && length(x) == 1) {
    format_value(x)
  } else if (is.data.frame(x)) {
    "a data frame"
  } else if (is.vector(x)) {
    sprintf("a %s of length %d", if (is.list(x)) "list" else paste(mode(x), "vector"), length(x))
  } else {
    sprintf("an object of class <%s>", class(x)[[1]])
  }
}

backtick <- function(names) {
  paste0("`", valid_text(names), "`")
}

enumerate <- function(words, last = "and", shown = 8) {
  if (length(words) > shown) {
    words <- c(words[seq_len(shown - 1)], sprintf("%s more", format_count(length(words) - shown + 1)))
  }
  n <- length(words)
  if (n < 2) paste(words, collapse = "") else paste(paste(words[-n], collapse = ", "), last, words[[n]])
}

count_of <- function(n, thing, things = paste0(thing, "s")) {
  paste(format_count(n), if (n == 1) thing else things)
}

format_count <- function(n) {
  format(n, big.mark = ",", decimal.mark = ".", scientific = 12, trim = TRUE)
}

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), units = "auto", standard = "IEC")
}

# Bullets for the first few `rows` of `keys`. `facts` follow their names, and need be given only for the first three.
key_bullets <- function(keys, rows, facts, year = NULL) {
  where <- describe_cells(vctrs::vec_slice(keys, utils::head(rows, 3)), utils::head(year, 3))
  bullets(paste0("For ", where, ": ", utils::head(facts, 3)), length(rows))
}

# An error about `rows` of `keys`. It carries them all as `keys`, so that a script can set them aside.
stop_keys <- function(class, headline, keys, rows, facts, remedy, year = NULL) {
  error <- rlang::catch_cnd(stop_input(class, headline, key_bullets(keys, rows, facts, year), i = remedy), "error")
  error$keys <- new_keyed_table(vctrs::vec_slice(keys, unique(rows)), names(keys), length(unique(rows)))
  stop(error)
}
