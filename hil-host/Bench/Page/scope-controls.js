// What the device's scope records, and when.
import { action, button, find, input, make, select, show } from './dom.js';
import { on, post } from './server.js';
import { scaleOf } from './units.js';

/** @import { ScopeSettings } from './types.js' */

/** For this long after a change, a status may still show the settings from before it. */
const ECHO_MS = 1000;
const DECIMATIONS = [1, 2, 5, 10, 20, 50, 100];

/** @type {Record<string, string>} */
const STATES = { off: 'stopped', waiting: 'waiting', triggered: 'triggered', done: 'reading' };

export function startScopeControls() {
  const signals = Array.from({ length: 6 }, (_, n) =>
    make('select', { ariaLabel: `Channel ${n + 1}`, title: `Channel ${n + 1}` }));
  find('signals', HTMLElement).append(...signals);
  let [rateHz, samples] = [1, 1];
  let run = 'off';
  let known = '';
  let sentAt = -Infinity;
  /** @type {Promise<unknown>} */
  let sending = Promise.resolve();

  /** @type {(next: string, force?: boolean) => Promise<unknown>} */
  const send = (next, force = false) => {
    // One after another, so that the last change is the one that stands.
    sending = sending.catch(() => {}).then(() => post('scope', { run: next, force, settings: read(signals) }));
    sentAt = performance.now();
    return sending;
  };
  const form = find('scope-settings', HTMLFormElement);
  form.onsubmit = form.onchange = action(() => {
    input('level').disabled = !['rising', 'falling'].includes(select('trigger').value);
    return send(run);
  });
  button('run').onclick = action(() => send(run === 'repeat' ? 'off' : 'repeat'));
  button('single').onclick = action(() => send(run === 'once' ? 'off' : 'once'));
  button('force').onclick = action(() => send(run, true));

  on('settings', ({ active, signals: names, scope_depth: depth }) => {
    signals.forEach((list, n) => {
      const chosen = list.value;
      const options = Object.entries(names).map(([value, text]) => new Option(text, value, false, value === chosen));
      list.replaceChildren(...n > 0 ? [new Option('off', '')] : [], ...options);
    });
    rateHz = Number(active['control.sample_rate_hz']);
    samples = depth;
  });
  on('look', () => { known = ''; });
  on('status', (status) => {
    if (!status.connected) return;
    const { state, settings } = status.scope;
    run = status.scope.run;
    button('run').ariaPressed = String(run === 'repeat');
    button('single').ariaPressed = String(run === 'once');
    show('scope-state', STATES[state]);
    const inUse = form.contains(document.activeElement) || performance.now() - sentAt < ECHO_MS;
    if (known !== JSON.stringify(settings) && (!inUse || select('every').length === 0)) {
      known = JSON.stringify(settings);
      offerLengths(settings.every, rateHz, samples);
      fill(signals, settings);
    }
  });
}

/**
 * A script may have chosen a length that the list lacks.
 * @param {number} chosen
 * @param {number} rateHz
 * @param {number} samples
 */
function offerLengths(chosen, rateHz, samples) {
  select('every').replaceChildren(...[...new Set([...DECIMATIONS, chosen])].sort((a, b) => a - b).map((every) => new Option(
    `${Number((samples * every / rateHz).toPrecision(2))} s, ${Number((rateHz / every / 1000).toPrecision(3))} kHz`,
    String(every))));
}

/**
 * @param {HTMLSelectElement[]} signals
 * @returns {ScopeSettings}
 */
function read(signals) {
  return {
    signals: [...new Set(signals.map((list) => list.value).filter(Boolean))],
    trigger: select('trigger').value,
    level: (input('level').valueAsNumber || 0) / scaleOf(signals[0].value).factor,
    pre_percent: input('pre').valueAsNumber || 0,
    every: Number(select('every').value),
  };
}

/**
 * @param {HTMLSelectElement[]} signals
 * @param {ScopeSettings} settings
 */
function fill(signals, settings) {
  signals.forEach((list, n) => { list.value = settings.signals[n] ?? ''; });
  select('trigger').value = settings.trigger;
  select('every').value = String(settings.every);
  input('level').valueAsNumber = Number((settings.level * scaleOf(settings.signals[0]).factor).toPrecision(5));
  input('level').disabled = !['rising', 'falling'].includes(settings.trigger);
  input('pre').valueAsNumber = settings.pre_percent;
}
