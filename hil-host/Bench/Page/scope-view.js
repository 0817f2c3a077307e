// Shows a capture, its spectrum or the last trip, with an overlay and the values at the cursors.
import { action, button, clock, find, fixed, make, select, show, words } from './dom.js';
import { COLOURS, drawEmpty, drawFigure, painter } from './plot.js';
import { download, exporter, on } from './server.js';
import { Viewport } from './viewport.js';

/** @import { Pane, Series } from './plot.js' */
/** @import { Shot } from './types.js' */
/** @typedef {Series & {name: string, pane: string, unit: string}} Line */

const FLOOR_DB = -100;

/** Signals that share a pane, by their names. */
const PANES = { voltage: /^(u|voltage)/, current: /^(i|error|line)/, power: /^[pq]$/ };

const canvas = find('scope-plot', HTMLCanvasElement);
const viewports = { scope: new Viewport(), spectrum: new Viewport(), trip: new Viewport() };

/** @type {{capture?: Shot, trip?: Shot, overlay?: Shot}} */
const shots = {};
/** @type {keyof typeof viewports} */
let view = 'scope';

const current = () => view === 'trip' ? shots.trip : shots.capture;

/** @param {Shot} shot */
function nameOf({ capture: { cause }, at }) {
  // The device has no clock, and may have tripped long before the bench came.
  if (view === 'trip') return words(cause);
  return `${cause === 'ride_through' ? 'LVRT entry' : words(cause)}, ${clock(new Date(at))}`;
}

export function startScopeView() {
  const repaint = painter(canvas, draw);
  const exportAs = exporter('scope-format');
  for (const type of /** @type {const} */ (['capture', 'trip'])) {
    on(type, (shot) => {
      shots[type] = shot;
      if (type === 'trip') button('trip-view').classList.add('bad');
      repaint();
    });
  }

  const tabs = [...find('views', HTMLElement).querySelectorAll('button')];
  for (const tab of tabs) {
    tab.onclick = () => {
      view = /** @type {typeof view} */ (tab.dataset.view);
      for (const other of tabs) other.ariaPressed = String(other === tab);
      tab.classList.remove('bad');
      repaint();
    };
  }

  button('keep').onclick = () => {
    shots.overlay = shots.overlay ? undefined : current();
    repaint();
  };
  button('export-scope').onclick = action(() => {
    const shot = current();
    return shot && (view === 'spectrum' ? exportSpectra(shot) : exportAs(shot.capture, view));
  });
  for (const type of /** @type {const} */ (['pointerdown', 'pointermove', 'pointerup', 'dblclick', 'wheel'])) {
    canvas.addEventListener(type, (event) => {
      if (type === 'pointermove' && event.buttons === 0) return;
      if (type === 'wheel') event.preventDefault();
      if (type === 'pointerdown' && event instanceof PointerEvent) canvas.setPointerCapture(event.pointerId);
      viewports[view].point(canvas, event);
      repaint();
    }, { passive: false });
  }

  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !viewports[view].press(event)) return;
    event.preventDefault();
    repaint();
  };
}

/**
 * The lines of a shot in this view: against milliseconds, or in decibels against hertz.
 * @param {Shot} shot
 * @returns {Line[]}
 */
function linesOf({ capture, spectra }) {
  const panes = capture.channels.map(({ name }) => Object.entries(PANES).find(([, names]) => names.test(name))?.[0] ?? name);
  const ms = 1000 * capture.step_s;
  return capture.channels.map(({ name, unit, values }, n) => ({
    name,
    label: name,
    pane: panes[n],
    colour: COLOURS[panes.slice(0, n).filter((pane) => pane === panes[n]).length],
    ...view === 'spectrum'
      ? { unit: `dB of 1 ${unit}`, start: 0, step: spectra[n].bin_hz, values: spectra[n].amplitudes.map(decibels) }
      : { unit, start: -capture.trigger_index * ms, step: ms, values },
  }));
}

