/** Gives `registerEnumType` its `valuesConfig` from one sentence for each value. */
export function described<Name extends string>(
  sentences: Record<Name, string>,
): Record<Name, { description: string }> {
  const entries = Object.entries<string>(sentences);
  const configs = entries.map(([name, description]) => [name, { description }]);
  return Object.fromEntries(configs) as Record<Name, { description: string }>;
}
