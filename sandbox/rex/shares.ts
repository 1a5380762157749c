import { z } from 'zod';
import { projectAt } from './access.js';
import type { Api } from './api.js';
import { conflict, found, parse } from './errors.js';
import { listOf } from './hal.js';

const publicShare = z.object({ shared: z.boolean() });
const userShare = z.object({ user: z.string(), action: z.enum(['READ', 'WRITE']) });

export function addShares(api: Api): void {
  api.route('GET', '/projects/:id/publicShare', (call) => ({ shared: projectAt(call).isPublic }));

  api.route('PATCH', '/projects/:id/publicShare', (call) => {
    const project = projectAt(call, 'own');
    project.isPublic = parse('PublicShare', publicShare, call.body).shared;
    return { shared: project.isPublic };
  });

  api.route('GET', '/projects/:id/userShares', (call) => {
    const shares = [...projectAt(call).shares].map(([user, action]) => ({ user, action }));
    return listOf(call, 'userShares', shares);
  });

  api.route('POST', '/projects/:id/userShares', (call) => {
    const { shares } = projectAt(call, 'own');
    const share = parse('UserShare', userShare, call.body);
    found(call.state.users.find(({ userId }) => userId === share.user));
    if (shares.has(share.user)) throw conflict('share_project_user');
    shares.set(share.user, share.action);
    call.reply.code(201);
    return share;
  });

  api.route('PATCH', '/projects/:id/userShares/:user', (call) => {
    const { shares } = projectAt(call, 'own');
    const { user } = call.params;
    found(shares.get(user));
    const { action } = parse('UserShare', userShare.pick({ action: true }), call.body);
    shares.set(user, action);
    return { user, action };
  });

  api.route('DELETE', '/projects/:id/userShares/:user', (call) => {
    const { shares } = projectAt(call, 'own');
    found(shares.get(call.params.user));
    shares.delete(call.params.user);
  });
}
