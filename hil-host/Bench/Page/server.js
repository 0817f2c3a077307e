// Requests to the bench, and the messages that it pushes.
import { clock, make, select, tell } from './dom.js';

/** @import { Messages } from './types.js' */

const SILENT_MS = 900;
const RETRY_MS = 400;

const bus = new EventTarget();

/**
 * @template {keyof Messages} K
 * @param {K} type
 * @param {(data: Messages[K]) => void} listener
 */
export function on(type, listener) {
  bus.addEventListener(type, (event) => listener(/** @type {CustomEvent<Messages[K]>} */ (event).detail));
}

/**
 * @template {keyof Messages} K
 * @param {K} type
 * @param {Messages[K]} detail
 */
export function emit(type, detail) {
  bus.dispatchEvent(new CustomEvent(type, { detail }));
}

/**
 * @param {string} name
 * @param {RequestInit} [options]
 */
export async function request(name, options) {
  const response = await fetch(`api/v1/${name}`, options).catch(() => {
    throw new Error('The bench does not answer. Is `dcvoc bench` still running?');
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ error: `The bench answers ${response.status} ${response.statusText}.` }));
  throw new Error(refusal.error);
}

/**
 * @param {string} name
 * @param {object} body
 */
export const post = (name, body = {}) => request(name, { method: 'POST', body: JSON.stringify(body) });

/**
 * @param {string} name
 * @param {File[]} files
 * @param {Record<string, string>} fields
 */
export async function upload(name, files, fields = {}) {
  const body = new FormData();
  for (const file of files) body.append('file', file);
  for (const [key, value] of Object.entries(fields)) body.append(key, value);
  return (await request(name, { method: 'POST', body })).json();
}

/**
 * @param {Blob} file
 * @param {string} stem
 * @param {string} extension
 */
export function download(file, stem, extension) {
  const href = URL.createObjectURL(file);
  const name = `${stem}-${clock(new Date()).replaceAll(':', '')}.${extension}`;
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  tell(`Downloaded ${name}.`);
}

/**
 * Fills a list with these formats. Its choice stays if it is among them.
 * @param {string} id
 * @param {string[]} offered
 */
export function formats(id, offered) {
  const list = select(id);
  const chosen = list.value;
  list.replaceChildren(...offered.map((format) =>
    new Option(format === 'cfg' ? 'COMTRADE' : format.toUpperCase(), format, false, format === chosen)));
  return list;
}

/** @param {string} format */
export const extensionOf = (format) => format === 'cfg' ? 'zip' : format;

/** Listens for as long as the page is open. A status comes ten times a second, so silence means that the bench is gone. */
export function listen() {
  const socket = new WebSocket(`ws://${location.host}/api/v1/live`);
  const away = () => emit('status', { connected: false, problem: 'The bench does not answer.' });
  let watchdog = setTimeout(away, SILENT_MS);
  socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(away, SILENT_MS);
    const message = typeof data === 'string' ? JSON.parse(data) : { type: 'rows', data };
    emit(message.type, message.data);
  };
  socket.onclose = () => {
    clearTimeout(watchdog);
    away();
    setTimeout(listen, RETRY_MS);
  };
}
