import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import 'tsx/esm';

// Mocha loads tests with `require`, which would make a second, CommonJS copy of each module and break `instanceof`.
// It awaits what `require` returns, so it is handed the import.
createRequire(import.meta.url).extensions['.ts'] = (module, file) => {
  module.exports = import(pathToFileURL(file).href);
};
