// The last minute of telemetry, in memory of a fixed size.

/** The columns of a row, in the order in which the server sends them. */
export const COLUMNS = /** @type {const} */ (['u', 'i', 'i_peak', 'p', 'q', 'frequency', 'state']);

/** Over a minute of the fastest rows. */
const KEPT = 70_000;

export class History {
  /** The seconds between rows. */
  period = 0.001;
  length = 0;
  #next = 0;
  #columns = COLUMNS.map(() => new Float32Array(2 * KEPT));

  /** @param {ArrayBuffer} block */
  add(block) {
    const [first, period] = new Float64Array(block, 0, 2);
    const values = new Float32Array(block, 16);
    const count = values.length / COLUMNS.length;
    if (period !== this.period || first < this.#next || first - this.#next > KEPT / 2) this.length = 0;
    const gap = this.length === 0 ? 0 : first - this.#next;
    const drop = this.length + gap + count > 2 * KEPT ? this.length - KEPT : 0;
    this.length += gap - drop;
    this.#columns.forEach((column, index) => {
      if (drop > 0) column.copyWithin(0, drop, drop + KEPT);
      column.fill(NaN, this.length - gap, this.length);
      for (let row = 0; row < count; row++) column[this.length + row] = values[row * COLUMNS.length + index];
    });
    this.length += count;
    this.period = period;
    this.#next = first + count;
  }

  /** @param {typeof COLUMNS[number]} name */
  column(name) {
    return this.#columns[COLUMNS.indexOf(name)].subarray(0, this.length);
  }

  /**
   * The mean over the last tenth of a second, which holds whole cycles at 50 and at 60 Hz.
   * @param {typeof COLUMNS[number]} name
   */
  mean(name, seconds = 0.1) {
    const values = this.column(name).subarray(-Math.round(seconds / this.period));
    return values.reduce((sum, value) => sum + value, 0) / values.length;
  }

  copy() {
    const copy = new History();
    [copy.period, copy.length] = [this.period, this.length];
    this.#columns.forEach((column, index) => copy.#columns[index].set(column));
    return copy;
  }
}
