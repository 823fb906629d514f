/**
 * A change to a layer's source that the simulation must notice. `file` is under packages/.
 * @typedef {{ name: string, file: string, find: string, put: string }} PlantedFault
 */

/** @type {readonly PlantedFault[]} */
export const plantedFaults = [];
