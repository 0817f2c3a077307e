// The stability margin and the equilibrium of what is typed, before it is sent.
import { fixed, messageOf, show } from './dom.js';
import { emit, post } from './server.js';
import { reading, units } from './units.js';

/** @import { Prediction, Values } from './types.js' */

let asked = 0;

/** @param {Values} edits */
export async function predict(edits) {
  const mine = ++asked;
  /** @type {Prediction | string} */
  const answer = await post('predict', edits).then((response) => response.json()).catch(messageOf);
  if (mine !== asked) return;
  if (typeof answer === 'string') {
    show('margin', '–');
    show('equilibrium', '–');
    show('refusal', answer, 'bad');
    emit('prediction', null);
    return;
  }

  const { margin, point, refusal, no_model: noModel, warnings } = answer;
  const least = Math.min(margin ?? Infinity, point?.margin ?? Infinity);
  const margins = `${fixed(point?.margin ?? undefined, 2)} on this line, ${fixed(margin ?? undefined, 2)} at r_max`;
  if (least === Infinity) show('margin', noModel ? 'not known' : 'does not apply');
  else show('margin', margins, least <= 0 ? 'bad' : least < 0.1 ? 'warn' : 'good');
  const steady = point && /** @type {const} */ (['u', 'i', 'p', 'q']).map((name) => {
    const value = units() === 'si' ? reading(name, point[name]) : fixed(point[name], 'pq'.includes(name) ? 2 : 3);
    return `${name} ${value}`.replaceAll(' ', '\u00a0');
  });
  show('equilibrium', steady?.join('  ') ?? noModel ?? 'no equilibrium on this line', point || noModel ? '' : 'bad');
  show('refusal', refusal ?? warnings.join(' '), refusal ? 'bad' : 'warn');
  emit('prediction', answer);
}
