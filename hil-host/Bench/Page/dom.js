// Small helpers for the document and for text.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function find(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${type.name} #${id}.`);
  return found;
}

/** @param {string} id */
export const button = (id) => find(id, HTMLButtonElement);

/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);

/** @param {string} id */
export const select = (id) => find(id, HTMLSelectElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * A row of a table: a name over so many columns, and then cells.
 * @param {string} name
 * @param {string[]} cells
 * @param {'td' | 'th'} tag
 */
export function row(name, cells, tag = 'td', span = 1) {
  return make('tr', {}, make('th', { colSpan: span, title: name }, name), ...cells.map((text) => make(tag, {}, text)));
}

/**
 * Writes only what has changed, so that a screen reader does not repeat it and a selection stays.
 * @param {string} id
 * @param {string} text
 * @param {'' | 'good' | 'warn' | 'bad'} tone
 */
export function show(id, text, tone = '') {
  const target = find(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
  for (const name of ['good', 'warn', 'bad']) target.classList.toggle(name, name === tone);
}

/**
 * @param {string} text
 * @param {'' | 'good' | 'warn' | 'bad'} tone
 */
export function tell(text, tone = '', at = new Date()) {
  show('notice', `${clock(at)}  ${text}`, tone);
}

/**
 * A handler whose failure is shown in the footer.
 * @param {() => unknown} work
 * @returns {(event?: Event) => Promise<void>}
 */
export const action = (work) => async (event) => {
  event?.preventDefault();
  try {
    await work();
  } catch (error) {
    tell(messageOf(error), 'bad');
  }
};

/**
 * Calls `use` with the files that the user picks after pressing the button.
 * @param {string} buttonId
 * @param {string} inputId
 * @param {(files: File[]) => unknown} use
 */
export function onFiles(buttonId, inputId, use) {
  const picker = input(inputId);
  button(buttonId).onclick = () => picker.click();
  picker.onchange = action(() => {
    const files = [...picker.files ?? []];
    picker.value = '';
    return files.length > 0 && use(files);
  });
}

/**
 * Keeps a preference for the next visit, where the browser allows that.
 * @param {string} name
 * @param {string} value
 */
export function remember(name, value) {
  try {
    localStorage.setItem(name, value);
  } catch {
    // It then holds until the page is reloaded.
  }

  return value;
}

/** @param {string} name */
export function recall(name) {
  try {
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}

/** @param {unknown} error */
export const messageOf = (error) => error instanceof Error ? error.message : String(error);

/** @param {string} name */
export const words = (name) => name.replaceAll('_', ' ');

/** @param {Date} at */
export const clock = (at) => at.toTimeString().slice(0, 8);

/**
 * @param {number | undefined} value
 * @param {number} digits
 */
export function fixed(value, digits) {
  return value === undefined || !Number.isFinite(value) ? '–' : (Number(value.toFixed(digits)) + 0).toFixed(digits);
}
