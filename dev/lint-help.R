# Checks that every export has a help page with an example, and that _pkgdown.yml lists every page and vignette.
# Also checks that the code which the vignettes show fits their page.

rd_fields <- function(page, tag) {
  fields <- Filter(function(field) identical(attr(field, "Rd_tag"), tag), page)
  vapply(fields, function(field) trimws(paste(unlist(field), collapse = "")), "")
}

listed <- function(part) unlist(lapply(yaml::read_yaml("_pkgdown.yml")[[part]], `[[`, "contents"))

page_width <- 76

# The places of the lines that are too long, in the chunks of R code that a vignette shows.
wide_code <- function(file) {
  lines <- readLines(file, encoding = "UTF-8")
  is_fence <- grepl("^\\s*```", lines)
  last_fence <- c("", lines[is_fence])[cumsum(is_fence) + 1]
  shown <- !is_fence & grepl("```[{ ]?r\\b", last_fence) & !grepl("(echo|include) = FALSE", last_fence)
  sprintf("%s:%d", file, which(shown & nchar(lines) > page_width))
}

pages <- tools::Rd_db(dir = ".")
aliases <- lapply(pages, rd_fields, "\\alias")
topics <- vapply(pages, rd_fields, "", "\\name")
has_example <- vapply(pages, function(page) any(nzchar(rd_fields(page, "\\examples"))), logical(1))

# Other packages' generics are documented there, and their methods with the functions that they serve.
exports <- setdiff(parseNamespaceFile(basename(getwd()), dirname(getwd()))$exports, aliases[["reexports.Rd"]])
vignettes <- tools::file_path_sans_ext(list.files("vignettes", "[.]Rmd$"))
too_wide <- unlist(lapply(sprintf("vignettes/%s.Rmd", vignettes), wide_code))

problems <- c(
  sprintf("%s() has no help page with an example.", setdiff(exports, unlist(aliases[has_example]))),
  sprintf("_pkgdown.yml lacks the help page %s.", setdiff(topics, c(listed("reference"), "reexports"))),
  sprintf("_pkgdown.yml lists %s, which is not the name of a help page.", setdiff(listed("reference"), topics)),
  sprintf("_pkgdown.yml lacks the vignette %s.", setdiff(vignettes, listed("articles"))),
  sprintf("_pkgdown.yml lists %s, which is not a vignette.", setdiff(listed("articles"), vignettes)),
  sprintf("%s has more than %d characters of code, and runs off the page.", too_wide, page_width)
)
writeLines(c(problems, sprintf("The help pages of %d exports have %d problems", length(exports), length(problems))))
quit(status = as.integer(length(problems) > 0))
