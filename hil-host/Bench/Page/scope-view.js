// The lower plot: a capture, its spectrum, the last trip or a frequency scan, each with its overlays.
import { bodeOf } from './bode.js';
import { action, button, clock, find, select, show, tell, words } from './dom.js';
import { choose, startOverlays } from './overlays.js';
import { painter } from './pen.js';
import { drawFigure, svgOf } from './plot.js';
import { download, extensionOf, formats, on, request } from './server.js';
import { spectraCsv, tracesOf } from './traces.js';
import { units } from './units.js';
import { Viewport } from './viewport.js';

/** @import { CanvasPen } from './pen.js' */
/** @import { Figure } from './plot.js' */
/** @import { Bode, Shot } from './types.js' */

/**
 * @typedef {object} View
 * @property {[first: number, last: number, step: number]} extent
 * @property {Omit<Figure, 'from' | 'to'>} figure
 * @property {(cursors: number[]) => HTMLTableRowElement[]} table
 */

/** @type {Record<string, string>} */
const CAUSES = { ride_through: 'LVRT entry', change: 'change of parameters' };
const CAPTURE_FORMATS = ['csv', 'cfg', 'mat', 'json', 'svg'];

const VIEWS = {
  scope: { viewport: new Viewport(), formats: CAPTURE_FORMATS, empty: 'No capture yet. Fire a sag, or press Now.' },
  spectrum: { viewport: new Viewport(), formats: ['csv', 'svg'], empty: 'No capture yet. Press Now.' },
  trip: { viewport: new Viewport(), formats: CAPTURE_FORMATS, empty: 'The device has not tripped.' },
  bode: { viewport: new Viewport(), formats: ['csv', 'svg'], empty: 'No scan yet. Press Scan.' },
};

const canvas = find('scope-plot', HTMLCanvasElement);

/** @type {{capture?: Shot, trip?: Shot, scan?: Bode}} */
const latest = {};
/** @type {keyof typeof VIEWS} */
let view = 'scope';
/** What is on the screen, without its cursors. @type {Figure | null} */
let figure = null;

const latestShot = () => view === 'trip' ? latest.trip : latest.capture;
const current = () => view === 'bode' ? latest.scan : latestShot();

export function startScopeView() {
  const repaint = painter(canvas, draw);
  for (const type of /** @type {const} */ (['capture', 'trip', 'scan'])) {
    on(type, (record) => {
      Object.assign(latest, { [type]: record });
      if (type === 'trip') button('trip-view').classList.add('bad');
      if (type === 'scan') tell('The scan has ended, and the converter is stopped.', '', new Date(record.at));
      repaint();
    });
  }

  const tabs = [...find('views', HTMLElement).querySelectorAll('button')];
  for (const tab of tabs) {
    tab.onclick = () => {
      view = find('scope', HTMLElement).dataset.view = /** @type {typeof view} */ (tab.dataset.view);
      for (const other of tabs) other.ariaPressed = String(other === tab);
      tab.classList.remove('bad');
      formats('scope-format', VIEWS[view].formats);
      repaint();
    };
  }

  formats('scope-format', VIEWS[view].formats);
  startOverlays(current, repaint);
  select('curve').onchange = select('scope-format').onchange = repaint;
  button('export-scope').onclick = action(exportView);
  button('export-overlays').onclick = action(async () => {
    const format = select('scope-format').value.replace('svg', 'csv');
    download(await (await request(`overlays.zip?format=${format}&units=${units()}`)).blob(), 'overlays', 'zip');
  });
  listenToPointerAndKeys(repaint);
}

/** @param {() => void} repaint */
function listenToPointerAndKeys(repaint) {
  for (const type of /** @type {const} */ (['pointerdown', 'pointermove', 'pointerup', 'dblclick', 'wheel'])) {
    canvas.addEventListener(type, (event) => {
      if (type === 'pointermove' && event.buttons === 0) return;
      if (type === 'wheel') event.preventDefault();
      if (type === 'pointerdown' && event instanceof PointerEvent) canvas.setPointerCapture(event.pointerId);
      VIEWS[view].viewport.point(canvas, event);
      repaint();
    }, { passive: false });
  }

  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !VIEWS[view].viewport.press(event)) return;
    event.preventDefault();
    repaint();
  };
}

async function exportView() {
  const format = select('scope-format').value;
  const shot = latestShot();
  const route = `${view === 'bode' ? 'scan' : 'capture'}?id=${current()?.id}&format=${format}&units=${units()}`;
  const file = format === 'svg' && figure ? svgOf(figure)
    : view === 'spectrum' && shot ? spectraCsv(shot)
    : await (await request(route)).blob();
  download(file, view, extensionOf(format));
}

function caption() {
  const [record, cause] = [current(), view === 'bode' ? 'scan' : latestShot()?.capture.cause ?? ''];
  if (!record) return '';
  // The device has no clock, and may have tripped long before the bench came.
  return view === 'trip' ? words(cause) : `${CAUSES[cause] ?? words(cause)}, ${clock(new Date(record.at))}`;
}

/** The view, or why there is none. */
function build() {
  const none = current() ? 'Tick an overlay to draw it.' : VIEWS[view].empty;
  if (view === 'bode') {
    const scans = choose(latest.scan, ({ bode }) => bode);
    return scans.length > 0 ? bodeOf(scans) : none;
  }

  const shots = choose(latestShot(), ({ shot }) => shot?.of_trip === (view === 'trip') ? shot : null);
  return shots.length > 0 ? tracesOf(shots, view === 'spectrum') : none;
}

/** @param {CanvasPen} pen */
function draw(pen) {
  const { viewport } = VIEWS[view];
  const built = build();
  const warnings = current()?.warnings.join(' ') ?? '';
  show('caption', caption());
  show('scope-warnings', warnings, 'warn');
  if (typeof built === 'string') {
    figure = null;
    pen.text(built, [pen.width / 2, pen.height / 2], 'middle');
  } else {
    viewport.fit(...built.extent);
    figure = { ...built.figure, from: viewport.from, to: viewport.to };
    drawFigure(pen, { ...figure, marks: [...figure.marks, ...viewport.marks()] });
  }

  button('export-scope').disabled = select('scope-format').value === 'svg' ? !figure : !current();
  const rows = typeof built === 'string' ? [] : built.table(viewport.cursors.map((at) => at ?? NaN));
  find('measures', HTMLElement).replaceChildren(...rows);
}
