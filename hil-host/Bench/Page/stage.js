// The switches of the virtual device's simulated power stage, for rehearsing faults with "real" power.
import { action, find, make, tell, words } from './dom.js';
import { on, post } from './server.js';

/** @import { Parameter } from './types.js' */

/** @param {Parameter[]} switches */
export function startStage(switches) {
  const panel = find('stage', HTMLFieldSetElement);
  let sending = 0;
  const lists = switches.map(({ key, choices, help, default: sound }) => {
    const list = make('select', { id: key, className: 'right' }, ...(choices ?? []).map((choice) => new Option(choice)));
    list.onchange = action(async () => {
      sending++;
      await post('stage', { [key]: list.value }).finally(() => sending--);
      tell(`${key} = ${list.value}`);
    });
    const name = words(key.slice(key.indexOf('.') + 1)).replace(/^[ad]c\b|^./, (start) => start.toUpperCase());
    panel.append(make('label', { className: 'line', title: help }, name, list));
    return { list, sound };
  });
  on('status', (status) => {
    const stage = status.connected && status.mode === 'power' ? status.stage : null;
    panel.hidden = !stage;
    for (const { list, sound } of stage && sending === 0 ? lists : []) {
      if (list.value !== stage?.[list.id]) list.value = stage?.[list.id] ?? sound;
      list.classList.toggle('edited', list.value !== sound);
    }
  });
}
