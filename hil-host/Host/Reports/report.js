// Lets the figures of a report zoom, change their units, and be saved. The report reads the same without it.
// Svg.cs writes the layers and the attributes that this relies on.

/** @typedef {[number, number]} Span A stretch of an axis, where 0 is its start as drawn and 1 its end. */
/** @typedef {{ min: number, max: number, log: boolean }} Scale */

const SVG = 'http://www.w3.org/2000/svg';
const NARROWEST = 1e-4;

/** @type {Span} */
const WHOLE = [0, 1];

/** @param {string | null | undefined} text */
const numbers = (text) => (text ?? '').trim().split(/[ ,]+/).map(Number);

/** @param {Span} span @param {number} part */
const within = ([from, to], part) => from + (to - from) * part;

/** @param {Span} span @param {number} place */
const partOf = ([from, to], place) => (place - from) / (to - from);

/** @param {Scale} scale @param {number} place */
const valueAt = ({ min, max, log }, place) => (log ? min * (max / min) ** place : within([min, max], place));

/** @param {Scale} scale @param {number} value */
const placeOf = ({ min, max, log }, value) => (log ? Math.log(value / min) / Math.log(max / min) : partOf([min, max], value));

/** @param {string} tag @param {Record<string, string | number>} attributes */
function shape(tag, attributes, text = '') {
  const element = document.createElementNS(SVG, tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
  element.textContent = text;
  return element;
}

/** Round values in a span, at most `most` of them. @param {Scale} scale @param {Span} span @param {number} most */
function ticks(scale, span, most) {
  const [from, to] = span.map((place) => valueAt(scale, place));
  const decade = 10 ** Math.floor(Math.log10(scale.log && to > 5 * from ? from : (to - from) / most));
  if (scale.log && to > 5 * from) {
    const factors = to > 300 * from ? [1] : [1, 2, 5];
    const decades = Array.from({ length: Math.ceil(Math.log10(to / decade)) + 1 }, (_, n) => decade * 10 ** n);
    return decades.flatMap((base) => factors.map((factor) => base * factor)).filter((value) => value >= from && value <= to);
  }

  const step = decade * ([1, 2, 5].find((factor) => (to - from) / (decade * factor) <= most) ?? 10);
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, n) => (first + n) * step);
}

/** @param {number} value */
const label = (value, digits = 10) => String(Number(value.toPrecision(digits)));

/** A figure that zooms. */
class Plot {
  /** @param {SVGSVGElement} svg */
  constructor(svg) {
    this.svg = svg;
    this.drawn = /** @type {SVGSVGElement} */ (svg.cloneNode(true));
    const clip = svg.querySelector('clipPath rect');
    const [left, top, width, height] = ['x', 'y', 'width', 'height'].map((name) => Number(clip?.getAttribute(name)));

    /** @type {Span} */
    this.across = [left, left + width];
    /** @type {Span} */
    this.up = [top + height, top];
    this.x = WHOLE;
    this.y = WHOLE;
  }

  get switched() {
    return document.body.classList.contains('switched') && 'otherFactor' in this.svg.dataset;
  }

  /** Figures with the same one zoom together. */
  get xAxis() {
    return `${this.svg.dataset.x} ${this.svg.querySelector('.x-title')?.textContent}`;
  }

  /** @param {'x' | 'y'} axis @returns {Scale} */
  scale(axis) {
    const [min, max, log] = numbers(this.svg.dataset[axis]);
    const factor = axis === 'y' && this.switched ? Number(this.svg.dataset.otherFactor) : 1;
    return { min: min * factor, max: max * factor, log: log === 1 };
  }

  /** The pointer's place in the drawing, kept inside the box. @param {MouseEvent} event */
  pointer(event) {
    const shown = this.svg.getBoundingClientRect();
    const size = this.svg.viewBox.baseVal.width / shown.width;
    return [
      Math.min(Math.max((event.clientX - shown.left) * size, this.across[0]), this.across[1]),
      Math.min(Math.max((event.clientY - shown.top) * size, this.up[1]), this.up[0]),
    ];
  }

