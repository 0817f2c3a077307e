// Two pens with the same few strokes, so that a figure is drawn once for the screen and for a file.
import { on } from './server.js';
import { LIGHT, colourOf } from './theme.js';

/** @import { Colour } from './theme.js' */
/** @typedef {[x: number, y: number]} Spot A y of NaN is a gap. */
/** @typedef {[x: number, y: number, width: number, height: number]} Box */
/** @typedef {{width?: number, dash?: number[], opacity?: number}} Stroke */
/** @typedef {'start' | 'middle' | 'end'} Anchor */
/** @typedef {CanvasPen | SvgPen} Pen */

const FONT_PX = 11;

/** A journal's column is 88 mm wide. At this many pixels across it, the text is 8 points high. */
export const COLUMN = 340;
const COLUMN_MM = 88;
const PAPER_FONT = 'Helvetica, Arial, sans-serif';

/** Draws on the screen, in CSS pixels. Making one clears the canvas and fits it to its place on the page. */
export class CanvasPen {
  paper = false;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    const [across, down] = [Math.round(this.width * devicePixelRatio), Math.round(this.height * devicePixelRatio)];
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    this.context.reset();
    this.context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.context, { font: `${FONT_PX}px system-ui, sans-serif`, textBaseline: 'middle', lineJoin: 'bevel' });
  }

  /** @param {string} text */
  measure(text) {
    return this.context.measureText(text).width;
  }

  /** @type {(text: string, at: Spot, anchor: Anchor, colour?: Colour) => void} */
  text = (text, at, anchor, colour = 'dim') => {
    const textAlign = anchor === 'middle' ? 'center' : anchor;
    Object.assign(this.context, { fillStyle: colourOf(colour), globalAlpha: 1, textAlign }).fillText(text, ...at);
  };

  /** @type {(box: Box, colour: Colour, opacity?: number) => void} */
  fill = ([x, y, width, height], colour, opacity = 1) => {
    Object.assign(this.context, { fillStyle: colourOf(colour), globalAlpha: opacity });
    this.context.fillRect(Math.round(x), Math.round(y), width, height);
  };

  /** @type {(spots: Spot[], colour: Colour, stroke?: Stroke) => void} */
  line = (spots, colour, { width = 1, dash = [], opacity = 1 } = {}) => {
    const context = Object.assign(this.context, { strokeStyle: colourOf(colour), lineWidth: width, globalAlpha: opacity });
    context.setLineDash(dash);
    context.beginPath();
    spots.forEach((spot, n) => context[Number.isNaN(spots[n - 1]?.[1]) ? 'moveTo' : 'lineTo'](...spot));
    context.stroke();
  };

  /** @type {(box: Box, draw: () => void) => void} */
  within = (box, draw) => {
    this.context.save();
    this.context.beginPath();
    this.context.rect(...box);
    this.context.clip();
    draw();
    this.context.restore();
  };
}

/** Writes an SVG file as wide as a journal's column, in dark on white, with text that stays text. */
export class SvgPen {
  paper = true;
  width = COLUMN;
  #root = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  /** @type {Element} */
  #parent = this.#root;
  #ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));

  /** @param {number} height */
  constructor(height) {
    this.height = height;
    this.#ruler.font = `${FONT_PX}px ${PAPER_FONT}`;
  }

  /** @param {string} text */
  measure(text) {
    return this.#ruler.measureText(text).width;
  }

  /** @type {(text: string, at: Spot, anchor: Anchor, colour?: Colour, upright?: boolean) => void} */
  text = (text, [x, y], anchor, colour = 'text', upright = false) => {
    // Many programs ignore dominant-baseline, so the text is centred by hand.
    const turn = upright ? { transform: `rotate(-90 ${short(x)} ${short(y)})` } : {};
    this.#add('text', { x, y: y + 0.35 * FONT_PX, 'text-anchor': anchor, fill: colourOf(colour, LIGHT), ...turn }).append(text);
  };

  /** @type {(box: Box, colour: Colour, opacity?: number) => void} */
  fill = ([x, y, width, height], colour, opacity = 1) => {
    this.#add('rect', { x, y, width, height, fill: colourOf(colour, LIGHT), 'fill-opacity': opacity });
  };

  /** @type {(spots: Spot[], colour: Colour, stroke?: Stroke) => void} */
  line = (spots, colour, { width = 1, dash = [], opacity = 1 } = {}) => {
    const d = spots.map(([x, y], n) =>
      Number.isFinite(x + y) ? `${Number.isFinite(spots[n - 1]?.[1]) ? 'L' : 'M'}${short(x)} ${short(y)}` : '').join('');
    this.#add('path', {
      d, fill: 'none', stroke: colourOf(colour, LIGHT), 'stroke-width': width, 'stroke-opacity': opacity,
      'stroke-dasharray': dash.join(' ') || 'none', 'stroke-linejoin': 'round',
    });
  };

  /** @type {(box: Box, draw: () => void) => void} */
  within = ([x, y, width, height], draw) => {
    const id = `clip${this.#root.childElementCount}`;
    const group = this.#add('g', { 'clip-path': `url(#${id})` });
    this.#parent = this.#add('clipPath', { id });
    this.#add('rect', { x, y, width, height });
    this.#parent = group;
    draw();
    this.#parent = this.#root;
  };

  file() {
    set(this.#root, {
      width: `${COLUMN_MM}mm`, height: `${short(COLUMN_MM * this.height / COLUMN)}mm`, viewBox: `0 0 ${COLUMN} ${this.height}`,
      'font-family': PAPER_FONT, 'font-size': FONT_PX,
    });
    return new Blob([new XMLSerializer().serializeToString(this.#root)], { type: 'image/svg+xml' });
  }

  /**
   * @param {string} tag
   * @param {Record<string, string | number | undefined>} attributes
   */
  #add(tag, attributes) {
    return this.#parent.appendChild(set(document.createElementNS(this.#root.namespaceURI, tag), attributes));
  }
}

/** @param {number} value */
const short = (value) => String(Number(value.toFixed(2)));

/**
 * @param {Element} element
 * @param {Record<string, string | number | undefined>} attributes
 */
function set(element, attributes) {
  for (const [name, value = ''] of Object.entries(attributes)) {
    element.setAttribute(name, typeof value === 'number' ? short(value) : value);
  }

  return element;
}

/**
 * @param {Spot} centre
 * @param {number} radius
 * @returns {Spot[]}
 */
export function ring([x, y], radius) {
  const sides = Math.ceil(8 + radius);
  return Array.from({ length: sides + 1 }, (_, n) =>
    [x + radius * Math.cos(2 * Math.PI * n / sides), y + radius * Math.sin(2 * Math.PI * n / sides)]);
}

/**
 * Returns a function that asks for `draw` to run once before the next frame. A change of size, theme or units asks too.
 * @param {HTMLCanvasElement} canvas
 * @param {(pen: CanvasPen) => void} draw
 */
export function painter(canvas, draw) {
  let asked = false;
  const ask = () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      if (canvas.clientWidth > 0) draw(new CanvasPen(canvas));
    });
  };
  new ResizeObserver(ask).observe(canvas);
  on('look', ask);
  return ask;
}
