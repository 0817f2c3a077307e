// What the server sends. The C# records of the same names are the source.

/**
 * @typedef {object} Parameter
 * @property {string} key
 * @property {string} unit
 * @property {string} range
 * @property {string} help
 * @property {string[] | null} choices
 * @property {boolean} live
 * @property {string} default
 *
 * @typedef {{parameters: Parameter[], signals: string[], scope_depth: number}} Table
 * @typedef {Record<string, string>} Values
 * @typedef {{active: Values, saved: Values, grid: Values}} Settings
 * @typedef {{signals: string[], trigger: string, level: number, pre_percent: number, every: number}} ScopeSettings
 *
 * @typedef {object} Present
 * @property {true} connected
 * @property {number} connection Counts the connections, so that a short break shows.
 * @property {string} port
 * @property {boolean} hosted
 * @property {'virtual' | 'stock' | 'native'} board
 * @property {string} firmware
 * @property {'power' | 'stream'} mode
 * @property {string} state
 * @property {string} limiter
 * @property {string} trip
 * @property {boolean} armed
 * @property {number} step_ns
 * @property {number} longest_step_ns
 * @property {number} overruns
 * @property {number} dc_pu
 * @property {number} rows_lost
 * @property {number} retries
 * @property {number} bad_frames
 * @property {number} underruns
 * @property {string | null} activity
 * @property {{state: string, run: string, settings: ScopeSettings}} scope
 *
 * @typedef {Present | {connected: false, problem: string}} Status
 *
 * @typedef {{name: string, unit: string, values: number[]}} Channel
 * @typedef {{cause: string, step_s: number, trigger_index: number, nominal_hz: number, channels: Channel[]}} Capture
 * @typedef {{fundamental_hz: number, fundamental: number, thd_percent: number, highest_order: number}} Distortion
 * @typedef {{bin_hz: number, amplitudes: number[], distortion: Distortion | null}} Spectrum
 * @typedef {{capture: Capture, at: string, spectra: Spectrum[]}} Shot
 *
 * @typedef {{u: number, i: number, p: number, q: number, margin: number | null}} Point
 * @typedef {{refusal: string | null, margin: number | null, point: Point | null, line_r: number, line_x: number}} Prediction
 *
 * @typedef {object} Messages
 * @property {Status} status
 * @property {Settings} settings
 * @property {Shot} capture
 * @property {Shot} trip
 * @property {{text: string, at: string}} notice
 * @property {ArrayBuffer} rows
 * @property {Prediction | null} prediction From the page itself.
 */

export {};
