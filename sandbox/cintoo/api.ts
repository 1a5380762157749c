import type { FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import { bearerToken, type Server, type Storage } from '../kit/index.js';
import { changeable } from './audit.js';
import { CintooError, forbidden, invalidInput } from './errors.js';
import { byRef } from './ids.js';
import { isManager, isMember, permissionsOn, type Permission } from './permissions.js';
import type { Account, Project, User, Workzone } from './records.js';
import type { CintooState } from './state.js';

export interface Call {
  state: CintooState;
  storage: Storage;
  origin: string;
  user: User;
  params: Record<string, string>;
  query: Record<string, string | undefined>;
  body: unknown;
  reply: FastifyReply;
}

export interface AccountCall extends Call {
  account: Account;
}

export interface ProjectCall extends AccountCall {
  project: Project;
}

/** Returns the JSON body. With none the answer is a 204, unless a status has been set. */
type Handler<C> = (call: C) => unknown;

/** Adds routes that take a bearer token. */
export class Api {
  constructor(
    private readonly server: Server,
    private readonly storage: Storage,
    private readonly state: CintooState,
  ) {}

  route(method: HTTPMethods, url: string, handle: Handler<Call>): void {
    const handler = async (request: FastifyRequest, reply: FastifyReply) => {
      const body = await handle(this.callOf(request, reply));
      if (body === undefined && reply.statusCode === 200) reply.code(204);
      return reply.send(body);
    };
    this.server.app.route({ method, url, handler });
  }

  /** Runs a task before each request, which is when work that Cintoo does later is finished. */
  beforeEach(task: (state: CintooState) => void): void {
    this.server.app.addHook('preHandler', async () => task(this.state));
  }

  /** Adds a route of API 2 below an account. */
  account(method: HTTPMethods, path: string, handle: Handler<AccountCall>): void {
    this.route(method, `/api/2/accounts/:account${path}`, (call) => {
      const account = byRef('account', call.state.accountsOf(call.user), call.params.account);
      return handle({ ...call, account });
    });
  }

  /** Adds a route of API 2 that reads inside a project. */
  read(method: HTTPMethods, path: string, handle: Handler<ProjectCall>): void {
    this.account(method, `/projects/:project${path}`, (call) =>
      handle(enter(call, byRef('project', call.account.projects, call.params.project))),
    );
  }

  /** Adds a route of API 2 that changes something inside a project. */
  write(method: HTTPMethods, path: string, handle: Handler<ProjectCall>): void {
    this.read(method, path, (call) => {
      changeable('project', call.project);
      return handle(call);
    });
  }

  private callOf(request: FastifyRequest, reply: FastifyReply): Call {
    const user = this.state.tokens.userOf(bearerToken(request));
    if (!user) {
      throw new CintooError(401, 'unauthorized', 'The token is missing, invalid or expired');
    }
    const query = request.query as Call['query'];
    const repeated = Object.keys(query).find((name) => Array.isArray(query[name]));
    if (repeated) throw invalidInput(`Invalid parameter ${repeated}: given more than once`);
    const params = request.params as Call['params'];
    const { state, storage, server } = this;
    return { state, storage, origin: server.url, user, params, query, body: request.body, reply };
  }
}

/** Checks the caller's access to a project. Any access counts as activity in the two reports. */
export function enter(call: AccountCall, project: Project, admits = isMember): ProjectCall {
  if (!admits(project, call.user)) {
    throw new CintooError(403, 'not-member-of-project', 'You are not a member of the project');
  }
  project.lastAccessed = call.user.lastActivity = new Date();
  return { ...call, project };
}

export function flag({ query }: Call, name: string): boolean {
  const value = query[name] ?? 'false';
  if (value === 'true' || value === 'false') return value === 'true';
  throw invalidInput(`Invalid parameter ${name}: expected true or false`);
}

export function may(
  { project, user }: ProjectCall,
  permission: Permission,
  workzone: Workzone = project.workzones[0],
): boolean {
  return permissionsOn(project, user, workzone).includes(permission);
}

export function requirePermission(
  call: ProjectCall,
  action: string,
  permission: Permission,
  workzone?: Workzone,
): void {
  if (!may(call, permission, workzone)) throw forbidden(action, permission);
}

/** Keeps the records in zones where the caller has a permission, which they need in at least one. */
export function visibleWith<T extends { workzone: Workzone }>(
  call: ProjectCall,
  action: string,
  permission: Permission,
  records: T[] = [],
): T[] {
  const zones = call.project.workzones.filter((zone) => may(call, permission, zone));
  if (zones.length === 0) throw forbidden(action, permission);
  return records.filter(({ workzone }) => zones.includes(workzone));
}

export function requireManager(call: AccountCall, action: string, permission: string): void {
  if (!isManager(call.account, call.user)) throw forbidden(action, permission);
}
