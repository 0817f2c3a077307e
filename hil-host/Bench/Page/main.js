// Starts the parts of the page, then lets the bench's messages in.
import { startGrid } from './grid.js';
import { startHeader } from './header.js';
import { History } from './history.js';
import { startParameters } from './parameters.js';
import { startPhasor } from './phasor.js';
import { startRolling } from './rolling.js';
import { startScopeControls } from './scope-controls.js';
import { startScopeView } from './scope-view.js';
import { listen, on, request } from './server.js';

/** @import { Table } from './types.js' */

startHeader();

/** @type {Table} */
const table = await (await request('table')).json();
const history = new History();
on('rows', (block) => history.add(block));
startParameters(table.parameters);
startGrid();
startRolling(history);
startPhasor(history);
startScopeControls(table);
startScopeView();
listen();
