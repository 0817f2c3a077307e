// The switch between physical units and per unit. The bench works out every factor, and the page only multiplies.
import { fixed, recall, remember, select } from './dom.js';
import { emit, on } from './server.js';

/** @import { Scales, Settings } from './types.js' */

/** @type {Scales} */
let present = {};

export const units = () => select('units').value;

/** Until the user chooses, the units are those in which the converter was described. */
export function startUnits() {
  let chosen = recall('units');
  on('settings', (settings) => {
    present = settings.scales;
    select('units').value = chosen ?? settings.units;
    emit('look', null);
  });
  select('units').onchange = () => {
    chosen = remember('units', units());
    emit('look', null);
  };
}

/**
 * How a signal is shown. A capture brings the scales of the rating with which it was taken.
 * @param {string} name
 */
export const scaleOf = (name, unit = 'pu', scales = present) => (units() === 'si' && scales[name]) || { unit, factor: 1 };

/**
 * A per-unit value in its physical unit. It has as many digits as 1 pu needs.
 * @param {string} name
 * @param {number} value
 */
export function reading(name, value) {
  const { unit, factor } = present[name] ?? { unit: 'pu', factor: 1 };
  const [scale, prefix] = factor >= 1e6 ? [1e6, 'M'] : factor >= 1e3 ? [1e3, 'k'] : [1, ''];
  return `${fixed(value * factor / scale, decimals(factor / scale))} ${prefix}${unit}`;
}

/**
 * The decimals that match three in per unit.
 * @param {number} factor
 */
export const decimals = (factor) => Math.max(3 - Math.round(Math.log10(factor)), 0);

/**
 * A parameter in use, under the key and with the text of one system of units.
 * @param {Settings} settings
 * @param {string} key
 */
export function spelled({ active, saved, twins }, key, physical = units() === 'si') {
  return physical && twins[key] ? twins[key] : { key, active: active[key] ?? '', saved: saved[key] ?? '' };
}
