// Draws stacked panes of lines.
import { fit, logTicks, ticks } from './axes.js';
import { SvgPen, ring } from './pen.js';

/** @import { Tick } from './axes.js' */
/** @import { Box, Pen, Spot, Stroke } from './pen.js' */
/** @import { Colour } from './theme.js' */

/**
 * @typedef {{label: string, colour: Colour, stroke?: Stroke, dots?: boolean}} Key An entry of a legend, if it has a label.
 *
 * @typedef {object} Samples NaN is a gap.
 * @property {ArrayLike<number>} values
 * @property {number} factor What multiplies them.
 * @property {{start: number, step: number} | number[]} at Where they stand: evenly spaced, or each at its own place.
 *
 * @typedef {Key & Samples} Series
 * @typedef {{title: string, unit: string, series: Series[], leastSpan: number, range?: number[], weight?: number}} Pane
 * @typedef {{from: number, to: number, colour: Colour, label?: string}} Mark A band, or a line if it has no width.
 *
 * @typedef {object} Figure
 * @property {number} from
 * @property {number} to
 * @property {string} title
 * @property {string} unit
 * @property {boolean} [log] Whether the horizontal axis counts decades.
 * @property {Pane[]} panes
 * @property {Mark[]} marks
 * @property {Key[]} keys What the lines of all panes have in common.
 */

const LEFT = 50;
const RIGHT = 8;
const ROW = 15;
const SAMPLE = 18;
const PAPER_PANE = 105;

/**
 * How far along the horizontal axis a pointer is, from 0 to 1.
 * @param {HTMLCanvasElement} canvas
 * @param {MouseEvent} event
 */
export function fractionAt(canvas, event) {
  const fraction = (event.clientX - canvas.getBoundingClientRect().left - LEFT) / (canvas.clientWidth - LEFT - RIGHT);
  return Math.min(Math.max(fraction, 0), 1);
}

/** @param {Figure} figure */
export function svgOf(figure) {
  const rows = Math.ceil(figure.keys.length / 2) + 2;
  const pen = new SvgPen(Math.round(rows * ROW + figure.panes.reduce((sum, pane) => sum + PAPER_PANE * (pane.weight ?? 1), 0)));
  pen.fill([0, 0, pen.width, pen.height], 'back');
  drawFigure(pen, figure);
  return pen.file();
}

/**
 * @param {Pen} pen
 * @param {Figure} figure
 */
export function drawFigure(pen, figure) {
  const width = pen.width - LEFT - RIGHT;
  const x = (/** @type {number} */ value) => LEFT + (value - figure.from) / (figure.to - figure.from) * width;
  const across = (figure.log ? logTicks : ticks)(figure.from, figure.to, width / (pen.paper ? 45 : 75));
  const bottom = pen.height - (pen.paper ? 2 : 1) * ROW - 2;
  let top = drawLegend(pen, figure.keys, 0);
  const share = (bottom - top) / figure.panes.reduce((sum, pane) => sum + (pane.weight ?? 1), 0);
  for (const pane of figure.panes) {
    const end = top + share * (pane.weight ?? 1);
    const start = Math.max(drawLegend(pen, pane.series, top), top + (pen.paper ? 8 : ROW));
    drawPane(pen, pane, figure, [LEFT, start, width, Math.max(end - start, 1)], x, across);
    top = end;
  }

  for (const { value, text } of across.filter((tick) => tick.text)) {
    pen.text(text, [Math.min(x(value), pen.width - pen.measure(text) / 2 - 1), bottom + 10], 'middle');
  }

  if (pen.paper) pen.text(`${figure.title} (${figure.unit})`, [LEFT + width / 2, pen.height - 8], 'middle');
  else pen.text(figure.unit, [6, bottom + 10], 'start');
}

/**
 * Returns where it ends.
 * @param {Pen} pen
 * @param {Key[]} keys
 * @param {number} top
 */
