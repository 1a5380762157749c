import { renewTickets } from '../../platform/access/renew-tickets.js';
import { Subgraph } from '../../platform/graph/index.js';
import { AuditResolver } from './audit/audit-resolver.js';
import { KeyResolver } from './keys/key-resolver.js';
import { dispatchWebhooks } from './webhooks/dispatcher.js';
import { WebhookMutations } from './webhooks/mutations.js';
import { WebhookResolver } from './webhooks/resolver.js';

export const admin = new Subgraph({
  name: 'admin',
  resolvers: [KeyResolver, WebhookResolver, WebhookMutations, AuditResolver],
  chores: [dispatchWebhooks, renewTickets],
});
