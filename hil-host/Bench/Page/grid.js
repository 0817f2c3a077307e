// The simulated grid: its strength, events, and recordings.
import { action, button, find, input, onFiles, show, tell, words } from './dom.js';
import { on, post, upload } from './server.js';

/** @param {HTMLFormElement} form */
const valuesOf = (form) => Object.fromEntries(new FormData(form));

export function startGrid() {
  const line = find('line', HTMLFormElement);
  const events = find('events', HTMLFieldSetElement);
  const fields = [...line.querySelectorAll('input')];
  const mark = () => fields.forEach((field) => field.classList.toggle('edited', field.value !== field.defaultValue));
  line.oninput = mark;
  line.onsubmit = action(async () => {
    const values = valuesOf(line);
    await post('grid', values);
    tell(`The line has an SCR of ${values.scr} and an X/R of ${values.x_over_r}.`);
  });
  on('settings', ({ grid }) => {
    for (const field of fields) {
      if (field.defaultValue !== grid[field.name]) field.value = field.defaultValue = grid[field.name];
    }

    mark();
  });
  on('status', (status) => {
    events.disabled = !status.connected || status.mode !== 'stream';
    events.hidden = find('recording', HTMLElement).hidden = status.connected && status.mode === 'power' && status.stage !== null;
    if (!status.connected) show('activity', '');
    else if (status.mode === 'power') show('activity', 'line for prediction only');
    else show('activity', status.activity ?? 'healthy', status.activity ? 'warn' : 'good');
  });

  for (const form of events.querySelectorAll('form')) {
    const kind = form.dataset.kind ?? '';
    form.onsubmit = action(async () => {
      const duration = kind === 'phase_jump' ? {} : { duration_s: input('duration').value };
      await post('event', { kind, ...valuesOf(form), ...duration });
      tell(`Fired a ${words(kind)} event.`);
    });
  }

  button('restore').onclick = action(() => post('restore'));
  button('play').onclick = action(() => post('play'));
  startRecordings();

  // In a narrow window this panel and the phasors share a place.
  for (const swap of document.querySelectorAll('.swap')) {
    swap.addEventListener('click', () => document.body.classList.toggle('phasors'));
  }
}

function startRecordings() {
  /** @type {File[]} */
  let chosen = [];
  const load = async () => {
    button('play').disabled = true;
    show('recording', '');
    /** @type {{description: string, warnings: string[]}} */
    const { description, warnings } = await upload('recording', chosen, { channels: input('channels').value });
    show('recording', [description, ...warnings].join('. '), warnings.length > 0 ? 'warn' : '');
    tell(`Loaded ${description}.`);
    button('play').disabled = false;
  };
  onFiles('choose', 'recording-file', (files) => {
    chosen = files;
    return load();
  });
  input('channels').onchange = action(() => chosen.length > 0 && load());
}
