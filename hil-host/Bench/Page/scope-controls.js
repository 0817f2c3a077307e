// What the device's scope records, and when.
import { action, button, find, input, make, select, show } from './dom.js';
import { on, post } from './server.js';

/** @import { ScopeSettings, Table } from './types.js' */

/** For this long after a change, a status may still show the settings from before it. */
const ECHO_MS = 1000;
const DECIMATIONS = [1, 2, 5, 10, 20, 50, 100];

/** @type {Record<string, string>} */
const STATES = { off: 'stopped', waiting: 'waiting', triggered: 'triggered', done: 'reading' };

/** @param {Table} table */
export function startScopeControls(table) {
  const signals = Array.from({ length: 6 }, (_, n) => make('select', { ariaLabel: `Channel ${n + 1}`, title: `Channel ${n + 1}` },
    ...(n > 0 ? [new Option('off', '')] : []), ...table.signals.map((name) => new Option(name))));
  find('signals', HTMLElement).append(...signals);
  select('every').append(...DECIMATIONS.map((every) => new Option('', String(every))));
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

  on('settings', ({ active }) => {
    for (const option of select('every').options) {
      const rate = Number(active['control.sample_rate_hz']) / Number(option.value);
      option.text = `${(table.scope_depth / rate).toPrecision(2)} s, ${Number((rate / 1000).toPrecision(3))} kHz`;
    }
  });
  on('status', (status) => {
    if (!status.connected) return;
    const { state, settings } = status.scope;
    run = status.scope.run;
    button('run').ariaPressed = String(run === 'repeat');
    button('single').ariaPressed = String(run === 'once');
    show('scope-state', STATES[state]);
    const inUse = form.contains(document.activeElement) || performance.now() - sentAt < ECHO_MS;
    if (known !== JSON.stringify(settings) && !inUse) {
      known = JSON.stringify(settings);
      fill(signals, settings);
    }
  });
}

/**
 * @param {HTMLSelectElement[]} signals
 * @returns {ScopeSettings}
 */
function read(signals) {
  return {
    signals: [...new Set(signals.map((list) => list.value).filter(Boolean))],
    trigger: select('trigger').value,
    level: input('level').valueAsNumber || 0,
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
  input('level').valueAsNumber = settings.level;
  input('level').disabled = !['rising', 'falling'].includes(settings.trigger);
  input('pre').valueAsNumber = settings.pre_percent;
}
