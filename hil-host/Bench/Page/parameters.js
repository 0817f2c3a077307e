// The parameter list. Typing makes an edit, and Enter sends all edits to the device as one change.
import { action, button, find, input, make, onFiles, show, tell, words } from './dom.js';
import { predict } from './prediction.js';
import { download, on, post, request, upload } from './server.js';

/** @import { Parameter, Settings, Values } from './types.js' */
/** @typedef {{parameter: Parameter, line: HTMLElement, field: HTMLInputElement | HTMLSelectElement, saved: HTMLElement}} Row */

const UNDO_DEPTH = 200;

/** @type {Row[]} */
const rows = [];
/** @type {Map<string, string>} */
const edits = new Map();
/** The values from before each change, whoever made it: so Undo also brings back what a restart of the device lost.
 * @type {Values[]} */
const history = [];
/** @type {Values | null} */
let undoing = null;
/** @type {Settings} */
let settings = { active: {}, saved: {}, grid: {} };
let connected = false;
let powerArmed = false;

/** @param {Parameter[]} table */
export function startParameters(table) {
  const groups = new Set(table.map(({ key }) => key.split('.')[0]));
  find('parameters', HTMLElement).append(...[...groups].map((group) => make(
    'details', { open: group === 'control' }, make('summary', {}, words(group)),
    ...table.filter(({ key }) => key.startsWith(`${group}.`)).map(addRow))));
  show('help', 'Enter applies an edit, and Esc drops it. ↑ and ↓ step a number. A blue bar marks what is not saved.');

  on('settings', take);
  on('status', (status) => {
    const armed = status.connected && status.mode === 'power' && status.armed;
    if (connected !== status.connected || powerArmed !== armed) {
      [connected, powerArmed] = [status.connected, armed];
      edited();
    }
  });
  input('filter').oninput = input('unsaved').onchange = filter;
  button('apply').onclick = action(apply);
  button('undo').onclick = action(undo);
  button('save').onclick = action(save);
  button('download').onclick = action(async () => download(await request('parameters.toml'), 'parameters', 'toml'));
  onFiles('load', 'load-file', load);
  addEventListener('keydown', shortcut);
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  const command = event.ctrlKey || event.metaKey;
  const typing = event.target instanceof HTMLInputElement;
  const inList = event.target instanceof Element && event.target.closest('#parameters') !== null;
  if (command && event.key === 's') void action(save)(event);
  else if (command && event.key === 'z' && (inList || !typing)) void action(undo)(event);
  else if (event.key === '/' && (inList || !typing)) void action(() => input('filter').select())(event);
}

/** @param {Parameter} parameter */
function addRow(parameter) {
  const { key, choices } = parameter;
  const field = choices
    ? make('select', { id: key }, ...choices.map((choice) => new Option(choice)))
    : make('input', { id: key, autocomplete: 'off', spellcheck: false });
  const saved = make('s', { title: 'The saved value' });
  const line = make('label', { className: 'parameter', title: `${parameter.help}\n${parameter.range}` },
    make('span', {}, key.slice(key.indexOf('.') + 1), saved), field, make('small', {}, parameter.unit.replace('^2', '²')));
  const help = `${parameter.help} Range: ${parameter.range}. Default: ${parameter.default}.`;
  field.ariaLabel = key;
  field.onfocus = () => show('help', parameter.live ? help : `${help} Needs a stop.`);
  field.oninput = () => {
    edit(key, field.value);
    edited();
    // An arrow key passes through choices on its way, so with the gates on a choice waits for Enter too.
    if (choices && !powerArmed && edits.size === 1) void action(apply)();
  };
  line.onkeydown = (event) => {
    if (event.key === 'Enter') {
      void action(apply)(event);
    } else if (event.key === 'Escape' && edits.delete(key)) {
      // With the gates on, Esc goes on to stop the converter whatever else it does.
      if (!powerArmed) event.preventDefault();
      edited();
    } else if (!choices && (event.key === 'ArrowUp' || event.key === 'ArrowDown')) {
      event.preventDefault();
      edit(key, stepped(field.value, (event.key === 'ArrowUp' ? 1 : -1) * (event.shiftKey ? 10 : 1)));
      edited();
    }
  };
  rows.push({ parameter, line, field, saved });
  return line;
}

