# The laws, as densities and distribution functions in the form that fitdistrplus looks for.

# A law that R lacks, from its log hazard and its cumulative hazard.
from_hazard <- function(log_hazard, cumulative) {
  d <- function(x, log = FALSE) {
    own <- mget(names(formals(cumulative))[-1])
    value <- do.call(log_hazard, c(list(x), own)) - do.call(cumulative, c(list(x), own))
    if (log) value else exp(value)
  }
  p <- function(q, lower.tail = TRUE, log.p = FALSE) {
    own <- mget(names(formals(cumulative))[-1])
    pexp(do.call(cumulative, c(list(pmax(q, 0)), own)), lower.tail = lower.tail, log.p = log.p)
  }
  formals(d) <- append(formals(d), formals(cumulative)[-1], after = 1)
  formals(p) <- append(formals(p), formals(cumulative)[-1], after = 1)
  list(d = d, p = p)
}

laws <- list(
  weibull = list(d = dweibull, p = pweibull),
  gamma = list(d = dgamma, p = pgamma),
  lognormal = list(d = dlnorm, p = plnorm),
  exponential = list(
    d = function(x, scale, log = FALSE) dexp(x, 1 / scale, log),
    p = function(q, scale, lower.tail = TRUE, log.p = FALSE) pexp(q, 1 / scale, lower.tail, log.p)
  ),
  pareto = from_hazard(
    function(x, shape, scale) ifelse(x >= scale, log(shape / x), -Inf),
    function(x, shape, scale) shape * log(pmax(x / scale, 1))
  ),
  loglogistic = from_hazard(
    function(x, shape, scale) log(shape / x) - log1p((scale / x)^shape),
    function(x, shape, scale) log1p((x / scale)^shape)
  ),
  burr = from_hazard(
    function(x, shape, power, scale) log(power * shape / x) - log1p((scale / x)^shape),
    function(x, shape, power, scale) power * log1p((x / scale)^shape)
  ),
  lomax = from_hazard(
    function(x, shape, scale) log(shape / (scale + x)),
    function(x, shape, scale) shape * log1p(x / scale)
  ),
  gompertz = from_hazard(
    function(x, shape, scale) log(shape / scale) + x / scale,
    function(x, shape, scale) shape * expm1(x / scale)
  )
)

# A law so wide that every observation is possible. R never sees the estimates of lifetest.
rough_start <- function(data, law) {
  times <- c(data$lower, data$upper)
  times <- times[times > 0 & is.finite(times)]
  width <- if (min(times) < max(times)) log(max(times)) - log(min(times)) else 1
  scale <- if (law == "pareto") min(times) * exp(-width / 2) else max(times)
  list(shape = 1 / width, power = 1, scale = scale, meanlog = log(max(times)), sdlog = width)
}
