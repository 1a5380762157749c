import {
  type ConstDirectiveNode,
  type DocumentNode,
  type FieldDefinitionNode,
  Kind,
  type TypeNode,
} from 'graphql';
import { type Annotated, argumentOf } from './directives.js';

/** Describes a field as one subgraph declares it. */
export interface DeclaredField {
  /** Names its type, without lists and `!`. */
  typeName: string;
  isExternal: boolean;
  requires?: string;
  provides?: string;
}

/**
 * Indexes the types and fields in some SDL. It builds no schema, since a subgraph may extend types
 * that it does not define.
 */
export class Declarations {
  private readonly fields = new Map<string, DeclaredField>();
  private readonly members = new Map<string, string[]>();

  constructor(
    readonly typeDefs: DocumentNode,
    /** Returns the name under which the subgraph has imported a federation directive. */
    readonly localName: (directive: `@${string}`) => string = (directive) => directive.slice(1),
  ) {
    for (const node of typeDefs.definitions) {
      if ('types' in node) {
        for (const { name } of node.types ?? []) this.addMember(node.name.value, name.value);
      }
      if (!('interfaces' in node)) continue;
      const type = node.name.value;
      for (const field of node.fields ?? []) this.addField(type, node, field);
      if (node.kind === Kind.OBJECT_TYPE_DEFINITION || node.kind === Kind.OBJECT_TYPE_EXTENSION) {
        for (const { name } of [node, ...(node.interfaces ?? [])]) this.addMember(name.value, type);
      }
    }
  }

  field(type: string, name: string): DeclaredField | undefined {
    return this.fields.get(`${type}.${name}`);
  }

  /** Returns the object types that a value of this type can have. */
  possibleTypes(type: string): string[] {
    return this.members.get(type) ?? [];
  }

  private directive({ directives }: Annotated, name: `@${string}`): ConstDirectiveNode | undefined {
    return directives?.find((directive) => directive.name.value === this.localName(name));
  }

  private addField(type: string, parent: Annotated, field: FieldDefinitionNode): void {
    this.fields.set(`${type}.${field.name.value}`, {
      typeName: nameOf(field.type),
      isExternal: [field, parent].some((node) => this.directive(node, '@external')),
      requires: argumentOf(this.directive(field, '@requires'), 'fields'),
      provides: argumentOf(this.directive(field, '@provides'), 'fields'),
    });
  }

  private addMember(type: string, member: string): void {
    this.members.set(type, [...new Set([...this.possibleTypes(type), member])]);
  }
}

function nameOf(type: TypeNode): string {
  return type.kind === Kind.NAMED_TYPE ? type.name.value : nameOf(type.type);
}
