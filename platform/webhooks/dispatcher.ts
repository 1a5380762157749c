import type { Logger } from 'pino';
import { ACCESS_CHANGED } from '../access/api-keys.js';
import { INDEX_CHANGED } from '../index/index-writer.js';
import { JOB_ENDED } from '../jobs/job.js';
import { type Events, wakeUps } from '../stores/events.js';
import type { ChangeCollector } from './change-collector.js';
import type { JobCollector } from './job-collector.js';
import { DELIVERY_DUE } from './records.js';
import type { WebhookSender } from './sender.js';

/** A key's expiry has no event and an event may be lost, so access is also reviewed this often. */
const REVIEW_EVERY_MS = 60_000;

const topics = [INDEX_CHANGED, JOB_ENDED, DELIVERY_DUE, ACCESS_CHANGED];

/** Sends each webhook its deliveries one at a time, so that a slow receiver delays only itself. */
export class WebhookDispatcher {
  private readonly sending = new Map<string, Promise<void>>();
  private reviewAt = 0;

  constructor(
    private readonly events: Events,
    private readonly collectors: { changes: ChangeCollector; jobs: JobCollector },
    private readonly sender: WebhookSender,
    private readonly log: Logger,
    private readonly stopping: AbortSignal,
  ) {}

  /** Collects events and sends deliveries until the gateway stops. */
  async run(): Promise<void> {
    const { events, stopping } = this;
    const unsubscribe = events.subscribe(ACCESS_CHANGED, () => (this.reviewAt = 0));
    for await (const _ of wakeUps(events, topics, stopping)) {
      await this.collect().catch(this.logError);
      await this.startSending().catch(this.logError);
    }
    unsubscribe();
    await Promise.all(this.sending.values());
  }

  private async collect(): Promise<void> {
    const { changes, jobs } = this.collectors;
    if (this.reviewAt <= Date.now()) {
      this.reviewAt = Date.now() + REVIEW_EVERY_MS;
      await changes.reviewAccess();
    }
    const hasMore = [await changes.collect(), await jobs.collect()];
    if (hasMore.includes(true)) this.events.publish(DELIVERY_DUE);
  }

  private async startSending(): Promise<void> {
    const { sending } = this;
    for (const id of await this.sender.dueWebhooks()) {
      if (sending.has(id)) continue;
      const run = this.sendDue(id).catch(this.logError);
      sending.set(
        id,
        run.finally(() => sending.delete(id)),
      );
    }
  }

  private async sendDue(id: string): Promise<void> {
    while (!this.stopping.aborted && (await this.sender.sendNext(id))) {
      // There may now be room for changes that were waiting.
      this.events.publish(DELIVERY_DUE);
    }
  }

  private readonly logError = (error: unknown): void =>
    this.log.error({ err: error }, 'webhooks failed');
}
