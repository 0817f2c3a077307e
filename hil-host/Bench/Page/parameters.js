// The parameter list. Typing makes an edit, and Enter sends all edits to the device as one change.
import { action, button, find, input, make, onFiles, show, tell, words } from './dom.js';
import { predict } from './prediction.js';
import { download, on, post, request, upload } from './server.js';
import { spelled, units } from './units.js';

/** @import { Parameter, Settings, Table, Values } from './types.js' */
/** @typedef {{key: string, text: string}} Edit Its key is the parameter's own, or that of its twin in physical units. */
/** @typedef {Record<'line' | 'name' | 'saved' | 'unit', HTMLElement>} Parts */
/** @typedef {Parts & {parameter: Parameter, field: HTMLInputElement | HTMLSelectElement}} Row */

const UNDO_DEPTH = 200;

/** @type {Row[]} */
const rows = [];
/** By the parameter's own key. @type {Map<string, Edit>} */
const edits = new Map();
/** The values from before each change, whoever made it: so Undo also brings back what a restart of the device lost.
 * @type {Values[]} */
const history = [];
let undoing = false;
/** @type {Settings} */
let settings = { active: {}, saved: {}, grid: {}, twins: {}, scales: {}, units: 'pu', signals: {}, scope_depth: 0 };
let connected = false;
let powerArmed = false;

/** @param {Table} table */
export function startParameters({ parameters, laws }) {
  const groupOf = (/** @type {Parameter} */ { key, law }) => law ? `law.${law}` : key.split('.')[0];
  const tables = [...new Set(parameters.filter(({ law }) => !law).map(groupOf))].map((name) => [name, words(name)]);
  const groups = [tables[0], ...laws.map(({ key, title }) => [`law.${key}`, `law: ${title}`]), ...tables.slice(1)];
  for (const [group, title] of groups) {
    const lines = parameters.filter((parameter) => groupOf(parameter) === group).map(addRow);
    find('parameters', HTMLElement).append(make('details', { id: `group-${group}` }, make('summary', {}, title), ...lines));
  }

  show('help', 'Enter applies an edit, and Esc drops it. ↑ and ↓ step a number. A blue bar marks what is not saved.');

  on('settings', take);
  on('look', edited);
  on('status', (status) => {
    const armed = status.connected && status.mode === 'power' && status.armed;
    if (connected !== status.connected || powerArmed !== armed) {
      [connected, powerArmed] = [status.connected, armed];
      edited();
    }
  });
  input('filter').oninput = input('unsaved').onchange = filter;
  input('filter').onkeydown = (event) => {
    // Only an Esc that has nothing to clear may go on to stop real power.
    if (event.key !== 'Escape' || (powerArmed && input('filter').value === '')) return;
    event.preventDefault();
    input('filter').value = '';
    filter();
  };
  button('apply').onclick = action(apply);
  button('undo').onclick = action(undo);
  button('save').onclick = action(save);
  button('download').onclick = action(async () =>
    download(await (await request(`parameters.toml?units=${units()}`)).blob(), 'parameters', 'toml'));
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
  const [name, saved, unit] = [make('span'), make('s', { title: 'The saved value' }), make('small')];
  const line = make('label', { className: 'parameter', title: parameter.help }, make('span', {}, name, saved), field, unit);
  field.onfocus = () => {
    const { range, default: usual } = field.ariaLabel === key ? parameter : settings.twins[key];
    show('help', `${parameter.help} Range: ${range}. Default: ${usual}.${parameter.live ? '' : ' Needs a stop.'}`);
  };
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
  rows.push({ parameter, line, name, field, saved, unit });
  return line;
}

/**
 * Moves a number by its second significant digit, or by 0.01 if that is finer. A unit after it stays.
 * @param {string} text
 * @param {number} steps
 */
function stepped(text, steps) {
  const [, number, unit] = /^\s*([-+]?[\d.]+(?:e[-+]?\d+)?)(.*)$/i.exec(text) ?? [];
  const value = Number(number);
  const step = 10 ** Math.max(Math.floor(Math.log10(Math.abs(value))) - 1, -2);
  return Number.isFinite(value) ? `${Number((value + steps * step).toFixed(6))}${unit}` : text;
}

/**
 * @param {string} key
 * @param {string} text
 */
function edit(key, text) {
  const shown = shownAs(key);
  if (text === shown.active) edits.delete(key);
  else edits.set(key, { key: shown.key, text });
}

