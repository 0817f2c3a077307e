// Ranges and ticks.

/** @typedef {{value: number, text: string}} Tick */

/**
 * A range around the values. It moves in steps, so that a live plot does not tremble.
 * @param {number[]} values
 * @param {number} leastSpan
 */
export function fit(values, leastSpan) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }

  if (low > high) return [0, leastSpan];
  const room = Math.max((leastSpan - (high - low)) / 2, 0.04 * (high - low));
  const step = roundStep((high - low + 2 * room) / 10);
  return [Math.floor((low - room) / step) * step, Math.ceil((high + room) / step) * step];
}

/** @param {number} least */
function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} most
 * @param {number[]} steps Taken in place of the round ones where one of them suits, as 90 does for degrees.
 * @returns {Tick[]}
 */
export function ticks(from, to, most, steps = []) {
  const least = (to - from) / Math.max(most, 1);
  const step = steps.find((size) => size >= least && size < 3 * least) ?? roundStep(least);
  const digits = Math.max(-Math.floor(Math.log10(step) + 1e-9), 0);
  const found = [];
  for (let n = Math.ceil(from / step - 1e-9); n * step <= to + step * 1e-9; n++) {
    found.push({ value: n * step, text: (n * step + 0).toFixed(digits) });
  }

  // One tick would give no scale.
  return found.length < 2 && to > from && most < 20 ? ticks(from, to, 1.5 * Math.max(most, 1), steps) : found;
}

/**
 * For an axis whose values are logarithms to base 10. Not every tick has a text.
 * @param {number} from
 * @param {number} to
 * @param {number} most
 * @returns {Tick[]}
 */
export function logTicks(from, to, most) {
  if (to - from < 0.7) return ticks(10 ** from, 10 ** to, most).map(({ value, text }) => ({ value: Math.log10(value), text }));
  const named = most > 2.6 * (to - from) ? [1, 2, 5] : [1];
  const found = [];
  for (let decade = Math.floor(from); decade <= to; decade++) {
    for (let digit = 1; digit < 10; digit++) {
      const text = named.includes(digit) ? String(Number(`${digit}e${decade}`)) : '';
      found.push({ value: decade + Math.log10(digit), text });
    }
  }

  return found.filter(({ value }) => value >= from - 1e-9 && value <= to + 1e-9);
}
