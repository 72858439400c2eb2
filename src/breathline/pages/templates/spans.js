// Sets of times as lists of [start, end], in order and apart, as in dsp/spans.py.

export function union(...sets) {
  const joined = [];
  for (const [start, end] of sets.flat().sort((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else if (end > start) joined.push([start, end]);
  }
  return joined;
}

// The place of the first span that ends after this time.
function placeAfter(spans, time) {
  let low = 0, high = spans.length;
  while (low < high) {
    const half = (low + high) >> 1;
    if (spans[half][1] > time) high = half;
    else low = half + 1;
  }
  return low;
}

export function without(spans, others) {
  const left = [];
  for (let [start, end] of spans) {
    for (let i = placeAfter(others, start); i < others.length && others[i][0] < end; i++) {
      if (others[i][0] > start) left.push([start, others[i][0]]);
      start = others[i][1];
    }
    if (end > start) left.push([start, end]);
  }
  return left;
}

export const touches = (spans, start, end) => spans[placeAfter(spans, start)]?.[0] < end;
export const holds = (spans, time) => touches(spans, time - 1e-6, time + 1e-6);
export const total = (spans) => spans.reduce((sum, [start, end]) => sum + end - start, 0);
