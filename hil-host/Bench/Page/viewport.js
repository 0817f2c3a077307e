// Zoom and two cursors along a plot's horizontal axis, by pointer and by keyboard.
import { fractionAt } from './plot.js';

/** @import { Mark } from './plot.js' */

const DRAG_PIXELS = 5;
const LEAST_SAMPLES = 8;

export class Viewport {
  from = 0;
  to = 1;
  /** @type {(number | undefined)[]} */
  cursors = [undefined, undefined];
  #active = 0;
  #first = 0;
  #last = 1;
  #step = 1;
  /** @type {{x: number, from: number, to: number} | null} */
  #drag = null;

  /**
   * The zoom and the cursors stay for as long as the captures have the same extent.
   * @param {number} first
   * @param {number} last
   * @param {number} step
   */
  fit(first, last, step) {
    if (first === this.#first && last === this.#last && step === this.#step) return;
    [this.#first, this.#last, this.#step, this.from, this.to] = [first, last, step, first, last];
    this.cursors = this.cursors.map((at) => at !== undefined && at >= first && at <= last ? this.#snap(at) : undefined);
  }

  /** @returns {Mark[]} */
  marks() {
    /** @type {Mark[]} */
    const cursors =
      this.cursors.flatMap((at, n) => at === undefined ? [] : { from: at, to: at, colour: 'text', label: 'AB'[n] });
    if (!this.#drag) return cursors;
    const { from, to } = this.#drag;
    return [...cursors, { from: Math.min(from, to), to: Math.max(from, to), colour: 'text' }];
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {MouseEvent} event
   */
  point(canvas, event) {
    const at = this.from + fractionAt(canvas, event) * (this.to - this.from);
    const drag = this.#drag;
    if (event instanceof WheelEvent) {
      if (event.shiftKey || event.deltaY === 0) this.#pan(Math.sign(event.deltaX + event.deltaY) * (this.to - this.from) / 10);
      else this.#zoom(at, event.deltaY > 0 ? 1.25 : 0.8);
    } else if (event.type === 'dblclick') {
      this.#show(this.#first, this.#last);
    } else if (event.type === 'pointerdown') {
      this.#drag = { x: event.clientX, from: at, to: at };
    } else if (drag && event.type === 'pointermove') {
      drag.to = at;
    } else if (drag) {
      this.#drag = null;
      if (Math.abs(event.clientX - drag.x) > DRAG_PIXELS) this.#show(Math.min(drag.from, at), Math.max(drag.from, at));
      else this.cursors[this.#active = Number(event.shiftKey)] = this.#snap(at);
    }
  }

  /**
   * Returns whether the key means anything here.
   * @param {KeyboardEvent} event
   */
  press({ key, shiftKey }) {
    const span = this.to - this.from;
    const middle = this.#snap(this.from + span / 2);
    const cursor = this.cursors[this.#active] ?? middle;
    if (/^[ab]$/i.test(key)) {
      this.#active = 'ab'.indexOf(key.toLowerCase());
      this.cursors[this.#active] ??= middle;
    } else if (key === 'ArrowLeft' || key === 'ArrowRight') {
      const by = (key === 'ArrowLeft' ? -1 : 1) * Math.max(shiftKey ? span / 20 : 0, this.#step);
      const at = this.cursors[this.#active] = this.#snap(cursor + by);
      this.#pan(Math.min(at - this.from, 0) + Math.max(at - this.to, 0));
    } else if (['+', '=', '-'].includes(key)) {
      this.#zoom(cursor, key === '-' ? 2 : 0.5);
    } else if (key === '0') {
      this.#show(this.#first, this.#last);
    } else if (key === 'Delete' || key === 'Backspace') {
      this.cursors = [undefined, undefined];
    } else {
      return false;
    }

    return true;
  }

  /** @param {number} at */
  #snap(at) {
    return Math.min(Math.max(Math.round(at / this.#step) * this.#step, this.#first), this.#last);
  }

  /** @param {number} by */
  #pan(by) {
    this.#show(this.from + by, this.to + by);
  }

  /**
   * @param {number} centre
   * @param {number} factor
   */
  #zoom(centre, factor) {
    if (factor < 1 && this.to - this.from < 1.01 * LEAST_SAMPLES * this.#step) return;
    this.#show(centre + (this.from - centre) * factor, centre + (this.to - centre) * factor);
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  #show(from, to) {
    const span = Math.min(Math.max(to - from, LEAST_SAMPLES * this.#step), this.#last - this.#first);
    this.from = Math.min(Math.max(from, this.#first), this.#last - span);
    this.to = this.from + span;
  }
}
