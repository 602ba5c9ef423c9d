# Write an renv lockfile of this R, the packages that lifetest calls, and all that they need.
# Usage: Rscript scripts/renv_lock.R renv.lock

used <- c("fitdistrplus", "survival")
installed <- installed.packages()
installed <- installed[!duplicated(rownames(installed)), ]
needs <- function(packages, ...) unlist(tools::package_dependencies(packages, installed, ...))
alphabetical <- function(names) sort(unique(names), method = "radix")

part_of_r <- rownames(installed)[installed[, "Priority"] %in% "base"]
packages <- alphabetical(setdiff(c(used, needs(used, recursive = TRUE)), part_of_r))

record <- function(package) {
  sprintf(
    '    "%s": {
      "Package": "%s",
      "Version": "%s",
      "Source": "Repository",
      "Repository": "CRAN",
      "Requirements": [%s]
    }',
    package, package, installed[package, "Version"],
    toString(sprintf('"%s"', alphabetical(needs(package))))
  )
}

# With no repositories listed, renv restores from those that the user has set.
writeLines(
  sprintf(
    '{
  "R": {
    "Version": "%s",
    "Repositories": []
  },
  "Packages": {
%s
  }
}',
    getRversion(), paste(vapply(packages, record, ""), collapse = ",\n")
  ),
  commandArgs(trailingOnly = TRUE)[1]
)
