// The stability margin and the equilibrium of what is typed, before it is sent.
import { fixed, messageOf, show } from './dom.js';
import { emit, post } from './server.js';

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
    show('refusal', answer);
    emit('prediction', null);
    return;
  }

  const { margin, point, refusal } = answer;
  const least = Math.min(margin ?? Infinity, point?.margin ?? Infinity);
  const margins = `${fixed(point?.margin ?? undefined, 2)} on this line, ${fixed(margin ?? undefined, 2)} at r_max`;
  if (least === Infinity) show('margin', 'does not apply');
  else show('margin', margins, least <= 0 ? 'bad' : least < 0.1 ? 'warn' : 'good');
  show('equilibrium', point ? `u ${fixed(point.u, 3)}  i ${fixed(point.i, 3)}  p ${fixed(point.p, 2)}  q ${fixed(point.q, 2)}`
    : 'no equilibrium on this line', point ? '' : 'bad');
  show('refusal', refusal ?? '');
  emit('prediction', answer);
}
