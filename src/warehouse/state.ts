// What is published: each node's versions. `state/` has how it is stored.
export * from './state/model.js';
export { readState } from './state/read-state.js';
