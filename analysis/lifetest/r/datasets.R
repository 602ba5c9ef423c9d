# A data set that survival or fitdistrplus ships, as a list of numeric columns.
dataset <- function(name) {
  found <- new.env()
  utils::data("reliability", package = "survival", envir = found)
  utils::data("salinity", package = "fitdistrplus", envir = found)
  lapply(found[[name]], as.numeric)
}
