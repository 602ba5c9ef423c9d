# One function for each R routine. `data` is a list of lower, upper and count, as Sample.to_frame
# gives them; `free` and `fixed` are lists by the parameter names of laws.R. Each returns a named
# list of numbers.

version_of <- function(name) {
  if (name == "R") format(getRversion()) else utils::packageDescription(name)$Version
}

# The value of a call, or the message of its error. fitdistrplus warns and prints as it searches.
quietly <- function(f, ...) {
  utils::capture.output(value <- tryCatch(suppressWarnings(f(...)), error = conditionMessage))
  value
}

# Both packages write an open end as NA.
open_ended <- function(data) {
  data.frame(
    left = ifelse(data$lower > 0, data$lower, NA),
    right = ifelse(is.finite(data$upper), data$upper, NA)
  )
}

by_survfit <- function(data) {
  fit <- survival::survfit(
    survival::Surv(data$lower, is.finite(data$upper)) ~ 1,
    weights = data$count, conf.type = "log-log", timefix = FALSE, robust = FALSE
  )
  list(survival = fit$surv, se = fit$surv * fit$std.err, lower = fit$lower, upper = fit$upper)
}

# survreg fits log X = mu + sigma W, and gives the covariance of (mu, log sigma).
by_survreg <- function(data, law, free, fixed) {
  lognormal <- law == "lognormal"
  # The sigma to hold; to survreg, 0 means that it is free.
  held <- if (lognormal) c(fixed$sdlog, 0)[1] else 1 / c(fixed$shape, Inf)[1]
  response <- with(open_ended(data), survival::Surv(left, right, type = "interval2"))
  arguments <- list(
    response ~ 1, weights = data$count, dist = law, y = FALSE,
    control = survival::survreg.control(maxiter = 500, rel.tolerance = 1e-13)
  )
  if (held > 0) arguments$scale <- held
  attempt <- function(...) {
    fit <- tryCatch(
      do.call(survival::survreg, c(arguments, list(...))),
      warning = function(condition) NULL, error = function(condition) NULL
    )
    if (!is.null(fit) && all(is.finite(c(coef(fit), fit$var))) && all(diag(fit$var) > 0)) fit
  }
  fit <- attempt()
  if (is.null(fit)) {
    # Its own start can send it astray when few units have failed.
    start <- rough_start(data, law)
    fit <- attempt(init = c(start$meanlog, if (length(free) == 2) log(start$sdlog)))
  }
  if (is.null(fit)) stop("it did not converge")

  mu <- unname(coef(fit))
  if (lognormal) {
    values <- c(meanlog = mu, sdlog = fit$scale)
    slopes <- c(1, fit$scale)
  } else {
    values <- c(scale = exp(mu), shape = 1 / fit$scale)
    slopes <- values * c(1, -1)
  }
  kept <- seq_along(free)
  errors <- setNames(abs(slopes[kept]) * sqrt(diag(fit$var)), paste0("se ", names(values)[kept]))
  if (length(free) == 2) errors["correlation"] <- sign(prod(slopes)) * cov2cor(fit$var)[1, 2]
  as.list(c(values[kept], errors, loglik = fit$loglik[2], aic = AIC(fit)))
}

by_fitdistcens <- function(data, law, free, fixed) {
  fit <- fit_by(
    fitdistrplus::fitdistcens, open_ended(data), data, law, free, fixed,
    weights = if (any(data$count > 1)) data$count
  )
  as.list(c(fit$estimate, loglik = fit$loglik))
}

by_fitdist <- function(data, law, free, fixed) {
  fit <- fit_by(fitdistrplus::fitdist, rep(data$lower, data$count), data, law, free, fixed)
  criteria <- if (length(fit$estimate) == length(free)) c(aic = fit$aic, bic = fit$bic)
  as.list(c(fit$estimate, loglik = fit$loglik, criteria))
}

by_gofstat <- function(data, law, free, fixed) {
  times <- rep(data$lower, data$count)
  fit <- fit_by(fitdistrplus::fitdist, times, data, law, free, fixed)
  statistics <- with_law(law, fitdistrplus::gofstat(fit, chisqbreaks = median(times)))
  # A threshold at the first failure makes the classical Anderson-Darling statistic infinite.
  as.list(c(ks = unname(statistics$ks), ad = if (is.finite(statistics$ad)) unname(statistics$ad)))
}

by_msedist <- function(data, law, free, fixed) {
  # msedist leaves out spacings of zero, which would reward a law for missing the data.
  covers <- function(par) {
    all(diff(c(0, do.call(laws[[law]]$p, c(list(data$lower), as.list(par), fixed)), 1)) > 0)
  }
  fit <- with_law(law, fitdistrplus::msedist(
    data$lower, "lifetest",
    start = rough_start(data, law)[names(free)], fix.arg = if (length(fixed)) fixed,
    custom.optim = function(...) tight_optim(..., allowed = covers)
  ))
  if (fit$convergence > 0) stop("it did not converge")
  as.list(fit$estimate)
}

fit_by <- function(routine, observations, data, law, free, fixed, ...) {
  if (law == "pareto" && is.null(fixed$scale)) {
    # The likelihood rises with the threshold up to the first failure: no optimiser finds that edge.
    fixed$scale <- min(data$upper)
    free$scale <- NULL
    if (!length(free)) stop("the threshold is the first failure, so nothing is left to optimise")
  }
  with_law(law, routine(
    observations, "lifetest",
    start = rough_start(data, law)[names(free)], fix.arg = if (length(fixed)) fixed,
    custom.optim = tight_optim, ...
  ))
}

# fitdistrplus finds a law by name on the search path, so it is put there for the one call.
with_law <- function(law, expression) {
  attach(list(dlifetest = laws[[law]]$d, plifetest = laws[[law]]$p), name = "lifetest")
  on.exit(detach("lifetest"))
  expression
}

# optim with the positive parameters as logarithms, restarted until it stops moving.
tight_optim <- function(fn, par, ..., allowed = function(par) TRUE) {
  positive <- names(par) != "meanlog"
  moved <- function(par, step) setNames(ifelse(positive, par * exp(step), par + step), names(par))
  objective <- function(step) {
    trial <- moved(par, step)
    value <- if (isTRUE(allowed(trial))) fn(trial, ...) else NA
    if (is.finite(value)) value else .Machine$double.xmax
  }
  for (restart in 1:20) {
    found <- optim(0 * par, objective, control = list(reltol = 1e-15, maxit = 2000))
    par <- moved(par, found$par)
    if (max(abs(found$par)) < 1e-6) break
  }
  settled <- max(abs(found$par)) < 1e-6 && found$value < .Machine$double.xmax
  list(par = par, value = found$value, convergence = as.integer(!settled), hessian = NULL)
}
