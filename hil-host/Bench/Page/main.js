// Starts the parts of the page, then lets the bench's messages in.
import { startScans } from './bode.js';
import { startGrid } from './grid.js';
import { startHeader } from './header.js';
import { History } from './history.js';
import { startParameters } from './parameters.js';
import { startPhasor } from './phasor.js';
import { startRolling } from './rolling.js';
import { startScopeControls } from './scope-controls.js';
import { startScopeView } from './scope-view.js';
import { listen, on, request } from './server.js';
import { startStage } from './stage.js';
import { startTheme } from './theme.js';
import { startUnits } from './units.js';

/** @import { Table } from './types.js' */

startTheme();
startUnits();
startHeader();

/** @type {Table} */
const table = await (await request('table')).json();
const history = new History();
on('rows', (block) => history.add(block));
startParameters(table);
startGrid();
startStage(table.switches);
startRolling(history);
startPhasor(history);
startScopeControls();
startScans();
startScopeView();
listen();