function drawLegend(pen, keys, top) {
  let [left, end] = [Infinity, top];
  for (const { label, colour, stroke, dots } of keys.filter((key) => key.label)) {
    // Whole steps keep a label in its place while the digits of the one before it change.
    const width = Math.ceil((SAMPLE + pen.measure(label) + 10) / 12) * 12;
    if (left + width > pen.width - (pen.paper ? 0 : 30)) [left, end] = [LEFT, end + ROW];
    if (dots) pen.line(ring([left + SAMPLE / 2, end - 7], 2), colour);
    else pen.line([[left, end - 7], [left + SAMPLE - 3, end - 7]], colour, { width: 1.5, ...stroke });
    pen.text(label, [left + SAMPLE, end - 7], 'start', pen.paper ? 'text' : colour);
    left += width;
  }

  return end;
}

/**
 * @param {Pen} pen
 * @param {Pane} pane
 * @param {Figure} figure
 * @param {Box} box
 * @param {(value: number) => number} x
 * @param {Tick[]} across
 */
function drawPane(pen, pane, figure, box, x, across) {
  const [, top, width, height] = box;
  const lines = pane.series.map((series) => ({ series, points: outline(series, figure, pen.paper ? 3 * width : width) }));
  const [low, high] = pane.range ?? fit(lines.flatMap((line) => line.points.map((point) => point[1])), pane.leastSpan);
  const y = (/** @type {number} */ value) => top + (high - value) / (high - low) * height;
  const hair = pen.paper ? 0.5 : 1;
  pen.fill(box, 'back');
  for (const { value } of across) pen.fill([x(value), top, hair, height], 'grid');
  for (const { value, text } of ticks(low, high, Math.max(height / 18, 2.5), pane.unit === '°' ? [15, 45, 90, 180] : [])) {
    pen.fill([LEFT, y(value), width, hair], 'grid');
    pen.text(text, [LEFT - 4, Math.max(y(value), top + 3)], 'end');
  }

  if (pen instanceof SvgPen) {
    pen.text(`${pane.title} (${pane.unit})`, [7, top + height / 2], 'middle', 'text', true);
    const [right, bottom] = [LEFT + width, top + height];
    pen.line([[LEFT, top], [right, top], [right, bottom], [LEFT, bottom], [LEFT, top]], 'dim', { width: hair });
  } else {
    const named = pane.series.some((series) => series.label);
    pen.text(named ? pane.unit : `${pane.title}, ${pane.unit}`, [LEFT + width, top - 7], 'end');
  }

  pen.within(box, () => {
    for (const { series, points } of lines.reverse()) {
      /** @type {Spot[]} */
      const spots = points.map(([at, value]) => [x(at), y(value)]);
      for (const path of series.dots ? spots.map((spot) => ring(spot, 2)) : [spots]) pen.line(path, series.colour, series.stroke);
    }

    for (const { from, to, colour, label } of figure.marks) {
      pen.fill([x(from), top, Math.max(x(to) - x(from), hair), height], colour, from === to ? 1 : 0.15);
      if (label && pane === figure.panes[0] && !pen.paper) pen.text(label, [x(from) + 4, top + 8], 'start', colour);
    }
  });
}

/**
 * The points to draw. Where samples share a pixel, their lowest and highest, so that no spike is lost.
 * @param {Samples} samples
 * @param {Figure} figure
 * @param {number} width
 * @returns {Spot[]}
 */
function outline({ values, factor, at }, { from, to }, width) {
  if (Array.isArray(at)) {
    return at.flatMap((place, n) => at[n + 1] < from || at[n - 1] > to ? [] : [[place, factor * values[n]]]);
  }

  const { start, step } = at;
  const first = Math.max(Math.floor((from - start) / step), 0);
  const last = Math.min(Math.ceil((to - start) / step), values.length - 1);
  const group = Math.max(Math.floor((to - from) / step / Math.max(width, 1)), 1);
  /** @type {Spot[]} */
  const points = [];
  for (let n = first - first % group; n <= last; n += group) {
    let [low, high] = [n, n];
    for (let k = n + 1; k < n + group && k <= last; k++) {
      if (values[k] < values[low]) low = k;
      if (values[k] > values[high]) high = k;
    }

    const [early, late] = [Math.min(low, high), Math.max(low, high)];
    points.push([start + early * step, factor * values[early]]);
    if (late !== early) points.push([start + late * step, factor * values[late]]);
  }

  return points;
}
