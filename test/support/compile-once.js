// Jest evaluates every package again for each test file, which isolates the files. It also compiles
// every package again, which only costs time. This module keeps the compiled code of CommonJS
// packages for the life of the process. Each test file still runs that code in its own context.
import vm from 'node:vm';

const { compileFunction } = vm;
const scripts = new Map();

vm.compileFunction = (source, parameters, options) => {
  const { filename = '', parsingContext } = options ?? {};
  // A script that calls `import()` is tied to the test file that it was compiled for.
  const isReusable =
    parsingContext && filename.includes('node_modules') && !/^#!|\bimport\(/.test(source);
  if (!isReusable) return compileFunction(source, parameters, options);

  if (!scripts.has(filename)) {
    const wrapped = `(function (${parameters}) {\n${source}\n})`;
    scripts.set(filename, new vm.Script(wrapped, { filename, lineOffset: -1 }));
  }
  return scripts.get(filename).runInContext(parsingContext);
};
