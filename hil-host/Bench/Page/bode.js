// Frequency scans: the controls, and the measured points beside the model's line.
import { action, button, find, fixed, input, row, select, show, tell } from './dom.js';
import { on, post } from './server.js';

/** @import { Look } from './overlays.js' */
/** @import { Pane } from './plot.js' */
/** @import { View } from './scope-view.js' */
/** @import { Bode, Present, Response } from './types.js' */

/** The cursors' step, in decades. */
const STEP = 0.002;

export function startScans() {
  /** @type {Present | null} */
  let device = null;
  on('status', (status) => {
    device = status.connected ? status : null;
    const progress = device?.scan ?? null;
    button('scan').disabled = !device || progress !== null || (device.mode === 'power' && !device.armed);
    show('scan', progress === null ? 'Scan' : `${Math.round(100 * progress)} %`);
    show('scan-note', device?.mode === 'power'
      ? 'Adds a small sine to the current of the running converter, and then stops it.'
      : 'Simulates the values in use on the line of the Grid panel, and leaves HIL stopped.');
  });
  find('scan-settings', HTMLFormElement).onsubmit = action(async () => {
    const [from, to] = ['scan-from', 'scan-to'].map((id) => input(id).value === '' ? null : input(id).valueAsNumber);
    await post('scan', { mode: device?.mode, from_hz: from, to_hz: to });
    tell('Scanning. STOP ends it, and keeps what was measured.');
  });
}

/**
 * @param {(Look & {record: Bode})[]} shown
 * @returns {View | string}
 */
export function bodeOf(shown) {
  const wanted = select('curve').value;
  const curves = shown.flatMap((look) =>
    [...look.record.loop, ...look.record.admittance].filter(({ name }) => name === wanted).map((curve) => ({ ...look, curve })));
  if (curves.length === 0) return 'The scan has no such curve. With real power it measures only the loop gain.';

  const decades = (/** @type {Response} */ { hz }) => hz.map(Math.log10);
  /** @type {(title: string, unit: string, values: (line: Response, model: Response) => number[]) => Pane} */
  const pane = (title, unit, values) => ({
    title, unit, leastSpan: 10,
    series: curves.flatMap(({ curve: { measured, model }, index, dash }) => [
      { label: '', colour: index, factor: 1, at: decades(measured), values: values(measured, model), dots: true },
      { label: '', colour: index, factor: 1, at: decades(model), values: values(model, model), stroke: { dash } },
    ]),
  });
  const all = curves.flatMap(({ curve }) => decades(curve.measured));
  const loop = curves[0].curve.margins !== null;
  const margins = [row('Margins', ['Phase, °', 'at Hz', 'Gain, dB'], 'th', 2), ...curves.map(({ name, curve }) => {
    const { phase, gain } = curve.margins ?? {};
    return row(name, [fixed(phase?.margin, 1), fixed(phase?.hz, 0), fixed(gain?.margin, 1)], 'td', 2);
  })];
  return {
    extent: [Math.min(...all) - 0.03, Math.max(...all) + 0.03, STEP],
    figure: {
      title: 'Frequency in the dq frame', unit: 'Hz', log: true, marks: [],
      panes: [pane(loop ? 'Loop gain' : 'Admittance', loop ? 'dB' : 'dB pu', ({ db }) => db), pane('Phase', '°', phases)],
      keys: [
        { label: `${wanted} measured`, colour: 'dim', dots: true }, { label: 'model', colour: 'dim' },
        ...curves.length === 1 ? [] : curves.map(({ name, index, dash }) => ({ label: name, colour: index, stroke: { dash } })),
      ],
    },
    table: (cursors) => [
      ...loop ? margins : [],
      row('Nearest point', ['Hz', 'dB', '°'], 'th', 2),
      ...cursors.map((at, n) => {
        const { measured } = curves[0].curve;
        const k = nearest(decades(measured), at);
        return row('AB'[n], [measured.hz[k], measured.db[k], measured.deg[k]].map((value) => fixed(value, 1)), 'td', 2);
      }),
    ],
  };
}

/**
 * The phase without its jumps of a whole turn. Measured points take the turn that the model has there.
 * @param {Response} line
 * @param {Response} model
 * @returns {number[]}
 */
function phases(line, model) {
  const guide = line === model || model.hz.length === 0 ? null : phases(model, model);
  let last = -90;
  return line.deg.map((degrees, n) => {
    const near = guide?.[nearest(model.hz, line.hz[n])] ?? last;
    return last = degrees + 360 * Math.round((near - degrees) / 360);
  });
}

/**
 * The index of the nearest value, or -1 for NaN.
 * @param {number[]} values
 * @param {number} wanted
 */
function nearest(values, wanted) {
  const distances = values.map((value) => Math.abs(value - wanted));
  return distances.indexOf(Math.min(...distances));
}
