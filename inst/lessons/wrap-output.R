# R does not wrap messages and warnings, so the lessons break their long lines to fit the page.
local({
  wrap_line <- function(line) {
    if (nchar(line) <= 76 || !startsWith(line, "#> ")) {
      return(line)
    }
    strwrap(substring(line, 4), width = 74, exdent = 2, prefix = "#> ")
  }
  wrapping <- function(hook) {
    force(hook)
    function(x, options) {
      lines <- unlist(lapply(strsplit(x, "\n", fixed = TRUE)[[1]], wrap_line))
      hook(paste0(lines, "\n", collapse = ""), options)
    }
  }
  knitr::knit_hooks$set(lapply(knitr::knit_hooks$get(c("output", "message", "warning")), wrapping))
})
