// Captures as a figure, against time or as spectra, and the numbers that go with them.
import { fixed, row } from './dom.js';
import { colourOf } from './theme.js';
import { decimals, scaleOf } from './units.js';

/** @import { Look } from './overlays.js' */
/** @import { Pane, Series } from './plot.js' */
/** @import { Shot } from './types.js' */
/** @import { View } from './scope-view.js' */
/** @typedef {Series & {name: string, unit: string, pane: string, at: {start: number, step: number}}} Line */

const FLOOR_DB = -100;

/** Signals that share a pane, by their names. Any other has its own. */
const PANES = { Voltage: /^(u[abcdq_]|voltage$)/, Current: /^(i[abcdq_]|error_|line_)/, ADC: /^adc/, Duty: /^duty/ };

/**
 * @param {(Look & {record: Shot})[]} shown
 * @param {boolean} spectral
 * @returns {View}
 */
export function tracesOf(shown, spectral) {
  const groups = shown.map(({ record }) => linesOf(record, spectral));
  const all = groups.flat();
  const titles = [...new Set(all.map(({ pane }) => pane))];
  const namesIn = (/** @type {string} */ title) => [...new Set(all.filter(({ pane }) => pane === title).map(({ name }) => name))];

  // Colour tells the records apart where it is not needed for the signals.
  const byRecord = shown.length > 1 && titles.every((title) => namesIn(title).length === 1);
  groups.forEach((lines, index) => lines.forEach((line) => {
    line.colour = byRecord ? index : namesIn(line.pane).indexOf(line.name);
    line.stroke = { dash: shown[index].dash, opacity: byRecord || index === 0 ? 1 : 0.6 };
    line.label = !byRecord && all.find(({ name }) => name === line.name) === line ? line.name : '';
  }));
  /** @type {Pane[]} */
  const panes = titles.map((title) => {
    const series = all.filter(({ pane }) => pane === title);
    const [{ unit, factor, name }] = series;
    const peak = Math.max(...series.map(({ values }) => Math.max(...Array.from(values))), 0);
    return {
      title: namesIn(title).length === 1 ? name : title, unit, series, leastSpan: 0.02 * factor, weight: title === 'dc' ? 0.7 : 1,
      range: spectral ? [FLOOR_DB, 10].map((level) => level + 10 * Math.floor(peak / 10)) : undefined,
    };
  });
  const ends = all.map(({ at, values }) => at.start + Math.max(values.length - 1, 1) * at.step);
  return {
    extent: [Math.min(...all.map(({ at }) => at.start)), Math.max(...ends), Math.min(...all.map(({ at }) => at.step))],
    figure: {
      panes,
      title: spectral ? 'Frequency' : 'Time',
      unit: spectral ? 'Hz' : 'ms',
      marks: spectral ? [] : [{ from: 0, to: 0, colour: 'bad', label: 'T' }],
      keys: shown.length === 1 ? [] : shown.map(({ name, index, dash }) =>
        ({ label: name, colour: byRecord ? index : 'dim', stroke: { dash } })),
    },
    table: (cursors) => [...cursorRows(shown[0].record, groups[0], cursors, spectral), ...spectral ? [] : stepRows(shown)],
  };
}

/**
 * Against milliseconds, or in decibels against hertz.
 * @param {Shot} shot
 * @param {boolean} spectral
 * @returns {Line[]}
 */
function linesOf({ capture, spectra, scales }, spectral) {
  const ms = 1000 * capture.step_s;
  return capture.channels.map(({ name, unit: own, values }, n) => {
    const { unit, factor } = scaleOf(name, own, scales);
    const pane = Object.entries(PANES).find(([, names]) => names.test(name))?.[0] ?? name;
    const decibels = (/** @type {number} */ amplitude) => 20 * Math.log10(factor * Math.max(amplitude, 10 ** (FLOOR_DB / 20)));
    const { bin_hz: bin, amplitudes } = spectra[n];
    return {
      name, pane, label: name, colour: 0,
      ...spectral
        ? { unit: `dB ${unit}`, factor: 1, at: { start: 0, step: bin }, values: amplitudes.map(decibels) }
        : { unit, factor, at: { start: -capture.trigger_index * ms, step: ms }, values },
    };
  });
}

/**
 * @param {Shot} shot
 * @param {Line[]} lines
 * @param {number[]} cursors
 * @param {boolean} spectral
 */
function cursorRows({ spectra }, lines, [a, b], spectral) {
  /** @type {(first: number, second: number, digits: number) => string[]} */
  const pair = (first, second, digits) => [first, second, second - first].map((value) => fixed(value, digits));
  const rows = lines.map(({ name, colour, values, factor, at: { start, step } }, n) => {
    const at = (/** @type {number} */ x) => factor * values[Math.round((x - start) / step)];
    const found = spectra[n].distortion;
    const made = row(name, [...pair(at(a), at(b), spectral ? 1 : decimals(factor)), fixed(found?.thd_percent, 2)]);
    made.cells[0].style.color = colourOf(colour);
    made.cells[4].title = found
      ? `Harmonics 2 to ${found.highest_order}, over ${fixed(found.fundamental, 3)} pu at ${fixed(found.fundamental_hz, 2)} Hz`
      : 'THD needs a steady wave of four cycles or more. Press Now while nothing changes.';
    return made;
  });
  return [row('', ['A', 'B', 'B − A', 'THD, %'], 'th'), row(spectral ? 'Hz' : 'ms', [...pair(a, b, 1), '']), ...rows];
}

/** @param {(Look & {record: Shot})[]} shown */
function stepRows(shown) {
  const ms = (/** @type {number | null} */ seconds) => fixed(1000 * (seconds ?? NaN), 1);
  const rows = shown.flatMap(({ record, name }) => Object.entries(record.steps).filter(([, step]) => step.rise_s !== null)
    .map(([signal, step]) => row(shown.length > 1 ? `${signal}, ${name}` : signal,
      [ms(step.rise_s), ms(step.settling_s), fixed(step.overshoot_percent ?? NaN, 1)], 'td', 2)));
  return rows.length > 0 ? [row('Step, ms', ['Rise', 'Settles', 'Over, %'], 'th', 2), ...rows] : [];
}

/** @param {Shot} shot */
export function spectraCsv({ capture, spectra, scales }) {
  const shown = capture.channels.map(({ name, unit }) => ({ name, ...scaleOf(name, unit, scales) }));
  const head = ['f_hz', ...shown.map(({ name, unit }) => `${name}_${unit.toLowerCase()}`)];
  const rows = spectra[0].amplitudes.map((_, n) =>
    [(n * spectra[0].bin_hz).toFixed(4), ...spectra.map((s, k) => (shown[k].factor * s.amplitudes[n]).toPrecision(6))]);
  return new Blob([head, ...rows].map((cells) => `${cells.join(',')}\n`));
}
