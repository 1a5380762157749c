import { seededUuid, type Content } from '../kit/index.js';
import { ApiError } from './api-error.js';
import { defaultPlan, demoPlans, type Subscription } from './plans.js';

export interface Panorama {
  name: string;
  width: number;
  height: number;
  /** Without a picture, a labelled placeholder is drawn. */
  picture?: Content;
}

/** Holds the result of a successful import. */
export interface Publication {
  title: string;
  author?: string;
  panoramas: Panorama[];
  /** Without a cover, a labelled placeholder is drawn. */
  cover?: Content;
}

/** Records what the real service never tells: the contents of an upload, and why it failed. */
export interface ImportReport {
  files: Map<string, Buffer>;
  /** Holds the parsed extras.json. */
  extras?: unknown;
  /** Any of these fails the import. */
  problems: string[];
  /** Lists the names in extras.json that the model lacks, whose settings have no effect. */
  unmatchedNames: string[];
  publication?: Publication;
}

export interface Scene {
  /** The API shows this id only as part of `watchUrl` and `uploadUrl`. */
  id: string;
  name: string;
  published?: Publication;
  /** This is present while an import runs. */
  running?: { finish(): Promise<void> };
  lastImport?: ImportReport;
}

export interface User {
  username: string;
  email: string;
  token: string;
  subscription: Subscription;
  logoUrl?: string;
  /** Shapespark grants this separately: without it, listing one's own scenes is a 403. */
  mayListScenes: boolean;
  scenes: Map<string, Scene>;
}

const reservedMs = 30 * 86_400_000;

/** Holds the users of one Shapespark client. A test may change them behind the gateway's back. */
export class ShapesparkState {
  readonly admin = { clientId: 'sandbox-client', adminToken: 'sandbox-shapespark-admin-token' };
  readonly users = new Map<string, User>();
  readonly plans = demoPlans();
  /** Sets how long an import takes. With `Infinity` it runs until `finishImports`. */
  importMs = 200;
  /** This many of the next imports fail, even with valid archives. */
  importsToFail = 0;
  private readonly reservedUntil = new Map<string, number>();
  private serial = 0;

  user(username: string): User {
    const user = this.users.get(username);
    if (!user) throw new ApiError(404, 'userNotFound', 'User not found.');
    return user;
  }

  scene(username: string, name: string): Scene {
    const scene = this.user(username).scenes.get(name);
    if (!scene) throw new ApiError(404, 'sceneNotFound', 'Scene not found.');
    return scene;
  }

  isTaken(username: string): boolean {
    return this.users.has(username) || (this.reservedUntil.get(username) ?? 0) > Date.now();
  }

  addUser(username: string, { email = `${username}@example.com`, plan = defaultPlan } = {}): User {
    const user: User = {
      username,
      email,
      token: this.nextId(),
      subscription: { plan, active: true, addons: [] },
      mayListScenes: true,
      scenes: new Map(),
    };
    this.users.set(username, user);
    return user;
  }

  renameUser(username: string, newUsername: string): void {
    const user = this.user(username);
    this.users.delete(username);
    this.users.set(newUsername, Object.assign(user, { username: newUsername }));
  }

  removeUser(username: string): void {
    this.users.delete(this.user(username).username);
    this.reservedUntil.set(username, Date.now() + reservedMs);
  }

  /** The old token stops working at once. */
  changeToken(username: string): string {
    return (this.user(username).token = this.nextId());
  }

  /** Adds a scene that is ready to view or, given null, one that was never imported. */
  addScene(username: string, name: string, publication: Partial<Publication> | null = {}): Scene {
    const scene: Scene = { id: this.nextId(), name };
    if (publication) scene.published = { title: name, panoramas: [], ...publication };
    this.user(username).scenes.set(name, scene);
    return scene;
  }

  removeScene(username: string, name: string): void {
    this.user(username).scenes.delete(this.scene(username, name).name);
  }

  /** Finishes every running import now. Each succeeds or fails according to its archive. */
  async finishImports(): Promise<void> {
    for (const { scenes } of this.users.values()) {
      for (const scene of scenes.values()) await scene.running?.finish();
    }
  }

  private nextId(): string {
    return seededUuid('shapespark', this.serial++).replaceAll('-', '');
  }
}