  /** From a point of the drawing as it is now to its places on the axes. @param {number[]} point */
  places([x, y]) {
    return [within(this.x, partOf(this.across, x)), within(this.y, partOf(this.up, y))];
  }

  /** From a point as first drawn to where it is now. @param {number[]} point */
  moved([x, y]) {
    return [
      within(this.across, partOf(this.x, partOf(this.across, x))),
      within(this.up, partOf(this.y, partOf(this.up, y))),
    ];
  }

  /** The points of a line that show in this stretch of x, with a neighbour on each side. @param {Element} line */
  visible(line) {
    const points = (line.getAttribute('points') ?? '').split(' ').map(numbers);
    const [from, to] = this.x.map((place) => within(this.across, place));
    const near = (/** @type {number} */ n) => points.slice(Math.max(n - 1, 0), n + 2).map(([x]) => x);
    return points.filter((_, n) => Math.max(...near(n)) >= from && Math.min(...near(n)) <= to);
  }

  /** The stretch of y that the lines and markers take up in the present stretch of x. @returns {Span} */
  fitted() {
    const lines = [...this.drawn.querySelectorAll('.data > polyline')].flatMap((line) => this.visible(line));
    const marks = [...this.drawn.querySelectorAll('[data-at]')].map((mark) => numbers(mark.getAttribute('data-at')))
      .filter(([x]) => partOf(this.across, x) >= this.x[0] && partOf(this.across, x) <= this.x[1]);
    const places = [...lines, ...marks].map(([, y]) => partOf(this.up, y)).sort((a, b) => a - b);
    if (this.x === WHOLE || places.length === 0) return WHOLE;
    const [low, high] = [places[0], places[places.length - 1]];
    const margin = Math.max(0.06 * (high - low), 0.005);
    return [Math.max(low - margin, 0), Math.min(high + margin, 1)];
  }

  /** @param {Span} x @param {Span} [y] */
  show(x, y) {
    this.x = x;
    this.y = y ?? this.fitted();
    const copy = /** @type {SVGSVGElement} */ (this.drawn.cloneNode(true));
    const zoomed = this.x !== WHOLE || this.y !== WHOLE;
    if (zoomed) this.stretch(copy);
    if (zoomed || this.switched) copy.querySelector('.ticks')?.replaceChildren(...this.ticks());
    if (this.switched) copy.querySelector('.y-title')?.replaceChildren(this.svg.dataset.otherTitle ?? '');
    this.svg.replaceChildren(...copy.childNodes);
    this.svg.parentElement?.querySelector('.reset')?.toggleAttribute('hidden', !zoomed);
  }

  /** @param {SVGSVGElement} copy */
  stretch(copy) {
    const text = (/** @type {number[]} */ point) => point.map((value) => value.toFixed(2)).join(',');
    for (const line of copy.querySelectorAll('.data > [points]')) {
      const points = line.tagName === 'polyline' ? this.visible(line) : line.getAttribute('points')?.split(' ').map(numbers);
      line.setAttribute('points', (points ?? []).map((point) => text(this.moved(point))).join(' '));
    }

    for (const mark of copy.querySelectorAll('[data-at]')) {
      const at = numbers(mark.getAttribute('data-at'));
      mark.setAttribute('transform', `translate(${text(this.moved(at).map((value, n) => value - at[n]))})`);
    }
  }

  ticks() {
    const [[left, right], [bottom, top]] = [this.across, this.up];
    const line = (/** @type {number[]} */ points, /** @type {string} */ stroke) =>
      shape('polyline', { points: points.join(' '), stroke });
    const xs = ticks(this.scale('x'), this.x, 6).flatMap((value) => {
      const x = within(this.across, partOf(this.x, placeOf(this.scale('x'), value)));
      const text = shape('text', { x, y: bottom + 24, 'text-anchor': x > right - 12 ? 'end' : 'middle' }, label(value));
      return [line([x, top, x, bottom], '#e6e6e6'), line([x, bottom, x, bottom + 5], '#000'), text];
    });
    const ys = ticks(this.scale('y'), this.y, Math.max(3, (bottom - top) / 32)).flatMap((value) => {
      const y = within(this.up, partOf(this.y, placeOf(this.scale('y'), value)));
      const text = shape('text', { x: left - 9, y: y + 6, 'text-anchor': 'end' }, label(value));
      return [line([left, y, right, y], '#e6e6e6'), line([left - 5, y, left, y], '#000'), text];
    });
    return [...xs, ...ys];
  }
}

