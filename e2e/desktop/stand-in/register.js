// Loaded before the built main.cjs, so that `electron` means the stand-in to both require() and import.
// The real package must never load in plain Node: it would start downloading the binary.
import Module, { register } from 'node:module';
import * as electron from './electron.js';
import { controls } from './link.js';

const realRequire = Reflect.get(Module.prototype, 'require');
Module.prototype.require = function (name) {
  if (name !== 'electron') return realRequire.call(this, name);
  controls.mainScriptRuns();
  return electron;
};
register('./resolve.js', import.meta.url);
