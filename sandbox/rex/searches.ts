import { allowed, follow, may } from './access.js';
import { required, type Api, type Call } from './api.js';
import { SpringError } from './errors.js';
import { byUrn, templated, type Collection } from './hal.js';
import { pageOf } from './paging.js';
import { rootOf, type Project, type Reference } from './records.js';
import { listedProject, listedReference, showFile, showProject, showReference } from './replies.js';

/** Maps each search's name to the parameters that the search index lists, and to its handler. */
type Searches = Record<string, [parameters: string, answer: (call: Call) => unknown]>;

const paging = 'page,size,sort,projection';

/** Spring answers 500 to a value that it cannot convert. */
function unconvertible(text: string, type: string): SpringError {
  return new SpringError(500, { cause: null, message: `Failed to convert '${text}' to ${type}` });
}

function flag({ query }: Call, name: string): boolean | undefined {
  const text = query.get(name);
  if (!text) return undefined;
  if (text === 'true' || text === 'false') return text === 'true';
  throw unconvertible(text, 'Boolean');
}

/** REX does not document the form of a point. `x,y`, longitude first, is a guess. */
function boundingBox(call: Call): (reference: Reference | undefined) => boolean {
  const [a, b] = ['point1', 'point2'].map((name) => {
    const text = required(call, name);
    const point = text.split(',').map((part) => Number(part || NaN));
    if (point.length === 2 && point.every(Number.isFinite)) return point;
    throw unconvertible(text, 'Point');
  });
  return (reference) => {
    const position = reference?.absoluteTransformation?.position.coordinates;
    const isBetween = (value: number, axis: number) =>
      Math.min(a[axis], b[axis]) <= value && value <= Math.max(a[axis], b[axis]);
    return position?.slice(0, 2).every(isBetween) ?? false;
  };
}

function readableProjects(call: Call): Project[] {
  return [...call.state.projects.values()].filter((project) => may(call, 'read', project));
}

function ownedBy(call: Call): Project[] {
  const owner = required(call, 'owner');
  return readableProjects(call).filter((project) => project.owner === owner);
}

function projectPage(call: Call, keep: (project: Project) => boolean): Promise<object> {
  return pageOf(call, 'projects', readableProjects(call).filter(keep), listedProject);
}

function sharedPage(call: Call, actions: (string | undefined)[]): Promise<object> {
  const user = required(call, 'aclUser');
  return projectPage(call, ({ shares }) => actions.includes(shares.get(user)));
}

/** The three flags of ownership and sharing add up. The other two narrow the result. */
function findAllFiltered(call: Call): Promise<object> {
  const user = required(call, 'user');
  const asked = ['isOwnedBy', 'isReadSharedTo', 'isWriteSharedTo'].map((name) => flag(call, name));
  const [favorite, hidden] = [flag(call, 'isFavoriteOf'), flag(call, 'isHiddenFor')];
  return projectPage(call, ({ owner, shares, favoriteOf, hiddenFor }) => {
    const ties = [owner === user, shares.get(user) === 'READ', shares.get(user) === 'WRITE'];
    return (
      ties.some((holds, index) => holds && (asked[index] || !asked.includes(true))) &&
      (!favorite || favoriteOf.includes(user)) &&
      (hidden === undefined || hiddenFor.includes(user) === hidden)
    );
  });
}

function linkedProject(call: Call): Project {
  return allowed(call, 'read', follow('projects', call.state.projects, required(call, 'project')));
}

const projectSearches: Searches = {
  findByNameAndOwner: [
    'name,owner,projection',
    (call) => {
      const name = required(call, 'name');
      const project = ownedBy(call).find((each) => each.name === name);
      return showProject(call, allowed(call, 'read', project));
    },
  ],
  findByUrn: [
    'urn,projection',
    (call) => {
      const project = byUrn('projects', call.state.projects, required(call, 'urn'));
      return showProject(call, allowed(call, 'read', project));
    },
  ],
  countByOwner: ['owner', (call) => ownedBy(call).length],
  findAllByOwner: [
    `owner,${paging}`,
    (call) => pageOf(call, 'projects', ownedBy(call), listedProject),
  ],
  findAllPublic: [paging, (call) => projectPage(call, ({ isPublic }) => isPublic)],
  findAllReadPermitted: [
    `aclUser,includeWritePermitted,${paging}`,
    (call) => sharedPage(call, flag(call, 'includeWritePermitted') ? ['READ', 'WRITE'] : ['READ']),
  ],
  findAllWritePermitted: [`aclUser,${paging}`, (call) => sharedPage(call, ['WRITE'])],
  findAllFiltered: [
    `user,isOwnedBy,isReadSharedTo,isWriteSharedTo,isFavoriteOf,isHiddenFor,${paging}`,
    findAllFiltered,
  ],
  findAllFavorite: [
    `owner,${paging}`,
    (call) => {
      const user = required(call, 'owner');
      return projectPage(call, ({ favoriteOf }) => favoriteOf.includes(user));
    },
  ],
  findAllWithinBoundingBox: [
    `point1,point2,${paging}`,
    (call) => {
      const contains = boundingBox(call);
      return projectPage(call, (project) => contains(rootOf(project)));
    },
  ],
};

const fileSearches: Searches = {
  findByProjectAndName: [
    'project,name,projection',
    (call) => {
      const name = required(call, 'name');
      const file = linkedProject(call).files.find((each) => each.name === name);
      return showFile(call, allowed(call, 'read', file));
    },
  ],
  findByUrn: [
    'urn,projection',
    (call) => {
      const file = byUrn('projectFiles', call.state.files, required(call, 'urn'));
      return showFile(call, allowed(call, 'read', file));
    },
  ],
};

function showByKey(call: Call, references: Reference[]): object {
  const key = required(call, 'key');
  const reference = references.find((each) => each.key === key);
  return showReference(call, allowed(call, 'read', reference));
}

const referenceSearches: Searches = {
  findByKey: ['key,projection', (call) => showByKey(call, [...call.state.references.values()])],
  findByProjectAndKey: [
    'project,key,projection',
    (call) => showByKey(call, linkedProject(call).references),
  ],
  findByUrn: [
    'urn,projection',
    (call) => {
      const reference = byUrn('rexReferences', call.state.references, required(call, 'urn'));
      return showReference(call, allowed(call, 'read', reference));
    },
  ],
  findAllByProjectAndAbsolutePositionWithinBoundingBox: [
    `project,point1,point2,${paging}`,
    (call) => {
      const references = linkedProject(call).references.filter(boundingBox(call));
      return pageOf(call, 'rexReferences', references, listedReference);
    },
  ],
};

function addIndexed(api: Api, collection: Collection, searches: Searches): void {
  const path = `/${collection}/search`;
  const entries = Object.entries(searches);
  for (const [name, [, answer]] of entries) api.route('GET', `${path}/${name}`, answer);
  api.route('GET', path, ({ base }) => {
    const links = entries.map(
      ([name, [parameters]]) =>
        [name, templated(`${base}${path}/${name}`, `{?${parameters}}`)] as const,
    );
    return { _links: { ...Object.fromEntries(links), self: { href: `${base}${path}/` } } };
  });
}

export function addSearches(api: Api): void {
  api.route('GET', '/projects', (call) => projectPage(call, () => true));
  addIndexed(api, 'projects', projectSearches);
  addIndexed(api, 'projectFiles', fileSearches);
  addIndexed(api, 'rexReferences', referenceSearches);
}
