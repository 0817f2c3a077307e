// Draws stacked panes of evenly sampled lines on a canvas.

/**
 * @typedef {object} Series Sample n stands at start + n·step. NaN is a gap.
 * @property {string} label Its entry in the legend, or nothing.
 * @property {string} colour
 * @property {ArrayLike<number>} values
 * @property {number} start
 * @property {number} step
 * @property {boolean} [faint]
 *
 * @typedef {{unit: string, series: Series[], leastSpan: number, range?: [number, number], weight?: number}} Pane
 * @typedef {{from: number, to: number, colour: string, label?: string}} Mark A band, or a line if it has no width.
 * @typedef {{from: number, to: number, unit: string, panes: Pane[], marks: Mark[]}} Figure
 * @typedef {{top: number, height: number, width: number, x: (value: number) => number}} Box
 */

export const COLOURS = ['#5cb3ff', '#ffc14d', '#5fd68b', '#ff8fb8', '#b79cff', '#63e0dc'];
export const DIM = '#97a3b4';
export const GRID = '#283140';

const LEFT = 46;
const RIGHT = 8;
const LEGEND = 16;
const AXIS = 17;

/**
 * Clears the canvas and fits it to its place on the page. The context then counts in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function prepare(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = '11px system-ui, sans-serif';
  pen.textBaseline = 'middle';
  return { pen, width, height };
}

/**
 * Returns a function that asks for `draw` to run once before the next frame. A change of the canvas's size asks too.
 * @param {HTMLCanvasElement} canvas
 * @param {() => void} draw
 */
export function painter(canvas, draw) {
  let asked = false;
  const ask = () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      draw();
    });
  };
  new ResizeObserver(ask).observe(canvas);
  return ask;
}

/**
 * How far along the horizontal axis a pointer is, from 0 to 1.
 * @param {HTMLCanvasElement} canvas
 * @param {MouseEvent} event
 */
export function fractionAt(canvas, event) {
  const fraction = (event.clientX - canvas.getBoundingClientRect().left - LEFT) / (canvas.clientWidth - LEFT - RIGHT);
  return Math.min(Math.max(fraction, 0), 1);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {string} text
 */
export function drawEmpty(canvas, text) {
  const { pen, width, height } = prepare(canvas);
  pen.font = '13px system-ui, sans-serif';
  write(pen, text, width / 2, height / 2, 'center');
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} x
 * @param {number} y
 * @param {CanvasTextAlign} align
 */
export function write(pen, text, x, y, align, colour = DIM) {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Figure} figure
 */
export function drawFigure(canvas, figure) {
  const { pen, width: whole, height } = prepare(canvas);
  const width = whole - LEFT - RIGHT;
  const x = (/** @type {number} */ value) => LEFT + (value - figure.from) / (figure.to - figure.from) * width;
  const across = ticks(figure.from, figure.to, width / 75);
  const share = (height - AXIS) / figure.panes.reduce((sum, pane) => sum + (pane.weight ?? 1), 0);
  let top = 0;
  for (const pane of figure.panes) {
    const box = { top: top + LEGEND, height: share * (pane.weight ?? 1) - LEGEND, width, x };
    pen.fillStyle = '#0d1015';
    pen.fillRect(LEFT, box.top, width, box.height);
    pen.fillStyle = GRID;
    for (const tick of across) pen.fillRect(Math.round(x(tick.value)), box.top, 1, box.height);
    drawPane(pen, pane, figure, box);
    top = box.top + box.height;
  }

  write(pen, figure.unit, 6, height - 7, 'left');
  for (const { value, text } of across) write(pen, text, Math.min(x(value), whole - 3 * text.length - 2), height - 7, 'center');
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Pane} pane
 * @param {Figure} figure
 * @param {Box} box
 */
function drawPane(pen, pane, figure, box) {
  const lines = pane.series.map((series) => ({ series, points: outline(series, figure, box.width) }));
  const [low, high] = pane.range ?? fit(lines.flatMap((line) => line.points), pane.leastSpan);
  const y = (/** @type {number} */ value) => box.top + (high - value) / (high - low) * box.height;
  for (const { value, text } of ticks(low, high, Math.max(box.height / 20, 2.5))) {
    pen.fillStyle = GRID;
    pen.fillRect(LEFT, Math.round(y(value)), box.width, 1);
    write(pen, text, LEFT - 5, Math.max(y(value), box.top + 3), 'right');
  }

  write(pen, pane.unit, LEFT + box.width, box.top - 7, 'right');
  let left = LEFT;
  for (const { label, colour } of pane.series.filter((series) => series.label)) {
    write(pen, label, left, box.top - 7, 'left', colour);
    left += Math.ceil((pen.measureText(label).width + 12) / 16) * 16;
  }

  pen.save();
  pen.beginPath();
  pen.rect(LEFT, box.top, box.width, box.height);
  pen.clip();
  pen.lineJoin = 'bevel';
  for (const { series, points } of lines.reverse()) {
    pen.strokeStyle = series.colour;
    pen.globalAlpha = series.faint ? 0.4 : 1;
    pen.beginPath();
    points.forEach(([at, value], n) => pen[Number.isNaN(points[n - 1]?.[1]) ? 'moveTo' : 'lineTo'](box.x(at), y(value)));
    pen.stroke();
  }

  pen.globalAlpha = 1;
  for (const { from, to, colour, label } of figure.marks) {
    pen.fillStyle = colour;
    pen.fillRect(Math.round(box.x(from)), box.top, Math.max(box.x(to) - box.x(from), 1), box.height);
    if (label && pane === figure.panes[0]) write(pen, label, box.x(from) + 4, box.top + 8, 'left', colour);
  }

  pen.restore();
}

/**
 * The points to draw. Where samples share a pixel, their lowest and highest, so that no spike is lost.
 * @param {Series} series
 * @param {Figure} figure
 * @param {number} width
 */
function outline({ values, start, step }, { from, to }, width) {
  const first = Math.max(Math.floor((from - start) / step), 0);
  const last = Math.min(Math.ceil((to - start) / step), values.length - 1);
  const group = Math.max(Math.floor((to - from) / step / Math.max(width, 1)), 1);
  /** @type {[number, number][]} */
  const points = [];
  for (let n = first - first % group; n <= last; n += group) {
    let [low, high] = [n, n];
    for (let k = n + 1; k < n + group && k <= last; k++) {
      if (values[k] < values[low]) low = k;
      if (values[k] > values[high]) high = k;
    }

    points.push([start + Math.min(low, high) * step, values[Math.min(low, high)]]);
    if (low !== high) points.push([start + Math.max(low, high) * step, values[Math.max(low, high)]]);
  }

  return points;
}

/**
 * A range around the points. It moves in steps, so that a live plot does not tremble.
 * @param {[number, number][]} points
 * @param {number} leastSpan
 */
function fit(points, leastSpan) {
  let [low, high] = [Infinity, -Infinity];
  for (const [, value] of points) {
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
 */
function ticks(from, to, most) {
  const step = roundStep((to - from) / Math.max(most, 1));
  const digits = Math.max(-Math.floor(Math.log10(step) + 1e-9), 0);
  const found = [];
  for (let n = Math.ceil(from / step - 1e-9); n * step <= to + step * 1e-9; n++) {
    found.push({ value: n * step, text: (n * step + 0).toFixed(digits) });
  }

  return found;
}