/** @type {Plot[]} */
const plots = [];

/** @param {Plot} plot @param {Span} x @param {Span} [y] */
function zoom(plot, x, y) {
  const group = plot.svg.closest('.figures');
  plots.filter((other) => other.xAxis === plot.xAxis && other.svg.closest('.figures') === group)
    .forEach((other) => other.show(x, other === plot ? y : undefined));
}

/**
 * A drag along x picks a stretch of it. One that also goes up or down picks a box.
 * @param {Plot} plot @param {Element} readout
 */
function listen(plot, readout) {
  const { svg } = plot;
  const band = shape('polygon', { fill: '#0072b2', 'fill-opacity': 0.15 });
  /** @type {number[] | null} */
  let start = null;
  const isBox = (/** @type {number[]} */ from, /** @type {number[]} */ to) => Math.abs(to[1] - from[1]) > 25;
  svg.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    start = plot.pointer(event);
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener('pointermove', (event) => {
    const now = plot.pointer(event);
    const [x, y] = plot.places(now);
    readout.textContent = `${label(valueAt(plot.scale('x'), x), 5)}, ${label(valueAt(plot.scale('y'), y), 3)}`;
    if (!start) return;
    const [low, high] = isBox(start, now) ? [start[1], now[1]] : plot.up;
    band.setAttribute('points', [start[0], low, now[0], low, now[0], high, start[0], high].join(' '));
    svg.append(band);
  });
  svg.addEventListener('pointerup', (event) => {
    const [from, to] = [start, plot.pointer(event)];
    start = null;
    band.remove();
    if (!from || Math.abs(to[0] - from[0]) < 5) return;
    const [a, b] = [plot.places(from), plot.places(to)];
    const span = (/** @type {number} */ n) =>
      /** @type {Span} */ ([Math.min(a[n], b[n]), Math.max(a[n], b[n], Math.min(a[n], b[n]) + NARROWEST)]);
    zoom(plot, span(0), isBox(from, to) ? span(1) : undefined);
  });
  svg.addEventListener('pointercancel', () => {
    start = null;
    band.remove();
  });
  svg.addEventListener('pointerleave', () => readout.replaceChildren());
  svg.addEventListener('dblclick', () => zoom(plot, WHOLE));
}

/** @param {string} text @param {() => void} action */
function button(text, action) {
  const element = Object.assign(document.createElement('button'), { type: 'button', textContent: text });
  element.addEventListener('click', action);
  return element;
}

/** @param {SVGSVGElement} svg @param {string} name */
function save(svg, name) {
  const url = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' }));
  Object.assign(document.createElement('a'), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

for (const figure of document.querySelectorAll('figure')) {
  const [svg, caption] = [figure.querySelector('svg'), figure.querySelector('figcaption')];
  if (!svg || !caption) continue;
  const readout = caption.appendChild(document.createElement('output'));
  if (svg.dataset.x) {
    const plot = new Plot(svg);
    plots.push(plot);
    listen(plot, readout);
    caption.append(Object.assign(button('Reset', () => zoom(plot, WHOLE)), { className: 'reset', hidden: true }));
  }

  caption.append(button('Save SVG', () => save(svg, figure.dataset.file ?? 'plot.svg')));
}

const tools = document.querySelector('.tools');
if (tools instanceof HTMLElement) {
  tools.append(plots.length > 0 ? 'Drag across a plot to zoom in, and double-click to zoom out.' : '');
  const names = tools.dataset.units?.split('|');
  const toggle = button(`Show ${names?.[1]}`, () => {
    toggle.textContent = `Show ${names?.[document.body.classList.toggle('switched') ? 0 : 1]}`;
    plots.forEach((plot) => plot.show(plot.x, plot.y));
  });
  tools.append(names ? toggle : '');
}
