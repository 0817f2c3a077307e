// The current as a phasor against the terminal voltage, and the readings in volts and amperes.
import { find, fixed, show } from './dom.js';
import { COLOURS, DIM, GRID, painter, prepare, write } from './plot.js';
import { on } from './server.js';

/** @import { History } from './history.js' */
/** @import { Prediction, Values } from './types.js' */
/** @typedef {[number, number]} Phasor */

const TRAIL_S = 1;

/** @type {Values} */
let active = {};
/** @type {Prediction | null} */
let prediction = null;
let simulated = false;

/** @param {History} history */
export function startPhasor(history) {
  const canvas = find('phasor-plot', HTMLCanvasElement);
  const repaint = painter(canvas, () => draw(canvas, history));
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
  const [volts, amperes] = [Number(active['rating.voltage_v']), Number(active['rating.current_a'])];
  const now = present(history);
  const [re, im] = currentOf(now);
  /** @type {(id: string, pu: number, base: number, unit: string) => void} */
  const read = (id, pu, base, unit) => {
    const [scale, prefix] = base >= 1e6 ? [1e6, 'M'] : base >= 1e3 ? [1e3, 'k'] : [1, ''];
    show(id, `${fixed(pu * base / scale, base / scale < 100 ? 2 : 0)} ${prefix}${unit}`);
  };
  read('read-u', now.u, volts, 'V');
  read('read-i', history.mean('i'), amperes, 'A');
  read('read-p', now.p, Math.sqrt(3) * volts * amperes, 'W');
  read('read-q', now.q, Math.sqrt(3) * volts * amperes, 'var');
  read('read-dc', dc, Math.sqrt(2 / 3) * volts, 'V');
  show('read-angle', Math.hypot(re, im) > 0.02 ? `${fixed(Math.atan2(im, re) * 180 / Math.PI, 1)}°` : '–');
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {History} history
 */
function draw(canvas, history) {
  const { pen, width, height } = prepare(canvas);
  const limit = Number(active['control.i_max_pu'] ?? 1);
  const middle = (height - 16) / 2;
  const scale = Math.max(Math.min(width / 2, middle) - 6, 1) / Math.max(limit, 1.2);
  /** @type {(phasor: Phasor) => [number, number]} */
  const at = ([re, im]) => [width / 2 + re * scale, middle - im * scale];
  /** @type {(colour: string, path: () => void, dash?: number[]) => void} */
  const stroke = (colour, path, dash = []) => {
    pen.strokeStyle = colour;
    pen.setLineDash(dash);
    pen.beginPath();
    path();
    pen.stroke();
  };
  /** @type {(centre: Phasor, radius: number) => () => void} */
  const circle = (centre, radius) => () => pen.arc(...at(centre), radius, 0, 2 * Math.PI);
  /** @type {(points: Phasor[]) => () => void} */
  const through = (points) => () => points.forEach((point) => pen.lineTo(...at(point)));
  /** @type {(name: string, colour: string, tip: Phasor, side: number) => void} */
  const arrow = (name, colour, [re, im], side) => {
    if (!(Math.hypot(re, im) > 0.02)) return;
    /** @type {(turn: number) => Phasor} */
    const barb = (turn) =>
      [re - 7 / scale * Math.cos(Math.atan2(im, re) + turn), im - 7 / scale * Math.sin(Math.atan2(im, re) + turn)];
    stroke(colour, through([[0, 0], [re, im], barb(0.4), [re, im], barb(-0.4)]));
    const [x, y] = at([re, im]);
    write(pen, name, x - 4, y + side, 'center', colour);
  };

  stroke(GRID, circle([0, 0], scale));
  stroke(GRID, circle([0, 0], scale / 2));
  stroke(GRID, through([[-limit, 0], [limit, 0], [0, 0], [0, limit], [0, -limit]]));
  stroke(DIM, circle([0, 0], limit * scale), [3, 4]);
  write(pen, '- - i_max     ○ predicted i', width / 2, height - 7, 'center');

  const [u, p, q] = [history.column('u'), history.column('p'), history.column('q')];
  const first = Math.max(history.length - Math.round(TRAIL_S / history.period), 0);
  stroke(`${COLOURS[1]}55`, through(
    Array.from(u.subarray(first), (size, n) => currentOf({ u: size, p: p[first + n], q: q[first + n] }))));
  if (prediction?.point) stroke('#fff', circle(currentOf(prediction.point), 5));

  const now = present(history);
  const [re, im] = currentOf(now);
  pen.lineWidth = 2;
  pen.lineJoin = 'round';
  if (prediction && simulated) {
    const { line_r: r, line_x: x } = prediction;
    arrow('grid', DIM, [now.u - r * re + x * im, -x * re - r * im], 12);
  }

  arrow('u', COLOURS[0], [now.u, 0], -12);
  arrow('i', COLOURS[1], [re, im], im > 0.1 ? -12 : 11);
}
