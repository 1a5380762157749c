import { z } from 'zod';
import { requirePermission, may, type Api, type ProjectCall } from './api.js';
import { auditFields, touch } from './audit.js';
import { invalidInput, parse } from './errors.js';
import { byRef } from './ids.js';
import { requireActive } from './projects.js';
import type { TagList } from './records.js';
import type { CintooState } from './state.js';
import { detectionInput, tagListInput } from './tag-schemas.js';
import { targetWorkzone } from './workzones.js';

export function showTagList(list: TagList): object {
  const { fields } = list;
  return {
    id: list.id,
    type: 'tag-list',
    workzoneId: list.workzone.id,
    ...fields,
    description: fields.description ?? '',
    color: fields.color ?? '',
    metadataDefinition: fields.metadataDefinition ?? [],
    attachments: fields.attachments ?? null,
    pending: Boolean(list.detection),
    ...auditFields(list, 'Z'),
    tagsVersion: list.tagsVersion,
  };
}

/**
 * Completes a detection once its time is up. It finds one object of each class beside each scan.
 */
function finishDetection(state: CintooState, list: TagList): void {
  const { detection } = list;
  if (!detection || state.isPending(detection)) return;
  list.detection = undefined;
  const tagsVersion = ++list.tagsVersion;
  for (const scan of detection.scans) {
    const { x, y, z } = scan.translation ?? { x: 0, y: 0, z: 0 };
    for (const [index, name] of detection.classes.entries()) {
      const data = {
        id: `AI-${list.tags.length + 1}`,
        class: name,
        nature: 'AI',
        confidence: 0.9,
        needValidation: true,
        scanUuids: [scan.uuid],
        boundingBox: [x + index, y, z, x + index + 0.5, y + 0.5, z + 1],
      };
      list.tags.push({ ...state.newRecord('tag', detection.by), tagsVersion, data });
    }
  }
}

export function visibleTagLists(call: ProjectCall): TagList[] {
  const { subscription, tagLists } = call.project;
  requireActive(subscription);
  for (const list of tagLists) finishDetection(call.state, list);
  return tagLists.filter(({ workzone }) => may(call, 'workzone:tags:read', workzone));
}

export function tagListToChange(
  call: ProjectCall,
  action: string,
  ref = call.params.list,
): TagList {
  const list = byRef('tag-list', visibleTagLists(call), ref);
  requirePermission(call, action, 'workzone:tags:write', list.workzone);
  if (!list.detection) return list;
  throw invalidInput('The tag list is pending and cannot be changed');
}

function contentsOf(call: ProjectCall, action: string, body = call.body) {
  const { workzoneId, ...fields } = parse(tagListInput, body);
  const workzone = targetWorkzone(call, workzoneId);
  requirePermission(call, action, 'workzone:tags:write', workzone);
  return { workzone, fields };
}

export function addTagLists(api: Api): void {
  api.read('GET', '/tag-lists', (call) => visibleTagLists(call).map(showTagList));

  api.write('POST', '/tag-lists', (call) => {
    requireActive(call.project.subscription);
    const list = {
      ...call.state.newRecord('tag-list', call.user),
      ...contentsOf(call, 'create-tag-list'),
      tags: [],
      tagsVersion: 0,
    };
    call.project.tagLists.push(list);
    call.reply.code(201);
    return showTagList(list);
  });

  api.write('PUT', '/tag-lists/:list', (call) => {
    const list = tagListToChange(call, 'update-tag-list');
    touch(Object.assign(list, contentsOf(call, 'update-tag-list')), call.user);
    return showTagList(list);
  });

  api.write('DELETE', '/tag-lists/:list', (call) => {
    const list = tagListToChange(call, 'delete-tag-list');
    call.project.tagLists = call.project.tagLists.filter((other) => other !== list);
  });

  api.write('POST', '/tag-lists/bulk-update', (call) => {
    const updates = parse(z.array(z.looseObject({ id: z.string() })), call.body).map((body) => ({
      list: tagListToChange(call, 'update-tag-list', body.id),
      contents: contentsOf(call, 'update-tag-list', body),
    }));
    for (const { list, contents } of updates) touch(Object.assign(list, contents), call.user);
    return updates.map(({ list }) => showTagList(list));
  });

  api.write('POST', '/tag-lists/bulk-delete', (call) => {
    const { ids } = parse(z.object({ ids: z.array(z.string()) }), call.body);
    const lists = ids.map((ref) => tagListToChange(call, 'delete-tag-list', ref));
    call.project.tagLists = call.project.tagLists.filter((list) => !lists.includes(list));
  });

  api.write('POST', '/tag-lists/:list/ai-detection', (call) => {
    const list = tagListToChange(call, 'update-tag-list');
    const { classes, filesIds } = parse(detectionInput, call.body);
    const scans = filesIds.map((ref) => byRef('file', call.project.files, ref));
    list.detection = { requestedAt: new Date(), by: call.user, classes, scans };
    return showTagList(list);
  });
}
