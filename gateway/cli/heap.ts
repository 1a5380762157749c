/**
 * For a command that runs for days. On a machine with memory to spare, V8 would let the heap grow
 * to four times what is alive before it collected again.
 */
export function keepHeapSmall(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=30');
}