/**
 * An edit stays in the units in which it was made.
 * @param {string} key
 */
const shownAs = (key) => edits.has(key) ? spelled(settings, key, edits.get(key)?.key !== key) : spelled(settings, key);

const editedValues = () => Object.fromEntries([...edits.values()].map(({ key, text }) => [key, text]));

function edited() {
  const { active, saved } = settings;
  let unsaved = 0;
  for (const row of rows) {
    const { key, live, unit } = row.parameter;
    const shown = shownAs(key);
    const text = edits.get(key)?.text ?? shown.active;
    const differs = active[key] !== saved[key];
    unsaved += Number(differs);
    if (row.field.value !== text) row.field.value = text;
    row.field.disabled = (powerArmed && !live) || !(key in active);
    row.field.ariaLabel = shown.key;
    row.line.classList.toggle('edited', edits.has(key));
    row.line.classList.toggle('unsaved', differs);
    row.line.classList.toggle('physical', shown.key !== key);
    row.name.textContent = shown.key.slice(shown.key.indexOf('.') + 1);
    row.saved.textContent = differs ? shown.saved : '';
    row.unit.textContent = unit.replace('^2', '²');
  }

  show('apply', edits.size > 1 ? `Apply ${edits.size}` : 'Apply');
  show('save', unsaved > 0 ? `Save ${unsaved}` : 'Save');
  button('apply').disabled = !connected || edits.size === 0;
  button('undo').disabled = !connected || edits.size + history.length === 0;
  button('save').disabled = !connected || powerArmed;
  button('save').classList.toggle('unsaved', unsaved > 0);
  if (connected) void predict(editedValues());
}

function filter() {
  const wanted = input('filter').value.trim().toLowerCase();
  const onlyUnsaved = input('unsaved').checked;
  for (const { parameter, line } of rows) {
    line.hidden = !`${parameter.key} ${settings.twins[parameter.key]?.key ?? ''} ${parameter.help}`.toLowerCase().includes(wanted)
      || (onlyUnsaved && !line.matches('.unsaved, .edited'));
  }

  for (const group of document.querySelectorAll('details')) {
    group.hidden = group.querySelector('.parameter:not([hidden])') === null;
    group.open = wanted !== '' || onlyUnsaved || group.previousElementSibling === null || group.id === lawGroup();
  }
}

const lawGroup = () => `group-law.${settings.active['control.law']}`;

/** @param {Settings} next */
function take(next) {
  const before = Object.keys(settings.active).filter((key) => next.active[key] !== settings.active[key])
    .map((key) => spelled(settings, key, settings.twins[key]?.given ?? false));
  if (before.length > 0) {
    if (!undoing) history.push(Object.fromEntries(before.map(({ key, active }) => [key, active])));
    history.splice(0, history.length - UNDO_DEPTH);
    undoing = false;
  }

  const law = lawGroup();
  settings = next;
  edited();
  const group = document.getElementById(lawGroup());
  if (group && law !== lawGroup()) find('parameters', HTMLElement).firstElementChild?.after(group);
  if (law !== lawGroup() || input('unsaved').checked) filter();
}

/** @param {Values} values */
const listed = (values) => Object.entries(values).map(([key, value]) => `${key} = ${value}`).slice(0, 4).join(', ')
  + (Object.keys(values).length > 4 ? ', and more' : '');

async function apply() {
  if (edits.size === 0) return;
  const sent = editedValues();
  await post('set', sent);
  for (const [own, { key, text }] of edits) if (sent[key] === text) edits.delete(own);
  tell(`Applied ${listed(sent)}.`);
  edited();
}

async function undo() {
  const last = history.at(-1);
  if (edits.size > 0) {
    edits.clear();
  } else if (last) {
    undoing = true;
    await post('set', last).catch((error) => {
      undoing = false;
      throw error;
    });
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
  /** @type {{edits: Record<string, Edit>, skipped: string[]}} */
  const { edits: loaded, skipped } = await upload('parameter-file', files);
  for (const [key, made] of Object.entries(loaded)) edits.set(key, made);
  edited();
  for (const group of document.querySelectorAll('details')) group.open ||= group.querySelector('.edited') !== null;
  tell(`${files[0].name}: ${edits.size > 0 ? `${edits.size} to change. Apply sends them.` : 'the device has these values.'}`
    + (skipped.length > 0 ? ` Left out, as they belong to a scenario: ${skipped.join(', ')}.` : ''));
}
