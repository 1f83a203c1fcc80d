"""The regularised incomplete gamma functions, as logarithms so that no size overflows them."""

import math

_PRECISION = 1e-14


def log_gamma_shares(shape: float, point: float) -> tuple[float, float]:
    """ln P and ln Q: the shares of a gamma distribution below and above `point`. `shape` ≥ 1."""
    if point <= 0:
        return -math.inf, 0.0
    factor = shape * math.log(point) - point - math.lgamma(shape)
    if point < shape + 1:
        below = factor + math.log(_series(shape, point))
        return below, math.log1p(-math.exp(below))
    above = factor + math.log(_continued_fraction(shape, point))
    return math.log1p(-math.exp(above)), above


def _series(shape: float, point: float) -> float:
    """Σ pointᵏ / (shape (shape + 1) … (shape + k))."""
    term = total = 1 / shape
    negligible = term * _PRECISION
    while term > negligible:
        shape += 1
        term *= point / shape
        total += term
    return total


def _continued_fraction(shape: float, point: float) -> float:
    """Legendre's, by Lentz's method."""
    denominator = point + 1 - shape
    upper, lower = math.inf, 1 / denominator
    value, step = lower, 0
    while True:
        step += 1
        numerator = step * (shape - step)
        denominator += 2
        lower = 1 / (denominator + numerator * lower)
        upper = denominator + numerator / upper
        value *= upper * lower
        if abs(upper * lower - 1) < _PRECISION:
            return value
