"""The compiled inner loops of empirical mode decomposition; `dsp.emd` is the way in.

Three things make a sift cheap. Slopes are compared 64 at a time into bit masks, so only extrema
cost a branch. The two envelopes are never drawn: between neighbouring knots their mean is one
cubic. And that cubic is subtracted eight samples at a time into a second buffer, where running past
the end of a piece does no harm, because the next piece overwrites it.

It all stays in this file because numba renews its cache only when a function's own file changes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, njit, types

from breathline.dsp.signal import Array

_FLAT = 2.0**-45  # of the peak: a smaller step is rounding error, and must not make an extremum
_SPENT = 2.0**-33  # of the peak: a residue with a smaller range holds no further mode
_MIRRORED = 4  # extrema reflected at each end, two for each envelope
_WORD = 64
_LANES = 8

intrinsic: Any = extending.intrinsic  # its own annotation keeps the typing argument


def _compiled(function: Callable[..., Any]) -> Any:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable, so every process compiles for itself
        return njit(**options)(function)


def _lanes_at(context: Any, builder: Any, kind: Any, array: Any, index: Any, lanes: int) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    vector = ir.VectorType(ir.DoubleType(), lanes)
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _in_every_lane(builder: Any, value: Any, lanes: int) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, lanes), None)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    zeros = ir.Constant(ir.VectorType(ir.IntType(32), lanes), None)
    return builder.shuffle_vector(first, empty, zeros)


@intrinsic
def _exceeds(_typing: Any, x: Any, _a: Any, _b: Any) -> Any:
    """A word whose bit k is set where `x[a + k] - x[b + k] > _FLAT`."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        a, b = (
            builder.load(_lanes_at(context, builder, x, args[0], index, _WORD), align=8)
            for index in args[1:]
        )
        above = builder.fcmp_ordered(">", builder.fsub(a, b), ir.Constant(a.type, [_FLAT] * _WORD))
        return builder.bitcast(above, ir.IntType(_WORD))

    return types.int64(x, types.intp, types.intp), generate


