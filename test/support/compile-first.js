// Child processes and worker threads run built JavaScript, so every test run compiles first.
export default async function compileFirst() {
  await import('../../scripts/compile.js');
}
