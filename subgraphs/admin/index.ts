import { Subgraph } from '../../platform/graph/index.js';
import type { Chore } from '../../platform/services.js';
import { AuditResolver } from './audit/audit-resolver.js';
import { KeyResolver } from './keys/key-resolver.js';
import { WebhookMutations } from './webhooks/mutations.js';
import { WebhookResolver } from './webhooks/resolver.js';

const renewTickets: Chore = ({ jobs, log }) =>
  jobs
    .renewTickets()
    .catch((error: unknown) =>
      log.error({ err: error }, 'could not sign jobs with the current secret'),
    );

export const admin = new Subgraph({
  name: 'admin',
  resolvers: [KeyResolver, WebhookResolver, WebhookMutations, AuditResolver],
  chores: [({ webhookDispatcher }) => webhookDispatcher.run(), renewTickets],
});
