# Puts an exported file in its place whole, or not at all.

# Returns the extension of `file`, which is one of `extensions`, in lower case and without its dot.
check_export_file <- function(file, extensions, overwrite) {
  check_string(file)
  check_flag(overwrite)
  path <- path.expand(file)
  endings <- paste0(".", extensions)
  if (dir.exists(path)) {
    stop_input(
      "file", sprintf("`file` is a folder: %s.", format_value(file)),
      i = sprintf("Add the name of a file, such as \"projection%s\".", endings[[1]])
    )
  }
  extension <- extensions[endsWith(tolower(valid_text(file)), endings)]
  if (length(extension) == 0) {
    stop_argument("file", paste("a path that ends in", enumerate(format_value(endings), "or")), file)
  }
  if (!dir.exists(dirname(path))) {
    stop_input(
      "file", sprintf("The folder of `file` does not exist: %s.", format_value(dirname(path))),
      i = "Make it with `dir.create(recursive = TRUE)`, or choose another."
    )
  }
  if (!overwrite && file.exists(path)) {
    stop_file_exists(file)
  }
  if (file.exists(path) && file.access(path, 2) != 0) {
    stop_unwritten(file, "It is read-only.")
  }
  extension
}

# `write(path)` makes the file under a temporary name in the same folder, from where one rename puts it in place.
# Without `overwrite`, a file that appears in the meantime is kept.
write_whole_file <- function(file, write, overwrite = file.exists(file)) {
  force(overwrite)
  # A link is followed, so that it goes on pointing at the file.
  path <- normalizePath(file, mustWork = FALSE)
  folder <- normalizePath(dirname(path), mustWork = FALSE)
  path <- file.path(folder, basename(path))
  temporary <- tempfile("cohortcast-", folder, tolower(sub(".*[.]", ".", valid_text(file))))
  on.exit(unlink(temporary, expand = FALSE))
  or_unwritten(file, file.create(temporary))
  withCallingHandlers(write(temporary), error = function(error) {
    if (!inherits(error, "cohortcast_error") && !is_time_limit(error)) stop_unwritten(file, conditionMessage(error))
  })
  if (!isTRUE(file.size(temporary) > 0)) {
    stop_unwritten(file, "Nothing reached the disk.")
  }
  # Unlike a rename, a hard link never replaces a file. Not every file system has them.
  if (overwrite || !suppressWarnings(file.link(temporary, path))) {
    if (file.exists(path)) {
      if (!overwrite) stop_file_exists(file)
      Sys.chmod(temporary, file.mode(path), use_umask = FALSE)
    }
    or_unwritten(file, file.rename(temporary, path))
  }
  invisible(file)
}

# R's file functions and openxlsx report a failure with only a warning.
or_unwritten <- function(file, code) {
  warned <- tryCatch(is.null(code), warning = identity)
  if (inherits(warned, "warning")) {
    stop_unwritten(file, conditionMessage(warned))
  }
}

stop_file_exists <- function(file) {
  stop_input(
    "file_exists", sprintf("`file` already exists: %s.", format_value(file)),
    i = "Set `overwrite = TRUE` to replace it, or choose another name."
  )
}

stop_unwritten <- function(file, reason) {
  stop_input(
    "file", sprintf("Could not write %s.", format_value(file)),
    x = valid_text(reason),
    i = "Nothing was changed. Check that you may write there, that the disk has room, and that the file is not open."
  )
}
