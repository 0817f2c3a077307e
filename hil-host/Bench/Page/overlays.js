// The strip of overlays. The bench keeps them, and the page chooses which to draw.
import { action, button, clock, find, input, make, recall, remember, tell } from './dom.js';
import { on, post } from './server.js';
import { spelled } from './units.js';

/** @import { Bode, Overlay, Settings, Shot } from './types.js' */
/** @typedef {{dash: number[], index: number, name: string}} Look */

const DASHES = [[], [6, 3], [2, 2], [8, 3, 2, 3], [11, 5], [1, 4]];
const LATEST = '';

/** @type {Overlay[]} */
let overlays = [];
/** @type {Settings | null} */
let settings = null;
/** The names of those that are not drawn. */
const hidden = new Set(recall('hidden')?.split('\n'));
let listed = '';

/**
 * @param {() => Shot | Bode | undefined} latest
 * @param {() => void} repaint
 */
export function startOverlays(latest, repaint) {
  on('overlays', (next) => {
    overlays = next;
    repaint();
  });
  on('settings', (next) => { settings = next; });
  const strip = find('overlay-list', HTMLElement);
  strip.onchange = ({ target }) => {
    if (!(target instanceof HTMLInputElement) || target.type !== 'checkbox') return;
    hidden[target.checked ? 'delete' : 'add'](target.value);
    remember('hidden', [...hidden].filter(Boolean).join('\n'));
    repaint();
  };
  find('keeping', HTMLFormElement).onsubmit = action(async () => {
    const field = input('overlay-name');
    const name = field.value.trim() || field.placeholder;
    hidden.delete(name);
    await post('overlay', { id: latest()?.id, name });
    field.value = '';
    tell(`Kept as ${name}.`);
  });
  hidden.delete(LATEST);
}

/**
 * Brings the strip up to date, and returns what is to be drawn: the latest record first, unless it is kept.
 * @template {Shot | Bode} T
 * @param {T | undefined} latest
 * @param {(overlay: Overlay) => T | null} pick An overlay's record, if it belongs in this view.
 * @returns {(Look & {record: T})[]}
 */
export function choose(latest, pick) {
  const kept = overlays.flatMap((overlay) => {
    const record = pick(overlay);
    return record ? [{ name: overlay.name, record }] : [];
  });
  const fresh = latest && !kept.some(({ record }) => record.id === latest.id) ? latest : undefined;
  button('keep').disabled = input('overlay-name').disabled = !fresh;
  button('export-overlays').disabled = overlays.length === 0;
  input('overlay-name').placeholder = fresh ? suggest(fresh, kept.map(({ record }) => record)) : 'name';

  const all = [...fresh ? [{ name: LATEST, record: fresh }] : [], ...kept];
  const chips = kept.length > 0 ? all : [];
  const listing = JSON.stringify(chips.map(({ name, record }) => [name, name && record.id]));
  if (listed !== listing) {
    listed = listing;
    find('overlay-list', HTMLElement).replaceChildren(...chips.map(({ name, record }) => chip(name, record.id)));
  }

  return all.filter(({ name }) => kept.length === 0 || !hidden.has(name)).map(({ name, record }, index) =>
    ({ record, index, dash: DASHES[index % DASHES.length], name: name || `latest: ${input('overlay-name').placeholder}` }));
}

/**
 * A name from the parameters that differ from the other overlays', or with none of those from the saved ones.
 * @param {Shot | Bode} record
 * @param {(Shot | Bode)[]} others
 */
function suggest(record, others) {
  const own = takenWith(record);
  const sets = others.length > 0 ? others.map(takenWith) : [settings?.saved ?? own];
  const differing = Object.keys(own)
    .filter((key) => settings?.active[key] && sets.some((set) => key in set && set[key] !== own[key]));
  const names = differing.map((key) => {
    // Only the values in use are known in physical units.
    const { key: shown, active } = settings?.active[key] === own[key] ? spelled(settings, key) : { key, active: own[key] };
    return `${shown.slice(shown.indexOf('.') + 1)} = ${active}`;
  });
  return names.slice(0, 2).join(', ').slice(0, 70) || clock(new Date(record.at));
}

/** @param {Shot | Bode} record */
const takenWith = (record) => Object.fromEntries(
  Object.entries(('capture' in record ? record.capture : record).settings ?? {}).map(([key, value]) => [key, String(value)]));

/**
 * @param {string} name
 * @param {number} id
 */
function chip(name, id) {
  const box =
    make('input', { type: 'checkbox', value: name, checked: !hidden.has(name), ariaLabel: `Show ${name || 'the latest'}` });
  if (name === LATEST) return make('label', { className: 'chip' }, box, 'latest');
  const field = make('input', { value: name, title: 'Type to rename it', ariaLabel: `Name of ${name}` });
  field.onchange = action(() => post('overlay', { id, name: field.value }));
  field.size = name.length;
  const remove = make('button', { title: 'Remove this overlay, and its file', ariaLabel: `Remove ${name}` }, '×');
  remove.onclick = action(() => post('overlay/remove', { id }));
  return make('span', { className: 'chip' }, box, field, remove);
}
