import { type FieldNode, valueFromASTUntyped, visit } from 'graphql';
import { isData, type Variables } from '../federation/results.js';

const VALUES_PER_POINT = 25;
const CHARACTERS_PER_POINT = 1000;

interface Inputs {
  /** This is the weight of the literal values in the document. */
  weight: number;
  /** Lists each variable once for every use. */
  variables: string[];
}

const known = new WeakMap<FieldNode, Inputs>();

/**
 * Prices a field's arguments. One large variable is thus charged for at each alias that uses it.
 */
export class InputCost {
  private readonly weights = new Map<string, number>();

  constructor(private readonly variables: Variables) {}

  of(node: FieldNode): number {
    if (!node.arguments?.length) return 0;
    const { weight, variables } = known.get(node) ?? inputsOf(node);
    return Math.floor(variables.reduce((sum, name) => sum + this.weightOf(name), weight));
  }

  private weightOf(name: string): number {
    const weight = this.weights.get(name) ?? weigh(this.variables[name]);
    this.weights.set(name, weight);
    return weight;
  }
}

function inputsOf(node: FieldNode): Inputs {
  const inputs: Inputs = { weight: 0, variables: [] };
  for (const { value } of node.arguments ?? []) {
    inputs.weight += weigh(valueFromASTUntyped(value));
    visit(value, { Variable: ({ name }) => void inputs.variables.push(name.value) });
  }
  known.set(node, inputs);
  return inputs;
}

function weigh(value: unknown): number {
  let weight = 1 / VALUES_PER_POINT;
  if (typeof value === 'string') return weight + value.length / CHARACTERS_PER_POINT;
  if (!isData(value)) return weight;
  if (!Array.isArray(value)) return weigh(Object.entries(value).flat());
  for (const item of value) weight += typeof item === 'number' ? 1 / VALUES_PER_POINT : weigh(item);
  return weight;
}
