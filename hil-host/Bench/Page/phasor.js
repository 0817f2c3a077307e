// The current as a phasor against the terminal voltage, and the readings in volts and amperes.
import { action, button, find, fixed, show } from './dom.js';
import { SvgPen, painter, ring } from './pen.js';
import { download, on } from './server.js';
import { reading } from './units.js';

/** @import { Pen, Spot } from './pen.js' */
/** @import { Colour } from './theme.js' */
/** @import { History } from './history.js' */
/** @import { Prediction, Values } from './types.js' */
/** @typedef {[number, number]} Phasor */

const TRAIL_S = 1;
const PAPER_HEIGHT = 260;

/** @type {Values} */
let active = {};
/** @type {Prediction | null} */
let prediction = null;
let simulated = false;

/** @param {History} history */
export function startPhasor(history) {
  const repaint = painter(find('phasor-plot', HTMLCanvasElement), (pen) => draw(pen, history));
  button('export-phasors').onclick = action(() => {
    const pen = new SvgPen(PAPER_HEIGHT);
    draw(pen, history);
    download(pen.file(), 'phasors', 'svg');
  });
  on('settings', (settings) => { active = settings.active; });
  on('prediction', (next) => { prediction = next; });
  on('status', (status) => {
    if (!status.connected) return;
    simulated = status.mode === 'stream';
    showReadings(history, status.dc_pu);
    repaint();
  });
}

/**
 * With u on the real axis, p + jq = u·conj(i) gives i = (p − jq)/u.
 * @param {{u: number, p: number, q: number}} point
 * @returns {Phasor}
 */
const currentOf = ({ u, p, q }) => u < 0.02 ? [NaN, NaN] : [p / u, -q / u];

/** @param {History} history */
const present = (history) => ({ u: history.mean('u'), p: history.mean('p'), q: history.mean('q') });

/**
 * @param {History} history
 * @param {number} dc
 */
function showReadings(history, dc) {
  const now = present(history);
  const [re, im] = currentOf(now);
  for (const [name, value] of Object.entries({ ...now, i: history.mean('i'), dc })) show(`read-${name}`, reading(name, value));
  show('read-angle', Math.hypot(re, im) > 0.02 ? `${fixed(Math.atan2(im, re) * 180 / Math.PI, 1)}°` : '–');
}

/**
 * @param {Pen} pen
 * @param {History} history
 */
function draw(pen, history) {
  const { width, height } = pen;
  const limit = Number(active['control.i_max_pu'] ?? 1);
  const middle = (height - 16) / 2;
  const scale = Math.max(Math.min(width / 2, middle) - 6, 1) / Math.max(limit, 1.2);
  /** @type {(phasor: Phasor) => Spot} */
  const at = ([re, im]) => [width / 2 + re * scale, middle - im * scale];
  /** @type {(name: string, colour: Colour, tip: Phasor, side: number) => void} */
  const arrow = (name, colour, [re, im], side) => {
    if (!(Math.hypot(re, im) > 0.02)) return;
    const [x, y] = at([re, im]);
    /** @type {(turn: number) => Spot} */
    const barb = (turn) => [x - 7 * Math.cos(Math.atan2(im, re) + turn), y + 7 * Math.sin(Math.atan2(im, re) + turn)];
    pen.line([at([0, 0]), [x, y], barb(0.4), [x, y], barb(-0.4)], colour, { width: 2 });
    pen.text(name, [x - 4, y + side], 'middle', colour);
  };

  for (const radius of [scale, scale / 2]) pen.line(ring(at([0, 0]), radius), 'grid');
  pen.line([at([-limit, 0]), at([limit, 0])], 'grid');
  pen.line([at([0, -limit]), at([0, limit])], 'grid');
  pen.line(ring(at([0, 0]), limit * scale), 'dim', { dash: [3, 4] });
  pen.text(`- - i_max${prediction?.point ? ',  ○ predicted i' : ''}`, [width / 2, height - 7], 'middle');

  const [u, p, q] = [history.column('u'), history.column('p'), history.column('q')];
  const first = Math.max(history.length - Math.round(TRAIL_S / history.period), 0);
  const trail = Array.from(u.subarray(first), (size, n) => at(currentOf({ u: size, p: p[first + n], q: q[first + n] })));
  pen.line(trail, 1, { opacity: 0.35 });
  if (prediction?.point) pen.line(ring(at(currentOf(prediction.point)), 5), 'text');

  const now = present(history);
  const [re, im] = currentOf(now);
  if (prediction && simulated) {
    const { line_r: r, line_x: x } = prediction;
    arrow('grid', 'dim', [now.u - r * re + x * im, -x * re - r * im], 12);
  }

  arrow('u', 0, [now.u, 0], -12);
  arrow('i', 1, [re, im], im > 0.1 ? -12 : 11);
}
