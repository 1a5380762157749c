// Holds what is on the Convert page, so that it outlasts a visit to another page, and a reload.
import { type ApolloClient, makeVar, type ReactiveVar } from '@apollo/client';
import { useApolloClient, useReactiveVar } from '@apollo/client/react';
import { type MeshFormat, ViewerDocument } from '../generated/operations.js';
import type { Tone } from '../ui/notice.js';
import type { OptionValues } from './mesh-options.js';
import type { Picked } from './picked.js';

export interface Settings {
  format: MeshFormat;
  options: OptionValues;
}

/** A job that was started here, with what is needed to start it again with other files. */
export interface Conversion extends Settings {
  jobId: string;
  title: string;
  modelSlots: string[];
  uploadIds: string[];
}

export interface Draft extends Settings {
  files: Picked[];
  /** These are the latest first. */
  conversions: Conversion[];
  notice?: { tone: Tone; text: string };
}

export interface Progress {
  sent: number;
  size: number;
  cancel(): void;
}

const blank: Draft = { files: [], format: 'GLB', options: {}, conversions: [] };
const unsaved = ['source', 'notice'];

export class DraftStore {
  readonly draft: ReactiveVar<Draft>;
  /** This is set from a press of Convert until its jobs have started. */
  readonly progress = makeVar<Progress | undefined>(undefined);
  /** Holds the idempotency key of each input that has been sent. */
  readonly keys = new Map<string, string>();
  private readonly item: string;

  constructor(readonly client: ApolloClient) {
    this.item = `sitegraph:convert:${client.readQuery({ query: ViewerDocument })?.viewer.id}`;
    const saved = JSON.parse(sessionStorage.getItem(this.item) ?? '{}') as Partial<Draft>;
    this.draft = makeVar({ ...blank, ...saved });
  }

  change(changes: Partial<Draft>): void {
    const draft = this.draft({ ...this.draft(), ...changes });
    const kept = { ...draft, files: draft.files.filter(({ role }) => role !== 'other') };
    const text = JSON.stringify(kept, (name, value: unknown) =>
      unsaved.includes(name) ? undefined : value,
    );
    try {
      sessionStorage.setItem(this.item, text);
    } catch {
      // The storage is full. To come back to an empty page is better than to an outdated one.
      sessionStorage.removeItem(this.item);
    }
  }

  replaceFile(old: Picked, picked: Picked): Picked {
    this.change({ files: this.draft().files.map((each) => (each === old ? picked : each)) });
    return picked;
  }
}

const stores = new WeakMap<ApolloClient, DraftStore>();

function storeOf(client: ApolloClient): DraftStore {
  const store = stores.get(client) ?? new DraftStore(client);
  stores.set(client, store);
  return store;
}

export function useDraft(): [Draft, DraftStore] {
  const store = storeOf(useApolloClient());
  return [useReactiveVar(store.draft), store];
}
