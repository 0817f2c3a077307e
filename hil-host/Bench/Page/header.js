// What is always in view: the mode, the state, the link, and Start and Stop.
import { action, button, find, fixed, input, row, show, tell, words } from './dom.js';
import { on, post } from './server.js';
import { reading, spelled } from './units.js';

/** @import { Present, Settings, Status } from './types.js' */

const ARMING_KEYS = [
  'rating.voltage_v', 'rating.current_a', 'control.law', 'control.p_ref_pu', 'control.q_ref_pu', 'control.i_max_pu',
  'protection.overcurrent_pu', 'protection.dc_max_pu',
];

const dialog = find('arming', HTMLDialogElement);

/** @type {Present | null} */
let device = null;
/** @type {Settings | null} */
let settings = null;

export function startHeader() {
  on('status', showStatus);
  on('settings', (next) => {
    // The confirmation was for the values that it showed.
    settings = next;
    dialog.close();
  });
  on('notice', ({ text, at }) => tell(text, 'warn', new Date(at)));

  const stop = action(async () => {
    await post('stop');
    tell('Stopped.');
  });
  button('stop').onclick = stop;
  addEventListener('keydown', (event) => {
    if (event.key === 'Escape' && !event.defaultPrevented) void stop();
  });
  button('stop-soft').onclick = action(async () => {
    await post('stop/soft');
    tell('Ramped down and stopped.');
  });
  button('start').onclick = action(start);
  button('switch-mode').onclick = action(() => post('mode', { mode: device?.mode === 'power' ? 'stream' : 'power' }));
  button('restart').onclick = action(() => post('restart'));
  button('acknowledge').onclick = action(() => post('acknowledge'));

  input('confirm').oninput = () => { button('arm').disabled = input('confirm').value !== 'ARM'; };
  button('arm-cancel').onclick = () => dialog.close();
  find('arming-form', HTMLFormElement).onsubmit = action(async () => {
    dialog.close();
    await post('arm', { mode: 'power', confirm: input('confirm').value });
    tell('Armed with real power.', 'warn');
  });
}

async function start() {
  if (!device || !settings) return;
  if (device.state === 'tripped') {
    await post('clear');
    tell('The trip is cleared. The converter stays off.');
  } else if (device.mode === 'stream') {
    await post('arm', { mode: 'stream' });
    tell('Started in HIL.');
  } else {
    askToArm(device, settings);
  }
}

/**
 * @param {Present} status
 * @param {Settings} settings
 */
function askToArm(status, settings) {
  const { active, saved, twins } = settings;
  const keys = new Set([...ARMING_KEYS, ...Object.keys(active).filter((key) => active[key] !== saved[key])]);
  show('arming-note', status.board === 'virtual'
    ? 'This is the virtual device, so its power stage is simulated. A board would start switching.'
    : `The bridge on ${status.port} will synchronise and start switching. Check the wiring, and that everyone is clear.`);
  show('arming-weak', weakness(status), 'bad');
  // Whatever the page shows, whoever arms sees volts and amperes, with per unit beside them.
  find('arming-values', HTMLElement).replaceChildren(...[...keys].map((key) => {
    const shown = spelled(settings, key, true);
    return row(shown.key, [shown.active, twins[key] ? `${active[key]} pu` : '', active[key] === saved[key] ? '' : 'unsaved']);
  }), row('DC voltage, as measured now', [reading('dc', status.dc_pu), `${fixed(status.dc_pu, 2)} pu`, '']));
  input('confirm').value = '';
  button('arm').disabled = true;
  dialog.showModal();
}

/** @param {Present} status */
const weakness = ({ weak_protections: weak }) => weak.length > 0 ? `Weak protection: ${weak.join('; ')}.` : '';

/** @param {Status} status */
function showStatus(status) {
  const before = device;
  device = status.connected ? status : null;
  if (device?.connection !== before?.connection || device?.mode !== 'power') dialog.close();
  document.body.dataset.mode = device?.mode ?? 'away';
  if (!device || !before) {
    for (const control of document.querySelectorAll('.device')) control.toggleAttribute('disabled', !device);
  }

  if (status.connected) {
    showDevice(status);
    return;
  }

  // With no link, nobody knows whether the gates are off.
  document.title = 'No device · dcvoc bench';
  show('mode', 'NO DEVICE');
  show('mode-note', 'Reconnecting. It will not arm by itself.');
  show('state', 'unknown', 'bad');
  for (const id of ['limiter', 'trip', 'step']) show(id, '–');
  show('link', 'lost', 'bad');
  show('identity', status.problem, 'bad');
}

/** @param {Present} s */
function showDevice(s) {
  const power = s.mode === 'power';
  const tripped = s.state === 'tripped';
  const title = `${power ? 'REAL POWER' : 'HIL'}: ${words(s.state)} · dcvoc bench`;
  if (document.title !== title) document.title = title;
  show('mode', power ? `REAL POWER: ${s.armed ? 'ARMED' : 'GATES OFF'}` : 'HIL SIMULATION');
  show('mode-note', !power ? 'Simulated bridge and grid. Real gates stay off.'
    : s.board === 'virtual' ? 'Virtual device: this power stage is simulated.' : `The power stage on ${s.port}`);
  const state = s.scan === null ? words(s.state) : 'scanning';
  show('state', state, tripped ? 'bad' : s.state === 'running' ? 'good' : s.armed ? 'warn' : '');
  show('limiter', s.limiter, s.limiter === 'none' ? '' : 'warn');
  show('trip', words(s.trip), tripped ? 'bad' : '');
  const step = `${(s.step_ns / 1000).toFixed(1)}, max ${(s.longest_step_ns / 1000).toFixed(1)} µs`;
  if (s.overruns > 0) show('step', `${s.overruns} overruns`, 'bad');
  else show('step', s.longest_step_ns > 0 ? step : 'not measured');
  const faults = Object.entries({ retries: s.retries, 'bad frames': s.bad_frames, underruns: s.underruns })
    .filter(([, count]) => count > 0).map(([name, count]) => `, ${count} ${name}`).join('');
  show('link', `${s.rows_lost} samples lost${faults}`, s.rows_lost > 0 || faults ? 'warn' : 'good');
  find('link', HTMLElement).title = `${s.rows_lost} telemetry samples lost${faults}`;
  const scripts = s.scripts > 0 ? 'A script is in control. ' : '';
  const where = s.hosted ? 'Virtual device' : `${s.port}, ${s.board} board`;
  show('identity', `${scripts}${where}, firmware ${s.firmware}`, scripts ? 'warn' : '');
  find('boot', HTMLElement).hidden = !s.boot_fault;
  show('boot-fault', s.boot_fault ?? '');
  find('weak', HTMLElement).hidden = s.weak_protections.length === 0;
  show('weak', weakness(s));
  button('stop-soft').hidden = !s.armed;
  button('start').hidden = s.armed;
  show('start', tripped ? 'Clear trip' : power ? 'Arm…' : 'Start');
  show('switch-mode', power ? 'To HIL' : 'To real power');
  button('start').disabled = s.armed || s.scan !== null;
  button('switch-mode').disabled = power ? s.state !== 'idle' : s.board === 'stock';
  button('restart').hidden = !s.hosted;
}