/** @param {Shot} shot */
function exportSpectra({ capture, spectra }) {
  const head = ['f_hz', ...capture.channels.map(({ name, unit }) => `${name}_${unit.toLowerCase()}`)];
  const rows = spectra[0].amplitudes.map((_, n) => [(n * spectra[0].bin_hz).toFixed(4), ...spectra.map((s) => s.amplitudes[n])]);
  return download(new Response([head, ...rows].map((row) => `${row.join(',')}\n`).join('')), 'spectrum', 'csv');
}

/** @param {number} amplitude */
const decibels = (amplitude) => Math.max(20 * Math.log10(amplitude), FLOOR_DB);

function draw() {
  const shot = current();
  button('export-scope').disabled = !shot;
  select('scope-format').hidden = view === 'spectrum';
  button('keep').disabled = !shot && !shots.overlay;
  button('keep').ariaPressed = String(Boolean(shots.overlay));
  show('keep', shots.overlay ? `Overlay ${clock(new Date(shots.overlay.at))}` : 'Keep as overlay');
  show('caption', shot ? nameOf(shot) : '');
  if (!shot) {
    drawEmpty(canvas, view === 'trip' ? 'The device has not tripped.' : 'No capture yet. Fire a sag, or press Now.');
    find('measures', HTMLElement).replaceChildren();
    return;
  }

  const lines = linesOf(shot);
  const kept = shots.overlay && shots.overlay !== shot ? linesOf(shots.overlay) : [];
  const behind = lines.flatMap(({ name, colour }) =>
    kept.filter((old) => old.name === name).map((old) => ({ ...old, colour, label: '', faint: true })));
  const { start, step, values } = lines[0];
  const viewport = viewports[view];
  viewport.fit(start, start + Math.max(values.length - 1, 1) * step, step);
  const panes = [...new Set(lines.map((line) => line.pane))].map((name) => {
    const series = [...lines, ...behind].filter((line) => line.pane === name);
    /** @type {Pane} */
    const pane = { unit: series[0].unit, series, leastSpan: 0.02, weight: name === 'dc' ? 0.5 : 1 };
    return view === 'spectrum' ? { ...pane, range: /** @type {[number, number]} */ ([FLOOR_DB, 10]) } : pane;
  });
  const trigger = view === 'spectrum' ? [] : [{ from: 0, to: 0, colour: '#ff7b72', label: 'T' }];
  const unit = view === 'spectrum' ? 'Hz' : 'ms';
  drawFigure(canvas, { from: viewport.from, to: viewport.to, unit, panes, marks: [...trigger, ...viewport.marks()] });
  showMeasures(shot, lines, viewport, unit);
}

/**
 * @param {Shot} shot
 * @param {Line[]} lines
 * @param {Viewport} viewport
 * @param {string} unit
 */
function showMeasures({ spectra }, lines, { cursors: [a = NaN, b = NaN] }, unit) {
  /** @type {(name: string, cells: string[]) => HTMLTableRowElement} */
  const row = (name, cells) => make('tr', {}, make('th', {}, name), ...cells.map((text) => make('td', {}, text)));
  /** @type {(first: number, second: number, digits: number) => string[]} */
  const pair = (first, second, digits) => [first, second, second - first].map((value) => fixed(value, digits));
  const rows = lines.map(({ name, colour, values, start, step }, n) => {
    const at = (/** @type {number} */ x) => values[Math.round((x - start) / step)];
    const found = spectra[n].distortion;
    const made = row(name, [...pair(at(a), at(b), view === 'spectrum' ? 1 : 3), fixed(found?.thd_percent, 2)]);
    made.cells[0].style.color = colour;
    made.cells[4].title = found
      ? `Harmonics 2 to ${found.highest_order}, over ${fixed(found.fundamental, 3)} pu at ${fixed(found.fundamental_hz, 2)} Hz`
      : 'THD needs a steady wave of four cycles or more. Press Now while nothing changes.';
    return made;
  });
  const head = make('tr', {}, ...['', 'A', 'B', 'B − A', 'THD, %'].map((text) => make('th', {}, text)));
  find('measures', HTMLElement).replaceChildren(head, row(unit, [...pair(a, b, 1), '']), ...rows);
}