/**
 * Moves a number by its second significant digit, or by 0.01 if that is finer.
 * @param {string} text
 * @param {number} steps
 */
function stepped(text, steps) {
  const value = Number(text);
  const step = 10 ** Math.max(Math.floor(Math.log10(Math.abs(value))) - 1, -2);
  return Number.isFinite(value) ? String(Number((value + steps * step).toFixed(6))) : text;
}

/**
 * @param {string} key
 * @param {string} text
 */
function edit(key, text) {
  if (text === settings.active[key]) edits.delete(key);
  else edits.set(key, text);
}

function edited() {
  const { active, saved } = settings;
  let unsaved = 0;
  for (const row of rows) {
    const { key, live } = row.parameter;
    const text = edits.get(key) ?? active[key] ?? '';
    const differs = active[key] !== saved[key];
    unsaved += Number(differs);
    if (row.field.value !== text) row.field.value = text;
    row.field.disabled = powerArmed && !live;
    row.line.classList.toggle('edited', edits.has(key));
    row.line.classList.toggle('unsaved', differs);
    row.saved.textContent = differs ? saved[key] : '';
  }

  show('apply', edits.size > 1 ? `Apply ${edits.size}` : 'Apply');
  show('save', unsaved > 0 ? `Save ${unsaved}` : 'Save');
  button('apply').disabled = !connected || edits.size === 0;
  button('undo').disabled = !connected || edits.size + history.length === 0;
  button('save').disabled = !connected || powerArmed;
  button('save').classList.toggle('unsaved', unsaved > 0);
  if (connected) void predict(Object.fromEntries(edits));
}

function filter() {
  const wanted = input('filter').value.trim().toLowerCase();
  const onlyUnsaved = input('unsaved').checked;
  for (const { parameter, line } of rows) {
    line.hidden = !`${parameter.key} ${parameter.help}`.toLowerCase().includes(wanted)
      || (onlyUnsaved && !line.matches('.unsaved, .edited'));
  }

  for (const group of document.querySelectorAll('details')) {
    group.hidden = group.querySelector('.parameter:not([hidden])') === null;
    group.open = wanted !== '' || onlyUnsaved || group.previousElementSibling === null;
  }
}

/** @param {Settings} next */
function take(next) {
  const before = Object.entries(settings.active).filter(([key, value]) => next.active[key] !== value);
  if (before.length > 0) {
    if (!before.every(([key]) => undoing?.[key] === next.active[key])) history.push(Object.fromEntries(before));
    history.splice(0, history.length - UNDO_DEPTH);
    undoing = null;
  }

  settings = next;
  for (const [key, text] of edits) edit(key, text);
  edited();
  if (input('unsaved').checked) filter();
}

/** @param {Values} values */
const listed = (values) => Object.entries(values).map(([key, value]) => `${key} = ${value}`).slice(0, 4).join(', ')
  + (Object.keys(values).length > 4 ? ', and more' : '');

async function apply() {
  if (edits.size === 0) return;
  const sent = Object.fromEntries(edits);
  await post('set', sent);
  for (const [key, text] of edits) if (sent[key] === text) edits.delete(key);
  tell(`Applied ${listed(sent)}.`);
  edited();
}

async function undo() {
  const last = history.at(-1);
  if (edits.size > 0) {
    edits.clear();
  } else if (last) {
    await post('set', undoing = last);
    history.splice(history.indexOf(last), 1);
    tell(`Back to ${listed(last)}.`);
  }

  edited();
}

async function save() {
  if (edits.size > 0) throw new Error('Apply the edits first, or drop them with Undo.');
  await post('save');
  tell('Saved: the device will start with these values.', 'good');
}

/** @param {File[]} files */
async function load(files) {
  /** @type {{values: Values, skipped: string[]}} */
  const { values, skipped } = await upload('parameter-file', files);
  for (const [key, text] of Object.entries(values)) edit(key, text);
  edited();
  for (const group of document.querySelectorAll('details')) group.open ||= group.querySelector('.edited') !== null;
  tell(`${files[0].name}: ${edits.size > 0 ? `${edits.size} to change. Apply sends them.` : 'the device has these values.'}`
    + (skipped.length > 0 ? ` Left out, as they belong to a scenario: ${skipped.join(', ')}.` : ''));
}
