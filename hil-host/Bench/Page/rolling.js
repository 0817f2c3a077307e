// The rolling plots, and the log.
import { action, button, find, fixed, select, show, tell } from './dom.js';
import { painter } from './pen.js';
import { drawFigure, svgOf } from './plot.js';
import { download, extensionOf, formats, on, post } from './server.js';
import { decimals, scaleOf } from './units.js';

/** @import { COLUMNS, History } from './history.js' */
/** @import { Figure, Mark, Pane } from './plot.js' */
/** @import { Colour } from './theme.js' */
/** @import { Log } from './types.js' */
/** @typedef {typeof COLUMNS[number]} Column */

/** The shade behind each state, by its number: synchronising, riding through, tripped. @type {(Colour | null)[]} */
const SHADES = [null, 'dim', null, 'warn', 'bad'];

/** @param {Column} name */
const scaleOfColumn = (name) => scaleOf(name, name === 'frequency' ? 'Hz' : 'pu');

/** @param {History} live */
export function startRolling(live) {
  const seconds = () => Number(select('window').value);
  const format = formats('rolling-format', ['csv', 'cfg', 'mat', 'svg']);
  let shown = live;
  let nominalHz = 50;
  const repaint = painter(find('rolling-plot', HTMLCanvasElement), (pen) => drawFigure(pen, figureOf(shown, seconds(), true)));
  on('rows', () => shown === live && repaint());
  on('settings', ({ active }) => { nominalHz = Number(active['control.nominal_hz']); });
  select('window').onchange = repaint;
  button('pause').onclick = () => {
    shown = shown === live ? live.copy() : live;
    button('pause').ariaPressed = String(shown !== live);
    repaint();
  };
  button('export-rolling').onclick = action(async () => {
    if (format.value === 'svg') return download(svgOf(figureOf(shown, seconds(), false)), 'live', 'svg');
    const channels = /** @type {const} */ (['u', 'i', 'p', 'q', 'i_peak', 'frequency']).map((name) => {
      const { unit, factor } = scaleOfColumn(name);
      const values = shown.column(name).subarray(-Math.round(seconds() / shown.period));
      // JSON has no NaN, so a lost sample travels as that word.
      return { name, unit, values: Array.from(values, (value) => Number.isNaN(value) ? 'NaN' : factor * value) };
    });
    const capture = { cause: 'live', step_s: shown.period, trigger_index: 0, nominal_hz: nominalHz, channels };
    return download(await (await post(`export?format=${format.value}`, capture)).blob(), 'live', extensionOf(format.value));
  });
  startLog();
}

function startLog() {
  /** @type {Log | null} */
  let log = null;
  on('status', (status) => {
    if (!status.connected) return;
    if (status.log?.problem && !log?.problem) tell(`The log has stopped growing. ${status.log.problem}`, 'bad');
    log = status.log;
    button('log').ariaPressed = String(log !== null);
    show('log', 'Log', log?.problem ? 'bad' : '');
  });
  button('log').onclick = action(async () => {
    const ending = log !== null;
    /** @type {Log} */
    const { path, rows } = await (await post(ending ? 'log/end' : 'log')).json();
    tell(ending ? `${path} has ${rows} rows.` : `Logging to ${path}.`);
  });
}

/**
 * @param {History} history
 * @param {number} seconds
 * @param {boolean} withValues
 * @returns {Figure}
 */
function figureOf(history, seconds, withValues) {
  const at = { start: (1 - history.length) * history.period, step: history.period };
  /** @type {Partial<Record<Column, number>>} */
  const colours = { u: 0, i: 1, p: 2, i_peak: 3, q: 4, frequency: 5 };
  /** @type {(title: string, names: Column[], weight?: number) => Pane} */
  const pane = (title, names, weight = 1) => ({
    title,
    weight,
    unit: [...new Set(names.map((name) => scaleOfColumn(name).unit))].join(', '),
    leastSpan: 0.2 * scaleOfColumn(names[0]).factor,
    series: names.map((name) => {
      const { factor } = scaleOfColumn(name);
      const label = withValues ? `${name} ${fixed(factor * history.mean(name), decimals(factor))}` : name;
      const stroke = { opacity: name === 'i_peak' ? 0.5 : 1 };
      return { label, colour: colours[name] ?? 0, stroke, values: history.column(name), factor, at };
    }),
  });
  const magnitudes = scaleOf('u').unit === scaleOf('i').unit
    ? [pane('Magnitude', ['u', 'i', 'i_peak'])]
    : [pane('Voltage', ['u'], 0.8), pane('Current', ['i', 'i_peak'], 0.8)];
  return {
    from: -seconds,
    to: 0,
    title: 'Time',
    unit: 's',
    keys: [],
    marks: shades(history.column('state'), at, seconds),
    panes: [...magnitudes, pane('Power', ['p', 'q']), pane('Frequency', ['frequency'], 0.8)],
  };
}

/**
 * @param {Float32Array} states
 * @param {{start: number, step: number}} at
 * @param {number} seconds
 */
function shades(states, { start, step }, seconds) {
  /** @type {Mark[]} */
  const marks = [];
  let from = Math.max(states.length - Math.ceil(seconds / step), 0);
  for (let n = from + 1; n <= states.length; n++) {
    if (states[n] === states[from]) continue;
    const colour = SHADES[states[from]];
    if (colour) marks.push({ from: start + from * step, to: start + n * step, colour });
    from = n;
  }

  return marks;
}
