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
 * @property {string | null} law
 *
 * @typedef {{parameters: Parameter[], switches: Parameter[], laws: {key: string, title: string}[]}} Table
 * @typedef {Record<string, string>} Values
 * @typedef {Record<string, {unit: string, factor: number}>} Scales
 * @typedef {{key: string, active: string, saved: string, range: string, default: string, given: boolean}} Twin
 *
 * @typedef {object} Settings
 * @property {Values} active
 * @property {Values} saved
 * @property {Values} grid
 * @property {Record<string, Twin>} twins
 * @property {Scales} scales
 * @property {'pu' | 'si'} units
 * @property {Values} signals What each is called under the law in use.
 * @property {number} scope_depth
 *
 * @typedef {{path: string, rows: number, problem: string | null}} Log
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
 * @property {number | null} scan
 * @property {Log | null} log
 * @property {number} scripts
 * @property {string | null} boot_fault
 * @property {Values | null} stage
 * @property {string[]} weak_protections
 *
 * @typedef {Present | {connected: false, problem: string}} Status
 *
 * @typedef {Record<string, string | number | boolean>} Taken The parameters with which a record was taken.
 * @typedef {{name: string, unit: string, values: number[]}} Channel
 * @typedef {{cause: string, step_s: number, trigger_index: number, channels: Channel[], settings: Taken | null}} Capture
 * @typedef {{fundamental_hz: number, fundamental: number, thd_percent: number, highest_order: number}} Distortion
 * @typedef {{bin_hz: number, amplitudes: number[], distortion: Distortion | null}} Spectrum
 * @typedef {{rise_s: number | null, settling_s: number | null, overshoot_percent: number | null}} StepResponse
 * @typedef {{id: number, at: string, warnings: string[]}} Kept
 * @typedef {{spectra: Spectrum[], steps: Record<string, StepResponse>, scales: Scales}} Measures
 * @typedef {Kept & Measures & {capture: Capture, of_trip: boolean}} Shot
 *
 * @typedef {{hz: number[], db: number[], deg: number[]}} Response
 * @typedef {{margin: number, hz: number}} Crossing
 * @typedef {{phase: Crossing | null, gain: Crossing | null}} Margins
 * @typedef {{name: string, measured: Response, model: Response, margins: Margins | null}} BodeCurve
 * @typedef {Kept & {settings: Taken, loop: BodeCurve[], admittance: BodeCurve[]}} Bode
 * @typedef {{name: string, shot: Shot | null, bode: Bode | null}} Overlay
 *
 * @typedef {{u: number, i: number, p: number, q: number, margin: number | null}} Point
 *
 * @typedef {object} Prediction
 * @property {string | null} refusal
 * @property {number | null} margin
 * @property {Point | null} point
 * @property {number} line_r
 * @property {number} line_x
 * @property {string | null} no_model
 * @property {string[]} warnings
 *
 * @typedef {object} Messages
 * @property {Status} status
 * @property {Settings} settings
 * @property {Shot} capture
 * @property {Shot} trip
 * @property {Bode} scan
 * @property {Overlay[]} overlays
 * @property {{text: string, at: string}} notice
 * @property {ArrayBuffer} rows
 * @property {Prediction | null} prediction From the page itself.
 * @property {null} look From the page itself: the theme or the units have changed.
 */

export {};
