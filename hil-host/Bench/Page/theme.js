// The light and the dark theme. The style sheet has the page's colours, and this file those of the plots.
import { button, recall, remember, show } from './dom.js';
import { emit } from './server.js';

/** @typedef {'back' | 'grid' | 'dim' | 'text' | 'warn' | 'bad' | number} Colour A number counts through the lines' colours. */
/** @typedef {Record<Exclude<Colour, number>, string> & {lines: string[]}} Palette */

/** @type {Palette} */
const DARK = {
  back: '#0d1015', grid: '#283140', dim: '#97a3b4', text: '#e3e8ef', warn: '#ffc14d', bad: '#ff7b72',
  lines: ['#5cb3ff', '#ffc14d', '#5fd68b', '#ff8fb8', '#b79cff', '#63e0dc'],
};

/** Saved figures always have these. @type {Palette} */
export const LIGHT = {
  back: '#ffffff', grid: '#dde2e9', dim: '#4d5866', text: '#161b23', warn: '#e09a00', bad: '#c62019',
  lines: ['#0066b3', '#c25400', '#00805a', '#b83280', '#6b46c1', '#00788a'],
};

const systemIsLight = matchMedia('(prefers-color-scheme: light)');
let light = false;

export const palette = () => light ? LIGHT : DARK;

/**
 * @param {Colour} colour
 * @param {Palette} from
 */
export const colourOf = (colour, from = palette()) =>
  typeof colour === 'number' ? from.lines[colour % from.lines.length] : from[colour];

/** The theme is the system's until the user chooses one. */
export function startTheme() {
  /** @param {string | null} chosen */
  const apply = (chosen) => {
    light = chosen ? chosen === 'light' : systemIsLight.matches;
    document.documentElement.dataset.theme = light ? 'light' : 'dark';
    show('theme', light ? 'Dark theme' : 'Light theme');
    emit('look', null);
  };
  systemIsLight.onchange = () => apply(recall('theme'));
  button('theme').onclick = () => apply(remember('theme', light ? 'dark' : 'light'));
  apply(recall('theme'));
}