@intrinsic
def _lowest_bit(_typing: Any, _word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@intrinsic
def _subtract_cubic(_typing: Any, x: Any, out: Any, _at: Any, _u: Any, cubic: Any) -> Any:
    """`out[at + k] = x[at + k] - polyval(cubic, u + k)` for eight values of k."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        u = _in_every_lane(builder, args[3], _LANES)
        u = builder.fadd(u, ir.Constant(u.type, [float(k) for k in range(_LANES)]))
        value, *rest = (
            _in_every_lane(builder, builder.extract_value(args[4], k), _LANES) for k in range(4)
        )
        for term in rest:
            product = builder.fmul(value, u, flags=["contract"])
            value = builder.fadd(product, term, flags=["contract"])
        source = builder.load(_lanes_at(context, builder, x, args[0], args[2], _LANES), align=8)
        target = _lanes_at(context, builder, out, args[1], args[2], _LANES)
        builder.store(builder.fsub(source, value), target, align=8)
        return context.get_dummy_value()

    return types.none(x, out, types.intp, types.float64, cubic), generate


@_compiled
def _find_extrema(x: Array, n: int, found: Array) -> int:
    """Fill `found` with the maxima and minima, which alternate. A plateau counts at its middle."""
    count = 0
    direction = 0  # of the last step that was not flat
    reached = 0  # the sample at which that step ended
    for base in range(0, n - 1, _WORD):
        if direction != 0 and reached == base and base + _WORD < n:
            rising = _exceeds(x, base + 1, base)
            if rising | _exceeds(x, base, base + 1) == -1:
                turns = rising ^ (rising << 1 | (direction > 0))
                while turns:
                    found[np.uintp(count)] = base + _lowest_bit(turns)
                    count += 1
                    turns &= turns - 1
                direction = 1 if rising < 0 else -1
                reached = base + _WORD
                continue
        for i in range(base, min(base + _WORD, n - 1)):
            step = x[i + 1] - x[i]
            if abs(step) > _FLAT:
                sign = 1 if step > 0 else -1
                if sign == -direction:
                    found[count] = round((reached + i) / 2)
                    count += 1
                direction, reached = sign, i + 1
    return count


@_compiled
def _mirror(x: Array, inward: Array, edge: int, parity: int, t: Array, y: Array) -> int:
    """Write one envelope's knots beyond `edge`, nearest first, and return how many there are.

    `inward` lists the extrema from that edge on; the envelope runs through `inward[parity::2]`.
    The rule is that of Rilling, Flandrin and Goncalves (2003): reflect about the first extremum if
    that covers the edge, or else about the edge, which is itself a knot if it overshoots.
    """
    first, second = inward[0], inward[1]
    axis, start, stop = edge, parity, min(_MIRRORED, len(inward))
    count = 0
    if (x[edge] - x[second]) * np.sign(x[first] - x[second]) <= _FLAT:
        stop = _MIRRORED - 1
        if parity:
            t[0], y[0] = edge, x[edge]
            count = 1
    else:
        last = min(_MIRRORED, len(inward) - 1)
        if abs(inward[last - 1] - first) >= abs(first - edge):
            axis, start, stop = first, 2 - parity, last + 1
    for k in range(start, stop, 2):
        t[count], y[count] = 2 * axis - inward[k], x[inward[k]]
        count += 1
    return count


@_compiled
def _place_knots(x: Array, n: int, extrema: Array, parity: int, spline: Array) -> int:
    t, y = spline[0], spline[1]
    count = _mirror(x, extrema[::1], 0, parity, t, y)
    if count == 2:
        t[0], t[1], y[0], y[1] = t[1], t[0], y[1], y[0]
    for k in range(parity, len(extrema), 2):
        at = extrema[np.uintp(k)]
        t[np.uintp(count)], y[np.uintp(count)] = at, x[np.uintp(at)]
        count += 1
    from_end = (len(extrema) - 1 - parity) % 2
    return int(count + _mirror(x, extrema[::-1], n - 1, from_end, t[count:], y[count:]))


@_compiled
def _fit_spline(spline: Array, count: int) -> None:
    """From knots in rows 0 and 1, fill rows 2 to 4 with each piece's terms in u, u² and u³.

    The ends are not-a-knot, as in scipy; three knots, too few for that, give a natural spline.
    """
    t, y, slope, bend, scratch = spline[0], spline[1], spline[2], spline[3], spline[4]
    last = count - 1
    for i in range(last):
        slope[i] = (y[i + 1] - y[i]) / (t[i + 1] - t[i])
    # Thomas's algorithm for half the second derivatives, with the two outermost eliminated.
    ratio = value = 0.0
    for k in range(last - 1):
        below, above = t[k + 1] - t[k], t[k + 2] - t[k + 1]
        diagonal = 2 * (below + above)
        if count > 3 and k == 0:
            diagonal += below * (below + above) / above
            above -= below * below / above
        elif count > 3 and k == last - 2:
            diagonal += above * (below + above) / below
            below -= above * above / below
        inverse = 1 / (diagonal - below * ratio)
        ratio = above * inverse
        value = (3 * (slope[k + 1] - slope[k]) - below * value) * inverse
        scratch[k + 1], bend[k + 1] = ratio, value
    for k in range(last - 2, 0, -1):
        value = bend[np.uintp(k)] - scratch[np.uintp(k)] * value
        bend[np.uintp(k)] = value
    bend[0] = bend[last] = 0.0
    if count > 3:
        for end, near, far in ((0, 1, 2), (last, last - 1, last - 2)):
            reach = (t[end] - t[near]) / (t[near] - t[far])
            bend[end] = bend[near] + reach * (bend[near] - bend[far])
    for i in range(last):
        width = t[i + 1] - t[i]
        slope[i] -= width * (2 * bend[i] + bend[i + 1]) * (1 / 3)
        scratch[i] = (bend[i + 1] - bend[i]) / (3 * width)


@_compiled
def _subtract_mean(x: Array, n: int, a: Array, b: Array, out: Array) -> None:
    """`out = x - (a + b) / 2` for two splines whose knots reach past both ends."""
    one = np.uintp(1)
    i = j = np.uintp(0)
    at = 0
    while at < n - 1:
        while a[0, i + one] <= at:
            i += one
        while b[0, j + one] <= at:
            j += one
        stop = min(int(min(a[0, i + one], b[0, j + one])), n - 1)
        p, q = at - a[0, i], at - b[0, j]
        a3, b3 = a[4, i] * p, b[4, j] * q
        cubic = (
            0.5 * (a[4, i] + b[4, j]),
            0.5 * (a[3, i] + b[3, j] + 3 * (a3 + b3)),
            0.5 * (a[2, i] + b[2, j] + p * (2 * a[3, i] + 3 * a3) + q * (2 * b[3, j] + 3 * b3)),
            0.5
            * (
                a[1, i]
                + b[1, j]
                + p * (a[2, i] + p * (a[3, i] + a3))
                + q * (b[2, j] + q * (b[3, j] + b3))
            ),
        )
        u = 0.0
        while at <= stop:
            _subtract_cubic(x, out, at, u, cubic)
            at += _LANES
            u += _LANES
        at = stop


@_compiled
def _has_settled(before: Array, after: Array, n: int, tolerance: float) -> bool:
    change = energy = 0.0
    for i in range(n):
        change += (before[i] - after[i]) ** 2
        energy += before[i] ** 2
    return change < tolerance * energy


@_compiled
def _is_spent(x: Array) -> bool:
    for value in x:  # noqa: SIM110 (numba has no generator expressions)
        if abs(value - x[0]) > _SPENT:
            return False
    return True


@_compiled
def sift_modes(residue: Array, imfs: Array, sifts: int, tolerance: float) -> None:
    """Move modes from `residue`, whose peak is 1, into the zeroed rows of `imfs`.

    A mode gets `sifts` sifts, or fewer once a sift changes under `tolerance` of its energy.
    """
    n = len(residue)
    mode, spare = np.zeros(n + _LANES), np.zeros(n + _LANES)
    found = np.empty(n, np.intp)
    splines = np.empty((2, 5, n // 2 + 2 * _MIRRORED))
    for row in range(len(imfs)):
        if _is_spent(residue):
            return
        for i in range(n):
            mode[i] = residue[i]
        for _ in range(sifts):
            count = _find_extrema(mode, n, found)
            if count < 3:
                return
            for parity in range(2):
                spline = splines[parity]
                _fit_spline(spline, _place_knots(mode, n, found[:count], parity, spline))
            _subtract_mean(mode, n, splines[0], splines[1], spare)
            mode, spare = spare, mode
            if tolerance > 0 and _has_settled(spare, mode, n, tolerance):
                break
        for i in range(n):
            imfs[row, i] = mode[i]
            residue[i] -= mode[i]


@_compiled
def flatten_envelope(mode: Array, rounds: int, tolerance: float) -> None:
    """Divide `mode`, whose peak is 1, by the envelope of its absolute value until that is level."""
    n = len(mode)
    found = np.empty(n, np.intp)
    spline = np.empty((5, n + 2))
    t, y = spline[0], spline[1]
    for _ in range(rounds):
        count = 1
        for at in found[: _find_extrema(mode, n, found)]:
            if abs(mode[at]) > max(_FLAT, min(abs(mode[at - 1]), abs(mode[at + 1])) - _FLAT):
                t[count], y[count] = at, abs(mode[at])
                count += 1
        if count == 1:
            return
        t[0], y[0] = 0, max(y[1], abs(mode[0]))
        t[count], y[count] = n - 1, max(y[count - 1], abs(mode[n - 1]))
        if np.abs(y[: count + 1] - 1).max() < tolerance:
            return
        _fit_spline(spline, count + 1)
        for k in range(count):
            # Beside a sudden swell a spline undershoots, even below zero.
            floor = 0.5 * min(y[k], y[k + 1])
            c0, c1, c2, c3 = y[k], spline[2, k], spline[3, k], spline[4, k]
            piece = mode[int(t[k]) : int(t[k + 1])]
            for u in range(len(piece)):
                piece[u] /= max(c0 + u * (c1 + u * (c2 + u * c3)), floor)
        mode[n - 1] /= y[count]
