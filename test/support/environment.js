// Jest's Node environment, with changes that make each test file start and run faster.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';
import './compile-once.js';

// Each test file loads the gateway anew, and a quarter of its time went on optimising code that
// was about to be thrown away. Later versions of Node have no such flag.
if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=2000000');

// On Node 20, each AsyncLocalStorage in use slows every promise of the process, and Jest adds one
// for each test file and disables none. It only says which test is running, and none of ours is
// concurrent, so the latest value will do. The product's own storage works as ever.
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (store, work, ...args) {
  if (!Object.hasOwn(store ?? {}, 'test')) return run.call(this, store, work, ...args);
  this.getStore = () => store;
  return work(...args);
};

/** No test replaces these globals. `Date`, the timers and `fetch` are left out, since tests do. */
const builtIns = `Array ArrayBuffer BigInt Boolean Buffer DataView Error Float32Array Float64Array
  Function Int8Array Int16Array Int32Array JSON Map Math Number Object Promise Reflect RegExp Set
  String Symbol Uint8Array Uint16Array Uint32Array WeakMap WeakSet globalThis`.split(/\s+/);

/**
 * Jest's global object is a proxy, which makes each use of `Math` or `Object` a slow call.
 * A constant of the same name is found before the global object is asked.
 */
export default class QuickEnvironment extends TestEnvironment {
  constructor(...args) {
    super(...args);
    runInContext(`const { ${builtIns.join(', ')} } = this;`, this.context);
    // Jest raises it to 100, and zod and fetch make an error for many things that go well.
    this.global.Error.stackTraceLimit = 20;
  }
}
