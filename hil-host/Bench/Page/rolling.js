// The rolling plots.
import { action, button, find, fixed, select } from './dom.js';
import { COLOURS, drawFigure, painter } from './plot.js';
import { exporter, on } from './server.js';

/** @import { COLUMNS, History } from './history.js' */
/** @import { Mark, Series } from './plot.js' */

/** The shade behind each state, by its number: synchronising, riding through, tripped. */
const SHADES = ['', '#97a3b422', '', '#ffc14d22', '#ff4d4d33'];

/** @param {History} live */
export function startRolling(live) {
  const canvas = find('rolling-plot', HTMLCanvasElement);
  const seconds = () => Number(select('window').value);
  const exportAs = exporter('rolling-format');
  let shown = live;
  let nominalHz = 50;
  const repaint = painter(canvas, () => draw(canvas, shown, seconds()));
  on('rows', () => shown === live && repaint());
  on('settings', ({ active }) => { nominalHz = Number(active['control.nominal_hz']); });
  select('window').onchange = repaint;
  button('pause').onclick = () => {
    shown = shown === live ? live.copy() : live;
    button('pause').ariaPressed = String(shown !== live);
    repaint();
  };
  button('export-rolling').onclick = action(() => {
    const channels = /** @type {const} */ (['u', 'i', 'p', 'q', 'i_peak', 'frequency']).map((name) => ({
      name,
      unit: name === 'frequency' ? 'Hz' : 'pu',
      // JSON has no NaN, so a lost sample travels as that word.
      values: /** @type {number[]} */ (Array.from(shown.column(name).subarray(-Math.round(seconds() / shown.period)),
        (value) => Number.isNaN(value) ? 'NaN' : value)),
    }));
    return exportAs({ cause: 'live', step_s: shown.period, trigger_index: 0, nominal_hz: nominalHz, channels }, 'live');
  });
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {History} history
 * @param {number} seconds
 */
function draw(canvas, history, seconds) {
  const step = history.period;
  const start = (1 - history.length) * step;
  /** @type {(name: typeof COLUMNS[number], colour: number, faint?: boolean) => Series} */
  const line = (name, colour, faint = false) => ({
    label: `${name} ${fixed(history.mean(name), 3)}`, colour: COLOURS[colour], values: history.column(name), start, step, faint,
  });
  drawFigure(canvas, {
    from: -seconds,
    to: 0,
    unit: 's',
    marks: shades(history.column('state'), start, step, seconds),
    panes: [
      { unit: 'pu', leastSpan: 0.2, series: [line('u', 0), line('i', 1), line('i_peak', 3, true)] },
      { unit: 'pu', leastSpan: 0.2, series: [line('p', 2), line('q', 4)] },
      { unit: 'Hz', leastSpan: 0.2, weight: 0.7, series: [line('frequency', 5)] },
    ],
  });
}

/**
 * @param {Float32Array} states
 * @param {number} start
 * @param {number} step
 * @param {number} seconds
 */
function shades(states, start, step, seconds) {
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
